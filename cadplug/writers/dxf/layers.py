"""Our layers: their names and colours. Each colour reads on a black screen and on white paper."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum

from cadplug.sketch import OUR_LAYER_PREFIX

RED, ORANGE, GREY = 1, 30, 8
SEVERITY_COLOURS = {"error": RED, "warning": ORANGE, "note": GREY}
SERVICE_COLOURS = {"cold": 160, "hot": 10, "return": 210, "foul": 34, "rain": 134, "vent": 64}

_LONGEST_R12_NAME = 31


class Role(Enum):
    """What a layer holds: the word in its name, and its AutoCAD colour index."""

    BACKGROUND = ("BACKGROUND", 253)
    NETWORK = ("NETWORK", 7)
    NODES = ("NODES", 150)
    IDLE = ("IDLE", GREY)
    PIPES = ("PIPES", 94)
    FLOW = ("FLOW", 94)
    OPEN = ("OPEN", 150)
    CRITICAL = ("CRITICAL", 6)
    AREAS = ("AREAS", 42)
    FINDINGS = ("FINDINGS", RED)
    NOTES = ("NOTES", GREY)
    LEGEND = ("LEGEND", 7)
    SIZES = ("SIZES", 132)
    REVISION = ("REVISION", RED)
    OUT_OF_DATE = ("OUT-OF-DATE", RED)

    def __init__(self, word: str, colour: int) -> None:
        self.layer = OUR_LAYER_PREFIX + word
        self.colour = colour


class Layers:
    """Hands out layer names, and remembers the colours of those that were asked for."""

    def __init__(self) -> None:
        self.colours: dict[str, int] = {}
        self._names: dict[tuple[Role, str], str] = {}

    @property
    def roles(self) -> set[Role]:
        return {role for role, _ in self._names}

    def name(self, role: Role, system: str = "") -> str:
        """Each system gets layers of its own, under names that every DXF version allows."""
        if (role, system) not in self._names:
            name = self._unused(f"{role.layer}-{_plain(system)}") if system else role.layer
            self._names[role, system] = name
            self.colours[name] = role.colour
        return self._names[role, system]

    def _unused(self, wanted: str) -> str:
        name, count = wanted[:_LONGEST_R12_NAME], 1
        while name in self.colours:
            count += 1
            name = f"{wanted[: _LONGEST_R12_NAME - len(str(count)) - 1]}_{count}"
        return name


def _plain(name: str) -> str:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^A-Z0-9-]+", "_", unaccented.upper())


def is_ours(layer: str) -> bool:
    return layer.upper().startswith(OUR_LAYER_PREFIX)
