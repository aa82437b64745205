"""Supply against demand, the pressure along the critical path, and the long section of a drain."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import accumulate, cycle, dropwhile, pairwise

from cadplug.writers.display import measures_of
from cadplug.writers.placement import Box, Placer
from cadplug.writers.report.chapters.runs import Run
from cadplug.writers.report.content import Graph, Paragraph
from cadplug.writers.report.figures.axes import LABEL_SIZE, Axes, Scale
from cadplug.writers.report.paper.flow import CAPTION_HEIGHT, Flow
from cadplug.writers.report.paper.page import (
    AMBER,
    BLUE,
    GREEN,
    INK,
    MUTED,
    NAVY,
    PURPLE,
    RED,
    RULE,
    UPRIGHT,
    Frame,
    Spot,
)
from solver.results import CaseResult, Curve, SystemResult
from solver.text import Text
from solver.units import Measure

_FLOW_EXPONENT = 1.85
_WIDEST_SUPPLY = 2.2
_LEGEND_LINE = 11.5
_BAND_HEIGHTS = (22.0, 30.0, 34.0, 14.0, 14.0)
_WATER = ".74 .85 .96"


def set_graph(flow: Flow, graph: Graph) -> None:
    if graph.case is None:
        _supply_and_demand(flow, graph.system)
    else:
        draw = _long_section if graph.system.network.kind == "drainage" else _pressure_along_path
        draw(flow, graph.system, graph.case, graph.path)


def _frame(flow: Flow, title: Text, height: float, below: float, left: float = 44, note: float = 0) -> Frame:
    flow.need(CAPTION_HEIGHT + 6 + height + below + note)
    flow.caption(flow.locale.say(title))
    frame = Frame(flow.body.left + left, flow.y - 6 - height, flow.body.right - 8, flow.y - 6)
    flow.y = frame.bottom - below
    return frame


def _supply_and_demand(flow: Flow, system: SystemResult) -> None:
    curves = [curve for curve in system.curves if curve.points]
    frame = _frame(flow, Text("report.graph.supply"), 250, 32, note=_LEGEND_LINE * min(len(curves), 8))
    page, axes = flow.page, _supply_axes(flow, system, curves, frame)
    axes.draw(page, flow.locale)
    palettes = {"supply": cycle((BLUE, NAVY, MUTED)), "demand": cycle((RED, GREEN, AMBER, PURPLE))}
    lines = [(curve, next(palettes.get(curve.role, cycle((INK,))))) for curve in curves if curve.points[1:]]
    paths = [[axes.spot(*point) for point in curve.points] for curve, _ in lines]
    with page.clipped_to(frame):
        for (curve, colour), path in zip(lines, paths, strict=True):
            page.lines([path], colour, 1.4, _dash(curve))
    duties = [curve for curve in curves if not curve.points[1:]]
    line_of = {curve.label: (curve, colour) for curve, colour in lines}
    numbers: dict[Spot, list[str]] = defaultdict(list)
    for number, duty in enumerate(duties, 1):
        x, y = axes.spot(*duty.points[0])
        page.dots([(x, y)], line_of[duty.label][1] if duty.label in line_of else INK, 5)
        numbers[round(x), round(y)].append(str(number))
    placer = _placer(frame, paths, list(numbers))
    for spot, shared in numbers.items():
        _label(flow, placer, spot, ", ".join(shared), bold=True)
    for curve, colour in lines:
        if all(duty.label != curve.label for duty in duties):
            _key(flow, curve.label, (curve, colour), "")
    measures = measures_of(system)
    for number, duty in enumerate(duties, 1):
        at = {
            "flow": measures.flow.of(duty.points[0][0]),
            "pressure": measures.pressure.of(duty.points[0][1]),
        }
        _key(flow, Text("report.graph.duty", what=duty.label, **at), line_of.get(duty.label), str(number))
    flow.y -= 8


def _supply_axes(flow: Flow, system: SystemResult, curves: list[Curve], frame: Frame) -> Axes:
    """A town main's curve may run far past the demand, which this axis would then squeeze into a corner."""
    locale, measures = flow.locale, measures_of(system)
    flows, pressures = zip((0.0, 0.0), *(point for curve in curves for point in curve.points), strict=True)
    drawn = max((q for curve in curves if curve.role != "supply" for q, _ in curve.points), default=0.0)
    widest = max(flows) if max(flows) <= _WIDEST_SUPPLY * drawn or not drawn else 1.5 * drawn
    across = Scale.over(
        [0, widest * 1.04], measures.flow, locale.word("report.graph.flow"), locale, 16, _FLOW_EXPONENT
    )
    heights = [*pressures, max(pressures) * 1.06]
    return Axes(
        frame,
        across,
        Scale.over(heights, measures.pressure, locale.word("report.column.pressure"), locale, 10),
    )


