"""What the options of a build cost and gain: the evidence for the defaults."""

import json
from collections.abc import Iterator
from functools import partial
from statistics import median

from benches import pairs
from benches.contest import Side, approx, approx_query, contest
from benches.lab import Lab
from benches.rows import Row, figure
from benches.timing import seconds
from harness.queries import one_row

CHOICES: list[dict[str, str | int]] = [
    {},
    {"model": "constant"},
    {"model": "chebyshev"},
    {"model": "fourier"},
    {"model": "haar"},
    {"kappa": 384},
    {"kappa": 6144},
    {"split": "l2"},
    {"split": "l1"},
    {"split": "l1", "model": "constant"},
]


def options(lab: Lab) -> Iterator[Row]:
    smooth, rough = pairs.load(lab, "smooth"), pairs.load(lab, "rough")
    lag = "interval '1 h'"
    lagged = one_row(
        lab.db,
        f"SELECT corr(x.a, y.b) FROM {smooth.rows} x JOIN {smooth.rows} y ON y.ts = x.ts + {lag}",
    ).corr
    for number, choice in enumerate(CHOICES):
        a, b = (
            f"segtree_agg(ts, {column}, NULL, '{json.dumps(choice)}') AS {column}"
            for column in "ab"
        )
        table = f"smooth_choice_{number}"
        build = seconds(partial(lab.create, table, f"SELECT {a}, {b} FROM {smooth.rows}"))
        lab.create(f"rough_choice_{number}", f"SELECT {a}, {b} FROM {rough.rows}")
        questions = {
            "smooth": (table, "approx_corr(a, b, 0.01)", smooth.corr),
            "at 0.001": (table, "approx_corr(a, b, 0.001)", smooth.corr),
            "lagged": (table, f"approx_xcorr(a, b, {lag}, 0.01)", lagged),
            "rough": (f"rough_choice_{number}", "approx_corr(a, b, 0.01)", rough.corr),
        }
        sides: list[Side] = [
            approx(lab, name, approx_query(trees, call), exact)
            for name, (trees, call, exact) in questions.items()
        ]
        times = ", ".join(
            f"{side.name} {figure(1000 * median(side.times))}" for side in contest(lab, sides)
        )
        size = one_row(lab.db, f"SELECT 1.0 * summary_bytes / n FROM {table}, segtree_info(a)")[0]
        nanoseconds = 1e9 * build / (2 * smooth.n)
        note = f"a point: {figure(nanoseconds)} ns to build, {figure(size)} bytes of summary"
        yield Row(json.dumps(choice), f"{times} ms", "", "", "", note=note)


BENCHMARKS = {"options": options}
