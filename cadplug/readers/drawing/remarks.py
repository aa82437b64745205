"""The findings of reading: what could not be read, and what was left out. Places are in drawing units."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from cadplug.readers.drawing.clutter import Clutter
from cadplug.readers.drawing.entities import Drawing, Trace, Unread
from cadplug.readers.drawing.mapping import Mapping, is_ours
from cadplug.readers.drawing.nearness import Segments, doubled_share
from cadplug.readers.drawing.placing import Instance, Missing, Outlines, Placed
from cadplug.sketch import Stroke
from layer_maps.matching import exactly
from solver.findings import Finding, Severity
from solver.network import Point
from solver.text import Text

_MOST_SOURCES = 50
_MOST_NAMES = 6
_MOST_BLOCKS = 20
# Blocks that span more metres are not symbols, and a symbol this near to a pipe is on it.
_LARGEST_SYMBOL = 3.0
_ON_PIPE = 0.02
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _sources(items: Sequence[Trace | Unread | Missing | Instance]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(item.handle for item in items if item.handle))[:_MOST_SOURCES]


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


def double_lines(strokes: list[Stroke]) -> Iterator[Finding]:
    """For a drawing with no symbol: whether its pipes are outlines, which would be counted twice."""
    for layer, group in grouped(strokes, lambda stroke: stroke.layer).items():
        if len(group) > 3 and doubled_share([stroke.points for stroke in group]) > 0.5:
            message = Text("reading.double_lines", layer=layer)
            yield Finding("double-lines", "warning", message, group[0].points[0], (group[0].source,))


def cut_by_window(cut: list[Trace]) -> Iterator[Finding]:
    if cut:
        yield Finding(
            "cut-by-window", "warning", Text("reading.cut", count=len(cut)), cut[0].points[0], _sources(cut)
        )


def hidden_layers(drawing: Drawing, traces: list[Trace]) -> Iterator[Finding]:
    if drawing.hidden_layers:
        hidden = (trace for trace in traces if trace.layer.casefold() in drawing.hidden_layers)
        for layer, group in grouped(hidden, lambda trace: trace.layer).items():
            message = Text("reading.hidden", layer=layer, count=len(group))
            yield Finding("hidden-layer", "note", message, group[0].points[0], _sources(group))


def unknown_blocks(
    instances: list[Instance], outlines: Outlines, strokes: list[Stroke], metres_per_unit: float
) -> Iterator[Finding]:
    """One note for each block of which most inserts are centred on a pipe, or have one end at their rim."""
    measured = {each: outlines.centre_and_radius(each) for each in instances}
    small = [each for each in instances if 0 < 2 * measured[each][1] * metres_per_unit < _LARGEST_SYMBOL]
    if not small:
        return
    lines = [stroke.points for stroke in strokes]
    places, radii = zip(*(measured[each] for each in small), strict=True)
    on = dict(zip(small, Segments(lines).carry(places, radii, _ON_PIPE / metres_per_unit), strict=True))
    groups = grouped(small, lambda each: each.block.name).values()
    standing = [
        kept for group in groups if 2 * len(kept := [each for each in group if on[each]]) > len(group)
    ]
    for group in sorted(standing, key=len, reverse=True)[:_MOST_BLOCKS]:
        name = group[0].block.name
        message = Text("reading.unknown_block", name=name, count=len(group), glob=exactly(name))
        yield Finding("unknown-symbol", "note", message, measured[group[0]][0], _sources(group))
