"""The ports of a model and the connections that it states, held against the pipes' geometry."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from cadplug.readers.ifc import vocabulary
from cadplug.readers.ifc.elements import Element, Port, carries_water
from cadplug.readers.ifc.frames import FAULTS, Entity, Placements, minus, nearest_on, unit
from cadplug.readers.ifc.relations import Relations
from cadplug.readers.ifc.shapes import is_place
from cadplug.readers.ifc.tubes import Tube
from cadplug.sketch import Joint
from solver.findings import Finding
from solver.network import Point
from solver.text import Text
from solver.units import Measure

# Exporters put a port up to 35 mm from the end that it stands for.
PORT_SLACK = 0.05
_SAME_PLACE = 0.001


@dataclass(slots=True)
class _Stated:
    """A port as the model has it. `at` is None where it has no placement."""

    owner: Element
    at: Point | None
    port: Port | None = None


class Ports:
    """Gives each element its ports, and mates those that the model connects."""

    def __init__(self, elements: Mapping[int, Element], relations: Relations, placements: Placements) -> None:
        self.joints: list[Joint] = []
        self.findings: list[Finding] = []
        self._elements = elements
        self._stated: dict[int, _Stated] = {}
        self._connections = list(relations.connections())
        self._misplaced: set[Element] = set()
        for owner_id, entity in relations.ports():
            owner = elements.get(owner_id)
            if owner and (owner.nature.role != "device" or _is_for_pipes(entity, relations)):
                self._stated[entity.id()] = _Stated(owner, _position(entity, placements))
        self._drop_foreign()

    def _drop_foreign(self) -> None:
        """A device's port that leads to a duct or a cable is not for water."""
        for first, second, _ in self._connections:
            for own, other in ((first, second), (second, first)):
                stated = self._stated.get(own)
                if stated and other not in self._stated and stated.owner.nature.role == "device":
                    del self._stated[own]

    def axes(self) -> dict[Element, Tube]:
        """For pipes with no shape: the straight line between their two ports, or the two that they link."""
        places: dict[Element, list[Point]] = defaultdict(list)
        for stated in self._stated.values():
            if stated.at and stated.owner.is_pipe and stated.owner.axis is None:
                places[stated.owner].append(stated.at)
        for first, second, between in self._connections:
            pipe = self._elements.get(between or 0)
            if pipe and pipe.is_pipe and pipe.axis is None and pipe not in places:
                ends = (self._stated[key].at for key in (first, second) if key in self._stated)
                places[pipe] = [end for end in ends if end]
        axes = {}
        for pipe, points in places.items():
            first_at = max(points, key=lambda point: math.dist(point, points[0]), default=None)
            last_at = first_at and max(points, key=lambda point: math.dist(point, first_at))
            if first_at and last_at and math.dist(first_at, last_at) > _SAME_PLACE:
                axes[pipe] = Tube((last_at, first_at))
        return axes

    def connect(self) -> None:
        """To be called once the pipes have their axes."""
        for pipe in self._elements.values():
            if pipe.axis:
                ends = pipe.axis.points[:2], pipe.axis.points[:-3:-1]
                pipe.ports = [Port(pipe, end, unit(minus(end, inner))) for end, inner in ends]
        for stated in self._stated.values():
            if stated.at:
                stated.port = (
                    _on_pipe(stated.owner, stated.at)
                    if stated.owner.is_pipe
                    else _on_part(stated.owner, stated.at)
                )
        for first, second, between in self._connections:
            if first in self._stated and second in self._stated:
                self._link(self._stated[first], self._stated[second], self._elements.get(between or 0))
        self._report_misplaced()

    def _link(self, first: _Stated, second: _Stated, between: Element | None) -> None:
        if between and between.axis and between not in (first.owner, second.owner):
            for stated in (first, second):
                self._link(stated, _Stated(between, None), None)
        elif first.owner is second.owner:
            message = Text("models.joined_to_itself", name=first.owner.nature.name)
            self.findings.append(first.owner.finding("port-mismatch", "note", message, first.at))
        else:
            pairs = [(a, b) for a in _choices(first) for b in _choices(second)]
            if pairs:
                self._join(*min(pairs, key=lambda pair: math.dist(pair[0].at, pair[1].at)))

    def _join(self, first: Port, second: Port) -> None:
        if second in first.mates:
            return
        for port, mate in ((first, second), (second, first)):
            if port not in port.owner.ports:
                port.owner.ports.append(port)
            port.mates += (mate,)
        self.joints.append(Joint(first.owner.source, first.at, second.owner.source, second.at))
        gap = math.dist(first.at, second.at)
        if gap > max(_slack(first.owner), _slack(second.owner)):
            self._misplaced.update((first.owner, second.owner))
            names = {"first": first.owner.nature.name, "second": second.owner.nature.name}
            message = Text("models.ports_apart", gap=Measure.LEVEL.of(gap), **names)
            sources = (first.owner.source, second.owner.source)
            self.findings.append(Finding("port-mismatch", "warning", message, first.at, sources))

    def _report_misplaced(self) -> None:
        for stated in self._stated.values():
            pipe = stated.owner
            if pipe.axis and stated.at and stated.port is None and pipe not in self._misplaced:
                self._misplaced.add(pipe)
                gap = math.dist(stated.at, nearest_on(stated.at, pipe.axis.points))
                message = Text("models.port_off_pipe", name=pipe.nature.name, gap=Measure.LEVEL.of(gap))
                self.findings.append(pipe.finding("port-mismatch", "warning", message, stated.at))


def _is_for_pipes(port: Entity, relations: Relations) -> bool:
    stated = [port.get_argument(index) for index in range(8, len(port))]
    if any(
        isinstance(word, str) and (word in vocabulary.NOT_PIPE_PORTS or word == "ELECTRICAL")
        for word in stated
    ):
        return False
    systems = relations.systems.get(port.id(), ())
    return not systems or any(map(carries_water, systems))


def _position(port: Entity, placements: Placements) -> Point | None:
    try:
        at = placements.origin(port.get_argument(5))
    except FAULTS:
        return None
    return at if is_place(at) else None


def _slack(element: Element) -> float:
    """A tap's port lies on the wall of its pipe."""
    return PORT_SLACK + (element.axis.radius or 0.0 if element.axis else 0.0)


def _on_pipe(pipe: Element, at: Point) -> Port | None:
    """The end that a port stands for, or a tap on the side, or None if it is nowhere on the pipe."""
    if pipe.axis is None:
        return None
    first, last = pipe.ports[:2]
    end = first if math.dist(first.at, at) <= math.dist(last.at, at) else last
    if math.dist(end.at, at) <= PORT_SLACK:
        return end
    foot = nearest_on(at, pipe.axis.points)
    if math.dist(foot, at) > _slack(pipe):
        return None
    return end if math.dist(foot, end.at) <= PORT_SLACK else Port(pipe, foot)


def _on_part(part: Element, at: Point) -> Port:
    """Ports on top of one another are one."""
    for port in part.ports:
        if math.dist(port.at, at) <= _SAME_PLACE:
            return port
    part.ports.append(Port(part, at))
    return part.ports[-1]


def _choices(stated: _Stated) -> list[Port]:
    """A pipe's port that has no usable place stands for whichever end is nearer to its mate."""
    if stated.port:
        return [stated.port]
    return stated.owner.ports[:2] if stated.owner.is_pipe else []
