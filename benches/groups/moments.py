"""The mean and variance of a whole tree, which should cost no more at any size."""

from collections.abc import Iterator

from benches import waves
from benches.contest import Side, approx, approx_query, contest
from benches.lab import Lab
from benches.rows import Row, within

EXACT = {"avg": waves.MEAN_OF_A, "var_pop": waves.VARIANCE_OF_A}


def moments(lab: Lab) -> Iterator[Row]:
    sides = [Side("SELECT 1", lab.statement("SELECT 1"))]
    for points in map(lab.scaled, waves.SIZES):
        for name, exact in EXACT.items():
            query = approx_query(waves.trees(lab, points), f"approx_{name}(a, 0.01)")
            sides.append(approx(lab, f"{name} of {points:,} points", query, exact))
    empty, *ours = contest(lab, sides)
    yield from (within(side, empty, 2) for side in ours)


BENCHMARKS = {"moments": moments}
