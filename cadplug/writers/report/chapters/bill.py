"""The bill of materials as tables."""

from __future__ import annotations

from cadplug.language.locale import Locale
from cadplug.study import Study
from cadplug.writers.report.chapters.summary import system_title
from cadplug.writers.report.chapters.wording import device_name, material_name, part_name
from cadplug.writers.report.content import Block, Column, Grid, Paragraph, Row, Section, column
from solver.materials import Bill, PipeLine, bills_of
from solver.text import Text, Value
from solver.units import Measure


def blocks(study: Study) -> list[Block]:
    """A bill for each calculated system, and one for all the others together."""
    groups = [[system] for system in study.systems if system.cases]
    titles: list[Value] = [system_title(system, study) for [system] in groups]
    if others := [system for system in study.systems if not system.cases]:
        groups.append(others)
        titles.append(Text("report.section.not_calculated"))
    scope = [Text("report.bill.scope")]
    if len(groups) > 1 and any(system.network.nodes_of("fixture") for system in study.systems):
        scope.append(Text("report.bill.shared"))
    locale = study.locale
    chapter: list[Block] = [Paragraph(" ".join(map(locale.say, scope)))]
    for title, group, bill in zip(titles, groups, bills_of(groups), strict=True):
        is_drain = all(system.network.kind == "drainage" for system in group)
        grids = [_pipes(bill, locale), _fittings(bill, locale, is_drain), _devices(bill, locale)]
        chapter += [Section(title)] if len(groups) > 1 else []
        chapter += [grid for grid in grids if grid.rows]
    return chapter


def _material(line: PipeLine, bill: Bill) -> Value:
    return material_name(line.material) if any(each.material for each in bill.pipes) else "–"


def _pipes(bill: Bill, locale: Locale) -> Grid:
    rows: list[Row] = [
        (
            _material(line, bill),
            locale.size(line.type),
            line.length,
            line.volume,
            line.mass,
            line.supports,
        )
        for line in bill.pipes
    ]
    volumes = [line.volume for line in bill.pipes if line.volume is not None]
    masses = [line.mass for line in bill.pipes if line.mass is not None]
    supports = sum(line.supports or 0 for line in bill.pipes)
    if rows:
        length = sum(line.length for line in bill.pipes)
        rows.append(
            (Text("report.total"), None, length, sum(volumes) or None, sum(masses) or None, supports or None)
        )
    columns = [column("material"), column("size"), column("length", Measure.LENGTH)]
    columns += [column("volume", Measure.SMALL_VOLUME), column("mass", Measure.MASS, 1), column("supports")]
    partial = any(0 < len(known) < len(bill.pipes) for known in (volumes, masses))
    note: Value = Text("report.note.partial_totals") if partial else ""
    return Grid(Text("report.table.bill_pipes"), columns, rows, note, frozenset({len(rows) - 1}))


def _fittings(bill: Bill, locale: Locale, is_drain: bool) -> Grid:
    names = ("elbow_90", "elbow_45", "tee", "cross", "reducer")
    rows: list[Row] = [
        (
            _material(line, bill),
            locale.size(line.type),
            *(line.fittings[name] or None for name in names),
        )
        for line in bill.pipes
        if line.fittings
    ]
    if rows:
        totals = (sum(line.fittings[name] for line in bill.pipes) or None for name in names)
        rows.append((Text("report.total"), None, *totals))
    own = {"tee": column("junction"), "cross": column("double_junction")} if is_drain else {}
    columns = [
        column("material"),
        column("size"),
        *(own.get(name, Column(part_name(name))) for name in names),
    ]
    note = Text("report.note.bill_fittings")
    return Grid(Text("report.table.bill_fittings"), columns, rows, note, frozenset({len(rows) - 1}))


def _devices(bill: Bill, locale: Locale) -> Grid:
    rows: list[Row] = [
        (device_name(device, locale), locale.size(size) if size else None, count)
        for (device, size), count in bill.devices.items()
    ]
    return Grid(Text("report.table.bill_devices"), [column("item"), column("size"), column("count")], rows)
