"""`python -m benchmarks.validation` prints how far each reference case is from its expected figures."""

from __future__ import annotations

import json

import cadplug
from tests.test_reference_cases import DRAWINGS, pairs


def main() -> None:
    print("| Case | Supply | Figures compared | Largest difference |\n|---|---|---|---|")
    for drawing in DRAWINGS:
        expected = json.loads(drawing.with_name("expected.json").read_text(encoding="utf-8"))
        (system,) = cadplug.check(drawing, only=[]).results.systems
        errors = [abs(ours / value - 1) for _, ours, value in pairs(system, expected.get("cases", {}))]
        supply = system.cases[0].supply
        duty = f"{supply.flow_lpm:.1f} l/min" + (
            f" at {supply.pressure_bar:.3f} bar" if supply.pressure_bar else ""
        )
        largest = f"{max(errors):.3%}" if errors else ""
        print(
            f"| `{drawing.parent.name}`, {drawing.suffix[1:].upper()} | {duty} | {len(errors)} | {largest} |"
        )


if __name__ == "__main__":
    main()
