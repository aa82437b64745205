"""Each drain's slope, and the invert at every node, worked from the outfall upwards."""

from __future__ import annotations

import math
from itertools import pairwise

from solver.drainage.basis import Basis
from solver.drainage.layout import INLETS, Reach
from solver.network import Point
from solver.text import Text
from solver.trials import name_of
from solver.units import Measure

# A 45° offset belongs to its stack.
_STEEP = math.tan(math.radians(44))
# A fall under this is rounding.
_LEVEL_WITHIN = 0.0005
# A piece shorter than this is a fitting, whose own slope says nothing.
FITTING_LENGTH = 0.3
_SLOPES_AGREE_WITHIN = 0.1


def find_levels(basis: Basis, reaches: list[Reach]) -> None:
    """Drawn levels go first, then the fall between the nearest known levels, then a stated slope."""
    drawn = {reach: _measure(reach) for reach in reaches if reach.pipe}
    known_above = _known_levels_above(reaches, drawn)
    # As the drawing measures them, which may be at the axis.
    levels: dict[Reach, float] = {}
    for reach in reaches:
        levels[reach] = reach.node.at[2]
        if reach.below is None or reach.pipe is None:
            reach.invert = _drawn_invert(basis, reach) if reach.node.level_known else reach.node.at[2]
            continue
        if not reach.is_steep and reach.role not in ("vent", "rising-main"):
            distance, top = known_above.get(reach, (0.0, 0.0))
            if distance and abs(top - levels[reach.below]) >= _LEVEL_WITHIN:
                drawn[reach] = (top - levels[reach.below]) / distance
            reach.slope = _slope(basis, reach, drawn[reach])
        if not reach.node.level_known:
            levels[reach] = levels[reach.below] + reach.drop + (reach.slope or 0.0) * reach.run
        follows_slope = drawn[reach] is None and not reach.drop and reach.role != "rising-main"
        if reach.node.level_known and not follows_slope:
            reach.invert = _drawn_invert(basis, reach)
            if reach.is_steep and reach.drop > 0:
                reach.taken_up = max(reach.below.invert - reach.below.node.at[2], 0.0)
        else:
            reach.invert = reach.below.invert + reach.drop + (reach.slope or 0.0) * reach.run
    if relative := [r.node for r in reaches if r.below is None and not r.node.level_known]:
        basis.calculation.report(
            "assumption", "note", Text("drainage.datum", name=relative[0].name), relative[0]
        )


def path_of(reach: Reach) -> tuple[Point, ...]:
    """In the direction of flow."""
    assert reach.pipe
    return reach.pipe.path if reach.pipe.start == reach.node.id else reach.pipe.path[::-1]


def worst_place(reach: Reach) -> Point:
    """The middle of the piece that climbs most, or of the whole pipe if none does."""
    assert reach.pipe
    a, b = max(pairwise(path_of(reach)), key=lambda step: step[1][2] - step[0][2])
    if b[2] - a[2] < _LEVEL_WITHIN:
        return reach.pipe.at
    return ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2)


def _measure(reach: Reach) -> float | None:
    """Set its drop and run. Gives the least slope that is drawn, or None if it is drawn level."""
    assert reach.pipe and reach.below
    is_true = reach.node.level_known and reach.below.node.level_known
    level: list[tuple[float, float]] = []
    steep_length = 0.0
    for a, b in pairwise(path_of(reach)):
        plan, fall = math.dist(a[:2], b[:2]), a[2] - b[2]
        if abs(fall) > _STEEP * plan and (is_true or plan < _LEVEL_WITHIN):
            reach.drop += fall
            steep_length += math.dist(a, b)
        elif plan:
            level.append((plan, fall))
    plan, fall = sum(step[0] for step in level), sum(step[1] for step in level)
    # The pipe's length may come from a label, and then the drawn one says nothing.
    reach.run = (
        math.sqrt(max(max(reach.pipe.length - steep_length, 0.0) ** 2 - fall**2, 0.0)) if level else 0.0
    )
    reach.is_steep = steep_length > 0 and plan < min(FITTING_LENGTH, steep_length)
    if not (is_true and reach.run) or all(abs(step[1]) < _LEVEL_WITHIN for step in level):
        return None
    slopes = [own_fall / own_plan for own_plan, own_fall in level if own_plan >= FITTING_LENGTH]
    return min(slopes, default=fall / plan) * plan / reach.run


def _known_levels_above(
    reaches: list[Reach], drawn: dict[Reach, float | None]
) -> dict[Reach, tuple[float, float]]:
    """For each pipe that lies between two known levels: how far up the upper one is, and that level.

    Only the level of a manhole or the like goes before a stated slope: a fixture's may be that of its trap,
    and a bare joint's one that the plan carried there.
    """
    rests_on_known: set[Reach] = set()
    for reach in reaches:
        if reach.below and (reach.below.node.level_known or reach.below in rests_on_known):
            rests_on_known.add(reach)
    found: dict[Reach, tuple[float, float]] = {}
    weak: set[Reach] = set()
    for reach in reversed(reaches):
        if reach.pipe is None or reach.below is None or reach.drop or reach not in rests_on_known:
            continue
        if reach.node.level_known:
            is_weak = reach.node.kind in (*INLETS, "junction")
            way = None if reach.below.node.level_known else (0.0, reach.node.at[2], is_weak)
        else:
            ways = [(*found[each], each in weak) for each in reach.above if each in found]
            way = min(ways, key=lambda each: (each[2], each[0])) if ways and drawn[reach] is None else None
        if way and not (way[2] and reach.pipe.slope is not None):
            found[reach] = (way[0] + reach.run, way[1])
            if way[2]:
                weak.add(reach)
    return found


def _slope(basis: Basis, reach: Reach, drawn: float | None) -> float | None:
    assert reach.pipe
    stated = reach.pipe.slope
    if drawn is None:
        return stated
    differs = stated is not None and abs(drawn - stated) > _SLOPES_AGREE_WITHIN * abs(stated)
    if differs and reach.run >= FITTING_LENGTH:
        message = Text(
            "drainage.slopes_differ",
            pipe=name_of(reach.pipe),
            drawn=Measure.SLOPE.of(drawn),
            stated=Measure.SLOPE.of(stated or 0.0),
        )
        basis.calculation.report("slope-conflict", "warning", message, reach.pipe)
    return round(drawn, 7)


def _drawn_invert(basis: Basis, reach: Reach) -> float:
    """Under a steep pipe's node, or at an outfall, it is the invert of the pipe that arrives."""
    pipes = (
        [each.pipe for each in reach.above if not each.is_steep]
        if reach.is_steep or not reach.pipe
        else [reach.pipe]
    )
    bore = max((pipe.type.bore for pipe in pipes if pipe and pipe.type), default=0.0)
    return reach.node.at[2] - (bore / 2 if basis.settings.levels == "axis" else 0.0)
