"""Every position of the area of operation on one ceiling, in the shape that the standard asks."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby

import numpy as np
from numpy.typing import NDArray

from solver.fire.plan import Floats, Indices
from solver.fire.sprinklers.layout import ROW_WIDTH, Layout

Heads = tuple[int, ...]
# From where to where along the ranges.
_Window = tuple[float, float]

# Coordinates rounded to the millimetre must not cost an area one more head.
ROUNDING = 2e-4
_ON_EDGE = 0.02
_FALLBACK_RATIO = 1.2
# Heads that cover less of their rectangle than this, as round a courtyard, are not one area.
_LEAST_FILL = 0.7
# Kept within its zone, an area reaches at most this many times as far from its first head.
_MOST_STRETCH = 2.0


@dataclass(frozen=True, slots=True)
class Shape:
    """The least side along the ranges, on a grid and on a tree; infinite for a whole range.
    The most favourable area takes the nearest count of heads, and grows away from the supply."""

    area: float
    grid_side: float
    tree_side: float
    favourable: bool = False


@dataclass(frozen=True, slots=True)
class _Row:
    """A range's heads, seen along one direction. `covered` is the running total of their areas."""

    heads: list[int]
    along: list[float]
    starts: list[float]
    ends: list[float]
    covered: list[float]
    across: float
    feed: float
    # None where the range runs another way, so that no area starts from it.
    side: float | None
    # The heads in each window that was asked for, and their area.
    held: dict[_Window, tuple[list[int], float]] = field(default_factory=dict)


def operating_areas(layout: Layout, areas: Floats, members: Sequence[int], shape: Shape) -> dict[Heads, bool]:
    """The sets of heads that cover the area, each with whether it has the standard's shape.

    Every one of `members` is in some set. Where no rectangle of members fits round a head, the nearest heads
    of the ceiling make up the area; a ceiling that is too small for that opens whole.
    """
    if areas.sum() < shape.area * (1 - ROUNDING):
        return {tuple(range(len(areas))): False}
    found: dict[Heads, bool] = {}
    for family in np.unique(layout.family[list(members)]).tolist():
        sweep = _Sweep(layout, areas, _rows(layout, areas, set(members), family, shape), shape)
        found |= dict.fromkeys(sweep.positions(), True)
    outside = ~np.isin(np.arange(len(areas)), members)
    for head in sorted(set(members).difference(*found)):
        found.setdefault(_nearest(layout, areas, head, outside, shape), False)
    return found


def _frame(layout: Layout, family: int) -> tuple[Floats, Floats]:
    cosine, sine = math.cos(layout.directions[family]), math.sin(layout.directions[family])
    x, y = (layout.points - layout.points[0]).T
    return x * cosine + y * sine, y * cosine - x * sine


def _rows(layout: Layout, areas: Floats, members: set[int], family: int, shape: Shape) -> list[_Row]:
    along, across = _frame(layout, family)
    own = layout.family == family
    back, forward = (np.where(own, layout.extents[:, side], np.sqrt(areas) / 2) for side in (0, 1))
    columns = [each.tolist() for each in (along, along - back, along + forward, areas, across, layout.feed)]

    def row(heads: list[int], side: float | None) -> _Row:
        at, starts, ends, sizes, offsets, feeds = ([column[head] for head in heads] for column in columns)
        covered = [0.0, *accumulate(sizes)]
        return _Row(heads, at, starts, ends, covered, sum(offsets) / len(heads), min(feeds), side)

    rows = []
    for heads, gridded in zip(layout.ranges, layout.gridded, strict=True):
        if own[heads[0]]:
            side = shape.grid_side if gridded else shape.tree_side
            rows += [row(list(run), side) for inside, run in groupby(heads, members.__contains__) if inside]
        else:
            rows += [row([head], None) for head in heads if head in members]
    return rows


