"""The keys of hydrant, sprinkler and spray systems."""

from __future__ import annotations

from typing import Literal

from solver.hydraulics.settings import HydraulicSettings


class FireSettings(HydraulicSettings, frozen=True, kw_only=True):
    standard: Literal["UNI 10779", "EN 12845", "NFPA 13"] | None = None
    hazard: str | None = None


class HydrantSettings(FireSettings, frozen=True, kw_only=True, tag="hydrant"):
    pass


class SprinklerSettings(FireSettings, frozen=True, kw_only=True, tag="sprinkler"):
    installation: Literal["wet", "dry"] = "wet"

    @property
    def is_dry(self) -> bool:
        return self.installation == "dry"


class SpraySettings(FireSettings, frozen=True, kw_only=True, tag="spray"):
    pass
