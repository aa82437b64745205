"""The formulas of EN 12056 against its printed tables."""

import csv
from pathlib import Path

import pytest
from pytest import approx

from solver.drainage.formulas import downpipe_capacity, fill_at, gutter_capacity, outlet_head, part_full
from tests.plumbing.helpers import LS, Drains, pipe


def table(name):
    with Path(__file__).with_name(f"{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_all_140_drain_capacities():
    rows = table("en12056_2_drain_capacity")
    assert len(rows) == 140
    for row in rows:
        drains = Drains()
        slope, size = float(row["slope_percent"]) / 100, f"Di{row['calculation_bore_mm']}"
        drains.to("O", "M", (10, 0), size, "manhole", slope)
        drains.to("M", "F", (11, 0), size, fixture="basin")
        capacity = pipe(drains.result(max_fill=float(row["fill_percent"]) / 100), "M").capacity
        assert capacity / LS == approx(float(row["table_flow_l_s"]), abs=0.05), row


def test_downpipe_capacities():
    for row in table("en12056_3_downpipe_capacity"):
        flow = downpipe_capacity(float(row["bore_mm"]) / 1e3, float(row["fill_fraction"]), 0.25e-3)
        assert flow / LS == approx(float(row["table_flow_l_s"]), abs=0.06), row


@pytest.mark.parametrize("fill", [0.05, 0.5, 0.8])
def test_fill_is_the_inverse_of_flow(fill):
    flow, velocity = part_full(0.1, 0.01, fill, 1e-3, 1.31e-6)
    assert fill_at(0.1, 0.01, flow, 1e-3, 1.31e-6) == approx((fill, velocity), rel=1e-4)


def test_a_drain_that_cannot_cope_is_full():
    assert fill_at(0.1, 0.01, 0.02, 1e-3, 1.31e-6) == approx((1, 2.546), rel=1e-3)


def test_outlets_and_gutters():
    assert outlet_head(100 * 36**1.5 / 7500 * LS, 0.1, grating=False) == approx(0.036)
    assert outlet_head(0.5 * 100**2 * 9 / 15000 * LS, 0.1, grating=True) == approx(0.081)
    assert gutter_capacity("square", 0.1, 0.1) == approx(0.9 * 3.48 * LS)
