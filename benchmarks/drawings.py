"""A gridded sprinkler drawing of any size, with its project file."""

from __future__ import annotations

import math
from pathlib import Path

import ezdxf

PROJECT = """\
title = "Sprinkler grid"

[[pipes]]
layer = "SPK-DN{size}"
system = "grid"
material = "steel-medium"

[[symbols]]
block = "PUMP"
kind = "source"

[[symbols]]
block = "SPRINKLER"
kind = "sprinkler"
k_factor = 80

[systems.grid]
kind = "sprinkler"
standard = "EN 12845"
hazard = "OH3"
installation = "wet"
"""
HEAD_PITCH_MM, RANGE_PITCH_MM, LEVEL_MM = 3000, 4000, 6000


def grid_shape(heads: int) -> tuple[int, int]:
    """Ranges, and heads on each: 40 x 25 for 1,000 and 100 x 100 for 10,000."""
    along = max(count for count in range(1, math.isqrt(heads) + 1) if heads % count == 0)
    return heads // along, along


def write_grid(folder: Path, heads: int) -> Path:
    """Ranges between two mains, fed at one corner. Writes grid-N.dxf and grid-N.toml."""
    ranges, along = grid_shape(heads)
    width, depth = along * HEAD_PITCH_MM, (ranges - 1) * RANGE_PITCH_MM
    document = ezdxf.new(units=ezdxf.units.MM)
    for name, radius in (("PUMP", 400), ("SPRINKLER", 100)):
        document.blocks.new(name).add_circle((0, 0), radius)
    space = document.modelspace()

    def pipe(dn: int, start: tuple[int, int, int], end: tuple[int, int, int]) -> None:
        space.add_line(start, end, dxfattribs={"layer": f"SPK-DN{dn}"})

    pipe(150, (0, -6000, 0), (0, -6000, LEVEL_MM))
    pipe(150, (0, -6000, LEVEL_MM), (0, 0, LEVEL_MM))
    pipe(150, (0, 0, LEVEL_MM), (0, depth, LEVEL_MM))
    pipe(100, (width, 0, LEVEL_MM), (width, depth, LEVEL_MM))
    space.add_blockref("PUMP", (0, -6000, 0))
    for row in range(ranges):
        y = row * RANGE_PITCH_MM
        pipe(32 if along <= 30 else 50, (0, y, LEVEL_MM), (width, y, LEVEL_MM))
        for column in range(along):
            at = ((column + 0.5) * HEAD_PITCH_MM, y, LEVEL_MM)
            space.add_blockref("SPRINKLER", at).add_attrib("TAG", f"S{row}-{column}", at, {"height": 100})
    path = folder / f"grid-{heads}.dxf"
    document.saveas(path)
    path.with_suffix(".toml").write_text(PROJECT, encoding="utf-8")
    return path
