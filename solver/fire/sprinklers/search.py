"""The most unfavourable and most favourable areas of operation of a whole system."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.fire.plan import Floats
from solver.fire.sprinklers.areas import ROUNDING, Heads, Shape, operating_areas
from solver.fire.sprinklers.basis import Basis
from solver.fire.sprinklers.layout import Layout
from solver.hydraulics.outlets import Need
from solver.hydraulics.system import Hydraulics


@dataclass(frozen=True, slots=True)
class Ceiling:
    """`covered` is each head's floor area, and `zones` the heads of each zone, by their places in the layout."""

    layout: Layout
    covered: Floats
    zones: Sequence[Sequence[int]]


@dataclass(frozen=True, slots=True)
class Position:
    basis: Basis
    ceiling: Ceiling
    heads: Heads
    # Whether it has the standard's shape, and whether its ceiling has too few heads for the area.
    regular: bool
    short: bool

    @property
    def ids(self) -> list[str]:
        heads = self.ceiling.layout.heads
        return [heads[index].id for index in self.heads]


@dataclass(frozen=True, slots=True)
class Found:
    position: Position
    pressure: float
    tried: int


def positions(ceilings: Sequence[Ceiling], zone: int, basis: Basis, favourable: bool) -> list[Position]:
    found = []
    for ceiling in ceilings:
        if members := ceiling.zones[zone]:
            # Just more than one head fewer could cover.
            by_count = (basis.least_heads - 1) * float(ceiling.covered.max()) * (1 + 2 * ROUNDING)
            shape = _shape(basis, max(basis.area.value, by_count), favourable)
            short = bool(ceiling.covered.sum() < shape.area * (1 - ROUNDING))
            sets = operating_areas(ceiling.layout, ceiling.covered, members, shape)
            found += [Position(basis, ceiling, heads, regular, short) for heads, regular in sets.items()]
    return found


def _shape(basis: Basis, area: float, favourable: bool) -> Shape:
    root = math.sqrt(area)
    if favourable:
        return Shape(area, root, root, favourable=True)
    tree_side = basis.tree_ratio.value * root if basis.tree_ratio else math.inf
    return Shape(area, basis.grid_ratio.value * root, tree_side)


def search(
    hydraulics: Hydraulics, candidates: Sequence[Position], needs: Mapping[str, Need], favourable: bool
) -> list[Found]:
    """The extreme one of the full areas. A ceiling too small for one is a second answer where it needs
    more pressure still, since its smaller flow says nothing of the supply."""
    found: list[Found] = []
    for short in (False, True):
        own = [each for each in candidates if each.short == short]
        if not own or (found and favourable):
            continue
        extremes = hydraulics.extremes([each.ids for each in own], needs, "best" if favourable else "worst")
        if extremes is None:
            return []
        if favourable:
            found.append(Found(own[extremes.best], extremes.best_pressure, len(own)))
        elif not found or extremes.worst_pressure > found[0].pressure:
            found.append(Found(own[extremes.worst], extremes.worst_pressure, len(candidates)))
    return found
