"""The maps that ship with cadplug."""

from __future__ import annotations

from pathlib import Path

# Where all are tried together, an earlier map's rule wins.
_NAMES = ("us-ncs", "revit", "us-sprinkler", "italian", "english")
# Read before any built-in map.
COMMON_RULES = Path(__file__).with_name("common.toml")


def built_in_maps() -> dict[str, Path]:
    return {name: Path(__file__).with_name(f"{name}.toml") for name in _NAMES}
