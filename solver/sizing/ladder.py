"""From an estimate, the cheapest design for each supply pressure.

The trees are solved by dynamic programming over pressure. Each group of looped pipes adds its losses,
weighted by its share of the flow.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.hydraulics.arrays import Floats
from solver.sizing.choices import Design, Estimate, Link, most_options

_Sizes = NDArray[np.int8]

# Cells in the table of links against pressures, which sets how finely pressure is divided.
_CELLS = 1_500_000
_MOST_RUNGS = 400
# A size that is too fast is taken only where no other can be.
_PENALTY = 1e12


@dataclass(frozen=True)
class Ladder:
    """Designs from the cheapest up, each with the pressure that it is estimated to need."""

    needs: Floats
    sizes: _Sizes

    def __len__(self) -> int:
        return len(self.needs)

    def design(self, rung: int) -> Design:
        return tuple(self.sizes[rung].tolist())

    def rung_for(self, need: float) -> int:
        return min(int(np.searchsorted(-self.needs, -need)), len(self) - 1)


def ladder(links: Sequence[Link], estimate: Estimate, reach: float) -> Ladder:
    """`reach` is the most friction that is worth looking at."""
    costs = [
        link.costs + _PENALTY * np.array(fast) for link, fast in zip(links, estimate.too_fast, strict=True)
    ]
    needs, totals, sizes = _trees(links, estimate, costs, reach)
    groups: dict[int, list[int]] = {}
    for index, link in enumerate(links):
        if link.group is not None:
            groups.setdefault(link.group, []).append(index)
    for members in groups.values():
        losses = np.sum([estimate.losses[index] * estimate.shares[index] for index in members], axis=0)
        prices = np.sum([costs[index] for index in members], axis=0)
        usable = np.flatnonzero(prices - prices.min() < _PENALTY / 2)
        needs, totals = (
            np.add.outer(needs, losses[usable]).ravel(),
            np.add.outer(totals, prices[usable]).ravel(),
        )
        kept = _front(needs, totals, reach)
        needs, totals, sizes = needs[kept], totals[kept], sizes[kept // len(usable)]
        sizes[:, members] = usable[kept % len(usable)][:, None]
    return Ladder(needs, sizes)


def _front(needs: Floats, costs: Floats, reach: float) -> NDArray[np.intp]:
    """Those that no other beats in both need and cost, from the cheapest up, thinned evenly by need."""
    order = np.lexsort((costs, needs))
    order = order[needs[order] <= needs[order[0]] + reach]
    cheapest_before = np.minimum.accumulate(np.concatenate(([np.inf], costs[order][:-1])))
    order = order[costs[order] < cheapest_before]
    if len(order) > _MOST_RUNGS:
        marks = np.linspace(needs[order[0]], needs[order[-1]], _MOST_RUNGS)
        order = order[np.unique(np.searchsorted(needs[order], marks, side="right") - 1)]
    return np.asarray(order[::-1], dtype=np.intp)


def _trees(
    links: Sequence[Link], estimate: Estimate, costs: Sequence[Floats], reach: float
) -> tuple[Floats, Floats, _Sizes]:
    asked = estimate.needs[np.isfinite(estimate.needs)]
    least_friction = _least_friction(links, estimate)
    cells = min(max(_CELLS // len(links), 400), 6000)
    grid, step = np.linspace(asked.min(), asked.max() + least_friction + reach, cells, retstep=True)
    shifts = [_shifts(link, estimate, index, float(step), cells) for index, link in enumerate(links)]
    # By link: the least cost of all beyond it, for each of its sizes and each pressure at its end.
    beyond: dict[int | None, Floats] = {}
    picks: dict[int, _Sizes] = {}
    for index, link in reversed(list(enumerate(links))):
        own = np.zeros(1) if link.group is not None else costs[index]
        table = beyond.pop(index, np.zeros((1, cells))) + own[:, None]
        table[:, grid < estimate.needs[index] - step / 2] = np.inf
        least, picks[index] = _best_for_parent(link, _parent(links, link), table, shifts[index])
        beyond[link.parent] = beyond.get(link.parent, 0) + least
    totals = beyond[None][0]
    rungs = _front(grid, totals, np.inf)
    return grid[rungs], totals[rungs], _read_back(links, picks, shifts, rungs)


def _least_friction(links: Sequence[Link], estimate: Estimate) -> float:
    friction: dict[int | None, float] = {None: 0.0}
    for index, link in enumerate(links):
        own = estimate.losses[index][-1] + estimate.reducing[index][-1] if link.group is None else 0.0
        friction[index] = friction[link.parent] + own
    return max(friction.values())


def _parent(links: Sequence[Link], link: Link) -> Link | None:
    """The link whose size this one's choice depends on."""
    parent = None if link.parent is None else links[link.parent]
    return parent if parent and parent.group is None else None


