"""The run as the page's script reads it: tables as columns, figures in SI, points near the origin."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from cadplug.study import Study
from cadplug.version import __version__
from cadplug.writers.display import case_title, measures_of, shown_case, system_title, verdict_of
from solver.findings import Finding
from solver.network import Network, Point
from solver.quantities import in_window
from solver.results import CaseResult, SystemResult
from solver.units import Measure

Json = dict[str, Any]

_NODE_FIGURES = (
    "pressure",
    "nozzle_pressure",
    "required_pressure",
    "outflow",
    "area_served",
    "units",
    "invert",
)
_PIPE_FIGURES = ("flow", "velocity", "equivalent_length", "loss", "units", "slope", "fill", "capacity")
_MEASURES = (Measure.LENGTH, Measure.LEVEL, Measure.DIAMETER, Measure.VELOCITY, Measure.AREA, Measure.SLOPE,
             Measure.NUMBER, Measure.COUNT)  # fmt: skip


def data_of(study: Study) -> Json:
    places = _Places(study)
    return {
        "run": study.locale.word("drawing.run", version=__version__, run=study.run_id),
        "inputs": [each.name for each in study.inputs],
        "verdict": study.locale.word(f"drawing.{verdict_of(study)}"),
        "outcome": verdict_of(study),
        "decimalMark": study.locale.number(0.5, 1)[1],
        "measures": {measure.name.lower(): _unit(study, measure) for measure in _MEASURES},
        "origin": places.origin,
        "metresPerUnit": study.sketches[0].metres_per_unit,
        "floors": [{"name": floor.name, "shift": floor.shift} for floor in study.floors.values()],
        "background": places.background(),
        "systems": [_system(study, system, places) for system in study.systems],
        "findings": [_finding(study, finding, places) for finding in study.findings],
    }


class _Places:
    """Building coordinates, less an origin, so that map coordinates stay short. Floors go by number."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._numbers = {name: number for number, name in enumerate(study.floors)}
        self._windows = {plan.name: plan.window for plan in study.project.floors}
        points = [node.at for system in study.systems for node in system.network.nodes.values()]
        self.origin = (round(points[0][0]), round(points[0][1])) if points else (0, 0)
        self._ground = min((point[2] for point in points), default=0.0)

    def floor(self, name: str | None) -> int:
        return self._numbers.get(name or "", -1)

    def flat(self, points: Iterable[Point]) -> list[float]:
        x0, y0 = self.origin
        return [round(value, 3) for x, y, z in points for value in (x - x0, y - y0, z)]

    def locate(self, finding: Finding) -> tuple[list[float] | None, int]:
        if finding.at is None:
            return None, self.floor(finding.floor)
        if finding.floor is not None:
            return self.flat([finding.at]), self.floor(finding.floor)
        x, y, _ = finding.at
        name = self._floor_drawn_at((x, y), self._study.sketches[0].path)
        if name is None:
            return self.flat([finding.at]), -1
        floor = self._study.floors[name]
        return self.flat([(x - floor.shift[0], y - floor.shift[1], floor.level)]), self.floor(name)

    def background(self) -> list[Json]:
        """The rest of the drawing, floor by floor, as polylines of x and y."""
        groups: dict[str | None, list[list[float]]] = {}
        floors = self._study.floors
        for sketch in self._study.sketches:
            for line in (line for line in sketch.background() if len(line) > 1):
                name = self._floor_drawn_at(line[0], sketch.path)
                dx, dy = floors[name].shift if name else (0.0, 0.0)
                dx, dy = dx + self.origin[0], dy + self.origin[1]
                groups.setdefault(name, []).append([round(v, 3) for x, y in line for v in (x - dx, y - dy)])
        return [
            {"floor": self.floor(name), "z": floors[name].level if name else self._ground, "lines": lines}
            for name, lines in groups.items()
        ]

    def _floor_drawn_at(self, point: tuple[float, float], file: Path) -> str | None:
        for name, window in self._windows.items():
            floor = self._study.floors.get(name)
            if floor and floor.file == file and (window is None or in_window(window, *point)):
                return name
        return None


def _system(study: Study, system: SystemResult, places: _Places) -> Json:
    locale, network, measures = study.locale, system.network, measures_of(system)
    numbers = {name: number for number, name in enumerate(network.nodes)}
    shown = shown_case(study, system)
    return {
        "name": network.name,
        "title": system_title(system, locale),
        "drains": network.kind == "drainage",
        "measures": {"pressure": _unit(study, measures.pressure), "flow": _unit(study, measures.flow)},
        "outcomes": [(locale.say(each.label), locale.say(each.quantity)) for each in system.outcomes],
        "roots": [numbers[node.id] for node in network.nodes_of("source", "outfall")],
        "nodes": _columns(
            list(network.nodes.values()),
            id=lambda node: node.id,
            tag=lambda node: node.tag,
            kind=lambda node: locale.word(f"terms.part.{node.kind}") if node.device else None,
            at=lambda node: places.flat([node.at]),
            floor=lambda node: places.floor(node.floor),
            sources=lambda node: node.sources,
        ),
        "pipes": _columns(
            list(network.pipes.values()),
            id=lambda pipe: pipe.id,
            start=lambda pipe: numbers[pipe.start],
            end=lambda pipe: numbers[pipe.end],
            path=lambda pipe: places.flat(pipe.path),
            size=lambda pipe: locale.size(pipe.type),
            bore=lambda pipe: pipe.type and _short(pipe.type.bore),
            material=lambda pipe: pipe.material,
            c=lambda pipe: pipe.c,
            length=lambda pipe: _short(pipe.length),
            floor=lambda pipe: places.floor(pipe.floor),
            sources=lambda pipe: pipe.sources,
        ),
        "cases": [_case(study, network, case, places) for case in system.cases],
        "shown": next((number for number, case in enumerate(system.cases) if case is shown), -1),
    }


def _case(study: Study, network: Network, case: CaseResult, places: _Places) -> Json:
    return {
        "title": case_title(case, study.locale),
        "flow": case.supply_flow,
        "pressure": case.supply_pressure,
        "open": case.open,
        "critical": case.critical,
        "criticalPath": case.critical_path,
        "areas": [places.flat(outline) for outline in case.area_outlines],
        "nodes": _figures([case.nodes.get(name) for name in network.nodes], _NODE_FIGURES),
        "pipes": _figures([case.pipes.get(name) for name in network.pipes], _PIPE_FIGURES),
    }


def _finding(study: Study, finding: Finding, places: _Places) -> Json:
    at, floor = places.locate(finding)
    severity = study.locale.word(f"terms.severity.{finding.severity}")
    return {
        "severity": finding.severity,
        "title": f"{severity}: {study.locale.rule_title(finding.rule)}",
        "message": study.locale.say(finding.message),
        "waiver": finding.waiver,
        "at": at,
        "floor": floor,
        "sources": finding.sources,
    }


def _columns(rows: Sequence[Any], **readers: Callable[[Any], object]) -> Json:
    return {name: [read(row) for row in rows] for name, read in readers.items()}


def _figures(results: Sequence[object], names: Sequence[str]) -> Json:
    """A column for each figure that any of the results has."""
    columns = {name: [_short(getattr(result, name, None)) for result in results] for name in names}
    return {name: column for name, column in columns.items() if any(v is not None for v in column)}


def _short(value: float | None) -> float | None:
    return value and float(f"{value:.8g}")


def _unit(study: Study, measure: Measure) -> Json:
    unit = study.locale.unit(measure)
    return {"symbol": study.locale.symbol(measure), "inSi": unit.in_si, "decimals": unit.decimals}
