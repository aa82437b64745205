"""The calculation: a section for each case of each system."""

from __future__ import annotations

from cadplug.language.locale import Locale
from cadplug.study import Study
from cadplug.writers.display import measures_of
from cadplug.writers.report.chapters.drain_tables import DrainTables
from cadplug.writers.report.chapters.pressure_tables import PressureTables
from cadplug.writers.report.chapters.runs import Run, critical_runs, runs_of
from cadplug.writers.report.chapters.summary import case_heading, node_name
from cadplug.writers.report.content import Bare, Block, Graph, Grid, Paragraph, Row, Section, column, grid_of
from solver.results import CaseResult, SystemResult
from solver.text import Text


def blocks(study: Study) -> tuple[list[Block], dict[str, frozenset[str]]]:
    """The chapter, and for each calculated system the nodes that its tables name."""
    chapter: list[Block] = []
    tabled: dict[str, frozenset[str]] = {}
    for system in study.systems:
        name = system.network.name
        for case in system.cases:
            runs = runs_of(system.network, case)
            ends = [node for run in runs for node in (run.start, run.end)]
            tabled[name] = tabled.get(name, frozenset()).union(ends, case.open)
            chapter.append(_section(case_heading(case), system, study))
            chapter += _case(system, case, runs, study.locale)
        if system.curves and system.cases:
            chapter += [_section(Text("report.section.supply"), system, study), Graph(system)]
        if tables := [grid_of(table) for table in system.tables if table.rows]:
            chapter += [_section(Text("report.section.further"), system, study), *tables]
    return chapter, tabled


def _section(title: Text, system: SystemResult, study: Study) -> Section:
    return Section(
        Text("report.of_system", system=system.network.name, what=title) if study.systems[1:] else title
    )


def _case(system: SystemResult, case: CaseResult, runs: list[Run], locale: Locale) -> list[Block]:
    is_drain = system.network.kind == "drainage"
    tables = (DrainTables if is_drain else PressureTables)(system, case, runs, locale)
    figures: list[Row] = [
        (figure.label, Bare(figure.quantity), locale.symbol(figure.quantity.measure) or None)
        for figure in case.figures
    ]
    grids = [
        Grid(Text("report.table.case"), [column("quantity"), column("value"), column("unit")], figures),
        *tables.grids(),
    ]
    graphs = [Graph(system, case, path)] if (path := critical_runs(runs, case)) else []
    opening = Paragraph(" ".join(map(locale.say, _opening(system, case))))
    return [opening, *(grid for grid in grids if grid.rows), *graphs]


def _opening(system: SystemResult, case: CaseResult) -> list[Text]:
    measures = measures_of(system)
    flow = measures.flow.of(case.supply_flow)
    if case.supply_pressure is None:
        if system.network.kind != "drainage":
            return [Text("report.case.flow", flow=flow)]
        key = "report.case.outfalls" if system.network.nodes_of("outfall")[1:] else "report.case.outfall"
        return [Text(key, flow=flow)]
    key = "report.case.found" if case.pressure_found else "report.case.given"
    sentences = [Text(key, flow=flow, pressure=measures.pressure.of(case.supply_pressure))]
    if case.open and system.network.kind != "water":
        sentences.append(Text("report.case.open", count=len(case.open)))
    if case.critical:
        sentences.append(Text("report.case.critical", node=node_name(system.network.nodes[case.critical])))
    if case.proven is not None and case.name == "favourable":
        sentences.append(Text("report.case.favourable"))
    elif case.proven is not None:
        sentences.append(Text("report.case.proven" if case.proven else "report.case.best_found"))
    return sentences
