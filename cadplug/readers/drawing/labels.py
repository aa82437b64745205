"""From the texts of a drawing to labels: what each says, where its middle is and where it points."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from cadplug.readers.drawing.entities import Leader, Lettering
from cadplug.readers.drawing.label_text import LabelReader, is_bare_feet
from cadplug.readers.drawing.nearness import Segments
from cadplug.sketch import Label, Reading
from solver.network import Point

# In text heights.
_LETTER_WIDTH = 0.8
_LINE_PITCH = 5 / 3
_LEADER_REACH = 2.5


def labels_of(
    texts: Sequence[Lettering],
    leaders: Sequence[Leader],
    read: Callable[[Lettering], Reading | None],
    read_by: Callable[[str], frozenset[str]],
) -> list[Label]:
    """A text with several leaders is one label for each; one that reads as None is no label."""
    tips = _leader_tips(texts, leaders)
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


def _leader_tips(texts: Sequence[Lettering], leaders: Sequence[Leader]) -> dict[int, list[Point]]:
    """By the index of the text at which each leader's tail ends."""
    if not texts or not leaders:
        return {}
    spines = []
    for text in texts:
        (x, y, z), width = _middle_and_width(text)
        dx, dy = text.along[0] * width / 2, text.along[1] * width / 2
        spines.append(((x - dx, y - dy, z), (x + dx, y + dy, z)))
    tips: dict[int, list[Point]] = {}
    nearest, gaps = Segments(spines).nearest([leader.tail for leader in leaders])
    for leader, index, gap in zip(leaders, nearest.tolist(), gaps, strict=True):
        text = texts[index]
        if gap < text.height * (_LEADER_REACH + text.text.count("\n")):
            tips.setdefault(index, []).append(leader.tip)
    return tips
