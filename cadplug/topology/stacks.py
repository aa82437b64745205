"""Symbols on top of one another: a copy is dropped, and different things each get a node."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product

from cadplug.sketch import Symbol
from cadplug.topology.context import Context
from cadplug.topology.devices import name_of, tag_of, typed
from cadplug.topology.graph import TOUCH, Graph, Vertex
from cadplug.topology.sheets import Sheet
from cadplug.topology.vectors import between
from cadplug.topology.walk import walk
from solver.devices import IN_LINE
from solver.findings import Severity
from solver.text import Text

# Two like symbols this near are one.
_STACKED = 0.04
_MARKERS = ("node", "riser")


def drop_copies(sheet: Sheet, context: Context) -> None:
    cells: defaultdict[tuple[float, float], list[Symbol]] = defaultdict(list)
    for symbol in sheet.symbols:
        cells[symbol.at[0] // 1, symbol.at[1] // 1].append(symbol)
    dropped: set[int] = set()
    copies: dict[int, list[Symbol]] = {}
    for symbol in sorted(_with_neighbours(sheet.symbols, cells), key=_precedence):
        if id(symbol) in dropped:
            continue
        alike = [
            other
            for cell in _cells_near(symbol)
            for other in cells.get(cell, ())
            if other is not symbol
            and id(other) not in dropped
            and id(other) not in copies
            and _is_copy(other, symbol)
        ]
        dropped.update(map(id, alike))
        copies[id(symbol)] = alike
        if alike and symbol.source:
            _report(symbol, alike, sheet, context)
    sheet.symbols = [symbol for symbol in sheet.symbols if id(symbol) not in dropped]


def _cells_near(symbol: Symbol) -> set[tuple[float, float]]:
    x, y, _ = symbol.at
    return set(
        product(((x - _STACKED) // 1, (x + _STACKED) // 1), ((y - _STACKED) // 1, (y + _STACKED) // 1))
    )


def _with_neighbours(symbols: list[Symbol], cells: dict[tuple[float, float], list[Symbol]]) -> list[Symbol]:
    return [symbol for symbol in symbols if sum(len(cells.get(cell, ())) for cell in _cells_near(symbol)) > 1]


def _precedence(symbol: Symbol) -> tuple[object, ...]:
    filled = sum(typed(symbol, name) is not None for name in symbol.attributes)
    return (-filled, symbol.rule.block is None, symbol.at, symbol.name, symbol.source)


def _is_copy(copy: Symbol, kept: Symbol) -> bool:
    if copy.rule.kind != kept.rule.kind or copy.rule.system != kept.rule.system:
        return False
    if math.dist(copy.at, kept.at) > _STACKED or (copy.rule.kind == "fixture" and copy.name != kept.name):
        return False
    # Tags or levels of their own show two things that lie above one another.
    pairs = (
        (tag_of(copy), tag_of(kept)),
        (typed(copy, "Z"), typed(kept, "Z")),
        (copy.rule.rise, kept.rule.rise),
    )
    return all(mine is None or theirs is None or mine == theirs for mine, theirs in pairs)


def _report(kept: Symbol, copies: list[Symbol], sheet: Sheet, context: Context) -> None:
    differ = any(
        copy.rule.k_factor != kept.rule.k_factor
        or any(typed(copy, name) not in (None, typed(kept, name)) for name in copy.attributes)
        for copy in copies
    )
    message = Text("topology.stacked", name=name_of(kept), count=len(copies) + 1)
    severity: Severity = "warning" if differ else "note"
    message = Text("topology.stacked_differ", message=message) if differ else message
    context.report(
        "duplicate-symbol", severity, message, sheet.spot(kept.at), [each.source for each in (kept, *copies)]
    )


def part_stacked(graph: Graph, context: Context) -> None:
    """Leave one symbol at each vertex. The others move a few millimetres along the pipe that feeds it."""
    crowded = [vertex for vertex in graph.vertices() if len(vertex.symbols) > 1]
    if crowded:
        walk(graph)
    for vertex in crowded:
        kept, *others = sorted(vertex.symbols, key=_rank)
        devices = [symbol for symbol in others if symbol.rule.kind not in _MARKERS]
        vertex.symbols = (kept, *(symbol for symbol in others if symbol.rule.kind in _MARKERS))
        for nth, symbol in enumerate(reversed(devices)):
            _beside(graph, vertex, len(devices) - nth, symbol.rule.kind in IN_LINE).symbols += (symbol,)
            message = Text("topology.same_point", name=name_of(symbol), other=name_of(kept))
            context.report("symbol-joined", "note", message, vertex, [symbol.source, kept.source])


def _rank(symbol: Symbol) -> tuple[object, ...]:
    kind = symbol.rule.kind
    return (
        kind in _MARKERS,
        kind in IN_LINE,
        kind not in ("source", "outfall"),
        name_of(symbol),
        symbol.source,
    )


def _beside(graph: Graph, vertex: Vertex, steps: int, in_line: bool) -> Vertex:
    feed = vertex.feed if vertex.feed in vertex.edges else None
    edge = feed or min(vertex.edges, key=lambda each: each.other(vertex).at)
    share = min(2 * TOUCH * steps / edge.span, 0.9)
    made = graph.add_vertex(between(vertex.at, edge.other(vertex).at, share), vertex.plane)
    if in_line and feed is None and len(vertex.edges) > 1:
        # All that leaves a source passes through the valve on it.
        for each in list(vertex.edges):
            each.move_end(vertex, made)
        graph.bridge(vertex, made, edge)
    else:
        edge.rest = None
        graph.thread(edge, made)
        vertex.feed = feed and next(each for each in vertex.edges if each.other(vertex) is made)
    return made
