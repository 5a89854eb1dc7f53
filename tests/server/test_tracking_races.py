"""Writers beside DDL, terminated backends and SERIALIZABLE readers, each in one fixed order."""

import re
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from sessions import make_roles, terminate, wait_until, wait_until_blocked

from harness.queries import one_row

SOURCE = """
    CREATE TABLE r AS SELECT 1 AS k, t::bigint, 1::float8 AS v FROM generate_series(0, 99) AS t;
    SELECT segtree_track('r', 't', '{k}', '{v}', 1000)"""
REFRESH = "SELECT segtree_refresh('r_trees')"
BY_SQL = "SELECT sum(v) FROM r WHERE k = 1"
BY_SERIES = "SELECT (approx_sum(segtree_series('r', 'v', 1), 0)).answer"
BY_MATRIX = "SELECT count(*) FROM approx_corr_matrix('r', 'k', 'v', 0.1)"
BY_TREES = "SELECT (approx_sum(segtree_merge(v), 0)).answer FROM r_trees"


def assert_nothing_is_lost(db, total):
    assert [one_row(db, query)[0] for query in (BY_SQL, BY_SERIES)] == [total, total]
    db.execute(REFRESH)
    assert [one_row(db, query)[0] for query in (BY_TREES, BY_SERIES)] == [total, total]


@pytest.mark.parametrize(
    ("ddl", "waits"),
    [
        ("ALTER TABLE r_trees DISABLE TRIGGER ALL", False),
        ("DROP TRIGGER segtree_log ON r_trees", False),
        ("ALTER TRIGGER segtree_source ON r_trees RENAME TO other", False),
        ("ALTER TABLE r_trees OWNER TO pg_monitor", False),
        ("DROP TABLE r_trees_state", False),
        ("DROP TABLE r_trees_log", True),
        ("TRUNCATE r_trees_log", True),
        ("ALTER TABLE r_trees_log DROP CONSTRAINT segtree_log", True),
        ("ALTER TABLE r_trees_log OWNER TO pg_monitor", True),
    ],
)
def test_a_write_beside_ddl_that_is_rolled_back_is_not_lost(database, db, ddl, waits):
    db.execute(SOURCE)
    with database.connect() as writer, ThreadPoolExecutor() as pool:
        db.execute(f"BEGIN; {ddl}")
        writing = pool.submit(writer.execute, "INSERT INTO r VALUES (1, 500, 1000)")
        wait_until_blocked(db, writer) if waits else writing.result()
        db.execute("ROLLBACK")
        writing.result()
    assert_nothing_is_lost(db, 1100)


def stop_and_start(db, way):
    """Two statements. The first stops the tracking, and the second undoes that."""
    if way in ("columns", "replaced"):
        marker = "SELECT tgname, pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname ~ '_columns$'"
        name, definition = one_row(db, marker)
        replace = definition.replace("CREATE", "CREATE OR REPLACE")
        if way == "replaced":
            return re.sub(r"WHEN .* EXECUTE", "WHEN (false) EXECUTE", replace), replace
        return f"DROP TRIGGER {name} ON r", definition
    alter = {
        "link": "ALTER TRIGGER {} ON r_trees RENAME TO {}",
        "log": "ALTER TABLE r_trees_log RENAME CONSTRAINT {} TO {}",
    }[way]
    names = ["segtree_source" if way == "link" else "segtree_log", "other"]
    return alter.format(*names), alter.format(*reversed(names))


@pytest.mark.parametrize("way", ["columns", "replaced", "link", "log"])
def test_a_write_while_the_tracking_is_stopped_warns_and_is_found_later(db, way):
    db.execute(SOURCE)
    (stop, start), warnings = stop_and_start(db, way), []
    db.execute(stop)
    db.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    db.execute("INSERT INTO r VALUES (1, 500, 1000)")
    assert "does not log this change" in warnings[0]
    db.execute(start)
    assert_nothing_is_lost(db, 1100)