class _Sweep:
    """Slides the area's far side along every range, and fills it from the ranges beside."""

    def __init__(self, layout: Layout, areas: Floats, rows: list[_Row], shape: Shape) -> None:
        self._rows, self._shape, self._reach = rows, shape, layout.reach
        self._needed = shape.area * (1 - ROUNDING)
        self._areas: list[float] = areas.tolist()
        self._feed: list[float] = layout.feed.round(3).tolist()
        self._spans = np.array([(row.starts[0], row.ends[-1], row.across, row.feed) for row in rows]).T

    def positions(self) -> Iterator[Heads]:
        for seed in self._rows:
            if seed.side is None:
                continue
            wanted: list[list[_Row]] = []
            others: list[list[_Row]] = []
            for sign in (-1, 1):
                rows = self._beside(seed, sign)
                towards = bool(rows) and (rows[0].feed <= seed.feed) != self._shape.favourable
                (wanted if towards else others).append([seed, *rows])
            for window in self._windows(seed, seed.side):
                for sides in (wanted, others):
                    if filled := [heads for rows in sides if (heads := self._filled(rows, window))]:
                        yield from filled
                        break

    def _beside(self, seed: _Row, sign: int) -> list[_Row]:
        """The rows on one side that share some of the seed's length, nearest first."""
        starts, ends, across, feed = self._spans
        offset = sign * (across - seed.across)
        shared = np.minimum(ends, seed.ends[-1]) - np.maximum(starts, seed.starts[0])
        least = ROW_WIDTH / 2
        if seed.side == math.inf:
            least = np.minimum(ends - starts, seed.ends[-1] - seed.starts[0]) * 0.49
        near = np.flatnonzero((shared > least) & (offset > -ROW_WIDTH / 2) & (offset < self._shape.area))
        ordered = near[np.lexsort((feed[near], offset[near].round(2)))]
        return [row for index in ordered.tolist() if (row := self._rows[index]) is not seed]

    def _windows(self, seed: _Row, side: float) -> list[_Window]:
        """The stretches of a range, whole heads each, that are just as long as the side or the area."""
        count, half_pitch = len(seed.heads), (seed.ends[-1] - seed.starts[0]) / len(seed.heads) / 2
        length = side * (1 - ROUNDING) - half_pitch * self._shape.favourable
        starts, ends, covered = (np.array(each) for each in (seed.starts, seed.ends, seed.covered))
        own = np.arange(count)
        lasts = np.minimum(
            np.maximum(ends.searchsorted(starts + length), own),
            covered.searchsorted(covered[:-1] + self._needed) - 1,
        )
        firsts = np.maximum(
            np.minimum(starts.searchsorted(ends - length, "right") - 1, own),
            covered.searchsorted(covered[1:] - self._needed, "right") - 1,
        )
        first, last = np.concatenate([own, firsts]), np.concatenate([lasts, own])
        whole = (first >= 0) & (last < count)
        if whole.any():
            # Rounded, so that ranges alike share their windows and what each window holds is found once.
            edges = (starts[first[whole]].round(4).tolist(), ends[last[whole]].round(4).tolist())
            return sorted(set(zip(*edges, strict=True)))
        if side == math.inf:
            return [(-math.inf, math.inf)]
        length += half_pitch
        return [(seed.starts[0], seed.starts[0] + length), (seed.ends[-1] - length, seed.ends[-1])]

    def _filled(self, rows: list[_Row], window: _Window) -> Heads | None:
        chosen: list[int] = []
        left, across = self._needed, rows[0].across
        for row in rows:
            if abs(row.across - across) > self._reach:
                break
            heads, covered = row.held.get(window) or self._hold(row, window)
            if not heads:
                continue
            across = row.across
            if covered < left:
                chosen += heads
                left -= covered
                continue
            if self._needed - left < _LEAST_FILL * self._width(rows[0], window) * abs(
                across - rows[0].across
            ):
                return None
            for head in sorted(heads, key=self._feed.__getitem__):
                chosen.append(head)
                left -= self._areas[head]
                if left <= 0:
                    break
            return tuple(sorted(chosen))
        return None

    def _width(self, seed: _Row, window: _Window) -> float:
        start, end = window
        if self._shape.favourable:
            return end - start
        return min(end, seed.ends[-1]) - max(start, seed.starts[0])

    def _hold(self, row: _Row, window: _Window) -> tuple[list[int], float]:
        first, stop = self._stretch(row, *window)
        held = row.held[window] = row.heads[first:stop], row.covered[stop] - row.covered[first]
        return held

    def _stretch(self, row: _Row, start: float, end: float) -> tuple[int, int]:
        first, stop = bisect_left(row.along, start - _ON_EDGE), bisect_right(row.along, end + _ON_EDGE)
        if stop - first > 1 and row.along[first] < start + _ON_EDGE and row.along[stop - 1] > end - _ON_EDGE:
            # A staggered range has a head on both edges, and only one of them belongs to the area.
            first_is_nearer = self._feed[row.heads[first]] < self._feed[row.heads[stop - 1]]
            return (first, stop - 1) if first_is_nearer == self._shape.favourable else (first + 1, stop)
        return first, stop


def _nearest(layout: Layout, areas: Floats, head: int, outside: NDArray[np.bool_], shape: Shape) -> Heads:
    """Heads `outside` the zone are taken only where its own are too few, or much farther off."""
    along, across = _frame(layout, int(layout.family[head]))
    ratio = 1.0 if shape.favourable else max(_FALLBACK_RATIO**2, shape.grid_side**2 / shape.area)
    distance = np.maximum(np.abs(along - along[head]) / ratio, np.abs(across - across[head])).round(3)
    chosen = _first_to_cover(layout, areas, distance, shape.area)
    if outside[chosen].any():
        own = _first_to_cover(layout, areas, np.where(outside, np.inf, distance), shape.area)
        if not outside[own].any() and distance[own].max() <= _MOST_STRETCH * distance[chosen].max():
            chosen = own
    return tuple(sorted(chosen.tolist()))


def _first_to_cover(layout: Layout, areas: Floats, distance: Floats, area: float) -> Indices:
    most = min(len(areas) - 1, math.ceil(area / max(areas.min(), 1e-3)))
    near = np.flatnonzero(distance <= np.partition(distance, most)[most])
    ordered = near[np.lexsort((layout.feed[near].round(3), distance[near]))]
    return ordered[: int(np.searchsorted(areas[ordered].cumsum(), area * (1 - ROUNDING))) + 1]
