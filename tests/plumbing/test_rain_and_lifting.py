"""EN 12056-3 and -4, by hand."""

import pytest
from pytest import approx

from solver.drainage.settings import Gutter
from tests.plumbing.helpers import LS, Drains, check, outcome, pipe, rows, rules, said, verdicts

RAIN = 0.03e-3


def roof(area=100.0, downpipe="75", drain="125", rain=RAIN, runoff=None, **settings):
    drains = Drains()
    drains.to("O", "A", (10, 0), drain)
    drains.to("A", "R", (10, 0, 6), downpipe, "roof-drain", area=area, runoff=runoff)
    return drains.result(frequency_factor=None, rain_intensity=rain, **settings)


def test_rain_flow():
    result = roof()
    assert (pipe(result, "A").flow, pipe(result, "A").role, rules(result)) == (approx(3 * LS), "drain", [])
    assert check(result, "fill").limit.value == approx(0.7)
    assert pipe(roof(runoff=0.6, risk_factor=2.0), "A").flow == approx(3.6 * LS)
    assert verdicts(result, "RAIN-GUTTER") == verdicts(result, "RAIN-OUTLET") == ["designer"]


def test_rain_adds_to_foul_water_in_full():
    drains = Drains()
    drains.to("O", "M", (10, 0), "125", "manhole")
    drains.to("M", "F", (11, 0), fixture="wc")
    drains.to("M", "Y", (10, 5), kind="roof-drain", area=50.0)
    assert pipe(drains.result(rain_intensity=RAIN), "M").flow == approx(3.5 * LS)


def test_downpipe_and_rain_drain():
    # Table 8 gives 4.1 l/s for 70 mm; 69 mm carries 3.98.
    assert pipe(roof(), "R").capacity == approx(3.98 * LS, rel=0.003)
    assert rules(roof(area=140.0)) == ["overfull"]
    assert rules(roof(drain="90")) == ["small-pipe"]


@pytest.mark.parametrize(("head", "verdict"), [(0.09, "passed"), (0.085, "failed")])
def test_outlet(head, verdict):
    # (15000 x 3 / 69²)² = 89.3 mm.
    assert verdicts(roof(outlet_head=head, outlet_grating=False), "RAIN-OUTLET") == [verdict]


@pytest.mark.parametrize(
    ("gutter", "capacity"),
    [({"length": 5.0}, 3.132), ({"length": 10.0}, 2.913), ({"length": 10.0, "slope": 0.006}, 3.383),
     ({"length": 5.0, "corner": True}, 2.662)],
)  # fmt: skip
def test_gutter(gutter, capacity):
    found = check(roof(gutter=Gutter(shape="square", width=0.1, depth=0.1, **gutter)), "gutter")
    assert (found.limit.value, found.verdict) == (
        approx(capacity * LS, rel=1e-3),
        "passed" if capacity > 3 else "failed",
    )


def test_missing_rain_data():
    assert "rain_intensity" in said(roof(rain=None), "missing-data")
    assert "AREA" in said(roof(area=None), "missing-data")
    assert rules(roof(gutter=Gutter(shape="square", width=0.1, depth=0.1, length=60.0))) == ["beyond-table"]


def cellar(main="90", fixture="wc", depth=-3, flood_level=None, **station):
    """A station 3 m down. Its main rises 3.5 m and runs 2 m to a manhole, which a basin also drains to."""
    drains = Drains()
    drains.to("O", "M", (10, 0), "160", "manhole")
    drains.to("M", "B", (10, 1), fixture="basin")
    drains.to("M", "D", (10, 0, 0.5), main, service="rising-main")
    drains.to("D", "E", (12, 0, 0.5), main, service="rising-main")
    drains.to("E", "P", (12, 0, depth), main, "lifting-station", service="rising-main", **station)
    drains.to("P", "F", (13, 0, depth), fixture=fixture)
    return drains.result(flood_level=flood_level)


def test_the_duty_of_a_pump_to_choose():
    result = cellar()
    # 0.7 m/s in 83 mm is 3.787 l/s. Re 44,600 and k/d 0.003 give f 0.0288; ρv²/2 is 245 Pa;
    # 6 m of pipe, two elbows and the outlet lose (2.082 + 1.4 + 1) x 245 = 1,098 Pa.
    assert outcome(result, "lift_flow") == approx(3.787 * LS, rel=1e-3)
    assert outcome(result, "lift_head") == approx(3.5 * 9800 + 1098, abs=10)
    assert outcome(result, "lift_volume") == approx(32.46e-3, rel=1e-3)  # the main's content
    assert pipe(result, "M").flow == approx((3.787 + 0.354) * LS, rel=1e-3)
    assert (pipe(result, "E").role, rules(result)) == ("rising-main", [])
    for rule in ("LIFT-FLOW", "LIFT-HEAD", "LIFT-VOLUME", "LIFT-BACKFLOW"):
        assert set(verdicts(result, rule)) == {"designer"}


@pytest.mark.parametrize(
    ("settings", "errors"),
    [
        ({"flow": 5 * LS, "volume": 0.043, "flood_level": 0.2}, set()),  # 8.5 s x 5 l/s
        ({"flow": 5 * LS, "volume": 0.04}, {"small-tank"}),
        ({"flow": 5 * LS, "volume": 0.04, "power": 1500.0}, set()),
        ({"flow": 3 * LS}, {"low-velocity"}),
        ({"flow": 1.5 * LS, "main": "50", "macerator": True}, {"weak-pump"}),
        ({"flow": 4 * LS, "main": "50", "macerator": True}, {"high-velocity"}),
        ({"main": "50"}, {"small-pipe"}),
        ({"main": "50", "fixture": "shower"}, set()),
        ({"flood_level": 0.8}, {"backflow"}),
    ],
)
def test_lifting_checks(settings, errors):
    assert set(rules(cellar(**settings))) == errors


def test_an_unmarked_main_with_no_levels_has_no_head():
    drains = Drains()
    drains.to("O", "E", (5, 0), "90", slope=None)
    drains.to("E", "P", (8, 0), "90", "lifting-station", slope=None)
    drains.to("P", "F", (9, 0), fixture="wc")
    result = drains.result()
    assert (pipe(result, "E").role, rules(result)) == ("rising-main", ["missing-data"])
    assert rows(result, "lifting_stations")[0][5] is None
