"""A sloppy plan of two floors, through the command, against a hand calculation."""

import json

import pytest

from tests.topology.plans import MAP

NO_FITTINGS = MAP.replace('labels = "T"', 'labels = "T"\nfittings = "none"')
PROJECT = f"""
floors = [
  {{ name = "G", level = "0 m", window = [[-5, -5], [15, 15]] }},
  {{ name = "U", level = "4 m", window = [[25, -5], [45, 15]], origin = [30, 0] }},
]
{NO_FITTINGS}
[systems.net]
kind = "sprinkler"
standard = "EN 12845"

[[systems.net.cases]]
name = "top"
open = ["A"]
min_pressure = "1 bar"
"""


def friction_bar(metres, bore_mm):
    """EN 12845, for 80 l/min and C 120."""
    return 6.05e5 * metres * 80**1.85 / (120**1.85 * bore_mm**4.87)


def test_two_sloppy_floors(plan, command, tmp_path):
    plan.put("SOURCE", (0, 0), scale=4)
    plan.line((0.4, 0), (10.06, 0))
    plan.line((2, 0), (6, 0))
    plan.text("DN50 h=+1,00", (8, 0.2))
    plan.put("RISER", (10, 0), "M1")
    plan.put("RISER", (40, 0), "M1")
    plan.line((40, 0.1), (40, 7.95))
    plan.line((40.04, 8), (35.1, 8))
    plan.text("DN25 h=+2,50", (39.8, 4), 90)
    plan.put("HEAD", (35, 8), "A", K="80")
    plan.save().with_suffix(".toml").write_text(PROJECT, encoding="utf-8")
    command("check", plan.path, "-o", tmp_path)
    results = json.loads((tmp_path / "plan.results.json").read_text(encoding="utf-8"))
    (case,) = results["systems"][0]["cases"]
    by_hand = 1 + 0.098 * 5.5 + friction_bar(10 + 5.5, 53.1) + friction_bar(8 + 5, 27.3)
    assert case["supply"]["pressure_bar"] == pytest.approx(by_hand, rel=0.002)
    assert case["supply"]["flow_lpm"] == pytest.approx(80, rel=0.001)
