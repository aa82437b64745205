"""The reference cases give the same answer however they are drawn."""

from functools import cache
from random import Random

import pytest

from tests.support import CASES, project_text, run
from tests.topology.redrawing import HABITS, Redrawing, exploded, moved, shuffled

LAYERS = {
    "car-park-hydrants": "ANT-",
    "car-park-sprinklers": "SPK-",
    "lpg-spray": "NEB-",
    "market-drainage": "SN-",
    "market-water": "AF-",
    "ring-main": "ANELLO-",
    "station-curtain": "SCHEMA",
}


def answer(study):
    """Each case's supply, and the pressure at every tagged node."""
    (system,) = study.systems
    figures = {}
    for case in system.cases:
        figures[case.name, "largest flow"] = max(abs(pipe.flow) for pipe in case.pipes.values())
        figures[case.name, "fastest"] = max(abs(pipe.velocity) for pipe in case.pipes.values())
        for node_id, result in case.nodes.items():
            if (tag := system.network.nodes[node_id].tag) and result.pressure is not None:
                figures[case.name, tag] = result.pressure
    return figures


@cache
def published(case):
    return run(CASES / case)


def as_published(case):
    figures = answer(published(case))
    assert figures
    return figures


def redrawn(case, habits, seed, folder):
    drawing, random = Redrawing(CASES / case / "drawing.dxf", LAYERS[case]), Random(f"{case} {seed}")
    for habit in habits:
        habit(drawing, random)
    return run(drawing.save(folder / "redrawn.dxf"), project_text(case))


@pytest.mark.parametrize("habit", [exploded, *HABITS], ids=lambda habit: habit.__name__)
@pytest.mark.parametrize("case", LAYERS)
def test_each_habit_alone(case, habit, tmp_path):
    assert answer(redrawn(case, [habit], 0, tmp_path)) == pytest.approx(as_published(case), rel=0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", LAYERS)
def test_habits_combined(case, seed, tmp_path):
    habits = [exploded] * (seed % 2) + HABITS
    assert answer(redrawn(case, habits, seed, tmp_path)) == pytest.approx(as_published(case), rel=0.01)


@pytest.mark.parametrize("case", LAYERS)
def test_ids_do_not_depend_on_order_direction_rotation_or_units(case, tmp_path):
    def numbering(study):
        network = study.systems[0].network
        pipes = [(pipe.id, pipe.start, pipe.end, pipe.type) for pipe in network.pipes.values()]
        return [(node.id, node.tag) for node in network.nodes.values()], pipes

    study = redrawn(case, [moved, shuffled], 2, tmp_path)
    assert numbering(study) == numbering(published(case))
    assert answer(study) == pytest.approx(as_published(case), rel=1e-5)
    repairs = {"gap-closed", "symbol-joined", "duplicate-pipe", "crossing", "stray-z", "open-end"}
    assert not [each for each in study.findings if each.rule in repairs]
