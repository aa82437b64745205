"""What `cadplug size` changed."""

from __future__ import annotations

from dataclasses import replace

from cadplug.language.locale import Locale
from cadplug.study import Study
from cadplug.writers.report.content import Block, Grid, Paragraph, Row, column, grid_of
from solver.catalogue import PipeType
from solver.text import Text
from solver.units import Measure


def blocks(study: Study) -> list[Block]:
    if study.size_changes is None:
        return []
    networks = {system.network.name: system.network for system in study.systems}
    rows: list[Row] = []
    for change in study.size_changes:
        pipe = networks[change.system].pipes[change.pipe]
        ends, sizes = (
            (pipe.start, pipe.end),
            (_old_size(change.old, pipe.type, study.locale), study.locale.size(pipe.type)),
        )
        rows.append(
            (change.system if study.systems[1:] else None, pipe.id, *ends, float(pipe.length), *sizes)
        )
    columns = [column(name) for name in ("system", "pipe", "from", "to")]
    columns += [column("length", Measure.LENGTH), column("old_size"), column("new_size")]
    grids = [*map(grid_of, study.sizing_tables), Grid(Text("report.table.size_changes"), columns, rows)]
    return [Paragraph(Text("report.sizing.account", count=len(rows))), *(grid for grid in grids if grid.rows)]


def _old_size(name: str | None, new: PipeType | None, locale: Locale) -> str:
    if name is None or new is None:
        return name or "–"
    nominal = name.removeprefix("DN")
    return locale.size(replace(new, name=name, dn=int(nominal) if nominal.isdigit() else 0))
