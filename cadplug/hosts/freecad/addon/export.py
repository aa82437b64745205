"""The open document's pipework as a DXF in millimetres, which cadplug reads like any other drawing.

An object's layer is the Draft layer, else the group, that holds it. Wires and Arch pipes are lines. Points,
links, clones and Arch equipment are blocks.
"""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

import FreeCAD

from .scene import is_result

_ATTRIBUTES = ("TAG", "Z", "K", "KV", "Q", "UC", "DU")
_MILLIMETRES = 4
_CURVE_DEFLECTION_MM = 1.0


def _kind(item: Any) -> str:
    return str(getattr(getattr(item, "Proxy", None), "Type", item.TypeId))


def _holder(item: Any) -> str | None:
    holders = [each for each in item.InList if item in getattr(each, "Group", ())]
    holders.sort(key=lambda each: _kind(each) != "Layer")
    return str(holders[0].Label) if holders else None


def _original(item: Any) -> Any:
    """What a link or clone is a copy of."""
    if _kind(item) == "Clone" and item.Objects:
        return item.Objects[0]
    return item.getLinkedObject() if item.TypeId == "App::Link" else getattr(item, "CloneOf", None)


def _own_objects(document: Any) -> list[Any]:
    """Without results, the wires that Arch pipes follow, and hidden originals of copies."""
    bases = {item.Base.Name for item in document.Objects if _kind(item) == "Pipe" and item.Base}
    originals = filter(None, map(_original, document.Objects))
    left_out = bases | {each.Name for each in originals if not each.Visibility}
    return [
        item
        for item in document.Objects
        if item.Name not in left_out and not is_result(item) and not hasattr(item, "Group")
    ]


def has_pipework(document: Any) -> bool:
    """FreeCAD's DXF import leaves loose shapes with no layers or block names: those do not count."""
    return any(
        _kind(item) == "Pipe" or (_is_linework(item) and (item.TypeId != "Part::Feature" or _holder(item)))
        for item in _own_objects(document)
    )


def _is_linework(item: Any) -> bool:
    shape = getattr(item, "Shape", None)
    return shape is not None and not shape.isNull() and bool(shape.Edges) and not shape.Solids


def _container_placement(item: Any) -> Any:
    parent = item.getParentGeoFeatureGroup()
    return parent.getGlobalPlacement() if parent else FreeCAD.Placement()


