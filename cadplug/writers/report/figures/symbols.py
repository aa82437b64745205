"""How pipes and devices look on a drawing, and the legend that explains them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cadplug.writers.report.paper.page import AMBER, BLUE, GREEN, INK, MUTED, NAVY, PURPLE, RED, Page, Spot
from solver.devices import TERMINALS, VALVES
from solver.network import Node

# By service, or by kind of system.
PIPE_COLOURS = {
    "hydrant": NAVY, "sprinkler": ".16 .3 .52", "spray": ".05 .42 .5", "water": BLUE,
    "drainage": ".45 .3 .15", "other": MUTED, "cold": BLUE, "hot": ".82 .25 .15", "return": PURPLE,
    "foul": ".45 .3 .15", "rain": ".05 .55 .55", "vent": GREEN, "rising-main": INK,
}  # fmt: skip
# The edge and the tint of each case's operating area.
AREA_COLOURS = ((RED, "1 .91 .9"), (GREEN, ".88 .96 .9"), (BLUE, ".89 .94 1"), (AMBER, "1 .95 .85"))
HIGHLIGHT = "1 .8 .3"
LEGEND_SIZE = 7.0


def mark_of(node: Node, is_open: bool) -> str:
    kind = node.kind
    if kind in ("source", "outfall"):
        return kind
    if kind in TERMINALS:
        return "open" if is_open else "terminal"
    return "valve" if kind in VALVES else "joint" if kind in ("junction", "node", "riser") else "device"


def draw_marks(page: Page, mark: str, spots: Sequence[Spot], size: float = 1.0) -> None:
    if mark == "joint":
        page.dots(spots, INK, 2.0 * size)
    elif mark == "terminal":
        page.rings(spots, INK, 3.8 * size)
    elif mark == "open":
        page.dots(spots, RED, 4.2 * size)
    elif mark == "valve":
        page.shapes([bow_tie(spot, 0.0) for spot in spots], INK)
    else:
        corners = {
            "source": ((-3.2, -3.2), (3.2, -3.2), (3.2, 3.2), (-3.2, 3.2)),
            "outfall": ((-4, 3), (4, 3), (0, -4)),
            "device": ((-2.8, 0), (0, -2.8), (2.8, 0), (0, 2.8)),
        }[mark]
        page.shapes(
            [[(x + dx, y + dy) for dx, dy in corners] for x, y in spots], INK if mark == "device" else NAVY
        )


def bow_tie(spot: Spot, angle: float) -> list[Spot]:
    cos, sin = math.cos(angle), math.sin(angle)
    corners = ((-3.2, -2.2), (-3.2, 2.2), (3.2, -2.2), (3.2, 2.2))
    return [(spot[0] + x * cos - y * sin, spot[1] + x * sin + y * cos) for x, y in corners]


def circle(page: Page, spot: Spot, colour: str, radius: float = 5.5) -> None:
    turns = [step * math.tau / 20 for step in range(21)]
    page.lines(
        [[(spot[0] + radius * math.cos(a), spot[1] + radius * math.sin(a)) for a in turns]], colour, 0.9
    )


@dataclass(frozen=True, slots=True)
class Key:
    """One entry of a legend. `look` is a mark, or "pipe", "path", "area" or "finding" in a colour."""

    look: str
    label: str
    colour: str = INK

    def width(self, page: Page) -> float:
        return page.regular.width(self.label, LEGEND_SIZE) + 30

    def draw(self, page: Page, x: float, y: float) -> None:
        middle = (x + 7, y + 2.4)
        line = [[(x + 1, middle[1]), (x + 13, middle[1])]]
        if self.look in ("pipe", "path"):
            page.lines(line, self.colour, 1.2 if self.look == "pipe" else 4)
        elif self.look == "area":
            page.lines(
                [[(x, y - 1), (x + 14, y - 1), (x + 14, y + 6), (x, y + 6), (x, y - 1)]],
                self.colour,
                0.8,
                "3 2",
            )
        elif self.look == "finding":
            circle(page, middle, self.colour, 3.8)
        else:
            draw_marks(page, self.look, [middle])
        page.text(x + 18, y, self.label, LEGEND_SIZE)