def _dash(curve: Curve) -> str:
    return "4 3" if curve.role == "demand" else ""


def _key(flow: Flow, label: Text, line: tuple[Curve, str] | None, number: str) -> None:
    flow.need(_LEGEND_LINE)
    page, left, y = flow.page, flow.body.left + 44, flow.y - 8
    if line:
        page.lines([[(left, y + 2.5), (left + 22, y + 2.5)]], line[1], 1.4, _dash(line[0]))
    if number:
        page.dots([(left + 22, y + 2.5)], line[1] if line else INK, 5)
        page.text(left + 28, y, number, 7.6, bold=True)
    page.text(left + 42, y, page.regular.clipped(flow.locale.say(label), 7.6, flow.width - 88)[0], 7.6)
    flow.y -= _LEGEND_LINE


def _placer(frame: Frame, lines: list[list[Spot]], dots: list[Spot]) -> Placer:
    placer = Placer(LABEL_SIZE * 0.75, frame.inset(1))
    for line in lines:
        placer.avoid_line(line)
    for x, y in dots:
        placer.keep_clear(Box(x, y, 3, 3))
    return placer


def _label(flow: Flow, placer: Placer, spot: Spot, text: str, *, bold: bool = False) -> None:
    box = placer.near_point(spot, flow.bold.width(text, LABEL_SIZE), LABEL_SIZE * 0.75, radius=2, insist=bold)
    if box:
        flow.page.text(box.x, box.y - box.height / 2, text, LABEL_SIZE, bold=bold, align="centre")
        if box.leader:
            flow.page.lines([[box.leader, box.edge_towards(box.leader)]], MUTED, 0.3)


def _pressure_along_path(flow: Flow, system: SystemResult, case: CaseResult, path: list[Run]) -> None:
    locale, network = flow.locale, system.network
    nodes = [path[0].start, *(run.end for run in path)]
    distances = [0.0, *accumulate(run.length for run in path)]
    pressures = [case.nodes[node].pressure or 0.0 for node in nodes]
    source_level = network.nodes[nodes[0]].at[2]
    boosts = [0.0, *accumulate(run.boost for run in path)]
    frictionless = [
        pressures[0] + boost - case.water_weight * (network.nodes[node].at[2] - source_level)
        for node, boost in zip(nodes, boosts, strict=True)
    ]
    frame = _frame(flow, Text("report.graph.pressure"), 165, 30, note=24)
    heights = [0.0, *pressures, *frictionless, max(frictionless) * 1.08]
    axes = Axes(
        frame,
        Scale.over(distances, Measure.LENGTH, locale.word("report.graph.distance"), locale, 14),
        Scale.over(heights, measures_of(system).pressure, locale.word("report.column.pressure"), locale, 8),
    )
    axes.draw(flow.page, locale)
    spots = list(map(axes.spot, distances, pressures))
    still = list(map(axes.spot, distances, frictionless))
    flow.page.lines([still], MUTED, 0.7, "3 2.5")
    flow.page.lines([spots], BLUE, 1.4)
    flow.page.dots(spots, NAVY, 3)
    placer = _placer(frame, [spots, still], spots)
    for index in (len(nodes) - 1, *range(len(nodes) - 1)):
        _label(flow, placer, spots[index], nodes[index], bold=index in (0, len(nodes) - 1))
    notes = [Text("report.note.pressure_graph"), *([Text("report.note.pumped_graph")] if boosts[-1] else [])]
    flow.paragraph(Paragraph(" ".join(map(locale.say, notes)), "note"))


