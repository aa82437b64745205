"""The rest of the drawing, to be shown faintly under the pipes."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from cadplug.study import Study
from cadplug.writers.report.figures.numbering import View, reaches_into
from cadplug.writers.report.figures.scenes import extent_of
from cadplug.writers.report.paper.page import Frame, Spot

# The largest lines are kept: walls, not door handles.
_MOST_POINTS = 40_000
_SMALLEST_ON_PAPER = 1.5


@dataclass(slots=True)
class Background:
    study: Study
    _lines: dict[Path, list[tuple[Frame, list[Spot]]]] = field(default_factory=dict)

    def seen_in(self, view: View, floor_name: str | None) -> list[list[Spot]]:
        """In the view's own points."""
        floor = self.study.floors.get(floor_name or "")
        dx, dy = floor.shift if floor else (0.0, 0.0)
        in_file = View(view.width, view.height, (view.centre[0] + dx, view.centre[1] + dy), view.scale)
        windows = [
            plan.window for plan in self.study.project.floors if plan.name == floor_name and plan.window
        ]
        frames = [in_file.window, *(extent_of(list(window)) for window in windows)]
        seen, points = [], 0
        for extent, line in self._lines_of(floor.file if floor else self.study.sketches[0].path):
            if points > _MOST_POINTS or max(extent.width, extent.height) * view.scale < _SMALLEST_ON_PAPER:
                break
            if all(reaches_into(frame, [extent[:2], extent[2:]]) for frame in frames):
                seen.append(in_file.path(line))
                points += len(line)
        return seen

    def _lines_of(self, file: Path) -> list[tuple[Frame, list[Spot]]]:
        if file not in self._lines:
            sketches = [sketch for sketch in self.study.sketches if sketch.path == file]
            lines = [
                (extent_of(line), line) for sketch in sketches for line in sketch.background() if line[1:]
            ]
            self._lines[file] = sorted(lines, key=lambda each: -max(each[0].width, each[0].height))
        return self._lines[file]
