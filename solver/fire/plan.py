"""Outlets as points in plan: their storeys, their near neighbours and the outlines round them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from solver.network import Network, Node, Outline
from solver.work_limits import WorkLimits

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# Outlets with this much clear height between them are on different storeys.
STOREY_GAP = 2.0
_LEVEL_TOLERANCE = 0.5
_PAIRS_PER_SEARCH_STEP = 20


def by_height(nodes: Sequence[Node], gap: float) -> list[list[Node]]:
    """The nodes of each floor, split wherever their levels leave a gap. Each group keeps the nodes' order."""
    groups: list[list[int]] = []
    last: Node | None = None
    for index in sorted(range(len(nodes)), key=lambda i: (nodes[i].floor or "", nodes[i].at[2])):
        node = nodes[index]
        if last is None or node.floor != last.floor or node.at[2] - last.at[2] >= gap:
            groups.append([])
        groups[-1].append(index)
        last = node
    return [[nodes[index] for index in sorted(group)] for group in groups]


def plan_points(nodes: Sequence[Node]) -> Floats:
    return np.array([node.at[:2] for node in nodes], dtype=float).reshape(-1, 2)


def near_pairs(points: Floats, reach: float, limits: WorkLimits) -> tuple[Indices, Indices, Floats]:
    """Every (point, other point, distance) within reach, ordered by point and then by distance."""
    cells = np.floor((points - points.min(axis=0)) / reach).astype(np.int64) + 1
    stride = int(cells[:, 1].max()) + 2
    keys = cells[:, 0] * stride + cells[:, 1]
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    firsts, seconds = [], []
    for dx, dy in product((-1, 0, 1), repeat=2):
        wanted = keys + dx * stride + dy
        starts = np.searchsorted(ordered, wanted)
        counts = np.searchsorted(ordered, wanted, side="right") - starts
        total = int(counts.sum())
        limits.enforce("search_size", 9 * total / _PAIRS_PER_SEARCH_STEP, "groups of neighbouring outlets")
        firsts.append(np.repeat(np.arange(len(points)), counts))
        seconds.append(order[np.arange(total) + np.repeat(starts - counts.cumsum() + counts, counts)])
    first, second = np.concatenate(firsts), np.concatenate(seconds)
    distance = np.hypot(*(points[second] - points[first]).T)
    kept = np.flatnonzero((first != second) & (distance <= reach))
    kept = kept[np.argsort(first[kept] * 2.0 * reach + distance[kept])]
    return first[kept], second[kept], distance[kept]


def first_of_each(owners: Indices, chosen: NDArray[np.bool_], count: int) -> Indices:
    """For each of `count` owners, the place of its first chosen entry; -1 if it has none."""
    places = np.flatnonzero(chosen)
    leading = places[np.diff(owners[places], prepend=-1) != 0]
    found = np.full(count, -1, dtype=np.intp)
    found[owners[leading]] = leading
    return found


def outlines_under(network: Network, node: Node) -> list[Outline]:
    """The outlines of the floor that a node stands on or hangs over."""
    outlines = [each for each in network.outlines if each.floor in (None, node.floor)]
    levels = [each.points[0][2] for each in outlines]
    below = [level for level in levels if level <= node.at[2] + _LEVEL_TOLERANCE]
    floor = max(below) if below else min(levels, default=0.0)
    return [each for each, z in zip(outlines, levels, strict=True) if abs(z - floor) < STOREY_GAP]
