"""No change is lost when writers, refreshes, rollbacks and crashes overlap."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from threading import Event

import psycopg
import pytest
from samples import differences
from sessions import wait_until_blocked

from harness.queries import one_row

REFRESH = "SELECT segtree_refresh('readings_trees')"


def track(db, days=6):
    db.execute(
        f"""CREATE TABLE readings (ts timestamptz, sensor int, v float8) PARTITION BY RANGE (ts);
            CREATE TABLE early PARTITION OF readings FOR VALUES FROM (MINVALUE) TO ('2014-06-04');
            CREATE TABLE late PARTITION OF readings FOR VALUES FROM ('2014-06-04')
            TO ('2016-01-01');
            CREATE INDEX ON readings (ts);
            INSERT INTO readings SELECT timestamptz '2014-06-01' + i * interval '5 min', sensor,
            random()
                FROM generate_series(0, {days} * 288 - 1) AS i, generate_series(1, 3) AS sensor;
            ANALYZE readings;
            SELECT segtree_track('readings', 'ts', '{{sensor}}', '{{v}}', '1 day', '1 min')"""
    )


def stale(db):
    return db.execute("TABLE segtree_stale").rowcount


def test_a_write_that_commits_after_a_refresh_of_its_period_is_not_lost(database, db):
    track(db)
    db.execute("SET lock_timeout = '2min'")
    with database.connect() as slow:
        slow.execute("BEGIN; INSERT INTO readings VALUES ('2014-06-02 00:01', 1, 5)")
        db.execute("INSERT INTO readings VALUES ('2014-06-02 00:02', 1, 6)")
        assert (one_row(db, REFRESH)[0], stale(db)) == (1, 0)
        slow.execute("COMMIT")
    assert (stale(db), differences(db)) == (1, 2)
    assert (one_row(db, REFRESH)[0], differences(db)) == (1, 0)


@pytest.mark.parametrize("ending", ["COMMIT", "ROLLBACK"])
def test_an_open_refresh_holds_up_no_writer_and_hides_no_change(database, db, ending):
    track(db)
    db.execute("SET lock_timeout = '2min'; UPDATE readings SET v = 1 WHERE ts < '2014-06-03'")
    with database.connect() as refresher:
        refresher.execute(f"BEGIN; {REFRESH}")
        db.execute("UPDATE readings SET v = 2 WHERE ts < '2014-06-02'")
        refresher.execute(ending)
    assert one_row(db, REFRESH)[0] == (1 if ending == "COMMIT" else 2)
    assert differences(db) == 0


def test_a_refresh_does_not_wait_for_the_writers_of_a_new_partition(database, db):
    track(db)
    db.execute(
        "CREATE TABLE next PARTITION OF readings FOR VALUES FROM ('2016-01-01') TO (MAXVALUE)"
    )
    db.execute("SET lock_timeout = '2min'; INSERT INTO next VALUES ('2016-02-01', 1, 1)")
    with database.connect() as writer:
        writer.execute("BEGIN; INSERT INTO next VALUES ('2016-02-02', 1, 1)")
        db.execute(REFRESH)
        assert (differences(db), stale(db)) == (0, 0)
        writer.execute("ROLLBACK; TRUNCATE next")
    db.execute(REFRESH)
    assert (differences(db), stale(db)) == (0, 0)


@pytest.mark.parametrize("is_known", [False, True], ids=["found", "remembered"])
def test_an_entry_stays_while_a_writer_relies_on_it(database, db, is_known):
    track(db)
    insert = "INSERT INTO readings VALUES ('2014-06-02 00:01', 1, random())"
    with database.connect() as slow:
        (slow if is_known else db).execute(insert)
        slow.execute(f"BEGIN; {insert}")
        db.execute("INSERT INTO readings VALUES ('2014-06-03 00:01', 1, 5)")
        assert (one_row(db, REFRESH)[0], stale(db), differences(db)) == (2, 1, 0)
        slow.execute("COMMIT")
        assert (one_row(db, REFRESH)[0], stale(db), differences(db)) == (1, 0, 0)
        slow.execute(insert)
    assert (one_row(db, REFRESH)[0], stale(db), differences(db)) == (1, 0, 0)


def test_the_log_grows_with_neither_rows_nor_connections_even_during_a_refresh(database, db):
    track(db)
    db.execute(f"UPDATE readings SET v = 0; BEGIN; {REFRESH}")
    for minute in range(5):
        with database.connect({"default_transaction_isolation": "serializable"}) as writer:
            for sensor in 3 * [1, 2]:
                writer.execute(
                    f"INSERT INTO readings VALUES ('2014-06-02 00:0{minute}', {sensor}, 1)"
                )
    db.execute("COMMIT")
    assert db.execute("TABLE readings_trees_log").rowcount == 2


def test_truncating_a_partition_reads_no_row_and_locks_no_other(database, db):
    track(db)
    with database.connect({"lock_timeout": "2min"}) as other:
        db.execute("BEGIN")
        scans = (
            "SELECT sum(seq_scan + idx_scan) FROM pg_stat_xact_user_tables WHERE relname = 'late'"
        )
        before = one_row(db, scans)
        db.execute("TRUNCATE early")
        other.execute("TRUNCATE late")
        assert one_row(db, scans) == before
        db.execute("COMMIT")
    db.execute(REFRESH)
    assert (differences(db), stale(db)) == (0, 0)


def test_trees_are_kept_when_a_crash_empties_an_unlogged_source(own_server):
    with own_server.connect() as db:
        db.execute("""CREATE UNLOGGED TABLE r (ts, v) AS VALUES (1, 1), (2, 2);
                      SELECT segtree_track('r', 'ts', '{}', '{v}', 10)""")
    own_server.kill()
    own_server.start()
    with own_server.connect() as db:
        db.execute("SELECT segtree_refresh('r_trees')")
        assert db.execute("SELECT start, stop FROM segtree_problems").fetchall() == [(0, 10)]


def test_a_truncate_under_an_old_snapshot_is_not_lost(database, db):
    track(db)
    with database.connect() as old:
        old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
        db.execute(f"INSERT INTO late VALUES ('2015-01-01', 1, 1); {REFRESH}")
        old.execute("TRUNCATE late; COMMIT")
    db.execute(REFRESH)
    assert differences(db) == 0


def test_random_writers_and_refreshes_lose_nothing(database, db):
    track(db)
    finished, rebuilt = Event(), [0, 0]

    def write(seed):
        choose = random.Random(seed)
        with database.connect() as writer:
            for done in count():
                # Each refresher must have had something to rebuild while the writers were at work.
                if done >= 150 and (all(rebuilt) or finished.is_set()):
                    return
                at = f"timestamptz '2014-06-01' + interval '{choose.randrange(8 * 1440)} min'"
                some = (
                    f"sensor = {choose.randint(1, 4)} AND ts BETWEEN {at} AND {at} + interval '2 h'"
                )
                move = f"interval '{choose.randint(-3, 3)} days'"
                changes = [
                    f"INSERT INTO readings VALUES ({at}, {choose.randint(1, 4)}, random())",
                    f"""INSERT INTO late SELECT greatest({at}, '2014-06-04'), i, i
                        FROM generate_series(1, 4) AS i""",
                    f"UPDATE readings SET v = v + 1 WHERE {some}",
                    f"UPDATE readings SET ts = ts + {move}, sensor = 2 WHERE {some}",
                    f"DELETE FROM readings WHERE {some}",
                    f"SAVEPOINT s; DELETE FROM readings WHERE {some}; ROLLBACK TO s",
                    "TRUNCATE early" if choose.random() < 0.1 else "SELECT pg_sleep(0.01)",
                ]
                level = choose.choice(["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
                with suppress(psycopg.errors.SerializationFailure, psycopg.errors.DeadlockDetected):
                    writer.execute(
                        f"BEGIN ISOLATION LEVEL {level}; {'; '.join(choose.sample(changes, 3))}"
                    )
                    writer.execute(choose.choice(["COMMIT", "COMMIT", "ROLLBACK"]))
                writer.rollback()

    def refresh(seed):
        choose = random.Random(seed)
        with database.connect() as refresher:
            while not finished.is_set():
                with suppress(psycopg.errors.DeadlockDetected), refresher.transaction():
                    rebuilt[seed] += one_row(refresher, REFRESH)[0]
                    if choose.random() < 0.2:
                        raise psycopg.Rollback

    db.execute(f"ALTER DATABASE {database.dbname} SET deadlock_timeout = '20ms'")
    with ThreadPoolExecutor(6) as pool:
        refreshes = [pool.submit(refresh, seed) for seed in range(2)]
        for refreshing in refreshes:
            refreshing.add_done_callback(lambda _: finished.set())
        try:
            list(pool.map(write, range(4)))
        finally:
            finished.set()
        [refreshing.result() for refreshing in refreshes]
    db.execute(REFRESH)
    assert (differences(db), stale(db)) == (0, 0)


def test_a_kill_in_the_middle_of_a_refresh_loses_nothing(own_server):
    with (
        own_server.connect() as db,
        own_server.connect() as refresher,
        ThreadPoolExecutor() as pool,
    ):
        track(db)
        db.execute("UPDATE readings SET v = v + 1")
        # The refresh gets as far as the last day, with the log emptied and five days written.
        db.execute("BEGIN; SELECT FROM readings_trees WHERE period = '2014-06-06' FOR UPDATE")
        refreshing = pool.submit(refresher.execute, REFRESH)
        wait_until_blocked(db, refresher)
        with own_server.connect() as other:
            other.execute("CHECKPOINT")
        own_server.kill()
        with pytest.raises(psycopg.OperationalError):
            refreshing.result()
        db.close()
    own_server.start()
    with own_server.connect() as db:
        assert (stale(db), one_row(db, REFRESH)[0], differences(db)) == (6, 6, 0)


def test_the_work_of_a_refresh_follows_the_change_and_not_the_history(database, db):
    def work(days, day="(SELECT date_trunc('day', max(ts)) FROM readings)"):
        track(db, days)
        db.execute(f"{REFRESH}; UPDATE readings SET v = -77 WHERE ts = {day} AND sensor = 1")
        plan = one_row(db, f"EXPLAIN (ANALYZE, BUFFERS, WAL, FORMAT JSON) {REFRESH}")[0][0]["Plan"]
        assert differences(db) == 0
        db.execute("SELECT segtree_untrack('readings_trees'); DROP TABLE readings")
        return plan["WAL Records"], plan["Shared Hit Blocks"] + plan["Shared Read Blocks"]

    work(30)
    (short_wal, short_pages), (long_wal, long_pages) = work(30), work(300)
    assert 0 < long_wal < 1.5 * short_wal < 60
    assert long_pages < 1.5 * short_pages
    # A late day has its block merged again, which is at its longest within about a year.
    (short_wal, short_pages), (long_wal, long_pages) = (work(n, "'2014-06-05'") for n in (370, 570))
    assert 0 < long_wal < 1.5 * short_wal
    assert long_pages < 1.5 * short_pages


def test_a_bulk_load_logs_each_key_and_period_once(db):
    track(db)
    db.execute(
        """INSERT INTO readings SELECT timestamptz '2015-01-01' + i * interval '1 min', i % 7, i
           FROM generate_series(0, 10 * 1440 - 1) AS i"""
    )
    assert one_row(db, "SELECT count(*) FROM readings_trees_log")[0] == 70
