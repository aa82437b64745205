"""An account of a drawing as text for the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from cadplug.inspection.account import Account

_MOST_OTHERS = 12


def summary(account: Account) -> str:
    drawing = account.drawing
    lines = [f"{account.name}: {drawing.format.upper()} {drawing.release}", account.units_account]
    for part in (_layers(account), _blocks(account), _labels(account)):
        lines += part
    for title, items in account.lists.items():
        lines += ["", f"{title}:", *(f"  - {item}" for item in items)]
    return "\n".join(lines)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], used: int) -> Iterator[str]:
    """The first `used` rows and a few more. The first and last columns are words, the others figures."""
    if not rows:
        return
    shown = [header, *rows[: used + _MOST_OTHERS]]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    yield ""
    for name, *figures, words in shown:
        cells = [
            name.ljust(widths[0]),
            *(each.rjust(width) for each, width in zip(figures, widths[1:], strict=False)),
        ]
        yield "  ".join([*cells, words]).rstrip()
    if len(rows) >= len(shown):
        yield f"and {len(rows) - len(shown) + 1} more"


def _layers(account: Account) -> Iterator[str]:
    proposal = account.proposal
    roles = {layer: f"pipes ({rule.system})" for layer, (rule, _) in proposal.pipes.items()}
    roles |= {layer: f"left out: {reason}" for layer, (_, reason) in proposal.doubtful.items()}
    drawn = [layer for layer in account.contents.layers.values() if layer.traces]
    drawn.sort(key=lambda layer: (layer not in proposal.pipes, layer not in roles, -layer.length))
    rows = [
        (each.name, str(len(each.traces)), f"{account.metres(each):,.1f}", roles.get(each, ""))
        for each in drawn
    ]
    return _table(("Layer", "Lines", "Length (m)", "Read as"), rows, len(roles))


def _blocks(account: Account) -> Iterator[str]:
    symbols = account.proposal.symbols
    rows = []
    for marks in sorted(account.contents.marks, key=lambda each: (each not in symbols, -len(each.places))):
        name = marks.name if marks.by == "block" else f"circles or points on {marks.name}"
        rule, reason = symbols.get(marks, (None, ""))
        role = "" if rule is None else f"{rule.fixture or rule.kind}{'?' if reason else ''}"
        tags = f" (attributes {', '.join(marks.tags[:6])})" if marks.tags else ""
        rows.append((name, str(len(marks.places)), (role + tags).strip()))
    return _table(("Block", "Count", "Read as"), rows, len(symbols))


def _labels(account: Account) -> Iterator[str]:
    read = account.proposal.label_layers
    rows = []
    for layer in sorted(
        account.contents.layers.values(), key=lambda each: (each not in read, -len(each.labels))
    ):
        if layer.labels:
            common = Counter(" ".join(label.text.split())[:24] for label in layer.labels).most_common(4)
            examples = ("read: " if layer in read else "not read: ") + " | ".join(text for text, _ in common)
            rows.append((layer.name, str(layer.texts), str(len(layer.labels)), examples))
    return _table(("Text on layer", "Texts", "Labels", "Such as"), rows, len(read))
