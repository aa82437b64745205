"""Running the product from a test."""

import tempfile
from pathlib import Path

from cadplug.pipeline import study_of
from cadplug.project.loading import project_beside

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
EXAMPLES = ROOT / "examples"


def run(drawing, project_text=None):
    """The Study of a drawing, or of a folder's drawing.dxf, with its own project file or this text."""
    drawing = drawing / "drawing.dxf" if drawing.is_dir() else drawing
    if project_text is None:
        return study_of([drawing], project_beside(drawing))
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "project.toml"
        project.write_text(project_text, encoding="utf-8")
        return study_of([drawing], project)


def project_text(case):
    return (CASES / case / "drawing.toml").read_text(encoding="utf-8")


def findings(study_or_result, rule):
    return [finding for finding in study_or_result.findings if finding.rule == rule]
