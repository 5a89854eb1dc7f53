"""No statement takes memory out of proportion, keeps it, or crashes for lack of it."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest
from samples import streamed

from harness.queries import cpu_seconds, memory, one_row

MB = 1 << 20


def private(db):
    return memory(db, "RssAnon")


def make_pair(db, points):
    db.execute(
        f"""CREATE TABLE pair AS SELECT segtree_agg(i, random()) AS a, segtree_agg(i, random()) AS b
            FROM {streamed(points)}"""
    )


@pytest.mark.parametrize("frame", ["UNBOUNDED PRECEDING", "500 PRECEDING"])
@pytest.mark.long
def test_a_window_builds_every_row_in_flat_memory(db, frame):
    def peak_after(rows):
        total = one_row(
            db,
            f"""SELECT sum((segtree_info(tree)).n) FROM
                (SELECT segtree_agg(i, sin(i)) OVER (ORDER BY i ROWS {frame}) AS tree
                FROM {streamed(rows)}) AS w""",
        )[0]
        most = rows if frame.startswith("UNBOUNDED") else 501
        assert total == sum(min(row, most) for row in range(1, rows + 1))
        return memory(db, "VmHWM")

    before = peak_after(600)
    assert peak_after(6000) - before < 4 * MB


@pytest.mark.parametrize("strategy", ["enable_sort", "enable_hashagg"])
@pytest.mark.long
def test_many_small_groups_take_memory_in_proportion(db, strategy):
    db.execute(f"SET work_mem = '1GB'; SET {strategy} = off; SELECT segtree_agg(1, 1)")
    before = memory(db, "VmHWM")
    query = f"""SELECT count(tree), sum((segtree_info(tree)).n) FROM
                (SELECT segtree_agg(i, i) AS tree FROM {streamed(1_000_000)} GROUP BY i % 100000)
                AS groups"""
    assert tuple(one_row(db, query)) == (100_000, 1_000_000)
    assert memory(db, "VmHWM") - before < 120 * 1_000_000


@pytest.mark.parametrize("workers", [0, 1])
@pytest.mark.long
def test_build_memory_bounds_all_groups_together_and_leaves_no_trace(database, db, workers):
    db.execute(f"""CREATE UNLOGGED TABLE t AS SELECT i % 100 AS g, i / 100 AS ts, i % 977 AS v
                   FROM {streamed(3_000_000)}; ANALYZE t""")
    query = """SELECT g, md5(segtree_send(segtree_agg(ts, v))) AS a,
                      md5(segtree_send(segtree_agg(ts, -v, 2))) AS b FROM t GROUP BY g"""
    settings = {"max_parallel_workers_per_gather": workers, "parallel_tuple_cost": 0}
    with database.connect(settings | {"enable_sort": "off", "platodb.build_memory": "4MB"}) as low:
        low.execute("SELECT segtree_agg(1, 1); SELECT count(*) FROM t")
        low.execute("BEGIN; DECLARE trees CURSOR FOR " + query)
        before = private(low)
        low.execute("FETCH 1 trees")
        assert private(low) - before < 8 * MB
        low.execute("ROLLBACK")
        assert sorted(low.execute(query).fetchall()) == sorted(db.execute(query).fetchall())
        with pytest.raises(psycopg.errors.DivisionByZero):
            low.execute("SELECT segtree_agg(ts, v / (ts - 29000)) FROM t GROUP BY g")
        assert low.execute("SELECT FROM pg_ls_tmpdir()").rowcount == 0


def test_build_memory_bounds_the_groups_of_several_nodes_together(database, db):
    db.execute(f"""CREATE UNLOGGED TABLE t AS SELECT i % 20 AS g, i / 20 AS ts, i % 977 AS v
                   FROM {streamed(400_000)}; ANALYZE t""")
    node = "(SELECT g, segtree_agg(ts, v) IS NULL FROM t GROUP BY g OFFSET 0)"
    query = " UNION ALL ".join([node] * 8)
    with database.connect({"enable_sort": "off", "platodb.build_memory": "16MB"}) as low:
        low.execute(
            "SET max_parallel_workers_per_gather = 0; SELECT segtree_agg(1, 1) FROM t LIMIT 0"
        )
        low.execute("BEGIN; DECLARE trees CURSOR FOR " + query)
        before = private(low)
        assert low.execute("FETCH 159 trees").rowcount == 159
        assert private(low) - before < 20 * MB


@pytest.mark.long
def test_a_hash_aggregate_knows_the_size_of_its_states_and_spills(db):
    db.execute(f"CREATE TABLE t AS SELECT i, i % 100000 AS g FROM {streamed(1_000_000)}; ANALYZE t")
    db.execute(
        "SET work_mem = '4MB'; SET enable_sort = off; SET max_parallel_workers_per_gather = 0"
    )
    plan = one_row(db, "EXPLAIN (ANALYZE, FORMAT JSON) SELECT segtree_agg(i, i) FROM t GROUP BY g")[
        0
    ][0]["Plan"]
    assert plan["Planned Partitions"] >= 32
    assert plan["Peak Memory Usage"] < 16 * 1024


PRODUCT = " * ".join(["(a + b + shift(a, 1) + shift(b, 2))"] * 2 + ["(a + b)"] * 4)
FILL = """SELECT segtree_agg(t, t, 1, '{{"fill": "linear"}}')
          FROM unnest('{{0, {}}}'::bigint[]) AS t"""
# One for each kind of long work.
LONG_STATEMENTS = {
    "rows": f"SELECT segtree_agg(i, i) FROM {streamed(3_000_000)}",
    "fill": FILL.format(8_000_000),
    "splits": f"""SELECT segtree_agg(i, random(), NULL,
                  '{{"model": "fourier", "split": "l1", "kappa": 1}}') FROM {streamed(3_000)}""",
    "lags": "SELECT approx_best_lag(a, b, 20000, 0) FROM pair",
    "correlogram": "SELECT count(*) FROM pair, approx_correlogram(a, b, 25, 0)",
    "windows": """SELECT count(*) FROM pair,
                  approx_rolling_corr(a, b, 100000, 0, stride => 40, stop => 110000)""",
    "shared windows": """SELECT count(*) FROM pair,
                         approx_rolling_corr(a, b, 100000, 0.01, stride => 1, stop => 400000)""",
    "matrix": "SELECT count(*) FROM approx_corr_matrix('many', 'key', 'a', 0, start => 9)",
    "products": f"SELECT approx_query('avg({PRODUCT})', 0, a, b) FROM pair",
}


@pytest.fixture(scope="module")
def long_work(shared_server):
    """A database with the tables of LONG_STATEMENTS, and with views of their trees in memory."""
    with shared_server.connect() as db:
        db.execute("CREATE DATABASE long_work")
    with shared_server.database("long_work").connect() as db:
        db.execute("CREATE EXTENSION platodb")
        make_pair(db, 2_000_000)
        many = "many AS SELECT key, a FROM pair, generate_series(1, 12) AS key"
        db.execute(f"""
            CREATE VIEW {many};
            CREATE SCHEMA in_memory; SET search_path = in_memory, public;
            CREATE VIEW pair AS
                SELECT segtree_trim(a, 1e9::bigint) AS a, segtree_trim(b, 1e9::bigint) AS b
                FROM public.pair OFFSET 0;
            CREATE VIEW {many}""")
    return shared_server.database("long_work")


def forever(statement):
    """Repeats a statement, so that on any machine a cancel finds it running."""
    return f"DO $do$ BEGIN LOOP EXECUTE $statement$ {statement} $statement$; END LOOP; END $do$"


def process_state(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]


def cpu_seconds_to_cancel(db, statement, after):
    """Cancels once the backend has worked for `after` CPU seconds, and times the rest of its work.

    The backend stands still while it is signalled, so no wait of this process is counted.
    """
    pid, started = db.info.backend_pid, cpu_seconds(db)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(db.execute, forever(statement))
        while cpu_seconds(db) - started < after and not running.done():
            time.sleep(0.001)
        os.kill(pid, signal.SIGSTOP)
        try:
            while process_state(pid) != "T":
                time.sleep(0.001)
            signalled = cpu_seconds(db)
            os.kill(pid, signal.SIGINT)  # as pg_cancel_backend does
        finally:
            os.kill(pid, signal.SIGCONT)
        with pytest.raises(psycopg.errors.QueryCanceled):
            running.result()
    return cpu_seconds(db) - signalled


@pytest.mark.parametrize("name", LONG_STATEMENTS)
def test_a_cancel_stops_a_long_statement_within_a_small_part_of_its_work(long_work, name):
    # PostgreSQL notices a cancel at each read from TOAST, which would hide a loop that does not.
    settings = {"search_path": "in_memory, public", "max_parallel_workers_per_gather": 0}
    with long_work.connect(settings) as db:
        started = cpu_seconds(db)
        db.execute(LONG_STATEMENTS[name])
        whole = cpu_seconds(db) - started
        for share_done in (0.1, 0.4, 0.7):
            rest = cpu_seconds_to_cancel(db, LONG_STATEMENTS[name], share_done * whole)
            assert rest < whole / 5, share_done


@pytest.mark.long
def test_a_hundred_timeouts_leave_no_growth(long_work):
    def time_out_each(times):
        """Gives the least memory after any, since malloc keeps up to 20 MB of what some free."""
        sizes = []
        for statement in list(LONG_STATEMENTS.values()) * times:
            with pytest.raises(psycopg.errors.QueryCanceled):
                db.execute(f"SET statement_timeout = '30ms'; {forever(statement)}")
            sizes.append(private(db))
        return min(sizes)

    with long_work.connect() as db:
        settled = time_out_each(3)
        time_out_each(13)
        assert time_out_each(5) - settled < 8 * MB


OVERSIZED = {
    "rows": f"SELECT segtree_agg(i, i) FROM {streamed(10**8)}",
    "fill": FILL.format(99_999_999),
    "coefficients": f"""SELECT segtree_agg(i, 1, NULL,
                        '{{"kappa": 1, "model": "haar", "terms": 16}}')
                        FROM {streamed(1_000_000)}""",
    "nodes": f"""SELECT segtree_agg(i, random(), NULL, '{{"kappa": 1}}')
                 FROM {streamed(2_000_000)}""",
}


@pytest.mark.parametrize("megabytes", [60, 75, 100, 130])
@pytest.mark.parametrize("name", OVERSIZED)
@pytest.mark.long
def test_under_a_memory_cap_an_oversized_build_is_an_ordinary_error(database, db, name, megabytes):
    db.execute("SELECT segtree_agg(1, 1)")
    cap = memory(db, "VmSize") + megabytes * MB
    database.run("prlimit", f"--pid={db.info.backend_pid}", f"--as={cap}")
    with database.connect() as bystander:
        for _ in range(2):
            with pytest.raises(psycopg.errors.OutOfMemory):
                db.execute(OVERSIZED[name])
        assert one_row(bystander, "SELECT 1")[0] == 1
    assert one_row(db, "SELECT (approx_avg(segtree_agg(1, 7), 0)).answer")[0] == 7


@pytest.mark.parametrize("name", OVERSIZED)
def test_past_the_memory_setting_a_build_is_refused_with_a_hint(db, name):
    db.execute("SET platodb.build_memory = '100MB'")
    with pytest.raises(psycopg.errors.ProgramLimitExceeded, match="HINT:  Raise the setting"):
        db.execute(OVERSIZED[name])


@pytest.mark.long
def test_the_shared_times_of_a_query_cannot_exhaust_memory(db):
    """Every second time of one tree meets every third of the other, at each of many lags."""
    db.execute(
        f"""CREATE TABLE pair AS SELECT segtree_agg(2 * i, 1) AS a, segtree_agg(3 * i, 1) AS b
            FROM {streamed(20_000_000)}"""
    )
    query = " + ".join(f"count(a * shift(b, {lag}))" for lag in range(64))
    with pytest.raises(psycopg.errors.ProgramLimitExceeded, match="512 MB of shared times"):
        db.execute("SELECT approx_query(%s, 0, a, b) FROM pair", (query,))
