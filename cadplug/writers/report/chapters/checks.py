"""The checks against the standards, the findings, the waivers, and what was assumed in reading."""

from __future__ import annotations

from collections import defaultdict

from cadplug.study import Study
from cadplug.writers.report.chapters import findings
from cadplug.writers.report.chapters.summary import system_title
from cadplug.writers.report.chapters.wording import reference
from cadplug.writers.report.content import (
    Bare,
    Block,
    Cell,
    Flag,
    Grid,
    Paragraph,
    Row,
    Section,
    Tone,
    column,
)
from solver.results import Check, SystemResult
from solver.text import Text, Value
from solver.units import Quantity

_TONES: dict[str, Tone] = {"passed": "good", "failed": "bad"}
_RELATIONS = {"<=": "≤", ">=": "≥", "": None}


def blocks(study: Study) -> list[Block]:
    made: list[Block] = []
    for system in study.systems:
        if any(check.verdict != "designer" for check in system.checks):
            made.append(_checks(system, study))
    left = _left_to_designer(study)
    parts: list[tuple[Text, list[Block]]] = [
        (Text("report.section.checks"), made),
        (
            Text("report.section.designer"),
            [Paragraph(Text("report.checks.designer")), left] if left.rows else [],
        ),
        (Text("report.section.findings"), findings.to_resolve(study)),
        (Text("report.section.waivers"), findings.set_aside(study)),
        (Text("report.section.notes"), findings.notes(study)),
    ]
    opening: list[Block] = [Paragraph(Text("report.checks.clauses"))] if made or left.rows else []
    body = [block for title, part in parts if part for block in (Section(title), *part)]
    return [*opening, *body, *findings.in_full(study)]


def _amount(value: Quantity | Text | None) -> Cell:
    return Bare(value) if isinstance(value, Quantity) else value


def _label(check: Check) -> Value:
    return check.label if check.verified else Text("report.checks.unverified", label=check.label)


def _note(checks: list[Check]) -> Value:
    return "" if all(check.verified for check in checks) else Text("report.note.unverified")


def _checks(system: SystemResult, study: Study) -> Grid:
    titles = {case.name: case.title or case.name for case in system.cases}
    checks = [check for check in system.checks if check.verdict != "designer"]
    rows: list[Row] = []
    for check in checks:
        measures = [each.measure for each in (check.value, check.limit) if isinstance(each, Quantity)]
        rows.append(
            (
                _label(check),
                titles.get(check.case, check.case) if check.case and len(titles) > 1 else None,
                *(check.where, _amount(check.value), _RELATIONS[check.relation], _amount(check.limit)),
                study.locale.symbol(measures[0]) if measures else None,
                reference(check.clause, study.locale),
                Flag(Text(f"report.outcome.{check.verdict}"), _TONES[check.verdict]),
            )
        )
    names = ("check", "case", "where", "value", "relation", "limit", "unit", "clause", "verdict")
    return Grid(system_title(system, study), [column(name) for name in names], rows, _note(checks))


def _left_to_designer(study: Study) -> Grid:
    systems_by_check: dict[Check, list[str]] = defaultdict(list)
    for system in study.systems:
        for check in system.checks:
            if check.verdict == "designer":
                systems_by_check[check].append(system.network.name)
    rows: list[Row] = [
        (
            names if len(study.systems) > 1 else None,
            _label(check),
            check.limit,
            reference(check.clause, study.locale),
        )
        for check, names in systems_by_check.items()
    ]
    columns = [column(name) for name in ("system", "check", "limit", "clause")]
    return Grid(Text("report.table.designer"), columns, rows, _note(list(systems_by_check)))
