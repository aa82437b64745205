"""Copies the add-on into FreeCAD's Mod folder, with the path of the Python that has cadplug."""

from __future__ import annotations

import json
import os
import shutil
import sys
from pathlib import Path

from cadplug.language.locale import texts_of
from cadplug.results_file import FORMAT
from solver.errors import CadplugError

_ADDON = Path(__file__).parent / "addon"
_PACKAGE = "cadplug_addon"
_START = f"import {_PACKAGE}.toolbar\n\n{_PACKAGE}.toolbar.add_toolbar()\n"


def install(mod_folder: Path | None = None) -> Path:
    """Returns the add-on's folder. Installing again replaces it."""
    folder = (mod_folder or default_mod_folder()).absolute() / "cadplug"
    package = folder / _PACKAGE
    settings = {"python": sys.executable, "format": FORMAT, "words": texts_of("freecad")}
    try:
        if folder.is_dir() and any(folder.iterdir()) and not package.is_dir():
            raise CadplugError(
                "holds something else", "Move it, or name another folder with --to", file=folder
            )
        if package.exists():
            shutil.rmtree(package)
        shutil.copytree(_ADDON, package, ignore=shutil.ignore_patterns("__pycache__"))
        (package / "settings.json").write_text(json.dumps(settings, indent=1), encoding="utf-8")
        (folder / "InitGui.py").write_text(_START, encoding="utf-8")
    except OSError as error:
        problem = f"cannot be written ({error.strerror or error})"
        raise CadplugError(problem, "Name FreeCAD's Mod folder with --to", file=folder) from error
    return folder


def default_mod_folder() -> Path:
    system: str = sys.platform
    if system == "win32":
        data = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    elif system == "darwin":
        data = Path.home() / "Library" / "Application Support"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    return data / "FreeCAD" / "Mod"
