"""Dead legs and recirculation, by hand."""

import pytest
from pytest import approx

from tests.plumbing.helpers import Water, check, outcome, pipe, rows, rules, said, verdicts

LH = 1e-3 / 3600


@pytest.mark.parametrize(
    ("length", "fixture", "errors"),
    [
        (9, "basin", []),  # 0.327 l/m: 2.94 l and 29.4 s
        (10, "basin", ["long-wait"]),  # 3.27 l is within the tenth over; 32.7 s
        (10, "shower", []),
        (11, "shower", ["dead-leg"]),
    ],
)
def test_dead_leg_and_wait(length, fixture, errors):
    water = Water()
    water.to("S", "H", (-20, 0), kind="heater", zeta=1.0)
    water.to("H", "F", (-20, length), fixture=fixture)
    result = water.result()
    assert rules(result) == errors
    assert check(result, "dead_leg").value.value == approx(length * 0.32685e-3, rel=1e-4)


def test_an_exempt_system_and_a_tap_of_unknown_flow_are_left_to_the_designer():
    water = Water(root="heater", zeta=1.0)
    water.to("S", "F", (30, 0), load_units=2.0)
    result = water.result(needs_recirculation=False)
    assert verdicts(result, "DW-DEADLEG") == verdicts(result, "DW-WAIT") == ["designer"]


def two_loops(valve="balancing-valve", size="20", far=30, back_to="H"):
    """10 m level to a tee; from it a riser of 10 m to A, and a level pipe to B. Each has its return."""
    water = Water()
    water.to("S", "H", (1, 0), "32", "heater", zeta=1.0)
    water.to("H", "T", (11, 0), "32", service="hot")
    water.to("T", "A", (11, 0, 10))
    water.to("T", "B", (11 + far, 0))
    water.to("A", "FA", (11, 2, 10), fixture="shower")
    water.to("B", "FB", (11 + far, 2), fixture="shower")
    water.to("A", "V", (11, -1, 10), size, valve, "return")
    water.to("V", "R", (11, -1, 0), size, service="return")
    water.pipe("B", "R", size, material="pe100-sdr11", service="return")
    if back_to:
        water.pipe("R", back_to, size, material="pe100-sdr11", service="return")
    return water


@pytest.mark.parametrize("back_to", ["H", "S"])
def test_flow_follows_the_heat_lost(back_to):
    result = two_loops(back_to=back_to).result()
    # 10 x 11 + 10 x 7 + 30 x 11 = 510 W, so 0.86 x 510 / 2 = 219.3 l/h, shared as 70 to 330.
    assert outcome(result, "heat_loss") == approx(510)
    assert outcome(result, "circulator_flow") == approx(219.3 * LH)
    assert {row[0]: row[1] / LH for row in rows(result, "loops")} == approx({"A": 38.3775, "B": 180.9225})
    assert pipe(result, "V").flow == approx(38.3775 * LH)
    assert check(result, "dead_leg").value.value == approx(2 * 0.32685e-3, rel=1e-4)
    assert not rules(result, "error", "warning")


def test_pump_head_and_balancing():
    result = two_loops().result()
    # At 55 °C by Colebrook: 10 m at 9.0 Pa/m and 30 m at 20.4 out; 30.02 m at 64.7 and 10.05 m at 90.2 back;
    # fittings about 25 Pa.
    head = outcome(result, "circulator_head")
    assert head == approx(90 + 612 + 1942 + 906 + 25, rel=0.01)
    loops = {row[0]: row for row in rows(result, "loops")}
    _, flow, loss, excess, kv = loops["A"]
    assert (loss + excess, (flow / kv) ** 2) == approx((head, excess))
    assert loops["B"][3:] == (0, None)


def test_the_nearer_loop_needs_a_valve():
    assert "from A" in said(two_loops(valve=None).result(), "unbalanced-loop")


def test_heat_loss_through_insulation():
    # ΔT 35 K. Ø32 in 20 mm: π 35 / (ln(72/32)/0.08 + 1/0.72) = 9.540 W/m; Ø25: 8.156 W/m.
    assert outcome(two_loops().result(insulation=0.02), "heat_loss") == approx(95.40 + 40 * 8.156, rel=1e-3)


def test_return_size():
    # 3,480 W need 1,496 l/h: 2.07 m/s in 16 mm, and 0.5 m/s takes 32.5 mm.
    result = two_loops(far=300).result()
    assert check(result, "return_velocity").verdict == "failed"
    assert check(result, "return_velocity").value.value == approx(2.067, rel=1e-3)
    assert rows(result, "return_pipes")[-1][-1] == "Ø40"
    assert verdicts(two_loops().result(), "DW-RECIRC-PIPE") == ["passed", "passed"]
    assert check(two_loops(size="Di9.5").result(), "return_bore").verdict == "failed"


def test_a_return_that_does_not_close_keeps_nothing_warm():
    assert sorted(set(rules(two_loops(back_to=None).result()))) == [
        "broken-recirculation",
        "dead-leg",
        "long-wait",
    ]
