"""The design figures of one drainage system. Each reaches the report when it is first used."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TypeVar, cast, get_args

from solver.calculation import Calculation
from solver.catalogue import PipeType
from solver.drainage.settings import DrainageSettings
from solver.errors import CadplugError
from solver.fixtures import FixtureTypes
from solver.results import Figure
from solver.tables import Row
from solver.text import Text
from solver.units import MM, Measure
from solver.uses import Building, use_class

T = TypeVar("T")


class Basis:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.settings = cast("DrainageSettings", calculation.result.settings)
        self.network = calculation.network
        self.meeting = self.network.pipes_by_node()
        self.fixtures = FixtureTypes(calculation.tables)
        self._figures: dict[str, Figure] = {}
        self._rows: dict[tuple[str, ...], list[Row]] = {}
        self._found: dict[tuple[Hashable, ...], object] = {}
        self._dns: dict[float, int] = {}

    def limit(self, key: str, name: str, measure: Measure, unit: str, given: float | None = None) -> Figure:
        if name not in self._figures:
            label = Text(f"drainage.figure.{name}")
            self._figures[name] = self.calculation.limit(key, name, label, measure, unit, given)
        return self._figures[name]

    def given(self, name: str, measure: Measure, value: float) -> Figure:
        return self.calculation.keep(
            Figure(name, Text(f"drainage.figure.{name}"), measure.of(value), "given")
        )

    def roughness(self, material: str, name: str) -> float:
        if name not in self._figures:
            row, label = (
                self.calculation.tables.row("roughness", material=material),
                Text(f"drainage.figure.{name}"),
            )
            self._figures[name] = self.calculation.figure(
                name, label, Measure.ROUGHNESS, row, "roughness_mm", "mm"
            )
        return self._figures[name].value

    def rows(self, table: str, **wanted: str) -> list[Row]:
        key = (table, *wanted.values())
        if key not in self._rows:
            self._rows[key] = self.calculation.tables.rows(table, **wanted)
        return self._rows[key]

    def row_for(self, table: str, dn: int, **wanted: str) -> Row | None:
        """The row of the largest DN that is not above this one."""
        fitting = (row for row in self.rows(table, **wanted) if row.number("dn") <= dn)
        return max(fitting, key=lambda row: row.number("dn"), default=None)

    def once(self, find: Callable[..., T], *arguments: Hashable) -> T:
        """`find(self, *arguments)`, kept: thousands of pipes ask the tables the same few things."""
        key = (find, *arguments)
        if key not in self._found:
            self._found[key] = find(self, *arguments)
        return cast("T", self._found[key])

    def dn(self, pipe_type: PipeType) -> int:
        """A pipe counts as a DN only if its bore reaches that of Table 1; 0 for one below them all."""
        if pipe_type.bore not in self._dns:
            rows = self.rows("en12056_2_min_bore")
            reached = (row for row in rows if row.number("min_bore_mm") <= round(pipe_type.bore / MM, 1))
            self._dns[pipe_type.bore] = max((round(row.number("dn")) for row in reached), default=0)
        return self._dns[pipe_type.bore]

    @cached_property
    def frequency_factor(self) -> float | None:
        name, given = "frequency_factor", self.settings.frequency_factor
        if self.settings.use is None:
            return None if given is None else self.given(name, Measure.NUMBER, given).value
        usage: str = self.settings.use
        if usage in get_args(Building):
            usage = "frequent" if use_class(usage) == "collective" else "intermittent"
        row = self.calculation.tables.row("en12056_2_frequency_factor", usage=usage)
        label = Text("drainage.figure.frequency_factor")
        return self.calculation.figure(name, label, Measure.NUMBER, row, "k_factor", "", given).value

    @cached_property
    def friction(self) -> tuple[float, float]:
        """The roughness and the viscosity of Annex B."""
        roughness = self.limit("DR-DRAIN.roughness_mm", "drain_roughness", Measure.ROUGHNESS, "mm")
        viscosity = self.limit("DR-DRAIN.viscosity_mm2_s", "viscosity", Measure.NUMBER, "")
        self.calculation.method(Text("drainage.method.part_full"))
        return roughness.value, viscosity.value * MM**2

    def max_fill(self, with_rain: bool) -> Figure:
        key, name = (
            ("RAIN-DOWNPIPE.max_drain_fill_percent", "max_rain_fill")
            if with_rain
            else ("DR-DRAIN.max_fill_percent", "max_fill")
        )
        figure = self.limit(key, name, Measure.PERCENT, "%", self.settings.max_fill)
        if figure.value >= 1:
            place = self.calculation.key("max_fill")
            raise CadplugError(
                "a drain cannot run full or fuller", 'Write it like "70 %" or 0.7', place=place
            )
        return figure
