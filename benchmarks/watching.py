"""From a save to the new overlay, beside ezdxf reading and saving the same drawing, both warm."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ezdxf

from benchmarks.drawings import write_grid
from benchmarks.measure import Ratio, best_time


def ratios() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        drawing = write_grid(folder, 1_000)
        overlay = folder / f"{drawing.stem}.overlay.dxf"
        peer = best_time(lambda: ezdxf.readfile(drawing).saveas(folder / "copy.dxf"), repeats=5)
        command = [sys.executable, "-m", "cadplug", "watch", str(drawing), "-o", name]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as watcher:
            try:
                _wait_for_new(overlay, None)
                ours = min(_save_to_overlay(drawing, overlay) for _ in range(5))
            finally:
                watcher.terminate()
    return [Ratio("`watch`, save to overlay, 1,000 heads / ezdxf read and save", ours, peer, "s", 2)]


def _save_to_overlay(drawing: Path, overlay: Path) -> float:
    time.sleep(0.5)
    before = overlay.stat().st_mtime_ns
    saved = shutil.copyfile(drawing, drawing.with_suffix(".tmp"))
    start = time.perf_counter()
    os.replace(saved, drawing)
    _wait_for_new(overlay, before)
    return time.perf_counter() - start


def _wait_for_new(path: Path, before: int | None) -> None:
    deadline = time.monotonic() + 60
    while not path.exists() or path.stat().st_mtime_ns == before:
        if time.monotonic() > deadline:
            raise TimeoutError(f"{path} was not written")
        time.sleep(0.002)
