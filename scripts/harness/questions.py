"""What dashboards ask of a pair, in the query language and in plain SQL over rows (ts, a, b)."""

from dataclasses import dataclass

from harness.queries import one_row
from harness.server import Connection

# It counts up the magnitudes of a, and starts again each week. Its readings have many digits.
COUNTER = """SELECT ts, sum(abs(a) / 60) OVER week AS a, b FROM {rows} WHERE a IS NOT NULL
             WINDOW week AS (PARTITION BY date_trunc('week', ts) ORDER BY ts)"""


@dataclass(frozen=True)
class Question:
    name: str
    query: str
    plain: str
    # The same in numeric, where a sum of floats would drift by more than the bound.
    exact: str | None = None

    @property
    def call(self) -> str:
        """To within 0.01 for a correlation, and otherwise to within 1%."""
        is_relative = not self.query.startswith("corr")
        return f"approx_query('{self.query}', 0.01, a, b, relative => {is_relative})"


def increase(rows: str) -> Question:
    rise = "CASE WHEN a < before THEN a ELSE a - before END"
    steps = f"(SELECT a, lag(a) OVER (ORDER BY ts) AS before FROM {rows}) AS steps"
    exact = f"SELECT sum({rise}::numeric)::float8 FROM {steps}"
    return Question("increase", "increase(a)", f"SELECT sum({rise}) FROM {steps}", exact)


def unfiltered(rows: str) -> list[Question]:
    ranked = f"WITHIN GROUP (ORDER BY a) FROM {rows}"
    present = f"SELECT a FROM {rows} WHERE a IS NOT NULL"
    return [
        Question("median", "median(a)", f"SELECT percentile_cont(0.5) {ranked}"),
        Question(
            "95th percentile", "percentile(a, 0.95)", f"SELECT percentile_cont(0.95) {ranked}"
        ),
        Question("first", "first(a)", f"{present} ORDER BY ts LIMIT 1"),
        Question("last", "last(a)", f"{present} ORDER BY ts DESC LIMIT 1"),
        Question(
            "slope against time",
            "regr_slope(a, time) * 86400",
            f"SELECT regr_slope(a, date_part('epoch', ts)) * 86400 FROM {rows}",
        ),
    ]


def filtered(db: Connection, rows: str) -> list[Question]:
    """Each condition compares with a round number near the series' mean."""
    means = "round(avg(a)::numeric, 1) AS a, round(avg(b)::numeric, 1) AS b"
    a, b = one_row(db, f"SELECT {means} FROM {rows}")
    parts = {
        "count above a limit": ("count(a)", f"a > {a}"),
        "mean while b is high": ("avg(a)", f"b > {b}"),
        "corr while b is high": ("corr(a, b)", f"b > {b}"),
    }
    return [
        Question(name, f"{of} filter (where {test})", f"SELECT {of} FROM {rows} WHERE {test}")
        for name, (of, test) in parts.items()
    ]
