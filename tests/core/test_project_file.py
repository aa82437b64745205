import contextlib
import random
import re

import pytest

from cadplug.project.coordinates import in_metres
from cadplug.project.loading import load_project, project_beside
from solver.errors import CadplugError
from tests.support import CASES, project_text

CLEAN = project_text("car-park-hydrants").replace("Car park hydrants", "Autorimessa Città €")


@pytest.fixture
def load(tmp_path):
    def loaded(text, encoding="utf-8"):
        (tmp_path / "job.toml").write_bytes(text.encode(encoding))
        return load_project(tmp_path / "job.toml")

    return loaded


def test_values_are_si(load):
    project = load(CLEAN)
    hydrant = project.symbols[3]
    assert (hydrant.hose.length, hydrant.hose.bore) == (20, 0.045)
    assert hydrant.k_factor == pytest.approx(85 / 60_000 / 100_000**0.5)
    assert project.systems["hydrants"].cases[0].min_pressure == 200_000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_however_it_is_saved(load, encoding, line_end):
    assert load(CLEAN.replace("\n", line_end), encoding) == load(CLEAN)


def test_a_file_that_two_editors_saved(tmp_path):
    (tmp_path / "mixed.toml").write_bytes('title = "Città '.encode() + 'più alta"'.encode("cp1252"))
    assert load_project(tmp_path / "mixed.toml").title == "Città più alta"


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"2 bar"', '"2,0 BAR"'),
        ('"2 bar"', "2 bar"),
        ('"UNI 10779"', '"uni10779:2021"'),
        ('"2 bar"', "“2 bar”"),
        ("k_factor = 85", "K_Factor = 85,0"),
        ("k_factor = 85", 'k-factor\u00a0= "85,0"'),
        ("c = 120 }", "c = 120,0 }"),
        ("= false", "= False"),
        ('"UNI 10779"', '"uni10779"'),
        ('"wall-hydrant"', '"Wall Hydrant"'),
        ('kind = "hydrant"', 'KIND = "HYDRANT"'),
        ('system = "hydrants"', 'system = "Hydrants"'),
        ('system = "hydrants"\n', ""),
        ("[[pipes]]", "[pipes]"),
    ],
)
def test_however_it_is_typed(load, clean, typed):
    assert clean in CLEAN
    assert load(CLEAN.replace(clean, typed)) == load(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed", "said"),
    [
        (
            "k_factor",
            "k_factr",
            "line 23 (symbols[4].k_factr): unknown key 'k_factr'. Did you mean 'k_factor'?",
        ),
        (
            '"2 bar"',
            '"2 m/s"',
            "line 34 (systems.hydrants.cases[1].min_pressure): 'm/s' is not a unit of pressure",
        ),
        ('"2 bar"', "2", "'2' has no unit"),
        ("= 85", "= -85", "not above zero"),
        ("= 85", "= nan", "not a quantity"),
        ('"45 mm"', '"0 mm"', "not above zero"),
        (
            "steel-medium",
            "steel-medum",
            "line 6 (pipes[1].material): unknown material 'steel-medum'. Did you",
        ),
        ('kind = "hydrant"', 'kind = "hidrant"', "Did you mean 'hydrant'?"),
        ('kind = "hydrant"', 'knd = "hydrant"', "Did you mean 'kind'?"),
        ('kind = "source"\n', "", "the key 'kind' is missing"),
        ("title =", 'language = "fr"\ntitle =', "line 1 (language): unknown value 'fr'"),
        ("title =", 'units = "cubits"\ntitle =', "not a unit of length"),
        ("title =", 'map = "office.toml"\ntitle =', "there is no file"),
        ("title =", 'report.logo = "logo.png"\ntitle =', "there is no file"),
        ("title =", 'rules.open-ends = "off"\ntitle =', "Did you mean 'open-end'?"),
        ("title =", "window = [[0,5, 1,5], [9, 9]]\ntitle =", "2 values belong here, not 4"),
        ('"POMPA"', '"POMPA', "line 9: this is not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_place(load, clean, typed, said):
    with pytest.raises(CadplugError, match=f"job.toml, .*{re.escape(said)}"):
        load(CLEAN.replace(clean, typed, 1))


def test_own_rules_go_before_a_map_in_its_own_file(load, tmp_path):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / "office.toml").write_text('[[pipes]]\nlayer = "B"\n')
    project = load('map = "maps\\office.toml"\n[[pipes]]\nlayer = "A"\n')
    assert [rule.layer for rule in project.pipes] == ["A", "B"]


def test_a_mistake_in_a_map_names_the_map(load, tmp_path):
    (tmp_path / "office.toml").write_text('[[pipes]]\nlayr = "B"\n')
    with pytest.raises(CadplugError, match=r"office\.toml, line 2"):
        load('map = "office.toml"')


def test_only_points_and_windows_follow_the_drawings_units(load):
    text = CLEAN.replace(
        '["H34", "H35", "H43", "H48", "H58", "H59", "H83", "H86"]', "{ window = [[0, 0], [2000, 500]] }"
    )
    project = in_metres(
        load(text + '[[symbols]]\nat = [1000, 3000]\nkind = "source"\nrise = "5 cm"\n'), 0.001
    )
    assert project.systems["hydrants"].cases[0].open.window == ((0, 0), (2, 0.5))
    assert (project.symbols[-1].at, project.symbols[-1].rise) == ((1, 3), 0.05)


def test_an_annotated_copy_finds_the_originals_project_file(tmp_path):
    (tmp_path / "Plan.TOML").touch()
    assert project_beside(tmp_path / "plan.annotated.dxf").samefile(tmp_path / "Plan.TOML")
    assert project_beside(tmp_path / "other.dxf") is None


def test_a_mangled_project_file_loads_or_is_refused(load):
    chance = random.Random(7)
    texts = [path.read_text(encoding="utf-8") for path in sorted(CASES.glob("*/*.toml"))]
    pieces = [
        "",
        "[",
        "]",
        "{",
        "}",
        '"',
        "=",
        ",",
        ".",
        "\n",
        "0",
        "-1",
        "1e400",
        "true",
        "[[1]]",
        "{a=1}",
        "\\",
    ]
    loaded = 0
    for _ in range(600):
        words = re.findall(r'"[^"]*"|\w+|\W', chance.choice(texts))
        for _ in range(chance.randint(1, 2)):
            words[chance.randrange(len(words))] = chance.choice([*pieces, chance.choice(words)])
        with contextlib.suppress(CadplugError):
            loaded += bool(load("".join(words)))
    assert 0 < loaded < 600


def test_a_standard_under_its_national_name(load):
    project = load('[systems.a]\nkind = "sprinkler"\nstandard = "UNI EN 12845:2015+A1:2019"')
    assert project.systems["a"].standard == "EN 12845"
