"""The user's file comes back byte for byte, whatever wrote it."""

import re

import ezdxf
import pytest

from cadplug.readers.dxf.opening import open_document
from cadplug.writers.dxf import annotated
from cadplug.writers.dxf.files import is_r12, save_into
from cadplug.writers.dxf.layers import Role, is_ours
from cadplug.writers.dxf.sheet import Sheet
from tests.cad.drawings import PROJECT, on, tee, words_on, written
from tests.support import run

TEE = 'units = "m"\n' + PROJECT.format(title="Città", language="en", system="main")
FORMATS = [
    "dynamic_block_visibility", "r12_ascii", "r12_binary", "r12_leica_disto", "r14_small", "r2000_ansi1251",
    "r2000_binary", "r2000_qcad", "r2004_archicad_ansi1252", "r2007_librecad_ansi1256",
    "r2013_bricscad_stacked_text", "r2018_attributes",
]  # fmt: skip


def tags(path):
    lines = path.read_bytes().split(b"\n")
    return list(zip(lines[::2], lines[1::2], strict=False))


def without_ours(path):
    """The file's records, less ours, the header and the tables' counts."""
    records = re.split(rb"\n *0\r?\n(?=[A-Z])", path.read_bytes())
    ours = re.compile(rb"\nCADPLUG|^TABLE|\$HANDSEED")
    return [record for record in records if not ours.search(record)]


def assert_unique_handles(path):
    pairs = [(int(code), value.strip()) for code, value in tags(path)]
    seed = pairs.pop(pairs.index((9, b"$HANDSEED")) + 1)[1]
    handles = [int(value, 16) for code, value in pairs if code == 5 and value]
    assert len(handles) == len(set(handles))
    assert max(handles) < int(seed, 16)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_every_version_keeps_its_bytes_and_a_second_check_replaces_ours(version, line_end, tmp_path):
    tee(tmp_path, version)
    drawing, once, twice = (tmp_path / name for name in ("tee.dxf", "once.dxf", "twice.dxf"))
    drawing.write_bytes(
        (b"999\nA comment\n" + drawing.read_bytes()).replace(b"\r", b"").replace(b"\n", line_end)
    )
    first = written(annotated, run(drawing, TEE), once)
    second = written(annotated, run(once, TEE), twice)
    assert without_ours(drawing) == without_ours(once) == without_ours(twice)
    assert once.read_bytes().count(line_end) == once.read_bytes().count(b"\n")
    assert len(first.modelspace()) == len(second.modelspace())
    assert "Città" in words_on(second, "CADPLUG-LEGEND")
    assert_unique_handles(twice)
    # AutoCAD refuses a drawing with a layer that has no plot style.
    layers = [each for each in re.split(rb"\n  0\r?\n", once.read_bytes()) if each.startswith(b"LAYER")]
    assert version == "R12" or all(re.search(rb"\n390\r?\n", layer) for layer in layers)


def test_a_handle_seed_that_is_too_low_causes_no_clash(tmp_path):
    tee(tmp_path)
    drawing = tmp_path / "tee.dxf"
    drawing.write_bytes(re.sub(rb"(\$HANDSEED\s+5\s+)\w+", rb"\g<1>20", drawing.read_bytes()))
    written(annotated, run(drawing, TEE), tmp_path / "out.dxf")
    assert_unique_handles(tmp_path / "out.dxf")


def test_texts_that_look_like_the_files_structure_are_only_texts(tmp_path):
    def add_texts(document):
        for row, words in enumerate(("ENDSEC", "0", "SECTION", "CADPLUG-NODES", "ENDTAB")):
            document.modelspace().add_text(words, height=0.1).set_placement((0, 3 + row))

    document = written(annotated, tee(tmp_path, change=add_texts), tmp_path / "out.dxf")
    assert words_on(document, "0").split() == ["ENDSEC", "0", "SECTION", "CADPLUG-NODES", "ENDTAB"]
    assert on(document, "CADPLUG-LEGEND")


def test_an_old_layer_stays_while_a_sheet_or_a_viewport_uses_it(tmp_path):
    def use_old_layers(document):
        for name in ("CADPLUG-ON-PAPER", "CADPLUG-FROZEN", "CADPLUG-UNUSED"):
            document.layers.add(name)
            document.modelspace().add_polyline3d([(0, 5), (1, 5)], dxfattribs={"layer": name})
        sheet = document.layout("Layout1")
        sheet.add_circle((0, 0), 1, dxfattribs={"layer": "CADPLUG-ON-PAPER"})
        sheet.add_viewport((0, 0), (9, 9), (0, 0), 9).frozen_layers = ["CADPLUG-FROZEN"]

    document = written(annotated, tee(tmp_path, change=use_old_layers), tmp_path / "out.dxf")
    assert [f"CADPLUG-{name}" in document.layers for name in ("ON-PAPER", "FROZEN", "UNUSED")] == [
        True,
        True,
        False,
    ]
    assert not document.modelspace().query("POLYLINE")
    assert len(document.layout("Layout1").query("CIRCLE")) == 1


@pytest.mark.parametrize("form", ["binary", "byte-order mark", "entities only", "saved again meanwhile"])
def test_a_file_that_cannot_be_edited_as_it_is_is_written_anew(form, tmp_path):
    study, drawing = tee(tmp_path, "R12" if form == "entities only" else "R2010"), tmp_path / "tee.dxf"
    if form == "binary":
        ezdxf.readfile(drawing).saveas(drawing, fmt="bin")
    elif form == "byte-order mark":
        drawing.write_bytes(b"\xef\xbb\xbf" + drawing.read_bytes())
    elif form == "entities only":
        drawing.write_bytes(b"  0\nSECTION\n  2\nBLOCKS" + drawing.read_bytes().split(b"\nBLOCKS")[1])
    if form == "saved again meanwhile":
        ezdxf.new().saveas(drawing)
    else:
        study = run(drawing, TEE)
    document = written(annotated, study, tmp_path / "out.dxf")
    assert len(on(document, "PIPE-")) == 2
    assert "2.262 bar" in words_on(document)


@pytest.mark.parametrize("name", FORMATS)
def test_other_programs_files(name, real, tmp_path):
    source, target = real(f"formats/{name}.dxf"), tmp_path / "out.dxf"
    document, _ = open_document(source)
    sheet = Sheet(1.0, 1.0, r12=is_r12(document))
    sheet.entities.text(sheet.layers.name(Role.LEGEND), (0, 0, 0), "Ø50 più", 1.0)
    sheet.ring(sheet.layers.name(Role.OPEN), (0, 0, 0), 1.0, 0.1)
    save_into(document, source.read_bytes(), sheet, is_ours, target)
    result = ezdxf.readfile(target)
    assert words_on(result) == "Ø50 più"
    assert len(result.modelspace()) == len(document.modelspace()) + 2
    audits = result.audit(), document.audit()
    assert not audits[0].errors
    assert len(audits[0].fixes) <= len(audits[1].fixes)