def test_a_refresh_that_starts_a_tracking_again_waits_for_unlogged_writes(database, db):
    db.execute(SOURCE)
    stop, start = stop_and_start(db, "link")
    db.execute(stop)
    with database.connect() as writer, ThreadPoolExecutor() as pool:
        writer.execute("BEGIN; INSERT INTO r VALUES (1, 500, 1000)")
        db.execute(start)
        refreshing = pool.submit(db.execute, REFRESH)
        wait_until_blocked(writer, db)
        writer.execute("COMMIT")
        refreshing.result()
    assert_nothing_is_lost(db, 1100)


def test_a_writer_waits_for_a_refresh_that_starts_a_tracking_again(database, db):
    db.execute(SOURCE)
    stop, start = stop_and_start(db, "link")
    db.execute(stop)
    with database.connect() as writer, ThreadPoolExecutor() as pool:
        db.execute(f"BEGIN; {start}; {REFRESH}")
        writing = pool.submit(writer.execute, "INSERT INTO r VALUES (1, 500, 1000)")
        wait_until_blocked(db, writer)
        db.execute("COMMIT")
        writing.result()
    assert_nothing_is_lost(db, 1100)


@pytest.mark.parametrize("table", ["r_trees_log", "r_trees"])
def test_a_trigger_that_swallows_a_row_of_the_tracking_is_an_error(db, table):
    db.execute(f"""{SOURCE};
        CREATE FUNCTION swallow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
        CREATE TRIGGER swallow BEFORE INSERT ON {table} FOR EACH ROW EXECUTE FUNCTION swallow()""")
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="has been altered"):
        db.execute(f"INSERT INTO r VALUES (1, 5000, 1); {REFRESH}")


@pytest.mark.parametrize("table", ["r", "r_trees_log"])
def test_a_stop_and_a_start_in_the_transaction_of_a_refresh_leave_a_trace(database, db, table):
    owner, other = make_roles(database, "owner", "other")
    db.execute(f"""BEGIN; SET ROLE {owner}; {SOURCE}; RESET ROLE;
                   ALTER TABLE {table} OWNER TO {other}; INSERT INTO r VALUES (1, 500, 1000);
                   ALTER TABLE {table} OWNER TO {owner}; COMMIT""")
    assert_nothing_is_lost(db, 1100)


def test_a_row_that_a_cursor_has_written_is_not_lost_when_a_later_fetch_fails(database, db):
    db.execute(f"""{SOURCE}; INSERT INTO r VALUES (1, 100, 0);
        CREATE FUNCTION put(t int) RETURNS void LANGUAGE plpgsql
            AS 'BEGIN INSERT INTO r VALUES (1, t, 1000 / (103 - t)); END'""")
    with database.connect() as writer:
        writer.execute("""BEGIN; DECLARE c CURSOR FOR SELECT put(generate_series(102, 103));
                          FETCH c; SAVEPOINT s""")
        with pytest.raises(psycopg.errors.DivisionByZero):
            writer.execute("FETCH c")
        writer.execute("ROLLBACK TO s")
        db.execute(REFRESH)
        writer.execute("COMMIT")
    assert_nothing_is_lost(db, 1100)


def test_an_entry_of_an_invalidation_that_is_rolled_back_is_not_relied_on(db):
    db.execute(f"{SOURCE.replace('{k}', '{}')}; INSERT INTO r VALUES (1, 100, 1)")
    db.execute("""BEGIN; SELECT segtree_invalidate('r_trees', 0, 1000);
                  DELETE FROM r WHERE t = 5; ROLLBACK""")
    db.execute(f"DELETE FROM r WHERE t < 50; {REFRESH}")
    assert one_row(db, BY_TREES)[0] == 51


def test_a_row_is_logged_while_the_caches_of_its_table_are_being_rebuilt(database, db):
    """The lookup of a domain reads invalidations, which free the table's list of triggers."""
    db.execute("""
        CREATE DOMAIN tick AS bigint; CREATE TABLE r (k int, t tick, v float8); CREATE TABLE o ();
        SELECT segtree_track('r', 't', '{k}', '{v}', 10);
        CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            PERFORM pg_advisory_xact_lock(1); LOCK o IN ACCESS SHARE MODE;
            PERFORM pg_advisory_xact_lock(2); RETURN NULL; END $$;
        CREATE TRIGGER early AFTER INSERT ON r FOR EACH ROW EXECUTE FUNCTION pause()""")
    with database.connect() as writer, ThreadPoolExecutor() as pool:
        writer.execute("INSERT INTO r VALUES (1, 1, 0)")
        db.execute("SELECT pg_advisory_lock(generate_series(1, 2))")
        writing = pool.submit(writer.execute, "INSERT INTO r VALUES (1, 20, 1)")
        for number, change in [(1, "GRANT USAGE ON DOMAIN tick TO pg_monitor"), (2, "ANALYZE r")]:
            waiters = "SELECT count(*) FROM pg_locks WHERE objid = %s AND NOT granted"
            wait_until(db, waiters, [number])
            db.execute(change)
            db.execute("SELECT pg_advisory_unlock(%s)", [number])
        writing.result()
    assert_nothing_is_lost(db, 1)


