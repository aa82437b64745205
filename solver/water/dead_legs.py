"""The water that cools between a hot tap and its heater or loop, and how long it takes to run off."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace

from solver.results import Table
from solver.text import Text
from solver.trials import Rule, Trial, record, table
from solver.units import Measure
from solver.water.basis import Basis
from solver.water.layout import Station

_CURE = Text("water.cure.loop")
_VOLUME = Rule("DW-DEADLEG", Text("water.check.dead_leg"), "<=", "UNI 9182 9.5", "dead-leg", _CURE)
_WAIT = Rule("DW-WAIT", Text("water.check.wait"), "<=", "UNI 9182 9.5", "long-wait", _CURE)
_MOST_ROWS = 30


def check_dead_legs(basis: Basis, stations: list[Station], circulated: Set[Station]) -> None:
    volumes: dict[Station | None, float] = {}
    for station in stations:
        if station.hot and station.pipe and station.pipe.type and station not in circulated:
            before = (
                0.0
                if station.parent and station.parent.node.kind == "heater"
                else volumes.get(station.parent, 0)
            )
            volumes[station] = before + station.pipe.type.flow_area * station.pipe.length
    legs = [
        (station, volumes.get(station, 0.0), station.tap.own_flow)
        for station in stations
        if station.hot and station.tap and not station.tap.is_continuous
    ]
    if legs:
        basis.calculation.method(Text("water.method.dead_leg"))
        _check_volumes(basis, legs)
        _check_waits(basis, legs)
        basis.calculation.result.tables.append(_table(legs))


def _check_volumes(basis: Basis, legs: list[tuple[Station, float, float | None]]) -> None:
    calculation = basis.calculation
    if not basis.settings.needs_recirculation:
        calculation.leave_to_designer(_VOLUME.id, Text("water.check.exempt"), _VOLUME.clause)
        return
    volume = basis.limit("DW-DEADLEG.max_volume_l", "dead_leg", Measure.SMALL_VOLUME, "l")
    tolerance = basis.limit("DW-DEADLEG.tolerance_percent", "dead_leg_tolerance", Measure.PERCENT, "%")
    limit = replace(volume, quantity=Measure.SMALL_VOLUME.of(volume.value * (1 + tolerance.value)))
    record(calculation, (Trial(_VOLUME, station.node, held, limit) for station, held, _ in legs))


def _check_waits(basis: Basis, legs: list[tuple[Station, float, float | None]]) -> None:
    limit = basis.limit("DW-WAIT.max_wait_s", "max_wait", Measure.SECONDS, "s")
    record(
        basis.calculation, (Trial(_WAIT, tap.node, held / flow, limit) for tap, held, flow in legs if flow)
    )
    if not all(flow for _, _, flow in legs):
        basis.calculation.leave_to_designer(
            _WAIT.id, Text("water.check.wait_rest"), _WAIT.clause, limit.quantity
        )


def _table(legs: list[tuple[Station, float, float | None]]) -> Table:
    largest = sorted(legs, key=lambda leg: -leg[1])[:_MOST_ROWS]
    columns = (
        ("tap", None),
        ("volume", Measure.SMALL_VOLUME),
        ("flow", Measure.WATER_FLOW),
        ("wait", Measure.SECONDS),
    )
    rows = ((tap.node.name, held, flow, held / flow if flow else None) for tap, held, flow in largest)
    return table("water", "dead_legs" if len(largest) == len(legs) else "worst_dead_legs", columns, rows)
