"""What discharges into a drain, and the design flow that it makes (EN 12056-2 6.3, EN 12056-3 4)."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver.drainage.basis import Basis
from solver.fixtures import FixtureType, fixed_flow, some_names
from solver.network import Node
from solver.text import Text
from solver.units import LITRE, Measure

# The least discharge units of any WC in Table 2 under systems I, II and IV.
_LEAST_WC = 1.8
# The most of any fixture in that table.
_LARGEST_FIXTURE = 2.5


@dataclass(slots=True)
class Load:
    """`units` and `largest` are discharge units, in l/s. Continuous and pumped flows are `steady`."""

    units: float = 0.0
    largest: float = 0.0
    steady: float = 0.0
    rain: float = 0.0
    inlets: int = 0
    wcs: int = 0

    def add(self, other: Load) -> None:
        self.units += other.units
        self.largest = max(self.largest, other.largest)
        self.steady += other.steady
        self.rain += other.rain
        self.inlets += other.inlets
        self.wcs += other.wcs

    @property
    def is_only_rain(self) -> bool:
        return self.rain > 0 and not self.units and not self.steady

    def flow(self, frequency_factor: float) -> float:
        waste = frequency_factor * math.sqrt(round(self.units, 9)) * LITRE
        return max(waste + self.steady, self.largest * LITRE) + self.rain


def inlet_loads(basis: Basis, nodes: list[Node]) -> dict[str, Load] | None:
    """By node id. None, with findings, if any is not known."""
    calculation = basis.calculation
    tabulated: dict[str, float | None] = {}
    loads: dict[str, Load] = {}
    for node in nodes:
        if (
            load := _rain(basis, node) if node.kind == "roof-drain" else _waste(basis, node, tabulated)
        ) is not None:
            loads[node.id] = load
    unknown = [node for node in nodes if node.id not in loads]
    basis.fixtures.report_unknown(calculation, [node for node in unknown if node.kind == "fixture"], "DU")
    for node in unknown:
        if node.kind != "fixture":
            key = "water.no_flow" if node.kind == "demand" else "drainage.no_area"
            calculation.report("missing-data", "error", Text(key, name=node.name), node)
    if guessed := [
        node for node in nodes if node.id in loads and loads[node.id].wcs and not basis.fixtures.of(node)
    ]:
        message = Text("drainage.taken_as_wc", count=len(guessed), units=Measure.NUMBER.of(_LEAST_WC))
        calculation.report("assumption", "note", message, guessed[0])
    if large := [node for node in nodes if node.id in loads and loads[node.id].largest > _LARGEST_FIXTURE]:
        message = Text("drainage.large_fixture", names=some_names(large))
        calculation.report("assumption", "warning", message, large[0])
    return loads if _has_design_data(basis, nodes, loads) and not unknown else None


def _has_design_data(basis: Basis, nodes: list[Node], loads: dict[str, Load]) -> bool:
    missing = []
    if any(load.units for load in loads.values()) and basis.frequency_factor is None:
        missing.append("drainage.no_frequency")
    if any(node.kind == "roof-drain" and node.id in loads and not loads[node.id].rain for node in nodes):
        missing.append("drainage.no_intensity")
    for key in missing:
        basis.calculation.report("missing-data", "error", Text(key, system=basis.network.name))
    return not missing


def _waste(basis: Basis, node: Node, tabulated: dict[str, float | None]) -> Load | None:
    assert node.device
    if (flow := fixed_flow(node)) is not None:
        return Load(steady=flow, inlets=1)
    fixture, units = basis.fixtures.of(node), node.device.discharge_units
    if units is None and fixture:
        if fixture.name not in tabulated:
            tabulated[fixture.name] = _tabulated_units(basis, fixture)
        units = tabulated[fixture.name]
    if units is None or basis.fixtures.is_misnamed(node):
        return None
    if node.kind not in ("fixture", "demand"):
        return Load(units, min(units, _LARGEST_FIXTURE), inlets=2, wcs=int(units >= _LEAST_WC))
    return Load(units, units, inlets=1, wcs=int(fixture.is_wc if fixture else units >= _LEAST_WC))


def _tabulated_units(basis: Basis, fixture: FixtureType) -> float | None:
    rows = basis.rows("en12056_2_discharge_units", fixture=fixture.en12056, system=basis.settings.system_type)
    if not rows:
        return None
    name, label = f"discharge_units_{fixture.name}", Text("drainage.figure.units", fixture=fixture.label)
    return basis.calculation.figure(name, label, Measure.NUMBER, rows[0], "discharge_unit_l_s", "").value


def _rain(basis: Basis, node: Node) -> Load | None:
    assert node.device
    settings = basis.settings
    if node.device.area is None:
        return Load(rain=node.device.flow, inlets=1) if node.device.flow else None
    if settings.rain_intensity is None:
        return Load(inlets=1)
    intensity = basis.given("rain_intensity", Measure.RAIN, settings.rain_intensity).value
    if settings.risk_factor != 1:
        intensity *= basis.given("risk_factor", Measure.NUMBER, settings.risk_factor).value
    return Load(rain=intensity * node.device.area * (node.device.runoff or 1.0), inlets=1)
