"""What a label says: size, level, lengths and slope, in Italian, English and US spellings."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cadplug.sketch import Reading
from layer_maps.label_patterns import VALUE, compile_pattern
from solver.errors import CadplugError
from solver.quantities import parse_number, parse_quantity, plain
from solver.sizes import Size, parse_size
from solver.units import INCH, Measure

# Longer text is a note to the reader, not a label.
_LONGEST = 160
_STEEPEST_SLOPE = 1.0
NOTHING = Reading()

_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?"
_FRACTION = r"\d{1,2}/\d{1,2}"
_INCHES = rf"(?:(?:\d{{1,2}}[ -])?{_FRACTION}|\d{{1,3}}(?:[.,]\d{{1,3}})?)"
_FEET = rf"\d{{1,4}} ?'{{1,2}} ?- ?{_INCHES} ?(?:\"|'')?|\d{{1,4}} ?' ?{_INCHES} ?(?:\"|'')"
_ENDS = r"(?![.,/]?\d)"
_LENGTH = rf"(?:{_FEET}|{_INCHES} ?\"|{_NUMBER}{_ENDS}(?: ?(?:(?:mm|cm|km|mt|ml|m|ft|in)\b|'))?)"
_SIGN = r"(?:\+/-|[+±-]) ?"
_STARTS = r"(?<![a-z\d])"
_IS = r"\.? ?[=:] ?"
_DIAMETER = r"[øφϕ⌀∅]"
_INCH_MARK = r"(?:\"|''|in\b\.?|inch(?:es)?\b)"
_INCH_SIZE = rf"\d{{1,2}} ?\" ?-? ?[1357]/[248](?!\d)\"?|{_INCHES} ?{_INCH_MARK}"
_MM = r"\d{1,4}(?:[.,]\d{1,2})?(?![.,/]?\d)"

_SLOPE = rf"1 ?[:/] ?\d{{2,4}}(?!\d)|-?{_NUMBER} ?(?:%o?|‰|[cm]?m/m)|0[.,]\d{{2,5}}(?! ?[a-z\d])"
_SIZE_MARK = r"(?<![a-z])(?P<mark>dn|de|od|di(?= ?=|\d)|id(?= ?=)|d(?= ?=)|diam|dia)"
_LEVEL_MARK = (
    rf"(?:h|z|q|ht|cl|quota|el|elev|elevation|level|inv|q\.?s|q\.?f\.?t){_IS}"
    r"|(?:h|q|quota|el|elev|inv|cl|q\.?s)\.? ?(?=[+±-]|\d+(?:[.,]\d|'))"
)
_SLOPE_MARK = (
    rf"(?:i|p|s){_IS}"
    r"|(?:i|p|pend|pendenza|slope|fall|grade)\.? ?(?:min\.? ?)?[=:@]? ?(?=[\d.,]+ ?[%‰]|1 ?[:/])"
)
_PLASTIC = r"pead|pe-?x|pe-?hd|hdpe|pvc(?:-u)?|pp-?r|pp"


def _spelling(what: str, before: str, value: str, after: str = "") -> tuple[str, re.Pattern[str]]:
    return what, re.compile(f"(?:{before})(?P<value>{value})(?:{after})")


# Each takes its part out of the text before the next is tried.
_SPELLINGS = (
    _spelling("equivalent_length", rf"{_STARTS}l[. _]?eq(?:uiv)?\.? ?[=:]? ?", _LENGTH),
    _spelling("equivalent_length", rf"{_STARTS}(?:le|eql|eq\.? ?l(?:ength)?){_IS}", _LENGTH),
    _spelling("length", rf"{_STARTS}(?:l|lg|len|length|lungh?|lunghezza){_IS}(?:m[lt]?\.? ?)?", _LENGTH),
    _spelling("slope", rf"{_STARTS}(?:{_SLOPE_MARK})", _SLOPE),
    _spelling("slope", r"(?<![\d/])", _INCHES, r" ?\" ?(?:/|per) ?(?P<per_foot>ft|foot|1'(?:-0\")?|12\"|')"),
    _spelling("slope", "^|@ ?", rf"{_NUMBER} ?[%‰]", r"(?: ?(?:slope|fall|min)\.?)?$"),
    _spelling("level", rf"{_STARTS}(?:{_LEVEL_MARK})", rf"(?:{_SIGN})?{_LENGTH}"),
    _spelling("level", r"^\(?|(?<=[ (])", rf"{_SIGN}(?:{_FEET}|\d{{1,4}}[.,]\d{{2,3}}(?: ?m)?)", r"\)?$"),
    _spelling("level", "", _FEET, r" ?a\.?f\.?f\b"),
    _spelling("feet", r"(?<![\d.,/])", _FEET),
    _spelling("size", rf"(?<![\d.,/x×'])(?<!x )(?:(?:dn|{_DIAMETER}) ?)?", _INCH_SIZE, r"(?! ?[x×] ?\d)"),
    _spelling("size", rf"(?:{_SIZE_MARK}|{_DIAMETER} ?(?P<side>est|int|e|i)?)[ .=:]{{0,3}}", _MM),
    _spelling("size", rf"{_STARTS}(?:{_PLASTIC})[ -]?(?!100\b|80\b)", _MM),
    _spelling("size", r"(?<![\w.,/])", _MM, rf" ?(?:mm ?)?(?:{_DIAMETER}|dia\b|nb\b)"),
    _spelling("size", "^", _MM, " ?mm$"),
)
_MARKS = {"de": "De", "od": "De", "e": "De", "est": "De", "di": "Di", "id": "Di", "i": "Di", "int": "Di"}
# A size or height in such a text is that of something else.
_OTHER_THINGS = re.compile(
    r"\b(?:idrant[ei]|naspo|naspi|manichett[ae]|lancia|attacco|uni ?(?:25|45|70)|pozzetto|foro"
    r"|controsoffitto|locale|hose|sleeve|duct|clg|ceiling|slab|scale|scala|orifice"
    r"|npt|manhole|insulation|isolamento|cfm)\b"
)
# Attributes whose name says what their bare value is.
_TAGS = {
    "size": ("SIZE", "DN", "DIAM", "DIAMETER", "DIAMETRO", "DIA", "PIPESIZE", "PIPE_SIZE"),
    "level": ("Z", "H", "HEIGHT", "ELEV", "ELEVATION", "LEVEL", "QUOTA", "ALTEZZA", "INVERT"),
    "length": ("L", "LENGTH", "LUNGHEZZA"),
    "equivalent_length": ("LEQ",),
    "slope": ("I", "SLOPE", "PENDENZA"),
}
_MEANING_OF_TAG = {tag: what for what, tags in _TAGS.items() for tag in tags}


class LabelReader:
    """Reads the map's own patterns first, then the common spellings."""

    def __init__(self, patterns: Mapping[Any, Sequence[str]]) -> None:
        self._own = [(what, *compile_pattern(each)) for what, own in patterns.items() for each in own]
        self._known: dict[tuple[str, str | None], Reading] = {}

    def read(self, text: str, tag: str | None = None) -> Reading:
        if (text, tag) not in self._known:
            self._known[text, tag] = self._read(text, tag) if len(text) <= _LONGEST else NOTHING
        return self._known[text, tag]

    def _read(self, text: str, tag: str | None) -> Reading:
        lines = [plain(line).lower() for line in text.splitlines()]
        if (what := _MEANING_OF_TAG.get(tag or "")) and (value := _value(what, " ".join(lines))) is not None:
            return Reading(**{what: value})
        found: dict[str, Any] = {}
        rest = [self._take_own(line, found) for line in lines]
        if not _OTHER_THINGS.search(" ".join(rest)):
            said: dict[str, list[Any]] = {}
            for what, value in (pair for line in rest for pair in _spelt(line)):
                said.setdefault(what, []).append(value)
            # Feet and inches are a length after a size, as on a shop drawing, and a level alone.
            feet = said.pop("feet", [])[:1]
            if feet and ("size" in said or is_bare_feet(text)):
                said.setdefault("length" if "size" in said else "level", feet)
            # A text with two sizes or two levels is about more than one pipe.
            found = {what: values[0] for what, values in said.items() if len(set(values)) == 1} | found
        reading = Reading(**found)
        return replace(reading, length=None) if reading.length == 0 else reading

    def _take_own(self, line: str, found: dict[str, Any]) -> str:
        taken = False
        for what, pattern, unit in self._own:
            hit = pattern.fullmatch(line)
            if hit and what not in found and (value := _value(what, hit[VALUE], unit)) is not None:
                found[what], taken = value, True
        return "" if taken and not re.search("[=:]", line) else line


