"""Reads a PDF back as a reviewer would: from the words on its pages and nothing else."""

import io
import tempfile
from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path

import pdfplumber
from msgspec.structs import replace as changed
from pypdf import PdfReader

from cadplug.language.locale import Locale
from cadplug.writers.report import pdf
from tests.support import CASES, EXAMPLES, run


@cache
def study_of_case(name):
    return run(CASES / name if (CASES / name).exists() else EXAMPLES / name)


def in_locale(study, language="en", units="metric"):
    return replace(study, locale=Locale(language, units))


def with_report(study, *, title=None, **settings):
    project = changed(study.project, report=changed(study.project.report, **settings))
    return replace(study, project=changed(project, title=title or project.title))


def pdf_bytes(study):
    with tempfile.TemporaryDirectory() as folder:
        pdf.write(study, Path(folder) / "report.pdf")
        return (Path(folder) / "report.pdf").read_bytes()


def number(text):
    return float(text.replace(",", ".")) if text else 0.0


class Printed:
    def __init__(self, study):
        self.data = pdf_bytes(study)
        self.reader = PdfReader(io.BytesIO(self.data))
        self.texts = [" ".join(page.extract_text().split()) for page in self.reader.pages]
        self.text = " ".join(self.texts)
        self.pages = pdfplumber.open(io.BytesIO(self.data)).pages

    def pages_with(self, words):
        return [page for page, text in zip(self.pages, self.texts, strict=True) if words in text]

    def tables(self, caption):
        """Each table with this caption, as rows of {column heading: text}, joined across pages."""
        tables = []
        for page in self.pages_with(caption):
            cells = page.extract_words(
                keep_blank_chars=True, use_text_flow=True, x_tolerance=1, extra_attrs=["fontname"]
            )
            for cell in cells:
                goes_on = cell["text"] in (f"{caption} (continued)", f"{caption} (segue)")
                if (cell["text"] == caption or goes_on) and abs(cell["height"] - 8.6) < 0.1:
                    tables += [] if goes_on else [[]]
                    tables[-1] += _rows_under(page, cells, cell)
        return tables


def _rows_under(page, cells, caption):
    """A narrow table goes on in a second half, under a header of its own."""
    top = min(box["top"] for box in page.rects if box["top"] > caption["top"])
    headers = sorted((box for box in page.rects if box["top"] == top), key=lambda box: box["x0"])
    return [row for header in headers for row in _rows_of_half(page, cells, header)]


def _rows_of_half(page, cells, header):
    cells = [cell for cell in cells if header["x0"] <= cell["x0"] < header["x1"]]
    rules = [line for line in page.lines if abs(line["x0"] - header["x0"]) < 0.2]
    end = min(line["top"] for line in rules if line["top"] > header["bottom"] + 2)
    columns = []
    for cell in (cell for cell in cells if header["top"] < cell["top"] < header["bottom"]):
        if columns and _aligned(columns[-1][0], cell):
            columns[-1].append(cell)
        else:
            columns.append([cell])
    rows, band = [], {}
    body = sorted((cell for cell in cells if header["bottom"] < cell["top"] < end), key=lambda c: c["top"])
    for _, line in groupby(body, key=lambda cell: round(cell["top"])):
        line = list(line)
        if len(line) == 1 and line[0]["fontname"].endswith("Bold") and _aligned(columns[0][0], line[0]):
            band = {"band": line[0]["text"]}
            continue
        if _aligned(columns[0][0], min(line, key=lambda cell: cell["x0"])):
            rows.append({" ".join(part["text"] for part in column): "" for column in columns} | band)
        for cell in line:
            name = next(n for n, column in zip(rows[-1], columns, strict=False) if _aligned(column[0], cell))
            rows[-1][name] = f"{rows[-1][name]} {cell['text']}".strip()
    return rows


def _aligned(first, second):
    return abs(first["x0"] - second["x0"]) < 0.3 or abs(first["x1"] - second["x1"]) < 0.3


def overlaps(page):
    """Pairs of letters that are printed over one another."""
    cells, found = {}, []
    for char in page.chars:
        if char["text"].strip() and abs(char["matrix"][1] * char["matrix"][0]) < 0.01:
            x, y = (char["x0"] + char["x1"]) / 2, (char["top"] + char["bottom"]) / 2
            half = (0.4 * char["width"], 0.3 * char["height"])
            if not char["upright"]:
                half = (0.3 * char["width"], 0.4 * char["height"])
            for i in (-1, 0, 1):
                for j in (-1, 0, 1):
                    for text, ox, oy, other in cells.get((x // 12 + i, y // 12 + j), ()):
                        if abs(x - ox) < half[0] + other[0] and abs(y - oy) < half[1] + other[1]:
                            found.append((page.page_number, text, char["text"], round(x), round(y)))
            cells.setdefault((x // 12, y // 12), []).append((char["text"], x, y, half))
    return found
