"""Every row is redone from the printed figures alone, with the textbook formulas."""

import math
import re
from collections import Counter
from itertools import pairwise

import pytest
from pytest import approx

from tests.report.printed import Printed, in_locale, number, study_of_case

FIRE = {
    "en": ("Pipes", "From", "To", "Δp friction bar", "Δp height bar", "p start bar", "p end bar"),
    "it": ("Tubazioni", "Da", "A", "Δp attrito bar", "Δp quota bar", "p iniziale bar", "p finale bar"),
}


@pytest.fixture(scope="module")
def car_park():
    return Printed(study_of_case("car-park-hydrants"))


@pytest.mark.parametrize(("case", "language"), [("car-park-hydrants", "it"), ("warehouse-grid", "en")])
def test_hazen_williams_rows(case, language):
    caption, _, _, *pressures = FIRE[language]
    rows = [
        row for table in Printed(in_locale(study_of_case(case), language)).tables(caption) for row in table
    ]
    assert len(rows) > 30
    for row in rows:
        d, c, q, length, rise = (number(row[name]) for name in ("d mm", "C", "Q l/min", "L m", "Δz m"))
        friction, height, start, end = (number(row[name]) for name in pressures)
        gradient = 6.05e5 * q**1.85 / (c**1.85 * d**4.87)
        assert number(row["v m/s"]) == approx(q / 60_000 / (math.pi * (d / 2000) ** 2), abs=0.007)
        assert number(row["J mbar/m"]) == approx(1000 * gradient, rel=0.005, abs=0.01)
        assert friction == approx(gradient * (length + number(row["Leq m"])), rel=0.005, abs=0.001)
        assert height == approx(0.098 * rise, abs=0.001)
        assert end == approx(start - friction - height, abs=0.0016)


def test_rows_in_us_units():
    [rows] = Printed(in_locale(study_of_case("car-park-hydrants"), units="us")).tables("Pipes")
    assert rows[0]["Size"] == '5"'
    for row in rows:
        gradient = (
            4.52 * number(row["Q gpm"]) ** 1.85 / (number(row["C"]) ** 1.85 * number(row["d in"]) ** 4.87)
        )
        friction = gradient * (number(row["L ft"]) + number(row["Leq ft"]))
        assert number(row["Δp friction psi"]) == approx(friction, rel=0.005, abs=0.01)
        drop = number(row["Δp friction psi"]) + 0.433 * number(row["Δz ft"])
        assert number(row["p end psi"]) == approx(number(row["p start psi"]) - drop, abs=0.02)


def test_equivalent_lengths_follow_from_the_fittings_named(car_park):
    [table] = car_park.tables("Equivalent lengths of fittings and valves")
    by_size = {row["Size"]: row for row in table}
    legend = re.search(r"Fittings: (.*?)\. ", car_park.text)[1]
    names = dict(entry.split(" = ") for entry in legend.split("; "))
    [rows] = car_park.tables("Pipes")
    assert sum(bool(row["Fittings"]) for row in rows) > 10
    for row in rows:
        fittings = re.findall(r"(\d*)([A-Z]+)", row["Fittings"])
        total = sum(int(n or 1) * number(by_size[row["Size"]][f"{names[code]} m"]) for n, code in fittings)
        assert number(row["Leq m"]) == approx(total, abs=0.011)


def test_outlets_and_nodes_balance(car_park):
    [pipes], [outlets], [nodes] = (car_park.tables(name) for name in ("Pipes", "Outlets", "Nodes"))
    arriving = Counter()
    for row in pipes:
        arriving[row["To"]] += number(row["Q l/min"])
        arriving[row["From"]] -= number(row["Q l/min"])
    for row in nodes[1:]:
        assert arriving[row["Node"]] == approx(number(row["Outflow l/min"]), abs=0.21)
    assert len(outlets) == 8
    for row in outlets:
        flow, nozzle = number(row["Flow l/min"]), number(row["At the nozzle bar"])
        assert flow == approx(number(row["K l/min/√bar"]) * math.sqrt(nozzle), abs=0.1)
        hose = 6.05e5 * 20 * flow**1.85 / (120**1.85 * 45**4.87)
        assert number(row["Pressure bar"]) == approx(nozzle + hose, abs=0.002)


def test_the_critical_path_runs_unbroken_to_the_published_outlet(car_park):
    [[*rows, total]] = car_park.tables("Critical path")
    assert all(above["To"] == below["From"] for above, below in pairwise(rows))
    assert f"{rows[-1]['To']} (H58)" in car_park.text
    assert number(total["Start pressure bar"]) == approx(4.523, rel=0.005)
    drop = number(total["Loss bar"]) + number(total["Height bar"])
    assert number(total["End pressure bar"]) == approx(number(total["Start pressure bar"]) - drop, abs=0.002)


def test_loops_close_on_the_printed_losses():
    printed = Printed(study_of_case("ring-main"))
    [pipes], [loops] = printed.tables("Pipes"), printed.tables("Loop balance")
    loss = {(row["From"], row["To"]): number(row["Δp friction bar"]) for row in pipes}
    assert len(loops) == len(pipes) - len({node for ends in loss for node in ends}) + 1 == 8
    for loop in loops:
        steps = list(pairwise(loop["Through nodes"].split(" - ")))
        along = sum(loss[step] for step in steps if step in loss)
        against = sum(loss[step[::-1]] for step in steps if step not in loss)
        assert number(loop["Losses with bar"]) == approx(along, abs=0.0006 * len(steps))
        assert along == approx(against, abs=0.0006 * len(steps))


def test_darcy_rows_of_domestic_water():
    [rows] = Printed(study_of_case("market-water")).tables("Pipes")
    assert len(rows) > 5
    for row in rows:
        bore = number(row["d mm"]) / 1000
        velocity = number(row["Q l/s"]) / 1000 / (math.pi * bore**2 / 4)
        dynamic_kpa = velocity**2 / 2
        friction, local = number(row["Δp friction kPa"]), number(row.get("Δp local kPa"))
        assert number(row["LU"]) > 0
        assert friction == approx(
            number(row["λ"]) * number(row["L m"]) / bore * dynamic_kpa, rel=0.01, abs=0.06
        )
        assert local == approx(number(row.get("Σζ")) * dynamic_kpa, rel=0.01, abs=0.06)
        drop = friction + local + number(row["Δp height kPa"])
        assert number(row["p end kPa"]) == approx(number(row["p start kPa"]) - drop, abs=0.21)


def test_drain_rows():
    printed = Printed(study_of_case("market-drainage"))
    [rows] = printed.tables("Main run")
    assert "Long section of the main drain" in printed.text
    for row in rows:
        fall = number(row["Start invert m"]) - number(row["End invert m"])
        assert fall == approx(number(row["i %"]) / 100 * number(row["L m"]), abs=0.004)
    last = rows[-1]
    assert number(last["Q l/s"]) == approx(0.5 * math.sqrt(number(last["ΣDU"])), abs=0.006)
    angle = 2 * math.acos(1 - 2 * number(last["h/d %"]) / 100)
    wetted = (number(last["d mm"]) / 1000) ** 2 * (angle - math.sin(angle)) / 8
    assert number(last["v m/s"]) == approx(number(last["Q l/s"]) / 1000 / wetted, rel=0.03)
