"""The embedded font: how wide a text is, where it breaks, and its PDF operators."""

from __future__ import annotations

import unicodedata
from functools import cache
from typing import Any

import font_roboto
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

REGULAR = "Roboto"
BOLD = "RobotoBold"

_LOOKALIKES = {"⌀": "Ø", "∅": "Ø", "ϕ": "φ", "→": "›", "←": "‹", "‑": "-", "⋅": "·"}
_ESCAPES = str.maketrans({"\\": "\\\\", "(": "\\(", ")": "\\)"})


@cache
def load_font(name: str) -> Any:
    font = TTFont(name, font_roboto.font_files[name], asciiReadable=True)
    registerFont(font)
    return font


class _Widths(dict[str, float]):
    """Each character's width at size 1, as it will be shown."""

    def __init__(self, font: Any) -> None:
        self._known: dict[int, float] = font.face.charWidths

    def shown(self, character: str) -> str:
        character = _LOOKALIKES.get(character, character)
        if character.isspace() or unicodedata.category(character) == "Cc":
            return " "
        if unicodedata.category(character) == "Cf":
            return ""
        return character if ord(character) in self._known else "\ufffd"

    def __missing__(self, character: str) -> float:
        self[character] = sum(self._known[ord(part)] for part in self.shown(character)) / 1000
        return self[character]


class Typeface:
    """One weight in one document. Operators are made here because `drawString` is ten times slower."""

    def __init__(self, name: str, canvas: Any) -> None:
        self._font = load_font(name)
        self._document = canvas._doc
        self._widths = _Widths(self._font)
        self._width_of = self._widths.__getitem__
        self._font.splitString(" ", self._document)
        self._ascii = self._font.getSubsetInternalName(0, self._document)

    def width(self, text: str, size: float) -> float:
        return sum(map(self._width_of, text)) * size

    def operators(self, text: str, size: float) -> str:
        """What shows the text, and nothing else whatever it holds."""
        if text.isascii() and text.isprintable():
            escaped = text.translate(_ESCAPES) if "(" in text or ")" in text or "\\" in text else text
            return f"{self._ascii} {size:.2f} Tf({escaped})Tj"
        shown = "".join(map(self._widths.shown, unicodedata.normalize("NFC", text)))
        return " ".join(
            f"{self._font.getSubsetInternalName(subset, self._document)} {size:.2f} Tf<{codes.hex()}>Tj"
            for subset, codes in self._font.splitString(shown, self._document)
        )

    def wrap(self, text: str, size: float, width: float) -> list[str]:
        """Lines no wider than `width`. A word is cut only if it would not fit on a line alone."""
        lines = []
        space = self.width(" ", size)
        for paragraph in text.split("\n"):
            words: list[str] = []
            used = 0.0
            for word in filter(None, paragraph.split(" ")):
                for piece, piece_width in self._pieces(word, size, width):
                    if words and used + piece_width > width + 0.01:
                        lines.append(" ".join(words))
                        words, used = [], 0.0
                    words.append(piece)
                    used += piece_width + space
            lines.append(" ".join(words))
        return lines

    def _pieces(self, word: str, size: float, width: float) -> list[tuple[str, float]]:
        whole = self.width(word, size)
        if whole <= width + 0.01:
            return [(word, whole)]
        pieces, start, used = [], 0, 0.0
        for index, character in enumerate(word):
            step = self._width_of(character) * size
            if used + step > width and index > start:
                pieces.append((word[start:index], used))
                start, used = index, 0.0
            used += step
        return [*pieces, (word[start:], used)]

    def clipped(self, text: str, size: float, width: float, most_lines: int = 1) -> list[str]:
        """As `wrap`, ending in an ellipsis where the text needs more lines than there are."""
        lines = self.wrap(text, size, width)
        if len(lines) <= most_lines:
            return lines
        last = self._pieces(" ".join(lines[most_lines - 1 : most_lines + 1]), size, width - size)[0][0]
        return [*lines[: most_lines - 1], f"{last}…"]