def _long_section(flow: Flow, system: SystemResult, case: CaseResult, path: list[Run]) -> None:
    """A stack's height would flatten the drain, so the section starts at the foot of the last one."""
    stacks = [index for index, run in enumerate(path[:-1]) if run.results[0].role == "stack"]
    path = path[stacks[-1] + 1 :] if stacks else path
    path = list(dropwhile(lambda run: run.results[0].slope is None, path)) or path
    nodes = [path[0].start, *(run.end for run in path)]
    inverts = [invert for node in nodes if (invert := case.nodes[node].invert) is not None]
    if len(inverts) < len(nodes):
        return
    falls = [upper - lower for upper, lower in pairwise(inverts)]
    spans = [math.sqrt(max(run.length**2 - fall**2, 0.0)) for run, fall in zip(path, falls, strict=True)]
    distances = [0.0, *accumulate(spans)]
    bores = [run.pipes[0].type.bore if run.pipes[0].type else 0.0 for run in path]
    locale = flow.locale
    frame = _frame(flow, Text("report.graph.long_section"), 170, sum(_BAND_HEIGHTS) + 6, left=74, note=24)
    levels = [min(inverts), max(inverts) + max(bores) + 0.02]
    axes = Axes(
        frame._replace(left=frame.left + 8, right=frame.right - 8),
        Scale("", 1.0, max(distances[-1], 0.01), 0, 1),
        Scale.over(levels, Measure.LEVEL, locale.word("report.column.level"), locale, 8),
    )
    Axes(frame, axes.x, axes.y).draw_y(flow.page, locale)
    for index, run in enumerate(path):
        ends = list(zip(distances[index : index + 2], inverts[index : index + 2], strict=True))
        _draw_drain(flow, axes, ends, bores[index], run.results[0].fill or 0.0)
    stations = [axes.spot(distance, invert) for distance, invert in zip(distances, inverts, strict=True)]
    at_nodes = [
        (node, locale.figure(distance, Measure.LENGTH), locale.figure(invert, Measure.LEVEL))
        for node, distance, invert in zip(nodes, distances, inverts, strict=True)
    ]
    _bands(flow, frame, stations, at_nodes, path)
    flow.paragraph(Paragraph(Text("report.note.long_section"), "note"))


def _draw_drain(flow: Flow, axes: Axes, ends: list[Spot], bore: float, fill: float) -> None:
    def at_depth(depth: float) -> list[Spot]:
        return [axes.spot(distance, invert + depth) for distance, invert in ends]

    floor, crown = at_depth(0), at_depth(bore)
    flow.page.shapes([[*floor, *at_depth(min(fill, 1) * bore)[::-1]]], _WATER)
    flow.page.lines([crown], NAVY, 0.6)
    flow.page.lines([floor], NAVY, 1.3)


def _bands(
    flow: Flow, frame: Frame, stations: list[Spot], at_nodes: list[tuple[str, str, str]], path: list[Run]
) -> None:
    """The rows of figures under a long section."""
    page, locale = flow.page, flow.locale
    edges = list(accumulate(_BAND_HEIGHTS, lambda y, height: y - height, initial=frame.bottom))
    titles = [
        locale.word("report.column.node"),
        f"{locale.word('report.graph.chainage')} [{locale.symbol(Measure.LENGTH)}]",
        f"{locale.word('report.graph.invert')} [{locale.symbol(Measure.LEVEL)}]",
        locale.word("report.column.size"),
        f"{locale.word('report.graph.slope')} [%]",
    ]
    for title, top, bottom in zip(titles, edges, edges[1:], strict=False):
        page.outline(Frame(flow.body.left, bottom, frame.right, top))
        page.text(flow.body.left + 3, (top + bottom) / 2 - 2.4, title, LABEL_SIZE, NAVY)
    taken = -math.inf
    for index, ((x, y), figures) in enumerate(zip(stations, at_nodes, strict=True)):
        if index == len(stations) - 1 or taken + 8 < x < stations[-1][0] - 8:
            taken = x
            page.lines([[(x, y), (x, frame.bottom)]], RULE, 0.4)
            for text, top, bottom in zip(figures, edges, edges[1:], strict=False):
                page.text(x + 2.3, (top + bottom) / 2, text, 6.6, align="centre", angle=UPRIGHT)
    sizes = [locale.size(run.pipes[0].type) for run in path]
    slopes = [locale.figure(run.results[0].slope or 0.0, Measure.SLOPE) for run in path]
    for texts, (top, bottom) in zip((sizes, slopes), pairwise(edges[3:]), strict=True):
        breaks = [0, *(i for i in range(1, len(texts)) if texts[i] != texts[i - 1]), len(texts)]
        page.lines([[(stations[i][0], top), (stations[i][0], bottom)] for i in breaks], MUTED, 0.4)
        for first, last in pairwise(breaks):
            left, right = stations[first][0], stations[last][0]
            if page.regular.width(texts[first], 6.6) + 2 < right - left:
                page.text((left + right) / 2, bottom + 4.6, texts[first], 6.6, align="centre")
