"""What lies near what, in plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.network import Point

Floats = NDArray[np.float64]
Line = Sequence[Point]
# Up to this many pairs, measuring them all takes less time than importing a spatial index.
_FEW_PAIRS = 1_000_000


def length_of(line: Line) -> float:
    return sum(map(math.dist, line, line[1:]))


def span_of(points: Sequence[Point]) -> float:
    """The longest side of the box around some points."""
    return max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0)


class Segments:
    """The straight pieces of some lines. `line[i]` is the line that piece i belongs to."""

    def __init__(self, lines: Sequence[Line]) -> None:
        pieces = [
            (a[0], a[1], b[0], b[1], index) for index, line in enumerate(lines) for a, b in pairwise(line)
        ]
        table = np.array(pieces, dtype=float).reshape(-1, 5)
        self.starts, self.ends, self.line = table[:, :2], table[:, 2:4], table[:, 4].astype(int)
        self.lengths: Floats = np.hypot(*(self.ends - self.starts).T)

    def nearest(self, points: Sequence[Point]) -> tuple[NDArray[np.intp], Floats]:
        """For each point, the nearest piece and the distance to it."""
        plan = np.array(points, dtype=float).reshape(-1, 3)[:, :2]
        if not len(self.line) or not len(plan):
            return np.zeros(len(plan), np.intp), np.full(len(plan), np.inf)
        if len(plan) * len(self.line) > _FEW_PAIRS:
            import shapely

            tree = shapely.STRtree(shapely.linestrings(np.stack([self.starts, self.ends], axis=1)))
            pairs, distances = tree.query_nearest(
                shapely.points(plan), return_distance=True, all_matches=False
            )
            pieces, gaps = np.zeros(len(plan), np.intp), np.full(len(plan), np.inf)
            pieces[pairs[0]], gaps[pairs[0]] = pairs[1], distances
            return pieces, gaps
        dx, dy = (self.ends - self.starts).T
        x, y = plan[:, :1] - self.starts[:, 0], plan[:, 1:] - self.starts[:, 1]
        share = np.clip((x * dx + y * dy) / np.maximum(self.lengths**2, 1e-30), 0, 1)
        distances = np.hypot(x - share * dx, y - share * dy)
        return distances.argmin(axis=1), distances.min(axis=1)
