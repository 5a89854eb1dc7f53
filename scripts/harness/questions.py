"""What dashboards ask of a pair, in the query language and in plain SQL over rows (ts, a, b)."""

from dataclasses import dataclass

from harness.queries import one_row
from harness.server import Connection

# It counts up the magnitudes of a, and starts again each week. Its readings have many digits.
COUNTER = """SELECT ts, sum(abs(a) / 60) OVER week AS a, b FROM {rows} WHERE a IS NOT NULL
             WINDOW week AS (PARTITION BY date_trunc('week', ts) ORDER BY ts)"""

DAY = "date_trunc('day', ts)"


@dataclass(frozen=True)
class Question:
    name: str
    query: str
    plain: str
    # The same with the columns day and exact, for each day that has rows.
    daily: str
    # The first in numeric, where a sum of floats would drift by more than the bound.
    exact: str | None = None
    # Whether eps is 1% of the answer, or else 0.01.
    is_relative: bool = True

    @property
    def call(self) -> str:
        return f"approx_query('{self.query}', 0.01, a, b, relative => {self.is_relative})"

    @property
    def call_by_day(self) -> str:
        terms = f"0.01, a, b, relative => {self.is_relative}"
        return f"approx_buckets('{self.query}', '1 day', {terms})"


def aggregate(name: str, query: str, of: str, rows: str, *, is_relative: bool = True) -> Question:
    daily = f"SELECT {DAY} AS day, {of} AS exact FROM {rows} GROUP BY 1"
    return Question(name, query, f"SELECT {of} FROM {rows}", daily, is_relative=is_relative)


def increase(rows: str) -> Question:
    def steps(partition: str = "") -> str:
        before = f"lag(a) OVER ({partition} ORDER BY ts) AS before"
        return f"(SELECT ts, a, {before} FROM {rows}) AS steps"

    rise = "CASE WHEN a < before THEN a ELSE a - before END"
    daily = f"""SELECT {DAY} AS day, coalesce(sum({rise}), 0) AS exact
                FROM {steps(f"PARTITION BY {DAY}")} GROUP BY 1"""
    exact = f"SELECT sum({rise}::numeric)::float8 FROM {steps()}"
    return Question("increase", "increase(a)", f"SELECT sum({rise}) FROM {steps()}", daily, exact)


def _end(name: str, rows: str, direction: str) -> Question:
    present = f"FROM {rows} WHERE a IS NOT NULL"
    plain = f"SELECT a {present} ORDER BY ts {direction} LIMIT 1"
    # Arrays compare by their first element, so this needs no sort.
    pair = f"{'min' if direction == 'ASC' else 'max'}(ARRAY[date_part('epoch', ts), a])"
    daily = f"SELECT {DAY} AS day, ({pair})[2] AS exact {present} GROUP BY 1"
    return Question(name, f"{name}(a)", plain, daily)


def unfiltered(rows: str) -> list[Question]:
    ranked = "WITHIN GROUP (ORDER BY a)"
    slope = "regr_slope(a, date_part('epoch', ts)) * 86400"
    return [
        aggregate("median", "median(a)", f"percentile_cont(0.5) {ranked}", rows),
        aggregate(
            "95th percentile", "percentile(a, 0.95)", f"percentile_cont(0.95) {ranked}", rows
        ),
        _end("first", rows, "ASC"),
        _end("last", rows, "DESC"),
        aggregate("slope against time", "regr_slope(a, time) * 86400", slope, rows),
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
        aggregate(
            name,
            f"{of} filter (where {test})",
            of,
            f"{rows} WHERE {test}",
            is_relative=not of.startswith("corr"),
        )
        for name, (of, test) in parts.items()
    ]
