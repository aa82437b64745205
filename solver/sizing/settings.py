"""The project file's `[sizing]`."""

from __future__ import annotations

from msgspec import field

from solver.quantities import Positive, Pressure
from solver.settings import Settings


class SizingSettings(Settings, frozen=True, kw_only=True):
    # By system: the most that it may need at its source.
    supply_pressure: dict[str, Pressure] = field(default_factory=dict)
    # By material, then size: the price of a metre. Only the sizes that are priced are chosen.
    prices: dict[str, dict[str, Positive]] = field(default_factory=dict)
