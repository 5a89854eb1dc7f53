"""On every real set, within and across sensors, correlations meet eps and hold the exact answer."""

from datetime import timedelta
from itertools import pairwise

import pytest
from exact import signed_square, signed_square_of_corr

from harness.queries import one_row, paired_values
from series import (
    MOTES,
    ROOMS,
    STATIONS,
    TURBINES,
    lead,
    mote,
    points_table,
    room,
    station,
    tree_table,
    turbine,
)

EPSILONS = (0.05, 0.01, 0.001)
SECOND, MINUTE, HOUR = timedelta(seconds=1), timedelta(minutes=1), timedelta(hours=1)


def channels(make, sensors, a, b, lag, **options):
    return [(make(sensor, a, **options), make(sensor, b, **options), lag) for sensor in sensors]


def neighbours(make, sensors, column, lag, **options):
    return [(a, b, lag) for a, b in pairwise(make(s, column, **options) for s in sensors)]


# Two series, and a lag to try.
CASES = [
    *channels(room, ROOMS, "temperature", "humidity", 5 * MINUTE),
    *channels(room, ROOMS[::4], "light", "co2", -10 * MINUTE, step=MINUTE),
    *channels(room, ROOMS[::4], "co2", "pir", -MINUTE, step=MINUTE),
    *neighbours(room, ROOMS, "temperature", -HOUR, step=10 * SECOND),
    *channels(station, STATIONS, "o3", "so2", 3 * HOUR),
    *channels(station, STATIONS[::4], "temp", "pres", -24 * HOUR),
    *channels(station, STATIONS[::4], "rain", "pm25", HOUR),
    *neighbours(station, STATIONS, "o3", -HOUR),
    *channels(turbine, TURBINES, "power", "wind_speed", 30 * MINUTE),
    *neighbours(turbine, TURBINES, "power", -10 * MINUTE),
    *neighbours(turbine, TURBINES, "outdoor_temp", 12 * HOUR),
    (lead("mlii"), lead("v5"), -3),
    (lead("mlii"), lead("mlii"), 290),
    *((mote(number), mote(number), 2880) for number in MOTES[::10]),
    *((mote(a), mote(b), -120) for a, b in pairwise(MOTES)),
]
NAMES = [f"{a.name}~{b.name}" for a, b, _ in CASES]


def check(db, a, b, call, shift=""):
    """Compares `call`, on trees a.tree and b.tree, with the join of a(t) and b(t `shift`)."""
    pairs = f"""(SELECT a.v AS a, b.v AS b FROM {points_table(db, a)} AS a
                 JOIN {points_table(db, b)} AS b ON b.t = a.t {shift}) AS pairs"""
    x, y = paired_values(db, pairs)
    exact = signed_square_of_corr(x, y)
    plain = one_row(db, f"SELECT corr(a, b) FROM {pairs}").corr
    if exact is not None:
        assert plain * abs(plain) == pytest.approx(float(exact), abs=1e-9), "the oracles disagree"

    trees = f"{tree_table(db, a)} AS a, {tree_table(db, b)} AS b"
    for eps in EPSILONS:
        r = one_row(db, f"SELECT r.* FROM {trees}, {call} AS r", (eps,))
        context = f"eps {eps}: {r}, where corr() gives {plain} over {len(x)} pairs"
        assert r.n == len(x), context
        if exact is None:  # Room 454's motion sensor never fires.
            assert (plain, r.answer, r.met) == (None, None, False), context
            continue
        assert r.met, context
        assert max(r.answer - r.lo, r.hi - r.answer) <= r.bound <= eps, context
        assert -1 <= r.lo <= r.answer <= r.hi <= 1, context
        assert signed_square(r.lo) <= exact <= signed_square(r.hi), context


@pytest.mark.parametrize(("a", "b"), [case[:2] for case in CASES], ids=NAMES)
def test_corr_meets_eps_and_contains_the_exact_answer(db, a, b):
    check(db, a, b, "approx_corr(a.tree, b.tree, %s)")


@pytest.mark.parametrize(("a", "b", "lag"), CASES, ids=NAMES)
def test_xcorr_meets_eps_and_contains_the_exact_answer(db, a, b, lag):
    lag = f"interval '{lag.total_seconds()} s'" if isinstance(lag, timedelta) else lag
    check(db, a, b, f"approx_xcorr(a.tree, b.tree, {lag}, %s)", f"+ {lag}")
