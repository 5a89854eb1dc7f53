"""One smooth pair of signals, sampled ever more finely. Its rows are streamed, never stored."""

from functools import cache
from math import cos

from benches.lab import Lab, progress

SIZES = (1_000_000, 10_000_000, 100_000_000)

# Whole numbers of cycles are orthogonal at every size, so these hold without a scan.
_A = "20 + sin(3 * x) + 0.5 * sin(17 * x)"
_B = "50 + sin(3 * x + 1) + 0.5 * sin(29 * x)"
MEAN_OF_A = 20.0
VARIANCE_OF_A = 0.625
CORR = 0.5 * cos(1) / VARIANCE_OF_A


@cache
def trees(lab: Lab, points: int) -> str:
    """Names a table (a, b) of the two trees."""
    progress(f"Building trees of {points:,} points")
    # In a select list, generate_series streams. In FROM, it would be stored first.
    rows = f"""SELECT i, i * (2 * pi() / {points}) AS x
               FROM (SELECT generate_series(0::bigint, {points - 1}) AS i) AS ticks"""
    a, b = (f"(SELECT segtree_agg(i, {value}) FROM ({rows}) AS rows)" for value in (_A, _B))
    lab.create(f"signal_{points}", f"SELECT {a} AS a, {b} AS b")
    return f"signal_{points}"
