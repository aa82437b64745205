"""Figures that can be calculated with, but are more likely a slip of unit or decimal point."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from solver.devices import HOSE_OUTLETS, TERMINALS
from solver.findings import Finding, Located
from solver.network import Network, Point
from solver.text import Text
from solver.units import K_METRIC, MM, Measure

# Wide ranges of our own, not limits of any standard.
_USUAL = {
    "c": (Measure.COUNT, 60.0, 160.0),
    "roughness": (Measure.ROUGHNESS, 0.0, 6 * MM),
    "vertical": (Measure.LENGTH, 0.0, 100.0),
    "drop": (Measure.LENGTH, 0.0, 50.0),
    "hose_k": (Measure.K_FACTOR, 10 * K_METRIC, 1500 * K_METRIC),
    "hose_length": (Measure.LENGTH, 2.0, 200.0),
    "hose_bore": (Measure.DIAMETER, 10 * MM, 160 * MM),
}


def implausible_figures(network: Network) -> Iterator[Finding]:
    """One warning for each kind of figure, on the place where it is furthest out."""
    odd: defaultdict[str, list[tuple[float, Located]]] = defaultdict(list)
    for name, value, place in _figures(network):
        _, least, most = _USUAL[name]
        if value is not None and not least <= value <= most:
            odd[name].append((value, place))
    for name, found in odd.items():
        measure, least, most = _USUAL[name]
        value, place = max(found, key=lambda each: max(least - each[0], each[0] - most))
        message = Text(
            "checks.implausible",
            what=Text(f"checks.figure.{name}"),
            value=measure.of(value),
            least=measure.of(least),
            most=measure.of(most),
            count=len(found),
        )
        sources = tuple(dict.fromkeys(source for _, each in found for source in each.sources))
        yield Finding("implausible-value", "warning", message, place.at, sources, place.floor, network.name)


def _figures(network: Network) -> Iterator[tuple[str, float | None, Located]]:
    for pipe in network.pipes.values():
        yield "c", pipe.c, pipe
        yield "roughness", pipe.roughness, pipe
        to_outlet = any(network.nodes[end].kind in TERMINALS for end in (pipe.start, pipe.end))
        yield "drop" if to_outlet else "vertical", _tallest_vertical(pipe.path), pipe
    for node in network.nodes_of(*HOSE_OUTLETS):
        assert node.device
        yield "hose_k", node.device.k_factor, node
        if hose := node.device.hose:
            yield "c", hose.c, node
            yield "hose_length", hose.length, node
            yield "hose_bore", hose.bore, node


def _tallest_vertical(path: tuple[Point, ...]) -> float:
    return max((abs(a[2] - b[2]) for a, b in pairwise(path) if math.dist(a[:2], b[:2]) < 0.5), default=0.0)