def test_a_row_of_the_log_that_was_rolled_back_with_its_columns_is_not_read(db):
    db.execute(SOURCE)
    db.execute("""BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1; SAVEPOINT s;
                  ALTER TABLE r_trees_log ADD a int DEFAULT -4, ADD b int DEFAULT -4;
                  INSERT INTO r VALUES (1, 100, 1); ROLLBACK TO s;
                  ALTER TABLE r_trees_log ADD a text, ADD b text""")
    assert one_row(db, BY_SERIES)[0] == 100


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_a_write_to_another_key_does_not_make_a_series_read_its_rows(database, db, level):
    db.execute(f"{SOURCE}; CREATE TABLE o ()")
    scans = "SELECT seq_scan FROM pg_stat_xact_user_tables WHERE relname = 'r'"
    with database.connect() as writer:
        writer.execute("BEGIN; INSERT INTO r VALUES (2, 5, 1)")
        db.execute(f"BEGIN ISOLATION LEVEL {level}; INSERT INTO o DEFAULT VALUES")
        before = one_row(db, scans)
        assert (one_row(db, BY_SERIES)[0], one_row(db, scans)) == (100, before)


def test_a_second_list_of_columns_does_not_hide_the_first(db):
    db.execute(SOURCE)
    _, definition = stop_and_start(db, "columns")
    db.execute("ALTER TABLE r ADD other bigint")
    db.execute(
        re.sub(r"TRIGGER \w+ AFTER UPDATE OF t", "TRIGGER a AFTER UPDATE OF other", definition)
    )
    db.execute(f"{REFRESH}; INSERT INTO r VALUES (1, 500, 1000, 77000)")
    assert_nothing_is_lost(db, 1100)


@pytest.mark.parametrize("grant", ["SELECT", "ALL"])
def test_a_truncation_in_place_of_a_partition_of_another_role_is_not_lost(database, db, grant):
    (owner,) = make_roles(database, "owner")
    db.execute(f"""SET ROLE {owner}; CREATE TABLE r (k int, t int, v int) PARTITION BY RANGE (t);
                   SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10); RESET ROLE""")
    db.execute(f"""CREATE TABLE p PARTITION OF r DEFAULT; GRANT {grant} ON p TO {owner};
                   INSERT INTO r VALUES (1, 1, 100); {REFRESH};
                   SET LOCAL session_replication_role = replica;
                   TRUNCATE p; INSERT INTO r VALUES (1, 50, 1)""")
    assert_nothing_is_lost(db, 1)


@pytest.mark.parametrize(
    "statements",
    [
        "DROP TRIGGER {0} ON r; TRUNCATE r",
        "ALTER TABLE r DISABLE TRIGGER {0}; TRUNCATE r; ALTER TABLE r ENABLE ALWAYS TRIGGER {0}",
    ],
)
def test_a_truncation_in_place_while_its_trigger_is_off_is_not_lost(db, statements):
    db.execute(f"BEGIN; {SOURCE}")
    (trigger,) = one_row(db, "SELECT tgname FROM pg_trigger WHERE tgname ~ '_truncate$'")
    db.execute(f"{statements.format(trigger)}; INSERT INTO r VALUES (1, 5000, 1); COMMIT")
    assert_nothing_is_lost(db, 1)


