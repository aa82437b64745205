"""A drawing in progress: our entities and layers, and labels that keep off each other. In metres."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from itertools import repeat

from cadplug.writers.dxf.entities import BY_LAYER, Entities
from cadplug.writers.dxf.layers import Layers
from cadplug.writers.placement import XY, Box, Placer
from solver.network import Point

# In text heights.
LINE_PITCH, ARROW = 1.5, 1.8
# What the designer came for is set this much larger.
EMPHASIS = 1.45

_PREFERRED_HEIGHTS = (1.0, 1.25, 1.5, 1.8, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0)
# Arial's advances, in heights of a capital, which is how CAD measures text.
_ADVANCES = {
    character: advance
    for characters, advance in (
        ("ijl'", 0.32), (" .,:;/!|ftI[]", 0.39), ('()-r"²³', 0.5), ("cksvxyzJ", 0.7),
        ("0123456789abdeghnopquL=+<>_àèéòù", 0.8), ("mMW%@—…", 1.25),
    )
    for character in characters
}  # fmt: skip
_OTHER_ADVANCE = 1.02


def text_width(text: str, height: float) -> float:
    return height * sum(map(_ADVANCES.get, text, repeat(_OTHER_ADVANCE)))


def preferred_height(metres: float, metres_per_unit: float) -> float:
    """The next round number of drawing units at or below `metres`."""
    units = metres / metres_per_unit
    decade = 10.0 ** math.floor(math.log10(units))
    fitting = [step for step in _PREFERRED_HEIGHTS if step * decade <= units * 1.001]
    return max(fitting, default=1.0) * decade * metres_per_unit


class Sheet:
    def __init__(self, metres_per_unit: float, text_height: float, *, r12: bool = False) -> None:
        self.entities = Entities(metres_per_unit, r12=r12)
        self.layers = Layers()
        self.placer = Placer(text_height)
        self.text_height = text_height
        # Every label placed so far, which the legend must not cover.
        self.boxes: list[Box] = []

    def with_height(self, text_height: float) -> Sheet:
        """The same sheet, to draw on in another size."""
        other = copy.copy(self)
        other.text_height = preferred_height(text_height, self.entities.metres_per_unit)
        return other

    def size_of(self, lines: Sequence[str]) -> XY:
        height = self.text_height
        return (
            max([text_width(line, height) for line in lines]),
            height * (1 + LINE_PITCH * (len(lines) - 1)),
        )

    def label_point(
        self,
        layer: str,
        at: Point,
        lines: Sequence[str],
        *,
        radius: float = 0.0,
        insist: bool = False,
        colour: int = BY_LAYER,
    ) -> bool:
        box = self.placer.near_point(at[:2], *self.size_of(lines), radius=radius, insist=insist)
        if box:
            self._write(layer, box, at[2], lines, colour, flush_right=box.x + box.width / 2 < at[0])
        return box is not None

    def label_path(
        self,
        layer: str,
        path: Sequence[Point],
        lines: Sequence[str],
        *,
        insist: bool = False,
        colour: int = BY_LAYER,
    ) -> bool:
        plan, pen = [point[:2] for point in path], 0.7 * ARROW * self.text_height
        box = self.placer.along_path(plan, *self.size_of(lines), pen=pen, insist=insist)
        if box:
            self._write(layer, box, max(point[2] for point in path), lines, colour)
        return box is not None

    def ring(self, layer: str, at: Point, radius: float, pen: float, colour: int = BY_LAYER) -> None:
        """A circle with a line width that shows whatever the lineweight settings."""
        ends = [(at[0] - radius, at[1]), (at[0] + radius, at[1])]
        self.entities.polyline(layer, ends, at[2], width=pen, closed=True, bulge=1, colour=colour)

    def arrow(self, layer: str, a: Point, b: Point, length: float, colour: int = BY_LAYER) -> None:
        """A filled arrowhead halfway from `a` to `b`, which must differ in plan."""
        step = length / 2 / math.dist(a[:2], b[:2])
        dx, dy = (b[0] - a[0]) * step, (b[1] - a[1]) * step
        x, y, z = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2
        left, right = (x - dx - dy / 2, y - dy + dx / 2, z), (x - dx + dy / 2, y - dy - dx / 2, z)
        self.entities.triangle(layer, (x + dx, y + dy, z), left, right, colour)

    def _write(
        self, layer: str, box: Box, z: float, lines: Sequence[str], colour: int, *, flush_right: bool = False
    ) -> None:
        self.boxes.append(box)
        height = self.text_height
        for row, line in enumerate(lines):
            start = box.width / 2 - text_width(line, height) if flush_right else -box.width / 2
            x, y = box.point(start, box.height / 2 - height * (1 + LINE_PITCH * row))
            self.entities.text(layer, (x, y, z), line, height, box.angle, colour)
        if box.leader:
            margin = 0.4 * height
            end = box._replace(width=box.width + margin, height=box.height + margin).edge_towards(box.leader)
            self.entities.line(layer, (*box.leader, z), (*end, z), colour)
