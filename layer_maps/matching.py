"""Finding the first rule that a layer, block or model element matches."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Literal

from layer_maps.label_patterns import starred
from layer_maps.schema import PipeRule, SymbolRule
from solver.errors import CadplugError
from solver.quantities import parse_number
from solver.sizes import DN_BY_INCHES, Size

_NUMBER = r"\d+(?:[.,_]\d+)?"
_MARKS = {
    "?": ".",
    "{size}": rf"(?<!\d)(?P<size>{_NUMBER})(?!\d)",
    "{bore}": rf"(?<!\d)(?P<bore>{_NUMBER})(?!\d)",
    # The edge of a word: anywhere but between two letters.
    "^": r"(?:(?<![^\W\d_])|(?![^\W\d_]))",
}
# Right after a star, {size} passes over the figures of a rating, a grade or a floor: PN16, PE100, P01.
_NOT_A_RATING = (
    "".join(rf"(?<!{word})(?<!{word}[ _-])" for word in ("pn", "sdr", "sch", "piano", "rev", "uni"))
    + "".join(rf"(?!(?:(?<={word})|(?<={word}[ _-]))(?:100|80)(?!\d))" for word in ("pe", "pead", "pehd"))
    + r'(?!0|\d(?![\d.,"]| ?in))'
)
_PIECES = re.compile(r"\{size\}|\{bore\}|.", re.IGNORECASE | re.DOTALL)
_NOT_LITERAL = re.compile(r"\{size\}|\{bore\}|[*?^]|[^ -~]")
_BOUND_REFERENCE = re.compile(r"^.*(?:\$\d+\$|\|)")
# No pipe has so few millimetres.
_MOST_INCHES = 6


class _Glob:
    """Compiled only for a name that holds its longest word: the built-in maps have hundreds."""

    def __init__(self, glob: str) -> None:
        self._glob = glob.strip()
        self.word = max(_NOT_LITERAL.split(self._glob.lower()), key=len)
        if any(self._glob.lower().count(mark) > 1 for mark in ("{size}", "{bore}")):
            raise CadplugError(f"'{glob}' captures twice", "Write {size} or {bore} once in a name")

    def fullmatch(self, name: str) -> re.Match[str] | None:
        return self._pattern.fullmatch(name) if self.word in name.lower() else None

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        runs = [
            (_NOT_A_RATING if index and run.lower().startswith("{size}") else "")
            + "".join(_MARKS.get(piece.lower()) or re.escape(piece) for piece in _PIECES.findall(run))
            for index, run in enumerate(self._glob.split("*"))
        ]
        return re.compile(starred(runs), re.IGNORECASE | re.DOTALL)


@lru_cache(maxsize=4096)
def _patterns(glob: str) -> tuple[list[_Glob], list[_Glob], frozenset[str]]:
    """What a list of globs takes, what it leaves out, and words of which a name must hold one."""
    parts = [part.strip() for part in glob.split(",")]
    taken = [part for part in parts if part and not part.startswith("~")]
    # A model's names may hold commas of their own.
    whole = [glob] if len(parts) > 1 and "{" not in glob else []
    takers = [*map(_Glob, taken + whole)]
    left_out = [_Glob(part[1:]) for part in parts if part.startswith("~")]
    return takers, left_out, frozenset(each.word for each in takers)


@lru_cache(maxsize=4096)
def own_name(name: str) -> str:
    """Without the prefix that a reference adds to its layers and blocks."""
    return _BOUND_REFERENCE.sub("", name).strip()


def match(glob: str, name: str) -> re.Match[str] | None:
    """`*` and `?` in any letter case; commas part alternatives, and `~` marks one to leave out."""
    taken, left_out, words = _patterns(glob)
    if not any(map(name.lower().__contains__, words)):
        return None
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
            return None if rule.ignore else (rule, captured_size(found))
    return None


def captured_size(found: re.Match[str]) -> Size | None:
    captured = found.groupdict()
    number = captured.get("bore") or captured.get("size")
    figure = parse_number(number.replace("_", ".")) if number else 0
    if not figure:
        return None
    if "bore" in captured:
        return Size("bore", figure)
    in_inches = re.match(r'(?i) ?(?:"|in(?:ch)?$|inch)', found.string[found.end("size") :])
    return trade_size(figure, in_inches=bool(in_inches))


def trade_size(figure: float, *, in_inches: bool = False) -> Size:
    """A size written with no unit: millimetres, unless it is too small for that."""
    if (in_inches or figure <= _MOST_INCHES) and figure in DN_BY_INCHES:
        return Size("dn", DN_BY_INCHES[figure])
    return Size("trade", figure)


def symbol_rule(
    rules: Iterable[SymbolRule], by: Literal["block", "layer", "ifc_name"], *names: str
) -> SymbolRule | None:
    """The first rule that matches any of an item's names."""
    for rule in rules:
        glob = getattr(rule, by)
        if glob is not None and any(match(glob, name) for name in names):
            return rule
    return None
