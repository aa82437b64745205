"""A results file as objects in a group of their own: pipes by pressure, labels, and the findings' spots."""

from __future__ import annotations

import colorsys
from typing import Any

import FreeCAD
import FreeCADGui
import Part

from .settings import number, word

SEVERITY_COLOURS = {"error": (0.85, 0.1, 0.1), "warning": (0.9, 0.5, 0.0), "note": (0.45, 0.5, 0.55)}

_PREFIX = "CadplugResult"
_BANDS = 8
_MOST_LABELS = 300
# Labels keep their size on the screen, so those that would touch in a plan of the whole start hidden.
_LABEL_PIXELS = (115, 60)
_FONT_SIZE = 13
# A finding is shown with this much around it, or with this many pixels of the whole plan.
_CLOSE_UP_MM, _CLOSE_UP_PIXELS = 8000.0, 250


def is_result(item: Any) -> bool:
    return bool(item.Name.startswith(_PREFIX))


def pressure_text(system: dict[str, Any], bar: float) -> str:
    return f"{number(100 * bar, 0)} kPa" if _is_plumbing(system) else f"{number(bar, 2)} bar"


def flow_text(system: dict[str, Any], lpm: float) -> str:
    return f"{number(lpm / 60, 2)} l/s" if _is_plumbing(system) else f"{number(lpm, 1)} l/min"


def _is_plumbing(system: dict[str, Any]) -> bool:
    return system["kind"] in ("water", "drainage")


def _vector(at_m: list[float]) -> Any:
    return FreeCAD.Vector(*at_m) * 1000


def remove_results(document: Any) -> None:
    for name in [item.Name for item in document.Objects if is_result(item)]:
        document.removeObject(name)


