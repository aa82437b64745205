"""Every design of a small tree that might pass and is cheaper than the best so far."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solver.sizing.choices import Design, Estimate, Link, loss_of, most_options

_MOST_FREE_LINKS = 16
_MOST_LINKS = 60
_MOST_STEPS = 150_000


def is_small_tree(links: Sequence[Link]) -> bool:
    free = sum(len(link.options) > 1 for link in links)
    looped = any(link.group is not None for link in links)
    return not looped and free <= _MOST_FREE_LINKS and len(links) <= _MOST_LINKS


def least_need(links: Sequence[Link], bound: Estimate, design: Design) -> float:
    """The supply pressure that a design needs at the bound's flows; infinite if they run too fast in it."""
    lost: dict[int | None, float] = {None: 0.0}
    for index, link in enumerate(links):
        if bound.too_fast[index][design[index]]:
            return np.inf
        lost[index] = lost[link.parent] + loss_of(links, bound, design, index)
    return float(max(lost[index] + need for index, need in enumerate(bound.needs)))


def cheaper_designs(
    links: Sequence[Link], bounds: Sequence[Estimate], pressure: float, cost: float
) -> list[Design] | None:
    """From the cheapest up. None where there are too many to list."""
    # What each link must be left at its end, were all beyond it of their largest size.
    reserves = np.array([_reserves(links, bound) for bound in bounds]).T
    usable = [
        [
            size
            for size in range(len(link.options))
            if all(
                not bound.too_fast[index][size] and bound.losses[index][size] + reserve <= pressure
                for bound, reserve in zip(bounds, reserves[index], strict=True)
            )
        ]
        for index, link in enumerate(links)
    ]
    least = [min(link.costs[sizes], default=np.inf) for link, sizes in zip(links, usable, strict=True)]
    rest = [*np.cumsum(least[::-1])[::-1], 0.0]
    found: list[tuple[float, Design]] = []
    waiting: list[tuple[float, Design, tuple[list[float], ...]]] = [(0.0, (), ())]
    for _ in range(_MOST_STEPS):
        if not waiting:
            return [design for _, design in sorted(found)]
        spent, design, left = waiting.pop()
        if (index := len(design)) == len(links):
            found.append((spent, design))
            continue
        link, parent = links[index], links[index].parent
        start = [pressure] * len(bounds) if parent is None else left[parent]
        allowed = (
            len(link.options) if parent is None else most_options(link, links[parent].options[design[parent]])
        )
        for size in usable[index]:
            total, longer = spent + link.costs[size], (*design, size)
            if size < allowed and total + rest[index + 1] < cost * (1 - 1e-9):
                end = [
                    had - loss_of(links, bound, longer, index)
                    for had, bound in zip(start, bounds, strict=True)
                ]
                if all(had >= reserve for had, reserve in zip(end, reserves[index], strict=True)):
                    waiting.append((total, longer, (*left, end)))
    return None


def _reserves(links: Sequence[Link], bound: Estimate) -> list[float]:
    reserves: list[float] = bound.needs.tolist()
    for index, link in reversed(list(enumerate(links))):
        if link.parent is not None:
            reserves[link.parent] = max(reserves[link.parent], reserves[index] + bound.losses[index].min())
    return reserves
