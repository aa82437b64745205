"""Revision clouds around what changed between two results, as a drawing to attach to the newer one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import shapely

from cadplug.writers.dxf.files import save_new, units_code
from cadplug.writers.dxf.layers import Role
from cadplug.writers.dxf.layout import bounds_of, extent_of, plan_length, text_height_for
from cadplug.writers.dxf.sheet import EMPHASIS, Sheet, preferred_height
from cadplug.writers.placement import XY
from solver.network import Point

Paths = Sequence[Sequence[Point]]
# The paths of a pipe, or one path of one point, in metres; and what to say of it.
Mark = tuple[Paths, str]

_SMALLEST_TEXT = 0.15
# In text heights.
_REACH, _ARC, _PEN = 2.2, 2.2, 0.12
_FEWEST_ARCS, _MOST_ARCS = 7, 2000
_BULGE = 0.55


def write_clouds(path: Path, marks: Sequence[Mark], network: Paths, metres_per_unit: float) -> None:
    """Changes that touch share a cloud. The paths of the whole `network` give the size of the text."""
    marks = [(drawn, text) for paths, text in marks if (drawn := [each for each in paths if each])]
    extent = extent_of(bounds_of(point for each in network for point in each))
    height = EMPHASIS * text_height_for(map(plan_length, network), extent, metres_per_unit)
    sheet = Sheet(metres_per_unit, preferred_height(max(_SMALLEST_TEXT, height), metres_per_unit))
    layer, height = sheet.layers.name(Role.REVISION), sheet.text_height
    lines = [
        shapely.MultiLineString([[p[:2] for p in (each[0], *each)] for each in paths]) for paths, _ in marks
    ]
    clouds = shapely.union_all([part.buffer(_REACH * height) for line in lines for part in line.geoms])
    rims = [_rim(ring, _ARC * height) for ring in _rings(clouds, 2 * _FEWEST_ARCS * _ARC * height)]
    for rim in rims:
        sheet.entities.polyline(layer, rim, 0.0, width=_PEN * height, closed=True, bulge=_BULGE)
        sheet.placer.avoid_line([*rim, rim[0]])
    for each in network:
        sheet.placer.avoid_scenery([point[:2] for point in each])
    for paths, text in marks:
        a, b = max((ends for each in paths for ends in pairwise((each[0], *each))), key=plan_length)
        middle = ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, 0.0)
        if not sheet.label_point(layer, middle, [text], radius=(_REACH + 1) * height, insist=True):
            sheet.entities.text(layer, middle, text, height / 2)
    view = bounds_of([*(point for rim in rims for point in rim), *(box[:2] for box in sheet.boxes)])
    save_new(sheet, units_code(metres_per_unit), view, path)


def _rings(clouds: shapely.Geometry, least_hole: float) -> Iterator[shapely.LinearRing]:
    """With the cloud on their left, so that the arcs bulge away from it."""
    for cloud in shapely.get_parts(shapely.orient_polygons(clouds)):
        yield cloud.exterior
        yield from (hole for hole in cloud.interiors if hole.length > least_hole)


def _rim(ring: shapely.LinearRing, arc: float) -> list[XY]:
    count = min(max(_FEWEST_ARCS, round(ring.length / arc)), _MOST_ARCS)
    spots = shapely.line_interpolate_point(ring, [n / count for n in range(count)], normalized=True)
    return [(x, y) for x, y in shapely.get_coordinates(spots).tolist()]
