"""What the report calls materials, devices, fittings and standards."""

from __future__ import annotations

import re
from functools import cache

from cadplug.language.locale import Locale, texts_of
from cadplug.writers.report.content import Cell, Flag
from solver.devices import Device
from solver.results import Status
from solver.text import Text, Value
from solver.units import Measure


def _entry(area: str, name: str) -> Text | None:
    return Text(f"{area}.{name}") if name in texts_of(area) else None


def material_name(material: str | None) -> Value:
    """A material of the user's own catalogue keeps the user's name."""
    if material is None:
        return Text("report.material.unknown")
    return _entry("report", f"material.{material.replace('.', '_')}") or material


def part_name(name: str) -> Value:
    return _entry("terms", f"part.{name}") or name


def fitting_code(name: str) -> Value:
    return _entry("report", f"code.{name}") or part_name(name)


def standard_subject(standard: str) -> Text | None:
    return _entry("report", "standard." + re.sub(r"\W+", "_", standard.split(":")[0].strip().lower()))


def device_type(device: Device) -> Value:
    if device.kind == "fixture" and device.fixture:
        return _entry("water", "fixture." + re.sub(r"[\s_]+", "-", device.fixture.lower())) or device.fixture
    return part_name(device.kind)


def device_name(device: Device) -> Value:
    """Its type, with what tells it from others of that type."""
    name = device_type(device)
    if device.kind in ("fixture", "equipment") and device.name and not device.fixture:
        name = Text("report.device.named", what=name, name=device.name)
    if device.k_factor:
        name = Text("report.device.with_k", what=name, k=Measure.K_FACTOR.of(device.k_factor))
    if hose := device.hose:
        length, bore = Measure.LENGTH.of(hose.length), Measure.DIAMETER.of(hose.bore)
        name = Text("report.device.with_hose", what=name, length=length, bore=bore, c=round(hose.c))
    return name


def reference(source: str, locale: Locale) -> str:
    """A clause or a table's source, such as "UNI 10779 Table C.1", in the report's language."""
    pattern, phrases = _source_phrases()
    return pattern.sub(lambda match: phrases[match[0]][locale.language], source)


@cache
def _source_phrases() -> tuple[re.Pattern[str], dict[str, dict[str, str]]]:
    phrases = {entry["en"]: entry for name, entry in texts_of("report").items() if name.startswith("source.")}
    longest_first = sorted(phrases, key=len, reverse=True)
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, longest_first))})\b"), phrases


def status_cell(status: Status) -> Cell:
    word = Text(f"report.status.{status}")
    return Flag(word, "caution") if status == "unverified" else word
