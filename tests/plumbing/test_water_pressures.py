"""Pressures and their checks. The line used here, by hand: 0.2 l/s in 20.4 mm at 10 °C is 0.612 m/s,
Re 9,560, f 0.0318 by Colebrook, ρv²/2 = 187.2 Pa and 291.5 Pa/m."""

import pytest
from pytest import approx

from solver.errors import CadplugError
from solver.fire.settings import TownMain
from solver.water.settings import WaterCase, WaterSupply
from tests.plumbing.helpers import KPA, LS, Water, check, node, outcome, pipe, rules, said, verdicts

# 10 m level and 5 m up, an elbow, 5 m of height and the tap's 100 kPa.
NEEDED = 15 * 291.5 + 0.7 * 187.2 + 49e3 + 100e3


def shower(root="source", height=5, **middle):
    water = Water(root=root)
    water.to("S", "M", (5, 0), **middle)
    water.to("M", "E", (10, 0))
    water.to("E", "F", (10, 0, height), fixture="shower")
    return water


def test_the_least_supply_pressure():
    result = shower().result()
    case = result.cases[0]
    assert (case.name, case.critical, case.pressure_found) == ("design", "F", True)
    assert case.supply_pressure == approx(NEEDED, abs=20)
    assert pipe(result, "F").gradient == approx(291.5, rel=0.004)
    assert case.critical_path == ("1", "2", "3")
    assert verdicts(result, "DW-SUPPLY") == verdicts(result, "DW-PMAX") == ["designer"]
    assert check(result, "supply_at_rest").limit.value == approx(549 * KPA)


@pytest.mark.parametrize(
    ("device", "loss"),
    [
        ({"kind": "meter", "kv": 2 / 3600 / 1e5**0.5}, 12960),  # (0.72 / 2)² bar
        ({"kind": "meter", "pressure_loss": 30e3}, 30e3),
        ({"kind": "strainer", "zeta": 5.0}, 5 * 187.2),
        ({"kind": "strainer", "equivalent_length": 4.0}, 4 * 291.5),
        ({"kind": "check-valve"}, 2.5 * 187.2),
    ],
)
def test_a_device_in_line(device, loss):
    assert outcome(shower(**device).result(), "pressure_needed") == approx(NEEDED + loss, abs=25)


def test_a_meter_with_no_data_is_not_silently_free():
    assert "no loss" in said(shower(kind="meter").result(), "missing-data")


def test_tees_and_press_fittings():
    water = Water()
    water.to("S", "T", (5, 0), "26", material="multilayer")
    water.to("T", "A", (9, 0), "20", material="multilayer", fixture="wc")
    water.to("T", "B", (5, 4), "20", material="multilayer", fixture="wc")
    result = water.result()
    assert [(each.name, each.zeta) for name in "AB" for each in pipe(result, name).fittings] == [
        ("tee_run", 0.3),
        ("tee_branch", 5.0),
    ]
    assert "unverified" in {each.status for each in result.design_data if "tee_branch" in each.name}


@pytest.mark.parametrize(("pressure", "errors"), [(160, []), (150, ["low-pressure", "weak-supply"])])
def test_a_given_supply(pressure, errors):
    result = shower().result(supply=WaterSupply(pressure=pressure * KPA))
    assert node(result, "F").pressure == approx(pressure * KPA - NEEDED + 100e3, abs=20)
    assert rules(result) == errors


def test_a_taps_own_least_pressure_makes_it_critical():
    water = shower()
    water.to("S", "V", (0, 1), fixture="basin", min_pressure=200 * KPA)
    assert water.result().cases[0].critical == "V"


def test_an_override_reaches_the_result_and_the_design_data():
    result = shower().result(overrides={"DW-PMIN.min_flow_pressure_kpa": 50})
    assert result.cases[0].supply_pressure == approx(NEEDED - 50e3, abs=20)
    figure = next(each for each in result.design_data if each.name == "min_pressure")
    assert (figure.status, figure.replaces.value) == ("given", 100e3)


@pytest.mark.parametrize(("at_rest", "verdict"), [(545, "passed"), (555, "failed")])
def test_static_pressure(at_rest, verdict):
    result = shower().result(supply=WaterSupply(pressure=300 * KPA, static_pressure=at_rest * KPA))
    assert (check(result, "most").verdict, check(result, "most").value.value) == (
        verdict,
        approx((at_rest - 49) * KPA),
    )


def test_a_tall_building_overloads_its_lowest_tap_whatever_the_supply():
    water = shower(height=45)
    water.to("S", "L", (0, 1), fixture="basin")
    assert rules(water.result()) == ["high-pressure"]


def test_a_reducing_valve():
    supply = WaterSupply(pressure=700 * KPA, static_pressure=800 * KPA)
    result = shower(kind="reducing-valve", set_pressure=300 * KPA).result(supply=supply)
    assert node(result, "F").static_pressure == approx(251 * KPA)
    assert node(result, "F").pressure == approx(251e3 - 10 * 291.5 - 0.7 * 187.2, abs=20)
    assert node(result, "M").pressure - pipe(result, "E").loss == approx(node(result, "E").pressure)
    assert not rules(result)
    assert rules(shower(kind="reducing-valve", set_pressure=120 * KPA).result()) == ["low-pressure"]
    assert rules(shower(kind="reducing-valve").result()) == ["missing-data"]


