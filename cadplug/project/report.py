"""The project file's `[report]`."""

from __future__ import annotations

from typing import Literal

from msgspec import field

from solver.settings import Settings

ChapterName = Literal[
    "summary", "systems", "method", "data", "sizing", "plans", "cases", "checks", "materials"
]


class ReportSettings(Settings, frozen=True, kw_only=True):
    units: Literal["metric", "us"] = "metric"
    client: str = ""
    site: str = ""
    designer: str = ""
    revision: str = ""
    date: str = ""
    # Relative to the project file; an absolute path once loaded.
    logo: str | None = None
    # The user's own paragraphs, by chapter.
    text: dict[ChapterName, str] = field(default_factory=dict)
