"""Which reader takes which file."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

from cadplug.project.schema import Project
from cadplug.sketch import Sketch
from solver.errors import CadplugError
from solver.work_limits import WorkLimits

_READERS = {
    ".dxf": "cadplug.readers.dxf.reader",
    ".dwg": "cadplug.readers.dwg.reader",
    ".ifc": "cadplug.readers.ifc.reader",
    ".ifczip": "cadplug.readers.ifc.reader",
}


def format_of(path: Path) -> str:
    """One of dxf, dwg and ifc."""
    if path.suffix.lower() not in _READERS:
        raise CadplugError("is not a drawing or model", f"Give a {', '.join(_READERS)} file", file=path)
    return path.suffix.lower()[1:4]


def admit(path: Path, limits: WorkLimits) -> None:
    """Refuse a file that no reader should be given."""
    try:
        size = path.stat().st_size
        format_of(path)
        path.open("rb").close()
    except OSError as error:
        cure = "Check the name, and that no other program has it locked"
        raise CadplugError(f"cannot be read ({error.strerror})", cure, file=path) from error
    if size == 0:
        raise CadplugError("is empty", "Save or export it again", file=path)
    limits.enforce("file_size_mb", size / 1e6, "MB", file=path)


def read(path: Path, project: Project) -> Sketch:
    sketch: Sketch = import_module(_READERS[path.suffix.lower()]).read(path, project)
    return sketch
