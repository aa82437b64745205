"""A proposal as a commented project file."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

import tomlkit

from cadplug.inspection.account import Account
from layer_maps.schema import PipeRule, SymbolRule
from solver.devices import HOSE_OUTLETS

_PIPE_KEYS = ("layer", "labels", "system", "service", "material", "size")
_SYMBOL_KEYS = ("block", "layer", "kind", "fixture")
_K_FACTORS = {"sprinkler": 80, "nozzle": 43, "wall-hydrant": 85, "pillar-hydrant": 173, "hose-reel": 25}
_MATERIALS: dict[str | None, str] = {"water": "multilayer", "drainage": "pe-drain"}
_DESIGN_DATA = {
    "hydrant": ('standard = "UNI 10779"', "hazard = 2"),
    "sprinkler": ('standard = "EN 12845"  # or "NFPA 13"', 'hazard = "OH2"', 'installation = "wet"'),
    "spray": ("[[systems.{name}.cases]]", 'name = "all"', 'open = "all"', 'min_pressure = "2 bar"'),
    "water": ('standard = "UNI 9182"', 'use = "residential"'),
    "drainage": ('standard = "EN 12056-2"', "frequency_factor = 0.5"),
}


def project_text(account: Account) -> str:
    parts = (_head(account), _pipes(account), _symbols(account), _supplies(account), _systems(account))
    return "\n".join(line for part in parts for line in part).rstrip() + "\n"


def _comment(text: str) -> list[str]:
    return [
        f"# {line}"
        for line in textwrap.wrap(text, 108, subsequent_indent="  " if text.startswith("- ") else "")
    ]


def _key(name: str, value: str) -> str:
    has_inch_mark = '"' in value and "'" not in value and value.isprintable()
    return f"{name} = {tomlkit.string(value, literal=has_inch_mark).as_string()}"


def _table(name: str, rule: PipeRule | SymbolRule, keys: tuple[str, ...]) -> list[str]:
    return [f"[[{name}]]", *(_key(key, value) for key in keys if (value := getattr(rule, key)))]


def _head(account: Account) -> Iterator[str]:
    yield from _comment(
        f"Proposed by `cadplug inspect` for {account.name}. Check each rule against the drawing."
    )
    yield from _comment("A line that starts with # is not read: take the # away and put in your own figure.")
    for title, items in account.lists.items():
        yield from ("#", f"# {title}:")
        for item in items:
            yield from _comment(f"- {item}")
    yield from ("", _key("title", account.name.rpartition(".")[0]), '# language = "it"')
    if account.units_line:
        yield from _comment(account.units_account)
        yield _key("units", account.units_line)
    if len(account.pieces) > 1:
        yield from _comment(
            "The pipes lie in separate pieces. To leave out copies and other views, read one window:"
        )
        for piece in account.pieces:
            yield f"# window = {piece.window}  # {piece.metres:,.1f} m"
    yield ""


def _pipes(account: Account) -> Iterator[str]:
    if not account.proposal.pipes:
        example = PipeRule(layer="NAME OF THE LAYER", system="pipes", material="steel-medium", size="DN50")
        yield from (f"# {line}" for line in _table("pipes", example, _PIPE_KEYS))
        yield ""
    for layer, (rule, reason) in account.proposal.pipes.items():
        yield from _comment(f"{account.metres(layer):,.1f} m; {reason}.")
        yield from _table("pipes", rule, _PIPE_KEYS)
        if not rule.material:
            yield f'# material = "{_MATERIALS.get(rule.kind, "steel-medium")}"'
        if not rule.size and not account.has_size_labels:
            yield '# size = "DN50"'
        yield ""
    for layer, (rule, reason) in account.proposal.doubtful.items():
        yield from _comment(f"Left out: {account.metres(layer):,.1f} m; {reason}.")
        yield from (f"# {line}" for line in _table("pipes", rule, _PIPE_KEYS))
        yield ""


def _symbols(account: Account) -> Iterator[str]:
    for marks, (rule, reason) in account.proposal.symbols.items():
        advice = (
            f"; {reason}. Say what it is: sprinkler, wall-hydrant, gate-valve, source, ignore, ..."
            if reason
            else "."
        )
        yield from _comment(f"{len(marks.places)} drawn{advice}")
        yield from _table("symbols", rule, _SYMBOL_KEYS)
        if rule.kind in _K_FACTORS and "K" not in marks.tags:
            yield f"# k_factor = {_K_FACTORS[rule.kind]}  # l/min per root bar"
        if rule.kind in HOSE_OUTLETS:
            yield '# hose = { length = "20 m", bore = "45 mm" }'
        yield ""


def _supplies(account: Account) -> Iterator[str]:
    for kind in account.missing_ends:
        yield from _comment(
            f"Where the {kind} is, in the drawing's coordinates. This point is only an example."
        )
        yield from ("# [[symbols]]", f"# at = {account.example_point}", f'# kind = "{kind}"', "")


def _systems(account: Account) -> Iterator[str]:
    for name, kind in account.proposal.systems.items():
        if kind is None:
            yield from (f"# [systems.{name}]", '# kind = "hydrant"  # or sprinkler, spray, water, drainage')
        else:
            yield from (f"[systems.{name}]", _key("kind", kind))
            yield from (f"# {line.format(name=name)}" for line in _DESIGN_DATA.get(kind, ()))
        yield ""
