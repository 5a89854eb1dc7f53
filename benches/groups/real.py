"""The real pairs beside serial corr() and DuckDB, and the long smooth ones in other queries."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial, wraps
from itertools import pairwise
from statistics import geometric_mean, mean

from benches import pairs, peers
from benches.contest import Side, approx, approx_query, contest
from benches.groups.build import build_query
from benches.lab import SERIAL, Lab, progress
from benches.pairs import Pair
from benches.rows import Row, Timed, faster, figure, within
from benches.timing import median_ratio
from harness import real_data
from harness.queries import chunks_read, one_row, share_read
from harness.real_pairs import ALL, LONG, LONG_AND_SMOOTH, PLUGS, RESTING, SHORT, RealPair

EPS = 0.01
EPSILONS = (0.001, 0.003, 0.01, 0.03, 0.1)
OVER_DUCKDB = 5
OVER_FLOOR = 2
CHUNK_BYTES = 1996
# In steps of the pair. Neither is a multiple of a block of any level.
LAGS = (7, 721)

Benchmark = Callable[[Lab], Iterator[Row]]


def needs_data(benchmark: Benchmark) -> Benchmark:
    @wraps(benchmark)
    def guarded(lab: Lab) -> Iterator[Row]:
        if real_data.is_available():
            yield from benchmark(lab)
        else:
            progress("Skipped, since PLATODB_DATA is not set")

    return guarded


@cache
def load(lab: Lab, real: RealPair) -> Pair:
    table = "real_" + re.sub(r"\W+", "_", real.name.lower())
    return pairs.store(lab, table, real.query(lab.db))


def correlation(lab: Lab, real: RealPair, eps: float) -> Side:
    pair = load(lab, real)
    side = pair.approx(lab, eps)
    share = share_read(lab.db, pair.approx_query(eps), pair.trees)
    size = one_row(lab.db, f"SELECT pg_column_size(a) + pg_column_size(b) FROM {pair.trees}")[0]
    return replace(
        side,
        name=f"{real.name}, {pair.n:,} pairs, eps {eps:g}",
        note=f"{side.note}, {share:.1%} of {size:,} bytes",
    )


def floor(lab: Lab, pair: Pair) -> Side:
    """A statement that only fetches as many bytes from TOAST as the pair's correlation does."""
    size = CHUNK_BYTES * chunks_read(lab.db, pair.approx_query(EPS), pair.trees)
    table = f"{pair.rows}_floor"
    lab.db.execute(f"""CREATE TABLE {table} (bytes bytea);
                       ALTER TABLE {table} ALTER bytes SET STORAGE EXTERNAL;
                       INSERT INTO {table} VALUES (repeat('x', {size})::bytea)""")
    lab.db.execute(f"VACUUM (FREEZE, ANALYZE) {table}")
    return Side(
        f"fetching {size:,} bytes", lab.statement(f"SELECT get_byte(bytes, 0) FROM {table}")
    )


def group(
    name: str, reals: Sequence[RealPair], typical: float | None, worst: float, lab: Lab
) -> Iterator[Row]:
    ratios = []
    for real in reals:
        pair = load(lab, real)
        others = [peers.serial(lab, pair), peers.duck(lab, pair), floor(lab, pair)]
        ours, serial, duck, fetch = contest(lab, [correlation(lab, real, EPS), *others])
        ratios.append(median_ratio(serial.times, ours.times))
        yield faster(ours, serial, worst)
        yield faster(replace(ours, note=""), duck, OVER_DUCKDB)
        yield within(replace(ours, note=""), fetch, OVER_FLOOR)
    reached = geometric_mean(ratios)
    yield Row(
        work=f"geometric mean of the {len(reals)} {name} pairs",
        ours="",
        peer="serial corr()",
        theirs="",
        reached=f"{figure(reached)}x faster",
        target=f"at least {typical:g}x faster" if typical else "",
        met=reached >= typical if typical else None,
    )


def lags_and_ranges(lab: Lab) -> Iterator[Row]:
    for real in LONG_AND_SMOOTH:
        pair, sides = load(lab, real), [correlation(lab, real, EPS)]
        for steps in LAGS:
            lag = f"{steps} * interval '{real.step}'"
            join = f"{pair.rows} AS x JOIN {pair.rows} AS y ON y.ts = x.ts + {lag}"
            exact = one_row(lab.db, f"SELECT corr(x.a, y.b) FROM {join}").corr
            query = approx_query(pair.trees, f"approx_xcorr(a, b, {lag}, {EPS})")
            sides.append(approx(lab, f"{real.name}, lag of {steps} steps", query, exact))

        ends = f"percentile_disc(ARRAY[0.137, 0.813]) WITHIN GROUP (ORDER BY ts) FROM {pair.rows}"
        since, until = (f"timestamp '{end}'" for end in one_row(lab.db, f"SELECT {ends}")[0])
        exact = one_row(lab.db, f"{pair.exact_query} WHERE ts >= {since} AND ts < {until}").corr
        query = approx_query(pair.trees, f"approx_corr(a, b, {EPS}, {since}, {until})")
        sides.append(approx(lab, f"{real.name}, two thirds of the points", query, exact))

        plain, *others = contest(lab, sides)
        yield from (within(other, Timed("the plain query", plain.times), 3) for other in others)


def against_eps(lab: Lab) -> Iterator[Row]:
    for real in LONG_AND_SMOOTH:
        timed = contest(lab, [correlation(lab, real, eps) for eps in EPSILONS])
        for (tight, loose), eps in zip(pairwise(timed), EPSILONS, strict=False):
            yield faster(loose, Timed(f"eps {eps:g}", tight.times), 1)
    for real in PLUGS:
        loose, tight = contest(lab, [correlation(lab, real, eps) for eps in (0.1, EPS)])
        yield within(loose, Timed(f"eps {EPS:g}", tight.times), 0.5)


def estimates(lab: Lab) -> Iterator[Row]:
    loaded = [load(lab, real) for real in ALL]
    answers = [(one_row(lab.db, pair.approx_query(EPS)), pair.corr) for pair in loaded]
    for name, errors in {
        "answer": [abs(r.answer - exact) / EPS for r, exact in answers],
        "the interval's middle": [abs((r.lo + r.hi) / 2 - exact) / EPS for r, exact in answers],
    }.items():
        reached = f"{mean(errors):.2f} of eps on average, {max(errors):.2f} at worst"
        yield Row(f"error of {name}, {len(errors)} pairs", "", "", "", reached)


def builds(lab: Lab) -> Iterator[Row]:
    for real in (SHORT[0], *SHORT[-7::2], *LONG[::2]):
        rows = load(lab, real).rows
        build = Side(f"build of {real.a.column}", lab.statement(build_query(rows)))
        average = Side("serial avg()", lab.best_statement(f"SELECT avg(a) FROM {rows}", SERIAL))
        ours, theirs = contest(lab, [build, average])
        yield within(ours, theirs, 2)


BENCHMARKS = {
    "real-short": needs_data(partial(group, "short", SHORT, 60, 25)),
    "real-long": needs_data(partial(group, "long", LONG, 130, 50)),
    "real-resting": needs_data(partial(group, "resting", RESTING, None, 40)),
    "real-windows": needs_data(lags_and_ranges),
    "real-eps": needs_data(against_eps),
    "real-answer": needs_data(estimates),
    "real-build": needs_data(builds),
}
