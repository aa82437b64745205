"""Load units summed towards the source, and each pipe's design flow and loss."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping

from solver.devices import OUTLETS
from solver.fixtures import fixed_flow, report_passed_by, some_names, symbol_of
from solver.network import Node
from solver.text import Text
from solver.trials import name_of
from solver.units import Measure
from solver.water.basis import Basis
from solver.water.layout import Group, Station
from solver.water.loads import Load, Loads, Tap


def find_flows(group: Group) -> bool:
    """Give each station its tap, load and flow. False, with findings, where they cannot be known."""
    loads = {basis: Loads(basis) for basis in group.systems}
    if not _find_taps(group, loads):
        return False
    _share_fixtures(group.stations, loads)
    for station in reversed(group.stations):
        flow = loads[station.basis].design_flow(station.load)
        if flow is None:
            _report_beyond_table(station, loads[station.basis])
            return False
        station.flow = flow
        if station.parent:
            station.parent.load.add(station.load)
    for basis in group.systems:
        own = [each for each in group.stations if each.basis is basis]
        _report_readings(basis, own)
        loads[basis].keep_rows(max((each.load for each in own), key=lambda load: load.units))
        if below := [each for each in own if each.pipe and loads[basis].is_below_table(each.load)]:
            message = Text("water.below_table", count=len(below))
            basis.calculation.report("assumption", "note", message, below[0].pipe)
    return True


def find_losses(group: Group) -> None:
    for station in group.stations:
        parent, pipe, basis = station.parent, station.pipe, station.basis
        if parent is None or pipe is None or pipe.type is None or pipe.roughness is None:
            continue
        meeting = len(parent.children) + 1
        through = parent.node.kind != "heater" or station.hot
        inlet = None if parent.node.kind in ("heater", "tank") and through else parent.pipe
        celsius = basis.temperature(station.hot)
        station.resistance = basis.losses.resistance(
            pipe, parent.node, inlet, meeting, celsius, device=through
        )
        station.state = station.resistance.at(pipe.type, station.flow)
        station.state.units = round(station.load.units, 6)


def _find_taps(group: Group, loads: Mapping[Basis, Loads]) -> bool:
    unknown: dict[Basis, list[Station]] = {}
    passed: dict[Basis, list[Node]] = {}
    for station in group.stations:
        node = station.node
        is_bare_heater = node.kind == "heater" and not station.children
        if is_bare_heater and node.device and node.device.load_units is None:
            station.basis.calculation.report(
                "missing-data", "warning", Text("water.bare_heater", name=node.name), node
            )
        elif (
            node.kind == "fixture" and station.children and not loads[station.basis].takes(node, station.hot)
        ):
            passed.setdefault(station.basis, []).append(node)
        elif is_bare_heater or node.kind in ("fixture", "demand") or _stands_for_taps(station):
            station.tap = loads[station.basis].tap(node, station.hot)
            if station.tap:
                station.load = station.tap.load()
            else:
                unknown.setdefault(station.basis, []).append(station)
    for basis, stations in unknown.items():
        nodes = list({symbol_of(each.node): each.node for each in stations}.values())
        for node in nodes:
            if node.kind == "demand" and fixed_flow(node) is None:
                basis.calculation.report("missing-data", "error", Text("water.no_flow", name=node.name), node)
        basis.fixtures.report_unknown(basis.calculation, [n for n in nodes if n.kind != "demand"], "UC")
    for basis, nodes in passed.items():
        report_passed_by(basis.calculation, nodes)
    return not unknown


def _stands_for_taps(station: Station) -> bool:
    """A riser or other symbol with load units, where the drawn pipes stop."""
    device = station.node.device
    return bool(station.pipe and not station.children and device and device.load_units)


def _report_readings(basis: Basis, stations: list[Station]) -> None:
    """What stands on the pipes and is not counted, or could be read in two ways."""
    calculation = basis.calculation
    ends = [each.node for each in stations if each.pipe and not each.tap and not each.children]
    unused = (each.node for each in stations if each.pipe and not each.tap and each.node.kind != "heater")
    outlets = [node for node in unused if node.kind in OUTLETS or (node.device and node.device.load_units)]
    if unloaded := [*outlets, *(node for node in ends if node.kind in ("equipment", "riser", "tank"))]:
        message = Text("water.no_load", names=some_names(unloaded))
        calculation.report("missing-data", "warning", message, unloaded[0])
    rated = (each.node for each in stations if each.tap and not each.tap.is_continuous)
    if with_flow := [node for node in rated if node.device and node.device.flow]:
        calculation.report(
            "assumption", "note", Text("water.own_flow", names=some_names(with_flow)), with_flow[0]
        )


def _share_fixtures(stations: list[Station], loads: Mapping[Basis, Loads]) -> None:
    """From where the cold and the hot path of a fixture part, back to the source, it counts once, at its
    total units. That place is the last station on the path to the second tap that came before the first."""
    path: list[Station] = []
    places: list[int] = []
    waiting: dict[tuple[str, bool], list[tuple[int, Tap]]] = {}
    for place, station in enumerate(stations):
        while path and path[-1] is not station.parent:
            path.pop()
            places.pop()
        path.append(station)
        places.append(place)
        if station.tap is None or station.tap.is_continuous:
            continue
        symbol = symbol_of(station.node)
        if not (partners := waiting.get((symbol, not station.hot))):
            waiting.setdefault((symbol, station.hot), []).append((place, station.tap))
            continue
        earlier_place, earlier = partners.pop()
        if depth := bisect_right(places, earlier_place):
            first = earlier.load()
            total = loads[station.basis].units(station.node, "total") or 0.0
            units = total - first.units - station.tap.units
            path[depth - 1].load.add(Load(units, -1, own_flows=-first.own_flows, unrated=-first.unrated))


def _report_beyond_table(station: Station, loads: Loads) -> None:
    place = station.pipe or station.node
    message = Text(
        "water.beyond_table",
        place=name_of(place),
        units=Measure.COUNT.of(station.load.units),
        most=Measure.COUNT.of(loads.curve(station.load.has_flush_valve)[0][-1]),
    )
    station.basis.calculation.report("beyond-table", "error", message, place)
