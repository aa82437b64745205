"""EPANET as a second opinion. Its input is written here from the network alone, not by the product."""

import math
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from epanet_plus import EpanetAPI
from epanet_plus import EpanetConstants as EN

from solver.units import FOOT, LPM

WEIGHT = 9800.0
# EPANET's own rounded factor, in l/min for each ft³/s.
_LPM_PER_CFS = 1699.0
# Warnings: unbalanced, unstable, disconnected, valves cannot deliver, negative pressures.
_WARNINGS = [1, 2, 3, 5, 6]


@contextmanager
def opened(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network.inp"
        path.write_text(text, encoding="utf-8")
        api = EpanetAPI(use_project=True, ignore_error_codes=_WARNINGS)
        api.createproject()
        try:
            api.open(str(path), os.devnull, "")
            yield api
        finally:
            api.close()
            api.deleteproject()


def run(api, *, warm=False):
    api.initH(0 if warm else 10)
    api.runH()


def by_node(api, what):
    return {api.getnodeid(index): value for index, value in enumerate(api.getnodevalues(what), start=1)}


def by_link(api, what):
    return {api.getlinkid(index): value for index, value in enumerate(api.getlinkvalues(what), start=1)}


def same_friction_c(c, bore, flow):
    """The C with which EPANET's formula (4.727, 1.852, 4.871) loses what EN 12845's does at this flow."""
    lpm = np.maximum(np.abs(flow) / LPM, 1e-3)
    ours = 6.05e5 * lpm**1.85 / (c**1.85 * (bore * 1e3) ** 4.87) * 1e5 / WEIGHT
    return (4.727 * (lpm / _LPM_PER_CFS) ** 1.852 / ((bore / FOOT) ** 4.871 * ours)) ** (1 / 1.852)


def emitter(k_factor):
    return k_factor / LPM * math.sqrt(WEIGHT)


def input_text(network, open_ids, pressure, *, accuracy=1e-5, options=()):
    """Pipes with no fittings; check valves face from a pipe's start to its end."""
    junctions, reservoirs, emitters, pipes = [], [], [], []
    for node in network.nodes.values():
        device = node.device if node.id in open_ids else None
        demand = device.flow / LPM if device and device.flow else 0
        junctions.append(f"{node.id} {node.at[2]} {demand}")
        if device and device.k_factor:
            emitters.append(f"{node.id} {emitter(device.k_factor)}")
        if node.kind == "source":
            reservoirs.append(f"R{node.id} {node.at[2] + pressure / WEIGHT}")
            pipes.append(f"F{node.id} R{node.id} {node.id} 0.1 300 150 0 CV")
    for pipe in network.pipes.values():
        start = network.nodes[pipe.start]
        status = "CV" if start.kind == "check-valve" else "Open"
        length, wall = pipe.length + pipe.given_equivalent_length, pipe.c or 120
        wall = pipe.roughness * 1e3 if "Headloss D-W" in options else wall
        pipes.append(f"{pipe.id} {pipe.start} {pipe.end} {length} {pipe.type.bore * 1e3} {wall} 0 {status}")
    settings = ["Units LPM", f"Accuracy {accuracy}", "Trials 400", *options]
    sections = {
        "JUNCTIONS": junctions,
        "RESERVOIRS": reservoirs,
        "PIPES": pipes,
        "EMITTERS": emitters,
        "OPTIONS": settings,
    }
    return "".join(f"[{name}]\n" + "".join(f"{line}\n" for line in lines) for name, lines in sections.items())


def use_same_friction(api, network):
    """Solve, with each C adjusted to EPANET's own flows until its friction is EN 12845's."""
    pipes = list(network.pipes.values())
    indices = np.array([api.getlinkindex(pipe.id) for pipe in pipes])
    c, bore = np.array([(pipe.c or 120, pipe.type.bore) for pipe in pipes]).T
    run(api)
    for _ in range(3):
        flows = np.array(api.getlinkvalues(EN.EN_FLOW))[indices - 1] * LPM
        for index, adjusted in zip(indices.tolist(), same_friction_c(c, bore, flows).tolist(), strict=True):
            api.setlinkvalue(index, EN.EN_ROUGHNESS, adjusted)
        run(api, warm=True)


def solve(network, open_ids, pressure, *, darcy=False):
    """Pressures by node and flows by pipe, in SI. Outlets that would draw water in are shut, worst first."""
    open_ids = set(open_ids)
    while True:
        pressures, flows = _solve_once(network, open_ids, pressure, darcy)
        nozzles = [node_id for node_id in sorted(open_ids) if network.nodes[node_id].device.k_factor]
        lowest = min(nozzles, key=pressures.get, default=None)
        if lowest is None or pressures[lowest] >= 0:
            return pressures, flows
        open_ids.remove(lowest)


def _solve_once(network, open_ids, pressure, darcy):
    options = ["Headloss D-W", "Viscosity 1.2819"] if darcy else []
    with opened(input_text(network, open_ids, pressure, options=["Flowchange 0.0001", *options])) as api:
        api.openH()
        if darcy:
            run(api)
        else:
            use_same_friction(api, network)
        heads, flows = by_node(api, EN.EN_HEAD), by_link(api, EN.EN_FLOW)
        api.closeH()
    pressures = {node.id: (heads[node.id] - node.at[2]) * WEIGHT for node in network.nodes.values()}
    return pressures, {pipe_id: flows[pipe_id] * LPM for pipe_id in network.pipes}


def disagreement(network, case, *, darcy=False):
    """The largest difference from a case: of pressures over the highest, and of flows over the supply's."""
    pressures, flows = solve(network, set(case.open), case.supply_pressure, darcy=darcy)
    highest = max(map(abs, pressures.values()))
    return max(
        *(abs(result.pressure - pressures[node_id]) / highest for node_id, result in case.nodes.items()),
        *(abs(result.flow - flows[pipe_id]) / case.supply_flow for pipe_id, result in case.pipes.items()),
    )
