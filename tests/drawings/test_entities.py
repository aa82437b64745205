import math

import ezdxf
import pytest
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec2
from ezdxf.render import mleader

from solver.sizes import Size
from tests.drawings.paper import MAP, PIPE, TEXT, metres, new, read, sketch
from tests.support import findings

DOWN = {"extrusion": (0, 0, -1)}


def ends(stroke):
    return pytest.approx((*stroke.points[0], *stroke.points[-1]), abs=1e-9)


def test_a_mirrored_block_runs_backwards(tmp_path):
    document, space = new()
    document.blocks.new("RUN").add_lwpolyline([(0, 0), (10, 0)])
    insert = space.add_blockref("RUN", (100, 0), {"xscale": -1, **PIPE})
    (stroke,) = sketch(document, tmp_path).strokes
    assert ends(stroke) == (100, 0, 0, 90, 0, 0)
    assert (stroke.source, stroke.layer) == (insert.dxf.handle, "P")


def test_entities_drawn_from_below(tmp_path):
    document, space = new()
    space.add_lwpolyline([(-90, 0), (-100, 0)], dxfattribs={"elevation": -3, **PIPE, **DOWN})
    space.add_blockref("HEAD", (-100, 0), DOWN)
    space.add_circle((-95, 0), 0.2, {"layer": "HEADS", **DOWN})
    drawn = sketch(document, tmp_path)
    assert ends(drawn.strokes[0]) == (90, 0, 3, 100, 0, 3)
    assert [(each.at, each.radius) for each in drawn.symbols] == [
        ((100, 0, 0), pytest.approx(0.1)),
        ((95, 0, 0), 0.2),
    ]


def test_nested_arrayed_blocks_agree_with_ezdxf(tmp_path):
    document, space = new()
    inner = document.blocks.new("BRANCH", base_point=(1, 2))
    inner.add_line((1, 2), (7, 2, 1), PIPE)
    inner.add_blockref("HEAD", (7, 2, 1)).add_attrib("K", "80")
    document.blocks.new("BAY").add_blockref("BRANCH", (3, 1), {"rotation": 30, "xscale": -1, **DOWN})
    array = space.add_blockref("BAY", (50, 20), {"rotation": 75}).set_scale(2).grid((2, 3), (9, 14))
    expected = [
        line for bay in array.multi_insert() for branch in bay.virtual_entities()
        for line in branch.virtual_entities() if line.dxftype() == "LINE"
    ]  # fmt: skip
    drawn = sketch(document, tmp_path)
    assert len(drawn.strokes) == 6
    for stroke, head, line in zip(drawn.strokes, drawn.symbols, expected, strict=True):
        assert ends(stroke) == (*line.dxf.start, *line.dxf.end)
        assert (head.at, head.radius) == (pytest.approx(line.dxf.end.xyz), pytest.approx(0.2))
        assert head.attributes == {"K": "80"}


def test_a_dynamic_block_has_its_originals_name_and_hides_other_states(tmp_path):
    document, space = new()
    space.add_line((0, 0), (10, 0), PIPE)
    copy = document.blocks.new_anonymous_block()
    copy.add_circle((0, 0), 0.3)
    copy.add_circle((0, 0), 2, {"invisible": 1})
    document.appids.add("AcDbBlockRepBTag")
    copy.block_record.set_xdata(
        "AcDbBlockRepBTag", [(1070, 1), (1005, document.blocks["HEAD"].block_record_handle)]
    )
    space.add_blockref(copy.name, (10, 0))
    (head,) = sketch(document, tmp_path).symbols
    assert (head.name, head.radius) == ("HEAD", pytest.approx(0.3))


def test_bound_references_and_hidden_layers_are_read(tmp_path):
    document, space = new()
    document.layers.add("FIRE$0$p").off()
    document.blocks.new("FIRE$0$Head").add_circle((0, 0), 0.1)
    space.add_line((0, 0), (10, 0), {"layer": "FIRE$0$p"})
    space.add_blockref("FIRE$0$Head", (10, 0))
    drawn = sketch(document, tmp_path)
    assert (metres(drawn), len(drawn.symbols)) == (10, 1)
    assert findings(drawn, "hidden-layer")


