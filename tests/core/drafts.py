"""A small hydrant drawing that tests change in one way at a time."""

import ezdxf

PROJECT = """\
[[pipes]]
layer = "DN{size}"
system = "fire"
material = "steel-medium"

[[symbols]]
block = "PUMP"
kind = "source"

[[symbols]]
block = "HYDRANT"
kind = "wall-hydrant"
k_factor = 85

[systems.fire]
kind = "hydrant"
standard = "UNI 10779"

[[systems.fire.cases]]
name = "all"
open = "all"
min_pressure = "2 bar"
"""


class Draft:
    """A main of three lines from (0, 0) to (30, 0), with branches at x = 15, 25 and 30."""

    def __init__(self, folder, name="plan"):
        self.path = folder / f"{name}.dxf"
        self.document = ezdxf.new(units=ezdxf.units.M)
        self.space = self.document.modelspace()
        for block in ("PUMP", "HYDRANT"):
            self.document.blocks.new(block).add_circle((0, 0), 0.1)
        self.space.add_blockref("PUMP", (0, 0))
        self.main = [self.line((x, 0), (x + 10, 0), 65) for x in (0, 10, 20)]
        self.branches = [self.branch(x) for x in (15, 25, 30)]
        self.path.with_suffix(".toml").write_text(PROJECT)

    def line(self, start, end, dn):
        return self.space.add_line(start, end, dxfattribs={"layer": f"DN{dn}"})

    def branch(self, x):
        self.space.add_blockref("HYDRANT", (x, 8)).add_attrib("TAG", f"H{x}", (x, 8))
        return self.line((x, 0), (x, 8), 40)

    def save(self):
        self.document.saveas(self.path)
        return self.path
