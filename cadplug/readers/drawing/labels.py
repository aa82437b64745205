"""From the texts of a drawing to labels: what each says, where its middle is and where it points."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from cadplug.readers.drawing.entities import Leader, Lettering, Trace
from cadplug.readers.drawing.label_text import LabelReader, is_bare_feet
from cadplug.readers.drawing.nearness import Line, Segments
from cadplug.sketch import Label, Reading
from solver.network import Point

# In text heights.
_LETTER_WIDTH = 0.8
_LINE_PITCH = 5 / 3
_LEADER_REACH = 2.5
_BESIDE = 2.0
# A leader's tip is this much nearer to a pipe than its tail.
_ON_PIPE = 0.05
_MOST_LEADER_POINTS = 3


def labels_of(
    texts: Sequence[Lettering],
    leaders: Sequence[Leader],
    read: Callable[[Lettering], Reading | None],
    read_by: Callable[[str], frozenset[str]],
) -> list[Label]:
    """A text with several leaders is one label for each; one that reads as None is no label."""
    tips: dict[int, list[Point]] = {}
    for leader, index in _led(texts, leaders):
        tips.setdefault(index, []).append(leader.tip)
    labels = []
    for index, text in enumerate(texts):
        if (reading := read(text)) is None:
            continue
        at, width = _middle_and_width(text)
        angle = math.atan2(text.along[1], text.along[0])
        for target in text.targets or tips.get(index) or (None,):
            labels.append(
                Label(
                    at,
                    text.handle,
                    text.layer,
                    text.text,
                    reading,
                    angle,
                    text.height,
                    width,
                    target,
                    read_by(text.layer),
                )
            )
    return labels


def drawn_leaders(lines: Sequence[Trace], texts: Sequence[Lettering], pipes: Sequence[Line]) -> list[Leader]:
    """Plain lines that lead from a pipe to a text of their own layer which has no pipe beside it."""
    lines = [line for line in lines if 1 < len(line.points) <= _MOST_LEADER_POINTS]
    if not lines or not texts:
        return []
    segments = Segments(pipes)
    _, text_gaps = segments.nearest([_middle_and_width(text)[0] for text in texts])
    _, end_gaps = segments.nearest([line.points[end] for line in lines for end in (0, -1)])
    candidates = [
        Leader(line.handle, line.layer, *(ends if gaps[0] < gaps[1] else ends[::-1]))
        for line, gaps in zip(lines, end_gaps.reshape(-1, 2), strict=True)
        if gaps.min() < _ON_PIPE * gaps.max()
        for ends in [(line.points[0], line.points[-1])]
    ]
    return [
        leader
        for leader, index in _led(texts, candidates)
        if texts[index].layer == leader.layer and text_gaps[index] > _BESIDE * texts[index].height
    ]


def without_cut_lengths(labels: list[Label]) -> list[Label]:
    """Feet and inches alone are a level, except on a layer that lists lengths as a shop drawing does."""
    listing = {label.layer for label in labels if label.reading.length and "=" not in label.text}
    return [label for label in labels if not (label.layer in listing and is_bare_feet(label.text))]


def size_marks(texts: Sequence[Lettering], reader: LabelReader) -> list[Label]:
    marks = [Label(text.at, text.handle, text.layer, text.text, reader.read(text.text)) for text in texts]
    return [mark for mark in marks if mark.reading.size]


def _middle_and_width(text: Lettering) -> tuple[Point, float]:
    lines = text.text.split("\n")
    width = max(map(len, lines)) * text.height * _LETTER_WIDTH * text.stretch
    across = (0.5 - text.anchor[0]) * width
    upward = (0.5 - text.anchor[1]) * text.height * (1 + _LINE_PITCH * (len(lines) - 1))
    (x, y, z), along, up = text.at, text.along, text.up
    return (x + along[0] * across + up[0] * upward, y + along[1] * across + up[1] * upward, z), abs(width)


def _led(texts: Sequence[Lettering], leaders: Sequence[Leader]) -> Iterator[tuple[Leader, int]]:
    """Each leader with the index of the text at which its tail ends."""
    if not texts or not leaders:
        return
    spines = []
    for text in texts:
        (x, y, z), width = _middle_and_width(text)
        dx, dy = text.along[0] * width / 2, text.along[1] * width / 2
        spines.append(((x - dx, y - dy, z), (x + dx, y + dy, z)))
    nearest, gaps = Segments(spines).nearest([leader.tail for leader in leaders])
    for leader, index, gap in zip(leaders, nearest.tolist(), gaps, strict=True):
        text = texts[index]
        if gap < text.height * (_LEADER_REACH + text.text.count("\n")):
            yield leader, index