def test_the_rows_of_a_child_that_comes_during_a_refresh_reach_no_tree(database, db):
    db.execute(f"{SOURCE}; INSERT INTO r VALUES (1, 100, 1), (1, 5000, 1)")
    with database.connect() as refresher, ThreadPoolExecutor() as pool:
        with database.connect() as holder:
            holder.execute("BEGIN; SELECT FROM r_trees FOR UPDATE")
            refreshing = pool.submit(refresher.execute, REFRESH)
            wait_until_blocked(db, refresher)
            db.execute("CREATE TABLE child () INHERITS (r); INSERT INTO child VALUES (1, 5001, 9)")
        refreshing.result()
    db.execute("DROP TABLE child")
    assert_nothing_is_lost(db, 102)


def test_a_cursor_that_a_trigger_opens_sees_the_row_of_that_trigger(db):
    db.execute(f"""{SOURCE};
        CREATE FUNCTION look() RETURNS trigger LANGUAGE plpgsql AS $$ DECLARE c refcursor := 'c';
            BEGIN OPEN c FOR {BY_SERIES}; RETURN NULL; END $$;
        CREATE TRIGGER early AFTER INSERT ON r FOR EACH ROW EXECUTE FUNCTION look()""")
    db.execute("BEGIN; INSERT INTO r VALUES (1, 500, 1000)")
    assert one_row(db, "FETCH c")[0] == 1100


def test_a_log_with_another_name_for_heap_storage_still_serves(db):
    db.execute(f"""{SOURCE}; CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
                   ALTER TABLE r_trees_log SET ACCESS METHOD other; {REFRESH}""")
    db.execute("INSERT INTO r VALUES (1, 500, 1000)")
    assert_nothing_is_lost(db, 1100)


def test_a_crash_that_empties_an_unlogged_log_loses_no_change(own_server):
    with own_server.connect() as db:
        db.execute(f"{SOURCE}; ALTER TABLE r_trees_log SET UNLOGGED; {REFRESH}")
        db.execute("INSERT INTO r VALUES (1, 500, 1000)")
    own_server.kill()
    own_server.start()
    with own_server.connect() as db:
        assert_nothing_is_lost(db, 1100)


@pytest.mark.parametrize(
    ("locked", "statement"),
    [
        ("r_trees_log", "INSERT INTO r VALUES (1, 201, 1)"),
        ("r_trees_log", "INSERT INTO r VALUES (2, 5000, 1)"),
        ("r_trees_log", "SAVEPOINT s; DELETE FROM r"),
        ("r_trees_log", REFRESH),
        ("r_trees_merged", BY_SERIES),
        ("late", "SELECT segtree_agg(t, v + waiting(t)) FROM r GROUP BY t % 2"),
        (
            "late",
            "SELECT waiting((approx_corr_matrix('pair', 'k', 'v', 0.1)).n - 1)",
        ),
    ],
)
def test_a_backend_that_is_terminated_while_it_waits_leaves_no_lock(
    database, db, locked, statement
):
    db.execute(f"""{SOURCE}; CREATE TABLE late ();
        CREATE VIEW pair AS SELECT i AS k, v FROM r_trees, generate_series(1, 3) AS i;
        CREATE FUNCTION waiting(t bigint) RETURNS int LANGUAGE plpgsql
            AS 'BEGIN IF t = 99 THEN PERFORM FROM late; END IF; RETURN 0; END'""")
    with database.connect() as victim, ThreadPoolExecutor() as pool:
        victim.execute("INSERT INTO r VALUES (1, 200, 1)")
        pid = victim.info.backend_pid
        with database.connect() as holder:
            holder.execute(f"BEGIN; LOCK {locked}")
            running = pool.submit(victim.execute, f"BEGIN; {statement}")
            wait_until_blocked(db, victim)
            terminate(db, pid)
        with pytest.raises(psycopg.errors.AdminShutdown):
            running.result()
    assert db.execute("SELECT FROM pg_locks WHERE pid = %s", [pid]).rowcount == 0
    assert_nothing_is_lost(db, 101)
    assert db.execute("TABLE segtree_stale").rowcount == 0


