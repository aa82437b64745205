"""Telling a flat plan, whose Z is noise, from pipes drawn in space."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from cadplug.sketch import Stroke
from cadplug.topology.context import Context, Spot
from cadplug.topology.graph import TOUCH, Edge, Plane, Vertex
from cadplug.topology.index import as_array, closest, rows
from cadplug.topology.sheets import Sheet
from solver.text import Text
from solver.units import Measure

# The share of a plan's points that must lie at one level for the others to be strays.
_SHARE_AT_ZERO = 0.5
_SHARE_ELSEWHERE = 0.8


def plan_level(strokes: Sequence[Stroke], system: str, sheet: Sheet, context: Context) -> float | None:
    """The level at which a flat plan is drawn, or None where Z is meant."""
    drawn = [stroke for stroke in strokes if stroke.rule.elevation is None]
    exact = Counter(point[2] for stroke in drawn for point in stroke.points)
    levels: Counter[float] = Counter()
    for z, count in exact.items():
        levels[round(z, 3) + 0.0] += count
    if len(levels) <= 1:
        return next(iter(levels), 0.0)
    level = max(levels, key=lambda z: (levels[z], -abs(z), z))
    if levels[level] < levels.total() * (_SHARE_ELSEWHERE if level else _SHARE_AT_ZERO):
        return None
    strays = [stroke for stroke in drawn if any(abs(point[2] - level) > TOUCH for point in stroke.points)]
    if any(map(_has_vertical, strays)):
        return None
    labelled = any(label.reading.level is not None for label in sheet.labels)
    if strays and not labelled and not _meets_only_in_plan(strays, drawn, level, sheet, context):
        return None
    for stroke in strays:
        x, y, z = max(sorted(stroke.points), key=lambda point: abs(point[2] - level))
        message = Text("topology.stray_z", z=Measure.LEVEL.of(z), level=Measure.LEVEL.of(level))
        context.report(
            "stray-z", "note", message, Spot((x, y, level + sheet.datum), sheet.name, system), [stroke.source]
        )
    return level


def _has_vertical(stroke: Stroke) -> bool:
    return any(math.dist(a[:2], b[:2]) <= TOUCH < abs(a[2] - b[2]) for a, b in pairwise(stroke.points))


def _meets_only_in_plan(
    strays: Sequence[Stroke], strokes: Sequence[Stroke], level: float, sheet: Sheet, context: Context
) -> bool:
    """Whether a pipe that is off the level has an end or a symbol on it in plan, but not in space."""
    plane = Plane("", None, False, False)
    edges = [
        Edge(Vertex(a, plane), Vertex(b, plane), stroke, stroke.rule, ())
        for stroke in strokes
        for a, b in pairwise(stroke.points)
    ]
    owners = [stroke for stroke in strokes for _ in range(2)]
    ends = [point for stroke in strokes for point in (stroke.points[0], stroke.points[-1])]
    # Blocks are often left at Z = 0 under true 3D pipes, so they are evidence only against a plan at zero.
    points = as_array(
        ends + [symbol.at for symbol in sheet.symbols if abs(symbol.at[2]) <= TOUCH and not level]
    )
    index = context.index(edges, plan=True)
    point, edge, _, in_plan = index.near(points, context.tolerance)
    _, in_space = closest(points[point], index.starts[edge], index.ends[edge])
    apart: defaultdict[int, list[bool]] = defaultdict(list)
    for nth, at, extra in rows(point, edge, in_space - in_plan, where=point >= 0):
        if nth >= len(ends) or edges[at].stroke is not owners[nth]:
            apart[nth].append(extra > 10 * TOUCH)
    return any(all(each) for each in apart.values())
