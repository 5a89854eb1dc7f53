"""segtree_series is current, in any snapshot and on a replica, and reads only what it needs."""

import os
import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from harness.queries import one_row, pages_touched

SEEDS = int(os.environ.get("PLATODB_SEEDS", "1"))
ZONES = ["UTC", "America/New_York", "Asia/Kolkata", "Pacific/Kiritimati"]
DAYS = 40
REFRESH = "SELECT segtree_refresh('r_trees')"
ROUNDING = 1e-9

# What is tracked, and plain SQL for the points that it should then have.
ROWS = "SELECT sensor, ts, v FROM r WHERE v IS NOT NULL"
FILLED = f"""
    WITH bins AS (SELECT sensor, date_bin('1 h', ts, '2000-01-01 00:00+00') AS ts, avg(v) AS v
                  FROM ({ROWS}) AS r GROUP BY 1, 2)
    SELECT sensor, at AS ts, v
    FROM (SELECT *, lead(ts) OVER (PARTITION BY sensor ORDER BY ts) AS next FROM bins) AS b,
         generate_series(ts, CASE WHEN next - ts <= '{{}}' THEN next - interval '1 h' ELSE ts END,
                         '1 h') AS at"""
KINDS = {
    "plain": ("'6 h'", ROWS),
    "filled": ("""'6 h', '1 h', '{"fill": "previous"}'""", FILLED.format("1 year")),
    "short gaps filled": (
        """'6 h', '1 h', '{"fill": "previous", "max_gap": "30 h"}'""",
        FILLED.format("30 h"),
    ),
}


def any_time(choose):
    return f"timestamptz '2014-03-01 00:00+00' + interval '{choose.randrange(DAYS * 24)} h'"


def any_write(choose):
    at, hours = any_time(choose), choose.choice([1, 9, 200])
    some = f"sensor = {choose.randint(1, 3)} AND ts BETWEEN {at} AND {at} + interval '{hours} h'"
    insert = f"""
        INSERT INTO r SELECT {at} + i * interval '1 h', sensor, hashint4(i + sensor) % 999 / 10.0
        FROM generate_series(1, {hours}, {choose.choice([1, 7])}) AS i,
             generate_series({choose.randint(1, 3)}, 3) AS sensor ON CONFLICT DO NOTHING"""
    update = f"UPDATE r SET v = {choose.choice(['v::numeric + 1', 'NULL'])} WHERE {some}"
    return choose.choice([insert, insert, insert, update, f"DELETE FROM r WHERE {some}"])


def check(db, choose, points):
    """In one statement, and so in one snapshot."""
    db.execute(f"SET LOCAL TimeZone = '{choose.choice(ZONES)}'; SET LOCAL enable_nestloop = off")
    since, until = (
        choose.choice([endless, f"date_trunc('day', {any_time(choose)})", any_time(choose)])
        for endless in ("'-infinity'", "'infinity'")
    )
    lag, ends = choose.choice([0, 0, -50, 31]), f"since => {since}, until => {until}"
    first, second = sorted(choose.sample([1, 2, 3], 2))
    during = f"a.sensor = {first} AND a.ts >= {since} AND a.ts < {until}"
    a, b = (f"segtree_series('r', 'v', {sensor})" for sensor in (first, second))
    # corr() takes the rounding of a constant for its variance, whereas comparisons are exact.
    pairs = f"""SELECT CASE WHEN min(a.v) < max(a.v) AND min(b.v) < max(b.v)
                            THEN corr(a.v, b.v) END, count(*)
                FROM p AS a JOIN p AS b
                ON (b.sensor, b.ts) = ({second}, a.ts + interval '{{}} h') WHERE {during}"""
    matrix = f"""(VALUES (0)) AS one LEFT JOIN approx_corr_matrix('r', 'sensor', 'v', 0.01, {ends})
                 ON (key_a, key_b) = ('{first}', '{second}')"""
    questions = [
        (f"approx_sum({a}, 0, {ends})", f"SELECT sum(v), count(*) FROM p AS a WHERE {during}"),
        (f"approx_xcorr({a}, {b}, '{lag} h', 0.01, {ends})", pairs.format(lag)),
        (matrix, pairs.format(0)),
    ]
    for ours, plain in questions:
        query = f"""WITH p AS ({points})
                    SELECT answer, lo, hi, n, exact, count
                    FROM {ours}, ({plain}) AS plain (exact)"""
        r = one_row(db, query)
        assert (r.n or 0) == r.count, query
        assert (r.answer is None) == (r.exact is None), (r, query)
        if r.exact is not None:
            assert r.lo - ROUNDING <= r.exact <= r.hi + ROUNDING, query


def make_source(db, arguments):
    db.execute(f"""
        SET client_min_messages = warning;
        CREATE TABLE r (ts timestamptz, sensor int, v float8, UNIQUE (sensor, ts))
            PARTITION BY RANGE (ts);
        CREATE TABLE early PARTITION OF r FOR VALUES FROM (MINVALUE) TO ('2014-03-12 00:00+00');
        CREATE TABLE late PARTITION OF r FOR VALUES FROM ('2014-03-12 00:00+00') TO (MAXVALUE);
        SELECT segtree_track('r', 'ts', '{{sensor}}', '{{v}}', {arguments})""")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_answer_is_around_plain_sqls_whether_refreshed_or_not(db, kind, seed):
    (arguments, points), choose = KINDS[kind], random.Random(f"{kind} {seed}")
    make_source(db, arguments)
    had_blocks = False
    for _ in range(70):
        with db.transaction():
            for _ in range(choose.randint(1, 4)):
                db.execute(any_write(choose))
            if choose.random() < 0.03:
                db.execute("TRUNCATE early")
            check(db, choose, points)
        if choose.random() < 0.5:
            db.execute(REFRESH)
            had_blocks |= db.execute("SELECT FROM r_trees_merged").rowcount > 0
        with db.transaction():
            check(db, choose, points)
    assert had_blocks


