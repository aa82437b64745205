"""The spreadsheet, read back with openpyxl."""

from dataclasses import replace

import openpyxl
import pytest

from cadplug.writers.report import xlsx
from solver.findings import Finding
from solver.text import Text
from tests.report.printed import Printed, in_locale, number, study_of_case, with_report


@pytest.fixture
def book_of(tmp_path):
    def read(study):
        xlsx.write(study, tmp_path / "book.xlsx")
        return openpyxl.load_workbook(tmp_path / "book.xlsx")

    return read


def rows_of(book, title):
    [sheet] = [sheet for sheet in book if sheet.title.split(" ", 1)[-1] == title]
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_tables_are_those_of_the_pdf_as_real_numbers(book_of):
    study = in_locale(study_of_case("car-park-hydrants"), "it")
    book = book_of(study)
    rows, [printed] = rows_of(book, "Tubazioni"), Printed(study).tables("Tubazioni")
    assert rows[0]["Q [l/min]"] == pytest.approx(1045.69, rel=0.005)
    for row, on_paper in zip(rows, printed, strict=True):
        assert row["p finale [bar]"] == pytest.approx(number(on_paper["p finale bar"]), abs=0.00051)
    assert all(sheet.freeze_panes == "B2" for sheet in book)
    assert {row[0] for row in book["Indice"].values} >= set(book.sheetnames[1:])


def test_us_units(book_of):
    rows = rows_of(book_of(in_locale(study_of_case("car-park-hydrants"), units="us")), "Pipes")
    assert rows[0]["p start [psi]"] == pytest.approx(4.523 * 14.5038, rel=0.005)


def test_every_figure_has_its_unit_in_the_header_or_beside_it(book_of):
    [alone] = rows_of(book_of(study_of_case("car-park-hydrants")), "Demand of each system")
    assert alone["Supply pressure [bar]"] == pytest.approx(4.523, rel=0.005)
    header, *rows = book_of(in_locale(study_of_case("gym")))["1 Demand of each system"].values
    assert [row[header.index("Flow") + 1] for row in rows] == ["l/s", "l/min", "l/s"]


def test_text_that_looks_like_a_formula_or_markup_stays_text(book_of):
    typed = ['=HYPERLINK("a")', "{=1+1}", "<r><t>x</t></r>"]
    study = with_report(study_of_case("ring-main"), title=typed[0], client=typed[1], site=typed[2])
    cells = [cell for sheet in book_of(study) for row in sheet.iter_rows() for cell in row]
    assert {cell.value for cell in cells} >= set(typed)
    assert all(cell.data_type != "f" for cell in cells)


def test_every_finding_has_a_row_of_its_own(book_of):
    notes = [Finding("assumption", "note", Text("report.total"), (float(i), 2.0, 0.0)) for i in range(500)]
    rows = rows_of(book_of(replace(study_of_case("ring-main"), findings=notes)), "All findings")
    assert [row["x [m]"] for row in rows] == list(range(500))


def test_the_same_study_gives_the_same_bytes(tmp_path):
    for name in ("a", "b"):
        xlsx.write(study_of_case("ring-main"), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
