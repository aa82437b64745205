"""The least supply pressure of very many sets of open outlets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.calculation import Resources
from solver.hydraulics import operating
from solver.hydraulics.arrays import Floats, Ints, ranges
from solver.hydraulics.circuit import Circuit, Outlets, Reducer

# Pa. A set that no pressure serves ranks as this much, plus what its worst outlet lacks.
UNSERVED = 1e12
# Sets are solved together in batches of about so many nodes, which fit the processor's cache.
_BATCH_NODES = 20_000


class UnsolvedError(ArithmeticError):
    def __init__(self, ids: list[str]) -> None:
        super().__init__(ids)
        self.ids = ids


@dataclass(frozen=True, slots=True)
class Extremes:
    """Two of the sets, by their numbers."""

    worst: int
    best: int
    worst_pressure: float
    best_pressure: float


@dataclass(frozen=True, slots=True)
class Sets:
    """The outlets of each set, end to end, and how many each has."""

    members: Ints
    counts: Ints

    @classmethod
    def of(cls, rows: Ints) -> Sets:
        return cls(rows.ravel(), np.full(len(rows), rows.shape[1]))

    def __len__(self) -> int:
        return len(self.counts)

    def select(self, chosen: Ints) -> Sets:
        starts = np.cumsum(self.counts) - self.counts
        return Sets(self.members[ranges(starts[chosen], self.counts[chosen])], self.counts[chosen])

    def rows(self) -> list[Ints]:
        return np.split(self.members, np.cumsum(self.counts)[:-1])


@dataclass(frozen=True, slots=True)
class Search:
    """Sets name their outlets by position in `outlets` and `ids`."""

    reducer: Reducer
    outlets: Outlets
    ids: Sequence[str]
    resources: Resources
    task: str

    def exact(self, sets: Sets) -> Floats:
        return self._in_batches(sets, self._solve)

    def extremes(self, sets: Sets, want: Literal["worst", "best", "both"]) -> Extremes:
        pressures = self.exact(sets)
        worst, best = int(np.argmax(pressures)), int(np.argmin(pressures))
        return Extremes(worst, best, float(pressures[worst]), float(pressures[best]))

    def _in_batches(self, sets: Sets, work: Callable[[Sets], Floats]) -> Floats:
        found, done, step = (
            [np.zeros(0)],
            0,
            self.reducer.skeleton.largest + 2 * int(sets.counts.max(initial=1)),
        )
        step = max(_BATCH_NODES // step, 1)
        while done < len(sets):
            found.append(work(sets.select(np.arange(done, min(done + step, len(sets))))))
            done = min(done + step, len(sets))
            if len(sets) > step:
                self.resources.progress(self.task, done, len(sets))
        return np.concatenate(found)

    def _circuit(self, sets: Sets) -> Circuit:
        return self.reducer.circuit(
            self.outlets.select(sets.members), np.repeat(np.arange(len(sets)), sets.counts)
        )

    def _solve(self, sets: Sets) -> Floats:
        solution, throttled = operating.least_unregulated(self._circuit(sets))
        pressures, balanced = solution.state.pressure, solution.balanced
        if len(again := np.flatnonzero(throttled & balanced)):
            solution = operating.least_regulated(self._circuit(sets.select(again)), pressures[again])
            shortfall = solution.shortfall
            pressures[again] = np.where(
                np.greater(shortfall, 0), UNSERVED + shortfall, solution.state.pressure
            )
            balanced[again] = solution.balanced
        if not balanced.all():
            raise UnsolvedError([self.ids[member] for member in sets.rows()[int(np.argmin(balanced))]])
        return pressures
