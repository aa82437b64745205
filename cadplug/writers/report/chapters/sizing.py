"""What `cadplug size` changed."""

from __future__ import annotations

from cadplug.study import Study
from cadplug.writers.report.content import Block, Grid, Paragraph, Row, column, grid_of
from solver.text import Text
from solver.units import Measure


def blocks(study: Study) -> list[Block]:
    if study.size_changes is None:
        return []
    networks = {system.network.name: system.network for system in study.systems}
    rows: list[Row] = []
    for change in study.size_changes:
        pipe = networks[change.system].pipes[change.pipe]
        ends, sizes = (pipe.start, pipe.end), (change.old or "?", study.locale.size(pipe.type))
        rows.append((change.system, pipe.id, *ends, float(pipe.length), *sizes))
    columns = [column(name) for name in ("system", "pipe", "from", "to")]
    columns += [column("length", Measure.LENGTH), column("old_size"), column("new_size")]
    grids = [*map(grid_of, study.sizing_tables), Grid(Text("report.table.size_changes"), columns, rows)]
    return [Paragraph(Text("report.sizing.account", count=len(rows))), *(grid for grid in grids if grid.rows)]
