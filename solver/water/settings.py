"""The keys of a domestic water system."""

from __future__ import annotations

from solver.quantities import Pressure
from solver.settings import SystemSettings


class WaterSettings(SystemSettings, frozen=True, kw_only=True, tag="water"):
    use: str | None = None
    min_pressure: Pressure | None = None
