"""An office's own ways of writing a label, such as "T{value}" or "*q.f. {value:cm}"."""

from __future__ import annotations

import re
from typing import Literal

from solver.errors import CadplugError, suggest
from solver.quantities import plain

LabelField = Literal["size", "level", "length", "equivalent_length", "slope"]
VALUE = "value"

_UNITS = ("m", "cm", "mm", "ft", "in", "%", "‰")
_PLACE = re.compile(r"\{value(?::([^{}]*))?\}")
_FIGURE = (
    rf"(?<!\d)(?P<{VALUE}>(?>(?:[+±-] ?)?\d{{1,6}}(?:[.,:/]\d{{1,6}})?(?: ?' ?-? ?\d{{1,2}})?"
    r"(?:[\" -]{1,2}\d/\d{1,2})?)(?: ?(?:[\"'%‰]|(?:mm|cm|m|ft|in)\b))?)"
)


def starred(runs: list[str]) -> str:
    """A regular expression for `runs` with anything between them, which never backtracks far."""
    first, *rest = runs
    return first + "".join(f"(?>.*?{run})" for run in rest[:-1]) + (f".*?{rest[-1]}" if rest else "")


def compile_pattern(typed: str) -> tuple[re.Pattern[str], str | None]:
    """The pattern for a whole line in lower case, and the unit of a bare figure.

    Patterns are globs and not regular expressions, so that none can take long.
    """
    pattern = plain(typed).lower()
    places = _PLACE.findall(pattern)
    if len(places) != 1:
        cure = (
            'Write the text with {value} once in place of the figure, like "T{value}" or "*q.f. {value:cm}"'
        )
        raise CadplugError(f"'{typed}' is not a label pattern", f"{cure}; regular expressions are not read")
    if places[0] and places[0] not in _UNITS:
        raise CadplugError(f"'{places[0]}' in '{typed}' is not a unit", suggest(places[0], _UNITS))
    marks = {"\0": _FIGURE, " ": " ?", "?": "."}
    runs = _PLACE.sub("\0", pattern.replace("\0", "")).split("*")
    expression = starred(["".join(marks.get(each) or re.escape(each) for each in run) for run in runs])
    return re.compile(expression), places[0] or None