def is_bare_feet(text: str) -> bool:
    return re.fullmatch(_FEET, plain(text)) is not None


def _spelt(line: str) -> Iterator[tuple[str, Any]]:
    for what, pattern in _SPELLINGS:
        for hit in pattern.finditer(line):
            parts = hit.groupdict()
            typed = _MARKS.get(parts.get("mark") or parts.get("side") or "", "") + hit["value"]
            unit = "in/ft" if "per_foot" in parts else None
            if (value := _value(what, typed, unit)) is not None:
                yield what, value
        line = pattern.sub(" ", line).strip()


def _value(what: str, typed: str, unit: str | None = None) -> Any:
    try:
        return _PARSERS.get(what, _length)(typed.strip(), unit)
    except (CadplugError, ZeroDivisionError):
        return None


def _size(typed: str, unit: str | None) -> Size:
    # Typed without its space, 1 1/2 is 11/2.
    typed = re.sub(r"(?<![\d/])(\d)([13]/[24])", r"\1 \2", typed)
    return parse_size(typed + '"' if unit == "in" and '"' not in typed else typed)


def _inches(typed: str) -> float:
    parts = [part.partition("/") for part in re.split("[ -]", typed.strip(" \"'"))]
    return sum(parse_number(top) / parse_number(bottom or "1") for top, _, bottom in parts)


def _level(typed: str, unit: str | None) -> float:
    sign = re.match(_SIGN, typed)
    height = _length(typed[sign.end() :] if sign else typed, unit)
    return -height if typed.startswith("-") else height


def _length(typed: str, unit: str | None) -> float:
    if re.fullmatch(_FEET, typed):
        feet, inches = re.split(r" ?'+ ?-? ?", typed, maxsplit=1)
        return (12 * int(feet) + _inches(inches)) * INCH
    if typed.endswith('"'):
        return _inches(typed) * INCH
    if typed.startswith("-"):
        raise CadplugError("a length is never negative")
    return parse_quantity(typed.replace("ml", "m"), Measure.LENGTH, unit or "m")


def _slope(typed: str, unit: str | None) -> float | None:
    if unit == "in/ft":
        return _inches(typed) / 12
    if ratio := re.fullmatch(r"1 ?[:/] ?(\d+)", typed):
        return 1 / int(ratio[1])
    slope = parse_quantity(typed.replace("%o", "‰"), Measure.SLOPE, unit or "")
    return slope if abs(slope) < _STEEPEST_SLOPE else None


_PARSERS: dict[str, Callable[[str, str | None], object]] = {"size": _size, "level": _level, "slope": _slope}
