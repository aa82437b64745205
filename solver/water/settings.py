"""The keys of a domestic water system."""

from __future__ import annotations

from typing import Literal

from msgspec import field

from solver.quantities import Diameter, Flow, Pressure, Temperature, Velocity
from solver.settings import Settings, SystemSettings


class WaterSupply(Settings, frozen=True, kw_only=True):
    """`pressure` is the least at the source while water is drawn, `static_pressure` the most at rest."""

    pressure: Pressure | None = None
    static_pressure: Pressure | None = None
    pump: tuple[tuple[Flow, Pressure], ...] = ()
    # A booster set at the source, for a drawing that shows none.
    booster: bool = False


class WaterSettings(SystemSettings, frozen=True, kw_only=True, tag="water"):
    standard: Literal["UNI 9182", "EN 806-3"] = "UNI 9182"
    use: Literal["residential", "collective", "offices"] | None = None
    # What leaves the source. Shared pipes feed both taps of each fixture, the heaters not being drawn.
    service: Literal["cold", "hot", "shared"] = "cold"
    supply: WaterSupply = field(default_factory=WaterSupply)
    min_pressure: Pressure | None = None
    max_pressure: Pressure | None = None
    velocity_limits: Literal["EN 806-3", "UNI 9182"] = "EN 806-3"
    max_velocity: Velocity | None = None
    cold_temperature: Temperature | None = None
    hot_temperature: Temperature | None = None
    insulation: Diameter | None = None
    # False for continuous use and for a single dwelling's small heater, which UNI 9182 exempts.
    needs_recirculation: bool = True
