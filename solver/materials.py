"""The bill of materials: what is drawn, counted, with no allowance for waste."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from solver.catalogue import PipeType
from solver.devices import IN_LINE, TERMINALS, Device
from solver.hydraulics.geometry import elbows, heading, turn_between
from solver.network import Node, Pipe
from solver.results import SystemResult

# Marks on a drawing that are not things to buy.
_NOT_PARTS = frozenset({"source", "outfall", "node", "riser", "demand", "ignore"})


@dataclass(slots=True)
class PipeLine:
    """One size of one material. A fitting is counted on the line of its largest pipe."""

    material: str | None
    type: PipeType | None
    length: float = 0.0
    supports: int | None = None
    fittings: Counter[str] = field(default_factory=Counter)

    @property
    def volume(self) -> float | None:
        return self.type.flow_area * self.length if self.type else None

    @property
    def mass(self) -> float | None:
        """Of the empty pipe."""
        return self.type.mass_per_metre * self.length if self.type and self.type.mass_per_metre else None


@dataclass(frozen=True, slots=True)
class Bill:
    pipes: list[PipeLine]
    # Like devices, with the size of the pipe for those that stand in one.
    devices: dict[tuple[Device, PipeType | None], int]


def bill_of(systems: Iterable[SystemResult]) -> Bill:
    lines: dict[tuple[str | None, str | None], PipeLine] = {}
    devices: Counter[tuple[Device, PipeType | None]] = Counter()
    # One basin stands in the cold, the hot and the waste system.
    counted: set[tuple[str, ...]] = set()
    for system in systems:
        line_of = {}
        for pipe in system.network.pipes.values():
            key = (pipe.material, pipe.type.name if pipe.type else None)
            line = line_of[pipe.id] = lines.get(key) or lines.setdefault(
                key, PipeLine(pipe.material, pipe.type)
            )
            _add_pipe(line, pipe, system.supports.get(pipe.id))
        own = []
        for node_id, meeting in system.network.pipes_by_node().items():
            node = system.network.nodes[node_id]
            largest = max(meeting, key=lambda pipe: _bore(pipe.type), default=None)
            if largest:
                for name in _joint(node, meeting):
                    line_of[largest.id].fittings[name] += 1
            if node.device and node.kind not in _NOT_PARTS and node.sources not in counted:
                devices[_model(node.device), largest.type if largest and node.kind in IN_LINE else None] += 1
                own += [node.sources] if node.sources else []
        counted.update(own)
    return Bill(
        sorted(lines.values(), key=lambda line: (line.material or "", _bore(line.type))),
        dict(sorted(devices.items(), key=lambda item: (item[0][0].kind, _bore(item[0][1])))),
    )


def _bore(pipe_type: PipeType | None) -> float:
    return pipe_type.bore if pipe_type else 0.0


def _add_pipe(line: PipeLine, pipe: Pipe, supports: int | None) -> None:
    line.length += pipe.length
    if supports is not None:
        line.supports = (line.supports or 0) + supports
    for turn in pipe.turns:
        line.fittings.update(elbows(turn))


def _joint(node: Node, meeting: list[Pipe]) -> tuple[str, ...]:
    if len(meeting) != 2:
        return () if len(meeting) < 2 else ("tee",) if len(meeting) == 3 else ("cross",)
    first, second = meeting
    if node.kind in TERMINALS:
        return ("tee",)
    bends = elbows(
        turn_between(heading(first, first.start == node.id), heading(second, second.start == node.id))
    )
    reduces = first.type and second.type and first.type.name != second.type.name
    return (*bends, "reducer") if reduces else bends


def _model(device: Device) -> Device:
    """The device less what differs from one of its kind to the next."""
    name = device.name if device.kind in ("fixture", "equipment") and not device.fixture else ""
    return Device(
        kind=device.kind, k_factor=device.k_factor, hose=device.hose, fixture=device.fixture, name=name
    )
