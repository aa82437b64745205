"""Load units and design flows, against the tables of UNI 9182 Annex D read by hand."""

import pytest
from pytest import approx

from solver.systems import calculate
from solver.water.settings import WaterSettings
from tests.networks import RESOURCES
from tests.plumbing.helpers import LS, Water, node, outcome, pipe, rules, said, spoken


def header(*fixtures, size="40"):
    water = Water()
    water.to("S", "T", (5, 0), size)
    for index, fixture in enumerate(fixtures):
        device = {"fixture": fixture} if isinstance(fixture, str) else fixture
        water.to("T", f"F{index}", (6, index + 1), size, **device)
    return water


@pytest.mark.parametrize(
    ("fixtures", "use", "units", "flow"),
    [
        (["wc"] * 5, "residential", 15, 0.73),  # halfway from 0.68 to 0.78
        (["wc"] * 5, "collective", 25, 1.13),
        (["wc"] * 5, "offices", 25, 1.05),
        (["wc"] * 5, "school", 25, 1.13),
        (["wc-flush-valve", "wc-flush-valve"], "collective", 20, 2.6),
        (["wc-flush-valve"], "collective", 10, 1.5),  # one fixture: its own flow
        (["basin", "basin"], "residential", 1.5, 0.2),  # below the table: the taps' own flows
        (["basin"] * 5, "residential", 3.75, 0.3),  # but no more than its first row
        (["bath", "wc", "shower"], "residential", 6, 0.4),  # and never less than the bath
        (["urinal", "wc", "wc"], "residential", 6.75, 0.3375),  # only the collective table has urinals
        ([{"load_units": 11.0}], "residential", 11, 0.55),
        ([{"fixture": "wc", "load_units": 0.5}, "wc", "wc", {"load_units": 1.5}], "residential", 8, 0.4),
    ],
)
def test_design_flow(fixtures, use, units, flow):
    result = header(*fixtures).result(use=use)
    assert (pipe(result, "T").units, pipe(result, "T").flow) == approx((units, flow * LS))


def test_a_cistern_branch_keeps_its_own_curve_beside_flush_valves():
    water = header("wc", "wc")
    water.to("S", "V", (0, 5), "40", fixture="wc-flush-valve")
    result = water.result(use="collective")
    assert pipe(result, "T").flow == approx(0.5 * LS)
    assert result.cases[0].supply_flow == approx(2.6 * LS)


def test_continuous_demands_add_in_full():
    result = header(
        "wc", "wc", {"kind": "demand", "flow": 0.25 * LS}, {"kind": "fixture", "flow": 0.1 * LS}
    ).result()
    assert pipe(result, "T").flow == approx((0.3 + 0.25 + 0.1) * LS)


def test_units_alone_below_the_table_take_its_first_row_and_say_so():
    result = header({"load_units": 2.0}).result()
    assert pipe(result, "T").flow == approx(0.3 * LS)
    assert "first row" in said(result, "assumption")


def test_shared_pipes_carry_total_units():
    assert pipe(header(*["shower"] * 4).result(service="shared"), "T").units == 8


def showers_with_heater(cold, hot, marked=True):
    """S - T, then cold to four showers, and through heater H to their hot taps."""
    cold.to("S", "T", (2, 0), "40")
    cold.to("T", "C", (2, 3), "32", service="cold" if marked else None)
    cold.to("T", "H", (4, 0), "32", "heater", pressure_loss=20e3)
    if hot is not cold:
        hot.network.nodes.clear()
        hot.node("H", (4, 0), "heater", pressure_loss=20e3)
    hot.to("H", "W", (4, 3), "32", service="hot" if marked else None)
    for index in range(4):
        name, at = f"F{index}", (3, 4 + index)
        cold.to("C", name, at, "20", fixture="shower")
        if hot is cold:
            cold.pipe("W", name, "20", material="pe100-sdr11")
        else:
            hot.to("W", name, at, "20", fixture="shower")


def both(cold, hot, **hot_settings):
    settings = {
        "cold": WaterSettings(use="collective"),
        "hot": WaterSettings(**{"use": "collective", **hot_settings}),
    }
    return [spoken(result) for result in calculate([cold.network, hot.network], settings, RESOURCES)]


@pytest.mark.parametrize("marked", [True, False])
def test_one_system_with_a_heater_in_line(marked):
    water = Water()
    showers_with_heater(water, water, marked)
    result = water.result(use="collective")
    assert [pipe(result, name).units for name in "TCHW"] == [16, 12, 12, 12]
    assert [pipe(result, name).flow for name in "TC"] == approx([0.78 * LS, 0.6 * LS])
    assert pipe(result, "W").local_loss == approx(20e3)
    assert not rules(result)


def test_separate_cold_and_hot_systems_give_the_same_answer():
    one, cold, hot = Water(), Water("cold"), Water("hot")
    showers_with_heater(one, one)
    showers_with_heater(cold, hot)
    cold_result, hot_result = both(cold, hot)
    assert pipe(cold_result, "T").units == 16
    needed = outcome(one.result(use="collective"), "pressure_needed")
    assert outcome(cold_result, "pressure_needed") == approx(needed)
    assert hot_result.cases[0].supply_pressure == approx(node(cold_result, "H").pressure)
    assert node(hot_result, hot_result.cases[0].critical).pressure == approx(100e3)