def _shifts(link: Link, estimate: Estimate, index: int, step: float, cells: int) -> NDArray[np.intp]:
    """Each size's loss in steps of the grid: as it is, and behind a larger pipe."""
    if link.group is not None:
        return np.zeros((2, 1), np.intp)
    losses = np.array([estimate.losses[index], estimate.losses[index] + estimate.reducing[index]])
    # The offset differs from link to link, so that many small losses are not all rounded away.
    steps: NDArray[np.intp] = np.minimum(losses / step + (index * 0.618034) % 1, cells).astype(np.intp)
    return steps


def _best_for_parent(
    link: Link, parent: Link | None, table: Floats, shifts: NDArray[np.intp]
) -> tuple[Floats, _Sizes]:
    """For each size of the parent and each pressure at the link's start: least cost, and the size taken."""
    cells = table.shape[1]
    shifted = np.full((2, *table.shape), np.inf)
    for (reduces, size), shift in np.ndenumerate(shifts):
        shifted[reduces, size, shift:] = table[size, : cells - shift]
    if parent is None or link.group is not None:
        return shifted[0].min(axis=0)[None], shifted[0].argmin(axis=0)[None].astype(np.int8)
    least = np.empty((len(parent.options), cells))
    pick = np.empty(least.shape, np.int8)
    smaller_least, smaller_pick, folded = np.full(cells, np.inf), np.zeros(cells, np.int8), 0
    for row, parent_type in enumerate(parent.options):
        allowed = most_options(link, parent_type)
        while folded < allowed and link.options[folded].dn < parent_type.dn:
            _take_better(smaller_least, smaller_pick, shifted[1, folded], folded)
            folded += 1
        least[row], pick[row] = smaller_least, smaller_pick
        for size in range(folded, allowed):
            _take_better(least[row], pick[row], shifted[0, size], size)
    return least, pick


def _take_better(least: Floats, pick: _Sizes, other: Floats, size: int) -> None:
    pick[other < least] = size
    np.minimum(least, other, out=least)


def _read_back(
    links: Sequence[Link],
    picks: dict[int, _Sizes],
    shifts: Sequence[NDArray[np.intp]],
    rungs: NDArray[np.intp],
) -> _Sizes:
    sizes = np.zeros((len(rungs), len(links)), np.int8)
    pressures: dict[int | None, NDArray[np.intp]] = {None: rungs}
    for index, link in enumerate(links):
        start, parent = pressures[link.parent], _parent(links, link)
        if parent is None or link.parent is None or link.group is not None:
            sizes[:, index] = picks[index][0, start]
            reduces = np.zeros(len(rungs), np.intp)
        else:
            sizes[:, index] = picks[index][sizes[:, link.parent], start]
            own, parents = (np.array([each.dn for each in which.options]) for which in (link, parent))
            reduces = (own[sizes[:, index]] < parents[sizes[:, link.parent]]).astype(np.intp)
        pressures[index] = start - shifts[index][reduces, sizes[:, index]]
    return sizes
