"""Rainwater outlets and gutters (EN 12056-3)."""

from __future__ import annotations

import numpy as np

from solver.drainage.basis import Basis
from solver.drainage.formulas import gutter_capacity, outlet_head
from solver.drainage.layout import Reach
from solver.drainage.loads import Load
from solver.drainage.settings import Gutter
from solver.results import Figure
from solver.text import Text
from solver.trials import Rule, Trial, record, table
from solver.units import Measure

_OUTLET = Rule(
    "RAIN-OUTLET",
    Text("drainage.check.outlet"),
    "<=",
    "EN 12056-3 5.3",
    "overfull",
    Text("drainage.cure.outlets"),
)
_GUTTER = Rule(
    "RAIN-GUTTER",
    Text("drainage.check.gutter"),
    "<=",
    "EN 12056-3 5.1",
    "overfull",
    Text("drainage.cure.outlets"),
)
_CORNER_FACTOR = 0.85
# A gutter that falls less than the table's first slope counts as level.
_SLOPE_COLUMNS = {
    0.0: "factor_level", 0.004: "factor_4_mm_m", 0.006: "factor_6_mm_m",
    0.008: "factor_8_mm_m", 0.01: "factor_10_mm_m"
}  # fmt: skip
_LEAST_DOWNPIPE = 2.0


def check_rain(basis: Basis, wet: list[Reach], loads: dict[str, Load]) -> None:
    inlets = {reach: loads[reach.node.id].rain for reach in wet if reach.node.kind == "roof-drain"}
    if not inlets:
        return
    calculation = basis.calculation
    calculation.result.standards.append("EN 12056-3")
    calculation.method(Text("drainage.method.rain"))
    calculation.leave_to_designer("RAIN-FLOW", Text("drainage.check.areas"), "EN 12056-3 4")
    calculation.outcome(
        "rain_flow", Text("drainage.outcome.rain"), Measure.WATER_FLOW.of(sum(inlets.values()))
    )
    _check_outlets(basis, inlets)
    _check_gutters(basis, wet, inlets)


def _check_outlets(basis: Basis, inlets: dict[Reach, float]) -> None:
    calculation, settings = basis.calculation, basis.settings
    rows, heads = [], {}
    for reach, flow in inlets.items():
        device = reach.node.device
        assert device
        bore = device.bore or (reach.pipe.type.bore if reach.pipe and reach.pipe.type else None)
        if bore:
            heads[reach] = outlet_head(flow, bore, settings.outlet_grating)
        rows.append((reach.node.name, device.area, device.runoff or 1.0, flow, bore, heads.get(reach)))
    columns = (
        ("inlet", None), ("area", Measure.AREA), ("runoff", Measure.NUMBER), ("flow", Measure.WATER_FLOW),
        ("bore", Measure.DIAMETER), ("water_depth", Measure.DIAMETER),
    )  # fmt: skip
    calculation.result.tables.append(table("drainage", "rain_inlets", columns, rows))
    calculation.method(
        Text("drainage.method.outlet", k=Measure.NUMBER.of(0.5 if settings.outlet_grating else 1))
    )
    if settings.outlet_head is None:
        deepest = Measure.DIAMETER.of(max(heads.values())) if heads else None
        calculation.leave_to_designer(
            _OUTLET.id, Text("drainage.check.outlet_depth"), _OUTLET.clause, deepest
        )
    else:
        allowed = basis.given("outlet_head", Measure.DIAMETER, settings.outlet_head)
        record(calculation, (Trial(_OUTLET, reach.node, head, allowed) for reach, head in heads.items()))


def _check_gutters(basis: Basis, wet: list[Reach], inlets: dict[Reach, float]) -> None:
    """The gutter is that of every inlet with a downpipe under it; the rest are yard gullies."""
    calculation, gutter = basis.calculation, basis.settings.gutter
    drops: dict[Reach | None, float] = {}
    for reach in wet:
        drops[reach] = drops.get(reach.below, 0.0) + reach.drop
    on_roof = {reach: flow for reach, flow in inlets.items() if drops[reach] >= _LEAST_DOWNPIPE} or inlets
    capacity = _gutter_capacity(basis, gutter) if gutter else None
    if capacity is None:
        flow = Measure.WATER_FLOW.of(max(on_roof.values()))
        calculation.leave_to_designer(_GUTTER.id, _GUTTER.label, _GUTTER.clause, flow)
    else:
        calculation.method(Text("drainage.method.gutter"))
        record(calculation, (Trial(_GUTTER, reach.node, flow, capacity) for reach, flow in on_roof.items()))


def _gutter_capacity(basis: Basis, gutter: Gutter) -> Figure | None:
    points = {
        row.number("length_over_water_depth"): row
        for row in reversed(basis.rows("en12056_3_gutter_length_factor"))
    }
    ratios, ratio = sorted(points), gutter.length / gutter.depth
    if ratio > ratios[-1]:
        message = Text("drainage.long_gutter", ratio=round(ratio), most=round(ratios[-1]))
        basis.calculation.report("beyond-table", "error", message)
        return None
    column = _SLOPE_COLUMNS[max(slope for slope in _SLOPE_COLUMNS if slope <= max(gutter.slope, 0.0) + 1e-9)]
    factor = float(np.interp(ratio, ratios, [points[each].number(column) for each in ratios]))
    for name, value in (("gutter_width", gutter.width), ("gutter_depth", gutter.depth)):
        basis.given(name, Measure.DIAMETER, value)
    basis.given("gutter_length", Measure.LENGTH, gutter.length)
    flow = (
        gutter_capacity(gutter.shape, gutter.width, gutter.depth)
        * factor
        * (_CORNER_FACTOR if gutter.corner else 1)
    )
    return Figure("capacity", _GUTTER.label, Measure.WATER_FLOW.of(flow))
