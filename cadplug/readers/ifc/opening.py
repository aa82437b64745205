"""An .ifc or .ifczip file to an open ifcopenshell model, with an account of what the parser passed over."""

from __future__ import annotations

import codecs
import lzma
import mmap
import re
import tempfile
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ifcopenshell

from solver.errors import CadplugError
from solver.findings import Finding
from solver.text import Text
from solver.work_limits import WorkLimits

_EXPORT_AGAIN = "Export it again as IFC2X3, IFC4 or IFC4X3"
_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*(?:/\*[^*]*\*/\s*)?\(\s*'([^']{0,60})'", re.IGNORECASE)
# Drafts and amendments differ from these in nothing that pipework uses.
_READ_AS = {"IFC2X3": "IFC2X3", "IFC2X4": "IFC4", "IFC4X": "IFC4X3_ADD2", "IFC4": "IFC4"}
_HEAD_BYTES = 100_000
_MEMORY_PER_BYTE = 8
# Models zip to between a fifth and a twentieth.
_MOST_SWELLING, _SMALL_BYTES = 100, 20_000_000
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)


def text_of(path: Path, limits: WorkLimits) -> bytes:
    """The model's STEP text, unzipped and in ASCII."""
    return _as_ascii(_stored(path, limits))


def _stored(path: Path, limits: WorkLimits) -> bytes:
    if zipfile.is_zipfile(path):
        return _unzipped(path, limits)
    if path.suffix.lower() == ".ifczip":
        raise CadplugError("is cut off, or is not a zip archive", _EXPORT_AGAIN, file=path)
    return path.read_bytes()


def open_model(path: Path, limits: WorkLimits) -> tuple[Any, list[Finding]]:
    stored = _stored(path, limits)
    data, stated, schema = _with_known_schema(_as_ascii(stored), path)
    as_stored = data is stored and not zipfile.is_zipfile(path) and str(path.absolute()).isascii()
    log: Any = ifcopenshell.ifcopenshell_wrapper.logger()
    log.output_format(log.FMT_INMEMORY)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        readable = path if as_stored else Path(folder) / "model.ifc"
        if not as_stored:
            readable.write_bytes(data)
        del data, stored
        model = _parsed(readable, log, path)
    findings = _damage(
        [entry.message for entry in log if entry.severity >= log.LOG_WARNING], stated != schema
    )
    if stated != schema:
        findings.append(
            Finding("assumption", "note", Text("models.draft_schema", stated=stated, read=schema))
        )
    return model, findings


def _parsed(readable: Path, log: Any, path: Path) -> Any:
    _require_memory(_MEMORY_PER_BYTE * readable.stat().st_size, path)
    try:
        return ifcopenshell.open(readable, ".ifc", logger=log)
    except (ifcopenshell.Error, RuntimeError, ValueError) as error:
        cause = next((entry.message for entry in log if entry.severity >= log.LOG_ERROR), str(error))
        raise CadplugError(f"is damaged ({_printable(cause)})", _EXPORT_AGAIN, file=path) from error


def _require_memory(size: int, path: Path) -> None:
    """The parser crashes when memory runs out, so ask for it first. Untouched, it costs nothing."""
    try:
        mmap.mmap(-1, size).close()
    except (OSError, OverflowError) as error:
        problem = f"needs about {size / 1e6:,.0f} MB of memory, which is not free"
        raise CadplugError(problem, "Export the pipework alone, or in parts", file=path) from error


def _unzipped(path: Path, limits: WorkLimits) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".ifc") and not member.filename.startswith("__MACOSX")
            ]
            if len(models) != 1:
                cure = "Unzip it and name the .ifc files" if models else _EXPORT_AGAIN
                raise CadplugError(f"holds {len(models)} .ifc files, not one", cure, file=path)
            limits.enforce("unzipped_size_mb", models[0].file_size / 1e6, "MB unzipped", file=path)
            _refuse_swelling(models[0], path)
            # Only deflate stops at the size asked for: the other methods swell whatever the archive states.
            if models[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise CadplugError("is not zipped the usual way (deflate)", "Unzip it first", file=path)
            with archive.open(models[0]) as stream:
                _require_step(_as_ascii(stream.read(_HEAD_BYTES)), path)
                stream.seek(0)
                return stream.read(models[0].file_size + 1)
    except _ZIP_FAULTS as error:
        raise CadplugError(f"cannot be unzipped ({error})", _EXPORT_AGAIN, file=path) from error


def _refuse_swelling(member: zipfile.ZipInfo, path: Path) -> None:
    size = member.file_size
    if size > _SMALL_BYTES and size > _MOST_SWELLING * path.stat().st_size:
        problem = (
            f"swells to {size / 1e6:,.0f} MB unzipped, over the limit of {_MOST_SWELLING} times its size"
        )
        raise CadplugError(problem, "If it is a model, unzip it and check the .ifc file", file=path)


def _as_ascii(data: bytes) -> bytes:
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


def _require_step(head: bytes, path: Path) -> None:
    if b"ISO-10303-21" not in head:
        raise CadplugError("is not an IFC file in the STEP format", _EXPORT_AGAIN, file=path)


def _with_known_schema(data: bytes, path: Path) -> tuple[bytes, str, str]:
    """The text to parse, the schema that the file states, and the one that it is read as."""
    head = data[:_HEAD_BYTES]
    _require_step(head, path)
    if b"END-ISO-10303-21" not in data[-_HEAD_BYTES:]:
        raise CadplugError("is cut off: its last line is missing", "Copy or export it again", file=path)
    found = _SCHEMA.search(head)
    if found is None:
        raise CadplugError("does not state its schema", _EXPORT_AGAIN, file=path, place="FILE_SCHEMA")
    stated = _printable(found[1].decode()).upper()
    schema = next((known for start, known in _READ_AS.items() if stated.startswith(start)), None)
    if schema is None or re.match(r"IFC4(?:\d|X[^123])", stated):
        raise CadplugError(
            f"has the unknown schema '{stated}'", _EXPORT_AGAIN, file=path, place="FILE_SCHEMA"
        )
    if stated != schema:
        data = head[: found.start(1)] + schema.encode() + data[found.end(1) :]
    return data, stated, schema


def _damage(messages: Sequence[str], other_schema: bool) -> list[Finding]:
    """A lost record may be a pipe or a part of its placement. A word out of schema seldom matters."""
    messages = [message for message in messages if "non-unique GlobalId" not in message]
    if not messages:
        return []
    lost = [message for message in messages if re.search("not found|Overwriting|token", message)]
    if all("enumeration literal" in message for message in messages):
        word = re.search("'(.*?)'", messages[0])
        text = Text("models.odd_words", count=len(messages), first=_printable(word[1] if word else "?"))
        return [Finding("unreadable-object", "note", text)]
    text = Text("models.damaged", count=len(messages), first=_printable((lost or messages)[0]))
    return [Finding("unreadable-object", "error" if lost and not other_schema else "warning", text)]


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text[:160])
