"""The add-on, in a real FreeCAD on a virtual screen. One start of FreeCAD serves every test."""

import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from cadplug.hosts.freecad.install import default_mod_folder, install
from solver.errors import CadplugError
from tests.cad.drawings import PROJECT
from tests.cad.programs import program
from tests.support import CASES

# The Start workbench needs a web engine, which has nothing to do with the add-on.
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory, real):
    command = [program("xvfb-run"), "-a", "-s", "-screen 0 1400x850x24 -dpi 96", program("freecad")]
    home = tmp_path_factory.mktemp("casa è")
    files = {"car park": str(CASES / "car-park-hydrants" / "drawing.dxf")}
    with suppress(pytest.skip.Exception):
        files["real"] = str(real("drawings/apartments.dxf"))
    project = PROJECT.format(title="Tee", language="en", system="main")
    arch_pipes = (
        '[[pipes]]\nlayer = "PIPE-De{size}"\nsystem = "main"\nmaterial = "steel-medium"\nfittings = "none"\n'
    )
    for name, text in (
        ("tee.toml", project + arch_pipes),
        ("bad.toml", '"<b>titel" = 1'),
        ("user.cfg", PREFERENCES),
    ):
        (home / name).write_text(text, encoding="utf-8")
    job = {"folder": str(home), "files": files, "imported": str(CASES / "lpg-spray" / "drawing.dxf"),
           "bad_project": str(home / "bad.toml")}  # fmt: skip
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("XDG_", "FREECAD_"))]:
            patch.delenv(name)
        for name, value in (
            ("HOME", str(home)),
            ("CADPLUG_TEST_JOB", json.dumps(job)),
            ("LC_ALL", "C.UTF-8"),
        ):
            patch.setenv(name, value)
        install()
        script = Path(__file__).with_name("inside_freecad.py")
        ended = subprocess.run([*command, "-u", home / "user.cfg", script], capture_output=True, timeout=600)
    assert (home / "seen.json").exists(), ended.stderr.decode(errors="replace")
    steps = json.loads((home / "seen.json").read_text(encoding="utf-8"))
    assert "fault" not in steps, steps["fault"]
    return steps


def test_the_toolbar_stays_when_the_workbench_changes(seen):
    assert seen["toolbar"]


def test_a_chosen_file_is_checked_while_the_window_stays_alive(seen):
    car_park = seen["car park"]
    assert car_park["turns_while_running"] > 3
    assert re.fullmatch(r"published: 1045.\d l/min, 4.52 bar", car_park["cases"][0])
    assert car_park["roots"] == ["cadplug results"]
    assert car_park["colours"] >= 4
    assert any(
        re.search(r"\(H34\) 2.18 bar nozzle 2.07 bar 122.[34] l/min", label) for label in car_park["labels"]
    )


def test_a_contractors_drawing(seen, real):
    real("drawings/apartments.dxf")
    assert seen["real"]["cases"][0].startswith("remote: ")
    assert any("0.48 bar" in label for label in seen["real"]["labels"])


def test_an_imported_drawing_is_checked_from_its_file_and_says_so(seen):
    assert "Changes made in FreeCAD are not read" in seen["imported"]["status"]
    assert re.fullmatch(r"required: 120\d.\d l/min, 5.84 bar", seen["imported"]["cases"][0])


def test_wires_and_arch_pipes_of_the_open_document(seen):
    # By hand: 300 l/min loses 0.131 bar in 10 m of DN50, and 0.415 bar in 10 m of DN40.
    assert seen["own"]["cases"] == ["far: 300.0 l/min, 2.26 bar"]
    assert "Errors: 0   Warnings: 1" in seen["own"]["status"]
    assert seen["own"]["length_m"] == pytest.approx(20 + 11 - 0.086, abs=0.01)
    assert seen["resized"]["cases"] == ["far: 300.0 l/min, 2.55 bar"]
    assert seen["resized"]["roots"] == ["cadplug results"]


def test_a_click_on_a_finding_selects_it_and_zooms_to_it(seen):
    assert seen["clicked"]["focus"] == pytest.approx([5000, 8000, 3000], abs=1)
    assert "Branch" in seen["clicked"]["selected"]


def test_markup_stays_text_and_a_failed_run_leaves_no_old_results(seen):
    assert any("(<b>Città</b>)" in label for label in seen["own"]["labels"])
    assert seen["refused"]["plain"]
    assert "<b>titel" in seen["refused"]["status"]
    assert seen["refused"]["roots"] == seen["refused"]["cases"] == []


def test_installing_records_this_python_and_can_be_repeated(tmp_path):
    folder = install(tmp_path)
    (folder / "cadplug_addon" / "old.py").touch()
    assert install(tmp_path) == folder
    assert not (folder / "cadplug_addon" / "old.py").exists()
    settings = json.loads((folder / "cadplug_addon" / "settings.json").read_text(encoding="utf-8"))
    assert settings["python"] == sys.executable


def test_installing_overwrites_nothing_that_is_not_the_add_on(tmp_path):
    (tmp_path / "cadplug").mkdir()
    (tmp_path / "cadplug" / "notes.txt").touch()
    with pytest.raises(CadplugError, match="holds something else"):
        install(tmp_path)
    with pytest.raises(CadplugError, match="cannot be written"):
        install(tmp_path / "cadplug" / "notes.txt")


def test_the_mod_folder_on_windows(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setenv("APPDATA", str(tmp_path))
    assert default_mod_folder() == tmp_path / "FreeCAD" / "Mod"
