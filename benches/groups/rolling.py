"""Rolling correlations, beside a SQL window, GROUP BY and pandas."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benches.contest import Side, approx_query, contest
from benches.groups.real import load, needs_data
from benches.lab import SERIAL, Lab
from benches.pairs import Pair
from benches.rows import Row, faster, within
from harness.queries import on_grid
from harness.real_pairs import named

# What corr() may lose to rounding.
ROUNDING = 1e-7
SLIDING, WIDE, SHORT = 336, 33_600, 48

# A pair, and the seconds in its step.
CASES = (("R80736 power, wind_speed", 600), ("Dongsi pm25, no2", 3600))


def rolling(lab: Lab, pair: Pair, work: str, lengths: tuple[str, str], exact: str | None) -> Side:
    """`exact` is a query for the start of each window and its correlation."""
    call = f"approx_rolling_corr(a, b, {lengths[0]}, 0.01, stride => {lengths[1]})"
    query = approx_query(pair.trees, call)
    rows = [r for r in lab.db.execute(query) if r.answer is not None]
    truth = dict(lab.db.execute(exact).fetchall()) if exact else {}
    for r in (r for r in rows if r.window_start in truth):
        if not r.lo - ROUNDING <= truth[r.window_start] <= r.hi + ROUNDING:
            raise AssertionError(f"{query} gave {r}, but the answer is {truth[r.window_start]}")
    summed = lab.statement(f"SELECT sum(answer) FROM ({query}) AS r")
    return Side(f"{len(rows):,} {work}", summed, valid=all(r.met for r in rows))


def compare(lab: Lab, name: str, seconds: int) -> Iterator[Row]:
    pair = load(lab, named(name))
    cell = f"extract(epoch FROM ts)::bigint / {seconds}"
    grid = on_grid(lab.db, [f"SELECT {cell}, {column} FROM {pair.rows}" for column in "ab"])
    a, b = (pd.Series(values) for values in grid)

    def steps(count: int) -> str:
        return f"interval '{count * seconds} s'"

    def summed(name: str, query: str) -> Side:
        return Side(name, lab.best_statement(f"SELECT sum(r) FROM ({query}) AS exact", SERIAL[:1]))

    def pandas_by_group() -> object:
        frame = pd.DataFrame({"a": a, "b": b}).dropna()
        groups = np.asarray(frame.index) // SHORT
        centred = frame - frame.groupby(groups).transform("mean")
        x, y = centred["a"], centred["b"]
        sums = pd.DataFrame({"xy": x * y, "xx": x * x, "yy": y * y}).groupby(groups).sum()
        return sums["xy"] / np.sqrt(sums["xx"] * sums["yy"])

    frame = f"ORDER BY ts RANGE BETWEEN CURRENT ROW AND {steps(SLIDING - 1)} FOLLOWING"
    window = f"SELECT ts::timestamptz, corr(a, b) OVER ({frame}) AS r FROM {pair.rows}"
    ours, wide, sql, pandas = contest(
        lab,
        [
            rolling(
                lab,
                pair,
                f"sliding windows of {SLIDING}, {name}",
                (steps(SLIDING), steps(1)),
                window,
            ),
            rolling(lab, pair, f"sliding windows of {WIDE:,}", (steps(WIDE), steps(1)), None),
            summed("a SQL window", window),
            Side("pandas", lambda: a.rolling(SLIDING, min_periods=2).corr(b)),
        ],
    )
    yield from (faster(ours, sql, 25), faster(ours, pandas), within(wide, ours, 1.5))

    start = f"date_bin({steps(SHORT)}, ts, '2000-01-01')"
    grouped = f"SELECT {start}::timestamptz, corr(a, b) AS r FROM {pair.rows} GROUP BY {start}"
    ours, sql, pandas = contest(
        lab,
        [
            rolling(
                lab, pair, f"windows of {SHORT}, {name}", (steps(SHORT), steps(SHORT)), grouped
            ),
            summed("GROUP BY", grouped),
            Side("pandas", pandas_by_group),
        ],
    )
    yield from (faster(ours, sql, 3), faster(ours, pandas))


def windows(lab: Lab) -> Iterator[Row]:
    for case in CASES:
        yield from compare(lab, *case)


BENCHMARKS = {"many-windows": needs_data(windows)}
