import pytest

from tests.topology.plans import Plan


@pytest.fixture
def plan(tmp_path):
    return Plan(tmp_path / "plan.dxf")


@pytest.fixture
def main(plan):
    """A source at the origin, and 10 m of DN50 along x to the head END."""
    plan.put("SOURCE", (0, 0))
    plan.line((0, 0), (10, 0), layer="DN50")
    plan.put("HEAD", (10, 0), "END")
    return plan
