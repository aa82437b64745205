"""Saves our entities: into the user's document, or as a drawing of their own."""

from __future__ import annotations

import codecs
import io
import math
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXF12
from ezdxf.units import METER_FACTOR

from cadplug.sketch import Sketch
from cadplug.writers.dxf.entities import TEXT_STYLE, Entities

Bounds = tuple[float, float, float, float]

_FIRST_HANDLE, _HANDLE_SEED = 0x10000, 0x10000000
_SCREEN_ASPECT = 1.6


def _escape(error: UnicodeError) -> tuple[bytes, int]:
    """What a code page lacks becomes \\U+XXXX. ezdxf's own handler writes Ø as \\xd8, which no CAD reads."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":  # A byte that was not decoded on reading goes back as it was.
        return bytes([ord(character) - 0xDC00]), error.start + 1
    digits = character.encode("utf-16-be", "surrogatepass").hex().upper()
    return "".join(f"\\U+{digits[i : i + 4]}" for i in range(0, len(digits), 4)).encode(), error.start + 1


codecs.register_error("cadplug-dxf", _escape)


def own_document(sketch: Sketch) -> Drawing | None:
    """The user's drawing, where it can be written back whole."""
    return sketch.document if sketch.format == "dxf" and isinstance(sketch.document, Drawing) else None


def is_r12(document: Drawing | None) -> bool:
    return document is not None and document.dxfversion <= DXF12


def remove_layers(document: Drawing, unwanted: Callable[[str], bool], keep: Collection[str]) -> None:
    """Empties those layers of model space. Those in `keep` stay in the table, as the user has set them."""
    modelspace = document.modelspace()
    for entity in [each for each in modelspace if unwanted(each.dxf.get("layer", "0"))]:
        document.entitydb.delete_entity(entity)
    modelspace.purge()
    names = [layer.dxf.name for layer in document.layers if unwanted(layer.dxf.name)]
    names = [name for name in names if name.upper() not in keep]
    if not names:
        return
    used = {each.dxf.get("layer", "0").upper() for block in document.blocks for each in block}
    used.add(str(document.header.get("$CLAYER", "0")).upper())
    for name in names:
        if name.upper() not in used:
            document.layers.remove(name)


def save_into(document: Drawing, entities: Entities, colours: Mapping[str, int], path: Path) -> None:
    """The document gains our layers and text style; the entities go only to the file."""
    _add_tables(document, colours)
    handles = document.entitydb.handles
    first = int(str(handles), 16)
    handles.reset(f"{first + len(entities):X}")
    numbered = not is_r12(document) or document.header.get("$HANDLING", 0)
    tags = entities.as_tags(first if numbered else None, document.modelspace().layout_key)
    _write(_as_text(document), tags, document.output_encoding, path)


def save_new(entities: Entities, colours: Mapping[str, int], units: int, view: Bounds, path: Path) -> None:
    """`units` is the $INSUNITS code, and `view` what the drawing opens on, in metres."""
    left, bottom, right, top = (edge / entities.metres_per_unit for edge in view)
    height = float(f"{1.2 * max(top - bottom, (right - left) / _SCREEN_ASPECT):.1e}") or 1.0
    step = height / 20
    centre = (round((left + right) / 2 / step) * step, round((bottom + top) / 2 / step) * step)
    text, owner = _empty_drawing(tuple(colours.items()), units, centre, height)
    _write(text, entities.as_tags(_FIRST_HANDLE, owner), "utf-8", path)


def units_of(sketch: Sketch) -> int:
    """The drawing's own $INSUNITS, even a wrong one: CAD scales a reference whose header differs."""
    return (
        sketch.document.units if isinstance(sketch.document, Drawing) else units_code(sketch.metres_per_unit)
    )


def units_code(metres_per_unit: float) -> int:
    """The $INSUNITS code of a unit; 0, unitless, if it has none."""
    codes = (code for code, per_metre in enumerate(METER_FACTOR) if per_metre)
    matching = (
        code for code in codes if math.isclose(metres_per_unit * (METER_FACTOR[code] or 0), 1, rel_tol=1e-4)
    )
    return next(matching, 0)


@lru_cache(maxsize=2)
def _empty_drawing(
    colours: tuple[tuple[str, int], ...], units: int, centre: tuple[float, float], height: float
) -> tuple[str, str]:
    """Its text, and model space's handle. Kept, because from save to save it seldom differs."""
    document = ezdxf.new("R2010", units=units)
    _add_tables(document, dict(colours))
    document.set_modelspace_vport(height, centre)
    document.entitydb.handles.reset(f"{_HANDLE_SEED:X}")
    return _as_text(document), document.modelspace().layout_key


def _add_tables(document: Drawing, colours: Mapping[str, int]) -> None:
    if TEXT_STYLE not in document.styles:
        document.styles.add(TEXT_STYLE, font="arial.ttf")
    for name, colour in colours.items():
        if name not in document.layers:
            document.layers.add(name, color=colour)


def _as_text(document: Drawing) -> str:
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def _write(drawing: str, tags: str, encoding: str, path: Path) -> None:
    end = drawing.index("\n  0\nENDSEC\n", drawing.index("  0\nSECTION\n  2\nENTITIES\n")) + 1
    with path.open("wb") as stream:
        for part in (drawing[:end], tags, drawing[end:]):
            stream.write(part.encode(encoding, "cadplug-dxf"))
