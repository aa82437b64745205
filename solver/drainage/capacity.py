"""What one gravity pipe carries at a size, and the rules that this size must meet."""

from __future__ import annotations

import sys

from solver.catalogue import PipeType
from solver.drainage.basis import Basis
from solver.drainage.formulas import downpipe_capacity, fill_at, part_full
from solver.drainage.layout import Reach
from solver.drainage.roles import LARGEST_BRANCH
from solver.results import Figure, PipeResult
from solver.tables import Row
from solver.text import Text
from solver.trials import Rule, Trial
from solver.units import LITRE, Measure

_LARGER, _STEEPER = Text("water.cure.larger"), Text("drainage.cure.steeper")
_BRANCH = Rule(
    "DR-BRANCH",
    Text("drainage.check.branch"),
    "<=",
    "EN 12056-2 6.4",
    "overfull",
    Text("drainage.cure.vent_or_larger"),
)
_STACK = Rule("DR-STACK", Text("drainage.check.stack"), "<=", "EN 12056-2 6.5", "overfull", _BRANCH.cure)
_LARGEST_STACK = Rule(
    "DR-STACK",
    Text("drainage.check.largest_stack"),
    "<=",
    _STACK.clause,
    "beyond-table",
    Text("drainage.cure.divide"),
)
_DOWNPIPE = Rule(
    "RAIN-DOWNPIPE", Text("drainage.check.downpipe"), "<=", "EN 12056-3 6.1", "overfull", _LARGER
)
_FILL = Rule(
    "DR-DRAIN",
    Text("drainage.check.fill"),
    "<=",
    "EN 12056-2 6.6",
    "overfull",
    Text("drainage.cure.larger_or_steeper"),
)
_WC_BRANCH = Rule("DR-BRANCH", Text("drainage.check.wc"), ">=", "EN 12056-2 6.4", "small-pipe", _LARGER)
_WC_STACK = Rule("DR-STACK", Text("drainage.check.wc_stack"), ">=", "EN 12056-2 6.5", "small-pipe", _LARGER)
_RAIN_DRAIN = Rule(
    "RAIN-DOWNPIPE", Text("drainage.check.rain_drain"), ">=", "EN 12056-3 6.3", "small-pipe", _LARGER
)
_SLOW = Rule(
    "DR-SELF-CLEAN",
    Text("drainage.check.velocity"),
    ">=",
    "",
    "low-velocity",
    _STEEPER,
    "warning",
)
_FLAT = Rule("DR-SELF-CLEAN", Text("drainage.check.slope"), ">=", "", "flat-drain", _STEEPER, "warning")


def assess(basis: Basis, reach: Reach, pipe_type: PipeType) -> tuple[PipeResult, list[Trial]]:
    """A branch, stack or drain, were it of that size. It passes if all the trials do."""
    state = PipeResult(reach.flow)
    if reach.slope is not None and reach.slope > 0 and reach.flow:
        state.fill, state.velocity = fill_at(pipe_type.bore, reach.slope, reach.flow, *basis.friction)
    assert reach.pipe
    dn = basis.dn(pipe_type)
    if dn >= reach.drain_from_dn or (reach.role == "drain" and pipe_type == reach.pipe.type):
        return state, _drain_trials(basis, reach, pipe_type, state)
    if reach.role == "drain" and reach.drain_from_dn == LARGEST_BRANCH:
        # Any smaller, it would be a branch, and make those that join it too long.
        return state, [Trial(_WC_BRANCH, reach.pipe, dn, least_dn(LARGEST_BRANCH))]
    rule, capacity = _capacity(basis, reach, pipe_type)
    state.capacity = capacity.value
    return state, [Trial(rule, reach.pipe, reach.flow, capacity), *_wc_trials(basis, reach, pipe_type)]


def branch_row(basis: Basis, dn: int, vented: bool) -> Row | None:
    return basis.row_for("en12056_2_branch_capacity", dn, **branch_keys(basis, vented))


def branch_keys(basis: Basis, vented: bool) -> dict[str, str]:
    return {"system": basis.settings.system_type, "vented": "yes" if vented else "no"}