@pytest.mark.parametrize(
    "read", [BY_SQL, BY_SERIES, BY_MATRIX, "SELECT segtree_series('r', 'v', 2)"]
)
@pytest.mark.parametrize(
    "order",
    [
        "read ingest write commit",
        "ingest write read commit",
        "ingest write commit read",
        "ingest write commit refresh read",
        "write read commit",
    ],
)
def test_write_skew_fails_as_it_does_in_plain_sql(database, db, read, order):
    """The reader closes the books on what it has read, and the writer adds only to open books."""
    db.execute(f"{SOURCE}; CREATE TABLE closed ()")
    key = 2 if "2" in read else 1
    with database.connect() as reader, database.connect() as writer:
        steps = {
            "read": (reader, read),
            "ingest": (db, f"INSERT INTO r VALUES ({key}, 200, 0)"),
            "write": (
                writer,
                f"INSERT INTO r SELECT {key}, 300, 50 WHERE NOT EXISTS (TABLE closed)",
            ),
            "commit": (writer, "COMMIT"),
            "refresh": (db, REFRESH),
        }
        for session in (reader, writer):
            session.execute("BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1")
        for session, statement in map(steps.get, order.split()):
            session.execute(statement)
        with pytest.raises(psycopg.errors.SerializationFailure):
            reader.execute("INSERT INTO closed DEFAULT VALUES; COMMIT")


def test_a_row_that_is_logged_only_after_a_series_was_read_still_conflicts(database, db):
    db.execute(f"""{SOURCE}; CREATE TABLE closed (); CREATE TABLE late ();
        CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN IF new.v = 50 THEN PERFORM FROM late; END IF; RETURN NULL; END';
        CREATE TRIGGER early AFTER INSERT ON r FOR EACH ROW EXECUTE FUNCTION pause()""")
    with database.connect() as reader, database.connect() as writer, ThreadPoolExecutor() as pool:
        for session in (reader, writer):
            session.execute("BEGIN ISOLATION LEVEL SERIALIZABLE; TABLE closed")
        with database.connect() as holder:
            holder.execute("BEGIN; LOCK late")
            writing = pool.submit(writer.execute, "INSERT INTO r VALUES (1, 300, 50); COMMIT")
            wait_until_blocked(db, writer)
            reader.execute(BY_SERIES)
            db.execute("INSERT INTO r VALUES (1, 200, 0)")
        writing.result()
        with pytest.raises(psycopg.errors.SerializationFailure):
            reader.execute("INSERT INTO closed DEFAULT VALUES; COMMIT")


def test_a_serializable_series_locks_only_the_partitions_that_it_depends_on(database, db):
    (guest,) = make_roles(database, "guest")
    db.execute("CREATE TABLE r (k int, t bigint, v float8) PARTITION BY RANGE (t)")
    for i in range(4):
        db.execute(f"CREATE TABLE r{i} PARTITION OF r FOR VALUES FROM ({i}00) TO ({i + 1}00)")
    db.execute(f"""INSERT INTO r SELECT 1, t, 1 FROM generate_series(0, 399) AS t;
                   SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 50);
                   GRANT SELECT ON r TO {guest}""")
    db.execute(f"BEGIN ISOLATION LEVEL SERIALIZABLE; SET ROLE {guest}")
    db.execute("SELECT approx_sum(segtree_series('r', 'v', 1), 0, start => 200, stop => 300)")
    locks = """SELECT relation::regclass::text FROM pg_locks WHERE pid = pg_backend_pid()
               AND mode = 'SIReadLock' AND relation::regclass::text ~ '^r.$' ORDER BY 1"""
    # The first partition has the period which shows that the series is not NULL.
    assert db.execute(locks).fetchall() == [("r0",), ("r2",)]


PARTITIONED = """
    CREATE TABLE r (k int, t bigint, v float8) PARTITION BY RANGE (t);
    CREATE TABLE r1 PARTITION OF r DEFAULT;
    INSERT INTO r SELECT k, t, 1 FROM generate_series(1, 2) AS k, generate_series(0, 99) AS t;
    SELECT segtree_track('r', 't', '{k}', '{v}', 50)"""
RELOAD = "CREATE TEMP TABLE x AS TABLE {0}; TRUNCATE {0}; INSERT INTO {0} TABLE x"
REWRITE = "ALTER TABLE {} ADD noise float8 DEFAULT random()"
REPLACE = (
    """CREATE TABLE r2 AS TABLE r1; DROP TABLE r1; ALTER TABLE r ATTACH PARTITION r2 DEFAULT"""
)
WAITS_FOR_A_TABLE = """SELECT count(*) FROM pg_locks
                       WHERE pid = %s AND locktype = 'relation' AND NOT granted"""


