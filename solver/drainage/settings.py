"""The keys of a drainage system."""

from __future__ import annotations

from solver.quantities import Positive
from solver.settings import SystemSettings


class DrainageSettings(SystemSettings, frozen=True, kw_only=True, tag="drainage"):
    frequency_factor: Positive | None = None
