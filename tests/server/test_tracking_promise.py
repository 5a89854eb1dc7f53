"""The promises of a tracking hold under random writes, DDL, retention and refreshes.

Writers, readers and refreshes are different roles with a hostile search path, and some of them are
terminated at random.
"""

import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event

import psycopg
import pytest
from sessions import HOSTILE_PATH, TRAPS, make_roles

from harness.queries import one_row

SEEDS = 3 * int(os.environ.get("PLATODB_SEEDS", "1"))
PARTITIONS = 4
REFRESH = "SELECT segtree_refresh('r_trees')"
# The locks of writers that rely on an entry. A refresh would wait a while for each.
GATES = "SELECT FROM pg_locks WHERE locktype = 'object' AND objid = 'r_trees'::regclass"

# What a statement may meet while others change the table, a refresh while triggers are off, and a
# series where a time is repeated.
RACES = (
    psycopg.errors.CardinalityViolation,
    psycopg.errors.SerializationFailure,
    psycopg.errors.DeadlockDetected,
    psycopg.errors.CheckViolation,
    psycopg.errors.UndefinedTable,
    psycopg.errors.ObjectNotInPrerequisiteState,
)

# DDL that locks no table of the source, and is then rolled back.
UNDONE = [
    "ALTER TABLE r_trees DISABLE TRIGGER ALL",
    "ALTER TABLE r_trees_log OWNER TO pg_monitor",
    "DROP TABLE r_trees_log",
    "DROP TRIGGER segtree_log ON r_trees",
    "TRUNCATE r_trees_log",
]

# In one snapshot: each key and period whose tree is not that of its rows, and that no view shows.
UNEXPLAINED = """
    WITH days AS (SELECT *, date_bin('1 day', ts, '2000-01-01') AS period FROM r),
         bad AS (SELECT DISTINCT sensor, period FROM days GROUP BY 1, 2, ts HAVING count(*) > 1),
         fresh AS (SELECT sensor, period, segtree_agg(ts, v) AS v FROM days
                   WHERE (sensor, period) NOT IN (TABLE bad) GROUP BY 1, 2),
         shown AS (SELECT since, until, key FROM segtree_problems
                   UNION ALL SELECT since, until, NULL FROM segtree_stale WHERE %(counts_stale)s)
    SELECT sensor, period FROM r_trees FULL JOIN fresh USING (sensor, period)
    WHERE (r_trees.v IS DISTINCT FROM fresh.v OR (sensor, period) IN (TABLE bad))
      AND NOT EXISTS (SELECT FROM shown WHERE tstzrange(since, until) @> period
                                          AND (key IS NULL OR key = ROW(sensor)::text))"""

# In one snapshot: a sensor's series beside the rows that the caller may see.
BESIDE_SQL = """
    CREATE FUNCTION beside_sql(own int, first timestamptz, last timestamptz)
    RETURNS TABLE (n bigint, count bigint, lo float8, hi float8, sum float8) STABLE BEGIN ATOMIC
        SELECT coalesce(n, 0), count, lo, hi, sum
        FROM approx_sum(segtree_series('r', 'v', own), 0, since => first, until => last),
             (SELECT count(*), sum(v) FROM r WHERE sensor = own AND ts >= first AND ts < last) AS p;
    END"""


def bounds(number):
    return f"FOR VALUES FROM ('2014-06-{1 + 2 * number}') TO ('2014-06-{3 + 2 * number}')"


def new_partition(number, owner):
    return f"""CREATE TABLE r{number} PARTITION OF r {bounds(number)};
               ALTER TABLE r{number} OWNER TO {owner}"""


def any_write(choose, table="r", first=0, days=2 * PARTITIONS):
    at = f"timestamptz '2014-06-{1 + first}' + interval '{choose.randrange(days * 1440 - 9)} min'"
    some = f"sensor = {choose.randint(1, 3)} AND ts BETWEEN {at} AND {at} + interval '9 h'"
    repeats = int(choose.random() < 0.2)
    insert = f"""INSERT INTO {table} SELECT {at} + i * interval '{choose.random():.6f} s', i, i
                 FROM generate_series(1, 3) AS i"""
    return choose.choice(
        [
            *[insert] * 5,
            f"INSERT INTO {table} SELECT * FROM {table} WHERE {some} LIMIT {repeats}",
            f"UPDATE {table} SET v = v + 1 WHERE {some}",
            f"UPDATE {table} SET sensor = 2, ts = ts - interval '1 ms' WHERE {some}",
            f"DELETE FROM {table} WHERE {some}",
        ]
    )


