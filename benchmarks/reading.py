"""Reading and joining 100,000 entities, beside ezdxf's own reading of the same file."""

from __future__ import annotations

import gc
import tempfile
from pathlib import Path

import ezdxf

from benchmarks.drawings import HEAD_PITCH_MM, PROJECT, RANGE_PITCH_MM
from benchmarks.measure import Ratio, best_time
from cadplug.project.coordinates import in_metres
from cadplug.project.loading import load_project, tables_of
from cadplug.readers import registry
from cadplug.topology.build import build
from solver.catalogue import Catalogue

RANGES, HEADS_ON_EACH = 200, 167


def write_plan(folder: Path) -> Path:
    """A plan with nothing but pipework: for each head a line, a size label and a block."""
    document = ezdxf.new(units=ezdxf.units.MM)
    for name in ("PUMP", "SPRINKLER"):
        document.blocks.new(name).add_circle((0, 0), 100)
    space = document.modelspace()
    space.add_line((0, -RANGE_PITCH_MM), (0, (RANGES - 1) * RANGE_PITCH_MM), {"layer": "SPK-DN150"})
    space.add_blockref("PUMP", (0, -RANGE_PITCH_MM))
    for y in range(0, RANGES * RANGE_PITCH_MM, RANGE_PITCH_MM):
        for x in range(0, HEADS_ON_EACH * HEAD_PITCH_MM, HEAD_PITCH_MM):
            space.add_line((x, y), (x + HEAD_PITCH_MM, y), {"layer": "SPK"})
            space.add_text("DN50", height=150, dxfattribs={"layer": "SPK", "insert": (x + 1200, y + 80)})
            space.add_blockref("SPRINKLER", (x + HEAD_PITCH_MM, y))
    path = folder / "plan.dxf"
    document.saveas(path)
    path.with_suffix(".toml").write_text(
        PROJECT.replace('"SPK-DN{size}"', '"SPK-DN{size}, SPK"'), encoding="utf-8"
    )
    return path


def read_and_join(path: Path) -> None:
    project = load_project(path.with_suffix(".toml"))
    sketch = registry.read(path, project)
    building = build([sketch], in_metres(project, sketch.metres_per_unit), Catalogue(tables_of(project)))
    assert len(building.networks[0].nodes_of("sprinkler")) == RANGES * HEADS_ON_EACH


def ratios() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        path = write_plan(Path(folder))
        # The command holds the garbage collector back, so both sides run without it.
        gc.disable()
        try:
            peer = best_time(lambda: ezdxf.readfile(path), repeats=2)
            gc.collect()
            ours = best_time(lambda: read_and_join(path), repeats=2)
        finally:
            gc.enable()
    return [Ratio("Reading and joining 100,000 entities / ezdxf reading them", ours, peer, "s", 2)]
