"""Sets a table straight on the pages, repeating its header on each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cadplug.language.locale import Locale
from cadplug.writers.report.content import Bare, Cell, Column, Flag, Grid, Paragraph
from cadplug.writers.report.paper.flow import CAPTION_HEIGHT, Flow
from cadplug.writers.report.paper.page import HEAD_WASH, INK, MUTED, NAVY, RULE, TONES, WASH, Frame
from solver.units import Quantity

_SIZE = 7.6
_PROMINENT_SIZE = 9.0
# In units of the type size: the space beside a cell, a line's height, and the space that a row adds.
_PAD = 0.4
_LINE = 1.24
_ROW_SPACE = 0.42
# A text column is not squeezed below this, unless its cells are narrower.
_NARROWEST_TEXT = 7.5
_MOST_LINES_IN_A_ROW = 30
_BOLD_IS_WIDER = 1.05


@dataclass(slots=True)
class _Lane:
    """One column as it is printed. Widths are in points once the table is fitted."""

    label: str
    unit: str
    texts: list[str]
    widths: list[float]
    numeric: bool
    left: float = 0.0
    width: float = 0.0


def set_grid(flow: Flow, grid: Grid) -> None:
    lanes = [
        _lane(flow, column, cells)
        for column, cells in zip(grid.columns, zip(*grid.rows, strict=True), strict=True)
    ]
    size = _fit(flow, lanes, _PROMINENT_SIZE if grid.prominent else _SIZE)
    header = [flow.bold.wrap(lane.label, size, lane.width) for lane in lanes]
    header_lines = max(map(len, header)) + any(lane.unit for lane in lanes)
    header_height = _height(header_lines, size) + 2
    rows = list(_wrapped_rows(flow, grid, lanes, size))
    title = flow.locale.say(grid.title)
    note_height = 11 * len(flow.regular.wrap(flow.locale.say(grid.note), _SIZE, flow.width)) * bool(grid.note)
    heights = [_height(max(map(len, cells)), size) for _, cells in rows]
    kept_together = sum(heights) + note_height if sum(heights) < 110 else min(sum(heights[:3]), 300)
    flow.need(CAPTION_HEIGHT + header_height + kept_together)
    flow.caption(title)
    _set_header(flow, lanes, header, header_height, size)
    for position, ((index, cells), height) in enumerate(zip(rows, heights, strict=True)):
        # The last two rows stay with the note under them.
        needed = sum(heights[-2:]) + note_height if position == len(rows) - 2 else height
        if needed > flow.room + 0.01 and position:
            flow.page.rule(flow.body.left, flow.body.right, flow.y)
            flow.new_page()
            flow.caption(flow.locale.word("report.continued", title=title))
            _set_header(flow, lanes, header, header_height, size)
        _set_row(flow, grid, index, lanes, cells, height, size)
    flow.page.rule(flow.body.left, flow.body.right, flow.y, RULE, 0.7)
    flow.y -= 4 if grid.note else 9
    if grid.note:
        flow.paragraph(Paragraph(grid.note, "note"))


def _height(lines: int, size: float) -> float:
    return (lines * _LINE + _ROW_SPACE) * size


def _lane(flow: Flow, column: Column, cells: tuple[Cell, ...]) -> _Lane:
    locale = flow.locale
    in_si, decimals = column.scale(locale)
    texts = [
        locale.number(cell / in_si, decimals) if isinstance(cell, float) else _words(cell, locale)
        for cell in cells
    ]
    widths = {text: flow.regular.width(text, 1) for text in set(texts)}
    for text in [text for text in widths if "\n" in text]:
        widths[text] = max(flow.regular.width(line, 1) for line in text.split("\n"))
    numeric = column.measure is not None or any(isinstance(c, float | int | Bare | Quantity) for c in cells)
    return _Lane(locale.say(column.label), column.unit(locale), texts, [widths[t] for t in texts], numeric)


def _words(cell: Cell, locale: Locale) -> str:
    if cell is None or isinstance(cell, float):
        return ""
    if isinstance(cell, Bare):
        return locale.figure(cell.quantity.value, cell.quantity.measure)
    return locale.say(cell.text if isinstance(cell, Flag) else cell)


def _fit(flow: Flow, lanes: list[_Lane], wanted_size: float) -> float:
    """Share the page's width among the columns, and return the type size at which they fit."""
    least, most = [], []
    for lane in lanes:
        widest = max(lane.widths) * _BOLD_IS_WIDER
        heading = max(flow.bold.width(word, 1) for word in [*lane.label.split(), lane.unit])
        least.append(max(heading, min(widest, _NARROWEST_TEXT)))
        most.append(
            max(least[-1], min(widest, 60), min(flow.bold.width(lane.label, 1), 9) * (len(lanes) < 12))
        )
    padding = 2 * _PAD * len(lanes)
    size = min(wanted_size, flow.width / (sum(least) + padding))
    widths = _shares(least, most, flow.width / size - padding, [lane.numeric for lane in lanes])
    left = 0.0
    for lane, width in zip(lanes, widths, strict=True):
        lane.left, lane.width = left + _PAD * size, width * size
        lane.widths = [each * size for each in lane.widths]
        left += (width + 2 * _PAD) * size
    _space_text_from_figures(lanes, [width * size for width in most], size)
    return size


