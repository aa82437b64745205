"""Chosen sizes go back into the sketch as marks, so that `size` calculates what `check` will read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cadplug.project.schema import Project
from cadplug.sketch import SIZES_LAYER, Label, Reading, Sketch
from cadplug.study import Building, SizeChange, as_drawn
from solver.calculation import Resources
from solver.errors import CadplugError, suggest
from solver.sizes import parse_size
from solver.sizing.account import Account
from solver.sizing.design import choose_sizes
from solver.sizing.stock import Stock

_SCOPES = ("auto", "unsized", "all")


@dataclass(frozen=True)
class Resizing:
    changes: list[SizeChange]
    account: Account


def resize(
    sketches: Sequence[Sketch], building: Building, project: Project, resources: Resources, scope: str
) -> Resizing:
    if scope not in _SCOPES:
        raise CadplugError(f"unknown choice of pipes '{scope}'", suggest(scope, _SCOPES))
    pipes = [(network.name, pipe) for network in building.networks for pipe in network.pipes.values()]
    before = [pipe.type for _, pipe in pipes]
    unsized = {id(pipe) for system, pipe in pipes if pipe.type is None and system in project.systems}
    only_unsized = scope == "unsized" or (scope == "auto" and bool(unsized))
    stock = Stock(resources.catalogue, project.sizing, frozenset(unsized), only_unsized)
    account = choose_sizes(building.networks, project.systems, resources, stock)
    changes, marks = [], []
    for (system, pipe), old in zip(pipes, before, strict=True):
        if pipe.type and pipe.type != old:
            changes.append(SizeChange(system, pipe.id, old.name if old else None, pipe.type.name))
        if pipe.type and (pipe.type != old or pipe.size_from == "sizing"):
            at, name = as_drawn(pipe.at, pipe.floor, building.floors), pipe.type.name
            marks.append(Label(at, "", SIZES_LAYER, name, Reading(size=parse_size(name))))
    for sketch in sketches:
        sketch.size_marks = marks if sketch is sketches[0] else []
    return Resizing(changes, account)
