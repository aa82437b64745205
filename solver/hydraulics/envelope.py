"""The worst N outlets of a tree, by dynamic programming from the leaves to the source.

A set's pressure is the highest of those at which each of its outlets just meets its need. So take each
outlet in turn as that critical one and walk to the source: at every fork, the worst that another branch can
do with n open outlets is to draw the most water that n of its outlets can at the head there. That is a table
for each branch, by n and head. The walks from all outlets are made together, keeping only those that no
other exceeds in both head and flow.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.hydraulics.arrays import Floats, Ints
from solver.hydraulics.circuit import Circuit
from solver.hydraulics.friction import FLOW_EXPONENT
from solver.hydraulics.links import DOWN, UP, Links
from solver.hydraulics.model import Model
from solver.hydraulics.search import Search, Sets
from solver.units import BAR

_HEADS = 400
_HIGHEST = 400 * BAR


@dataclass(frozen=True, slots=True)
class _Draws:
    """The most flow that n outlets of a part draw at each head of the grid, in row n.

    The part is one outlet, or two parts side by side, or one part behind a link. Then `heads[n]` are the
    heads before the link that leave the grid's heads after it.
    """

    flows: Floats
    outlet: int | None = None
    parts: tuple[_Draws, ...] = ()
    heads: Floats | None = None


@dataclass(frozen=True, slots=True)
class _Walk:
    """From a critical outlet to here, with the (part, outlets open, head) of each branch passed."""

    head: float
    flow: float
    count: int
    critical: int
    branches: tuple[tuple[_Draws, int, float], ...] = ()


def worst_in_tree(search: Search, model: Model, group: Ints, count: int) -> tuple[Ints, float] | None:
    """The worst set and a pressure that none exceeds. None for loops and reducing valves."""
    circuit = search.reducer.circuit(search.outlets.select(group), np.zeros(len(group), dtype=np.int64))
    if len(circuit.upper) >= circuit.nodes or np.isfinite(circuit.links.cap).any():
        return None
    lowest = float(circuit.outlet_level.min())
    span = 2 * float(np.ptp(circuit.outlet_level) + search.exact(Sets.of(group[np.newaxis, :count]))[0]) + BAR
    while span < _HIGHEST:
        grid = lowest + span * np.linspace(0, 1, _HEADS) ** 2
        worst = max(_walks_to_source(circuit, grid, count), key=lambda walk: (walk.count, walk.head))
        if (
            all(head <= grid[-1] for _, _, head in worst.branches)
            and worst.head + model.level_head[1] <= grid[-1]
        ):
            members = [worst.critical]
            for branch in worst.branches:
                members += _members(*branch, grid)
            return group[members], max(worst.head, 0.0)
        span = max(2 * span, 1.2 * (worst.head + model.level_head[1] - lowest))
    return None


def _walks_to_source(circuit: Circuit, grid: Floats, count: int) -> list[_Walk]:
    parts = {int(node): _outlet(circuit, outlet, grid) for outlet, node in enumerate(circuit.outlet_node)}
    inflow = np.zeros(circuit.nodes, dtype=np.int64)
    inflow[circuit.lower] = circuit.links.bit[UP]
    links = circuit.links
    friction = links.friction[DOWN] + links.tee[DOWN] * (inflow[circuit.upper] & links.tee_from[DOWN] > 0)
    for index in reversed(range(len(circuit.upper))):
        draws, walks = parts.pop(int(circuit.lower[index]))
        link, upper = links.select(np.array([index])), int(circuit.upper[index])
        heads = grid + _loss(link, friction[index], draws.flows)
        flows = np.array([np.interp(grid, own, row) for own, row in zip(heads, draws.flows, strict=True)])
        losses = _loss(link, friction[index], np.array([walk.flow for walk in walks])).tolist()
        walks = [
            _Walk(walk.head + loss, walk.flow, walk.count, walk.critical, walk.branches)
            for walk, loss in zip(walks, losses, strict=True)
        ]
        part = _Draws(flows, parts=(draws,), heads=heads), walks
        parts[upper] = _joined(parts[upper], part, grid, count) if upper in parts else part
    return parts[0][1]


def _loss(link: Links, friction: float, flow: Floats) -> Floats:
    secant, _ = link.friction_over_flow(np.array([friction]), flow)
    loss: Floats = (secant + link.local[DOWN] * flow) * flow + link.drop
    return loss


def _outlet(circuit: Circuit, outlet: int, grid: Floats) -> tuple[_Draws, list[_Walk]]:
    outlets, level = circuit.outlets, float(circuit.outlet_level[outlet])
    k, needed = outlets.k[outlet], float(outlets.needed[outlet])
    flows = outlets.demand[outlet] + k * np.linspace(
        0, np.sqrt(max(grid[-1] - level, needed, BAR)), 4 * _HEADS
    )
    pressures = (flows / k) ** 2 + outlets.hose[outlet] * flows**FLOW_EXPONENT if k else np.arange(len(flows))
    table = np.stack((np.zeros(_HEADS), np.interp(grid - level, pressures, flows)))
    return _Draws(table, outlet), [
        _Walk(level + needed, float(np.interp(needed, pressures, flows)), 1, outlet)
    ]


def _joined(
    one: tuple[_Draws, list[_Walk]], other: tuple[_Draws, list[_Walk]], grid: Floats, count: int
) -> tuple[_Draws, list[_Walk]]:
    first, second = one[0].flows, other[0].flows
    flows = np.zeros((min(len(first) + len(second) - 1, count + 1), _HEADS))
    for opened, row in enumerate(first):
        part = flows[opened : opened + len(second)]
        np.maximum(part, row + second[: len(part)], out=part)
    walks = _past(one[1], other[0], grid, count) + _past(other[1], one[0], grid, count)
    kept, most = [], dict[int, float]()
    for walk in sorted(walks, key=lambda walk: (-walk.head, -walk.flow)):
        if walk.flow > most.get(walk.count, -1.0):
            most[walk.count] = walk.flow
            kept.append(walk)
    return _Draws(flows, parts=(one[0], other[0])), kept


def _past(walks: list[_Walk], branch: _Draws, grid: Floats, count: int) -> list[_Walk]:
    """Each walk, having passed a branch with any number of its outlets open."""
    passed, heads = list(walks), [walk.head for walk in walks]
    for opened in range(1, len(branch.flows)):
        for walk, flow in zip(walks, np.interp(heads, grid, branch.flows[opened]).tolist(), strict=True):
            if walk.count + opened <= count:
                branches = (*walk.branches, (branch, opened, walk.head))
                passed.append(
                    _Walk(walk.head, walk.flow + flow, walk.count + opened, walk.critical, branches)
                )
    return passed


def _members(branch: _Draws, count: int, head: float, grid: Floats) -> list[int]:
    """The outlets that draw the most from a branch at a head."""
    members, stack = [], [(branch, count, head)]
    while stack:
        part, count, head = stack.pop()
        if count == 0:
            continue
        if part.outlet is not None:
            members.append(part.outlet)
        elif part.heads is not None:
            stack.append((part.parts[0], count, float(np.interp(head, part.heads[count], grid))))
        else:
            one, other = part.parts
            shares = range(max(count - len(other.flows) + 1, 0), min(count, len(one.flows) - 1) + 1)
            drawn = [np.interp(head, grid, one.flows[n] + other.flows[count - n]) for n in shares]
            share = shares[int(np.argmax(drawn))]
            stack += [(one, share, head), (other, count - share, head)]
    return members
