"""How labels are written in Italian, British and US drawings, as expressions for lines in lower case."""

from __future__ import annotations

import re
from functools import cache

_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?"
_GROUPED = r"\d{1,3}(?:\.\d{3},|,\d{3}\.)\d{1,3}"
_FRACTION = r"\d{1,2}/\d{1,2}"
_INCHES = rf"(?:(?:\d{{1,2}}[ .-])?{_FRACTION}|\d{{1,3}}(?:[.,]\d{{1,3}})?)"
_ENDS = r"(?![.,/]?\d)"
FEET = rf"\d{{1,4}} ?'{{1,2}} ?- ?{_INCHES} ?\"?|\d{{1,4}} ?' ?{_INCHES} ?\""
SIGN = r"(?:\+/-|[+±-]) ?"
_STARTS = r"(?<![a-z\d])"
_IS = r"\.? ?[=:] ?"
_DIAMETER = r"[øφϕ⌀∅]"
_MM = rf"\d{{1,4}}(?:[.,]\d{{1,2}})?{_ENDS}"
# The figure is a flow, a head, an area or the like.
_NOT_A_LENGTH = (
    r"(?! ?(?:l/|lt\b|lp[ms]|gpm|mc\b|m[23q/]|m\.? ?c\.?a\b|m ?h2o|bar|kpa|psi|k?w\b|kg|e[+-]?\d|[°%‰]))"
)
_PIPE_WORD = (
    r"(?:pipe|main|branch|line|riser|drop|dia|nb|nps|sch|steel|galv|c?pvc|upvc|[hm]dpe|pex|copper|cu|"
    r"[bdm]?[ch]w[sr]?|cold|hot|water|fire|fp|spr\w*|san\w*|waste|soil|s?vp|rwp|vent|foul|storm|drain|sewer|"
    r"up|dn|down)\b"
)
# "In" is also a word: DN20 in rame, 2 in parallel.
_INCH_WORD = rf"(?: ?inch(?:es)?\b|in\b\.?| in(?:\.|$|(?= ?[,;)@-]| {_PIPE_WORD}| \w+ ?=)))"
_UNIT = rf"(?: ?(?:(?:[mck]m|m[tl]?|ft|lf|feet|foot|(?:milli|centi)?met(?:ri|res?|ers?))\b|')|{_INCH_WORD})"
_LENGTH = rf"(?:{FEET}|{_INCHES} ?\"|(?:{_GROUPED}|{_NUMBER}){_ENDS}{_NOT_A_LENGTH}{_UNIT}?)"
_INCH_SIZE = rf"\d{{1,2}} ?\" ?-? ?[1357]/[248](?!\d)\"?|{_INCHES}(?: ?\"|{_INCH_WORD})"

_RATIO = r"1 ?(?:[:/]|in) ?\d{2,4}(?!\d)"
_SLOPE = rf"{_RATIO}|-?{_NUMBER} ?(?:%o?|‰|[cm]?m/m)|0(?:[.,][01]\d{{1,4}})?(?! ?(?:bar|m|[.,]?\d))"
_SLOPE_MARK = (
    rf"(?:i|p|s|pend|pendenza|slope|fall|grade){_IS}"
    r"|(?:i|p|pend|pendenza|slope|fall|grade|gradient)\.? ?(?:min\.? ?)?[=:@]? ?(?=[\d.,]+ ?[%‰]|1 ?[:/i])"
)
_SIZE_MARK = (
    r"(?<![a-z])(?P<mark>d\.?n|d\.?e(?:st)?|o\.?d|dint|di(?= ?=|\d)|id(?= ?=)|d(?= ?=)|fi(?= ?\d\d)"
    r"|diamet(?:ro|er)|diam|dia)"
)
_OF_THE_PIPE = r"(?:[ .]{1,2}(?:asse|tubo|tubazione|posa|scorrimento))?"
_LEVEL_MARK = (
    rf"(?:h|z|ht|height|altezza|c/?l|quota|el|elev|elevation|level|inv|invert|i\.?l|q\.?s|q\.?f\.?t)"
    rf"{_OF_THE_PIPE}{_IS}"
    rf"|(?:h|quota|el|elev|inv|i\.l|c/?l|q\.?s){_OF_THE_PIPE}\.? ?(?=[+±-]|\d+(?:[.,]\d|'))"
    # Q with no sign is a flow.
    r"|q\.? ?[=:]? ?(?=[+±-])"
)
_MATERIAL = (
    r"(?:pead|pe-?hd|[hm]dpe|pe)(?![ -]?(?:100|80)\b)|pe-?x|u?pvc(?:-u)?|pp-?r|pp|multistrato|rame|copper"
)

