"""A drawing and its layer map to a Sketch."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial

from cadplug.project.schema import Project
from cadplug.readers.drawing import remarks
from cadplug.readers.drawing.background import background_of
from cadplug.readers.drawing.clutter import clutter_of
from cadplug.readers.drawing.entities import Drawing, Lettering, Trace
from cadplug.readers.drawing.label_text import LabelReader
from cadplug.readers.drawing.labels import labels_of, size_marks, without_cut_lengths
from cadplug.readers.drawing.mapping import Mapping, is_ours, is_sizes_layer
from cadplug.readers.drawing.placing import Instance, Outlines, Placed, place, weigh
from cadplug.readers.drawing.refusal import no_pipes
from cadplug.readers.drawing.units import Units, findings_of, units_of
from cadplug.readers.drawing.window import clipped
from cadplug.sketch import Label, Reading, Sketch, Stroke, Symbol
from solver.network import Outline, Point
from solver.quantities import Window, in_window

_PLUMBING_ONLY = ("fixture", "roof-drain", "manhole", "heater", "vent", "outfall")
_FIRE = ("hydrant", "sprinkler", "spray")


def sketch_of(drawing: Drawing, project: Project) -> Sketch:
    return sketch_and_units(drawing, project)[0]


def sketch_and_units(drawing: Drawing, project: Project) -> tuple[Sketch, Units]:
    weigh(drawing, project.limits)
    mapping, outlines = Mapping(project), Outlines(drawing.blocks)
    placed = place(drawing, mapping.is_read, mapping.is_kept_whole)
    findings = list(remarks.unreadable(drawing, placed, mapping))
    traces = [trace for trace in placed.traces if mapping.pipe(trace.layer) and _has_length(trace)]
    strokes, cut = _strokes(traces, mapping, project.window)
    if not strokes and not any(finding.severity == "error" for finding in findings):
        raise no_pipes(drawing, traces)

    sketch = Sketch(drawing.path, drawing.format, 1.0, strokes, document=drawing.document)
    sketch.symbols = _symbols(placed, mapping, outlines, project, strokes)
    _read_texts(sketch, placed, mapping, project)
    units = units_of(drawing, project.units, strokes, sketch.symbols, sketch.labels)
    scale = units.metres_per_unit

    if project.window:
        traces = [trace for trace in traces if clipped(trace, project.window)]
    if clutter := clutter_of(traces, placed, scale):
        findings += remarks.left_out(traces, clutter)
        traces = [trace for trace in traces if id(trace) not in clutter]
        strokes, cut = _strokes(traces, mapping, project.window)
    if strokes:
        findings += findings_of(units, strokes[0])
    findings += [*remarks.cut_by_window(cut), *remarks.hidden_layers(drawing, traces)]
    findings += remarks.unknown_blocks(
        _unmapped(drawing, placed, traces, sketch.labels), outlines, strokes, scale
    )

    if not any(symbol.source for symbol in sketch.symbols):
        findings += remarks.double_lines(strokes)

    sketch.strokes, sketch.findings = strokes, findings
    sketch.outlines = _floor_outlines(placed, mapping, project.window)
    sketch.background = cache(
        partial(background_of, drawing, mapping.is_background, mapping.is_kept_whole, project.window, scale)
    )
    _to_metres(sketch, scale)
    return sketch, units


def _has_length(trace: Trace) -> bool:
    points = trace.points
    return len(points) > 1 and (points[0] != points[-1] or len(set(points)) > 1)


def _inside(window: Window | None, at: Point) -> bool:
    return window is None or in_window(window, at[0], at[1])


def _strokes(
    traces: list[Trace], mapping: Mapping, window: Window | None
) -> tuple[list[Stroke], list[Trace]]:
    """The strokes, and the parts of traces that the window cuts."""
    strokes, cut = [], []
    for trace in traces:
        if (found := mapping.pipe(trace.layer)) is None:
            continue
        rule, size = found
        for part in clipped(trace, window) if window else (trace,):
            if part is not trace:
                cut.append(part)
            origin = "layer" if size else None
            strokes.append(
                Stroke(part.points, part.handle, part.layer, rule, rule.system, size, origin, part.curves)
            )
    return strokes, cut


def _symbols(
    placed: Placed, mapping: Mapping, outlines: Outlines, project: Project, strokes: list[Stroke]
) -> list[Symbol]:
    symbols = []
    for instance in placed.whole:
        if not is_ours(instance.layer) and (rule := mapping.block(instance.block.name, instance.layer)):
            at, radius = outlines.centre_and_radius(instance)
            typed = {
                text.tag: text.text.strip() for text in instance.attributes if text.tag and text.text.strip()
            }
            axis = instance.matrix.ux
            direction = None if axis.is_null else axis.normalize().xyz
            attributes = mapping.attributes(typed, rule)
            symbols.append(
                Symbol(at, instance.handle, instance.block.name, rule, radius, direction, attributes)
            )
    for dot in placed.dots:
        if rule := mapping.dot(dot.layer):
            symbols.append(Symbol(dot.at, dot.handle, dot.layer, rule, dot.radius))
    # Under a fire plan, the architect's basins and manholes are background.
    only_fire = all(stroke.rule.kind in _FIRE for stroke in strokes)
    unwanted = ("ignore", *_PLUMBING_ONLY) if only_fire else ("ignore",)
    symbols = [
        each for each in symbols if each.rule.kind not in unwanted and _inside(project.window, each.at)
    ]
    for rule in project.symbols:
        if rule.at is not None:
            x, y, z = (*rule.at, 0.0)[:3]
            symbols.append(Symbol((x, y, z), "", rule.tag or rule.kind, rule))
    return symbols


def _read_texts(sketch: Sketch, placed: Placed, mapping: Mapping, project: Project) -> None:
    in_use = {stroke.rule.labels for stroke in sketch.strokes}
    reader = LabelReader(project.label_patterns)

    def read(text: Lettering) -> Reading:
        return reader.read(text.text, mapping.our_tag(text.tag))

    texts = [text for text in placed.texts if not in_use.isdisjoint(mapping.read_by(text.layer))]
    labels = without_cut_lengths(labels_of(texts, placed.leaders, read, mapping.read_by))
    sketch.labels = [label for label in labels if _inside(project.window, label.target or label.at)]
    marks = [text for text in placed.texts if is_sizes_layer(text.layer) and _inside(project.window, text.at)]
    sketch.size_marks = size_marks(marks, reader)


def _unmapped(drawing: Drawing, placed: Placed, pipes: list[Trace], labels: list[Label]) -> list[Instance]:
    """Blocks that match no rule, and hold no pipe, label or symbol that does."""
    if not placed.opened:
        return []
    kept, speaking = set(map(id, pipes)), {label.source for label in labels}
    holders = {each.parent for each in placed.whole}
    hidden = drawing.hidden_layers - {layer.casefold() for layer in {trace.layer for trace in pipes}}
    return [
        instance
        for instance, held in placed.opened.items()
        if instance not in holders
        and instance.layer.casefold() not in hidden
        and not (instance.attributes and instance.handle in speaking)
        and not any(id(each) in kept for each in held)
    ]


def _floor_outlines(placed: Placed, mapping: Mapping, window: Window | None) -> list[Outline]:
    return [
        Outline(trace.points[:-1], (trace.handle,))
        for trace in placed.traces
        if mapping.is_outline(trace.layer)
        and len(trace.points) > 3
        and trace.points[0] == trace.points[-1]
        and any(_inside(window, point) for point in trace.points)
    ]


def _to_metres(sketch: Sketch, scale: float) -> None:
    def scaled(point: Point) -> Point:
        return (point[0] * scale, point[1] * scale, point[2] * scale)

    sketch.metres_per_unit = scale
    for stroke in sketch.strokes:
        stroke.points = tuple([(x * scale, y * scale, z * scale) for x, y, z in stroke.points])
    for symbol in sketch.symbols:
        symbol.at, symbol.radius = scaled(symbol.at), symbol.radius * scale
    for label in (*sketch.labels, *sketch.size_marks):
        label.at, label.target = scaled(label.at), label.target and scaled(label.target)
        label.height, label.width = label.height * scale, label.width * scale
    sketch.outlines = [replace(each, points=tuple(map(scaled, each.points))) for each in sketch.outlines]
    sketch.findings = [replace(each, at=each.at and scaled(each.at)) for each in sketch.findings]
