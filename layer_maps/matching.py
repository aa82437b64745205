"""Finding the first rule that a layer, block or model element matches."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from layer_maps.schema import PipeRule, SymbolRule
from solver.quantities import parse_number
from solver.sizes import Size

_WILDCARDS = {"*": ".*", "?": "."}
_CAPTURES = {f"{{{name}}}": rf"(?<![\d])(?P<{name}>\d+(?:[.,_]\d+)?)(?!\d)" for name in ("size", "bore")}
_BOUND_REFERENCE = re.compile(r"^.*(?:\$\d+\$|\|)")


@lru_cache(maxsize=4096)
def _pattern(glob: str) -> re.Pattern[str]:
    pieces = re.findall(r"\{size\}|\{bore\}|.", re.sub(r"\*+", "*", glob.strip()), re.IGNORECASE | re.DOTALL)
    parts = (_CAPTURES.get(piece.lower()) or _WILDCARDS.get(piece) or re.escape(piece) for piece in pieces)
    return re.compile("".join(parts), re.IGNORECASE | re.DOTALL)


def match(glob: str, name: str) -> re.Match[str] | None:
    """`*` and `?` in any letter case, with or without the prefix that a bound reference adds."""
    pattern = _pattern(glob)
    return pattern.fullmatch(name.strip()) or pattern.fullmatch(_BOUND_REFERENCE.sub("", name).strip())


def pipe_rule(
    rules: Iterable[PipeRule], by: Literal["layer", "ifc_system"], name: str
) -> tuple[PipeRule, Size | None] | None:
    """The first matching rule, and the size that it captures from the name."""
    for rule in rules:
        glob = getattr(rule, by)
        if glob is not None and (found := match(glob, name)):
            captured = found.groupdict()
            number = captured.get("bore") or captured.get("size")
            mm = parse_number(number.replace("_", ".")) if number else 0
            return rule, Size("bore" if "bore" in captured else "trade", mm) if mm else None
    return None


def symbol_rule(
    rules: Iterable[SymbolRule], by: Literal["block", "layer", "ifc_name"], *names: str
) -> SymbolRule | None:
    """The first rule that matches any of an item's names."""
    for rule in rules:
        glob = getattr(rule, by)
        if glob is not None and any(match(glob, name) for name in names):
            return rule
    return None
