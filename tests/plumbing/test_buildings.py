"""Whole buildings, from the drawing or model on."""

from collections import Counter

import pytest
from pytest import approx

import cadplug
from tests.plumbing.helpers import LS, outcome, rules, said
from tests.support import CASES, EXAMPLES, project_text, run

GYM = EXAMPLES / "gym"

BATHROOM = """
[[pipes]]
ifc_system = "*fria*"
system = "cold"
size = "Di21.6"
roughness = "0.007 mm"

[systems.cold]
kind = "water"
use = "residential"
"""

FLAT = """
pipes = [
  { ifc_system = "CW*", system = "cold", roughness = "0.0015 mm" },
  { ifc_system = "HW*", system = "hot", roughness = "0.0015 mm" },
  { ifc_system = "SAN*", system = "waste", slope = "2 %" },
]
symbols = [
  { ifc_name = "*Grohe*", kind = "fixture", fixture = "basin" },
  { ifc_name = "*Washer*", kind = "fixture", fixture = "washing-machine" },
  { at = [-51448, 53627, 152], kind = "source", system = "cold" },
  { at = [-51355, 51271, -100], kind = "outfall" },
  { at = [-55677, 50714, -200], kind = "outfall" },
  { at = [-54861, 50714, -200], kind = "outfall" },
  { at = [-56201, 53419, 100], kind = "outfall" },
  { at = [-56222, 52602, 100], kind = "outfall" },
]

[systems]
cold = { kind = "water", use = "residential" }
hot = { kind = "water", use = "residential", needs_recirculation = false }
waste = { kind = "drainage", use = "intermittent" }
"""


def systems(study):
    return {system.network.name: system for system in study.systems}


def test_the_gym_passes_from_one_command(tmp_path):
    results = cadplug.check(GYM / "drawing.dxf", output_dir=tmp_path, only=["json"]).results
    assert [finding.message for finding in results.findings if finding.severity != "note"] == []
    assert {system.kind for system in results.systems if system.cases} == {"water", "drainage", "hydrant"}


def test_the_gym_by_hand():
    gym = systems(run(GYM))
    water, drains = gym["acqua"], gym["scarichi"]
    # 16 showers, 8 WCs and 8 basins: 64 + 40 + 16 load units, and 9.6 + 16 + 4 discharge units.
    assert (outcome(water, "load_units"), outcome(water, "booster_flow")) == approx((120, 3.65 * LS))
    assert outcome(drains, "design_flow") == approx(0.7 * 29.6**0.5 * LS)
    assert outcome(water, "circulator_flow") == approx(0.86 * outcome(water, "heat_loss") / 2 * LS / 3600)
    assert Counter(table.name for table in (*water.tables, *drains.tables)).keys() >= {
        "boosters",
        "loops",
        "stacks",
    }
    case = water.cases[0]
    for pipe in water.network.pipes.values():
        if pipe.service != "return":
            state, nodes = case.pipes[pipe.id], water.network.nodes
            first, last = (pipe.start, pipe.end) if state.flow >= 0 else (pipe.end, pipe.start)
            lift = case.water_weight * (nodes[last].at[2] - nodes[first].at[2])
            assert case.nodes[first].pressure - state.loss - lift == approx(case.nodes[last].pressure)


def test_a_fixture_with_water_but_no_drain():
    text = (GYM / "drawing.toml").read_text(encoding="utf-8")
    study = run(GYM, text.replace('fixture = "basin"', 'fixture = "basin"\nsystem = "acqua"'))
    assert "(8) have water" in said(study, "no-way-out")


@pytest.mark.parametrize("case", ["market-water", "market-drainage"])
def test_the_markets_have_no_finding_but_the_reduction(case):
    assert rules(run(CASES / case), "error", "warning") == ["size-reduction"] * (case == "market-drainage")


def test_the_markets_inverts():
    (foul,) = run(CASES / "market-drainage", project_text("market-drainage")).systems
    last = next(node for node in foul.network.nodes.values() if node.tag == "35F3")
    assert foul.cases[0].nodes[last.id].invert == approx(0.02 * (81 + 11.6 + 0.8))


def test_a_tank_fed_bathroom(real):
    (cold,) = run(real("models/revit-bathroom.ifc"), BATHROOM).systems
    heads = {
        node.device.fixture: cold.cases[0].nodes[node.id].pressure / 9800
        for node in cold.network.nodes_of("fixture")
    }
    # The ifc-hydro tool measures the taps from their storey, which is 0.4 m up, and so finds that much more.
    second_opinion = {"shower": 1.45 - 0.4, "basin": 2.71 - 0.4, "wc": 3.37 - 0.4}
    assert heads == approx(second_opinion, abs=0.11)
    assert Counter(rules(cold)) == {"low-pressure": 3, "weak-supply": 1}


def test_a_flat_with_cold_hot_and_waste(real):
    flat = systems(run(real("models/revit-plumbing.ifc"), FLAT))
    # Two basins, a bath, a shower and a washing machine: 8 total units, 6.5 hot ones, 3.2 discharge units.
    assert (outcome(flat["cold"], "load_units"), outcome(flat["cold"], "design_flow")) == approx(
        (8, 0.4 * LS)
    )
    assert outcome(flat["hot"], "load_units") == approx(6.5)
    assert outcome(flat["waste"], "discharge_units") == approx(3.2)
    # The bath's 0.4 l/s runs at 4.5 m/s in 3/8 in tube, and DN40 wastes carry only 0.5 l/s.
    assert set(rules(flat["cold"])) == set(rules(flat["hot"])) == {"high-velocity"}
    assert set(rules(flat["waste"])) == {"overfull"}
