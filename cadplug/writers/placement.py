"""Places labels on a plan so that none covers another. Any unit will do, with y upwards.

Whoever asks first is served first, so place labels in order of importance. Each one looks only at the
few cells of a grid that it touches, so the time is linear in the number of labels.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

XY = tuple[float, float]
# Left, bottom, right, top; then, unless it is square to the axes, the box that these bounds enclose.
_Obstacle = tuple[float, float, float, float, "Box | None"]

_CELL_IN_TEXT_HEIGHTS = 8
# Anything larger is scenery: a pipe miles long, a title the size of the building.
_MOST_CELLS_OF_A_LINE = 2000
_MOST_CELLS_ACROSS_A_BOX = 100
# In text heights.
_LEADERS = (1.8, 4.0, 7.0, 11.0, 16.0)
_CORNERS = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))
_ALONG = (0.5, 0.3, 0.7, 0.15, 0.85)


class Box(NamedTuple):
    """A rectangle by its centre, turned by `angle` radians. Text at that angle is never upside down."""

    x: float
    y: float
    width: float
    height: float
    angle: float = 0.0
    # Set when the label had to move away: draw a line from this point to `edge_towards(leader)`.
    leader: XY | None = None

    def point(self, along: float, across: float) -> XY:
        """The point that far from the centre in the box's own axes."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return (self.x + along * cos - across * sin, self.y + along * sin + across * cos)

    def edge_towards(self, target: XY) -> XY:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        dx, dy = target[0] - self.x, target[1] - self.y
        along = max(-self.width / 2, min(self.width / 2, dx * cos + dy * sin))
        across = max(-self.height / 2, min(self.height / 2, dy * cos - dx * sin))
        return self.point(along, across)

    def overlaps(self, other: Box) -> bool:
        dx, dy = other.x - self.x, other.y - self.y
        cos, sin = abs(math.cos(other.angle - self.angle)), abs(math.sin(other.angle - self.angle))
        for a, b in ((self, other), (other, self)):
            ux, uy = math.cos(a.angle), math.sin(a.angle)
            if 2 * abs(dx * ux + dy * uy) >= a.width + b.width * cos + b.height * sin:
                return False
            if 2 * abs(dy * ux - dx * uy) >= a.height + b.width * sin + b.height * cos:
                return False
        return True


