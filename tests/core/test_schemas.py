import json
import runpy
import tomllib

import pytest
from jsonschema import Draft202012Validator

import cadplug
from tests.support import CASES, EXAMPLES, ROOT

FOLDER = ROOT / "docs" / "schemas"
PROJECTS = [*CASES.glob("*/*.toml"), *EXAMPLES.glob("*/*.toml"), *(ROOT / "layer_maps").glob("*.toml")]


def published(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def complaints(name, document):
    return [error.message for error in Draft202012Validator(published(name)).iter_errors(document)]


def test_the_published_schemas_are_current():
    for name, schema in runpy.run_path(FOLDER / "generate.py")["schemas"]().items():
        Draft202012Validator.check_schema(schema)
        assert published(name) == json.loads(json.dumps(schema)), "run docs/schemas/generate.py"


@pytest.mark.parametrize("path", sorted(PROJECTS), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_our_project_files_and_maps_are_valid(path):
    assert complaints("project.schema.json", tomllib.loads(path.read_text(encoding="utf-8"))) == []


@pytest.mark.parametrize(
    "text", ['titel = "A"', "tolerance = 5", 'systems.a.kind = "steam"', "window = [[0, 0]]", "[[floors]]"]
)
def test_a_faulty_project_file_is_not(text):
    assert complaints("project.schema.json", tomllib.loads(text))


@pytest.mark.parametrize(
    "drawing", [EXAMPLES / "gym" / "drawing.dxf", CASES / "car-park-hydrants" / "model.ifc"]
)
def test_results_are_valid(drawing, tmp_path):
    (written,) = cadplug.check(drawing, output_dir=tmp_path, only=["json"]).written
    results = json.loads(written.read_bytes())
    assert complaints("results.schema.json", results) == []
    del results["systems"][0]["pipes"][0]["length_m"]
    assert complaints("results.schema.json", results) == ["'length_m' is a required property"]