def test_curves_keep_their_length(tmp_path):
    document, space = new()
    space.add_lwpolyline(
        [(0, 0, 0), (9, 0, math.tan(math.pi / 8)), (10, 1, 0), (10, 9, 0)], "xyb", dxfattribs=PIPE
    )
    space.add_polyline2d([(0, 20, -1), (4, 20, 0)], "xyb", dxfattribs=PIPE)
    space.add_arc((30, 0), 5, 300, 60, dxfattribs=PIPE)
    space.add_ellipse((50, 0), (3, 0), 1, 0, math.pi, PIPE)
    quarter = [(71, 0), (71, 1), (70, 1)]
    space.add_rational_spline(quarter, [1, math.sqrt(0.5), 1], degree=2, dxfattribs=PIPE)
    space.add_spline([(80, 0), (82, 0), (86, 0)], dxfattribs=PIPE)
    strokes = sketch(document, tmp_path).strokes
    lengths = [sum(map(math.dist, each.points, each.points[1:])) for each in strokes]
    pi = math.pi
    assert lengths == pytest.approx([17 + pi / 2, 2 * pi, 10 * pi / 3, 3 * pi, pi / 2, 6], rel=1e-3)
    ((first, last),) = strokes[0].curves
    assert (strokes[0].points[first], strokes[0].points[last]) == ((9, 0, 0), (10, 1, 0))
    assert max(y for _, y, _ in strokes[1].points) == pytest.approx(22)


def test_clutter_on_a_pipe_layer_is_not_pipe(tmp_path):
    document, space = new()
    space.add_line((0, 0), (20, 0), PIPE)
    space.add_lwpolyline([(x, 3, 0.5) for x in range(8)], "xyb", close=True, dxfattribs=PIPE)
    space.add_lwpolyline([(4, 0, 0.2, 0), (4.4, 0, 0, 0)], "xyse", dxfattribs=PIPE)
    space.add_lwpolyline([(6, 0.1), (6.3, 0), (6, -0.1)], close=True, dxfattribs=PIPE)
    space.add_arc((9, 0), 0.1, 30, 330, dxfattribs=PIPE)
    bow_tie = document.blocks.new("SOME VALVE")
    corners = [(-0.4, -0.2), (0.4, 0.2), (0.4, -0.2), (-0.4, 0.2)]
    for index, corner in enumerate(corners):
        bow_tie.add_line(corners[index - 1], corner)
    space.add_blockref("SOME VALVE", (14, 0), PIPE)
    drawn = sketch(document, tmp_path)
    assert metres(drawn) == 20
    assert len(findings(drawn, "not-pipe")) == 5
    (unknown,) = findings(drawn, "unknown-symbol")
    assert unknown.at == (14, 0, 0)


def test_an_arrowhead_in_line_with_a_pipe_and_a_hop_are_pipe(tmp_path):
    document, space = new()
    space.add_line((0, 0), (4.9, 0), PIPE)
    space.add_arc((5, 0), 0.1, 0, 180, dxfattribs=PIPE)
    space.add_lwpolyline([(5.1, 0, 0, 0), (9.6, 0, 0.2, 0), (10, 0, 0, 0)], "xyse", dxfattribs=PIPE)
    space.add_line((5, -3), (5, 3), PIPE)
    assert metres(sketch(document, tmp_path)) == pytest.approx(15.8 + 0.1 * math.pi, rel=1e-4)