def test_it_keeps_to_its_snapshot_while_others_write_and_refresh(database, db):
    make_source(db, KINDS["plain"][0])
    finished, choose = Event(), random.Random(0)
    rounds = Counter()

    def keep_running(statement):
        with database.connect() as other:
            while not finished.wait(0.003):
                other.execute(statement())
                rounds[statement] += 1

    def wait_for_a_write_and_a_refresh():
        for statement, job in zip(statements, jobs, strict=True):
            begun = rounds[statement] + 1
            while rounds[statement] <= begun and not job.done():
                time.sleep(0.001)

    writes = random.Random(1)
    statements = [lambda: any_write(writes), lambda: REFRESH]
    with ThreadPoolExecutor() as pool:
        jobs = [pool.submit(keep_running, statement) for statement in statements]
        try:
            for level in ["READ COMMITTED", "REPEATABLE READ"] * 15:
                db.execute(f"BEGIN ISOLATION LEVEL {level}")
                check(db, choose, ROWS)
                wait_for_a_write_and_a_refresh()
                check(db, choose, ROWS)
                db.execute("COMMIT")
        finally:
            finished.set()
        [job.result() for job in jobs]


def test_a_writer_sees_its_own_row_whose_entry_is_later_than_its_snapshot(database, db):
    make_source(db, KINDS["plain"][0])
    insert = "INSERT INTO r VALUES ('2014-03-01 00:0{0}+00', 1, {0})"
    db.execute(f"{insert.format(1)}; {REFRESH}")
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    with database.connect() as other:
        other.execute(insert.format(2))
    db.execute(insert.format(4))
    assert one_row(db, "SELECT * FROM approx_sum(segtree_series('r', 'v', %s), 0)", [1]).answer == 5


def test_it_is_current_on_a_replica(own_server):
    with own_server.connect() as db:
        make_source(db, KINDS["filled"][0])
        choose = random.Random(2)
        for statement in [*(any_write(choose) for _ in range(30)), REFRESH]:
            db.execute(statement)
        for _ in range(9):
            db.execute(any_write(choose))
    with own_server.replica() as replica, replica.connect({"jit": "off"}) as db:
        assert db.execute("TABLE segtree_stale").rowcount > 0
        for _ in range(10):
            with db.transaction():
                check(db, choose, KINDS["filled"][1])


def test_the_trees_of_an_ordinary_role_are_trusted_after_wal_replay(own_server):
    with own_server.connect() as db:
        db.execute("""CREATE ROLE plain; GRANT ALL ON SCHEMA public TO plain; SET ROLE plain;
                      CREATE TABLE r AS SELECT i AS t, i AS v FROM generate_series(1, 99) AS i;
                      SELECT segtree_track('r', 't', NULL, '{v}', 10)""")
    own_server.kill()
    own_server.start()
    with own_server.connect() as db, db.transaction():
        assert one_row(db, "SELECT * FROM approx_sum(segtree_series('r', 'v'), 0)").answer == 4950
        assert one_row(db, "SELECT pg_stat_get_xact_numscans('r'::regclass)")[0] == 0


def test_a_key_may_be_a_parameter_of_no_stated_type(db):
    db.execute("""CREATE TABLE r AS SELECT 7 AS site, text 'attic' AS room, i AS t, i AS v
                  FROM generate_series(1, 9) AS i;
                  SELECT segtree_track('r', 't', '{site, room}', '{v}', 5)""")
    query = "SELECT * FROM approx_sum(segtree_series('r', 'v', %s, %s), 0)"
    for key in [(7, "attic"), ("7", "attic")]:
        assert one_row(db, query, key).answer == 45


def test_the_pages_read_follow_neither_the_periods_nor_stale_ones_out_of_range(db):
    db.execute("""CREATE TABLE r AS SELECT i AS t, i % 77 AS v FROM generate_series(0, 99999) AS i;
                  CREATE INDEX ON r (t); ANALYZE r;
                  SELECT segtree_track('r', 't', NULL, '{v}', 40)""")
    query = "SELECT * FROM approx_avg(segtree_series('r', 'v'), 0.1, stop => {})"
    assert pages_touched(db, query.format(100_000)) < 40
    before = pages_touched(db, query.format(50_000))
    db.execute("UPDATE r SET v = 0 WHERE t BETWEEN 70000 AND 72000")
    assert pages_touched(db, query.format(50_000)) <= before + 3
    sizes = """SELECT (SELECT sum(pg_column_size(tree) + coalesce(length(head), 0))
                       FROM r_trees_merged) <= sum(pg_column_size(v)) FROM r_trees"""
    assert one_row(db, sizes)[0]


def test_blocks_that_grow_period_by_period_are_those_of_one_build(db):
    db.execute("""CREATE TABLE r (t int, v int, w int); CREATE INDEX ON r (t);
                  SELECT segtree_track('r', 't', NULL, '{v, w}', 10)""")
    for t in [*range(4900, 5115, 5), 5200, 4950 + 1, 11_000]:
        db.execute(f"INSERT INTO r VALUES ({t}, {t % 7}, {t % 9}); {REFRESH}")
    db.execute(f"UPDATE r SET w = NULL WHERE t < 5000; {REFRESH}")
    blocks = "SELECT value_number, since, until, tree FROM r_trees_merged ORDER BY 1, 2"
    grown = db.execute(blocks).fetchall()
    db.execute(f"SELECT segtree_verify('r_trees'); {REFRESH}")
    assert grown == db.execute(blocks).fetchall() != []
