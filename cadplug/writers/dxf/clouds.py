"""Revision clouds around what changed between two results, as a drawing to attach to the newer one."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import shapely

from cadplug.writers.dxf.files import save_new, units_code
from cadplug.writers.dxf.layers import Role
from cadplug.writers.dxf.layout import bounds_of, extent_of, plan_length, text_height_for
from cadplug.writers.dxf.sheet import Sheet
from cadplug.writers.placement import XY
from solver.network import Point

Mark = tuple[Sequence[Point], str]

_SMALLEST_TEXT = 0.15
# In text heights.
_REACH, _ARC = 2.5, 2.5
_FEWEST_ARCS, _MOST_ARCS = 7, 2000
_BULGE = 0.55


def write(path: Path, marks: Sequence[Mark], metres_per_unit: float) -> None:
    """Each mark is the points of a pipe, or one point, in metres, and what to say of it."""
    marks = [mark for mark in marks if mark[0]]
    paths = [points for points, _ in marks]
    extent = extent_of(bounds_of(point for points in paths for point in points))
    height = text_height_for(map(plan_length, paths), extent, metres_per_unit)
    sheet = Sheet(metres_per_unit, max(_SMALLEST_TEXT, height))
    layer = sheet.layers.name(Role.REVISION)
    reach = _REACH * sheet.text_height
    rims = [_rim(points, reach, _ARC * sheet.text_height) for points in paths]
    for points, rim in zip(paths, rims, strict=True):
        sheet.entities.polyline(layer, rim, points[0][2], width=reach / 25, closed=True, bulge=_BULGE)
        sheet.placer.avoid_line([*rim, rim[0]])
    for (points, text), rim in zip(marks, rims, strict=True):
        top = (*max(rim, key=lambda point: point[0] + point[1]), points[0][2])
        if not sheet.label_point(layer, top, [text], radius=reach / 3, insist=True):
            sheet.entities.text(layer, top, text, sheet.text_height / 2)
    view = bounds_of([*(point for rim in rims for point in rim), *(box[:2] for box in sheet.boxes)])
    save_new(sheet, units_code(metres_per_unit), view, path)


def _rim(points: Sequence[Point], reach: float, arc: float) -> list[XY]:
    """Evenly spaced, and anticlockwise so that the arcs bulge outwards."""
    plan = [point[:2] for point in points]
    ring = shapely.LineString([plan[0], *plan]).buffer(reach).exterior
    ring = ring if ring.is_ccw else ring.reverse()
    count = min(max(_FEWEST_ARCS, round(ring.length / arc)), _MOST_ARCS)
    spots = shapely.line_interpolate_point(ring, [n / count for n in range(count)], normalized=True)
    return [(x, y) for x, y in shapely.get_coordinates(spots).tolist()]
