"""Small drawings to annotate, and ways to read back what was written."""

import ezdxf
from ezdxf.lldxf.encoding import decode_dxf_unicode

from tests.support import run

PROJECT = """
title = '''{title}'''
language = "{language}"

[[pipes]]
layer = "PIPE-DN{{size}}"
system = "{system}"
material = "steel-medium"
fittings = "none"

[[symbols]]
block = "PUMP"
kind = "source"

[[symbols]]
block = "TAKE-OFF"
kind = "demand"

[systems."{system}"]
kind = "hydrant"

[[systems."{system}".cases]]
name = "far"
open = "all"
min_pressure = "2 bar"
"""


def tee(folder, version="R2018", tag="FAR", change=None, **words):
    """A pump at the origin, 300 l/min taken 20 m east of it, and a branch that ends in the air at (10, 8)."""
    document = ezdxf.new(version, units=0 if version == "R12" else ezdxf.units.M)
    space = document.modelspace()
    for name in ("PUMP", "TAKE-OFF"):
        document.blocks.new(name).add_circle((0, 0), 0.2)
    space.add_line((20, 0), (0, 0), dxfattribs={"layer": "PIPE-DN50"})
    space.add_line((10, 0), (10, 8), dxfattribs={"layer": "PIPE-DN25"})
    space.add_blockref("PUMP", (0, 0))
    outlet = space.add_blockref("TAKE-OFF", (20, 0))
    for name, value in (("TAG", tag), ("Q", "300 l/min")):
        outlet.add_attrib(name, value, (20, 0), {"height": 0.1})
    if change:
        change(document)
    document.saveas(folder / "tee.dxf")
    words = {"title": "Tee", "language": "en", "system": "main"} | words
    return run(folder / "tee.dxf", 'units = "m"\n' + PROJECT.format(**words))


def written(writer, study, path, **more):
    writer.write(study, path, **more)
    return sound(path)


def sound(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.errors
    assert not auditor.fixes
    return document


def on(document, prefix, kind=None):
    layers = (each for each in document.modelspace() if each.dxf.layer.startswith(prefix))
    return [each for each in layers if kind in (None, each.dxftype())]


def words_on(document, prefix="CADPLUG-"):
    return "\n".join(decode_dxf_unicode(each.dxf.text) for each in on(document, prefix, "TEXT"))
