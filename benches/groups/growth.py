"""How the time of a correlation grows as one signal is sampled more finely."""

from collections.abc import Iterator
from dataclasses import replace

from benches import waves
from benches.contest import approx, approx_query, contest
from benches.lab import Lab
from benches.rows import Row, within


def growth(lab: Lab) -> Iterator[Row]:
    sides = []
    for points in map(lab.scaled, waves.SIZES):
        query = approx_query(waves.trees(lab, points), "approx_corr(a, b, 0.01)")
        sides.append(approx(lab, f"{points:,} pairs, eps 0.01", query, waves.CORR))
    smallest, *larger = contest(lab, sides)
    yield from (within(side, replace(smallest, note=""), 2) for side in larger)


BENCHMARKS = {"growth": growth}
