"""The velocity through valves, flow monitors and strainers: EN 12845 limits it, hazard or none."""

from __future__ import annotations

from collections.abc import Sequence

from solver.calculation import Calculation
from solver.devices import VALVES
from solver.fire.rules import Rules
from solver.network import Node
from solver.results import CaseResult

_LIMIT = "SPK-VELOCITY.max_valve_velocity_m_s"


def _valves_by_pipe(calculation: Calculation) -> dict[str, Node]:
    settings, network = calculation.result.settings, calculation.network
    if (settings.kind, settings.standard) != ("sprinkler", "EN 12845"):
        return {}
    valves = {node.id: node for node in network.nodes_of(*VALVES, "strainer", "meter")}
    return {
        pipe.id: valve
        for pipe in (network.pipes.values() if valves else ())
        if (valve := valves.get(pipe.start) or valves.get(pipe.end))
    }


def velocity_limits(calculation: Calculation) -> dict[str, float]:
    """By pipe id, for the pipes whose limit is lower than the system's."""
    pipes = _valves_by_pipe(calculation)
    return dict.fromkeys(pipes, Rules(calculation).limit(_LIMIT).value) if pipes else {}


def check_valve_velocities(rules: Rules, cases: Sequence[CaseResult]) -> None:
    fastest: dict[str, float] = {}
    for pipe, valve in _valves_by_pipe(rules.calculation).items():
        for case in cases:
            if pipe in case.pipes:
                fastest[valve.id] = max(fastest.get(valve.id, 0.0), case.pipes[pipe].velocity)
    nodes = rules.calculation.network.nodes
    rules.check_limit_at(_LIMIT, [(speed, nodes[node]) for node, speed in fastest.items()], "high-velocity")
