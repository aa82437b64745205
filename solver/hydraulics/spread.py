"""From one solved circuit back to every pipe and node of the network."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from solver.hydraulics.arrays import Flags, Floats, Ints
from solver.hydraulics.charges import Charge
from solver.hydraulics.friction import friction_factor, reynolds_number
from solver.hydraulics.links import DOWN, UP, by_direction
from solver.hydraulics.model import Entry, Model
from solver.hydraulics.newton import Newton
from solver.network import Pipe
from solver.results import FittingCharge, NodeResult, PipeResult

# Less than this, in m³/s, is what the solver lets seep through a shut valve.
NO_FLOW = 1e-8


@dataclass(slots=True)
class Spread:
    """A solved set, by place in the tree."""

    model: Model
    flow: Floats
    head: Floats
    gradient: Floats
    local_loss: Floats
    # The bits of the links by which water reaches each link's inlet, where that makes a tee count.
    tee_marks: Ints

    @classmethod
    def of(cls, model: Model, state: Newton) -> Spread:
        circuit, tree, links = state.circuit, model.layout.tree, model.links
        in_use = tree.links_in_use(circuit.outlets.place)
        used = np.flatnonzero(in_use)
        merged = np.searchsorted(circuit.last, used)
        flow = np.zeros(tree.size)
        flow[used] = state.flow[merged]
        flow[(np.abs(flow) < NO_FLOW) | (flow * links.way < 0)] = 0.0
        down, size = flow >= 0, np.abs(flow)
        marks = _arriving(model, state, used, down) & np.where(down, links.tee_from[DOWN], links.tee_from[UP])
        friction = by_direction(down, links.friction) + by_direction(down, links.tee) * (marks > 0)
        per_unit = links.friction_over_flow(np.ones(tree.size), size)[0] * size
        local_loss = by_direction(down, links.local) * size**2
        fall = np.cumsum((np.sign(flow) * (friction * per_unit + local_loss) + links.drop)[used])
        before = np.append(0.0, fall)[np.searchsorted(used, circuit.first)]
        head = np.full(tree.size, -np.inf)
        head[used] = (state.head[circuit.upper] + before)[merged] - fall
        head[circuit.node_place] = state.head
        _fill_idle(model, head, in_use)
        head = head[tree.joins]
        # What a one-way device takes is whatever friction leaves over.
        rest = np.maximum(np.sign(flow) * (head[tree.parent] - head) - friction * per_unit, 0.0)
        local_loss = np.where(np.isfinite(links.cap) | (links.drop != 0), rest, local_loss)
        return cls(model, flow, head, per_unit * model.per_metre, local_loss, marks)

    def node_results(self) -> dict[str, NodeResult]:
        pressures, place = (self.head - self.model.level_head).tolist(), self.model.layout.place
        ids = self.model.layout.network.nodes
        return {node_id: NodeResult(pressures[place[node_id]]) for node_id in ids if node_id in place}

    def charges(self) -> dict[Entry, list[Charge]]:
        """The fittings and devices of each link that carries water."""
        model, flows = self.model, self.flow.tolist()
        passed = {
            (link, direction): charges
            for (link, direction), charges in model.charges.items()
            if (flows[link] > 0 if direction == DOWN else flows[link] < 0)
        }
        for link in np.flatnonzero((self.tee_marks > 0) & (self.flow != 0)).tolist():
            entry, pipe = (link, DOWN if flows[link] > 0 else UP), model.layout.pipes[link]
            assert pipe is not None
            tee = model.fitting(model.tee_name(entry, int(self.tee_marks[link])), pipe)
            passed[entry] = [tee, *passed.get(entry, ())]
        return passed

    def pipe_results(self, charges: dict[Entry, list[Charge]]) -> dict[str, PipeResult]:
        model, layout = self.model, self.model.layout
        by_link = {link: own for (link, _), own in charges.items()}
        rows = (self.flow.tolist(), self.gradient.tolist(), self.local_loss.tolist())
        found: dict[str, PipeResult] = {}
        for link, (pipe, node, flow, gradient, local) in enumerate(
            zip(layout.pipes, layout.nodes, *rows, strict=True)
        ):
            if pipe is None:
                continue
            if not flow or pipe.type is None:
                found[pipe.id] = PipeResult()
                continue
            extra, fittings = 0.0, tuple[FittingCharge, ...]()
            if link in by_link or pipe.given_equivalent_length:
                fittings = _listed(by_link.get(link, []), pipe)
                extra = sum(fitting.equivalent_length for fitting in fittings)
            loss = gradient * (pipe.length + extra) + local
            velocity = abs(flow) / pipe.type.flow_area
            signed = flow if pipe.end == node.id else -flow
            found[pipe.id] = PipeResult(signed, velocity, extra, gradient, local, loss, fittings)
        self._add_friction_data(found)
        for pipe_id in model.aged_c.keys() & found.keys():
            found[pipe_id].c = model.aged_c[pipe_id]
        return {pipe_id: found[pipe_id] for pipe_id in layout.network.pipes if pipe_id in found}

    def _add_friction_data(self, found: dict[str, PipeResult]) -> None:
        bore, roughness = self.model.links.bore, self.model.links.roughness
        if bore is None or roughness is None:
            return
        factors = friction_factor(reynolds_number(self.flow, bore), roughness / bore).tolist()
        for pipe, factor in zip(self.model.layout.pipes, factors, strict=True):
            if pipe and found[pipe.id].flow:
                found[pipe.id].friction_factor = factor

    def path_to(self, place: int) -> tuple[str, ...]:
        """Pipe ids from a source to a place, by the largest inflow or, where there is none, the tree."""
        tree, pipes = self.model.layout.tree, self.model.layout.pipes
        order = np.argsort(np.abs(self.flow), kind="stable")
        order = order[self.flow[order] != 0]
        down = self.flow[order] > 0
        outlets = np.where(down, tree.joins[order], tree.parent[order]).tolist()
        inlets = np.where(down, tree.parent[order], tree.joins[order]).tolist()
        feeders = dict(zip(outlets, zip(order.tolist(), inlets, strict=True), strict=True))
        path: list[str] = []
        while place:
            link, place = feeders.pop(place, (place, int(tree.parent[place])))
            if pipe := pipes[link]:
                path.append(pipe.id)
        return tuple(reversed(path))


def _arriving(model: Model, state: Newton, used: Ints, down: Flags) -> Ints:
    """At each link's inlet: as the solver had it at its own nodes, else the one link of the chain before."""
    tree, bit = model.layout.tree, model.links.bit
    from_above, from_below = bit[UP].copy(), np.zeros(tree.size, dtype=np.int64)
    from_below[tree.parent[used]] = bit[DOWN, used]
    from_above[state.circuit.node_place] = from_below[state.circuit.node_place] = state.arriving
    return np.where(down, from_above[tree.parent], from_below[tree.joins])


def _fill_idle(model: Model, head: Floats, in_use: Flags) -> None:
    """Idle pipe stands at the highest head that can reach it."""
    tree, links = model.layout.tree, model.links
    idle = np.flatnonzero(~in_use)[1:]
    columns = (tree.parent[idle], tree.joins[idle], links.way[idle], links.cap[idle])
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    heads = head.tolist()
    changed = True
    while changed:
        changed = False
        for upper, lower, way, cap in rows:
            if way >= 0 and (passed := min(heads[upper], cap)) > heads[lower]:
                heads[lower], changed = passed, True
            elif way <= 0 and (passed := min(heads[lower], cap)) > heads[upper]:
                heads[upper], changed = passed, True
        rows.reverse()
    head[:] = heads


def _listed(charges: list[Charge], pipe: Pipe) -> tuple[FittingCharge, ...]:
    counts = Counter(charges) if len(charges) > 1 else dict.fromkeys(charges, 1)
    listed = [charge.times(count) for charge, count in counts.items()]
    if pipe.given_equivalent_length:
        listed.append(FittingCharge("given", 1, pipe.given_equivalent_length))
    return tuple(listed)
