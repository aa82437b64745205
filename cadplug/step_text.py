"""The STEP text of an .ifc or .ifczip file, which the reader parses and the annotated copy extends."""

from __future__ import annotations

import codecs
import lzma
import re
import zipfile
import zlib
from pathlib import Path

from solver.errors import CadplugError
from solver.work_limits import WorkLimits

EXPORT_AGAIN = "Export it again as IFC2X3, IFC4 or IFC4X3"
HEAD_BYTES = 100_000
# Models zip to between a fifth and a twentieth.
_MOST_SWELLING, _SMALL_BYTES = 100, 20_000_000
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)


def text_of(path: Path, limits: WorkLimits) -> bytes:
    """The model's STEP text, unzipped and in ASCII."""
    return as_ascii(stored_bytes(path, limits))


def stored_bytes(path: Path, limits: WorkLimits) -> bytes:
    if zipfile.is_zipfile(path):
        return _unzipped(path, limits)
    if path.suffix.lower() == ".ifczip":
        raise CadplugError("is cut off, or is not a zip archive", EXPORT_AGAIN, file=path)
    return path.read_bytes()


def _unzipped(path: Path, limits: WorkLimits) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".ifc") and not member.filename.startswith("__MACOSX")
            ]
            if len(models) != 1:
                cure = "Unzip it and name the .ifc files" if models else EXPORT_AGAIN
                raise CadplugError(f"holds {len(models)} .ifc files, not one", cure, file=path)
            limits.enforce("unzipped_size_mb", models[0].file_size / 1e6, "MB unzipped", file=path)
            _refuse_swelling(models[0], path)
            # Only deflate stops at the size asked for: the other methods swell whatever the archive states.
            if models[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise CadplugError("is not zipped the usual way (deflate)", "Unzip it first", file=path)
            with archive.open(models[0]) as stream:
                require_step(as_ascii(stream.read(HEAD_BYTES)), path)
                stream.seek(0)
                return stream.read(models[0].file_size + 1)
    except _ZIP_FAULTS as error:
        raise CadplugError(f"cannot be unzipped ({error})", EXPORT_AGAIN, file=path) from error


def _refuse_swelling(member: zipfile.ZipInfo, path: Path) -> None:
    size = member.file_size
    if size > _SMALL_BYTES and size > _MOST_SWELLING * path.stat().st_size:
        problem = (
            f"swells to {size / 1e6:,.0f} MB unzipped, over the limit of {_MOST_SWELLING} times its size"
        )
        raise CadplugError(problem, "If it is a model, unzip it and check the .ifc file", file=path)


def as_ascii(data: bytes) -> bytes:
    """The parser refuses a byte-order mark, and silently drops letters that are not escaped."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    return data if data.isascii() else escaped(data.removeprefix(codecs.BOM_UTF8))


def escaped(data: bytes) -> bytes:
    return re.sub(rb"[\x80-\xff]+", _escaped_run, data)


def _escaped_run(run: re.Match[bytes]) -> bytes:
    try:
        letters = run[0].decode()
    except UnicodeDecodeError:
        letters = run[0].decode("cp1252", "replace")
    basic = "".join(letter if ord(letter) <= 0xFFFF else "\ufffd" for letter in letters)
    return b"\\X2\\" + basic.encode("utf-16-be").hex().upper().encode() + b"\\X0\\"


def require_step(head: bytes, path: Path) -> None:
    if b"ISO-10303-21" not in head:
        raise CadplugError("is not an IFC file in the STEP format", EXPORT_AGAIN, file=path)
