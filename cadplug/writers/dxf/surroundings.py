"""What the user has drawn, as far as our labels and legend must keep off it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ezdxf.document import Drawing
from ezdxf.entities import Insert, MText, Text

from cadplug.sketch import SIZES_LAYER, Sketch
from cadplug.writers.dxf.files import Bounds
from cadplug.writers.dxf.layers import is_ours
from cadplug.writers.dxf.sheet import LINE_PITCH, text_width
from cadplug.writers.placement import XY, Box


def texts_of(sketch: Sketch) -> list[Box]:
    """The texts of model space, with widths guessed from their letters."""
    if not isinstance(sketch.document, Drawing):
        return [Box(each.at[0], each.at[1], each.width, each.height, each.angle) for each in sketch.labels]
    scale = sketch.metres_per_unit
    boxes = [
        _text_box(text) if isinstance(text, Text) else _mtext_box(text) for text in _texts(sketch.document)
    ]
    scaled = [Box(b.x * scale, b.y * scale, b.width * scale, b.height * scale, b.angle) for b in boxes]
    return [box for box in scaled if box.width > 0 and math.isfinite(sum(box[:5]))]


def _texts(document: Drawing) -> Iterator[Text | MText]:
    hidden = {layer.dxf.name.upper() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    for entity in document.modelspace():
        if isinstance(entity, Insert):
            yield from (attribute for attribute in entity.attribs if not attribute.is_invisible)
        elif isinstance(entity, Text | MText):
            layer = entity.dxf.layer.upper()
            if layer not in hidden and (layer == SIZES_LAYER or not is_ours(layer)):
                yield entity


def _text_box(text: Text) -> Box:
    dxf = text.dxf
    width, height = text_width(dxf.text, dxf.height) * dxf.width, dxf.height
    aligned = (dxf.halign in (1, 2, 4) or dxf.valign) and dxf.hasattr("align_point")
    at = dxf.align_point if aligned else dxf.insert
    along = {1: 0.0, 2: -0.5, 4: 0.0}.get(dxf.halign, 0.5) if aligned else 0.5
    across = 0.0 if dxf.halign == 4 else {2: 0.0, 3: -0.5}.get(dxf.valign, 0.5)
    box = _box(at.x, at.y, width, height, dxf.rotation, along, across)
    return box._replace(x=-box.x, angle=-box.angle) if dxf.extrusion[2] < 0 else box


def _mtext_box(text: MText) -> Box:
    dxf = text.dxf
    widths = [text_width(line, dxf.char_height) for line in text.plain_text(split=True)] or [0.0]
    wrap = max(dxf.get("width", 0.0), 0.0)
    wraps = wrap > 5 * dxf.char_height
    rows = sum(math.ceil(width / wrap) or 1 for width in widths) if wraps else len(widths)
    width = min(max(widths), wrap) if wraps else max(widths)
    row, column = divmod(dxf.attachment_point - 1, 3)
    height = dxf.char_height * (1 + LINE_PITCH * (rows - 1))
    return _box(
        dxf.insert[0], dxf.insert[1], width, height, text.get_rotation(), (1 - column) / 2, (row - 1) / 2
    )


def _box(x: float, y: float, width: float, height: float, degrees: float, along: float, across: float) -> Box:
    """`along` and `across` are how far the centre is from (x, y), in widths and heights."""
    angle = math.radians(degrees) if math.isfinite(degrees) else 0.0
    return Box(*Box(x, y, width, height, angle).point(along * width, across * height), width, height, angle)


def free_corner(
    near: Bounds, size: XY, gap: float, lines: Sequence[Sequence[XY]], boxes: Sequence[Box]
) -> XY:
    """The top left corner of the nearest empty room of that size: right of `near`, left of it or below."""
    taken = [
        (min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1]))
        for line in lines
        for a, b in pairwise(line)
    ]
    for box in boxes:
        (x0, y0), (x1, y1) = (
            box.point(-box.width / 2, -box.height / 2),
            box.point(box.width / 2, box.height / 2),
        )
        taken.append((min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
    left, bottom, right, top = near
    width, height = size
    beside = [each for each in taken if each[1] < top + gap and each[3] > top - height - gap]
    under = [each for each in taken if each[0] < left + width + gap and each[2] > left - gap]
    east = _slide([(each[0] - right, each[2] - right) for each in beside], width, gap)
    west = _slide([(left - each[2], left - each[0]) for each in beside], width, gap)
    south = _slide([(bottom - each[3], bottom - each[1]) for each in under], height, gap)
    if east <= min(west, south) + width:
        return (right + east, top)
    return (left - west - width, top) if west <= south else (left, bottom - south)


def _slide(spans: list[tuple[float, float]], length: float, gap: float) -> float:
    """How far out something of that length must start to miss every span."""
    start = gap
    for near, far in sorted(span for span in spans if span[1] > 0):
        if near > start + length + gap:
            break
        start = max(start, far + gap)
    return start
