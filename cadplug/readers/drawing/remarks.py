"""The findings of reading: what could not be read, and what was left out. Places are in drawing units."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import TypeVar

from cadplug.readers.drawing.clutter import Clutter
from cadplug.readers.drawing.entities import Drawing, Insert, Trace, Unread
from cadplug.readers.drawing.mapping import Mapping, is_ours
from cadplug.readers.drawing.nearness import Segments, doubled_share
from cadplug.readers.drawing.placing import Missing, Placed
from cadplug.readers.drawing.window import clipped
from cadplug.sketch import Label, Stroke
from layer_maps.materials import are_unlike, material_in
from solver.findings import Finding, Severity
from solver.network import Point
from solver.quantities import Window
from solver.text import Text

_MOST_SOURCES = 50
_MOST_NAMES = 6
_MOST_TEXTS = 30
# In text heights.
_LABEL_REACH = 5
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def sources_of(handles: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, handles)))[:_MOST_SOURCES]


def _sources(items: Sequence[Trace | Unread | Missing]) -> tuple[str, ...]:
    return sources_of(item.handle for item in items)


def _names(names: Iterable[str]) -> list[str]:
    distinct = sorted({name for name in names if name})
    return distinct if len(distinct) <= _MOST_NAMES else [*distinct[:_MOST_NAMES], "…"]


def unreadable(drawing: Drawing, placed: Placed, mapping: Mapping) -> Iterator[Finding]:
    def finding(
        severity: Severity, message: Text, items: Sequence[Unread | Missing], at: Point | None = None
    ) -> Finding:
        return Finding("unreadable-object", severity, message, at, _sources(items))

    if drawing.repaired:
        yield finding("error", Text("reading.repaired", file=drawing.path.name), [])
    elsewhere = []
    for (layer, why), items in grouped(placed.unread, lambda item: (item.layer, item.why)).items():
        types = _names(item.type for item in items)
        in_use = mapping.pipe(layer) or mapping.dot(layer)
        if why == "damaged" and (mapping.is_read(layer) or any(mapping.block(name, layer) for name in types)):
            yield finding("error", Text("reading.damaged", count=len(items), layer=layer), items)
        elif why == "add-on" and in_use:
            yield finding("error", Text("reading.add_on", count=len(items), layer=layer, types=types), items)
        elif why == "shape" and in_use:
            yield finding(
                "warning", Text("reading.no_axis", count=len(items), layer=layer, types=types), items
            )
        elif why == "leader" and mapping.read_by(layer):
            yield finding("warning", Text("reading.dwg_leaders", count=len(items), layer=layer), items)
        elif why in ("add-on", "damaged") and not is_ours(layer):
            elsewhere += items
    if elsewhere:
        layers, types = _names(item.layer for item in elsewhere), _names(item.type for item in elsewhere)
        yield finding(
            "note", Text("reading.elsewhere", count=len(elsewhere), layers=layers, types=types), elsewhere
        )
    for name, inserts in grouped(placed.missing, lambda item: item.name).items():
        if not is_ours(inserts[0].layer) and ".overlay" not in name.lower():
            yield finding(
                "warning", Text("reading.missing", name=name, count=len(inserts)), inserts, inserts[0].at
            )


def left_out(traces: list[Trace], clutter: dict[int, Clutter]) -> Iterator[Finding]:
    dropped = (trace for trace in traces if id(trace) in clutter)
    for (what, layer), group in grouped(dropped, lambda trace: (clutter[id(trace)], trace.layer)).items():
        message = Text(
            "reading.not_pipe", count=len(group), what=Text(f"reading.clutter.{what}"), layer=layer
        )
        yield Finding("not-pipe", "note", message, group[0].points[0], _sources(group))


def double_lines(strokes: list[Stroke], severity: Severity) -> Iterator[Finding]:
    """For a drawing with no symbol: whether its pipes are outlines, which would be counted twice."""
    for layer, group in grouped(strokes, lambda stroke: stroke.layer).items():
        if len(group) > 3 and doubled_share([stroke.points for stroke in group]) > 0.5:
            message = Text("reading.double_lines", layer=layer)
            yield Finding("double-lines", severity, message, group[0].points[0], (group[0].source,))


def cut_by_window(traces: list[Trace], window: Window) -> Iterator[Finding]:
    cuts = [
        (end, trace)
        for trace in traces
        for part in clipped(trace, window)
        for end in (part.points[0], part.points[-1])
        if end not in (trace.points[0], trace.points[-1])
    ]
    if cuts:
        cut = list({id(trace): trace for _, trace in cuts}.values())
        yield Finding(
            "cut-by-window", "warning", Text("reading.cut", count=len(cut)), cuts[0][0], _sources(cut)
        )


def clipped_blocks(drawing: Drawing, traces: list[Trace]) -> Iterator[Finding]:
    handles = {each.handle for each in drawing.entities if isinstance(each, Insert) and each.is_clipped}
    if handles and (held := [trace for trace in traces if trace.handle in handles]):
        yield Finding("clipped-block", "warning", Text("reading.clipped"), held[0].points[0], _sources(held))


def hidden_layers(drawing: Drawing, traces: list[Trace]) -> Iterator[Finding]:
    if drawing.hidden_layers:
        hidden = (trace for trace in traces if trace.layer.casefold() in drawing.hidden_layers)
        for layer, group in grouped(hidden, lambda trace: trace.layer).items():
            message = Text("reading.hidden", layer=layer, count=len(group))
            yield Finding("hidden-layer", "note", message, group[0].points[0], _sources(group))


def misread_labels(labels: list[Label], strokes: list[Stroke]) -> Iterator[Finding]:
    """One warning for each wording, where it stands beside a pipe."""
    if not labels:
        return
    segments = Segments([stroke.points for stroke in strokes])
    _, gaps = segments.nearest([label.target or label.at for label in labels])
    near = (each for each, gap in zip(labels, gaps, strict=True) if gap < _LABEL_REACH * each.height)
    for text, group in list(grouped(near, lambda label: " ".join(label.text.split())).items())[:_MOST_TEXTS]:
        message = Text("reading.misread", text=text, count=len(group))
        yield Finding(
            "unread-label", "warning", message, group[0].at, sources_of(each.source for each in group)
        )


def other_materials(
    strokes: list[Stroke], labels: list[Label], drains: Container[str | None]
) -> Iterator[Finding]:
    """Where a layer's name, or a size label beside a pipe, names a material that its rule does not give."""
    said = [
        (each.layer, each, each.points[0]) for each in {each.layer: each for each in strokes[::-1]}.values()
    ]
    naming = {
        text
        for text in {label.text for label in labels if label.reading.size}
        if material_in(text, is_drain=True) or material_in(text, is_drain=False)
    }
    if naming and (named := [label for label in labels if label.text in naming]):
        segments = Segments([stroke.points for stroke in strokes])
        pieces, gaps = segments.nearest([label.target or label.at for label in named])
        said += [
            (" ".join(label.text.split()), strokes[segments.line[piece]], label.at)
            for label, piece, gap in zip(named, pieces, gaps, strict=True)
            if gap < _LABEL_REACH * label.height
        ]
    reported = set()
    for words, stroke, at in said:
        used, other = stroke.rule.material, material_in(words, is_drain=stroke.system in drains)
        if used and other and are_unlike(used, other) and (stroke.layer, other) not in reported:
            reported.add((stroke.layer, other))
            message = Text("reading.other_material", layer=stroke.layer, used=used, words=words, named=other)
            yield Finding("suspect-material", "warning", message, at, (stroke.source,))
