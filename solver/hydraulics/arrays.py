"""The array types of the solver."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def sum_by(index: Ints, values: Floats | Ints, size: int) -> Floats:
    """The sum of the values that share each index."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def any_by(index: Ints, flags: Flags, size: int) -> Flags:
    """Whether any of the flags that share each index is set."""
    found = np.zeros(size, dtype=bool)
    found[index[flags]] = True
    return found


def ranges(starts: Ints, counts: Ints) -> Ints:
    """range(start, start + count) for each pair, end to end."""
    before = np.cumsum(counts) - counts
    joined: Ints = np.repeat(starts - before, counts) + np.arange(int(counts.sum()))
    return joined


def distinct(values: Ints) -> Ints:
    """Sorted and without repeats. On runs already in order it is far faster than numpy's `unique`."""
    ordered = np.sort(values, kind="stable")
    return ordered[firsts(ordered)]


def firsts(values: Floats | Ints) -> Flags:
    """Where each run of equal values begins."""
    first = np.ones(len(values), dtype=bool)
    first[1:] = values[1:] != values[:-1]
    return first