class Export:
    def __init__(self, document: Any) -> None:
        # The object that each handle came from, to select it again from a finding.
        self.objects: dict[str, str] = {}
        self._entities: list[tuple[int, object]] = []
        self._blocks: dict[str, None] = {}
        self._handle = 0x1000
        for item in _own_objects(document):
            self._add(item)

    def write(self, path: Path) -> None:
        # R2000 is the first version that can state its units.
        header = [
            (9, "$ACADVER"),
            (1, "AC1015"),
            (9, "$INSUNITS"),
            (70, _MILLIMETRES),
        ]
        header += [(9, "$HANDSEED"), (5, f"{self._handle + 1:X}")]
        blocks = [tag for name in self._blocks for tag in ((0, "BLOCK"), (2, name), (70, 0), (0, "ENDBLK"))]
        tags: list[tuple[int, object]] = []
        for name, content in (("HEADER", header), ("BLOCKS", blocks), ("ENTITIES", self._entities)):
            tags += [(0, "SECTION"), (2, name), *content, (0, "ENDSEC")]
        text = "".join(f"{code}\n{_ascii(str(value))}\n" for code, value in [*tags, (0, "EOF")])
        path.write_text(text, encoding="ascii")

    def _add(self, item: Any) -> None:
        kind, original = _kind(item), _original(item)
        layer = _holder(item) or item.Label
        if kind == "Pipe":
            self._add_pipe(item)
        elif kind in ("Text", "DraftText"):
            self._add_text(item, layer)
        elif original and not _is_open_wire(item):
            self._add_block(item, layer, original.Label)
        elif kind in ("Point", "Part::Vertex", "Equipment"):
            self._add_block(item, layer, layer)
        elif _is_linework(item):
            self._add_edges(item, layer, item.Shape.Edges, _container_placement(item))

    def _add_pipe(self, pipe: Any) -> None:
        """Its diameter joins the layer's name, unless that has a number of its own."""
        layer = _holder(pipe) or (pipe.Base and _holder(pipe.Base)) or "Pipe"
        if not re.search(r"\d", layer):
            layer += f"-De{pipe.Diameter.Value:g}"
        wire = pipe.Proxy.getWire(pipe)
        if wire:
            self._add_edges(pipe, layer, wire.Edges, pipe.getGlobalPlacement())

    def _add_edges(self, item: Any, layer: str, edges: list[Any], placement: Any) -> None:
        for edge in edges:
            curve = type(edge.Curve).__name__
            if curve == "Circle" and edge.isClosed():
                self._start("CIRCLE", item, layer, placement.multVec(edge.Curve.Center))
                self._entities.append((40, edge.Curve.Radius))
            elif curve in ("Line", "LineSegment"):
                start, end = (placement.multVec(vertex.Point) for vertex in edge.Vertexes)
                self._start("LINE", item, layer, start)
                self._entities += [(11, end.x), (21, end.y), (31, end.z)]
            elif curve == "Circle":
                self._add_arc(item, layer, edge, placement)
            else:
                self._start("POLYLINE", item, layer, FreeCAD.Vector())
                self._entities += [(66, 1), (70, 8)]
                for point in edge.discretize(Deflection=_CURVE_DEFLECTION_MM):
                    self._start("VERTEX", item, layer, placement.multVec(point))
                    self._entities.append((70, 32))
                self._entities.append((0, "SEQEND"))

    def _add_arc(self, item: Any, layer: str, edge: Any, placement: Any) -> None:
        """A true arc, so that a filleted corner is one elbow. DXF gives it in the axes of its own plane."""
        normal = placement.Rotation.multVec(edge.Curve.Axis)
        level = abs(normal.x) < 1 / 64 and abs(normal.y) < 1 / 64
        x_axis = FreeCAD.Vector(0, int(level), int(not level)).cross(normal).normalize()
        y_axis = normal.cross(x_axis)
        centre = placement.multVec(edge.Curve.Center)
        ends = [placement.multVec(edge.Curve.value(parameter)) - centre for parameter in edge.ParameterRange]
        first, last = (math.degrees(math.atan2(end.dot(y_axis), end.dot(x_axis))) for end in ends)
        self._start(
            "ARC", item, layer, FreeCAD.Vector(*(centre.dot(axis) for axis in (x_axis, y_axis, normal)))
        )
        self._entities += [(40, edge.Curve.Radius), (50, first), (51, last)]
        self._entities += [(210, normal.x), (220, normal.y), (230, normal.z)]

    def _add_text(self, item: Any, layer: str) -> None:
        placement = _container_placement(item).multiply(item.Placement)
        self._start("TEXT", item, layer, placement.Base)
        self._entities += [
            (40, item.ViewObject.FontSize.Value),
            (1, " ".join(item.Text)),
            (50, _turn(placement)),
        ]

    def _add_block(self, item: Any, layer: str, name: str) -> None:
        """The object's label is its tag, unless it has a Tag property."""
        container = _container_placement(item)
        placement = container.multiply(item.Placement)
        at = (
            container.multVec(item.Shape.Point)
            if _kind(item) in ("Point", "Part::Vertex")
            else placement.Base
        )
        name = re.sub(r'[<>/\\":;?*|=`]', "_", name)
        self._blocks[name] = None
        self._start("INSERT", item, layer, at)
        self._entities += [(2, name), (50, _turn(placement)), (66, 1)]
        attributes = {"TAG": item.Label}
        for key in item.PropertiesList:
            value = getattr(item, key) if key.upper() in _ATTRIBUTES else ""
            # Lengths are left out: a point's own Z is its place in millimetres, not a level.
            if isinstance(value, (str, int, float)) and value != "":
                attributes[key.upper()] = value
        for key, value in attributes.items():
            self._start("ATTRIB", item, layer, at)
            self._entities += [(40, 1), (1, value), (2, key), (70, 1)]
        self._entities.append((0, "SEQEND"))

    def _start(self, kind: str, item: Any, layer: str, at: Any) -> None:
        self._handle += 1
        self.objects[f"{self._handle:X}"] = item.Name
        self._entities += [
            (0, kind),
            (5, f"{self._handle:X}"),
            (8, layer),
            (10, at.x),
            (20, at.y),
            (30, at.z),
        ]


def _is_open_wire(item: Any) -> bool:
    """A copy of a plain run of pipe is pipe; a copy of anything else is a symbol."""
    return _is_linework(item) and _kind(_original(item)) == "Wire" and not _original(item).Closed


def _turn(placement: Any) -> float:
    axis = placement.Rotation.multVec(FreeCAD.Vector(1, 0, 0))
    return math.degrees(math.atan2(axis.y, axis.x))


def _ascii(text: str) -> str:
    return re.sub(
        r"[^ -~]", lambda match: f"\\U+{min(ord(match[0]), 0xFFFD):04X}", " ".join(text.splitlines())
    )
