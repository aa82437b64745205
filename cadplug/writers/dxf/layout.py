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
_HEIGHTS_IN_A_PIPE = 19
_LEAST_HEIGHTS_ACROSS = 70
_SMALLEST_EXTENT = 1.0


def bounds_of(points: Iterable[Sequence[float]]) -> Bounds:
    listed = list(points) or [(0.0, 0.0)]
    xs, ys = [point[0] for point in listed], [point[1] for point in listed]
    return (min(xs), min(ys), max(xs), max(ys))


def extent_of(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1], _SMALLEST_EXTENT)


def plan_length(path: Sequence[Point]) -> float:
    return sum([math.hypot(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(path)])


def text_height_for(paths: Sequence[Sequence[Point]], metres_per_unit: float) -> float:
    """From the pipe length below which a third of all pipework lies: neither nipples nor mains set it."""
    extent = extent_of(bounds_of(point for path in paths for point in path))
    lengths = sorted(map(plan_length, paths))
    third = sum(lengths) / 3
    typical = next(
        (each for each, run in zip(lengths, accumulate(lengths), strict=True) if run > third), extent
    )
    height = min(typical / _HEIGHTS_IN_A_PIPE, extent / _LEAST_HEIGHTS_ACROSS)
    return preferred_height(max(height, 0.01), metres_per_unit)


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
        return [self.point(point, pipe.floor) for point in pipe.path]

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