def test_labels_from_every_kind_of_text(tmp_path):
    document, space = new()
    space.add_line((0, 0), (50, 0), PIPE)
    space.add_text("DN25", height=0.2, dxfattribs=TEXT).set_placement(
        (5, 1), align=TextEntityAlignment.MIDDLE_CENTER
    )
    space.add_mtext(
        "DN32", {"insert": (10, 1), "char_height": 0.2, "rotation": 90, "attachment_point": 5, **TEXT}
    )
    space.add_text("DN40", height=0.2, dxfattribs={"insert": (17, 3), **TEXT})
    space.add_leader([(15, 0), (16.9, 3)], dxfattribs=TEXT)
    builder = space.add_multileader_mtext("Standard", TEXT)
    builder.set_content("DN50", char_height=0.2)
    builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(20, 0)])
    builder.build(Vec2(24, 4))
    document.blocks.new("TAG")
    space.add_blockref("TAG", (30, 0), TEXT).add_attrib("DN", "65", (30, 0.2), {"height": 0.2})
    space.add_text("DN80", dxfattribs={"layer": "OTHER"})
    labels = {label.reading.size.mm: label for label in sketch(document, tmp_path).labels}
    assert {mm: label.target for mm, label in labels.items()} == {
        25: None,
        32: None,
        40: (15, 0, 0),
        50: (20, 0, 0),
        65: None,
    }
    assert (labels[25].at, labels[32].at, labels[32].angle) == (
        (5, 1, 0),
        (10, 1, 0),
        pytest.approx(math.pi / 2),
    )


def test_a_rule_with_no_labels_reads_its_own_layer(tmp_path):
    document, space = new()
    space.add_line((0, 0), (9, 0), PIPE)
    space.add_text("DN25", height=0.2, dxfattribs=PIPE)
    drawn = sketch(document, tmp_path, MAP.replace('labels = "T"', ""))
    assert drawn.strokes[0].rule.labels in drawn.labels[0].read_by


def test_attributes_are_renamed_and_may_be_constant(tmp_path):
    document, space = new()
    document.blocks["HEAD"].add_attdef("K", text="115", dxfattribs={"flags": 2})
    space.add_line((0, 0), (9, 0), PIPE)
    space.add_blockref("HEAD", (9, 0)).add_attrib("Sigla", " S1 ")
    (head,) = sketch(document, tmp_path, 'attributes = { tag = "SIGLA" }' + MAP).symbols
    assert (head.attributes["TAG"], head.attributes["K"]) == ("S1", "115")


def test_window_points_outlines_and_background(tmp_path):
    document, space = new(units=4)
    space.add_lwpolyline([(0, 0), (9000, 0), (9000, 30000)], dxfattribs=PIPE)
    space.add_line((50000, 0), (59000, 0), PIPE)
    space.add_blockref("HEAD", (59000, 0))
    space.add_lwpolyline([(0, 0), (5000, 0), (5000, 5000)], close=True, dxfattribs={"layer": "ROOMS"})
    source = '[[symbols]]\nat = [1000, 0]\nkind = "source"'
    project = f'window = [[10000, 6000], [-1, -1]]\noutlines = "ROOMS"\n{MAP}{source}'
    drawn = sketch(document, tmp_path, project)
    assert metres(drawn) == pytest.approx(15)
    assert [(each.rule.kind, each.at) for each in drawn.symbols] == [("source", (1, 0, 0))]
    assert findings(drawn, "cut-by-window")[0].at == (9, 6, 0)
    assert drawn.outlines[0].points == ((0, 0, 0), (5, 0, 0), (5, 5, 0))
    assert drawn.background() == [[(0, 0), (5, 0), (5, 5), (0, 0)]]


