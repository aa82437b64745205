"""The manual's examples run, its links lead somewhere, and it leaves out no key or rule."""

import json
import re
import shlex
import shutil

import pytest

from cadplug.language.locale import rule_titles
from cadplug.project.loading import load_project
from solver.catalogue import Catalogue
from solver.tables import Tables
from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXTS[page], re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pages_with("toml")
def test_project_files_load(page, tmp_path):
    for block in blocks(page, "toml"):
        for name in re.findall(r'^(?:logo|map) = "(.+\.\w+)"', block, re.MULTILINE):
            (tmp_path / name).touch()
        (tmp_path / "project.toml").write_text(block, encoding="utf-8")
        assert load_project(tmp_path / "project.toml") != load_project(None), block


@pages_with("sh")
def test_commands_pass(page, checkout, command):
    for line in (line for block in blocks(page, "sh") for line in block.splitlines()):
        for words in (shlex.split(part) for part in re.split(r"&&|\|\|", line)):
            if "cadplug" not in words:
                continue
            arguments = words[words.index("cadplug") + 1 :]
            status, out, err = command(*arguments)
            assert status == 0, (line, out, err)
            if arguments[0] == "inspect" and page.name == "guida-rapida.md":
                (checkout / arguments[-1]).write_text(blocks(page, "toml")[0], encoding="utf-8")


@pages_with("python")
def test_programs_run(page, checkout, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
    assert capsys.readouterr().out


def test_the_catalogue_example_is_read(tmp_path):
    (tmp_path / "pipes.csv").write_text(blocks(ROOT / "docs" / "project-file.md", "csv")[0])
    assert [each.name for each in Catalogue(Tables(tmp_path)).material("our-steel").types] == ["DN50", "DN65"]


@each_page
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", TEXTS[page])):
        path = (page.parent / target).resolve() if target else page
        assert target.startswith("http") or path.exists(), target
        if anchor and path in TEXTS:
            headings = re.findall(r"^#+ (.*)", TEXTS[path], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_every_key_rule_and_material_is_in_the_manual():
    schema = json.loads((ROOT / "docs" / "schemas" / "project.schema.json").read_text(encoding="utf-8"))
    keys = {key for table in schema["$defs"].values() for key in table["properties"]}
    code = " ".join(re.findall(r"(?s)```.*?```|`[^`\n]+`", "\n".join(TEXTS.values())))
    mentioned = set(re.findall(r"[\w-]+(?:\.\d)?", code))
    assert {*keys, *rule_titles(), *Catalogue(Tables()).names} - mentioned == set()
