"""Blocks that match no rule, yet stand where an outlet, a fixture or a valve would. In drawing units."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cadplug.readers.drawing.entities import Drawing, Trace
from cadplug.readers.drawing.nearness import Segments
from cadplug.readers.drawing.placing import Instance, Outlines, Placed
from cadplug.readers.drawing.remarks import grouped, sources_of
from cadplug.sketch import Label, Stroke, Symbol
from layer_maps.matching import exactly
from solver.findings import Finding, Severity
from solver.network import Point
from solver.text import Text

_MOST_BLOCKS = 20
# In metres: blocks that span more are not symbols, and a symbol this near to a pipe is on it.
_LARGEST_SYMBOL = 3.0
_ON_PIPE = 0.02
# An end this near to another pipe or to a symbol's rim will be joined to it.
_JOINED = 0.15
_LOAD_TAGS = ("UC", "DU")


@dataclass(frozen=True)
class Unmapped:
    instance: Instance
    at: Point
    radius: float


def unmapped_blocks(
    drawing: Drawing, placed: Placed, pipes: list[Trace], labels: list[Label], metres_per_unit: float
) -> list[Unmapped]:
    """Those of a symbol's size that hold no pipe, label or symbol that the map knows."""
    if not placed.opened:
        return []
    kept, speaking = set(map(id, pipes)), {label.source for label in labels}
    holders = {each.parent for each in placed.whole}
    hidden = drawing.hidden_layers - {layer.casefold() for layer in {trace.layer for trace in pipes}}
    outlines = Outlines(drawing.blocks)
    blocks = (
        Unmapped(instance, *outlines.centre_and_radius(instance))
        for instance, held in placed.opened.items()
        if instance not in holders
        and instance.layer.casefold() not in hidden
        and (_has_load(instance) or not (instance.attributes and instance.handle in speaking))
        and not any(id(each) in kept for each in held)
    )
    return [each for each in blocks if 0 < 2 * each.radius * metres_per_unit < _LARGEST_SYMBOL]


def _has_load(instance: Instance) -> bool:
    return any(text.tag in _LOAD_TAGS and text.text.strip() for text in instance.attributes)


def on_pipes(blocks: list[Unmapped], strokes: list[Stroke], metres_per_unit: float) -> Iterator[Finding]:
    """One note for each block of which most inserts are centred on a pipe, or have one end at their rim."""
    if not blocks:
        return
    places, radii = [each.at for each in blocks], [each.radius for each in blocks]
    carried = Segments([stroke.points for stroke in strokes]).carry(places, radii, _ON_PIPE / metres_per_unit)
    on = dict(zip(blocks, carried, strict=True))
    standing = [
        kept
        for group in _by_name(blocks)
        if 2 * len(kept := [each for each in group if on[each]]) > len(group)
    ]
    yield from _findings(standing, "unknown-symbol", "note", "reading.unknown_block")


def as_fixtures(
    blocks: list[Unmapped], plumbing: list[Stroke], symbols: list[Symbol], metres_per_unit: float
) -> list[Unmapped]:
    """Those that state a load beside a water pipe or drain, or in which one ends that has nothing else."""
    if not blocks or not plumbing:
        return []
    reach = _JOINED / metres_per_unit
    segments = Segments([stroke.points for stroke in plumbing])
    ends = [stroke.points[end] for stroke in plumbing for end in (0, -1)]
    free = [end for end, lines in zip(ends, segments.lines_near(ends, reach), strict=True) if lines == 1]
    nearest, gaps = Segments([(each.at, each.at) for each in symbols]).nearest(free)
    bare = [
        (end, end)
        for end, index, gap in zip(free, nearest, gaps, strict=True)
        if not symbols or gap > 1.5 * symbols[index].radius + 2 * reach
    ]
    places = [each.at for each in blocks]
    distances = zip(blocks, Segments(bare).nearest(places)[1], segments.nearest(places)[1], strict=True)
    return [
        each
        for each, to_end, to_pipe in distances
        if to_end <= 1.1 * each.radius or (_has_load(each.instance) and to_pipe <= each.radius + 2 * reach)
    ]


def unknown_fixtures(blocks: list[Unmapped]) -> Iterator[Finding]:
    return _findings(_by_name(blocks), "unknown-fixture", "error", "reading.unknown_fixture")


def _by_name(blocks: list[Unmapped]) -> list[list[Unmapped]]:
    return list(grouped(blocks, lambda each: each.instance.block.name).values())


def _findings(groups: list[list[Unmapped]], rule: str, severity: Severity, key: str) -> Iterator[Finding]:
    for group in sorted(groups, key=len, reverse=True)[:_MOST_BLOCKS]:
        name = group[0].instance.block.name
        message = Text(key, name=name, count=len(group), glob=exactly(name))
        yield Finding(
            rule, severity, message, group[0].at, sources_of(each.instance.handle for each in group)
        )
