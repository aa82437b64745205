"""A random sprinkler network, drawn as DXF and modelled as IFC in the habits of several exporters."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import ezdxf
import numpy as np

from benchmarks.step_models import Model, listed

OUTSIDE = {25: 33.7, 32: 42.4, 40: 48.3, 50: 60.3, 65: 76.1, 80: 88.9, 100: 114.3}
FIRE = ("Fire", "FIREPROTECTION")
PROJECT = """
[[pipes]]
{pipes}
system = "fire"
material = "steel-medium"
[[symbols]]
{named} = "Pump"
kind = "source"
[[symbols]]
{named} = "Head"
kind = "sprinkler"
k_factor = 80
[[symbols]]
{named} = "Gate"
kind = "gate-valve"
[systems.fire]
kind = "sprinkler"
standard = "EN 12845"
[[systems.fire.cases]]
name = "all"
open = "all"
min_pressure = "1 bar"
"""
DXF_PROJECT = PROJECT.format(pipes='layer = "DN{size}"', named="block")
IFC_PROJECT = PROJECT.format(pipes='ifc_system = "Fire"', named="ifc_name")


@dataclass
class Layout:
    """Pipes from centre to centre as (start, end, DN), and what stands at some of their ends."""

    pipes: list = field(default_factory=list)
    devices: dict = field(default_factory=dict)


def random_layout(chance):
    """A riser with a valve, a main with an offset, and ranges of pendent heads; at times a grid."""
    level, pitch, ranges = chance.uniform(3, 6), chance.uniform(2, 4), chance.randint(2, 3)
    layout = Layout(devices={(0, 0, 0): "Pump", (0, 0, 1.5): "Gate"})
    route = [(0, 0, 0), (0, 0, 1.5), (0, 0, level), (0, 2, level), (1, 3, level), (1, 4, level)]
    layout.pipes += [(a, b, dn) for a, b, dn in zip(route, route[1:], (100, 100, 100, 80, 80), strict=False)]
    gridded, heads = chance.random() < 0.5, chance.randint(2, 3)
    far = 1 + pitch * (heads + 1)
    for row in range(ranges):
        y, sizes = 4 + 3 * row, sorted(chance.choices([32, 40, 50], k=heads), reverse=True)
        if row:
            layout.pipes.append(((1, y - 3, level), (1, y, level), chance.choice([65, 80])))
        for nth, dn in enumerate(sizes):
            start, end = ((1 + pitch * each, y, level) for each in (nth, nth + 1))
            head = (end[0], y, level - chance.uniform(0.3, 1))
            layout.pipes += [(start, end, dn), (end, head, 25)]
            layout.devices[head] = "Head"
        if gridded:
            layout.pipes.append((end, (far, y, level), 32))
            layout.pipes += [((far, y - 3, level), (far, y, level), 50)] if row else []
    return layout


def draw(layout, path):
    document = ezdxf.new(units=ezdxf.units.M)
    for name in set(layout.devices.values()):
        document.blocks.new(name).add_circle((0, 0), 0.05)
    for start, end, dn in layout.pipes:
        document.modelspace().add_line(start, end, dxfattribs={"layer": f"DN{dn}"})
    for at, name in layout.devices.items():
        document.modelspace().add_blockref(name, at)
    document.saveas(path)
    return path


@dataclass(frozen=True)
class Habits:
    schema: str = "IFC4"
    unit: float = 0.001
    ports: str | None = "nests"
    pipes: str = "extrusion"
    # "none" is pipes that run from centre to centre, with no fittings.
    fittings: str = "extrusion"
    stated_size: bool = True
    # Left between the parts of each joint, in metres; below zero, how far a pipe is pushed into its fitting.
    play: float = 0.0
    # Pipes run on to the centres of their fittings, and the ports are there too.
    to_centres: bool = False
    pipes_have_ports: bool = True
    turned: float = 0.0
    origin: tuple = (0, 0, 0)


EXPORTERS = {
    "plain": Habits(),
    "2x3 in feet": Habits("IFC2X3", 0.3048, "connects", fittings="facets", stated_size=False, turned=0.4),
    "loose joints": Habits(ports="connects", pipes="disk", fittings="triangles", play=0.0015),
    "loose, no ports": Habits(ports=None, pipes="disk", play=0.0015, turned=2.0),
    "meshes alone": Habits(unit=1, ports=None, pipes="triangles", fittings="triangles", turned=1.0),
    "solids alone": Habits("IFC2X3", ports=None, pipes="facets", fittings="facets", stated_size=False),
    "boxes": Habits(fittings="box", turned=0.3),
    "boxes, no ports": Habits(ports=None, fittings="box"),
    "sockets": Habits(play=-0.0145),
    "sockets, no ports": Habits(ports=None, fittings="triangles", play=-0.015),
    "ports on fittings": Habits("IFC2X3", ports="connects", play=-0.015, pipes_have_ports=False),
    "round bends": Habits(ports=None, fittings="disk", turned=0.2),
    "centre lines": Habits(to_centres=True),
    "centre lines, no ports": Habits(ports=None, to_centres=True, turned=0.5),
    "centre lines, boxes": Habits(ports=None, fittings="box", to_centres=True),
    "ports alone": Habits(fittings="absent"),
    "map grid": Habits("IFC4X3_ADD2", 1, None, fittings="none", turned=0.7, origin=(1.5e6, 5.0e6, 120)),
    "no fittings": Habits(fittings="none"),
}
_CLASSES = {"Pump": "Pump", "Head": "FireSuppressionTerminal.SPRINKLER", "Gate": "Valve.ISOLATING"}


class Exporter(Model):
    def __init__(self, habits):
        super().__init__(habits.schema, unit=habits.unit, ports=habits.ports)
        self.habits = habits

    def world_point(self, at):
        c, s = math.cos(self.habits.turned), math.sin(self.habits.turned)
        return np.array([c * at[0] - s * at[1], s * at[0] + c * at[1], at[2]]) + self.habits.origin

    def solid(self, form, start, end, outside):
        if form == "disk":
            axis = self.add("Polyline", listed(self.point(start), self.point(end)))
            return self.add("SweptDiskSolid", axis, self.length(outside / 2000), "$", "$", "$")
        if form in ("triangles", "facets"):
            return self._prism(form, start, end, outside / 2000, 16)
        return self.cylinder(start, end, outside)

    def _prism(self, form, start, end, radius, sides):
        _, u, v = np.linalg.svd([np.subtract(end, start)])[2]
        angles = np.linspace(0, math.tau, sides, endpoint=False)
        points = [at + radius * (math.cos(a) * u + math.sin(a) * v) for at in (start, end) for a in angles]
        faces = [[n, (n + 1) % sides, sides + (n + 1) % sides, sides + n] for n in range(sides)]
        faces += [list(range(sides))[::-1], list(range(sides, 2 * sides))]
        if form == "triangles":
            fans = [listed(f[0] + 1, f[n] + 1, f[n + 1] + 1) for f in faces for n in range(1, len(f) - 1)]
            return self.add("TriangulatedFaceSet", self._point_list(points), "$", ".T.", listed(*fans), "$")
        refs = [self.point(each) for each in points]
        loops = [self.add("PolyLoop", listed(*(refs[n] for n in face))) for face in faces]
        bounded = [self.add("Face", listed(self.add("FaceOuterBound", loop, ".T."))) for loop in loops]
        return self.add("FacetedBrep", self.add("ClosedShell", listed(*bounded)))

    def _round_bend(self, first, last, outside):
        inwards = (first + last) / np.linalg.norm(first + last)
        hub = inwards * (first @ first) / (first @ inwards)
        points = first, hub - inwards * math.dist(hub, first), last
        arc = self.add("IndexedPolyCurve", self._point_list(points), "(IFCARCINDEX((1,2,3)))", "$")
        return self.add("SweptDiskSolid", arc, self.length(outside / 2000), "$", "$", "$")

    def _point_list(self, points):
        return self.add("CartesianPointList3D", listed(*(listed(*map(self.length, at)) for at in points)))

    def segment(self, start, end, dn, **more):
        solid = self.solid(self.habits.pipes, np.zeros(3), end - start, OUTSIDE[dn])
        ports = [start, end] if self.habits.pipes_have_ports else []
        pipe = self.element("PipeSegment", "Pipe", start, [self.shape(solid)], ports, **more)
        if self.habits.stated_size:
            self.describe(pipe, NominalDiameter=self.diameter(dn))
        return pipe

    def junction(self, kind, name, centre, mouths):
        """`mouths` are the place and DN of each port."""
        form, solids = self.habits.fittings, []
        if form == "box":
            half = max(math.dist(at, centre) for at, _ in mouths)
            side = self.length(2 * half)
            corner = self.add("Axis2Placement3D", self.point((0, 0, -half)), "$", "$")
            square = self.add("RectangleProfileDef", ".AREA.", "$", "$", side, side)
            solids = [self.add("ExtrudedAreaSolid", square, corner, self.direction((0, 0, 1)), side)]
        elif form == "disk" and name == "Elbow":
            solids = [
                self._round_bend(*(at - centre for at, _ in mouths), max(OUTSIDE[dn] for _, dn in mouths))
            ]
        elif form != "absent":
            solids = [self.solid(form, np.zeros(3), at - centre, OUTSIDE[dn] + 6) for at, dn in mouths]
        shapes = [self.shape(*solids)] if solids else []
        ports = [centre if self.habits.to_centres else at for at, _ in mouths]
        return self.element(kind, name, centre, shapes, ports)


def model_of(layout, habits, fault=None, victim=None):
    """`fault(model, start, end, dn)` models pipe number `victim` in its place, and returns the elements."""
    model, mouths, blamed = Exporter(habits), defaultdict(list), []
    legs = defaultdict(lambda: 0.0)
    for *ends, dn in layout.pipes:
        for end in ends:
            if habits.fittings != "none" or end in layout.devices:
                legs[end] = max(legs[end], 0.02 if layout.devices.get(end) == "Head" else OUTSIDE[dn] / 1000)
    ends_of = []
    for start, end, dn in layout.pipes:
        a, b = model.world_point(start), model.world_point(end)
        way = (b - a) / math.dist(a, b)
        first, last = a + way * legs[start], b - way * legs[end]
        mouths[start].append((first, dn))
        mouths[end].append((last, dn))
        first, last = (a, b) if habits.to_centres else (first, last)
        ends_of.append((first + way * habits.play, last - way * habits.play, dn))
    ports = []
    for at, own in mouths.items():
        name = layout.devices.get(at)
        if name or habits.fittings != "none":
            kind = _CLASSES[name] if name else "PipeFitting"
            name = name or ("Elbow", "Tee", "Cross")[len(own) - 2]
            ports += model.junction(kind, name, model.world_point(at), own).ports
    for number, ends in enumerate(ends_of):
        made = fault(model, *ends) if number == victim else [model.segment(*ends)]
        blamed += made if number == victim else []
        for port, at in (each for pipe in made[:1] for each in pipe.ports) if habits.play else ():
            for other in (other for other, place in ports if math.dist(at, place) < 1.1 * abs(habits.play)):
                model.connect(other, port)
    return model, blamed