def _shares(least: list[float], most: list[float], room: float, numeric: list[bool]) -> list[float]:
    if sum(most) <= room:
        return [width + (room - sum(most)) / len(most) for width in most]
    widths = list(least)
    # Columns that need only a little more get it whole; the long texts share what is left.
    order = sorted(range(len(least)), key=lambda i: (not numeric[i], most[i] - least[i]))
    for done, index in enumerate(order):
        wanted = [(most[i] - least[i]) ** 0.5 for i in order[done:]]
        fair = (room - sum(widths)) * (wanted[0] / sum(wanted) if wanted[0] else 0)
        widths[index] += min(most[index] - least[index], fair)
    spare = (room - sum(widths)) / len(widths)
    return [width + spare for width in widths]


def _space_text_from_figures(lanes: list[_Lane], needed: list[float], size: float) -> None:
    """Figures end where their column does, so they stop short of a text that starts the next."""
    for lane, following, need in zip(lanes, lanes[1:], needed, strict=False):
        if lane.numeric and not following.numeric:
            lane.width -= min(max(lane.width - need, 0), 1.5 * size)


def _wrapped_rows(
    flow: Flow, grid: Grid, lanes: list[_Lane], size: float
) -> Iterator[tuple[int, list[list[str]]]]:
    for index, row in enumerate(grid.rows):
        cells = []
        for lane, cell in zip(lanes, row, strict=True):
            text = lane.texts[index]
            if lane.widths[index] * _BOLD_IS_WIDER <= lane.width + 0.01 and "\n" not in text:
                cells.append([text])
            else:
                face = flow.bold if index in grid.strong or isinstance(cell, Flag) else flow.regular
                cells.append(face.wrap(text, size, lane.width))
        lines = max(map(len, cells))
        if lines <= _MOST_LINES_IN_A_ROW:
            yield index, cells
            continue
        for start in range(0, lines, _MOST_LINES_IN_A_ROW):
            yield index, [cell[start : start + _MOST_LINES_IN_A_ROW] for cell in cells]


def _set_header(flow: Flow, lanes: list[_Lane], header: list[list[str]], height: float, size: float) -> None:
    body, page = flow.body, flow.page
    page.fill(Frame(body.left, flow.y - height, body.right, flow.y), HEAD_WASH)
    for lane, lines in zip(lanes, header, strict=True):
        x = body.left + lane.left + lane.width * lane.numeric
        for index, line in enumerate([*lines, lane.unit] if lane.unit else lines):
            is_label = index < len(lines)
            y = flow.y - 1 - size * (1.15 + _LINE * index) if is_label else flow.y - height + 1 + size * 0.5
            colour = NAVY if is_label else MUTED
            page.text(x, y, line, size, colour, bold=is_label, align="right" if lane.numeric else "left")
    flow.y -= height
    page.rule(body.left, body.right, flow.y, NAVY, 0.6)


def _set_row(
    flow: Flow, grid: Grid, index: int, lanes: list[_Lane], cells: list[list[str]], height: float, size: float
) -> None:
    body, page = flow.body, flow.page
    if index % 2:
        page.fill(Frame(body.left, flow.y - height, body.right, flow.y), WASH)
    strong = index in grid.strong
    plain = []
    for lane, lines, cell in zip(lanes, cells, grid.rows[index], strict=True):
        x = body.left + lane.left + lane.width * lane.numeric
        y = flow.y - 1.15 * size
        if len(lines) == 1 and not strong and not isinstance(cell, Flag):
            if lines[0]:
                x -= flow.regular.width(lines[0], size) if lane.numeric else 0
                plain.append(f"1 0 0 1 {x:.1f} {y:.2f} Tm{flow.regular.operators(lines[0], size)}")
            continue
        colour, bold = (TONES[cell.tone], True) if isinstance(cell, Flag) else (INK, strong)
        # Cells stay in reading order, for those who copy or search the text.
        _flush(flow, plain)
        for line in lines:
            page.text(x, y, line, size, colour, bold=bold, align="right" if lane.numeric else "left")
            y -= _LINE * size
    _flush(flow, plain)
    flow.y -= height


def _flush(flow: Flow, plain: list[str]) -> None:
    if plain:
        flow.page.operators.append(f"BT {INK} rg {' '.join(plain)} ET")
        plain.clear()
