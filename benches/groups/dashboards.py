"""Buckets, peaks, percentiles, counters and filters on the long real pairs, beside plain SQL."""

from collections.abc import Callable, Iterator
from itertools import product

from benches import pairs
from benches.contest import ROUNDING, Side, approx, approx_query, contest
from benches.groups.real import load, needs_data
from benches.lab import SERIAL, Lab
from benches.pairs import Pair
from benches.rows import Row, faster
from harness.queries import one_row
from harness.questions import (
    COUNTER,
    Question,
    aggregate,
    filtered,
    filtered_first,
    increase,
    unfiltered,
)
from harness.real_pairs import LONG, LONG_AND_SMOOTH, RESTING
from harness.server import Connection

TARGET = 30


def _against(lab: Lab, ours: Side, peer: Side, target: float | None = TARGET) -> Row:
    with lab.on_one_core():
        timed, other = contest(lab, [ours, peer])
    return faster(timed, other, target)


def _by_day(
    lab: Lab, pair: Pair, name: str, question: Question, target: float | None = TARGET
) -> Row:
    query = approx_query(pair.trees, question.call_by_day)
    days = lab.db.execute(f"SELECT day::timestamptz, exact FROM ({question.daily}) AS r")
    truth = dict(days.fetchall())
    rows = [r for r in lab.db.execute(query) if r.answer is not None]
    for r in rows:
        exact = truth.get(r.bucket_start, 0)
        slack = ROUNDING * max(100, abs(exact))
        if not r.lo - slack <= exact <= r.hi + slack:
            raise AssertionError(f"{query} gave {r}, but the answer is {exact}")
    summed = lab.statement(f"SELECT sum(answer) FROM ({query}) AS r")
    work = f"{question.name} for {len(rows):,} days, {name}"
    ours = Side(work, summed, "", all(r.met for r in rows))
    sql = lab.best_statement(f"SELECT sum(exact) FROM ({question.daily}) AS r", SERIAL)
    return _against(lab, ours, Side("GROUP BY", sql), target)


def _peak(lab: Lab, pair: Pair, name: str) -> Row:
    plain = f"SELECT ts, a FROM {pair.rows} WHERE a IS NOT NULL ORDER BY a DESC LIMIT 1"
    query = approx_query(pair.trees, "approx_argmax(a, 0.01)")
    ours = approx(lab, f"the peak, {name}", query, one_row(lab.db, plain).a)
    return _against(lab, ours, Side("ORDER BY", lab.best_statement(plain, SERIAL)))


def _asked(
    lab: Lab, pair: Pair, name: str, question: Question, target: float | None = TARGET
) -> Row:
    exact = one_row(lab.db, question.exact or question.plain)[0]
    ours = approx(lab, f"{question.name}, {name}", approx_query(pair.trees, question.call), exact)
    return _against(lab, ours, Side("SQL", lab.best_statement(question.plain, SERIAL)), target)


def _resampled(lab: Lab, pair: Pair, name: str) -> Row:
    calls = {
        f"resampling to hours, {name}": f"segtree_resample(a, '1 h') FROM {pair.trees}",
        "a build from the rows": f"segtree_agg(ts, a, '1 h') FROM {pair.rows}",
    }
    ours, peer = [
        Side(work, lab.statement(f"SELECT pg_column_size(tree) FROM (SELECT {call}) AS t (tree)"))
        for work, call in calls.items()
    ]
    return _against(lab, ours, peer, None)


def statistics(lab: Lab) -> Iterator[Row]:
    for real in LONG:
        pair = load(lab, real)
        for ask in (_asked, _by_day):
            yield from (ask(lab, pair, real.name, one) for one in unfiltered(pair.rows))
        counter = pairs.store(lab, f"c_{pair.rows}", COUNTER.format(rows=pair.rows))
        yield from (
            ask(lab, counter, real.name, increase(counter.rows)) for ask in (_asked, _by_day)
        )
        yield _resampled(lab, pair, real.name)


def _under_filters(
    lab: Lab, questions_of: Callable[[Connection, str], list[Question]], target: float | None
) -> Iterator[Row]:
    for real in LONG:
        pair = load(lab, real)
        questions = questions_of(lab.db, pair.rows)
        for ask in (_asked, _by_day):
            yield from (ask(lab, pair, real.name, one, target) for one in questions)


def dashboards(lab: Lab) -> Iterator[Row]:
    for real in LONG:
        pair = load(lab, real)
        for of in ("avg(a)", "max(a)", "corr(a, b)"):
            yield _by_day(lab, pair, real.name, aggregate(of, of, of, pair.rows, is_relative=False))
        yield _peak(lab, pair, real.name)


def _by_five_minutes(lab: Lab, pair: Pair, name: str, of: str, eps: float) -> Row:
    buckets = approx_query(pair.trees, f"approx_buckets('{of}', '5 min', {eps}, a)")
    groups = f"SELECT {of} AS exact FROM {pair.rows} GROUP BY date_bin('5 min', ts, '2000-01-01')"
    sums = "count(answer), sum(lo) AS lo, sum(hi) AS hi, bool_and(met OR answer IS NULL) AS met"
    found = one_row(lab.db, f"SELECT {sums} FROM ({buckets}) AS r")
    count, exact = one_row(lab.db, f"SELECT count(exact), sum(exact) FROM ({groups}) AS r")
    slack = ROUNDING * abs(exact)
    if found.count != count or not found.lo - slack <= exact <= found.hi + slack:
        raise AssertionError(f"{buckets} gave {found}, but {count} buckets add up to {exact}")
    summed = lab.statement(f"SELECT sum(answer) FROM ({buckets}) AS r")
    work = f"{of} for {count:,} buckets of 5 minutes, eps {eps:g}, {name}"
    sql = lab.best_statement(f"SELECT sum(exact) FROM ({groups}) AS r", SERIAL)
    return _against(lab, Side(work, summed, "", found.met or eps == 0), Side("GROUP BY", sql), 4)


def short_buckets(lab: Lab) -> Iterator[Row]:
    for real in (LONG_AND_SMOOTH[0], RESTING[1]):
        for of, eps in product(("avg(a)", "max(a)"), (0.01, 0)):
            yield _by_five_minutes(lab, load(lab, real), real.a.column, of, eps)


BENCHMARKS = {
    "minutes": needs_data(short_buckets),
    "dashboards": needs_data(dashboards),
    "statistics": needs_data(statistics),
    "filters": needs_data(lambda lab: _under_filters(lab, filtered, TARGET)),
    "combined": needs_data(lambda lab: _under_filters(lab, filtered_first, TARGET)),
}