def behind(database, db, ddl, query):
    """The first value of a query that has waited for some DDL, which has then committed."""
    with database.connect() as waiter, ThreadPoolExecutor() as pool:
        db.execute(f"BEGIN; {ddl}")
        try:
            waiting = pool.submit(one_row, waiter, query)
            wait_until(db, WAITS_FOR_A_TABLE, [waiter.info.backend_pid])
        finally:
            db.execute("COMMIT")
        return waiting.result()[0]


@pytest.mark.parametrize("ddl", ["ALTER TABLE r1 SET UNLOGGED", RELOAD.format("r1")])
def test_a_refresh_that_waits_for_a_partitions_rewrite_reads_its_rows(database, db, ddl):
    db.execute(f"{PARTITIONED}; INSERT INTO r VALUES (1, 100, 1)")
    behind(database, db, ddl, REFRESH)
    assert one_row(db, f"{BY_TREES} WHERE k = 1")[0] == 101


def test_a_refresh_freezes_nothing_that_ddl_has_changed_meanwhile(database, db):
    db.execute("""
        CREATE TABLE r (t timestamp, v float8) PARTITION BY RANGE (t);
        CREATE TABLE r1 PARTITION OF r DEFAULT;
        SELECT segtree_track('r', 't', '{}', '{v}', '1 day'::interval);
        SELECT segtree_freeze_after('r_trees', '30 days');
        INSERT INTO r VALUES ('2000-01-01', 1)""")
    unlogged = """LOCK r1; ALTER TABLE r1 DISABLE TRIGGER ALL;
                  INSERT INTO r1 VALUES ('2000-02-02', 2); ALTER TABLE r1 ENABLE TRIGGER ALL"""
    behind(database, db, unlogged, REFRESH)
    for _ in range(2):
        db.execute(REFRESH)
    assert one_row(db, BY_TREES)[0] == 3
    assert one_row(db, "SELECT frozen_before IS NOT NULL FROM segtree_tracked")[0]


OF_TREES = BY_MATRIX.replace("'r'", "'r_trees'")


@pytest.mark.parametrize(
    ("ddl", "query", "answer"),
    [
        (RELOAD.format("r1"), BY_SERIES, 101),
        (RELOAD.format("r"), BY_MATRIX, 1),
        (REPLACE, BY_SERIES, 101),
        (REWRITE.format("r"), BY_SERIES, 101),
        (REWRITE.format("r_trees"), BY_SERIES, 101),
        (REWRITE.format("r_trees_state"), BY_SERIES, 101),
        (RELOAD.format("r_trees"), OF_TREES, 1),
    ],
)
def test_a_reader_that_waits_for_a_rewrite_is_told_to_try_again(database, db, ddl, query, answer):
    db.execute(f"{PARTITIONED}; SELECT segtree_freeze('r_trees', 50)")
    db.execute("INSERT INTO r VALUES (1, 100, 1)")
    with pytest.raises(psycopg.errors.SerializationFailure, match="since the query"):
        behind(database, db, ddl, query)
    assert one_row(db, query)[0] == answer


@pytest.mark.parametrize(
    ("ddl", "query", "answer"),
    [
        ("ALTER TABLE r ADD note text", BY_SERIES, 101),
        ("ALTER TABLE r_trees ADD note text", BY_SERIES, 101),
        ("CREATE TABLE r2 PARTITION OF r FOR VALUES FROM (500) TO (600)", BY_SERIES, 101),
        (f"SAVEPOINT s; {RELOAD.format('r')}; ROLLBACK TO s; LOCK r", BY_SERIES, 101),
        ("REFRESH MATERIALIZED VIEW copied", BY_MATRIX.replace("'r'", "'copied'"), 1),
    ],
)
def test_a_reader_that_waits_for_other_ddl_goes_on(database, db, ddl, query, answer):
    db.execute(f"{PARTITIONED}; CREATE MATERIALIZED VIEW copied AS TABLE r_trees")
    db.execute("INSERT INTO r VALUES (1, 100, 1)")
    assert behind(database, db, ddl, query) == answer


