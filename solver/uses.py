"""What a building is used for, in words that both its water and its drainage system take."""

from __future__ import annotations

from typing import Literal

Building = Literal["residential", "offices", "collective", "school", "hotel", "hospital", "restaurant"]


def use_class(building: str) -> str:
    """UNI 9182 and EN 12056-2 both tell dwellings and offices from all the rest."""
    return building if building in ("residential", "offices") else "collective"
