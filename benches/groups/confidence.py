"""How often the interval of `confidence => 0.95` holds the answer, and what it saves on noise."""

from collections.abc import Iterator

from benches.contest import Side, approx_query, contest
from benches.groups.real import needs_data
from benches.lab import Lab, progress
from benches.rows import Row, faster
from harness.coverage import CHANNELS, CONFIDENCE, coverage
from harness.queries import one_row

SEEDS = 200
NOISY_POINTS = 100_000_000


def on_real_data(lab: Lab) -> Iterator[Row]:
    for name in CHANNELS:
        runs, held, drawn = coverage(lab.db, name, round(SEEDS * lab.scale) + 1)
        yield Row(
            f"{name}, {runs:,} runs",
            "",
            "",
            "",
            f"{held / runs:.2%} held",
            f"at least {CONFIDENCE:.0%}",
            held >= CONFIDENCE * runs,
            f"{drawn / runs:.0%} came from draws",
        )


def on_noise(lab: Lab) -> Iterator[Row]:
    points = lab.scaled(NOISY_POINTS)
    progress(f"Building trees of {points:,} noisy points")
    ticks = f"(SELECT generate_series(1::bigint, {points}) AS i) AS ticks"
    shared, own = (f"(hashint8extended(i, {seed}) & 1023)" for seed in (1, 2))
    a, b = (f"(SELECT segtree_agg(i, {v}) FROM {ticks})" for v in (shared, f"{shared} + {own}"))
    lab.create("noise", f"SELECT {a} AS a, {b} AS b")

    def side(name: str, confidence: str) -> Side:
        call = f"approx_query('corr(a, b)', 0.01, a, b, confidence => {confidence})"
        query = approx_query("noise", call)
        r = one_row(lab.db, query)
        note = f"{r.answer:.4f} ± {r.bound:.2g}, {r.nodes:,} nodes"
        return Side(name, lab.statement(query), note, r.met)

    likely = side(f"{points:,} noisy pairs, eps 0.01, confidence {CONFIDENCE}", str(CONFIDENCE))
    ours, sure = contest(lab, [likely, side("the guarantee", "NULL")])
    yield faster(ours, sure, 10)


BENCHMARKS = {"confidence-real": needs_data(on_real_data), "confidence-noise": on_noise}
