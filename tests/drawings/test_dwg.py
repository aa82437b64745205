import random

import ezdwg
import pytest

from cadplug.readers.dwg import reader
from solver.errors import CadplugError
from tests.drawings.paper import MAP, PIPE, TEXT, metres, new, read, sketch

PROJECT = 'units = "m"' + MAP


def write_dwg(path, length=10):
    drawing = ezdwg.new()
    for name in ("P", "T"):
        drawing.layers[name] = {"color_index": 7}
    drawing.blocks.new("HEAD").add_circle((0, 0), radius=0.1)
    drawing.blocks.new("RUN", base_point=(1, 1, 0)).add_line((1, 1), (1, 6))
    space = drawing.modelspace()
    space.add_line((0, 0), (length, 0, 2), **PIPE)
    space.add_arc((20, 0), 3, 0, 90, **PIPE)
    space.add_blockref("RUN", insert=(5, 0), rotation=30, xscale=-1, **PIPE)
    space.add_attrib(space.add_blockref("HEAD", insert=(10, 0)), "TAG", "S1", insert=(10, 1), height=0.2)
    space.add_blockref("RUN", insert=(-30, 0), extrusion=(0, 0, -1), **PIPE)
    space.add_lwpolyline([(-40, 0), (-45, 5)], elevation=2, extrusion=(0, 0, -1), **PIPE)
    space.add_text("%%c50", (3, 0.1), height=0.2, **TEXT)
    drawing.save(str(path))
    return path


def test_a_dwg_reads_as_the_same_dxf_does(tmp_path):
    document, space = new()
    document.blocks.new("RUN", base_point=(1, 1)).add_line((1, 1), (1, 6))
    space.add_line((0, 0), (10, 0, 2), PIPE)
    space.add_arc((20, 0), 3, 0, 90, dxfattribs=PIPE)
    space.add_blockref("RUN", (5, 0), {"rotation": 30, "xscale": -1, **PIPE})
    space.add_blockref("RUN", (-30, 0), {"extrusion": (0, 0, -1), **PIPE})
    space.add_lwpolyline([(-40, 0), (-45, 5)], dxfattribs={"elevation": 2, "extrusion": (0, 0, -1), **PIPE})
    space.add_text("%%c50", height=0.2, dxfattribs={"insert": (3, 0.1), **TEXT})
    dxf, dwg = sketch(document, tmp_path, PROJECT), read(write_dwg(tmp_path / "plan.dwg"), PROJECT)
    for ours, twin in zip(dwg.strokes, dxf.strokes, strict=True):
        assert sum(ours.points, ()) == pytest.approx(sum(twin.points, ()))
    assert [(each.at, each.reading) for each in dwg.labels] == [
        (each.at, each.reading) for each in dxf.labels
    ]
    assert [(each.at, each.attributes) for each in dwg.symbols] == [((10, 0, 0), {"TAG": "S1"})]


def test_a_dwg_saved_again_is_read_again(tmp_path):
    before = metres(read(write_dwg(tmp_path / "pianta è.dwg"), PROJECT))
    assert metres(read(write_dwg(tmp_path / "pianta è.dwg", 30), PROJECT)) > before + 19


def test_a_damaged_dwg_is_refused_or_reads_the_same(tmp_path):
    path = write_dwg(tmp_path / "plan.dwg")
    sound, expected, chance, refused = path.read_bytes(), metres(read(path, PROJECT)), random.Random(1), 0
    for _ in range(8):
        data = bytearray(sound)
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        path.write_bytes(data)
        try:
            assert metres(read(path, PROJECT)) == expected
        except CadplugError as error:
            refused += "DXFOUT" in str(error)
    assert refused


def test_a_decoder_that_does_not_finish_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_SECONDS", 0)
    monkeypatch.setattr(reader, "_SECONDS_PER_MB", 0)
    with pytest.raises(CadplugError, match=r"in 0 s.*DXFOUT"):
        read(write_dwg(tmp_path / "plan.dwg"), PROJECT)
