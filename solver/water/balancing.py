"""What recirculation asks of the designer: return sizes, balancing valves and the pump."""

from __future__ import annotations

import math
from collections.abc import Iterator

from solver.catalogue import PipeType
from solver.network import Pipe
from solver.results import Table
from solver.text import Text
from solver.trials import Rule, Trial, name_of, record, table
from solver.units import MM, Measure
from solver.water.basis import Basis
from solver.water.recirculation import Circulation, Loop, total_flow

_CLAUSE = "UNI 9182 L"
_LARGER = Text("water.cure.larger")
_BORE = Rule("DW-RECIRC-PIPE", Text("water.check.return_bore"), ">=", _CLAUSE, "small-pipe", _LARGER)
_VELOCITY = Rule(
    "DW-RECIRC-PIPE", Text("water.check.return_velocity"), "<=", _CLAUSE, "high-velocity", _LARGER
)
# A loop that is short of the worst by less than this share of the head needs no valve.
_BALANCED_WITHIN = 0.1


class ReturnLimits:
    def __init__(self, basis: Basis) -> None:
        self._basis = basis
        self._bore = basis.limit("DW-RECIRC-PIPE.min_bore_mm", "return_bore", Measure.DIAMETER, "mm")
        self._velocity = basis.limit(
            "DW-RECIRC-PIPE.max_velocity_m_s", "return_velocity", Measure.VELOCITY, "m/s"
        )
        self._advised = basis.limit(
            "DW-RECIRC-PIPE.advised_velocity_m_s", "advised_velocity", Measure.VELOCITY, "m/s"
        )

    def trials(self, pipe: Pipe, pipe_type: PipeType, flow: float) -> Iterator[Trial]:
        """Of a return pipe, were it of that size."""
        yield Trial(_BORE, pipe, pipe_type.bore, self._bore)
        yield Trial(_VELOCITY, pipe, flow / pipe_type.flow_area, self._velocity)

    def advised_size(self, pipe: Pipe, flow: float) -> str:
        """The smallest of its material that keeps to the advised velocity."""
        bore = max(self._bore.value, math.sqrt(4 * flow / (math.pi * self._advised.value)))
        types = (
            self._basis.calculation.resources.catalogue.material(pipe.material).types if pipe.material else ()
        )
        return next((each.name for each in types if each.bore >= bore), f"Di{math.ceil(bore / MM)}")


def state_recirculation(basis: Basis, circulation: Circulation) -> None:
    calculation, limits = basis.calculation, ReturnLimits(basis)
    flow, head = total_flow(circulation), max(loop.loss for loop in circulation.loops)
    calculation.method(Text("water.method.recirculation"))
    calculation.result.description.append(Text("water.about.recirculation", loops=len(circulation.loops)))
    calculation.outcome(
        "heat_loss", Text("water.outcome.heat"), Measure.HEAT.of(sum(circulation.heat.values()))
    )
    calculation.outcome("circulator_flow", Text("water.outcome.circulator_flow"), Measure.SMALL_FLOW.of(flow))
    calculation.outcome(
        "circulator_head", Text("water.outcome.circulator_head"), Measure.WATER_PRESSURE.of(head)
    )
    calculation.leave_to_designer(
        "DW-RECIRC-FLOW", Text("water.check.circulator"), _CLAUSE, Measure.SMALL_FLOW.of(flow), verified=False
    )
    calculation.leave_to_designer("DW-RECIRC-LOSS", Text("water.check.insulation"), _CLAUSE, verified=False)
    pipes = [
        (pipe, abs(state.flow))
        for pipe in basis.network.pipes.values()
        if (state := circulation.returns.get(pipe.id))
    ]
    record(calculation, (t for pipe, own in pipes if pipe.type for t in limits.trials(pipe, pipe.type, own)))
    for loop in circulation.loops:
        _report_unbalanced(basis, loop, head)
    calculation.result.tables += [
        _heat_table(circulation),
        table(
            "water",
            "return_pipes",
            [
                ("pipe", None),
                ("size", None),
                ("flow", Measure.SMALL_FLOW),
                ("velocity", Measure.VELOCITY),
                ("advised", None),
            ],
            [
                (
                    name_of(pipe),
                    pipe.type.name,
                    own,
                    own / pipe.type.flow_area,
                    limits.advised_size(pipe, own),
                )
                for pipe, own in pipes
                if pipe.type
            ],
        ),
        _loop_table(circulation.loops, head),
    ]


def _report_unbalanced(basis: Basis, loop: Loop, head: float) -> None:
    node, excess = loop.far.node, head - loop.loss
    if not loop.flow:
        basis.calculation.report(
            "unbalanced-loop", "warning", Text("water.short_circuit", name=node.name), node
        )
    elif not loop.has_valve and excess > _BALANCED_WITHIN * head:
        message = Text("water.no_balancing", name=node.name, excess=Measure.WATER_PRESSURE.of(excess))
        basis.calculation.report("unbalanced-loop", "warning", message, node)


def _heat_table(circulation: Circulation) -> Table:
    return table(
        "water",
        "heat_losses",
        [
            ("pipe", None),
            ("length", Measure.LENGTH),
            ("line_heat", Measure.LINE_HEAT),
            ("heat", Measure.HEAT),
            ("flow", Measure.SMALL_FLOW),
        ],
        [
            (
                name_of(pipe),
                pipe.length,
                circulation.heat[station] / pipe.length,
                circulation.heat[station],
                flow,
            )
            for station, flow in circulation.flows.items()
            if (pipe := station.pipe) and pipe.length
        ],
    )


def _loop_table(loops: list[Loop], head: float) -> Table:
    kpa = Measure.WATER_PRESSURE
    return table(
        "water",
        "loops",
        [("loop", None), ("flow", Measure.SMALL_FLOW), ("loss", kpa), ("excess", kpa), ("kv", Measure.KV)],
        [
            (
                loop.far.node.name,
                loop.flow,
                loop.loss,
                excess,
                loop.flow / math.sqrt(excess) if excess > 1 else None,
            )
            for loop, excess in ((loop, head - loop.loss) for loop in loops)
        ],
    )
