"""Two series that each miss a different random 30% of their readings."""

from collections.abc import Iterator

from benches import pairs, peers
from benches.contest import contest
from benches.lab import Lab
from benches.rows import Row, faster


def random_gaps(lab: Lab) -> Iterator[Row]:
    a, b = (f"CASE WHEN random() >= 0.3 THEN {column} END AS {column}" for column in "ab")
    pair = pairs.store(lab, "gappy", f"SELECT ts, {a}, {b} FROM {pairs.load(lab, 'smooth').rows}")
    ours, serial = contest(lab, [pair.approx(lab, 0.01), peers.serial(lab, pair)])
    yield faster(ours, serial, 10)


BENCHMARKS = {"gaps": random_gaps}
