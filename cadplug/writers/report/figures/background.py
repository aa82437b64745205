"""The rest of the drawing, to be shown faintly under the pipes."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cadplug.study import Study
from cadplug.writers.report.figures.numbering import View
from cadplug.writers.report.figures.scenes import bounds_of, extent_of, reaching_into
from cadplug.writers.report.paper.page import Spot

# The largest lines are kept: walls, not door handles.
_MOST_POINTS = 40_000
_SMALLEST_ON_PAPER = 1.5


@dataclass(slots=True)
class Background:
    study: Study
    _lines: dict[Path, tuple[list[list[Spot]], NDArray[np.float64]]] = field(default_factory=dict)

    def seen_in(self, view: View, floor_name: str | None) -> list[list[Spot]]:
        """In the view's own points."""
        floor = self.study.floors.get(floor_name or "")
        dx, dy = floor.shift if floor else (0.0, 0.0)
        in_file = View(view.width, view.height, (view.centre[0] + dx, view.centre[1] + dy), view.scale)
        windows = [
            plan.window for plan in self.study.project.floors if plan.name == floor_name and plan.window
        ]
        frames = [in_file.window, *(extent_of(list(window)) for window in windows)]
        lines, bounds = self._lines_of(floor.file if floor else self.study.sketches[0].path)
        spans = (bounds[:, 2:] - bounds[:, :2]).max(axis=1)
        within = set.intersection(*(set(reaching_into(frame, bounds)) for frame in frames))
        seen, points = [], 0
        visible = np.sum(spans * view.scale >= _SMALLEST_ON_PAPER)
        for index in np.argsort(-spans, kind="stable")[:visible].tolist():
            if index in within and points <= _MOST_POINTS:
                seen.append(in_file.path(lines[index]))
                points += len(lines[index])
        return seen

    def _lines_of(self, file: Path) -> tuple[list[list[Spot]], NDArray[np.float64]]:
        if file not in self._lines:
            sketches = [sketch for sketch in self.study.sketches if sketch.path == file]
            lines = [line for sketch in sketches for line in sketch.background() if line[1:]]
            self._lines[file] = (lines, bounds_of(lines))
        return self._lines[file]