def test_a_cold_system_is_not_calculated_without_the_hot_one_that_it_feeds():
    cold, hot = Water("cold"), Water("hot")
    showers_with_heater(cold, hot)
    cold_result, hot_result = both(cold, hot, use=None)
    assert cold_result.cases == hot_result.cases == []
    assert "hot" in said(cold_result, "not-calculated")
    assert 'use = "residential"' in said(hot_result, "missing-data")


def test_a_hot_system_alone_starts_at_its_heater_with_hot_units():
    water = Water(root="heater", zeta=2.0)
    water.to("S", "F", (2, 0), fixture="washing-machine")
    result = water.result(hot_temperature=60.0)
    # Re = 0.612 x 0.0204 / 0.474e-6 = 26,300, against 9,560 when cold.
    assert pipe(result, "F").friction_factor == approx(0.0251, rel=0.01)


def test_a_heater_with_nothing_drawn_behind_it():
    assert "not in the flows" in said(header("wc", {"kind": "heater"}).result(), "missing-data")
    assert pipe(header("wc", {"kind": "heater", "load_units": 9.0}).result(), "T").flow == approx(0.6 * LS)


@pytest.mark.parametrize(
    ("device", "line"),
    [
        ({"kind": "fixture", "name": "LAV-01"}, 'block = "LAV-01", kind = "fixture", fixture = "'),
        ({"fixture": "showr", "name": "LAV-01", "load_units": 2.0}, 'Write fixture = "shower"'),
        ({"fixture": "floor-gully", "name": "LAV-01"}, "UC attribute"),
    ],
)
def test_an_unknown_fixture_names_its_block_and_stops_the_calculation(device, line):
    result = header("wc", device, device).result()
    assert (result.cases, rules(result)) == ([], ["unknown-fixture"])
    assert "“LAV-01” (2 in" in said(result, "unknown-fixture")
    assert line in said(result, "unknown-fixture")


def test_the_end_of_the_table_is_never_passed():
    assert header({"load_units": 10000.0}, size="200").result().cases[0].supply_flow == approx(50 * LS)
    result = header({"load_units": 10000.0}, "wc", size="200").result()
    assert (result.cases, rules(result)) == ([], ["beyond-table"])


@pytest.mark.parametrize("closed", [False, True])
def test_a_ring_is_refused_until_a_valve_opens_it(closed):
    water = header("wc")
    water.to("T", "V", (5, -3), kind="gate-valve", closed=closed)
    water.pipe("V", "S", "25", material="pe100-sdr11")
    result = water.result()
    assert (len(result.cases), rules(result)) == ((1, []) if closed else (0, ["looped-network"]))


@pytest.mark.parametrize(
    "valve", [{"kind": "ball-valve", "closed": True}, {"kind": "check-valve", "direction": (0.0, 1.0, 0.0)}]
)
def test_a_fixture_behind_a_shut_valve_is_reported(valve):
    water = header("wc")
    water.to(water.to("T", "V", (5, -3), **valve), "X", (5, -6), fixture="bath")
    assert "X" in said(water.result(), "unfed-fixture")


def test_what_cannot_be_calculated_says_why():
    assert rules(header("wc", size=None).result()) == ["not-calculated"]
    assert rules(header({"kind": "demand"}).result()) == ["missing-data"]
    assert "no fixture" in said(header().result(), "not-calculated")
    no_source = Water(root=None)
    no_source.to("S", "F", (1, 0), fixture="wc")
    assert "no source" in said(no_source.result(), "not-calculated")


def test_a_deep_tree_needs_no_recursion():
    water, last = Water(), "S"
    for index in range(1500):
        last = water.to(last, f"F{index}", (index + 1, 0), "160", fixture="sink")
    assert water.result().cases[0].supply_flow == approx(22 * LS)  # 2,250 units


def test_a_typed_symbol_with_the_units_of_a_whole_room_is_not_one_tap():
    result = header({"fixture": "wc", "load_units": 20.0}, size="25").result()
    assert pipe(result, "F0").flow == approx(0.93 * LS)
    assert rules(result) == ["high-velocity"] * 2  # 2.85 m/s, which one fixture's pipe would allow


def test_units_alone_can_be_put_on_the_flush_valve_curve():
    assert pipe(header({"load_units": 20.0}).result(flush_valves=True), "T").flow == approx(2.6 * LS)


def test_a_flow_with_no_units_is_continuous():
    result = header("wc", "wc", {"load_units": 0.0, "flow": 0.5 * LS}).result()
    assert pipe(result, "T").flow == approx(0.8 * LS)


def test_a_riser_stands_for_the_floors_that_are_not_drawn():
    assert pipe(header({"kind": "riser", "load_units": 20.0}).result(), "T").flow == approx(0.93 * LS)


@pytest.mark.parametrize("kind", ["hose-reel", "equipment"])
def test_what_has_no_load_is_named(kind):
    assert "F1" in said(header("wc", {"kind": kind}).result(), "missing-data")


def test_a_floor_gully_under_a_water_pipe_is_passed_by():
    water = Water()
    water.to(water.to("S", "G", (2, 0), fixture="floor-gully"), "F", (4, 0), fixture="wc")
    assert pipe(water.result(), "G").units == 3


def test_unverified_rows_of_the_flow_table_are_shown_as_such():
    data = header({"load_units": 110.0}, size="63").result().design_data
    rows = [(each.value / LS, each.status) for each in data if each.name.startswith("flow_at")]
    assert rows == [(approx(3.15), "unverified"), (approx(3.65), "unverified")]
