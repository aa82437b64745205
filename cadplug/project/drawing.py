"""The project keys that say how to put a drawing together."""

from __future__ import annotations

from solver.quantities import Level, PlanPoint, Position, Window
from solver.settings import Settings


class FloorPlan(Settings, frozen=True, kw_only=True):
    """Where one floor is drawn. The floors' origins lie above one another in the building."""

    name: str
    level: Level
    file: str | None = None
    window: Window | None = None
    origin: PlanPoint = (0.0, 0.0)


class Crossing(Settings, frozen=True, kw_only=True):
    """Whether the unbroken crossing at a point, or every one in a window, is a joint."""

    join: bool
    at: PlanPoint | None = None
    window: Window | None = None


class Gap(Settings, frozen=True, kw_only=True):
    """A gap to close, named by its two elements (handle, GlobalId or tag) or by a point in it."""

    between: tuple[str, str] | None = None
    at: Position | None = None
