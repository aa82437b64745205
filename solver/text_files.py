"""Reading a text file however it was saved."""

from __future__ import annotations

import codecs
import unicodedata
from pathlib import Path

from solver.errors import CadplugError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, largest_bytes: int = 20_000_000) -> str:
    """UTF-8, UTF-16 or the Western Windows code page, with plain line ends and composed accents."""
    try:
        with path.open("rb") as stream:
            data = stream.read(largest_bytes + 1)
    except OSError as error:
        raise CadplugError(f"cannot be read ({error.strerror})", "Check the name", file=path) from error
    if len(data) > largest_bytes:
        raise CadplugError(f"is over {largest_bytes // 10**6} MB", "Check the name", file=path)
    try:
        text = data.decode(*_decoding_of(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise CadplugError("is not a text file", "Save it as UTF-8 text", file=path)
    lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", lines.lstrip("\ufeff").rstrip("\x1a"))


def _decoding_of(data: bytes) -> tuple[str, str]:
    """The encoding, and what to do with bytes that are not of it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, "strict"
    if b"\0" in data[:200]:
        return "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be", "strict"
    return "utf-8", "cadplug-windows"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, since a file that two editors have saved may hold both encodings."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.start + 1].decode("cp1252"), error.start + 1


codecs.register_error("cadplug-windows", _as_windows)
