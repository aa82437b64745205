"""What is drawn on a pipe layer and is not pipe: clouds, arrowheads, rise and drop marks, symbols."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal

from cadplug.readers.drawing.entities import Dot, Trace
from cadplug.readers.drawing.nearness import Segments, length_of, span_of
from cadplug.readers.drawing.placing import Instance, Placed
from solver.network import Point

Clutter = Literal["cloud", "arrow", "mark", "figure", "symbol"]

# In metres: nothing larger is a mark, an arrowhead or a little closed figure.
_MARK_RADIUS = 0.35
_FIGURE_SPAN = 0.6
# A block with a figure in it is a symbol up to this share of the pipework's span, or this many metres.
_SYMBOL_SHARE = 0.1
_SYMBOL_SPAN = 1.5


def clutter_of(traces: list[Trace], placed: Placed, metres_per_unit: float) -> dict[int, Clutter]:
    """Of the traces on pipe layers, those that are not pipe, by their `id`."""
    found: dict[int, Clutter] = {}
    arcs = []
    for trace in traces:
        if trace.form == "line":
            continue
        if trace.form == "cloud":
            found[id(trace)] = "cloud"
        elif trace.form == "arrow" and len(trace.points) == 2:
            found[id(trace)] = "arrow"
        elif _is_closed(trace) and span_of(trace.points) * metres_per_unit < _FIGURE_SPAN:
            found[id(trace)] = "figure"
        elif trace.curves == ((0, len(trace.points) - 1),) and len(trace.points) > 2:
            arcs.append(trace)
    found |= {id(trace): "symbol" for trace in _in_symbols(traces, placed, metres_per_unit)}
    if arcs:
        curved = set(map(id, arcs))
        straight = [trace for trace in traces if id(trace) not in found and id(trace) not in curved]
        found |= {id(trace): "mark" for trace in _marks(arcs, straight, metres_per_unit)}
    return found


def _is_closed(trace: Trace) -> bool:
    return len(trace.points) > 3 and trace.points[0] == trace.points[-1]


def _marks(arcs: list[Trace], straight: list[Trace], metres_per_unit: float) -> list[Trace]:
    """Small arcs around a point of a pipe, or loose beside it. A bend or a hop has a pipe at each end."""
    small = [
        (arc, *circle)
        for arc in arcs
        if (circle := _circle(arc)) and circle[1] * metres_per_unit < _MARK_RADIUS
    ]
    if not small:
        return []
    ends = Segments([(end, end) for trace in straight for end in (trace.points[0], trace.points[-1])])
    _, from_ends = ends.nearest([end for arc, _, _ in small for end in (arc.points[0], arc.points[-1])])
    _, from_pipes = Segments([trace.points for trace in straight]).nearest([centre for _, centre, _ in small])
    return [
        arc
        for (arc, _, radius), gaps, off in zip(small, from_ends.reshape(-1, 2), from_pipes, strict=True)
        if gaps.max() > 0.25 * radius and (off < 0.5 * radius or length_of(arc.points) > 2.5 * radius)
    ]


def _circle(arc: Trace) -> tuple[Point, float] | None:
    """The centre and radius in plan."""
    (x, y, z), middle, last = arc.points[0], arc.points[len(arc.points) // 2], arc.points[-1]
    ax, ay, bx, by = middle[0] - x, middle[1] - y, last[0] - x, last[1] - y
    a, b, twice_area = ax * ax + ay * ay, bx * bx + by * by, 2 * (ax * by - ay * bx)
    if abs(twice_area) <= 1e-6 * b:
        return None
    dx, dy = (by * a - ay * b) / twice_area, (ax * b - bx * a) / twice_area
    return (x + dx, y + dy, z), math.hypot(dx, dy)


def _in_symbols(traces: list[Trace], placed: Placed, metres_per_unit: float) -> Iterator[Trace]:
    """The lines of blocks that match no rule, yet draw a figure and not a run of pipe."""
    if not any(placed.opened.values()):
        return
    on_pipe_layers = set(map(id, traces))
    layers = {trace.layer for trace in traces}
    whole_span = span_of([end for trace in traces for end in trace.points])
    largest = max(_SYMBOL_SPAN / metres_per_unit, _SYMBOL_SHARE * whole_span)
    holders: set[Instance | None] = {each.parent for each in placed.whole}
    for instance, held in placed.opened.items():
        lines = [each for each in held if isinstance(each, Trace) and id(each) in on_pipe_layers]
        if not lines or instance in holders:
            continue
        span = span_of([point for line in lines for point in line.points])
        circles = [2 * each.radius for each in held if isinstance(each, Dot) and each.layer in layers]
        if span < largest and max([*circles, span_of(_looped(lines, span))]) > span / 4:
            yield from lines


def _looped(lines: Sequence[Trace], span: float) -> list[Point]:
    """What is left of some lines once loose ends are pruned away."""
    if len(lines) > 200 or span <= 0:
        return []
    step = span / 1000
    rounded = [
        [(round(x / step), round(y / step), round(z / step)) for x, y, z in line.points] for line in lines
    ]
    edges = {frozenset(pair) for line in rounded for pair in pairwise(line) if pair[0] != pair[1]}
    while True:
        degree = Counter(end for edge in edges for end in edge)
        kept = {edge for edge in edges if all(degree[end] > 1 for end in edge)}
        if len(kept) == len(edges):
            return [(x * step, y * step, z * step) for x, y, z in degree]
        edges = kept
