"""The standards' tables, as CSV. A user's file of the same name goes before the built-in rows."""

from __future__ import annotations

import csv
import difflib
import io
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from solver.errors import CadplugError, suggest
from solver.quantities import parse_number, plain
from solver.text_files import read_text

DATA = Path(__file__).parent / "data"
_OPTIONAL_COLUMNS = frozenset({"status", "source", "note"})


@dataclass(frozen=True, slots=True)
class Row:
    cells: dict[str, str]
    file: Path
    line: int

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def optional_number(self, column: str) -> float | None:
        if not self[column]:
            return None
        try:
            return parse_number(self[column])
        except CadplugError as error:
            raise self.error(column, error.problem, error.cure) from error

    def number(self, column: str) -> float:
        value = self.optional_number(column)
        if value is None:
            raise self.error(column, "the value is missing", "Fill in the cell, or add the column")
        return value

    def error(self, column: str, problem: str, cure: str) -> CadplugError:
        return CadplugError(problem, cure, file=self.file, place=f"line {self.line}, column {column}")

    @property
    def is_users(self) -> bool:
        return self.file.parent != DATA

    @property
    def status(self) -> Literal["confirmed", "derived", "unverified", "given"]:
        stated = self["status"].lower()
        if self.is_users and stated != "unverified":
            return "given"
        if stated == "confirmed":
            return "confirmed"
        return "derived" if stated == "derived" else "unverified"

    @property
    def source(self) -> str:
        """The standard and table, without the account of where the figure was seen."""
        return self["source"].split(";")[0].strip() or self.file.name


class Tables:
    def __init__(self, user_folder: Path | None = None) -> None:
        self._user_rows = _read_user_folder(user_folder) if user_folder else {}

    def rows(self, name: str, **wanted: str) -> list[Row]:
        """The rows of a table whose cells equal `wanted`, in any letter case."""
        rows = [*self._user_rows.get(name, ()), *_built_in(name)]
        for column, value in wanted.items():
            rows = [row for row in rows if row[column].casefold() == value.casefold()]
        return rows

    def row(self, name: str, **wanted: str) -> Row:
        """The first such row, which is the user's if there is one."""
        rows = self.rows(name, **wanted)
        if not rows:
            cells = ", ".join(f"{column} = {value}" for column, value in wanted.items())
            raise CadplugError(
                f"{name}.csv has no row with {cells}", "Add one in the folder named by `tables`"
            )
        return rows[0]


@cache
def _built_in(name: str) -> tuple[Row, ...]:
    path = DATA / f"{name}.csv"
    with path.open(encoding="utf-8", newline="") as stream:
        return tuple(Row(cells, path, line) for line, cells in enumerate(csv.DictReader(stream), start=2))


def _read_user_folder(folder: Path) -> dict[str, list[Row]]:
    if not folder.is_dir():
        raise CadplugError(f"there is no folder {folder}", "Name a folder of CSV files", place="tables")
    known = sorted(path.stem for path in DATA.glob("*.csv"))
    tables: dict[str, list[Row]] = {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() != ".csv" or path.name.startswith((".", "~")):
            continue
        name = path.stem.lower()
        if name not in known:
            raise CadplugError("no table has this name", suggest(name, known, most=60), file=path)
        tables[name] = _read_user_table(path, list(_built_in(name)[0].cells))
    return tables


def _read_user_table(path: Path, columns: list[str]) -> list[Row]:
    text = read_text(path)
    lines = text.split("\n")

    def names_in(line: str, delimiter: str) -> int:
        return sum(_column_name(cell) in columns for cell in line.split(delimiter))

    # The header is the line that names most columns: a title or "sep=" may stand above it.
    candidates = [(index, mark) for index in range(min(len(lines), 20)) for mark in ",;\t|"]
    start, delimiter = max(candidates, key=lambda pair: names_in(lines[pair[0]], pair[1]))
    if names_in(lines[start], delimiter) < 2:
        raise CadplugError("has no header row", f"Begin it with: {','.join(columns)}", file=path)
    reader = csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True)
    try:
        header = [_column_name(cell) for cell in next(reader)]
        _check_header(header, columns, path, start + 1)
        records = [(start + reader.line_num, [plain(cell) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise CadplugError(str(error), "Save it again as CSV", file=path) from error
    rows = []
    for line, cells in records:
        if any(cell and not name for name, cell in zip([*header, *[""] * len(cells)], cells, strict=False)):
            cure = "Put quotes round a number with a decimal comma, or separate the cells with semicolons"
            raise CadplugError("has more cells than the header", cure, file=path, place=f"line {line}")
        if any(cells):
            rows.append(Row(dict(zip(header, cells, strict=False)), path, line))
    return rows


def _column_name(cell: str) -> str:
    return "_".join(cell.strip().strip('"').lower().split())


def _check_header(header: list[str], columns: list[str], path: Path, line: int) -> None:
    """A column of the user's own is passed over, unless it may be a misspelling of one that is absent."""
    absent = [column for column in columns if column not in header]
    for name in filter(None, header):
        known = name in columns or name in _OPTIONAL_COLUMNS
        if not known and difflib.get_close_matches(name, absent, cutoff=0.5):
            cure = suggest(name, columns)
            raise CadplugError(f"unknown column '{name}'", cure, file=path, place=f"line {line}")
        if header.count(name) > 1:
            raise CadplugError(f"column '{name}' stands twice", "Keep one", file=path, place=f"line {line}")