# Each takes its part out of the text before the next is tried: what it gives, and what stands around it.
_SPELLINGS = (
    ("equivalent_length", rf"{_STARTS}l[. _]?eq(?:uiv)?\.? ?[=:]? ?", _LENGTH, ""),
    ("equivalent_length", rf"{_STARTS}(?:le|eql|eq\.? ?l(?:ength)?){_IS}", _LENGTH, ""),
    ("length", rf"{_STARTS}(?:l|lg|len|length|lungh?|lunghezza){_IS}(?:m[lt]?\.? ?)?", _LENGTH, ""),
    ("slope", rf"{_STARTS}(?:{_SLOPE_MARK})", _SLOPE, ""),
    ("slope", r"(?<![\d/])", _INCHES, r" ?\" ?(?:/|per) ?(?P<per_foot>ft|foot|1'(?:-0\")?|12\"|')"),
    ("slope", "@ ?", rf"{_RATIO}|{_NUMBER} ?[%‰]", ""),
    ("level", rf"{_STARTS}(?:{_LEVEL_MARK})", rf"(?:{SIGN})?{_LENGTH}", ""),
    # Further on in a line, a dash with a space after it parts two things.
    ("level", r"^|(?<=\()|(?<= )(?!- )", rf"{SIGN}(?={FEET}|\d{{1,4}}[.,]\d){_LENGTH}", r"(?=$|[ ),;])"),
    ("level", "", FEET, r" ?a\.?f\.?f\b"),
    ("feet", r"(?<![\d.,/])", FEET, ""),
    ("size", rf"(?<![\d.,/x×'])(?<!x )(?:(?:dn|{_DIAMETER})[ .]?)?", _INCH_SIZE, r"(?! ?[x×] ?\d)"),
    ("size", rf"(?:{_STARTS}dn|{_DIAMETER}) ?", r"(?:\d[ .-]?)?[13]/[248](?!\d)", ""),
    ("size", rf"(?:{_SIZE_MARK}|{_DIAMETER} ?(?P<side>est|int|e|i)?)[ .=:]{{0,3}}", _MM, ""),
    ("size", rf"{_STARTS}(?:{_MATERIAL})[ -]?", r"\d{2,4}(?![.,/]?\d)", ""),
    ("size", r"(?<![\w.,/])", _MM, rf" ?(?:mm ?)?(?:{_DIAMETER}|dia\b|nb\b)"),
    ("size", "^", _MM, rf" ?mm(?:$| {_PIPE_WORD})"),
    ("size", "^", r"\d{2,3}(?:[.,]\d)?", r" ?(?P<wall>[x×]) ?\d(?:[.,]\d{1,2})?(?: ?mm)?$"),
    ("slope", r"^[ ,;(-]*", rf"{_NUMBER} ?[%‰]", r"(?: ?(?:slope|fall|min)\.?)?\)?$"),
)

# A size or height in such a text is that of something else: "Idrante DN45", but not "Rete idranti DN80".
_OTHER_THING = (
    r"^(?:(?!\b(?:rete|tub\w+|linea|stacco|anello|colonna|montante|collettore|dorsale)\b)[^\d=])*"
    r"\b(?:idrant[ei]|nasp[oi]|manichett[ae]|lancia|attacco|pozzetto|foro|controsoffitto|locale|scala"
    r"|isolamento|ugell[oi]|erogator[ei]|uni(?= ?(?:25|45|70)\b))\b"
    r"|(?<!to )(?<!above )(?<!below )(?<!under )(?<!in )(?<!thru )"
    r"\b(?:hose|sleeve|duct|clg|ceiling|slab|scale|orifice|npt|manhole|insulation|cfm)\b"
)
# What shows that a text was meant to give something.
_MEANT = {
    "size": rf"(?:{_STARTS}d[ne]|{_DIAMETER})[ .=]{{0,3}}\d",
    "level": rf"{_STARTS}h ?= ?(?:{SIGN})?[.,]?\d(?>[\d.,]*){_NOT_A_LENGTH}",
    "length": rf"{_STARTS}l ?= ?-?[.,]?\d",
    "equivalent_length": rf"{_STARTS}leq ?= ?-?[.,]?\d",
    "slope": rf"{_STARTS}i ?= ?-?[.,]?\d",
}


@cache
def spellings() -> list[tuple[str, re.Pattern[str]]]:
    return [
        (what, re.compile(f"(?:{before})(?P<value>{value})(?:{after})"))
        for what, before, value, after in _SPELLINGS
    ]


def tidied(line: str) -> str:
    """With one way of writing what has several."""
    line = re.sub(r"''(?! ?- ?\d++(?!/))", '"', line)
    line = re.sub(r"(\d) ?ft\.? ?(\d[\d./ ]{0,6}?) ?in\b", "\\1'-\\2\"", line)
    line = re.sub(r"(?<=[=+ -])(?=\.\d)", "0", line)
    # After a size in inches, DN is "down".
    return re.sub(r'(?<=") ?dn\b', " ", line)


def is_about_something_else(text: str) -> bool:
    return re.search(_OTHER_THING, text) is not None


def meant(text: str) -> list[str]:
    return [what for what, mark in _MEANT.items() if re.search(mark, text)]
