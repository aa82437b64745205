"""One page as a list of PDF operators, in points from its lower left corner.

Pages are kept until the last is laid out, so contents and page totals need no second pass.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from cadplug.writers.report.content import Tone
from cadplug.writers.report.paper.typeface import Typeface

Spot = tuple[float, float]

# Colours are red, green and blue as PDF writes them.
INK = ".11 .13 .16"
MUTED = ".38 .41 .46"
RULE = ".76 .79 .83"
FAINT = ".86 .87 .89"
WASH = ".955 .965 .975"
HEAD_WASH = ".88 .91 .945"
WHITE = "1 1 1"
NAVY = ".1 .22 .38"
BLUE = ".09 .4 .72"
RED = ".74 .12 .12"
GREEN = ".08 .45 .24"
PURPLE = ".55 .25 .65"
AMBER = ".7 .41 0"
TONES: dict[Tone, str] = {"good": GREEN, "bad": RED, "caution": AMBER, "neutral": NAVY}
TONE_WASHES: dict[Tone, str] = {
    "good": ".92 .965 .93", "bad": ".99 .93 .925", "caution": "1 .965 .89", "neutral": WASH,
}  # fmt: skip

UPRIGHT = math.pi / 2

_SHIFT = {"left": 0.0, "centre": 0.5, "right": 1.0}


class Frame(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def middle(self) -> Spot:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def inset(self, margin: float) -> Frame:
        return Frame(self.left + margin, self.bottom + margin, self.right - margin, self.top - margin)

    def holds(self, spot: Spot) -> bool:
        return self.left <= spot[0] <= self.right and self.bottom <= spot[1] <= self.top

    def operator(self) -> str:
        return f"{self.left:.2f} {self.bottom:.2f} {self.width:.2f} {self.height:.2f} re"


@dataclass(slots=True)
class Page:
    size: Spot
    regular: Typeface
    bold: Typeface
    operators: list[str] = field(default_factory=list)
    # Areas that jump to a bookmark's key.
    links: list[tuple[Frame, str]] = field(default_factory=list)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        colour: str = INK,
        *,
        bold: bool = False,
        align: Literal["left", "centre", "right"] = "left",
        angle: float = 0.0,
    ) -> None:
        """`y` is the baseline, and `angle` is in radians."""
        face = self.bold if bold else self.regular
        back = 0.0 if align == "left" else face.width(text, size) * _SHIFT[align]
        place = f"{x - back:.2f} {y:.2f} Td"
        if abs(angle) > 1e-3:
            cos, sin = math.cos(angle), math.sin(angle)
            place = f"{cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f} {x - back * cos:.2f} {y - back * sin:.2f} Tm"
        self.operators.append(f"BT {colour} rg {place} {face.operators(text, size)} ET")

    def lines(self, paths: Iterable[Sequence[Spot]], colour: str, width: float, dash: str = "") -> None:
        self._stroke("\n".join(map(_path, paths)), colour, width, dash)

    def _stroke(self, drawn: str, colour: str, width: float, dash: str = "") -> None:
        if drawn:
            self.operators.append(f"q 1 J 1 j {colour} RG {width:.2f} w [{dash}] 0 d\n{drawn} S Q")

    def rule(self, left: float, right: float, y: float, colour: str = RULE, width: float = 0.5) -> None:
        self.lines([[(left, y), (right, y)]], colour, width)

    def dots(self, spots: Iterable[Spot], colour: str, diameter: float) -> None:
        self._stroke(_specks(spots), colour, diameter)

    def rings(self, spots: Sequence[Spot], colour: str, diameter: float) -> None:
        specks = _specks(spots)
        self._stroke(specks, colour, diameter)
        self._stroke(specks, WHITE, diameter * 0.65)

    def shapes(self, outlines: Iterable[Sequence[Spot]], fill: str) -> None:
        if drawn := " h\n".join(map(_path, outlines)):
            self.operators.append(f"{fill} rg {drawn} h f")

    def fill(self, frame: Frame, colour: str) -> None:
        self.fill_all([frame], colour)

    def fill_all(self, frames: Sequence[Frame], colour: str) -> None:
        if frames:
            self.operators.append(f"{colour} rg {' '.join(map(Frame.operator, frames))} f")

    def outline(self, frame: Frame, colour: str = RULE, width: float = 0.5) -> None:
        self.operators.append(f"{colour} RG {width} w {frame.operator()} S")

    @contextmanager
    def shifted_to(self, x: float, y: float) -> Iterator[None]:
        self.operators.append(f"q 1 0 0 1 {x:.2f} {y:.2f} cm")
        yield
        self.operators.append("Q")

    @contextmanager
    def clipped_to(self, frame: Frame) -> Iterator[None]:
        self.operators.append(f"q {frame.operator()} W n")
        yield
        self.operators.append("Q")


def _specks(spots: Iterable[Spot]) -> str:
    """Lines of almost no length, which round ends turn into dots."""
    return "\n".join([f"{x:.1f} {y:.1f} m {x + 0.1:.1f} {y:.1f} l" for x, y in spots])


def _path(spots: Sequence[Spot]) -> str:
    if len(spots) == 2:
        (x1, y1), (x2, y2) = spots
        return f"{x1:.1f} {y1:.1f} m {x2:.1f} {y2:.1f} l"
    return " ".join([f"{x:.1f} {y:.1f} {'l' if i else 'm'}" for i, (x, y) in enumerate(spots)])