def test_our_own_layers_are_skipped_but_for_sizes(tmp_path):
    document, space = new()
    space.add_line((0, 0), (9, 0), PIPE)
    for layer in ("CADPLUG-FLOW", "plan.overlay$0$CADPLUG-FLOW"):
        space.add_line((0, 1), (9, 1), {"layer": layer})
    space.add_text("DN80", dxfattribs={"layer": "CADPLUG-SIZES", "insert": (4.5, 0, 3)})
    document.add_xref_def("plan.overlay.dxf", "RESULTS")
    space.add_blockref("RESULTS", (0, 0))
    drawn = sketch(document, tmp_path, MAP.replace('"P"', '"*"').replace('"T"', '"*"'))
    assert (metres(drawn), drawn.labels, drawn.findings) == (9, [], [])
    assert [(mark.at, mark.reading.size) for mark in drawn.size_marks] == [((4.5, 0, 3), Size("trade", 80))]


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_every_version_and_a_foreign_code_page(version, form, tmp_path):
    document = ezdxf.new(version, units=0)
    document.encoding = "cp1251"
    document.modelspace().add_polyline2d([(0, 0), (9, 0)], dxfattribs={"layer": "ТРУБЫ"})
    document.modelspace().add_text("Ø50", height=0.2, dxfattribs=TEXT)
    drawn = sketch(document, tmp_path, 'units = "m"' + MAP.replace('"P"', '"трубы"'), fmt=form)
    assert (metres(drawn), drawn.labels[0].reading.size) == (9, Size("trade", 50))


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
        lambda text: b"\n" + text.encode() + b"\n\n",
    ],
)
def test_a_file_that_an_editor_saved_again(resave, tmp_path):
    document, space = new()
    space.add_line((0, 0), (9, 0), PIPE)
    path = sketch(document, tmp_path).path
    path.write_bytes(resave(path.read_text(encoding="utf-8")))
    drawn = read(path)
    assert (metres(drawn), drawn.findings) == (9, [])


@pytest.mark.parametrize(
    ("version", "stored", "written"), [("R2000", "cp1252", "utf-8"), ("R2018", "utf-8", "cp1252")]
)
def test_text_in_an_encoding_that_the_version_does_not_call_for(version, stored, written, tmp_path):
    document, space = new(version=version)
    space.add_line((0, 0), (9, 0), {"layer": "Unità"})
    space.add_text("Ø1½”", height=0.2, dxfattribs=TEXT)
    path = tmp_path / "plan.dxf"
    document.saveas(path)
    path.write_bytes(path.read_bytes().decode(stored).encode(written))
    drawn = read(path, MAP.replace('"P"', '"UNITÀ"'))
    assert (metres(drawn), drawn.labels[0].reading.size) == (9, Size("dn", 40))


@pytest.mark.parametrize(
    ("header", "doubts"), [("", 1), ("0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 9 $INSUNITS 70 4 0 ENDSEC", 0)]
)
def test_a_bare_r12_file_has_units_only_if_it_states_them(header, doubts, tmp_path):
    tags = f"{header} 0 SECTION 2 ENTITIES 0 LINE 8 P 10 0 20 0 11 90000 21 0 0 ENDSEC 0 EOF"
    (tmp_path / "plan.dxf").write_text("\n".join(tags.split()), encoding="ascii")
    drawn = read(tmp_path / "plan.dxf")
    assert (metres(drawn), len(findings(drawn, "suspect-units"))) == (90, doubts)


def test_a_multiline_is_read_along_its_vertices(tmp_path):
    document, space = new()
    space.add_mline([(0, 0), (9, 0), (9, 4)], dxfattribs={"scale_factor": 0.1, **PIPE})
    assert metres(sketch(document, tmp_path)) == 13


def test_a_plain_line_from_a_pipe_to_a_distant_text_is_its_leader(tmp_path):
    document, space = new()
    space.add_line((0, 0), (20, 0), PIPE)
    space.add_lwpolyline([(5.9, 3), (5.5, 3), (4, 0)], dxfattribs=TEXT)
    space.add_text("DN80", height=0.2, dxfattribs={"insert": (6, 3), **TEXT})
    space.add_line((12, 0), (12, 0.3), TEXT)
    space.add_text("DN65", height=0.2, dxfattribs={"insert": (12.1, 0.1), **TEXT})
    assert [label.target for label in sketch(document, tmp_path).labels] == [(4, 0, 0), None]


def test_a_symbol_of_solid_fill_has_a_rim(tmp_path):
    document, space = new()
    space.add_line((0, 0), (9, 0), PIPE)
    document.blocks.new("HEADS").add_solid([(-0.2, -0.1), (-0.2, 0.1), (0.2, 0.1), (0.2, -0.1)])
    space.add_blockref("HEADS", (9.2, 0))
    assert sketch(document, tmp_path, MAP.replace('"HEAD"', '"HEADS"')).symbols[0].radius == pytest.approx(
        0.2
    )
