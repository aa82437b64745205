"""10,000 seeded random networks, from trees to dense loops, each solved here and in EPANET."""

from __future__ import annotations

import random

from benchmarks.measure import Ratio
from solver.units import BAR
from tests.hydraulics import epanet, samples

NETWORKS = 10_000


def difference(seed: int) -> float | None:
    """None if we do not solve it. Half are at a given pressure, which may leave high outlets dry."""
    rng = random.Random(seed)
    nodes = rng.randint(5, 60)
    builder = samples.random_network(
        seed, nodes=nodes, loops=rng.randint(0, nodes // 2), rise=rng.choice([0, 8, 30])
    )
    case = samples.solve(builder, None if seed % 2 else rng.uniform(3.5, 10) * BAR)
    return None if case is None else epanet.disagreement(builder.network, case)


def ratios() -> list[Ratio]:
    found = [difference(seed) for seed in range(NETWORKS)]
    largest = max(each for each in found if each is not None)
    return [
        Ratio("random networks left unsolved / all", found.count(None), NETWORKS, "networks", 0.0),
        Ratio(
            "largest difference from EPANET in any pressure or flow / the whole",
            100 * largest,
            100,
            "%",
            1e-3,
        ),
    ]
