"""Where each point of the building goes in the drawing that we write, and how large its text is."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from pathlib import Path

from cadplug.study import Study
from cadplug.writers.dxf.files import Bounds
from cadplug.writers.dxf.sheet import preferred_height
from solver.network import Pipe, Point

# A typical pipe is this many text heights long, which leaves room for its label and for its nodes'.
_HEIGHTS_IN_A_PIPE = 15
_LEAST_HEIGHTS_ACROSS = 90
# Where pipes are very short, text is kept up to a legible size, as long as labels still stack beside them.
_HEIGHTS_IN_A_LABEL = 5.5
_LEGIBLE_TEXT, _LEGIBLE_AMONG_FIXTURES, _SMALLEST_TEXT = 0.1, 0.06, 0.01
_SMALLEST_EXTENT = 1.0


def bounds_of(points: Iterable[Sequence[float]]) -> Bounds:
    listed = list(points) or [(0.0, 0.0)]
    xs, ys = [point[0] for point in listed], [point[1] for point in listed]
    return (min(xs), min(ys), max(xs), max(ys))


def extent_of(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1], _SMALLEST_EXTENT)


def plan_length(path: Sequence[Point]) -> float:
    if len(path) == 2:
        return math.hypot(path[1][0] - path[0][0], path[1][1] - path[0][1])
    return sum([math.hypot(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(path)])


def text_height_for(
    lengths: Iterable[float], extent: float, metres_per_unit: float, *, plumbing: bool = False
) -> float:
    """From the pipes' lengths in plan: between the median and the one that a third of the run is under."""
    level = sorted(length for length in lengths if length > _SMALLEST_TEXT) or [extent]
    median, third = level[len(level) // 2], sum(level) / 3
    long = next(each for each, run in zip(level, accumulate(level), strict=True) if run > third)
    roomy = math.sqrt(median * max(median, long)) / _HEIGHTS_IN_A_PIPE
    legible = min(_LEGIBLE_AMONG_FIXTURES if plumbing else _LEGIBLE_TEXT, median / _HEIGHTS_IN_A_LABEL)
    height = min(max(roomy, legible), extent / _LEAST_HEIGHTS_ACROSS)
    return preferred_height(max(height, _SMALLEST_TEXT), metres_per_unit)


class Layout:
    """Floors go back to where they were drawn. Those of other files are set out below the first file's."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._shifts = {name: floor.shift for name, floor in study.floors.items()}
        # A flat plan gets flat results, whatever levels its labels give.
        first = study.sketches[0]
        self._flat = first.format != "ifc" and len(study.sketches) == 1
        self._flat = self._flat and not any(point[2] for stroke in first.strokes for point in stroke.points)
        # The other files' floors: each file's name, and the bounds that it was given.
        self.insets: list[tuple[str, Bounds]] = []
        if first.format != "ifc":
            self._set_out_other_files(first.path)

    def point(self, point: Point, floor: str | None) -> Point:
        dx, dy = self._shifts.get(floor or "", (0.0, 0.0))
        return (point[0] + dx, point[1] + dy, 0.0 if self._flat else point[2])

    def path(self, pipe: Pipe) -> list[Point]:
        dx, dy = self._shifts.get(pipe.floor or "", (0.0, 0.0))
        return [(x + dx, y + dy, 0.0 if self._flat else z) for x, y, z in pipe.path]

    def _set_out_other_files(self, first: Path) -> None:
        files = {name: floor.file for name, floor in self._study.floors.items() if floor.file != first}
        if not files:
            return
        drawn: dict[Path, list[Point]] = {first: []}
        for system in self._study.systems:
            for pipe in system.network.pipes.values():
                drawn.setdefault(files.get(pipe.floor or "", first), []).extend(self.path(pipe))
        own = bounds_of(drawn.pop(first))
        gap = 0.3 * extent_of(own)
        top = min([own[1], *(y for line in self._study.sketches[0].background() for _, y in line)]) - gap
        left = own[0]
        for file, points in drawn.items():
            x0, y0, x1, y1 = bounds_of(points)
            for name in (name for name, each in files.items() if each == file):
                self._shifts[name] = (self._shifts[name][0] + left - x0, self._shifts[name][1] + top - y1)
            self.insets.append((file.name, (left, top - (y1 - y0), left + x1 - x0, top)))
            left += x1 - x0 + gap