class Scene:
    """Replaces the document's earlier results. `cases` gives each system's case to show, by name."""

    def __init__(self, document: Any, results: dict[str, Any], cases: dict[str, dict[str, Any]]) -> None:
        self._document = document
        self._findings = results["findings"]
        # For each finding that has a place: its marker, and the vertex in it.
        self._spots: dict[int, tuple[str, str]] = {}
        self._bounds = FreeCAD.BoundBox()
        for point in (
            point for system in results["systems"] for pipe in system["pipes"] for point in pipe["path_m"]
        ):
            self._bounds.add(_vector(point))
        self._mm_per_pixel = self._whole_plan_scale()
        self._labelled: list[Any] = []
        remove_results(document)
        root = self._add("App::DocumentObjectGroup", word("results"), None)
        for system in results["systems"]:
            group = self._add("App::DocumentObjectGroup", word("system", name=system["name"]), root)
            case = cases.get(system["name"], {"nodes": {}, "open": [], "critical": None})
            self._add_pipes(system, case, group)
            self._add_labels(system, case, group)
        self._add_findings(root)
        for item in filter(is_result, document.Objects):
            item.purgeTouched()

    def show_all(self) -> None:
        """Closer than FreeCAD's own fit, which leaves room to turn the model."""
        for view in _views(self._document) if self._bounds.isValid() else ():
            width, height = view.getSize()
            _look_at(
                view,
                self._bounds.Center,
                self._mm_per_pixel * min(width, height),
                self._bounds.DiagonalLength,
            )

    def go_to(self, index: int, objects: dict[str, str]) -> None:
        """Selects a finding's spot and the objects that it is about, and zooms to it."""
        finding, document = self._findings[index], self._document
        FreeCADGui.Selection.clearSelection()
        for name in (objects.get(source) for source in finding["sources"]):
            if name and document.getObject(name):
                FreeCADGui.Selection.addSelection(document.Name, name)
        if index in self._spots:
            marker, vertex = self._spots[index]
            if document.getObject(marker):
                FreeCADGui.Selection.addSelection(document.Name, marker, vertex)
            for view in _views(document):
                span = min(_CLOSE_UP_MM, _CLOSE_UP_PIXELS * self._mm_per_pixel)
                _look_at(view, _vector(finding["at_m"]), span, _CLOSE_UP_MM)

    def _whole_plan_scale(self) -> float:
        width, height = next((view.getSize() for view in _views(self._document)), (1000, 700))
        across, down = _LABEL_PIXELS
        room = (max(width - 2 * across, across), max(height - 2 * down, down))
        spans = (self._bounds.XLength, self._bounds.YLength) if self._bounds.isValid() else (0.0, 0.0)
        return float(max(spans[0] / room[0], spans[1] / room[1], 1.0))

    def _has_room(self, at: Any) -> bool:
        across, down = (pixels * self._mm_per_pixel for pixels in _LABEL_PIXELS)
        return all(abs(at.x - other.x) > across or abs(at.y - other.y) > down for other in self._labelled)

    def _add(self, kind: str, label: str, group: Any) -> Any:
        item = self._document.addObject(kind, _PREFIX)
        item.Label = label
        if group:
            group.addObject(item)
        return item

    def _add_pipes(self, system: dict[str, Any], case: dict[str, Any], group: Any) -> None:
        """One object for each band of pressure, named after it, so that the tree is the legend."""
        pressures = {name: each["pressure_bar"] for name, each in case["nodes"].items()}
        known = [value for value in pressures.values() if value is not None]
        low = min(known, default=0.0)
        step = (max(known, default=0.0) - low) / _BANDS or 1e-6
        bands: dict[int, list[Any]] = {}
        for pipe in system["pipes"]:
            start, end = pressures.get(pipe["start"]), pressures.get(pipe["end"])
            band = (
                -1 if start is None or end is None else min(int(((start + end) / 2 - low) / step), _BANDS - 1)
            )
            points = [_vector(point) for point in pipe["path_m"]]
            if any((point - points[0]).Length > 1e-3 for point in points):
                bands.setdefault(band, []).append(Part.makePolygon(points))
        for band in sorted(bands, reverse=True):
            ends = [pressure_text(system, low + edge * step) for edge in (band, band + 1)]
            span = f"{ends[0].split()[0]} – {ends[1]}"
            item = self._add("Part::Feature", word("no_pressure") if band < 0 else span, group)
            item.Shape = Part.makeCompound(bands[band])
            view = item.ViewObject
            colour = colorsys.hsv_to_rgb(2 / 3 * (1 - band / (_BANDS - 1)), 1.0, 0.9)
            view.LineColor = view.PointColor = _text_colour() if band < 0 else colour
            view.LineWidth, view.PointSize = (2 if band < 0 else 4), 1

    def _add_labels(self, system: dict[str, Any], case: dict[str, Any], group: Any) -> None:
        nodes = [node for node in system["nodes"] if node["id"] in case["nodes"]]
        if not nodes:
            return
        is_open, on_path = set(case["open"]), set(case.get("critical_path", ()))
        on_path = {
            end for pipe in system["pipes"] if pipe["id"] in on_path for end in (pipe["start"], pipe["end"])
        }
        nodes.sort(key=lambda node: (
            node["id"] != case["critical"], node["kind"] not in ("source", "outfall"),
            node["id"] not in is_open, node["id"] not in on_path, node["kind"] == "junction",
        ))  # fmt: skip
        labels, more = (
            self._add("App::DocumentObjectGroup", word(name), group) for name in ("labels", "more_labels")
        )
        for node in nodes[:_MOST_LABELS]:
            at = _vector(node["at_m"])
            apart = self._has_room(at)
            self._labelled += [at] if apart else []
            name = f"{node['id']} ({node['tag']})" if node["tag"] else node["id"]
            item = self._add("App::Annotation", word("node", name=name), labels if apart else more)
            item.LabelText = [f"  {line}" for line in [name, *_figures(system, case["nodes"][node["id"]])]]
            item.Position = at
            item.ViewObject.DisplayMode, item.ViewObject.FontSize = "Screen", _FONT_SIZE
            item.ViewObject.TextColor = _text_colour()
        more.ViewObject.hide()

    def _add_findings(self, group: Any) -> None:
        for severity, colour in SEVERITY_COLOURS.items():
            own = [
                n for n, each in enumerate(self._findings) if each["severity"] == severity and each["at_m"]
            ]
            if own:
                item = self._add("Part::Feature", word(f"{severity}s"), group)
                item.Shape = Part.makeCompound([Part.Vertex(_vector(self._findings[n]["at_m"])) for n in own])
                item.ViewObject.PointColor = colour
                item.ViewObject.PointSize = 7 if severity == "note" else 16
                self._spots.update({n: (item.Name, f"Vertex{count}") for count, n in enumerate(own, 1)})


def _figures(system: dict[str, Any], state: dict[str, Any]) -> list[str]:
    lines = [] if state["pressure_bar"] is None else [pressure_text(system, state["pressure_bar"])]
    if state.get("nozzle_pressure_bar") not in (None, state["pressure_bar"]):
        lines.append(word("nozzle", pressure=pressure_text(system, state["nozzle_pressure_bar"])))
    if state.get("invert_m") is not None:
        lines.append(word("invert", level=number(state["invert_m"], 3)))
    return [*lines, flow_text(system, state["outflow_lpm"])] if state["outflow_lpm"] > 0 else lines


def _text_colour() -> tuple[float, float, float]:
    """Black or white, whichever shows against the user's background."""
    view = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/View")
    key = "BackgroundColor2" if view.GetBool("Gradient", True) else "BackgroundColor"
    green = view.GetUnsigned(key, 0) >> 16 & 0xFF
    return (0.0, 0.0, 0.0) if green > 140 else (1.0, 1.0, 1.0)


def _views(document: Any) -> list[Any]:
    return list(FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor"))


def _look_at(view: Any, spot: Any, span: float, distance: float) -> None:
    """`span` is what fits the view's shorter side."""
    from pivy import coin

    camera = view.getCameraNode()
    distance = max(distance, span)
    camera.position.setValue(*(spot - view.getViewDirection() * distance))
    camera.focalDistance.setValue(distance)
    if isinstance(camera, coin.SoOrthographicCamera):
        camera.height.setValue(span)
