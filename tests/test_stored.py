"""What users kept from each released format still opens whole."""

import json

import ezdxf
import msgspec
import pytest

import cadplug
from cadplug.results_file import load_results
from tests.support import ROOT

pytestmark = pytest.mark.parametrize(
    "folder", sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda folder: folder.name
)


def checked_again(folder, output_dir):
    """The drawing is one that `cadplug size` annotated, so it also holds the chosen sizes."""
    drawing, project = folder / "workshop.annotated.dxf", folder / "workshop.toml"
    return cadplug.check(drawing, project=project, output_dir=output_dir, only=["json", "dxf"])


def within(part, whole):
    if isinstance(part, dict):
        return all(key in whole and within(value, whole[key]) for key, value in part.items())
    if isinstance(part, list):
        return len(part) == len(whole) and all(map(within, part, whole))
    return part == whole


def test_a_results_file_loses_no_field(folder):
    path = folder / "workshop.results.json"
    loaded = json.loads(msgspec.json.encode(load_results(path)))
    assert within(json.loads(path.read_bytes()), loaded)


def test_the_project_file_its_map_and_the_drawing_give_the_stored_network(folder, tmp_path):
    stored = folder / "workshop.results.json"
    outcome = checked_again(folder, tmp_path)
    (old,), (new,) = load_results(stored).systems, outcome.results.systems
    assert [case.name for case in new.cases] == [case.name for case in old.cases]
    changes = cadplug.diff(stored, next(tmp_path.glob("*.results.json")))
    assert not any((changes.added, changes.removed, changes.resized, changes.moved))
    assert not any((changes.added_outlets, changes.removed_outlets))


def test_the_stored_annotation_is_replaced_and_the_rest_kept(folder, tmp_path):
    def handles(path, ours):
        space = ezdxf.readfile(path).modelspace()
        return {entity.dxf.handle for entity in space if entity.dxf.layer.startswith("CADPLUG-") == ours}

    checked_again(folder, tmp_path)
    old, new = folder / "workshop.annotated.dxf", next(tmp_path.glob("*.dxf"))
    assert handles(new, ours=False) == handles(old, ours=False)
    run = load_results(folder / "workshop.results.json").run
    assert run.encode() in old.read_bytes()
    assert run.encode() not in new.read_bytes()
