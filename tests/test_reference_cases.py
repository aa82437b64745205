"""Published calculations, redrawn: the whole way from the drawing to the results file."""

import json
import math
from itertools import pairwise

import pytest

import cadplug
from tests.support import CASES

OUTLETS = {"wall-hydrant", "pillar-hydrant", "hose-reel", "sprinkler", "nozzle"}
DRAWINGS = [*sorted(CASES.glob("*/drawing.dxf")), CASES / "car-park-hydrants" / "model.ifc"]
# The market's designer printed two or three digits.
PUBLISHED_TOLERANCE = {"market-water": 0.02, "market-drainage": 0.04}


def distance_to_pipe(point, pipe):
    def to_segment(a, b):
        (x, y), dx, dy = point, b[0] - a[0], b[1] - a[1]
        along = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy or 1)
        along = min(1, max(0, along))
        return math.hypot(x - a[0] - along * dx, y - a[1] - along * dy)

    return min(to_segment(a, b) for a, b in pairwise(pipe.path_m))


def pairs(system, expected_cases):
    """(what, ours, expected) for every figure that the expected cases give."""
    tagged = {node.tag: node.id for node in system.nodes}
    for name, expected in expected_cases.items():
        case = next(case for case in system.cases if case.name == name)
        for key, value in expected.get("supply", {}).items():
            yield f"{name} supply {key}", getattr(case.supply, key), value
        for key in ("outflow_lpm", "pressure_bar"):
            for tag, value in expected.get(key, {}).items():
                yield f"{name} {tag} {key}", getattr(case.nodes[tagged[tag]], key), value
        for figures in expected.get("pipes", ()):
            pipe = min(system.pipes, key=lambda pipe, at=figures["at_m"]: distance_to_pipe(at, pipe))
            for key in figures.keys() - {"at_m"}:
                yield f"{name} {figures['at_m']} {key}", abs(getattr(case.pipes[pipe.id], key)), figures[key]


def assert_matches(outcome, expected, tolerance):
    (system,) = outcome.results.systems
    totals = expected["totals"]
    assert sum(pipe.length_m for pipe in system.pipes) == pytest.approx(
        totals["pipe_length_m"], rel=tolerance
    )
    if "outlets" in totals:
        assert sum(node.kind in OUTLETS for node in system.nodes) == totals["outlets"]
    assert system.cases, [finding.message for finding in outcome.results.findings]
    for what, ours, value in pairs(system, expected.get("cases", {})):
        assert ours == pytest.approx(value, rel=tolerance), what
    for wanted in expected.get("findings", ()):
        places = [finding.at_m[:2] for finding in outcome.results.findings if finding.rule == wanted["rule"]]
        assert places == [pytest.approx(wanted["at_m"], abs=0.01)]


@pytest.mark.parametrize("drawing", DRAWINGS, ids=lambda path: f"{path.parent.name}{path.suffix}")
def test_reference_case(drawing):
    expected = json.loads(drawing.with_name("expected.json").read_text(encoding="utf-8"))
    outcome = cadplug.check(drawing, only=[])
    assert_matches(outcome, expected, 0.005)
    if tolerance := PUBLISHED_TOLERANCE.get(drawing.parent.name):
        for what, ours, value in pairs(outcome.results.systems[0], expected["published"]):
            assert ours == pytest.approx(value, rel=tolerance), what


def test_a_contractors_drawing(real, tmp_path):
    expected = json.loads(real("drawings/apartments.expected.json").read_text(encoding="utf-8"))
    outcome = cadplug.check(real("drawings/apartments.dxf"), output_dir=tmp_path)
    assert_matches(outcome, expected, 0.02)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "apartments.annotated.dxf",
        "apartments.report.pdf",
        "apartments.results.json",
    ]