def stack_row(basis: Basis, dn: int, secondary: bool) -> Row | None:
    return basis.row_for("en12056_2_stack_capacity", dn, ventilation="secondary" if secondary else "primary")


def least_dn(dn: float, row: Row | None = None) -> Figure:
    return Figure("dn", Text("drainage.column.dn"), Measure.COUNT.of(dn), row.status if row else "calculated")


def _capacity(basis: Basis, reach: Reach, pipe_type: PipeType) -> tuple[Rule, Figure]:
    if reach.load.is_only_rain:
        fill = basis.limit("RAIN-DOWNPIPE.fill_ratio", "downpipe_fill", Measure.NUMBER, "")
        roughness = basis.roughness("rainwater_downpipe", "downpipe_roughness")
        basis.calculation.method(Text("drainage.method.downpipe"))
        flow = downpipe_capacity(pipe_type.bore, fill.value, roughness)
        return _DOWNPIPE, Figure("capacity", _DOWNPIPE.label, Measure.WATER_FLOW.of(flow))
    return basis.once(_tabulated_capacity, basis.dn(pipe_type), reach.role == "stack", reach.is_vented)


def _tabulated_capacity(basis: Basis, dn: int, is_stack: bool, vented: bool) -> tuple[Rule, Figure]:
    """A size below a table's first row carries nothing, and one above its last no more than that row."""
    if is_stack:
        row = stack_row(basis, dn, vented)
        rule = _LARGEST_STACK if row is stack_row(basis, sys.maxsize, vented) else _STACK
        column = f"max_flow_{basis.settings.entries}_entry_l_s"
    else:
        rule, row, column = _BRANCH, branch_row(basis, dn, vented), "max_flow_l_s"
    flow = row.number(column) * LITRE if row else 0.0
    return rule, Figure(
        "capacity", rule.label, Measure.WATER_FLOW.of(flow), row.status if row else "calculated"
    )


def _wc_trials(basis: Basis, reach: Reach, pipe_type: PipeType) -> list[Trial]:
    assert reach.pipe
    if not reach.load.wcs:
        return []
    if reach.role == "stack":
        key = "DR-STACK.min_wc_system_2_dn" if basis.settings.system_type == "II" else "DR-STACK.min_wc_dn"
        return [
            Trial(_WC_STACK, reach.pipe, basis.dn(pipe_type), basis.limit(key, "wc_stack", Measure.COUNT, ""))
        ]
    least = basis.once(_least_for_wcs, reach.load.wcs, reach.is_vented)
    return [Trial(_WC_BRANCH, reach.pipe, basis.dn(pipe_type), least)]


def _least_for_wcs(basis: Basis, wcs: int, vented: bool) -> Figure:
    rows = basis.rows("en12056_2_branch_capacity", **branch_keys(basis, vented))
    allowing = (row for row in rows if not row["max_wcs"] or row.number("max_wcs") >= wcs)
    row = min(allowing, key=lambda row: row.number("dn"))
    return least_dn(row.number("dn"), row)


def _drain_trials(basis: Basis, reach: Reach, pipe_type: PipeType, state: PipeResult) -> list[Trial]:
    assert reach.pipe
    pipe, trials = reach.pipe, _wc_trials(basis, reach, pipe_type)
    if reach.load.rain:
        least = basis.limit("RAIN-DOWNPIPE.min_drain_dn", "rain_drain", Measure.COUNT, "")
        trials.append(Trial(_RAIN_DRAIN, pipe, basis.dn(pipe_type), least))
    if state.fill is None or reach.slope is None:
        return trials
    fullest = basis.max_fill(reach.load.rain > 0)
    state.capacity, _ = part_full(pipe_type.bore, reach.slope, fullest.value, *basis.friction)
    slowest = basis.limit("DR-SELF-CLEAN.min_velocity_m_s", "min_velocity", Measure.VELOCITY, "m/s")
    flattest = basis.limit("DR-SELF-CLEAN.min_slope_percent", "min_slope", Measure.SLOPE, "%")
    return [
        *trials,
        Trial(_FILL, pipe, state.fill, fullest),
        Trial(_SLOW, pipe, state.velocity, slowest),
        Trial(_FLAT, pipe, reach.slope, flattest),
    ]