def test_a_tank_gives_only_its_height():
    result = shower("tank", height=-12).result()
    assert node(result, "F").pressure == approx(12 * 9800 - 22 * 291.5 - 1.2 * 187.2, abs=30)
    assert not rules(result)
    assert "low-pressure" in rules(shower("tank", height=-8).result())


def test_a_break_tank_lets_no_pressure_through():
    result = shower(kind="tank", height=-12).result(supply=WaterSupply(pressure=400 * KPA))
    assert node(result, "F").static_pressure == approx(12 * 9800)


def test_a_booster_in_line():
    result = shower(kind="pump").result(supply=WaterSupply(pressure=60 * KPA))
    start = NEEDED - 5 * 291.5
    duty = [outcome(result, f"booster_{name}") for name in ("start", "stop", "head")]
    assert duty == approx([start, start + 150e3, NEEDED - 60e3], abs=20)
    assert outcome(result, "booster_flow") == approx(0.2 * LS)
    assert node(result, "F").pressure == approx(100e3)
    assert node(result, "F").static_pressure == approx(start + 150e3 - 49e3, abs=20)
    assert (verdicts(result, "DW-PMAX"), rules(result)) == (["passed"], [])


def test_a_boosters_stop_pressure_can_be_too_high():
    assert rules(shower(kind="pump", set_pressure=420 * KPA).result()) == ["high-pressure"]


@pytest.mark.parametrize("booster", [False, True])
@pytest.mark.parametrize(
    ("shut_off", "end", "passes"), [(200, 0.8, True), (170, 0.8, False), (400, 0.1, False)]
)
def test_a_pump_curve(booster, shut_off, end, passes):
    # At 0.2 l/s the first two give 175 and 145 kPa; the third has ended.
    curve = ((0.0, shut_off * KPA), (end * LS, (shut_off - 100) * KPA))
    result = shower().result(supply=WaterSupply(pump=curve, booster=booster))
    assert ("weak-supply" not in rules(result)) == passes


@pytest.mark.parametrize(
    ("size", "settings", "passes"),
    [
        ("32", {}, True),  # 0.93 l/s: 1.75 m/s
        ("25", {}, False),  # 2.85 m/s
        ("32", {"velocity_limits": "UNI 9182"}, False),  # DN25 allows 1.2
        ("40", {"velocity_limits": "UNI 9182"}, True),  # 1.11 m/s, and DN32 allows 1.5
        ("32", {"max_velocity": 1.5}, False),
    ],
)
def test_velocity_in_distribution(size, settings, passes):
    water = Water()
    water.to("S", "T", (5, 0), size)
    for index in (1, -1):
        water.to("T", f"F{index}", (5, index), "40", load_units=10.0)
    assert rules(water.result(**settings)) == ([] if passes else ["high-velocity"])


@pytest.mark.parametrize(("size", "errors"), [("32", []), ("25", ["high-velocity"])])
def test_one_fixture_may_run_at_four_metres_a_second(size, errors):
    water = Water()
    water.to("S", "F", (1, 0), size, fixture="wc-flush-valve")  # 1.5 l/s: 2.83 and 4.59 m/s
    assert rules(water.result()) == errors


@pytest.mark.parametrize(("length", "verdict"), [(9, "passed"), (10, "failed")])
def test_en806_sizes_by_loading_units_and_length(length, verdict):
    # Copper 15 x 1 carries 4 LU, a bath, for up to 9 m. The valve does not cut the run in two.
    water = Water()
    water.to("S", "V", (5, 0), "15", "ball-valve", material="copper")
    water.to("V", "F", (length, 0), "15", material="copper", fixture="bath")
    assert verdicts(water.result(standard="EN 806-3"), "DW-806") == [verdict]


def test_en806_does_not_pass_a_material_that_it_lacks():
    assert verdicts(shower().result(standard="EN 806-3"), "DW-806") == ["designer"]


def test_an_impossible_temperature():
    with pytest.raises(CadplugError, match="cold_temperature"):
        shower().result(cold_temperature=283.0)


def test_a_case_gives_the_pressures_as_in_a_fire_system():
    result = shower().result(cases=(WaterCase(supply_pressure=200 * KPA, min_pressure=150 * KPA),))
    assert node(result, "F").pressure == approx(300e3 - NEEDED, abs=20)
    assert "set by the project" in said(result, "low-pressure")
    with pytest.raises(CadplugError, match="one case"):
        shower().result(cases=(WaterCase(), WaterCase(name="other")))


def test_a_town_main_and_a_tank():
    main = TownMain(static=400 * KPA, residual=300 * KPA, flow=0.4 * LS)
    result = shower().result(supply=WaterSupply(town_main=main, tank=0.6))
    assert result.cases[0].supply_pressure == approx(400e3 - 100e3 * 0.5**1.85)
    assert node(result, "F").static_pressure == approx(351 * KPA)
    assert outcome(result, "tank_duration") == approx(3000)
