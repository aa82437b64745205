"""Bad input, and the examples as a user runs them."""

import json

import pytest

from solver.errors import CadplugError
from tests.fire.plants import array, design, errors, row_of, said
from tests.support import EXAMPLES

UNI, EN, NFPA = (f'standard = "{name}"\n' for name in ("UNI 10779", "EN 12845", "NFPA 13"))
LEVEL = f"{UNI}hazard = 1\n"
PLANTS = {
    "hydrant": lambda: row_of(3),
    "sprinkler": lambda: array(3, 3),
    "spray": lambda: row_of(3, "nozzle", system="spray"),
}


@pytest.mark.parametrize(
    ("kind", "text", "place", "words"),
    [
        ("hydrant", f"{UNI}hazard = 4", "hazard", "1, 2, 3"),
        ("hydrant", 'standard = "NFPA 14"\nhazard = "IV"', "hazard", "I, II, III"),
        ("hydrant", "hazard = 1", "standard", '"UNI 10779" or "NFPA 14"'),
        ("hydrant", f"{EN}hazard = 1", "standard", '"UNI 10779"'),
        ("hydrant", f"{LEVEL}hose_reels = {{ count = 2 }}", "hose_reels", "no hose-reel"),
        ("hydrant", f'{LEVEL}supply.pump = [["0 l/min", "5 bar"], ["500 l/min", "6 bar"]]', "pump", "rises"),
        ("hydrant", f'{LEVEL}supply.pump = [["0 l/min", "5 bar"]]', "pump", "too few"),
        ("hydrant", f'{LEVEL}supply.gravity_level = "-2 m"', "gravity_level", "no higher"),
        ("hydrant", f'{LEVEL}supply.motor = "5 kW"', "motor", "pump curve"),
        ("hydrant", f'{LEVEL}supply.shared_with = "other"', "shared_with", "unknown"),
        ("sprinkler", f'{EN}hazard = "OH5"', "hazard", "LH, OH1, OH2, OH3, OH4, HHP1"),
        ("sprinkler", f'{NFPA}hazard = "OH3"', "hazard", "LH, OH1, OH2, EH1, EH2"),
        ("sprinkler", f'{EN}hazard = "HHS"', "hazard", "`storage`"),
        ("sprinkler", f'{EN}density = "5 mm/min"', "density", "without a hazard"),
        ("sprinkler", f'{EN}hazard = "OH1"\naccelerator = true', "accelerator", "wet"),
        ("sprinkler", f'{NFPA}hazard = "OH1"\nheads = "quick-response"', "test", "ceiling_height"),
        (
            "sprinkler",
            f'{EN}zones = [{{ name = "A", window = [[50, 50], [60, 60]] }}]',
            "zones[1]",
            "no outlet",
        ),
        ("spray", 'hazard = "LPG"', "hazard", "zones"),
        ("spray", 'zones = [{ name = "A", area = "9 m2" }]', "zones[1]", "density"),
        (
            "spray",
            'zones = [{ name = "A", area = "9 m2", protects = "tank" }]',
            "protects",
            "lpg-bottling-area",
        ),
    ],
)
def test_bad_input_names_the_place_and_the_cure(kind, text, place, words):
    with pytest.raises(CadplugError) as raised:
        design(PLANTS[kind](), text)
    assert raised.value.place.endswith(place)
    assert words in str(raised.value)


@pytest.mark.parametrize("hazard", ["2", '"2"', '"Level 2"', '"livello 2"', '"Livello di pericolosità 2"'])
def test_a_level_as_people_type_it(hazard):
    assert len(design(row_of(5), f"{UNI}hazard = {hazard}").cases[0].open) == 3


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("hydrant", LEVEL),
        ("hydrant", 'standard = "NFPA 14"\nhazard = "I"'),
        ("sprinkler", f'{EN}hazard = "OH1"'),
        ("sprinkler", f'{NFPA}hazard = "OH1"'),
        ("spray", 'zones = [{ name = "A", area = "9 m2", density = "10 l/min/m2" }]'),
    ],
)
def test_a_system_with_no_outlets_says_so(kind, text):
    result = design(row_of(2, "node", k=None, system=kind), text)
    assert (result.cases, errors(result)) == ([], {"not-calculated"})


def test_a_system_with_no_hazard_and_no_cases_says_so():
    result = design(row_of(2), UNI)
    assert (result.cases, [finding.rule for finding in result.findings]) == ([], ["not-calculated"])


@pytest.mark.parametrize(("name", "opened"), [("hydrants", [3]), ("sprinklers", [13, 13]), ("spray", [22])])
def test_the_examples_pass(name, opened, command, tmp_path):
    status, _, _ = command("check", EXAMPLES / name / "drawing.dxf", "-o", tmp_path)
    results = json.loads((tmp_path / "drawing.results.json").read_text(encoding="utf-8"))
    assert status == 0
    assert {finding["severity"] for finding in results["findings"]} <= {"note"}
    assert [len(case["open"]) for case in results["systems"][0]["cases"]] == opened


@pytest.mark.parametrize(
    ("standard", "typed", "heads"),
    [
        (EN, "Ordinary Hazard, Group 2", 12),
        (EN, "pericolo ordinario gruppo 3", 18),
        (EN, "light", 7),
        (EN, "High Hazard Process 1", 22),
        (NFPA, "Light Hazard", 12),
        (NFPA, "extra hazard (group 1)", 20),
    ],
)
def test_a_hazard_in_words(standard, typed, heads):
    # Each head covers 12 m2 of the class's area.
    assert len(design(array(6, 6), f'{standard}hazard = "{typed}"').cases[0].open) == heads


@pytest.mark.parametrize(("k", "hints"), [(5.6, 1), (80, 0)])
def test_a_us_k_factor_typed_bare_is_pointed_out(k, hints):
    cases = 'cases = [{ name = "all", open = "all", supply_pressure = "3 bar" }]'
    assert len(said(design(array(3, 3, k=k), NFPA + cases), "fire.us_k")) == hints


def test_a_pitch_that_is_too_wide_throughout_is_one_finding():
    result = design(array(6, 6, pitch=(2.5, 4.5)), f'{EN}hazard = "OH1"')
    assert [finding.rule for finding in result.findings if finding.severity == "error"] == ["head-spacing"]