HALVES = """
    CREATE TABLE r (k int, t bigint, v float8) PARTITION BY RANGE (t);
    CREATE TABLE early PARTITION OF r FOR VALUES FROM (0) TO (100);
    CREATE TABLE late PARTITION OF r FOR VALUES FROM (100) TO (200);
    CREATE TABLE rest PARTITION OF r DEFAULT;
    INSERT INTO r SELECT 1, t, 1 FROM generate_series(0, 299) AS t;
    SELECT segtree_track('r', 't', '{k}', '{v}', 10)"""


@pytest.mark.parametrize(
    "move",
    [
        """ALTER TABLE r DETACH PARTITION early; ALTER TABLE r DETACH PARTITION late;
           INSERT INTO early TABLE late; DROP TABLE late;
           ALTER TABLE r ATTACH PARTITION early FOR VALUES FROM (0) TO (200)""",
        """CREATE TABLE more AS TABLE rest; DELETE FROM rest;
           ALTER TABLE r ATTACH PARTITION more FOR VALUES FROM (200) TO (300)""",
        "ALTER TABLE r DETACH PARTITION late; INSERT INTO r TABLE late",
    ],
)
def test_rows_that_move_between_partitions_are_not_missed(database, db, move):
    db.execute(HALVES)
    with database.connect() as reader, ThreadPoolExecutor() as pool:
        db.execute(f"BEGIN; LOCK r; {move}")
        reading = pool.submit(one_row, reader, BY_SERIES)
        wait_until_blocked(db, reader)
        db.execute("COMMIT")
        with pytest.raises(psycopg.errors.SerializationFailure, match="partitioned anew"):
            reading.result()
        assert one_row(reader, BY_SERIES)[0] == 300


def test_a_matrix_does_not_read_the_table_that_has_replaced_its_own(database, db):
    db.execute("""CREATE TABLE own AS SELECT k, segtree_agg(t::bigint, t * k % 7) AS v
                  FROM generate_series(1, 3) AS k, generate_series(1, 50) AS t GROUP BY k""")
    pairs = "SELECT count(*) FROM approx_corr_matrix('own', 'k', 'v', 0.1)"
    swap = "CREATE TABLE new AS TABLE own; DROP TABLE own; ALTER TABLE new RENAME TO own"
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="taken the place"):
        behind(database, db, swap, pairs)
    assert one_row(db, pairs)[0] == 3


def test_a_series_does_not_read_a_view_that_has_taken_its_sources_name(database, db):
    db.execute(f"""CREATE SCHEMA s; CREATE SCHEMA other; {HALVES}; CREATE INDEX slow ON early (t);
        UPDATE r SET v = 2 WHERE t IN (1, 151); ALTER TABLE r SET SCHEMA s;
        CREATE VIEW answer AS {BY_SERIES.replace("'r'", "'s.r'")};
        CREATE VIEW other.r AS SELECT 1 AS k, 151::bigint AS t, 1e6::float8 AS v""")
    with database.connect() as reader, database.connect() as owner, ThreadPoolExecutor() as pool:
        db.execute("BEGIN; DROP INDEX slow")
        reading = pool.submit(one_row, reader, "TABLE answer")
        wait_until_blocked(db, reader)
        owner.execute("ALTER SCHEMA s RENAME TO old; ALTER SCHEMA other RENAME TO s")
        db.execute("ROLLBACK")
        with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="taken the place"):
            reading.result()


def test_a_schema_keeps_its_name_while_a_tracking_is_made_in_it(database, db):
    db.execute("CREATE SCHEMA s; CREATE TABLE s.r (t int, v float8)")
    with database.connect() as caller, database.connect() as owner, ThreadPoolExecutor() as pool:
        db.execute("BEGIN; CREATE TABLE s.r_trees_merged ()")
        tracking = pool.submit(caller.execute, "SELECT segtree_track('s.r', 't', '{}', '{v}', 10)")
        wait_until_blocked(db, caller)
        renaming = pool.submit(owner.execute, "ALTER SCHEMA s RENAME TO old")
        wait_until_blocked(db, owner)
        db.execute("ROLLBACK")
        tracking.result()
        renaming.result()
    assert one_row(db, "SELECT trees::text FROM segtree_tracked")[0] == "old.r_trees"
