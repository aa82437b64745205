"""Giving each label to the pipe that it is near and parallel to, or that its leader points at."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from cadplug.sketch import Label, Reading
from cadplug.topology.context import Context
from cadplug.topology.graph import TOUCH, Edge, Graph
from cadplug.topology.index import as_array, rows
from cadplug.topology.sheets import Sheet
from solver.text import Text

# A label is looked for this far from a pipe, or this many times its own height if that is more.
_REACH = 1.0
_REACH_IN_HEIGHTS = 5
_PARALLEL = math.sin(math.radians(12))
# A pipe that runs across the text wins only if a parallel one is this many times further off.
_ACROSS = 4
# Where labels disagree, the value that asks most of the supply.
_SAFEST = {"size": min, "level": max, "length": max, "equivalent_length": max, "slope": min}


def labels_by_edge(sheet: Sheet, graph: Graph, context: Context) -> dict[Edge, list[Label]]:
    edges = [
        edge
        for edge in (graph.edges() if sheet.labels else ())
        if edge.drawn and edge.a.plane.floor == sheet.name and not edge.a.plane.model
    ]
    chosen = _choose(sheet.labels, edges, context) if edges else {}
    given: defaultdict[Edge, list[Label]] = defaultdict(list)
    for nth, label in enumerate(sheet.labels):
        if nth not in chosen:
            message = Text("topology.lone_label", text=" ".join(label.text.split()))
            context.report("unused-label", "note", message, sheet.spot(label.at), [label.source])
        elif not _sizes_a_riser(label, chosen[nth]):
            given[chosen[nth]].append(label)
    return given


def _choose(labels: Sequence[Label], edges: Sequence[Edge], context: Context) -> dict[int, Edge]:
    index = context.index(edges, plan=True)
    led = np.array([label.target is not None for label in labels])
    height, width, angle = np.array([(label.height, label.width, label.angle) for label in labels]).T
    reach = np.maximum(_REACH, _REACH_IN_HEIGHTS * height)
    nth, at, share, distance = index.near(
        as_array([label.target or label.at for label in labels]), reach + width / 2
    )
    span = index.ends[at] - index.starts[at]
    in_plan = np.hypot(span[:, 0], span[:, 1])
    sine = np.abs(span[:, 0] * np.sin(angle[nth]) - span[:, 1] * np.cos(angle[nth])) / np.maximum(
        in_plan, TOUCH
    )
    parallel = (sine <= _PARALLEL) & (in_plan > TOUCH)
    # Text that is set across a pipe has its end there, not its middle.
    clear = np.where(
        parallel | led[nth], distance, np.maximum(distance - sine * width[nth] / 2, distance / 3)
    )
    past_the_end = (share <= 0) | (share >= 1)
    cost = np.where(parallel | led[nth], clear, _ACROSS * clear + height[nth]) * np.where(
        past_the_end & ~led[nth], 1.5, 1
    )
    order = np.lexsort((*(index.starts[at] + index.ends[at]).T, ~parallel, cost.round(6)))
    chosen: dict[int, Edge] = {}
    for which, row in rows(nth, at, where=order[clear[order] <= reach[nth[order]]]):
        if which not in chosen and edges[row].rule.labels in labels[which].read_by:
            chosen[which] = edges[row]
    return chosen


def _sizes_a_riser(label: Label, edge: Edge) -> bool:
    if label.target is None or label.reading != Reading(size=label.reading.size):
        return False
    for vertex in (edge.a, edge.b):
        for symbol in vertex.symbols:
            if (
                symbol.rule.kind == "riser"
                and math.dist(symbol.at[:2], label.target[:2]) <= symbol.radius + TOUCH
            ):
                vertex.riser_size = label.reading.size
                return True
    return False


def readings_of(labels: dict[Edge, list[Label]], context: Context) -> dict[Edge, Reading]:
    """What the labels of each edge say together. Those that disagree are reported."""
    return {
        edge: own[0].reading if len(own) == 1 else _agreed(edge, own, context) for edge, own in labels.items()
    }


def _agreed(edge: Edge, labels: list[Label], context: Context) -> Reading:
    values = {}
    for field in fields(Reading):
        saying = [label for label in labels if getattr(label.reading, field.name) is not None]
        if not saying:
            continue
        saying.sort(key=lambda label: label.text)
        used = _SAFEST[field.name](saying, key=lambda label: _figure(label, field.name))
        values[field.name] = getattr(used.reading, field.name)
        if any(
            not math.isclose(_figure(label, field.name), _figure(used, field.name), abs_tol=1e-4)
            for label in saying
        ):
            texts = list(dict.fromkeys(" ".join(label.text.split()) for label in saying))
            message = Text("topology.labels_disagree", texts=texts, used=" ".join(used.text.split()))
            sources = [*edge.sources, *(label.source for label in saying)]
            context.report(
                "label-conflict", "warning", message, edge, sources, [edge] if field.name == "size" else ()
            )
    return Reading(**values)


def _figure(label: Label, name: str) -> float:
    value = getattr(label.reading, name)
    return float(value.mm if name == "size" else value)
