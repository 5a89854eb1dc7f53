"""Ten years of daily periods by name, beside one tree of the same rows."""

from collections.abc import Iterator

from benches.contest import Side, approx, approx_query, contest
from benches.groups.periods import refresh_one_day, tracked
from benches.lab import SERIAL, Lab
from benches.rows import Row, Timed, faster, figure, within
from harness.queries import one_row

YEAR = 365


def _by_name(table: str, call: str) -> str:
    a, b = (f"segtree_series('{table}', '{column}')" for column in "ab")
    return f"SELECT * FROM {call.format(a=a, b=b)}"


def _against_one_tree(lab: Lab, table: str, name: str) -> Iterator[Row]:
    trees = f"SELECT segtree_agg(ts, a) AS a, segtree_agg(ts, b) AS b FROM {table}"
    lab.create(f"{table}_whole", trees)
    since = one_row(lab.db, f"SELECT (max(ts) - interval '30 days')::text FROM {table}")[0]
    questions = [
        ("correlation", "approx_corr({a}, {b}, 0.01)", "corr(a, b)", "true", 3),
        (
            "the same for the last 30 days",
            f"approx_corr({{a}}, {{b}}, 0.01, since => '{since}')",
            "corr(a, b)",
            f"ts >= '{since}'",
            None,
        ),
        ("mean", "approx_avg({a}, 0.01)", "avg(a)", "true", None),
    ]
    for work, call, plain, rows, target in questions:
        exact = one_row(lab.db, f"SELECT {plain} FROM {table} WHERE {rows}")[0]
        whole = approx_query(f"{table}_whole", call.format(a="a", b="b"))
        sides = [(f"{name}: {work}", _by_name(table, call)), ("one tree", whole)]
        ours, peer = contest(lab, [approx(lab, side, query, exact) for side, query in sides])
        yield within(ours, peer, target) if target else faster(ours, peer)


def _space(lab: Lab, table: str, name: str) -> Row:
    sizes = f"SELECT pg_total_relation_size('{table}_trees_merged') AS blocks, "
    sizes += f"pg_total_relation_size('{table}_trees') AS trees"
    blocks, trees = one_row(lab.db, sizes)
    ours, theirs = (f"{figure(size / 1e6)} MB" for size in (blocks, trees))
    reached = f"{figure(blocks / trees)}x the space"
    return Row(f"{name}: blocks", ours, "periods' trees", theirs, reached, "1x", blocks <= trees)


def _with_today_stale(lab: Lab, table: str, name: str, target: int | None) -> Row:
    lab.db.execute(f"UPDATE {table} SET a = a + 1 WHERE ts = (SELECT max(ts) FROM {table})")
    plain, query = f"SELECT corr(a, b) FROM {table}", _by_name(table, "approx_corr({a}, {b}, 0.01)")
    ours = approx(lab, f"{name}: today stale", query, one_row(lab.db, plain).corr)
    timed, serial = contest(lab, [ours, Side("serial corr()", lab.best_statement(plain, SERIAL))])
    lab.db.execute(f"SELECT segtree_refresh('{table}_trees')")
    return faster(timed, serial, target)


def _late_day(lab: Lab, tables: tuple[str, str], name: str) -> Row:
    """The day is in the longest block that each history has."""
    times: dict[str, list[float]] = {table: [] for table in tables}
    for _ in range(lab.rounds):
        for table in tables:
            longest = f"""SELECT (timestamptz '2000-01-01 00:00+00'
                                  + (until - 1) * interval '1 us' - interval '1 day')::date::text
                          FROM {table}_trees_merged ORDER BY pg_column_size(tree) DESC LIMIT 1"""
            times[table].append(refresh_one_day(lab, table, one_row(lab.db, longest)[0])[0])
    long, short = times.values()
    return within(Timed(f"{name}: refresh of a late day", long), Timed("with one year", short), 2)


def ten_years(lab: Lab) -> Iterator[Row]:
    days = max(YEAR, round(10 * YEAR * lab.scale))
    for seconds, target in ((1800, None), (5, 100)):
        table, year, name = f"decade_{seconds}", f"year_{seconds}", f"{days} days at {seconds} s"
        tracked(lab, table, days, seconds)
        tracked(lab, year, YEAR, seconds)
        yield from _against_one_tree(lab, table, name)
        yield _space(lab, table, name)
        yield _with_today_stale(lab, table, name, target)
        yield _late_day(lab, (table, year), name)


BENCHMARKS = {"decade": ten_years}
