"""Finds room for every node number, on the drawing itself or on enlarged details of it."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from cadplug.writers.placement import Box, Placer
from cadplug.writers.report.figures.scenes import Scene, extent_of
from cadplug.writers.report.paper.page import Frame, Spot
from cadplug.writers.report.paper.typeface import Typeface
from solver.network import Node

NUMBER_SIZE = 6.4
NUMBER_HEIGHT = NUMBER_SIZE * 0.74
MARGIN = 22.0
# Between two small details side by side.
GUTTER = 12.0
MOST_FINDINGS_NUMBERED = 200
FEW_PIPES = 400

Placed = tuple[Node, Spot]

# Nodes nearer than this on paper share one label; more than a few must be truly one above the other.
_SAME_SPOT = 1.5
_MOST_IN_A_LABEL = 6
_SAME_PLACE_IN_METRES = 0.05
# More labels than this in a cell of paper cannot be told apart, even if leaders found them room.
_CELL = (30.0, 24.0)
_MOST_IN_A_CELL = 6
# A few numbers get a close view of their own spot; many share a tile.
_FEW = 60
_LEAST_ZOOM_OF_FEW = 2.5
_LEAST_ZOOM_OF_MANY = 1.4
_SMALL_HEIGHT = 150.0
# On a sheet with few numbers, and on any.
_MOST_LEADERS = (20, 40)
# The share of the paper beyond which many numbers are not worth trying to place.
_MOST_INK = 0.6
_RING = 5.0
_SAMPLES_APART = 20.0


@dataclass(frozen=True, slots=True)
class View:
    """Shows the point `centre` (metres) in the middle of a frame whose corner is (0, 0)."""

    width: float
    height: float
    centre: Spot
    # Points on paper for each metre.
    scale: float

    @classmethod
    def fitting(cls, extent: Frame, width: float, most_height: float, most_scale: float) -> View:
        across = (width - 2 * MARGIN) / max(extent.width, 1e-9)
        up = (most_height - 2 * MARGIN) / max(extent.height, 1e-9)
        scale = min(across, up, most_scale)
        return cls(
            width,
            min(most_height, max(_SMALL_HEIGHT, extent.height * scale + 2 * MARGIN)),
            extent.middle,
            scale,
        )

    @property
    def frame(self) -> Frame:
        return Frame(0, 0, self.width, self.height)

    @property
    def window(self) -> Frame:
        (x, y), dx, dy = self.centre, self.width / 2 / self.scale, self.height / 2 / self.scale
        return Frame(x - dx, y - dy, x + dx, y + dy)

    def spot(self, spot: Spot) -> Spot:
        return self.path([spot])[0]

    def path(self, spots: list[Spot]) -> list[Spot]:
        (cx, cy), scale, ox, oy = self.centre, self.scale, self.width / 2, self.height / 2
        return [((x - cx) * scale + ox, (y - cy) * scale + oy) for x, y in spots]


@dataclass(slots=True)
class Sheet:
    """A view with its numbers placed. The placer still has room for lesser labels."""

    view: View
    placer: Placer
    numbers: list[tuple[Box, str]] = field(default_factory=list)
    left_over: list[Placed] = field(default_factory=list)
    knows_the_drawing: bool = False
    # Where a finding is circled, in metres.
    ringed: set[Spot] = field(default_factory=set)


@dataclass(slots=True)
class Numberer:
    scene: Scene
    face: Typeface
    # The width and the greatest height of a detail.
    room: Spot
    most_details: int
    details: list[Sheet] = field(default_factory=list)
    omitted: int = 0

    def overview(self, view: View) -> Sheet:
        """Also fills `details` with the enlargements that its left-over numbers need."""
        numbered = self.scene.numbered
        labels, crowded = _labels(numbered, view)
        sheet = None if len(crowded) > max(len(numbered) / 3, 2 * _FEW) else self._placed(view, labels)
        if sheet is None:
            sheet, crowded = self._sampled(view), numbered
        self._detail([*crowded, *sheet.left_over], view.scale)
        return sheet

    def _sampled(self, view: View) -> Sheet:
        """The supply alone if details follow; else also a node here and there, each on a leader."""
        roots = [placed for placed in self.scene.numbered if placed[0].kind in ("source", "outfall")]
        critical = {case.critical for case in self.scene.cases}
        others = (
            [] if self.most_details else sorted(self.scene.numbered, key=lambda p: p[0].id not in critical)
        )
        sheet = self._sheet(view, with_drawing=False)
        taken: list[Spot] = []
        for node, place in [*roots, *others]:
            spot = view.spot(place)
            if all(math.dist(spot, other) > _SAMPLES_APART for other in taken):
                taken.append(spot)
                width = self.face.width(node.id, NUMBER_SIZE)
                if box := sheet.placer.near_point(spot, width, NUMBER_HEIGHT, radius=7):
                    sheet.numbers.append((box._replace(leader=spot), node.id))
        return sheet

    def _sheet(self, view: View, *, with_drawing: bool) -> Sheet:
        sheet = Sheet(view, Placer(NUMBER_HEIGHT, view.frame.inset(2)))
        for _, _, spot in self.scene.findings[:MOST_FINDINGS_NUMBERED]:
            if view.window.holds(spot):
                sheet.placer.keep_clear(Box(*view.spot(spot), 2 * _RING, 2 * _RING))
                sheet.ringed.add(spot)
        if with_drawing:
            self._mark_what_is_drawn(sheet)
        return sheet

    def _placed(self, view: View, labels: list[list[Placed]]) -> Sheet | None:
        """None if so many numbers need a leader that the lines would hide the pipes."""
        if self._ink_of(labels) > _MOST_INK * _paper_under(labels, view):
            return None
        sheet = self._sheet(view, with_drawing=bool(labels) or len(self.scene.pipes) <= FEW_PIPES)
        most_leaders = min(max(_MOST_LEADERS[0], 0.15 * len(labels)), _MOST_LEADERS[1])
        moved = []
        for label in labels:
            if not self._place(sheet, label, insist=False):
                moved.append(label)
                if len(moved) > most_leaders:
                    return None
        sheet.left_over = [
            each for label in moved if not self._place(sheet, label, insist=True) for each in label
        ]
        return sheet

    def _ink_of(self, labels: list[list[Placed]]) -> float:
        digits = sum(len(node.id) for label in labels for node, _ in label)
        return (digits * self.face.width("0", NUMBER_SIZE) + 3 * len(labels)) * (NUMBER_HEIGHT + 3)

    def _mark_what_is_drawn(self, sheet: Sheet) -> None:
        view, window = sheet.view, sheet.view.window
        sheet.knows_the_drawing = True
        for _, _, path in self.scene.pipes_in(window):
            sheet.placer.avoid_line(view.path(path))
        for node, spot in self.scene.nodes_in(window):
            side = _side_of(node)
            sheet.placer.keep_clear(Box(*view.spot(spot), side, side))

    def _place(self, sheet: Sheet, label: list[Placed], insist: bool) -> bool:
        text = "/".join(node.id for node, _ in label)
        spot, width = sheet.view.spot(label[0][1]), self.face.width(text, NUMBER_SIZE)
        radius = max(0.0, *(_side_of(node) / 2 - 0.8 for node, _ in label))
        radius = _RING if any(place in sheet.ringed for _, place in label) else radius
        box = sheet.placer.near_point(spot, width, NUMBER_HEIGHT, radius=radius, insist=insist)
        if box:
            sheet.numbers.append((box, text))
        return box is not None

    def _detail(self, wanted: list[Placed], overview_scale: float) -> None:
        """One enlargement that shows all the wanted numbers, else one for each half of them."""
        if not wanted:
            return
        extent = extent_of([spot for _, spot in wanted])
        has_room = len(self.details) < self.most_details
        if has_room and (sheet := self._enlarged(wanted, extent, overview_scale)):
            self._add_neighbours(sheet, wanted)
            self.details.append(sheet)
        elif not has_room or max(extent.width, extent.height) < _SAME_PLACE_IN_METRES:
            self.omitted += len(wanted)
        else:
            axis = 0 if extent.width / self.room[0] > extent.height / self.room[1] else 1
            for lower in (True, False) if axis == 0 else (False, True):
                half = [placed for placed in wanted if (placed[1][axis] < extent.middle[axis]) == lower]
                self._detail(half, overview_scale)

    def _enlarged(self, wanted: list[Placed], extent: Frame, overview_scale: float) -> Sheet | None:
        width, height = self.room
        few = len(wanted) <= _FEW
        half = (width - GUTTER) / 2
        sizes = [(half, _SMALL_HEIGHT), (width, 0.42 * height), (half, height)] if few else [(width, height)]
        least = overview_scale * (_LEAST_ZOOM_OF_FEW if few else _LEAST_ZOOM_OF_MANY)
        views = [
            View.fitting(extent, *size, zoom * overview_scale) for size in sizes for zoom in (8, 30, 1000)
        ]
        for view in dict.fromkeys(view for view in views if view.scale >= least):
            labels, crowded = _labels(wanted, view)
            if not crowded and (sheet := self._placed(view, labels)) and not sheet.left_over:
                return sheet
        return None

    def _add_neighbours(self, sheet: Sheet, wanted: list[Placed]) -> None:
        done, window = {node.id for node, _ in wanted}, sheet.view.window
        others = [each for each in self.scene.numbered if each[0].id not in done and window.holds(each[1])]
        for label in _labels(others, sheet.view)[0]:
            self._place(sheet, label, insist=False)


def _side_of(node: Node) -> float:
    """Of the square that its mark fills."""
    return 6.4 if node.kind in ("source", "outfall") else 4.0 if node.device else 1.6


def _paper_under(labels: list[list[Placed]], view: View) -> float:
    if len(labels) <= 2 * _FEW:
        return math.inf
    extent = extent_of([label[0][1] for label in labels])
    return (extent.width * view.scale + 2 * MARGIN) * (extent.height * view.scale + 2 * MARGIN)


def _labels(nodes: list[Placed], view: View) -> tuple[list[list[Placed]], list[Placed]]:
    """The nodes of each label, highest first; and the nodes that are too crowded for one."""
    by_spot: dict[tuple[int, int], list[Placed]] = defaultdict(list)
    origin = nodes[0][1] if nodes else (0.0, 0.0)
    step = _SAME_SPOT / view.scale
    for placed in nodes:
        x, y = placed[1]
        by_spot[round((x - origin[0]) / step), round((y - origin[1]) / step)].append(placed)
    cells = {spot: (spot[0] * _SAME_SPOT // _CELL[0], spot[1] * _SAME_SPOT // _CELL[1]) for spot in by_spot}
    loads = Counter(cells.values())
    labels, crowded = [], []
    for spot, label in by_spot.items():
        is_heap = len(label) > _MOST_IN_A_LABEL and any(
            math.dist(place, label[0][1]) > _SAME_PLACE_IN_METRES for _, place in label
        )
        if is_heap or loads[cells[spot]] > _MOST_IN_A_CELL:
            crowded += label
        else:
            labels.append(sorted(label, key=lambda placed: -placed[0].at[2]))
    return labels, crowded
