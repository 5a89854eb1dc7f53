"""The pairs of series to correlate: real ones if PLATODB_DATA is set, else look-alikes."""

from dataclasses import dataclass
from functools import cache

from benches.contest import Side, approx, approx_query
from benches.lab import Lab, progress
from harness import real_data
from harness.queries import one_row

_DAILY = "sin(i * 2 * pi() / 17280)"
_SMOOTH_VALUES = (
    f"23 + {_DAILY} + 2 * sin(i / 90000) + 0.05 * random()",
    f"55 - 3 * {_DAILY} + 5 * sin(i / 50000) + 0.2 * random()",
)
# For each pair: as many points as the real one has, the seconds of point i, and its two values.
_LOOK_ALIKES = {
    "smooth": (2_093_393, "5 * i", *_SMOOTH_VALUES),
    "rough": (
        404_273,
        "5 * i",
        "round(60 + 30 * sin(i / 3.82) + 20 * sin(i / 1394) - 30 * ln(1 - random()))",
        "round(15 - 3 * sin(i / 3.82) - 8 * sin(i / 1394) - 15 * ln(1 - random()))",
    ),
    "irregular": (130_860, "5 * i + floor(3 * random())", *_SMOOTH_VALUES),
}
NAMES = tuple(_LOOK_ALIKES)


@dataclass(frozen=True)
class Pair:
    """A table (ts, a, b) of rows, and a table (a, b) of their default trees."""

    rows: str
    trees: str
    n: int
    corr: float

    @property
    def exact_query(self) -> str:
        return f"SELECT corr(a, b) FROM {self.rows}"

    def approx_query(self, eps: float) -> str:
        return approx_query(self.trees, f"approx_corr(a, b, {eps})")

    def approx(self, lab: Lab, eps: float) -> Side:
        name = f"{self.rows}, {self.n:,} pairs, eps {eps:g}"
        return approx(lab, name, self.approx_query(eps), self.corr, must_meet=eps > 0)


def store(lab: Lab, name: str, query: str) -> Pair:
    """Stores the rows (ts, a, b) of a query, which may use random(), and builds their trees."""
    progress(f"Making the {name} pair and its trees")
    trees = f"{name}_trees"
    lab.db.execute("SELECT setseed(0.5)")
    lab.create(name, query)
    lab.create(trees, f"SELECT segtree_agg(ts, a) AS a, segtree_agg(ts, b) AS b FROM {name}")
    n, corr = one_row(lab.db, f"SELECT regr_count(a, b), corr(a, b) FROM {name}")
    return Pair(name, trees, n, corr)


@cache
def load(lab: Lab, name: str) -> Pair:
    points, seconds, a, b = _LOOK_ALIKES[name]
    if real_data.is_available():
        query = real_data.pair_query(lab.db, name)
    else:
        query = f"""
            SELECT timestamptz '2020-01-01' + ({seconds}) * interval '1 s' AS ts,
                   round(100 * ({a})) / 100 AS a, round(100 * ({b})) / 100 AS b
            FROM (SELECT generate_series(0, {points - 1})::float8 AS i) AS points"""
    return store(lab, name, query if lab.scale == 1 else f"{query} LIMIT {lab.scaled(points)}")
