"""What each tap draws, and the design flow that a sum of load units stands for (UNI 9182 Annex D)."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass

from solver.fixtures import FixtureType, fixed_flow
from solver.network import Node
from solver.results import Figure
from solver.tables import Row
from solver.text import Text
from solver.units import LITRE, Measure
from solver.water.basis import Basis

# One loading unit of EN 806-3.
LOADING_UNIT = 0.1 * LITRE
# No single fixture of UNI 9182 has more load units: a symbol that does stands for several.
_MOST_UNITS = 10.0


@dataclass(slots=True)
class Load:
    """All that is drawn through a pipe."""

    units: float = 0.0
    fixtures: int = 0
    continuous: float = 0.0
    # The sum and the largest of the taps' own flows, and how many fixtures have none that is known.
    own_flows: float = 0.0
    largest: float = 0.0
    unrated: int = 0
    has_flush_valve: bool = False
    # Every tap's own flow, cold and hot counted apart, in the units of EN 806-3.
    loading_units: float = 0.0

    @property
    def is_one_fixture(self) -> bool:
        if self.continuous:
            return False
        return self.fixtures == 1 and not (self.unrated and self.units > _MOST_UNITS)

    def add(self, other: Load) -> None:
        self.units += other.units
        self.fixtures += other.fixtures
        self.continuous += other.continuous
        self.own_flows += other.own_flows
        self.largest = max(self.largest, other.largest)
        self.unrated += other.unrated
        self.has_flush_valve |= other.has_flush_valve
        self.loading_units += other.loading_units


@dataclass(frozen=True, slots=True)
class Tap:
    """One connection of a fixture. `own_flow` is None for a fixture known only by its load units."""

    units: float = 0.0
    own_flow: float | None = None
    is_continuous: bool = False
    min_pressure: Figure | None = None
    has_flush_valve: bool = False

    def load(self) -> Load:
        own = self.own_flow or 0.0
        if self.is_continuous:
            return Load(continuous=own, loading_units=own / LOADING_UNIT)
        unrated = int(self.own_flow is None and self.units > 0)
        return Load(self.units, 1, 0.0, own, own, unrated, self.has_flush_valve, own / LOADING_UNIT)


class Loads:
    """The tables of one system, for its building's use."""

    def __init__(self, basis: Basis) -> None:
        self._basis = basis
        self._units: dict[tuple[str, str], float | None] = {}
        self._rows_by_type: dict[str, list[Row]] = {}
        self._own_flows: dict[str, float | None] = {}
        self._curve_rows: dict[bool, dict[float, Row]] = {}
        self._curves: dict[bool, tuple[list[float], list[float]]] = {}

    def tap(self, node: Node, hot: bool) -> Tap | None:
        """None where nothing says what the fixture draws."""
        device = node.device
        assert device
        own = device.min_pressure
        label = Text("water.figure.min_pressure")
        least = (
            None if own is None else Figure("min_pressure", label, Measure.WATER_PRESSURE.of(own), "given")
        )
        if (flow := fixed_flow(node)) is not None:
            return Tap(own_flow=flow, is_continuous=True, min_pressure=least)
        water = "hot" if hot else "total" if self._basis.settings.service == "shared" else "cold"
        units = self.units(node, water)
        if units is None or self._basis.fixtures.is_misnamed(node):
            return None
        fixture = self._basis.fixtures.of(node)
        is_one = fixture and (device.load_units is None or units <= self._most_units(fixture))
        own_flow = device.flow or (self._own_flow(fixture) if fixture and is_one else None)
        flush_valve = fixture.has_flush_valve if fixture else self._basis.settings.flush_valves and not hot
        return Tap(units, own_flow, False, least, flush_valve)

    def takes(self, node: Node, hot: bool) -> bool:
        """False for a type that has no such tap: a floor gully, or a WC on a hot pipe."""
        fixture = self._basis.fixtures.of(node)
        if fixture is None or (node.device and node.device.load_units is not None):
            return True
        return any(row["water"].lower() == ("hot" if hot else "cold") for row in self._rows(fixture))

    def _rows(self, fixture: FixtureType) -> list[Row]:
        if fixture.name not in self._rows_by_type:
            rows = self._basis.calculation.tables.rows("uni9182_load_units", fixture=fixture.uni9182 or "-")
            self._rows_by_type[fixture.name] = rows
        return self._rows_by_type[fixture.name]

    def _most_units(self, fixture: FixtureType) -> float:
        """A symbol with more than this stands for several fixtures, and one tap's flow is not its own."""
        return max((row.number("load_units") for row in self._rows(fixture)), default=0.0)

    def units(self, node: Node, water: str) -> float | None:
        """A fixture's own `UC` stands for its cold, hot and total units alike."""
        if node.device and node.device.load_units is not None:
            return node.device.load_units
        fixture = self._basis.fixtures.of(node)
        if fixture is None:
            return None
        if (fixture.name, water) not in self._units:
            self._units[fixture.name, water] = self._tabulated_units(fixture, water)
        return self._units[fixture.name, water]

    def _tabulated_units(self, fixture: FixtureType, water: str) -> float | None:
        """A fixture that one table lacks takes the other's row, and a hot tap that both lack the cold one."""
        calculation = self._basis.calculation
        use = "private" if self._basis.use == "residential" else "collective"
        rows = self._rows(fixture)
        rows = [row for row in rows if row["use"].lower() == use] or rows
        row = next(
            (row for wanted in (water, "cold") for row in rows if row["water"].lower() == wanted), None
        )
        if row is None:
            return None
        label = Text(f"water.units.{water}", fixture=fixture.label)
        name = f"load_units_{fixture.name}_{water}"
        return calculation.figure(name, label, Measure.NUMBER, row, "load_units", "").value

    def _own_flow(self, fixture: FixtureType) -> float | None:
        if fixture.name not in self._own_flows:
            calculation = self._basis.calculation
            self._own_flows[fixture.name] = None
            if rows := calculation.tables.rows("en806_3_loading_units", fixture=fixture.en806):
                name, label = f"tap_flow_{fixture.name}", Text("water.figure.tap_flow", fixture=fixture.label)
                figure = calculation.figure(
                    name, label, Measure.WATER_FLOW, rows[0], "draw_off_flow_l_s", "l/s"
                )
                self._own_flows[fixture.name] = figure.value
        return self._own_flows[fixture.name]

    def curve(self, flush_valves: bool) -> tuple[list[float], list[float]]:
        """The table's load units, and the flow at each."""
        if flush_valves not in self._curves:
            building = "offices" if self._basis.use == "offices" else "residential_and_collective"
            wc_type = "flush_valve" if flush_valves else "cistern"
            calculation = self._basis.calculation
            rows = calculation.tables.rows("uni9182_load_units_to_flow", building=building, wc_type=wc_type)
            points = {row.number("load_units"): row.number("flow_l_s") * LITRE for row in reversed(rows)}
            self._curves[flush_valves] = (sorted(points), [points[units] for units in sorted(points)])
            calculation.method(Text(f"water.method.curve_{wc_type}", table=rows[0].source))
            self._curve_rows[flush_valves] = {row.number("load_units"): row for row in reversed(rows)}
        return self._curves[flush_valves]

    def design_flow(self, load: Load) -> float | None:
        """None beyond the table's end."""
        if load.fixtures == 0 or (load.fixtures == 1 and not load.unrated):
            return load.largest + load.continuous
        units, flows = self.curve(load.has_flush_valve)
        total = round(load.units, 6)
        if total > units[-1]:
            return None
        if total < units[0]:
            flow = flows[0] if load.unrated else min(load.own_flows, flows[0])
        else:
            upper = max(bisect_left(units, total), 1)
            share = (total - units[upper - 1]) / (units[upper] - units[upper - 1])
            flow = flows[upper - 1] + share * (flows[upper] - flows[upper - 1])
        return max(flow, load.largest) + load.continuous

    def keep_rows(self, load: Load) -> None:
        """Put the two rows on either side of a load in the design data, where their status shows."""
        if load.fixtures <= 1 and not load.unrated:
            return
        units, _ = self.curve(load.has_flush_valve)
        upper = bisect_left(units, round(load.units, 6))
        is_exact = units[upper] == round(load.units, 6)
        for each in units[upper if is_exact else max(upper - 1, 0) : upper + 1]:
            row = self._curve_rows[load.has_flush_valve][each]
            label = Text("water.figure.table_flow", units=Measure.COUNT.of(each))
            self._basis.calculation.figure(
                f"flow_at_{each:g}_units", label, Measure.WATER_FLOW, row, "flow_l_s", "l/s"
            )

    def is_below_table(self, load: Load) -> bool:
        """Whether fixtures of no known flow were given the table's first row."""
        return load.unrated > 0 and round(load.units, 6) < self.curve(load.has_flush_valve)[0][0]
