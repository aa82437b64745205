import ast
import re
from collections import Counter
from itertools import pairwise
from string import Formatter

import pytest

from cadplug.language.locale import LANGUAGES, TEXTS, Locale, rule_titles, texts_of
from solver.text import Text
from solver.units import Measure
from tests.support import ROOT

AREAS = sorted(path.stem for path in TEXTS.glob("*.toml"))
SOURCES = [path for package in ("cadplug", "layer_maps", "solver") for path in (ROOT / package).rglob("*.py")]
CALLS = [
    node
    for path in SOURCES
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    if isinstance(node, ast.Call)
]


def blanks(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def called(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


@pytest.mark.parametrize("area", AREAS)
def test_every_text_is_in_every_language_with_the_same_blanks(area):
    for name, entry in texts_of(area).items():
        assert sorted(entry) == sorted(LANGUAGES), name
        assert blanks(entry["en"]) == blanks(entry["it"]), name
        assert all(blank.isidentifier() for blank in blanks(entry["en"])), name
        assert bool(entry["en"]) == bool(entry["it"]), name


def test_every_text_that_the_code_names_exists_and_gets_its_blanks():
    uses = [
        # The FreeCAD add-on has a `word` of its own, which knows one area.
        (f"freecad.{key}" if getattr(call.func, "id", None) == "word" and "." not in key else key, call)
        for call in CALLS
        if called(call) in ("Text", "word") and call.args
        for key in literals(call.args[0])
    ]
    assert len(uses) > 100
    for key, call in uses:
        area, _, name = key.partition(".")
        assert area in AREAS and name in texts_of(area), key
        given = {keyword.arg for keyword in call.keywords}
        assert None in given or blanks(texts_of(area)[name]["en"]) <= given, key


def test_every_rule_has_one_title():
    titled = Counter(name for area in AREAS for name in texts_of(area) if name.startswith("rule."))
    assert [name for name, count in titled.items() if count > 1] == []
    assert all(Locale().rule_title(rule) == title["en"] for rule, title in rule_titles().items())
    named = set()
    for call in CALLS:
        words = [literals(argument) for argument in call.args]
        for rules, severities in pairwise(words):
            if severities and set(severities) <= {"error", "warning", "note"}:
                named.update(rules)
        named.update(rule for each in call.keywords if each.arg == "finding" for rule in literals(each.value))
    assert {rule for rule in named if re.fullmatch("[a-z-]+", rule)} <= set(rule_titles())


def test_figures_follow_language_and_units():
    demand = Text(
        "summary.demand", case="{A}", flow=Measure.FLOW.of(0.01), pressure=Measure.PRESSURE.of(250_000)
    )
    assert Locale("it").say(demand) == "{A}: 600,0 l/min a 2,500 bar"
    assert Locale("en", "us").say(demand) == "{A}: 158.50 gpm at 36.26 psi"
