"""Words for users, held as a key and its figures until the language and units are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from solver.units import Quantity

# A str is the user's own text (a tag, a layer), shown as it is. A sequence is shown as a list.
Value: TypeAlias = "str | int | Quantity | Text | Sequence[Value]"


@dataclass(frozen=True, slots=True, init=False)
class Text:
    """`Text("area.name", tag=...)` is the entry `name` of `cadplug/language/texts/area.toml`, filled in."""

    key: str
    values: tuple[tuple[str, Value], ...]

    def __init__(self, key: str, /, **values: Value) -> None:
        object.__setattr__(self, "key", key)
        frozen = tuple((name, tuple(v) if isinstance(v, list) else v) for name, v in values.items())
        object.__setattr__(self, "values", frozen)
