"""`cadplug inspect` for a model: what it holds, and a project file to start from."""

from __future__ import annotations

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from cadplug.language.locale import Locale
from cadplug.project.schema import Project
from cadplug.readers.ifc.reader import read
from cadplug.sketch import Sketch, Stroke, Symbol
from layer_maps.matching import exactly
from solver.devices import OUTLETS
from solver.work_limits import WorkLimits

_LISTED = 40
# A usual material for each kind of system, and the design data that it cannot be calculated without.
_TO_GIVE = {
    "hydrant": ("steel-medium", 'standard = "UNI 10779"', 'hazard = "2"'),
    "sprinkler": ("steel-medium", 'standard = "EN 12845"', 'hazard = "OH1"'),
    "spray": ("steel-medium",),
    "water": ("multilayer", 'standard = "UNI 9182"', 'use = "residential"'),
    "drainage": ("pe-drain", "frequency_factor = 0.5"),
}


def inspect_model(path: Path, limits: WorkLimits) -> tuple[str, str]:
    """The summary for the terminal, and the text of a project file."""
    sketch = read(path, Project(limits=limits))
    systems: dict[str, list[Stroke]] = defaultdict(list)
    for stroke in sketch.strokes:
        if stroke.role == "pipe":
            systems[stroke.system or ""].append(stroke)
    systems = dict(sorted(systems.items(), key=lambda item: (not item[0], item[0])))
    return "\n".join(_summary(sketch, systems)), "\n".join(_project(sketch, systems)) + "\n"


def _summary(sketch: Sketch, systems: dict[str, list[Stroke]]) -> Iterator[str]:
    stated = sum(joint.by == "ports" for joint in sketch.joints)
    yield f"{sketch.path.name}: unit {sketch.metres_per_unit:g} m, {stated} joints by ports"
    if sketch.storeys:
        yield "Storeys: " + ", ".join(f"{storey.name} ({storey.level:+.2f} m)" for storey in sketch.storeys)
    yield "\nSystems"
    width = max(len(name or "(none)") for name in systems)
    for name, pipes in systems.items():
        length = sum(math.dist(a, b) for pipe in pipes for a, b in pairwise(pipe.points))
        sizes = sorted({pipe.size for pipe in pipes if pipe.size}, key=lambda size: (size.mm, size.kind))
        counted = f"{pipes[0].rule.kind:<9} {len(pipes):>5} pipes {length:>9.1f} m"
        yield f"  {name or '(none)':<{width}}  {counted}  {' '.join(map(str, sizes[:10])) or 'no sizes'}"
    if devices := _devices(sketch.symbols):
        yield "\nEquipment and terminals"
        for (name, kind, fixture), count in devices:
            yield f"  {count:>5}  {name}: {fixture or kind}"
    if sketch.findings:
        yield "\nIn reading"
        for finding in sketch.findings[:_LISTED]:
            yield f"  {finding.severity}: {Locale().say(finding.message)}"


def _devices(symbols: Sequence[Symbol]) -> list[tuple[tuple[str, str, str | None], int]]:
    counts = Counter(
        (each.name, str(each.rule.kind), each.rule.fixture) for each in symbols if each.rule.kind != "cap"
    )
    return counts.most_common(_LISTED)


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def _project(sketch: Sketch, systems: dict[str, list[Stroke]]) -> Iterator[str]:
    yield "# As it stands, this file checks the model. To calculate a system, remove the # from its"
    yield "# [systems] table and give your own design data: the values shown are only examples."
    yield f"title = {_quoted(sketch.path.stem)}"
    for name, pipes in systems.items():
        yield from _system(name, pipes)
    ends = {symbol.rule.kind for symbol in sketch.symbols}
    kinds = set(sketch.system_kinds.values())
    for end, needed in (("source", kinds - {"drainage", "other"}), ("outfall", "drainage" in kinds)):
        if needed and end not in ends:
            yield f"\n# Still to give: the {end}, by its ifc_name or by a point in the model's own units."
            yield f'# [[symbols]]\n# at = [0, 0, 0]\n# kind = "{end}"'
    if devices := _devices(sketch.symbols):
        yield "\n# What each element was taken for. Remove the # from a rule to change it or to add data."
    for (name, kind, fixture), _ in devices:
        yield f'# [[symbols]]\n# ifc_name = {_quoted(exactly(name))}\n# kind = "{kind}"'
        if kind == "fixture":
            yield f'# fixture = "{fixture}"' if fixture else '# fixture = "basin"  # still to give'
        elif kind in OUTLETS:
            yield "# k_factor = 80  # still to give, unless the model has a property K"
        yield ""


def _system(name: str, pipes: Sequence[Stroke]) -> Iterator[str]:
    rule = pipes[0].rule
    yield f"\n[[pipes]]\nifc_system = {_quoted(exactly(name) or '*')}"
    name = name or "unassigned"
    yield f"system = {_quoted(name)}  # rules with the same system make one network"
    if rule.kind in _TO_GIVE:
        material, *inputs = _TO_GIVE[rule.kind]
        yield f'# material = "{rule.material or material}"'
        yield f'# [systems.{_quoted(name)}]\n# kind = "{rule.kind}"'
        yield from (f"# {line}" for line in inputs)
