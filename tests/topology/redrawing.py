"""A reference case taken apart, given people's drawing habits at random, and saved again as DXF."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import ezdxf
import ezdxf.path
from ezdxf.math import Matrix44, Vec3

METRES_PER_UNIT = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0}
# Two ends that both miss by this much are still within the tolerance of one another.
WIDEST_MISS = 0.07


@dataclass
class Line:
    layer: str
    points: list
    # The bulge of the segment that starts at each point.
    bulges: dict = field(default_factory=dict)


@dataclass
class Block:
    name: str
    at: Vec3
    radius: float
    attributes: dict


@dataclass
class Lettering:
    layer: str
    text: str
    at: Vec3
    direction: Vec3
    height: float


class Redrawing:
    """In metres until it is saved."""

    def __init__(self, path, layers):
        document = ezdxf.readfile(path)
        scale = METRES_PER_UNIT[document.units]
        self.lines, self.blocks, self.texts = [], [], []
        self.units, self.matrix, self.nested = 6, Matrix44(), False
        for entity in document.modelspace():
            kind, dxf = entity.dxftype(), entity.dxf
            if kind == "INSERT":
                circles = document.blocks[dxf.name].query("CIRCLE")
                radius = circles[0].dxf.radius * scale if circles else 0.1
                attributes = {each.dxf.tag: each.dxf.text for each in entity.attribs}
                self.blocks.append(Block(dxf.name, dxf.insert * scale, radius, attributes))
            elif not dxf.layer.startswith(layers):
                continue
            elif kind == "TEXT":
                at, direction = entity.get_placement()[1] * scale, Vec3.from_deg_angle(dxf.rotation)
                self.texts.append(Lettering(dxf.layer, dxf.text, at, direction, dxf.height * scale))
            else:
                points = ezdxf.path.make_path(entity).control_vertices()
                self.lines.append(Line(dxf.layer, [point * scale for point in points]))
        self.flat = not any(point.z for line in self.lines for point in line.points)

    def ends(self):
        """Each line with the index of an end, and the direction in which it points out of that end."""
        for line in self.lines:
            for end, before in ((0, 1), (-1, -2)):
                step = line.points[end] - line.points[before]
                yield line, end, step.normalize(), step.magnitude

    def block_at(self, point, reach=0.001):
        return next((block for block in self.blocks if block.at.distance(point) <= reach), None)

    def save(self, path):
        document = ezdxf.new(units=self.units)
        scale = 1 / METRES_PER_UNIT[self.units]
        matrix = self.matrix @ Matrix44.scale(scale)
        space = document.modelspace()
        lines = document.blocks.new("PLAN") if self.nested else space
        for line in self.lines:
            _add_line(lines, line, matrix)
        if self.nested:
            space.add_blockref("PLAN", (0, 0))
        for block in self.blocks:
            if block.name not in document.blocks:
                document.blocks.new(block.name).add_circle((0, 0), block.radius * scale)
            insert = space.add_blockref(block.name, matrix.transform(block.at))
            for tag, text in block.attributes.items():
                insert.add_attrib(tag, text, insert.dxf.insert)
        for text in self.texts:
            angle = matrix.transform_direction(text.direction).angle_deg % 180
            added = space.add_text(text.text, height=text.height * scale, rotation=angle)
            added.dxf.layer = text.layer
            added.set_placement(
                matrix.transform(text.at), align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER
            )
        document.saveas(path)
        return path


def _add_line(layout, line, matrix):
    points, attributes = list(matrix.transform_vertices(line.points)), {"layer": line.layer}
    if line.bulges:
        sense = math.copysign(1, matrix.determinant())
        corners = [(*point.vec2, sense * line.bulges.get(nth, 0)) for nth, point in enumerate(points)]
        layout.add_lwpolyline(corners, "xyb", dxfattribs=attributes | {"elevation": points[0].z})
    elif len(points) == 2:
        layout.add_line(*points, dxfattribs=attributes)
    else:
        layout.add_polyline3d(points, dxfattribs=attributes)


def _some(items, random, share=0.3):
    items = list(items)
    return random.sample(items, math.ceil(share * len(items)))


def exploded(drawing, random):
    drawing.lines = [Line(line.layer, [a, b]) for line in drawing.lines for a, b in pairwise(line.points)]


def unbroken_crossings(drawing, random):
    """Two like branches on either side of a main become one line."""
    for line, end, way, _ in list(drawing.ends()):
        point = line.points[end]
        meeting = [each for each in drawing.ends() if each[0].points[each[1]].isclose(point)]
        if drawing.flat and len(meeting) == 2 and not drawing.block_at(point) and line in drawing.lines:
            ((other, other_end, other_way, _),) = [each for each in meeting if each[0] is not line]
            on_main = any(
                abs(a.distance(point) + point.distance(b) - a.distance(b)) < 1e-9
                for main in drawing.lines
                for a, b in pairwise(main.points)
                if main is not line and main is not other
            )
            if on_main and way.isclose(-other_way) and len(other.points) == 2:
                line.points[end] = other.points[-1 - other_end]
                drawing.lines.remove(other)


def near_misses(drawing, random):
    for line, end, way, length in _some(drawing.ends(), random):
        if length > 0.6 and not drawing.block_at(line.points[end], 0.5):
            line.points[end] -= way * random.uniform(0.005, WIDEST_MISS)


def overshoots(drawing, random):
    for line, end, way, length in _some(drawing.ends(), random):
        if length > 0.6:
            line.points[end] += way * random.uniform(0.005, WIDEST_MISS)


def shaky_ends(drawing, random):
    for line, end, _, length in _some(drawing.ends(), random):
        if length > 0.6:
            line.points[end] += Vec3.from_angle(random.uniform(0, math.tau), random.uniform(0, 0.008))


def doubled_lines(drawing, random):
    for line in _some(drawing.lines, random):
        a, b = line.points[:2]
        whole = replace(line, points=list(line.points))
        drawing.lines.append(random.choice([whole, Line(line.layer, [a.lerp(b, 0.2), a.lerp(b, 0.7)])]))


def trimmed_at_rims(drawing, random):
    for line, end, way, length in list(drawing.ends()):
        block = drawing.block_at(line.points[end])
        if block and length > 3 * block.radius and not way.z:
            line.points[end] -= way * block.radius


def symbols_beside(drawing, random):
    for block in _some(drawing.blocks, random):
        ways = [way for line, end, way, _ in drawing.ends() if line.points[end].distance(block.at) < 0.01]
        on_it = [
            (b - a).normalize()
            for line in drawing.lines
            for a, b in pairwise(line.points)
            if abs(a.distance(block.at) + block.at.distance(b) - a.distance(b)) < 1e-9
        ]
        if on_it and all(way.is_parallel(on_it[0]) and not way.z for way in ways + on_it):
            block.at += on_it[0].orthogonal() * random.choice([-1, 1]) * random.uniform(0.02, 0.2)


def stacked_symbols(drawing, random):
    for block in _some(drawing.blocks, random):
        drawing.blocks.append(replace(block, attributes=random.choice([{}, block.attributes])))


def rounded_corners(drawing, random):
    """Of the small radius of a real elbow, which cuts little off the length."""
    for line in drawing.lines if drawing.flat else ():
        points = line.points[:1]
        for before, corner, after in zip(line.points, line.points[1:], line.points[2:], strict=False):
            into, out = (corner - before).normalize(), (after - corner).normalize()
            if abs(into.dot(out)) > 0.01 or drawing.block_at(corner, 0.3):
                points.append(corner)
                continue
            line.bulges[len(points)] = math.copysign(math.tan(math.pi / 8), into.cross(out).z)
            points += [corner - into * 0.05, corner + out * 0.05]
        line.points = [*points, line.points[-1]]


def stray_z(drawing, random):
    for line in _some(drawing.lines, random, 0.1) if drawing.flat else ():
        for nth in random.choice([range(len(line.points)), [0]]):
            line.points[nth] += Vec3(0, 0, 2.59)


def legend(drawing, random):
    corner = Vec3(min(point.x for line in drawing.lines for point in line.points) - 12, 0)
    drawing.lines.append(Line(drawing.lines[0].layer, [corner, corner + Vec3(1, 0)]))
    for nth, block in enumerate({block.name: block for block in drawing.blocks}.values(), 1):
        drawing.blocks.append(replace(block, at=corner + Vec3(0, -3 * nth), attributes={}))


def mirrored(drawing, random):
    drawing.matrix = Matrix44.scale(-1, 1, 1)


def moved(drawing, random):
    """Rotated, in other units, at map coordinates, perhaps inside a block."""
    drawing.matrix = Matrix44.chain(
        drawing.matrix,
        Matrix44.z_rotate(random.uniform(0, math.tau)),
        Matrix44.translate(random.choice([0, 39_000_000]), random.uniform(0, 5_000_000), 0),
    )
    drawing.units, drawing.nested = random.choice(sorted(METRES_PER_UNIT)), random.random() < 0.3


def shuffled(drawing, random):
    for line in _some(drawing.lines, random, 0.5):
        if not line.bulges:
            line.points.reverse()
    for items in (drawing.lines, drawing.blocks, drawing.texts):
        random.shuffle(items)


# In the order in which they can be applied to one drawing.
HABITS = [
    unbroken_crossings, rounded_corners, symbols_beside, trimmed_at_rims, doubled_lines, near_misses,
    overshoots, shaky_ends, stacked_symbols, stray_z, legend, mirrored, moved, shuffled,
]  # fmt: skip
