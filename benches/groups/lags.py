"""The best lag and the correlogram, beside masked Fourier transforms in SciPy."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from benches.contest import Side, approx_query, contest
from benches.groups.real import load, needs_data
from benches.lab import Lab
from benches.rows import Row, faster
from harness.queries import Floats, on_grid, one_row
from harness.real_pairs import named

# What the peer may lose to rounding.
ROUNDING = 1e-7

# What a pair is like, its name, the seconds in its step if it has times, and the lags either way.
CASES = (
    ("rough", "mlii, v5", None, 720),
    ("smooth", "temperature of 413, 415", 10, 2160),
    ("smooth and long", "temp1_c, temp2_c", 60, 720),
    ("gappy", "Dongsi pm25, no2", 3600, 720),
    ("gappy and long", "water_fountain_w, coffeemaker_w", 1, 1800),
)


def masked_correlogram(a: Floats, b: Floats, most: int) -> Floats:
    """Pearson's r of a(t) and b(t + lag) at each lag, where NaN is a gap."""
    length = fft.next_fast_len(len(a) + most, real=True)

    def spectra(values: Floats) -> list[Floats]:
        present = ~np.isnan(values)
        centred = np.where(present, values - np.nanmean(values), 0)
        return [fft.rfft(power, length) for power in (present.astype(float), centred, centred**2)]

    of_a, of_b = [np.conj(spectrum) for spectrum in spectra(a)], spectra(b)
    lags = np.arange(-most, most + 1)
    n, x, xx, y, yy, xy = (
        fft.irfft(of_a[i] * of_b[j], length)[lags]
        for i, j in ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1))
    )
    return np.asarray((xy - x * y / n) / np.sqrt((xx - x * x / n) * (yy - y * y / n)))


def compare(lab: Lab, kind: str, name: str, seconds: int | None, most: int) -> Iterator[Row]:
    pair = load(lab, named(name))
    cell = f"extract(epoch FROM ts)::bigint / {seconds}" if seconds else "ts"
    a, b = on_grid(lab.db, [f"SELECT {cell}, {column} FROM {pair.rows}" for column in "ab"])
    exact = masked_correlogram(a, b, most)

    max_lag = f"interval '{most * seconds} s'" if seconds else most
    every = approx_query(pair.trees, f"approx_correlogram(a, b, {max_lag}, 0.01)")
    best = approx_query(pair.trees, f"approx_best_lag(a, b, {max_lag}, 0.01)")
    rows, winner = lab.db.execute(every).fetchall(), one_row(lab.db, best)
    for r, value in zip(rows, exact, strict=True):
        if not r.lo - ROUNDING <= value <= r.hi + ROUNDING:
            raise AssertionError(f"{every} gave {r}, but the answer is {value}")
    if abs(winner.answer) + 0.02 < np.abs(exact).max():
        raise AssertionError(f"{best} gave {winner}")

    work = f"{len(rows):,} lags, {name} ({kind})"
    summed = lab.statement(f"SELECT sum(answer) FROM ({every}) AS r")
    ours_best, ours_every, peer = contest(
        lab,
        [
            Side(f"best of {work}", lab.statement(best), valid=winner.met),
            Side(f"all {work}", summed, valid=all(r.met for r in rows)),
            Side("masked FFT in SciPy", lambda: masked_correlogram(a, b, most)),
        ],
    )
    yield faster(ours_best, peer, 2)
    yield faster(ours_every, peer, 1)


def lags(lab: Lab) -> Iterator[Row]:
    for case in CASES:
        yield from compare(lab, *case)


BENCHMARKS = {"many-lags": needs_data(lags)}
