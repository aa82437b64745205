import math
import random

import pytest

from solver.errors import CadplugError
from tests.drawings.paper import MAP, PIPE, metres, new, read, sketch
from tests.support import CASES, findings, project_text

SOUND = (CASES / "market-water" / "drawing.dxf").read_bytes()


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.dxf", b" \n", "is empty"),
        ("a.dxf", SOUND[: len(SOUND) // 2], "is cut off"),
        ("a.dxf", b"%PDF-1.7 \xff\xfe" * 50, "is not a DXF file"),
        ("a.dxf", b"AC1032" + bytes(99), "is a DWG file"),
        ("a.dwg", SOUND, "is not a DWG file"),
        ("a.dwg", b"AC1009" + bytes(99), "DXFOUT"),
        ("a.dwg", b"AC1032" + bytes(999), "DXFOUT"),
    ],
    ids=range(7),
)
def test_unusable_files(name, data, words, tmp_path):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(CadplugError, match=words):
        read(tmp_path / name)


def test_a_map_that_matches_nothing_lists_the_layers(tmp_path):
    document, space = new()
    space.add_line((0, 0), (1200, 0), {"layer": "TUBI"})
    with pytest.raises(CadplugError, match=r"TUBI: 1,200\.0"):
        sketch(document, tmp_path)


def test_a_window_that_holds_nothing_says_where_the_pipes_are(tmp_path):
    document, space = new()
    space.add_line((100, 5), (120, 5), PIPE)
    with pytest.raises(CadplugError, match=r"\[\[100, 5\], \[120, 5\]\]"):
        sketch(document, tmp_path, "window = [[0, 0], [1, 1]]" + MAP)


def nest(document, levels, each):
    document.blocks.new("L0").add_line((0, 0), (1, 0))
    for level in range(1, levels + 1):
        block = document.blocks.new(f"L{level}")
        for index in range(each):
            block.add_blockref(f"L{level - 1}", (index, 0))
    document.modelspace().add_blockref(f"L{levels}", (0, 0), PIPE)


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda document: nest(document, 9, 10), r"\[limits\] entities"),
        (lambda document: nest(document, 6, 9), r"\[limits\] nodes"),
        (lambda document: nest(document, 300, 1), r"\[limits\] block_depth"),
        (lambda document: (nest(document, 2, 1), document.blocks["L0"].add_blockref("L2", (0, 0))), "itself"),
        (
            lambda document: document.modelspace().add_blockref("HEAD", (0, 0)).grid((30000, 30000), (1, 1)),
            r"\[limits\] entities",
        ),
    ],
)
def test_blocks_past_a_limit_are_refused_before_they_are_expanded(draw, words, tmp_path):
    document, _ = new()
    draw(document)
    with pytest.raises(CadplugError, match=words):
        sketch(document, tmp_path)


def test_a_limit_can_be_raised(tmp_path):
    document, _ = new()
    nest(document, 40, 1)
    assert metres(sketch(document, tmp_path, "limits = { block_depth = 50 }" + MAP)) == 1


@pytest.mark.parametrize("bad", [math.nan, math.inf, 1e300])
def test_impossible_coordinates_are_an_error_that_names_the_entities(bad, tmp_path):
    document, space = new()
    space.add_line((0, 0), (9, 0), PIPE)
    space.add_line((3, 3), (3, 3), PIPE)
    broken = [
        space.add_line((0, 0), (bad, 0), PIPE),
        space.add_lwpolyline([(0, 0, 1), (0, bad, 0)], "xyb", dxfattribs=PIPE),
        space.add_arc((0, 0), bad, 0, 90, dxfattribs=PIPE),
        space.add_spline([(0, 0), (1, bad), (5, 5)], dxfattribs=PIPE),
        space.add_blockref("HEAD", (bad, 0)),
    ]
    drawn = sketch(document, tmp_path)
    errors = [each for each in findings(drawn, "unreadable-object") if each.severity == "error"]
    assert metres(drawn) == 9
    assert {source for each in errors for source in each.sources} == {each.dxf.handle for each in broken}


@pytest.mark.parametrize("kind", ["ACAD_PROXY_ENTITY", "TCH_PIPE"])
def test_only_an_add_ons_object_on_the_pipe_layer(kind, tmp_path, command):
    document, space = new()
    space.add_point((0, 0), PIPE)
    path = tmp_path / "plan.dxf"
    document.saveas(path)
    text = path.read_text(encoding="utf-8").replace("\nPOINT\n", f"\n{kind}\n")
    path.write_text(text.replace("AcDbPoint", "AcDbProxyEntity"), encoding="utf-8")
    (finding,) = findings(read(path), "unreadable-object")
    assert (finding.severity, dict(finding.message.values)["count"]) == ("error", 1)
    assert command("check", path, "-o", tmp_path)[0] == 1


def test_a_missing_reference_is_counted(tmp_path):
    document, space = new()
    space.add_line((0, 0), (9, 0), PIPE)
    document.add_xref_def("level2.dwg", "LEVEL2")
    space.add_blockref("LEVEL2", (3, 4))
    (finding,) = findings(sketch(document, tmp_path), "unreadable-object")
    assert (dict(finding.message.values), finding.at) == ({"name": "level2.dwg", "count": 1}, (3, 4, 0))


def corrupted(data, chance):
    lines = data.split(b"\n")
    at = chance.randrange(lines.index(b"ENTITIES") if chance.random() < 0.5 else 0, len(lines))
    how = chance.randrange(4)
    if how == 0:
        del lines[at : at + chance.choice([1, 2, 2, 40])]
    elif how == 1:
        lines[at] = chance.choice(
            [b"", b"nan", b"-1", b"0", b"1e300", b"\xff\x00", b"INSERT", b"99999999999"]
        )
    elif how == 2:
        lines[at] = chance.choice(lines)
    else:
        lines[at:at] = lines[at - 30 : at]
    return b"\n".join(lines)


def test_a_corrupted_file_ends_in_a_sketch_or_a_message(tmp_path):
    chance, path, outcomes = random.Random(2), tmp_path / "plan.dxf", set()
    for _ in range(60):
        path.write_bytes(corrupted(SOUND, chance))
        try:
            outcomes.add(
                all(
                    math.isfinite(sum(stroke.points[0]))
                    for stroke in read(path, project_text("market-water")).strokes
                )
            )
        except CadplugError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
