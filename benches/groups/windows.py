"""The smooth pair with a lag, and over a range, beside the best exact SQL for each."""

from collections.abc import Iterator
from functools import cache

from benches import pairs
from benches.contest import Side, approx, approx_query, contest
from benches.lab import JOINS, PARALLEL, SERIAL, Lab
from benches.pairs import Pair
from benches.rows import Row, faster
from benches.timing import fastest
from harness.queries import one_row

LAG_POINTS = 721
LAG = f"interval '{5 * LAG_POINTS} s'"
TARGET = 300


@cache
def indexed_pair(lab: Lab) -> Pair:
    pair = pairs.load(lab, "smooth")
    lab.db.execute(f"CREATE UNIQUE INDEX ON {pair.rows} (ts)")
    return pair


def lagged(lab: Lab) -> Iterator[Row]:
    pair = indexed_pair(lab)
    join = f"SELECT corr(x.a, y.b) FROM {pair.rows} x JOIN {pair.rows} y ON y.ts = x.ts + {LAG}"
    # Counting rows gives the same answer only because the pair has no gaps.
    window = f"""SELECT corr(a, b) FROM
        (SELECT a, lead(b, {LAG_POINTS}) OVER (ORDER BY ts) AS b FROM {pair.rows}) AS shifted"""
    best = fastest([lab.best_statement(join, JOINS), lab.best_statement(window, SERIAL)])

    query = approx_query(pair.trees, f"approx_xcorr(a, b, {LAG}, 0.01)")
    ours = approx(lab, f"lag of {LAG_POINTS} points, eps 0.01", query, one_row(lab.db, join).corr)
    timed, peer = contest(lab, [ours, Side("self-join or lead(), the faster", best)])
    yield faster(timed, peer, TARGET)


def ranged(lab: Lab) -> Iterator[Row]:
    pair = indexed_pair(lab)
    first, last = one_row(lab.db, f"SELECT min(ts), max(ts) FROM {pair.rows}")
    since, until = (f"timestamptz '{first + (last - first) * share}'" for share in (0.137, 0.813))
    plain = f"{pair.exact_query} WHERE ts >= {since} AND ts < {until}"

    query = approx_query(pair.trees, f"approx_corr(a, b, 0.01, since => {since}, until => {until})")
    ours, serial, parallel = contest(
        lab,
        [
            approx(lab, "two thirds of the span, eps 0.01", query, one_row(lab.db, plain).corr),
            Side("serial corr() with WHERE", lab.best_statement(plain, SERIAL)),
            Side("parallel corr() with WHERE", lab.best_statement(plain, PARALLEL)),
        ],
    )
    yield faster(ours, serial, TARGET)
    yield faster(ours, parallel, TARGET)


BENCHMARKS = {"smooth-lag": lagged, "smooth-range": ranged}
