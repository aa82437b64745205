"""The simplified sizing of EN 806-3: each size carries so many loading units, over so many metres."""

from __future__ import annotations

import math
from collections.abc import Iterator

from solver.catalogue import PipeType
from solver.results import Figure
from solver.text import Text
from solver.trials import Rule, Trial, record
from solver.units import MM, Measure
from solver.water.basis import Basis
from solver.water.layout import Station

_RULE = Rule(
    "DW-806", Text("water.check.en806"), "<=", "EN 806-3 5.5", "small-pipe", Text("water.cure.larger")
)
# Makers' walls differ a little from those that the table prints.
_BORE_TOLERANCE = 1.02


class SizeTable:
    def __init__(self, basis: Basis) -> None:
        self._basis = basis
        self._capacities: dict[str, list[tuple[float, float, Figure]]] = {}

    def trial(self, station: Station, pipe_type: PipeType, length: float) -> Trial | None:
        """None where the table lacks the material, or a fixture's own flow is not known."""
        assert station.pipe
        rows = self._rows(pipe_type.material) if pipe_type.material else []
        if not rows or station.load.unrated:
            return None
        fitting = [
            limit
            for bore, longest, limit in rows
            if bore <= pipe_type.bore * _BORE_TOLERANCE and length <= longest
        ]
        nothing = Figure("loading_units", _RULE.label, Measure.NUMBER.of(0), rows[0][2].status)
        limit = max(fitting, key=lambda figure: figure.value, default=nothing)
        return Trial(_RULE, station.pipe, station.load.loading_units, limit)

    def _rows(self, material: str) -> list[tuple[float, float, Figure]]:
        """(bore, greatest length, loading units) for the material."""
        if material not in self._capacities:
            calculation = self._basis.calculation
            substance = calculation.resources.catalogue.material(material).substance
            name = "galvanised_steel" if substance == "steel" else substance
            self._capacities[material] = [
                (
                    (row.number("outside_diameter_mm") - 2 * row.number("wall_mm")) * MM,
                    row.optional_number("max_length_m") or math.inf,
                    Figure(
                        "loading_units",
                        _RULE.label,
                        Measure.NUMBER.of(row.number("max_loading_units")),
                        row.status,
                    ),
                )
                for row in calculation.tables.rows("en806_3_pipe_sizing", material=name)
            ]
        return self._capacities[material]


def check_sizes(basis: Basis, stations: list[Station]) -> None:
    table, calculation = SizeTable(basis), basis.calculation
    calculation.method(Text("water.method.en806"))
    trials = [(station, table.trial(station, size, length)) for station, size, length in _runs(stations)]
    record(calculation, (trial for _, trial in trials if trial))
    if untried := [station.pipe for station, trial in trials if trial is None]:
        calculation.leave_to_designer(_RULE.id, Text("water.check.en806_rest"), _RULE.clause)
        calculation.report(
            "missing-data", "warning", Text("water.not_in_en806", count=len(untried)), untried[0]
        )


def _runs(stations: list[Station]) -> Iterator[tuple[Station, PipeType, float]]:
    """Each stretch of one size and one load, at its last station, with its whole length."""
    before: dict[Station, float] = {}
    for station in stations:
        if station.pipe and station.pipe.type and station.flow:
            length = before.pop(station, 0.0) + station.pipe.length
            onward = [child for child in station.children if child.flow]
            if (
                len(onward) == 1
                and not station.tap
                and onward[0].pipe
                and onward[0].pipe.type == station.pipe.type
            ):
                before[onward[0]] = length
            else:
                yield station, station.pipe.type, length
