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
    (codecs.BOM_UTF8, "utf-8-sig"),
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
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            return unicodedata.normalize("NFC", lines.lstrip("\ufeff").rstrip("\x1a"))
    raise CadplugError("is not a text file", "Save it as UTF-8 text", file=path)


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data[:200]:
        return ("utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be",)
    return ("utf-8", "cp1252")