def any_change(choose, owner, other):
    number = choose.randrange(PARTITIONS)
    table, write = f"r{number}", any_write(choose, f"r{number}", 2 * number, 2)
    detach = f"ALTER TABLE r DETACH PARTITION {table}"
    # Plain SQL may or may not see a partition that is attached while it runs, so this waits.
    attach = (
        f"SELECT pg_advisory_xact_lock(1); ALTER TABLE r ATTACH PARTITION {table} {bounds(number)}"
    )
    lent = choose.choice(["r", "r_trees", "r_trees_log", "r_trees_state", "r_trees_merged"])
    return choose.choice(
        [
            [detach, REFRESH, attach],
            [detach, write, attach],
            [f"DROP TABLE {table}; {new_partition(number, owner)}"],
            [f"ALTER TABLE {table} {way} TRIGGER USER; {write}" for way in ("DISABLE", "ENABLE")],
            [f"SET LOCAL session_replication_role = replica; {write}"],
            [f"TRUNCATE {table}"],
            [f"VACUUM FULL {choose.choice([table, 'r_trees', 'r_trees_log'])}"],
            ["VACUUM r_trees_log"],
            *[[f"BEGIN; {choose.choice(UNDONE)}; SELECT pg_sleep(0.03); ROLLBACK"]] * 3,
            [f"ALTER TABLE {lent} OWNER TO {role}; {write}" for role in (other, owner)],
            [
                f"REASSIGN OWNED BY {owner} TO {other}",
                write,
                f"REASSIGN OWNED BY {other} TO {owner}",
            ],
            [f"SELECT segtree_invalidate('r_trees', '2014-06-{1 + number}', '2014-06-05')"],
        ]
    )


