"""What dashboards ask of a pair, in the query language and in plain SQL over rows (ts, a, b)."""

from dataclasses import dataclass

from harness.queries import one_row
from harness.server import Connection

# It counts up the magnitudes of a, and starts again each week. Its readings have many digits.
COUNTER = """SELECT ts, sum(abs(a) / 60) OVER week AS a, b FROM {rows} WHERE a IS NOT NULL
             WINDOW week AS (PARTITION BY date_trunc('week', ts) ORDER BY ts)"""

DAY = "date_trunc('day', ts)"

# By the day, in the query language and in SQL. A filter can follow the first.
SLOPE = ("86400 * regr_slope(a, time)", "86400 * regr_slope(a, date_part('epoch', ts))")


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


def _percentile(fraction: float) -> str:
    return f"percentile_cont({fraction}) WITHIN GROUP (ORDER BY a)"


def unfiltered(rows: str) -> list[Question]:
    return [
        aggregate("median", "median(a)", _percentile(0.5), rows),
        aggregate("95th percentile", "percentile(a, 0.95)", _percentile(0.95), rows),
        _end("first", rows, "ASC"),
        _end("last", rows, "DESC"),
        aggregate("slope against time", *SLOPE, rows),
    ]


def _is_high(db: Connection, rows: str, column: str) -> str:
    """A comparison with a round number near the series' mean."""
    return f"{column} > {one_row(db, f'SELECT round(avg({column})::numeric, 1) FROM {rows}')[0]}"


def _where(name: str, query: str, of: str, rows: str, test: str) -> Question:
    query, rows = f"{query} filter (where {test})", f"{rows} WHERE {test}"
    return aggregate(name, query, of, rows, is_relative=not of.startswith("corr"))


def filtered(db: Connection, rows: str) -> list[Question]:
    a, b = (_is_high(db, rows, column) for column in "ab")
    return [
        _where("count above a limit", "count(a)", "count(a)", rows, a),
        _where("mean while b is high", "avg(a)", "avg(a)", rows, b),
        _where("corr while b is high", "corr(a, b)", "corr(a, b)", rows, b),
    ]


def filtered_first(db: Connection, rows: str) -> list[Question]:
    """Statistics that take passes of their own, once a filter has had its."""
    b = _is_high(db, rows, "b")
    return [
        _where("max while b is high", "max(a)", "max(a)", rows, b),
        _where("median while b is high", "median(a)", _percentile(0.5), rows, b),
        _where("slope while b is high", *SLOPE, rows, b),
    ]
