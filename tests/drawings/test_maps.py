import pytest

from cadplug.project.loading import load_project
from cadplug.readers.drawing.mapping import Mapping
from layer_maps.library import built_in_maps
from layer_maps.matching import exactly, match
from tests.drawings.paper import network_metres
from tests.support import CASES, run


@pytest.mark.parametrize(
    ("glob", "name", "matches"),
    [
        ("spk-*", "SPK-TUBI", True), ("A, B?", "b1", True), ("S*, ~*NOTE*", "S-NOTES", False),
        ("*^WC^*", "wc_sospeso", True), ("*^WC^*", "NEWCASTLE", False), ("P", "X$0$P", True),
        ("Sink, double*", "Sink, double 600", True), ("*a" * 30 + "b", "a" * 250, False),
        (exactly("A, *B"), "A, *B", True), (exactly("A, *B"), "A", False),
    ],
)  # fmt: skip
def test_globs(glob, name, matches):
    assert bool(match(glob, name)) == matches


@pytest.fixture(scope="module")
def built_in():
    return Mapping(load_project(None))


@pytest.mark.parametrize(
    ("layer", "kind", "size"),
    [
        ("F-SPRN-PIPE", "sprinkler", None), ("P-DOMW-HPIP", "water", None), ("P-SANR-VENT", "drainage", None),
        ("W-FRPT-HYDT-PIPE", "hydrant", None), ("SPRK-PipeMN-2h", "sprinkler", '2-1/2"'),
        ("sprk-pmn", "sprinkler", None), ("SPRK PIPE BL", "sprinkler", None), ("ANT-DN65", "hydrant", "DN65"),
        ("IM_ANTINCENDIO_PEAD110", "hydrant", "DN110"), ("ANT-PE100-De90", "hydrant", "DN90"),
        ("IDR_ACS", "water", None), ("Scarichi acque nere", "drainage", None),
        ("P-PIPE-Domestic Cold Water", "water", None),
    ],
)  # fmt: skip
def test_pipe_layers(built_in, layer, kind, size):
    rule, captured = built_in.pipe(layer)
    assert (rule.kind, str(captured) if captured else rule.size) == (kind, size)


@pytest.mark.parametrize(
    "layer", ["0", "A-WALL", "SPK-TESTI", "PIANTA", "ELETTRICO", "SPRK-NOTES", "P-PIPE-IDEN"]
)
def test_other_layers(built_in, layer):
    assert built_in.pipe(layer) is None


@pytest.mark.parametrize(
    ("block", "what"),
    [
        ("Idrante UNI 45", "wall-hydrant"), ("NASPO_25", "hose-reel"), ("sprk-hd-sw", "sprinkler"),
        ("Valvola di ritegno", "check-valve"), ("Gate Valve - 2in", "gate-valve"), ("LAVABO_60", "basin"),
        ("WC flussometro", "wc-flush-valve"), ("Dishwasher", "dishwasher"), ("Kitchen Sink", "sink"),
        ("Attacco autopompa UNI70", "fire-inlet"), ("VASO ESPANSIONE", None), ("PORTA", None),
    ],
)  # fmt: skip
def test_blocks(built_in, block, what):
    rule = built_in.block(block, "0")
    assert (rule and (rule.fixture or rule.kind)) == what


@pytest.mark.parametrize("name", built_in_maps())
def test_each_map_works_alone(name, tmp_path):
    (tmp_path / "project.toml").write_text(f'map = "{name}"', encoding="utf-8")
    project = load_project(tmp_path / "project.toml")
    assert Mapping(project).block("Sprinkler", "0").kind == "sprinkler"
    assert any(rule.kind == "sprinkler" for rule in project.pipes)


@pytest.mark.parametrize("case", ["car-park-hydrants", "market-drainage"])
def test_with_no_rules_the_built_in_maps_read_sizes_too(case):
    plain, mapped = run(CASES / case, ""), run(CASES / case)
    assert network_metres(plain) == pytest.approx(network_metres(mapped))
    bores = [
        [pipe.type.bore for pipe in study.systems[0].network.pipes.values()] for study in (plain, mapped)
    ]
    assert bores[0] == bores[1]