def write(session, choose):
    level = choose.choice(["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
    session.execute(f"BEGIN ISOLATION LEVEL {level}; {any_write(choose)}")
    session.execute(f"SAVEPOINT s; {any_write(choose)}")
    session.execute(choose.choice(["RELEASE s", "ROLLBACK TO s"]))
    session.execute(any_write(choose))
    session.execute(choose.choice(["COMMIT", "COMMIT", "COMMIT", "ROLLBACK"]))


def insert(session, choose):
    """It names no operator, function or type, and so works under the hostile path."""
    at = f"2014-06-{choose.randint(1, 2 * PARTITIONS)} 12:00:{60 * choose.random():09.6f}"
    session.execute(f"INSERT INTO r VALUES ('{at}', {choose.randint(1, 3)}, 1)")


def refresh(session, choose):
    # While a table is lent to another role, its owner may not refresh.
    refusal = suppress(psycopg.errors.InsufficientPrivilege)
    with refusal, session.transaction(force_rollback=choose.random() < 0.2):
        session.execute(REFRESH)


def read(session, choose):
    level = choose.choice(["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
    session.execute(f"BEGIN ISOLATION LEVEL {level}; SELECT pg_advisory_xact_lock_shared(1)")
    for _ in range(2):
        first, days = choose.randint(1, 2 * PARTITIONS), choose.choice([1, 1, 2, 9])
        arguments = f"{choose.randint(1, 3)}, '2014-06-{first}', '2014-06-{first + days}'"
        row = one_row(session, f"SELECT * FROM beside_sql({arguments})")
        assert row.n == row.count
        assert row.sum is None or row.lo <= row.sum <= row.hi


class Job:
    """Repeats a step in a session of its own, and connects again whenever that is terminated.

    Only the steps that succeed are counted.
    """

    def __init__(self, step, pause, settings):
        self.step, self.pause, self.settings, self.steps = step, pause, settings, 0

    def run_until(self, finished, database, seed):
        choose = random.Random(seed)
        while not finished.is_set():
            try:
                with database.connect(self.settings | {"application_name": "victim"}) as session:
                    while not finished.wait(self.pause):
                        with suppress(*RACES):
                            self.step(session, choose)
                            self.steps += 1
                        session.rollback()
            except psycopg.OperationalError as error:
                if type(error) not in (psycopg.OperationalError, psycopg.errors.AdminShutdown):
                    raise


def wait_for_a_step(jobs, running):
    for job, future, steps in [
        (job, future, job.steps) for job, future in zip(jobs, running, strict=True)
    ]:
        while job.steps == steps and not future.done():
            time.sleep(0.005)


def terminate_some(db, choose):
    victims = "SELECT pid FROM pg_stat_activity WHERE application_name = 'victim' AND datname = %s"
    for (pid,) in db.execute(victims, [db.info.dbname]).fetchall():
        if choose.random() < 0.2:
            db.execute("SELECT pg_terminate_backend(%s)", [pid])


def insist(db, statement, parameters=None):
    while True:
        with suppress(psycopg.errors.DeadlockDetected):
            return db.execute(statement, parameters)
        db.rollback()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_each_tree_matches_its_rows_or_a_view_says_why_not(database, db, seed):
    owner, other, writer, reader, guest = make_roles(database, *"abcde")
    db.execute(f"ALTER DATABASE {database.dbname} SET deadlock_timeout = '20ms'")
    db.execute(f"""SET deadlock_timeout = '20ms'; {TRAPS};
        CREATE TABLE r (ts timestamptz, sensor int, v float8) PARTITION BY RANGE (ts);
        ALTER TABLE r OWNER TO {owner}, ENABLE ROW LEVEL SECURITY; {BESIDE_SQL};
        CREATE POLICY some_rows ON r TO {guest} USING (sensor <> 2 AND extract(hour FROM ts) < 13);
        ALTER ROLE {writer} BYPASSRLS; ALTER ROLE {reader} BYPASSRLS;
        GRANT SELECT, INSERT, UPDATE, DELETE ON r TO {writer};
        GRANT SELECT ON r TO {reader}, {guest}""")
    for number in range(PARTITIONS):
        db.execute(new_partition(number, owner))
    db.execute("SELECT segtree_track('r', 'ts', '{sensor}', '{v}', '1 day')")
    hostile = {"search_path": HOSTILE_PATH}
    jobs = [
        *[Job(write, 0.002, {"role": writer}) for _ in range(2)],
        Job(insert, 0.02, {"role": writer, **hostile}),
        Job(refresh, 0.05, {"role": owner if seed % 2 else "postgres", **hostile}),
        *[Job(read, 0.05, {"role": role, **hostile}) for role in (reader, guest)],
    ]

    choose = random.Random(seed)
    for lap in range(6):
        finished = Event()
        with ThreadPoolExecutor(len(jobs)) as pool:
            running = [
                pool.submit(job.run_until, finished, database, choose.random()) for job in jobs
            ]
            try:
                for _ in range(5):
                    wait_for_a_step(jobs, running)
                    # The first laps have no DDL, after which nothing may be in doubt.
                    for statement in any_change(choose, owner, other) if lap > 1 else []:
                        insist(db, statement)
                    terminate_some(db, choose)
                    assert insist(db, UNEXPLAINED, {"counts_stale": True}).fetchall() == []
            finally:
                finished.set()
            [job.result() for job in running]
        db.execute(REFRESH)
        assert db.execute(UNEXPLAINED, {"counts_stale": False}).fetchall() == []
        db.execute(REFRESH)
        assert db.execute(UNEXPLAINED, {"counts_stale": False}).fetchall() == []
        left = db.execute("SELECT key, problem FROM segtree_problems").fetchall()
        assert all(key and (lap > 1 or "more than once" in problem) for key, problem in left)

    db.execute("""DELETE FROM r WHERE (ts, sensor) IN (SELECT ts, sensor FROM r GROUP BY 1, 2
                                                       HAVING count(*) > 1);
                  INSERT INTO r VALUES ('2014-06-02', 4, 1);
                  SELECT segtree_invalidate('r_trees')""")
    db.execute("CALL segtree_maintain('r_trees')")
    assert db.execute(UNEXPLAINED, {"counts_stale": False}).fetchall() == []
    assert db.execute("TABLE r_trees").rowcount > 0
    for role in (reader, guest):
        with database.connect({"role": role, **hostile}) as session:
            for _ in range(10):
                read(session, choose)
                session.rollback()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_serializable_transactions_that_read_a_series_have_a_serial_order(database, db, seed):
    """Each stores the number of readings that it has seen, so no two may store the same."""
    db.execute("""CREATE TABLE r (ts bigint, sensor int, v float8); CREATE SEQUENCE times;
                  INSERT INTO r VALUES (0, 1, 0);
                  SELECT segtree_track('r', 'ts', '{sensor}', '{v}', 1000000)""")
    choose, failures = random.Random(seed), 0
    row = "INSERT INTO r VALUES (nextval('times') + 1000000 * {}, 1, {})"
    count = "SELECT n FROM approx_sum(segtree_series('r', 'v', 1), 1)"

    def transaction(session):
        yield session.execute("BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1")
        seen = one_row(session, count).n
        yield
        yield session.execute(row.format(choose.randrange(2), seen))
        yield session.execute("COMMIT")

    with database.connect() as first, database.connect() as second:
        running = {session: transaction(session) for session in (first, second)}
        for _ in range(500):
            # A row with no reading makes an entry of the log that others then rely on.
            db.execute(choose.choice([row.format(choose.randrange(2), "NULL"), "SELECT"]))
            if choose.random() < 0.4 and not db.execute(GATES).rowcount:
                db.execute(REFRESH)
            session = choose.choice([first, second])
            try:
                next(running[session])
            except (StopIteration, psycopg.errors.SerializationFailure) as end:
                failures += not isinstance(end, StopIteration)
                session.rollback()
                running[session] = transaction(session)
        first.rollback()
        second.rollback()
    stored = [row.v for row in db.execute("SELECT v FROM r WHERE v IS NOT NULL ORDER BY v")]
    assert stored == list(range(len(stored)))
    assert len(stored) > 10
    assert failures > 10


# The hourly points that one tree of all readings would have with `fill`, by sensor and day.
FILLED_ARCHIVE = """
    WITH bins AS (SELECT sensor, date_trunc('hour', ts) AS ts, max(v) AS v
                  FROM archive GROUP BY 1, 2)
    SELECT sensor, date_trunc('day', at), count(*), sum(v)
    FROM (SELECT *, lead(ts) OVER (PARTITION BY sensor ORDER BY ts) AS next FROM bins) AS b,
         generate_series(ts, coalesce(next - interval '1 h', ts), '1 h') AS at
    GROUP BY 1, 2 ORDER BY 1, 2"""
FILLED_TREES = "SELECT sensor, period, n, answer FROM r_trees, approx_sum(v, 0) ORDER BY 1, 2"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_retention_loses_no_history_of_a_filled_series(db, seed):
    """The archive has every reading that has not been deleted on purpose."""
    choose, days = random.Random(seed), 30

    def day(number):
        return f"(timestamptz '2014-06-01' + interval '{number} days')"

    def add(first, count):
        rows = ", ".join(
            f"({day(choose.uniform(first, days - 1))}, {choose.randint(1, 2)}, "
            f"{choose.randrange(99)})"
            for _ in range(count)
        )
        db.execute(f"INSERT INTO r VALUES {rows}; INSERT INTO archive VALUES {rows}")

    db.execute("""CREATE TABLE archive (ts timestamptz, sensor int, v float8);
                  CREATE TABLE r (LIKE archive) PARTITION BY RANGE (ts)""")
    for first in range(0, days, 2):
        ends = f"FROM ({day(first)}) TO ({day(first + 2)})"
        db.execute(f"CREATE TABLE r{first} PARTITION OF r FOR VALUES {ends}")
    for table in ("r", "archive"):
        db.execute(f"INSERT INTO {table} SELECT {day(days - 0.5)}, generate_series(1, 2), 7")
    add(0, choose.choice([25, 200]))
    db.execute("""SELECT segtree_track('r', 'ts', '{sensor}', '{v}', '1 day', '1 h',
                                       '{"fill": "previous", "bin": "max"}')""")
    for first in range(0, days - 4, 2):
        if choose.random() < 0.5:
            if choose.random() < 0.4:
                db.execute(f"SELECT segtree_freeze('r_trees', {day(first + 1)})")
            db.execute(f"DROP TABLE r{first}")
        else:
            cutoff = day(first + choose.uniform(1.1, 1.9))
            db.execute(f"SELECT segtree_freeze_after('r_trees', justify_hours(now() - {cutoff}))")
            db.execute(f"DELETE FROM r WHERE ts < {cutoff}")
        doubts = ["VACUUM FULL r_trees", "VACUUM FULL r", "SELECT segtree_verify('r_trees')"]
        db.execute(choose.choice([*doubts, "SELECT", "SELECT"]))
        add(first + 2, choose.randint(1, 4))
        db.execute(REFRESH)
        assert db.execute(FILLED_TREES).fetchall() == db.execute(FILLED_ARCHIVE).fetchall()
        since = day(choose.uniform(first + 2, days - 3))
        for table in ("r", "archive"):
            db.execute(f"DELETE FROM {table} WHERE ts BETWEEN {since} AND {since} + '30 h'")
        db.execute(REFRESH)
        assert db.execute(FILLED_TREES).fetchall() == db.execute(FILLED_ARCHIVE).fetchall()
