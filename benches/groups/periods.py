"""Managed trees: asking across periods, and what keeping them current costs."""

from collections.abc import Iterator

from benches.contest import Side, approx, approx_query, contest
from benches.lab import SERIAL, Lab, progress
from benches.rows import Row, Timed, faster, figure, within
from benches.timing import seconds as time_of
from harness.queries import one_row

DAY = 86_400


def _readings(days: int, seconds: int) -> str:
    """A daily cycle, weather and noise, read to two decimals."""
    a = "21 + 2 * sin(2 * pi() * day) + 3 * sin(day / 9) + 0.2 * random()"
    b = "45 - 4 * sin(2 * pi() * day + 1) + 9 * sin(day / 13) + random()"
    return f"""
        SELECT timestamptz '2015-01-01' + i * interval '{seconds} s' AS ts,
               round(100 * ({a})) / 100 AS a, round(100 * ({b})) / 100 AS b
        FROM generate_series(0, {days * DAY // seconds - 1}) AS i,
             LATERAL (SELECT i::float8 / {DAY // seconds}) AS clock (day)"""


def tracked(lab: Lab, table: str, days: int, seconds: int = 5) -> None:
    progress(f"Tracking {days} days of readings")
    lab.create(table, _readings(days, seconds))
    lab.db.execute(f"CREATE INDEX ON {table} (ts)")
    lab.db.execute(f"SELECT segtree_track('{table}', 'ts', NULL, '{{a, b}}', '1 day')")


def a_year(lab: Lab) -> Iterator[Row]:
    days = max(30, round(365 * lab.scale))
    tracked(lab, "year", days)
    tracked(lab, "month", 30)
    plain = "SELECT corr(a, b) FROM year"
    merged = "(SELECT segtree_merge(a) AS a, segtree_merge(b) AS b FROM year_trees) AS merged"
    query = approx_query(merged, "approx_corr(a, b, 0.01)")
    ours = approx(lab, f"{days} daily trees, eps 0.01", query, one_row(lab.db, plain).corr)
    timed, serial = contest(lab, [ours, Side("serial corr()", lab.best_statement(plain, SERIAL))])
    yield faster(timed, serial, 50)

    size = one_row(
        lab.db,
        """SELECT sum(bytes) AS whole, sum(summary_bytes) AS summary, sum(n) AS n
           FROM year_trees, segtree_info(a)""",
    )
    whole, summary = (figure(part / size.n) for part in (size.whole, size.summary))
    sizes = f"{whole} bytes a point, {summary} without samples"
    yield Row("daily trees, size", sizes, "", "", "")

    refreshes = {
        table: [refresh_one_day(lab, table) for _ in range(lab.rounds)]
        for table in ("year", "month")
    }
    long, short = (
        Timed(
            f"refresh of 1 day in {span}",
            [time for time, _ in runs],
            f"{max(wal for _, wal in runs) // 1000} kB of WAL",
        )
        for span, runs in zip((days, 30), refreshes.values(), strict=True)
    )
    yield within(long, short, 2)


def refresh_one_day(lab: Lab, table: str, day: str = "2015-01-15") -> tuple[float, int]:
    """Changes one reading. Gives the refresh's time, and the bytes of WAL that it writes."""
    lab.db.execute(f"UPDATE {table} SET a = a + 1 WHERE ts = '{day} 12:00'")
    before = one_row(lab.db, "SELECT pg_current_wal_insert_lsn()::text")[0]
    time = time_of(lambda: lab.db.execute(f"SELECT segtree_refresh('{table}_trees')"))
    return time, int(
        one_row(lab.db, "SELECT pg_current_wal_insert_lsn() - %s::pg_lsn", (before,))[0]
    )


BENCHMARKS = {"periods": a_year}
