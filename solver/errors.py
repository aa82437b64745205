"""The one exception that reaches users."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from pathlib import Path


class CadplugError(Exception):
    """Input or a call that cannot be used: what is wrong, where, and how to mend it."""

    def __init__(
        self, problem: str, cure: str = "", *, file: Path | str | None = None, place: str | None = None
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.cure = cure
        self.file = file
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        sentences = " ".join(_sentence(part) for part in (self.problem, self.cure) if part)
        return f"{where}: {sentences}" if where else sentences


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?")) or "\n" in text else f"{text}."


def suggest(word: str, choices: Iterable[str], most: int = 30) -> str:
    """A cure for an unknown word: the nearest choice, then the list."""
    by_folded = {choice.casefold(): choice for choice in choices}
    names = list(by_folded.values())
    listed = ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    question = f"Did you mean '{by_folded[nearest[0]]}'? " if nearest else ""
    return f"{question}Choose from: {listed}" if names else "There is none to choose from"
