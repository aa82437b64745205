"""Finding the first rule that a layer, block or model element matches."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from layer_maps.label_patterns import starred
from layer_maps.schema import PipeRule, SymbolRule
from solver.errors import CadplugError
from solver.quantities import parse_number
from solver.sizes import Size

_NUMBER = r"\d+(?:[.,_]\d+)?"
_MARKS = {
    "?": ".",
    "{size}": rf"(?<!\d)(?P<size>{_NUMBER})(?!\d)",
    "{bore}": rf"(?<!\d)(?P<bore>{_NUMBER})(?!\d)",
    # The edge of a word: anywhere but between two letters.
    "^": r"(?:(?<![^\W\d_])|(?![^\W\d_]))",
}
_PIECES = re.compile(r"\{size\}|\{bore\}|.", re.IGNORECASE | re.DOTALL)
_BOUND_REFERENCE = re.compile(r"^.*(?:\$\d+\$|\|)")


def _pattern(glob: str) -> re.Pattern[str]:
    runs = [
        "".join(_MARKS.get(piece.lower()) or re.escape(piece) for piece in _PIECES.findall(run))
        for run in glob.strip().split("*")
    ]
    try:
        return re.compile(starred(runs), re.IGNORECASE | re.DOTALL)
    except re.error as error:
        raise CadplugError(f"'{glob}' captures twice", "Write {size} or {bore} once in a name") from error


@lru_cache(maxsize=4096)
def _patterns(glob: str) -> tuple[list[re.Pattern[str]], list[re.Pattern[str]]]:
    """What a list of globs takes, and what it leaves out."""
    parts = [part.strip() for part in glob.split(",")]
    taken = [part for part in parts if part and not part.startswith("~")]
    # A model's names may hold commas of their own.
    whole = [glob] if len(parts) > 1 and "{" not in glob else []
    return [*map(_pattern, taken + whole)], [_pattern(part[1:]) for part in parts if part.startswith("~")]


def own_name(name: str) -> str:
    """Without the prefix that a reference adds to its layers and blocks."""
    return _BOUND_REFERENCE.sub("", name).strip()


def match(glob: str, name: str) -> re.Match[str] | None:
    """`*` and `?` in any letter case; commas part alternatives, and `~` marks one to leave out."""
    taken, left_out = _patterns(glob)
    own = own_name(name)
    names = (own,) if own == name else (name.strip(), own)
    found = next((hit for pattern in taken for each in names if (hit := pattern.fullmatch(each))), None)
    if found and any(pattern.fullmatch(own) for pattern in left_out):
        return None
    return found


def exactly(name: str) -> str:
    """A glob for one name."""
    return re.sub(r"^~|[*,{^]", "?", name.strip())


def pipe_rule(
    rules: Iterable[PipeRule], by: Literal["layer", "ifc_system"], name: str
) -> tuple[PipeRule, Size | None] | None:
    """The first matching rule, and the size that it captures from the name."""
    for rule in rules:
        glob = getattr(rule, by)
        if glob is not None and (found := match(glob, name)):
            if rule.ignore:
                return None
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