class _Grid:
    def __init__(self, cell: float) -> None:
        self._cell = cell
        self._cells: dict[tuple[int, int], list[_Obstacle]] = {}

    def _keys(self, shape: _Obstacle) -> list[tuple[int, int]]:
        cell = self._cell
        rows = range(int(shape[1] // cell), int(shape[3] // cell) + 1)
        return [(i, j) for i in range(int(shape[0] // cell), int(shape[2] // cell) + 1) for j in rows]

    def add(self, shape: _Obstacle) -> None:
        for key in self._keys(shape):
            self._cells.setdefault(key, []).append(shape)

    def hits(self, shape: _Obstacle) -> bool:
        left, bottom, right, top, turned = shape
        for key in self._keys(shape):
            for other in self._cells.get(key, ()):
                near = other[0] < right and other[2] > left and other[1] < top and other[3] > bottom
                if near and (not (turned or other[4]) or _box_of(shape).overlaps(_box_of(other))):
                    return True
        return False


def _shape_of(box: Box, margin: float = 0.0) -> _Obstacle:
    cos, sin = abs(math.cos(box.angle)), abs(math.sin(box.angle))
    width, height = box.width + 2 * margin, box.height + 2 * margin
    dx, dy = (width * cos + height * sin) / 2, (width * sin + height * cos) / 2
    turned = Box(box.x, box.y, width, height, box.angle) if min(cos, sin) > 1e-3 else None
    return (box.x - dx, box.y - dy, box.x + dx, box.y + dy, turned)


def _box_of(shape: _Obstacle) -> Box:
    left, bottom, right, top, turned = shape
    return turned or Box((left + right) / 2, (bottom + top) / 2, right - left, top - bottom)


def readable_angle(a: XY, b: XY) -> float:
    """The angle of a line, turned so that text along it reads from the bottom or from the right."""
    angle = math.atan2(b[1] - a[1], b[0] - a[0])
    return (angle + math.pi / 2 - 0.02) % math.pi - math.pi / 2 + 0.02


class Placer:
    """Give it what is drawn (`keep_clear`, `avoid_line`), then ask for each label's place.

    A label with no room gets None. With `insist` it moves out on a leader, also to keep off lines.
    With `bounds` (left, bottom, right, top) no label reaches outside them.
    """

    def __init__(self, text_height: float, bounds: tuple[float, float, float, float] | None = None) -> None:
        self._text_height = text_height
        self._gap = 0.35 * text_height
        self._bounds = bounds or (-math.inf, -math.inf, math.inf, math.inf)
        self._cell = _CELL_IN_TEXT_HEIGHTS * text_height
        self._taken = _Grid(self._cell)
        self._labels = _Grid(self._cell)
        self._lines = _Grid(self._cell)

    def keep_clear(self, box: Box) -> None:
        """No label may cover this: a symbol, a legend, someone else's text."""
        if max(box.width, box.height) < _MOST_CELLS_ACROSS_A_BOX * self._cell:
            self._taken.add(_shape_of(box))

    def avoid_line(self, path: Sequence[XY]) -> None:
        """A label covers this only where it has no other room."""
        for a, b in pairwise(path):
            length = math.dist(a, b)
            pieces = math.ceil(length / self._cell)
            if pieces > _MOST_CELLS_OF_A_LINE:
                continue
            dx, dy = b[0] - a[0], b[1] - a[1]
            angle = math.atan2(dy, dx)
            for piece in range(pieces):
                t = (piece + 0.5) / pieces
                self._lines.add(_shape_of(Box(a[0] + t * dx, a[1] + t * dy, length / pieces, 0.0, angle)))

    def near_point(
        self, at: XY, width: float, height: float, *, radius: float = 0.0, insist: bool = False
    ) -> Box | None:
        """An upright label beside a point whose symbol reaches `radius` from it."""
        near = self._around(at, width, height, radius + self._gap, None)
        return self._take(chain(near, self._on_leaders(at, width, height, radius)) if insist else near)

    def along_path(
        self, path: Sequence[XY], width: float, height: float, *, insist: bool = False
    ) -> Box | None:
        """A label parallel to the longest straight of a path, on either side, if that is long enough."""
        a, b = max(pairwise(path), key=lambda ends: math.dist(*ends))
        box = self._take(self._beside(a, b, width, height)) if math.dist(a, b) >= 0.9 * width else None
        if box is None and insist:
            return self._take(self._on_leaders(((a[0] + b[0]) / 2, (a[1] + b[1]) / 2), width, height, 0.0))
        return box

    def _beside(self, a: XY, b: XY, width: float, height: float) -> Iterator[Box]:
        angle, length = readable_angle(a, b), math.dist(a, b)
        off = height / 2 + 1.8 * self._gap
        nx, ny = -math.sin(angle) * off, math.cos(angle) * off
        for t in _ALONG:
            if t == 0.5 or min(t, 1 - t) * length >= width / 2:
                x, y = a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])
                yield Box(x + nx, y + ny, width, height, angle)
                yield Box(x - nx, y - ny, width, height, angle)

    def _around(self, at: XY, width: float, height: float, reach: float, leader: XY | None) -> Iterator[Box]:
        # Off the corner of a large symbol, a label would seem to belong to the next one.
        large = leader is None and reach > 3 * self._text_height
        for i, j in _SIDES + _CORNERS if large else _CORNERS + _SIDES:
            off = max(self._gap, 0.75 * reach) if i and j else reach
            yield Box(
                at[0] + i * (off + width / 2), at[1] + j * (off + height / 2), width, height, 0.0, leader
            )

    def _on_leaders(self, at: XY, width: float, height: float, radius: float) -> Iterator[Box]:
        for length in _LEADERS:
            yield from self._around(at, width, height, radius + length * self._text_height, at)

    def _take(self, candidates: Iterable[Box]) -> Box | None:
        """The first that is clear of everything, else the first that covers nothing but lines."""
        left, bottom, right, top = self._bounds
        chosen = None
        for box in candidates:
            shape = _shape_of(box)
            inside = shape[0] >= left and shape[1] >= bottom and shape[2] <= right and shape[3] <= top
            if inside and not self._taken.hits(shape):
                if not self._lines.hits(shape) and not self._leader_crosses_a_label(box):
                    chosen = box
                    break
                chosen = chosen or box
        if chosen:
            self._taken.add(_shape_of(chosen, self._gap))
            self._labels.add(_shape_of(chosen))
            if chosen.leader:
                self.avoid_line((chosen.leader, chosen.edge_towards(chosen.leader)))
        return chosen

    def _leader_crosses_a_label(self, box: Box) -> bool:
        if box.leader is None:
            return False
        (x0, y0), (x1, y1) = box.leader, box.edge_towards(box.leader)
        line = Box(
            (x0 + x1) / 2, (y0 + y1) / 2, math.hypot(x1 - x0, y1 - y0), 0.0, math.atan2(y1 - y0, x1 - x0)
        )
        return self._labels.hits(_shape_of(line))
