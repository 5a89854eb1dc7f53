"""Real sensors stick, idle and glitch. Each day of each real pair still gets a useful answer."""

import pytest

from harness.queries import one_row
from harness.real_data import LARGEST
from harness.real_pairs import LONG, SHORT
from series import TURBINES, tree_table, turbine

# What corr() itself may lose to rounding.
ROUNDING = 1e-9


PAIRS = [
    pytest.param(pair, id=pair.name, marks=[pytest.mark.long] if pair.source == LARGEST else [])
    for pair in SHORT + LONG
]


@pytest.mark.parametrize("pair", PAIRS)
def test_each_day_meets_eps_or_is_undefined(db, pair):
    # The ECG lasts half an hour, so its minutes stand for days.
    day, length, ends = "date_trunc('day', ts)", "interval '1 day'", ("since", "until")
    if pair.source == "mitbih_100":
        day, length, ends = "ts / 21600 * 21600", "21600", ("start", "stop")
    days = db.execute(
        f"""WITH pair AS MATERIALIZED ({pair.query(db)}),
                trees AS (SELECT segtree_agg(ts, a) AS a, segtree_agg(ts, b) AS b FROM pair),
                days AS (SELECT {day} AS day, count(*), corr(a, b),
                                min(a) < max(a) AND min(b) < max(b) AS is_defined
                         FROM pair WHERE a IS NOT NULL AND b IS NOT NULL GROUP BY 1)
            SELECT days.*, r.* FROM days, trees,
                approx_corr(a, b, 0.01, {ends[0]} => day, {ends[1]} => day + {length}) AS r
            UNION ALL
            SELECT days.*, answer, bound, lo, hi, met, n, nodes FROM days LEFT JOIN
                (trees CROSS JOIN approx_buckets('corr(a, b)', {length}, 0.01, a, b))
                ON bucket_start = day"""
    ).fetchall()
    assert len(days) > 12
    for r in days:
        assert r.n == r.count, r
        if r.is_defined:
            assert r.met, r
            assert r.lo - ROUNDING <= r.corr <= r.hi + ROUNDING, r
        else:
            assert r.answer is None, r


@pytest.mark.long
@pytest.mark.parametrize("name", TURBINES[::2])
def test_every_24_readings_of_a_turbine_meet_eps_through_its_lulls(db, name):
    a, b = (tree_table(db, turbine(name, column)) for column in ("power", "wind_speed"))
    windows = f"""SELECT count(answer) AS defined, count(*) FILTER (WHERE met) AS met
                  FROM {a} AS a, {b} AS b,
                       approx_rolling_corr(a.tree, b.tree, '4 h', 0.01, stride => '10 min')
                  WHERE n = 24"""
    found = one_row(db, windows)
    assert found.met == found.defined > 100_000
