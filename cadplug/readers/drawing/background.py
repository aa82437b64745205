"""The rest of the drawing, as plan lines for a report or viewer to show faintly."""

from __future__ import annotations

from collections.abc import Callable

from cadplug.readers.drawing.entities import Block, Drawing
from cadplug.readers.drawing.nearness import span_of
from cadplug.readers.drawing.placing import place
from cadplug.readers.drawing.shapes import rim
from cadplug.readers.drawing.window import clipped
from solver.quantities import Window, in_window

_MOST_POINTS = 60_000


def background_of(
    drawing: Drawing,
    is_background: Callable[[str], bool],
    is_symbol: Callable[[Block, str], bool],
    window: Window | None,
    metres_per_unit: float,
) -> list[list[tuple[float, float]]]:
    """What CAD shows, in metres. Where that is too much, the largest shapes."""
    placed = place(
        drawing,
        lambda layer: is_background(layer) and layer.casefold() not in drawing.hidden_layers,
        is_symbol,
    )
    traces = [part for trace in placed.traces for part in clipped(trace, window)] if window else placed.traces
    lines = [trace.points for trace in traces if len(trace.points) > 1]
    lines += [
        tuple(rim(dot))
        for dot in placed.dots
        if dot.radius and (not window or in_window(window, *dot.at[:2]))
    ]
    if sum(map(len, lines)) > _MOST_POINTS:
        lines.sort(key=lambda line: span_of(line) / len(line), reverse=True)
    kept, room = [], _MOST_POINTS
    for line in lines:
        if len(line) <= room:
            kept.append([(x * metres_per_unit, y * metres_per_unit) for x, y, _ in line])
            room -= len(line)
    return kept
