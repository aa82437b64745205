"""`python -m benchmarks.validation` prints how far each reference case is from its expected figures."""

from __future__ import annotations

import json

import cadplug
from cadplug.results_file import System
from tests.test_reference_cases import DRAWINGS, pairs


def largest_difference(system: System, cases: dict) -> str:
    errors = [abs(ours / value - 1) for _, ours, value in pairs(system, cases)]
    return f"{max(errors):.2%} of {len(errors)} figures" if errors else ""


def main() -> None:
    print("| Case | Supply | From the reference | From the designer's print |\n|---|---|---|---|")
    for drawing in DRAWINGS:
        expected = json.loads(drawing.with_name("expected.json").read_text(encoding="utf-8"))
        (system,) = cadplug.check(drawing, only=[]).results.systems
        supply = system.cases[0].supply
        duty = f"{supply.flow_lpm:.1f} l/min"
        if supply.pressure_bar:
            duty += f" at {supply.pressure_bar:.3f} bar"
        reference, printed = (
            largest_difference(system, expected.get(key, {})) for key in ("cases", "published")
        )
        print(f"| `{drawing.parent.name}`, {drawing.suffix[1:].upper()} | {duty} | {reference} | {printed} |")


if __name__ == "__main__":
    main()
