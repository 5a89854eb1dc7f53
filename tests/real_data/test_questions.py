"""Percentiles, ends, counters, filters, trends and resampling agree with plain SQL."""

import pytest
from rounding import Readings

from harness.queries import one_row
from harness.questions import COUNTER, aggregate, filtered, filtered_first, increase, unfiltered
from harness.real_pairs import LONG, SHORT

# The share that SQL's own sums may lose to rounding.
ROUNDING = 1e-9

# The oracle takes moments about the exact means, and leaves out terms of the second order. A miss
# is a fault if eps is more than this many times its bound.
LEEWAY = 2

# One pair of each of three sets is always asked. The ECG has no timestamps.
PAIRS = [
    pytest.param(pair, id=pair.name, marks=[] if pair in SHORT[11:18:3] else [pytest.mark.long])
    for pair in SHORT[:-1] + LONG
]


def check(db, trees, question):
    exact = one_row(db, question.exact or question.plain)[0]
    r = one_row(db, f"SELECT r.* FROM {trees}, {question.call} AS r")
    if exact is None:
        assert r.answer is None, (question, r)
    else:
        assert r.met, (question, exact, r)
        assert r.lo - ROUNDING * abs(exact) <= exact <= r.hi + ROUNDING * abs(exact), (question, r)


def check_as_far_as_samples_tell(readings, question, r, ends=(None, None)):
    """It may miss eps only where rounded samples hold no more, as they can for 1% of a value near
    zero, or for ties at a limit."""
    if r.exact is None:
        assert r.answer is None or (r.answer, r.n) == (0, 0), (question, r)
        return
    slack = ROUNDING * max(1, abs(r.exact))
    if r.lo is not None:
        assert r.lo - slack <= r.exact <= r.hi + slack, (question, r)
    if not r.met:
        allowed = 0.01 * (abs(r.exact) if question.is_relative else 1)
        reachable = readings.bound(question.query, *ends)
        assert LEEWAY * reachable >= allowed, (question, r, reachable)


def check_days(db, trees, readings, question):
    query = f"""SELECT exact, r.* FROM ({question.daily}) AS days
                FULL JOIN (SELECT r.* FROM {trees}, {question.call_by_day} AS r) AS r
                ON bucket_start = day"""
    days = db.execute(query).fetchall()
    assert len(days) > 5
    for r in days:
        check_as_far_as_samples_tell(readings, question, r, (r.bucket_start, r.bucket_end))


def store(db, name, query):
    db.execute(f"""CREATE TABLE {name} AS {query};
                   CREATE TABLE {name}_trees AS
                   SELECT segtree_agg(ts, a) AS a, segtree_agg(ts, b) AS b FROM {name}""")


@pytest.mark.parametrize("pair", PAIRS)
def test_each_question_meets_eps_and_holds_the_answer(db, pair):
    query = pair.query(db)
    with db.transaction(force_rollback=True):
        store(db, "asked", query)
        readings = Readings.of(db, "asked")
        for question in unfiltered("asked") + filtered(db, "asked"):
            check(db, "asked_trees", question)
            check_days(db, "asked_trees", readings, question)
        for question in filtered_first(db, "asked"):
            query = (
                f"SELECT ({question.plain}) AS exact, r.* FROM asked_trees, {question.call} AS r"
            )
            check_as_far_as_samples_tell(readings, question, one_row(db, query))
            check_days(db, "asked_trees", readings, question)

        store(db, "counter", COUNTER.format(rows="asked"))
        check(db, "counter_trees", increase("counter"))
        check_days(db, "counter_trees", Readings.of(db, "counter"), increase("counter"))

        resampled = (
            "SELECT segtree_resample(a, '2 h') a, segtree_resample(b, '2 h') b FROM asked_trees"
        )
        bins = """(SELECT avg(a) AS a, avg(b) AS b FROM asked
                   GROUP BY date_bin('2 h', ts, '2000-01-01')) AS bins"""
        for statistic in ("corr(a, b)", "max(a)"):
            is_relative = not statistic.startswith("corr")
            question = aggregate("", statistic, statistic, bins, is_relative=is_relative)
            check(db, f"({resampled}) AS t", question)
