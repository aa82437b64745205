import pytest

from cadplug.project.loading import load_project
from cadplug.readers.drawing.mapping import Mapping
from layer_maps.library import built_in_maps
from layer_maps.matching import captured_size, exactly, match
from solver.sizes import Size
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


@pytest.mark.parametrize(
    ("glob", "name", "size"),
    [
        ("P-{size}", "P-65", Size("trade", 65)), ("P-{size}", "P-2_5", Size("dn", 65)),
        ("P-{size}in", "P-8in", Size("dn", 200)), ("P-{bore}", "P-53,1", Size("bore", 53.1)),
        ("P*{size}*", "P01-PN16-110", Size("trade", 110)), ("PE{size}", "PE100", Size("trade", 100)),
    ],
)  # fmt: skip
def test_sizes_from_names(glob, name, size):
    assert captured_size(match(glob, name)) == size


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
        ("P-PIPE-Domestic Cold Water", "water", None), ("ANT-PEAD-PN16", "hydrant", None),
        ("ANT_PE 100_Ø63_P1", "hydrant", "DN63"), ("Antincendio Ø80", "hydrant", "DN80"),
        ("Scarichi PVC 125", "drainage", "DN125"), ("M-FIRE MAIN-DN100", "hydrant", "DN100"),
        ("PH_MCWS", "water", None), ("Foul drainage", "drainage", None), ("FP-N-PIPING", "sprinkler", None),
    ],
)  # fmt: skip
def test_pipe_layers(built_in, layer, kind, size):
    rule, captured = built_in.pipe(layer)
    assert (rule.kind, str(captured) if captured else rule.size) == (kind, size)


@pytest.mark.parametrize(
    "layer",
    [
        "0",
        "A-WALL",
        "SPK-TESTI",
        "PIANTA",
        "ELETTRICO",
        "SPRK-NOTES",
        "P-PIPE-IDEN",
        "ANT-ESTINTORI",
        "Antincendio vie di esodo",
        "Antincendio REI 120",
        "HEATING HOT WATER",
    ],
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
