"""Lags, thresholds, pairs, windows and plots agree with brute-force SQL."""

from datetime import timedelta
from itertools import combinations

import pytest

from harness.queries import one_row
from series import ROOMS, lead, points_table, room, station, tree_table, turbine

EPS = 0.01
# What corr() itself may lose to rounding.
ROUNDING = 1e-9
STEP = timedelta(seconds=10)

# Two series, the step of their lags, and the width of a window.
CASES = {
    "rooms": (
        room(413, "temperature", STEP),
        room(415, "humidity", STEP),
        "interval '20 min'",
        "interval '12 h'",
    ),
    "air": (
        station("Dongsi", "o3"),
        station("Dingling", "temp"),
        "interval '1 h'",
        "interval '30 days'",
    ),
    "wind": (
        turbine("R80711", "power"),
        turbine("R80790", "wind_speed"),
        "interval '10 min'",
        "interval '20 days'",
    ),
    "ecg": (lead("mlii"), lead("v5"), "1", "50000"),
}
each_case = pytest.mark.parametrize(("a", "b", "step", "width"), CASES.values(), ids=CASES)


def holds(r, exact):
    return (
        r.answer is None if exact is None else r.met and r.lo - ROUNDING <= exact <= r.hi + ROUNDING
    )


def ask(db, a, b, call):
    return db.execute(
        f"SELECT r.* FROM {tree_table(db, a)} AS a, {tree_table(db, b)} AS b, {call} AS r"
    ).fetchall()


def joined(db, a, b, shift=""):
    return f"{points_table(db, a)} AS a JOIN {points_table(db, b)} AS b ON b.t = a.t {shift}"


@each_case
@pytest.mark.long
def test_the_correlogram_and_the_best_lag(db, a, b, step, width):
    lagged = (
        f"SELECT {k} * {step}, corr(a.v, b.v) FROM {joined(db, a, b, f'+ {k} * {step}')}"
        for k in range(-5, 6)
    )
    exact = dict(one_row(db, query) for query in lagged)
    arguments = f"a.tree, b.tree, 5 * {step}, {EPS}, lag_step => {step}"
    rows = ask(db, a, b, f"approx_correlogram({arguments})")
    assert [r.lag for r in rows] == list(exact)
    assert all(holds(r, exact[r.lag]) for r in rows)
    (best,) = ask(db, a, b, f"approx_best_lag({arguments})")
    assert holds(best, exact[best.lag])
    assert (best.lag, best.certain) == (max(exact, key=lambda lag: abs(exact[lag])), True)


@each_case
def test_thresholds_on_either_side_of_the_answer(db, a, b, step, width):
    exact = abs(one_row(db, f"SELECT corr(a.v, b.v) FROM {joined(db, a, b)}")[0])
    for gap in (0.2, 0.01, 0.0001, -0.0001, -0.01, -0.2):
        assert ask(db, a, b, f"approx_corr_above(a.tree, b.tree, {exact - gap})") == [(gap > 0,)]


@each_case
def test_rolling_correlation(db, a, b, step, width):
    window = (
        f"a.t / {width} * {width}"
        if width.isdigit()
        else f"date_bin({width}, a.t, '2000-01-01')::timestamptz"
    )
    exact = {
        r[0]: r
        for r in db.execute(
            f"SELECT {window}, corr(a.v, b.v), count(*) FROM {joined(db, a, b)} GROUP BY 1"
        )
    }
    rows = [r for r in ask(db, a, b, f"approx_rolling_corr(a.tree, b.tree, {width}, {EPS})") if r.n]
    assert {r.window_start: r.n for r in rows} == {start: r.count for start, r in exact.items()}
    assert all(holds(r, exact[r.window_start].corr) for r in rows)


@pytest.mark.parametrize(
    "series", [room(419, "temperature"), turbine("R80721", "outdoor_temp")], ids=["room", "turbine"]
)
def test_a_plot_holds_every_reading_glitches_included(db, series):
    rows = db.execute(
        f"""WITH plot AS (SELECT p.* FROM {tree_table(db, series)}, segtree_plot(tree, 500) AS p),
                 exact AS (SELECT width_bucket(t, (SELECT array_agg("time") FROM plot)) AS number,
                                  count(*), avg(v), min(v) AS least, max(v) AS most
                           FROM {points_table(db, series)} GROUP BY 1)
            SELECT * FROM (SELECT *, row_number() OVER (ORDER BY "time") AS number FROM plot) AS p
            FULL JOIN exact USING (number)"""
    ).fetchall()
    assert len(rows) == 500
    assert all(r.n == (r.count or 0) for r in rows)
    for r in filter(lambda r: r.n, rows):
        assert r.least - 0.01 <= r.min <= r.least <= r.most <= r.max <= r.most + 0.01
        assert r.mean == pytest.approx(r.avg, abs=0.01)


@pytest.mark.long
def test_all_pairs_and_the_most_correlated_of_the_rooms(db):
    rooms = {str(number): room(number, "temperature", STEP) for number in ROOMS}
    trees = (
        f"SELECT {name} AS room, tree FROM {tree_table(db, series)}"
        for name, series in rooms.items()
    )
    db.execute(f"CREATE VIEW rooms AS {' UNION ALL '.join(trees)}")
    exact = {
        (a, b): one_row(db, f"SELECT corr(a.v, b.v) FROM {joined(db, rooms[a], rooms[b])}")[0]
        for a, b in combinations(rooms, 2)
    }
    rows = db.execute(
        f"SELECT * FROM approx_corr_matrix('rooms', 'room', 'tree', {EPS})"
    ).fetchall()
    assert sorted((r.key_a, r.key_b) for r in rows) == list(exact)
    assert all(holds(r, exact[r.key_a, r.key_b]) for r in rows)

    for target in rooms:
        others = {
            other: exact[min(target, other), max(target, other)]
            for other in rooms
            if other != target
        }
        best = db.execute(
            "SELECT * FROM approx_corr_top('rooms', 'room', 'tree', %s, 3, 1e-4)", (target,)
        ).fetchall()
        assert [r.key for r in best] == sorted(others, key=lambda other: -abs(others[other]))[:3]
        assert all(r.certain and holds(r, others[r.key]) for r in best)
