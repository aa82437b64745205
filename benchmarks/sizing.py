"""`size` beside `check`, each as a whole command."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks.drawings import write_grid
from benchmarks.measure import Ratio, python_cost


def ratios() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        drawing = write_grid(Path(folder), 1_000)
        checking = python_cost("-m", "cadplug", "check", drawing, "-o", folder)
        sizing = python_cost("-m", "cadplug", "size", drawing, "-o", folder, repeats=1)
    return [Ratio("`size` / `check`, 1,000-head grid", sizing.seconds, checking.seconds, "s", 20)]
