"""Making small drawings, and reading them."""

import ezdxf

from cadplug.project.loading import load_project
from cadplug.readers import registry
from cadplug.readers.drawing.nearness import length_of

MAP = """
[[pipes]]
layer = "P"
labels = "T"
system = "net"
material = "steel-medium"
size = "DN50"

[[symbols]]
block = "HEAD"
kind = "sprinkler"

[[symbols]]
layer = "HEADS"
kind = "sprinkler"
"""
PIPE, TEXT = {"layer": "P"}, {"layer": "T"}


def new(units=6, version="R2018"):
    document = ezdxf.new(version, units=units)
    document.blocks.new("HEAD").add_circle((0, 0), 0.1)
    return document, document.modelspace()


def read(path, project=MAP):
    settings = path.with_suffix(".toml")
    settings.write_text(project, encoding="utf-8")
    return registry.read(path, load_project(settings))


def sketch(document, folder, project=MAP, **options):
    document.saveas(folder / "plan.dxf", **options)
    return read(folder / "plan.dxf", project)


def metres(drawn):
    return sum(length_of(stroke.points) for stroke in drawn.strokes)


def network_metres(study):
    return sum(pipe.length for system in study.systems for pipe in system.network.pipes.values())
