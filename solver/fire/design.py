"""The way in for hydrant, sprinkler and spray systems."""

from __future__ import annotations

from collections.abc import Sequence

from solver.calculation import Calculation
from solver.hydraulics.cases import run_user_cases
from solver.hydraulics.system import Hydraulics


def calculate(calculations: Sequence[Calculation]) -> None:
    for calculation in calculations:
        if hydraulics := Hydraulics.prepare(calculation):
            run_user_cases(hydraulics)
