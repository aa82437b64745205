"""The user's drawing with the chosen sizes on a layer of their own, for `check` to read back."""

from __future__ import annotations

from pathlib import Path

from cadplug.study import Study
from cadplug.writers.dxf.annotation import Annotation
from cadplug.writers.dxf.files import own_document


def write(study: Study, path: Path) -> None:
    annotation = Annotation(study, own_document(study.sketches[0]))
    annotation.draw_sizes()
    annotation.save(path)
