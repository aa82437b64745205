"""Puts the page together: its template, style, scripts and the run's data, all in one file."""

from __future__ import annotations

import html
import re
from pathlib import Path

import msgspec

from cadplug.language.locale import texts_of
from cadplug.study import Study
from cadplug.writers.viewer.data import data_of

_ASSETS = Path(__file__).parent / "assets"
_SCRIPTS = ("model", "camera", "colours", "painter", "gestures", "panel", "main")


def write(study: Study, path: Path) -> None:
    words = {name: entry[study.locale.language] for name, entry in texts_of("viewer").items()}
    data = msgspec.json.encode(data_of(study) | {"words": words}).decode()
    parts = {name: html.escape(word) for name, word in words.items()} | {
        "language": study.locale.language,
        "title": html.escape(study.title),
        "style": _asset("style.css"),
        "script": "\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
        # With no "<" in it, nothing that a user typed can end the script element.
        "data": data.replace("<", "\\u003c"),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], _asset("page.html"))
    path.write_bytes(page.encode())


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
