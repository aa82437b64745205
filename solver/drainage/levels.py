"""Each drain's slope, and the invert at every node, worked from the outfall upwards."""

from __future__ import annotations

import math
from itertools import pairwise

from solver.drainage.basis import Basis
from solver.drainage.layout import Reach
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
    """Drawn levels go first, then a stated slope, then the fall between the nearest known levels."""
    drawn = {reach: _measure(reach) for reach in reaches if reach.pipe}
    known_above = _known_levels_above(basis, reaches, drawn)
    for reach in reaches:
        if reach.below is None or reach.pipe is None:
            reach.invert = _drawn_invert(basis, reach) if reach.node.level_known else reach.node.at[2]
            continue
        if not reach.is_steep and reach.role not in ("vent", "rising-main"):
            reach.slope = _slope(basis, reach, drawn[reach], known_above)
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
    basis: Basis, reaches: list[Reach], drawn: dict[Reach, float | None]
) -> dict[Reach, tuple[float, float]]:
    """For each pipe that nothing gives a slope, the nearest known invert up such pipes, and how far it is."""
    found: dict[Reach, tuple[float, float]] = {}
    for reach in reversed(reaches):
        if reach.pipe is None or reach.below is None or reach.drop or reach.pipe.slope is not None:
            continue
        if reach.node.level_known:
            if not reach.below.node.level_known:
                found[reach] = (reach.run, _drawn_invert(basis, reach))
        elif drawn[reach] is None and (known := [found[each] for each in reach.above if each in found]):
            distance, invert = min(known)
            found[reach] = (distance + reach.run, invert)
    return found


def _slope(
    basis: Basis, reach: Reach, drawn: float | None, known_above: dict[Reach, tuple[float, float]]
) -> float | None:
    assert reach.pipe and reach.below
    stated = reach.pipe.slope
    if drawn is not None:
        if (
            stated is not None
            and reach.run >= FITTING_LENGTH
            and abs(drawn - stated) > _SLOPES_AGREE_WITHIN * abs(stated)
        ):
            message = Text(
                "drainage.slopes_differ",
                pipe=name_of(reach.pipe),
                drawn=Measure.SLOPE.of(drawn),
                stated=Measure.SLOPE.of(stated),
            )
            basis.calculation.report("slope-conflict", "warning", message, reach.pipe)
        return round(drawn, 7)
    if stated is None and reach in known_above and _rests_on_known_level(reach):
        distance, invert = known_above[reach]
        fall = invert - reach.below.invert
        return round(fall / distance, 7) if distance and abs(fall) >= _LEVEL_WITHIN else None
    return stated


def _rests_on_known_level(reach: Reach) -> bool:
    return any(each.node.level_known for each in reach.downstream() if each is not reach)


def _drawn_invert(basis: Basis, reach: Reach) -> float:
    """Under a steep pipe's node, or at an outfall, it is the invert of the pipe that arrives."""
    pipes = (
        [each.pipe for each in reach.above if not each.is_steep]
        if reach.is_steep or not reach.pipe
        else [reach.pipe]
    )
    bore = max((pipe.type.bore for pipe in pipes if pipe and pipe.type), default=0.0)
    return reach.node.at[2] - (bore / 2 if basis.settings.levels == "axis" else 0.0)
