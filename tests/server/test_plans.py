"""No ordinary plan reads whole trees, and no lazy tree outlives its statement."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from sessions import wait_until_blocked

from harness.queries import one_row, share_read

TABLES = """
    CREATE TABLE r AS SELECT room, i::bigint AS t, sin(i / 30000.0 + room) + random() / 99 AS a
    FROM generate_series(1, 2) AS room, generate_series(0, 399999) AS i;
    SELECT segtree_track('r', 't', '{room}', '{a}', 50000, trees_name => 'days');
    CREATE TABLE trees AS SELECT room, segtree_merge(a) AS a FROM days GROUP BY room;
    CREATE TABLE rooms AS SELECT i AS room, 'room ' || i AS name FROM generate_series(1, 1000) AS i;
    CREATE TABLE events AS SELECT i % 2 + 1 AS room FROM generate_series(1, 200) AS i;
    CREATE TABLE answers (answer float8);
    CREATE FUNCTION doubled(x float8) RETURNS float8 LANGUAGE plpgsql AS 'BEGIN RETURN 2 * x; END';
    ANALYZE"""
LAZY = {
    "merge": "SELECT room, segtree_merge(a) AS a FROM days GROUP BY room",
    "series": """SELECT room, segtree_series('r', 'a', room) AS a
                 FROM generate_series(1, 2) AS room OFFSET 0""",
}
PLANS = [
    "SELECT name, answer FROM rooms LEFT JOIN ({0}) AS t USING (room), approx_avg(a, 0.01)",
    "SELECT doubled(answer) FROM approx_avg((SELECT a FROM ({0}) AS t WHERE room = 1), 0.01)",
    "WITH t AS ({0}) SELECT answer FROM t AS x, t AS y, approx_corr(x.a, y.a, 0.5)",
    "WITH t AS MATERIALIZED ({0}) SELECT json_agg(result) FROM t, approx_avg(a, 0.01) AS result",
    "INSERT INTO answers SELECT (approx_avg(a, 1)).answer FROM ({0}) AS t ORDER BY random()",
]


@pytest.fixture(scope="module")
def tables(shared_server):
    with shared_server.connect() as db:
        db.execute("CREATE DATABASE plans")
    with shared_server.database("plans").connect() as db:
        db.execute(f"CREATE EXTENSION platodb; {TABLES}")
    return shared_server.database("plans")


@pytest.mark.parametrize("lazy", LAZY)
@pytest.mark.parametrize("plan", PLANS)
def test_hashes_sorts_and_subqueries_read_few_pages(tables, lazy, plan):
    query, table = plan.format(LAZY[lazy]), "days" if lazy == "merge" else "days_merged"
    # A new backend loads the library for this very statement.
    with tables.connect() as db:
        assert share_read(db, query, table) < 0.5
        assert db.execute(query).rowcount > 0
        assert share_read(db, f"SELECT segtree_check(a) FROM ({LAZY[lazy]}) AS t", table) >= 1


def test_stored_trees_are_not_memoized(tables):
    query = "SELECT mean FROM events JOIN trees USING (room), segtree_plot(a, 2, stop => 9)"
    with tables.connect() as db:
        assert "Memoize" not in str(db.execute(f"EXPLAIN {query}").fetchall())


@pytest.mark.parametrize("lazy", LAZY)
@pytest.mark.parametrize(
    "statement",
    [
        "INSERT INTO kept SELECT a FROM t",
        "INSERT INTO kept_rows SELECT ARRAY[ROW(a)::kept] FROM t",
        "SELECT keep(a) FROM t",
        "SELECT keep_any(ARRAY[a]) FROM t",
        ", w AS (INSERT INTO kept SELECT a FROM t) SELECT 1",
        "SELECT (approx_avg(a::audited, 0.1)).n FROM t",
        "SELECT ROW(a)::has_audited IS NULL FROM t",
        "SELECT keep_row(t) FROM t",
        "SELECT keep_row(u) FROM (SELECT * FROM t ORDER BY room OFFSET 0) AS u",
        "SELECT keep_any(ARRAY(SELECT a FROM t AS u WHERE u.room = t.room)) FROM t",
        "SELECT count(*) FROM t WHERE a ### room",
        "SELECT keeping(a) FROM t",
        "SELECT keeping(a) OVER (PARTITION BY room) FROM t",
        "SELECT FROM t JOIN generate_series(1, 2) AS i ON (a ### i) WHERE i = room",
        "INSERT INTO kept_view SELECT a FROM t",
        "INSERT INTO keyed SELECT room FROM t ON CONFLICT (room) DO UPDATE "
        "SET a = (SELECT a FROM t WHERE room = excluded.room)",
        "UPDATE keyed SET a = t.a FROM t WHERE t.room = keyed.room",
        "MERGE INTO keyed USING t ON t.room = keyed.room WHEN MATCHED THEN UPDATE SET a = t.a",
    ],
)
def test_what_a_statement_stores_is_a_whole_tree(tables, lazy, statement):
    with tables.connect() as db, db.transaction(force_rollback=True):
        db.execute("""
            CREATE TABLE kept (a segtree); CREATE TABLE kept_rows (all_rows kept[]);
            CREATE FUNCTION keep(a segtree) RETURNS void LANGUAGE sql
                AS 'INSERT INTO kept VALUES (a)';
            CREATE FUNCTION keep_any(a anyelement) RETURNS void LANGUAGE sql
                AS 'INSERT INTO kept VALUES (a[1])';
            CREATE FUNCTION keep_row(r record) RETURNS void LANGUAGE plpgsql
                AS 'BEGIN INSERT INTO kept VALUES (r.a); END';
            CREATE FUNCTION is_kept(a segtree, n int) RETURNS boolean LANGUAGE plpgsql
                AS 'BEGIN INSERT INTO kept VALUES (a); RETURN true; END';
            CREATE OPERATOR ### (LEFTARG = segtree, RIGHTARG = int, FUNCTION = is_kept);
            CREATE DOMAIN audited AS segtree CHECK (is_kept(VALUE, 0));
            CREATE TYPE has_audited AS (a audited);
            CREATE FUNCTION keep_next(n int, a segtree) RETURNS int RETURN is_kept(a, n)::int;
            CREATE AGGREGATE keeping(segtree) (SFUNC = keep_next, STYPE = int);
            CREATE VIEW kept_view AS TABLE kept;
            CREATE TABLE keyed (room int PRIMARY KEY, a segtree);
            INSERT INTO keyed VALUES (1), (2)""")
        db.execute(f"WITH t AS MATERIALIZED ({LAZY[lazy]}) {statement}")
        db.execute("INSERT INTO kept SELECT (all_rows[1]).a FROM kept_rows")
        db.execute("INSERT INTO kept SELECT a FROM keyed WHERE a IS NOT NULL")
        sizes = one_row(db, "SELECT count(*), min(pg_column_size(a)) FROM kept")
        assert sizes.count == 2
        assert sizes.min > 400_000


@pytest.mark.parametrize("lazy", LAZY)
def test_every_function_finds_the_whole_tree_behind_a_plans_node(tables, lazy):
    each = """SELECT (segtree_info(a)).n, segtree_check(a), md5(a::text),
                     md5(segtree_send(a)) AS sent,
                     a = segtree_rewrite(a) AS same, md5(segtree_trim(a, 999)::text) AS trimmed,
                     (SELECT count(*) FROM segtree_nodes(a)), md5((a || NULL)::text) AS joined,
                     (SELECT md5(segtree_merge(tree)::text) FROM (VALUES (a)) AS one (tree)) AS one
              FROM t ORDER BY room"""
    with tables.connect() as db, db.transaction(force_rollback=True):
        behind = db.execute(f"WITH t AS MATERIALIZED ({LAZY[lazy]}) {each}").fetchall()
        db.execute(f"CREATE TABLE t AS {LAZY[lazy]}")
        assert behind == db.execute(each).fetchall()


@pytest.mark.parametrize("lazy", LAZY)
def test_its_size_is_that_of_the_whole_tree(tables, lazy):
    query = f"SELECT min(pg_column_size(a)) FROM ({LAZY[lazy]}) AS t, approx_avg(a, 1)"
    with tables.connect() as db:
        assert one_row(db, query).min > 400_000


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (SELECT a FROM trees WHERE false), approx_avg(segtree_series('r', 'a', 1), 0.01)",
        "DO $$ DECLARE x float8 := (approx_avg(segtree_series('r', 'a', 1), 0.01)).answer; "
        "BEGIN ASSERT x IS NOT NULL; END $$",
    ],
)
def test_a_series_that_is_a_direct_argument_stays_unread_in_any_statement(tables, query):
    with tables.connect() as db:
        assert share_read(db, query, "days_merged") < 0.25


SMALL = """CREATE TABLE r AS SELECT t::bigint, 1::numeric AS v FROM generate_series(0, 299) AS t;
           SELECT segtree_track('r', 't', '{}', '{v}', 100)"""


@pytest.mark.parametrize("removal", ["DELETE FROM r WHERE t >= 100", "TRUNCATE r"])
@pytest.mark.parametrize("caller", ["{}", "through_plpgsql()"])
def test_a_series_keeps_its_value_within_a_function_that_changes_its_rows(db, removal, caller):
    call = "purge(segtree_series('r', 'v'))"
    db.execute(f"""{SMALL};
        CREATE FUNCTION purge(s segtree) RETURNS bigint[] LANGUAGE plpgsql AS $$
        DECLARE before bigint := (approx_sum(s, 0)).n;
        BEGIN {removal}; RETURN ARRAY[before, (approx_sum(s, 0)).n]; END $$;
        CREATE FUNCTION through_plpgsql() RETURNS bigint[] LANGUAGE plpgsql
            AS $$ BEGIN RETURN {call}; END $$""")
    assert one_row(db, f"SELECT {caller.format(call)}")[0] == [300, 300]


def test_a_stale_series_can_be_the_parameter_of_a_parallel_plan(db):
    db.execute(f"""{SMALL}; INSERT INTO r VALUES (300, 2);
        CREATE TABLE many AS SELECT segtree_agg(t, t % g) AS tree
            FROM generate_series(2, 3000) AS g, generate_series(298, 300) AS t GROUP BY g;
        ANALYZE many;
        CREATE FUNCTION shared(s segtree) RETURNS SETOF bigint LANGUAGE plpgsql STABLE
            AS 'BEGIN RETURN QUERY SELECT min((approx_corr(tree, s, 0.1)).n) FROM many; END';
        SET parallel_setup_cost = 0; SET min_parallel_table_scan_size = 0;
        SET plan_cache_mode = force_generic_plan""")
    assert one_row(db, "SELECT shared(segtree_series('r', 'v'))")[0] == 3


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TABLE c (k int CHECK (keep({}))); INSERT INTO c VALUES (1)",
        "CREATE DOMAIN d AS int CHECK (keep({})); SELECT 1::d",
        """CREATE TABLE c (k int);
           CREATE TRIGGER c AFTER INSERT ON c WHEN (NOT keep({}))
               EXECUTE FUNCTION suppress_redundant_updates_trigger();
           INSERT INTO c VALUES (1)""",
    ],
)
def test_a_series_that_is_named_outside_the_plan_is_a_whole_tree(db, statement):
    db.execute(f"""{SMALL}; CREATE TABLE kept (a segtree);
        CREATE FUNCTION keep(a segtree) RETURNS boolean LANGUAGE plpgsql
            AS 'BEGIN INSERT INTO kept VALUES (a); RETURN true; END'""")
    db.execute(statement.format("segtree_series('r', 'v')"))
    db.execute("SELECT segtree_untrack('r')")
    assert one_row(db, "SELECT (approx_sum(a, 0)).answer FROM kept")[0] == 300


def test_a_sort_may_flatten_a_merge(tables):
    """From PostgreSQL 17 on, a sort flattens its rows in a context where nothing may be freed."""
    query = """SELECT room, (approx_avg(a, 0.1)).n
               FROM (SELECT room, segtree_merge(a) AS a FROM days GROUP BY room
                     ORDER BY sum(room) OFFSET 0) AS sorted"""
    with tables.connect() as db:
        assert db.execute(query).fetchall() == [(1, 400_000), (2, 400_000)]


@pytest.mark.parametrize("scan", ["indexscan", "bitmapscan"])
def test_an_index_scan_that_waits_for_a_series_can_be_cancelled(database, db, scan):
    db.execute("""
        CREATE TABLE r (t int, v int) PARTITION BY RANGE (t);
        CREATE TABLE r1 PARTITION OF r FOR VALUES FROM (0) TO (10);
        CREATE TABLE r2 PARTITION OF r FOR VALUES FROM (10) TO (20); INSERT INTO r VALUES (1, 1);
        SELECT segtree_track('r', 't', '{}', '{v}', 10); INSERT INTO r VALUES (11, 2);
        CREATE TABLE kept AS SELECT segtree_series('r', 'v') AS a; CREATE INDEX ON kept (a)""")
    query = "SELECT count(*) FROM kept WHERE a = (SELECT segtree_series('r', 'v'))"
    with database.connect() as reader:
        reader.execute("""SET enable_seqscan = off; SET enable_indexscan = off;
                          SET enable_bitmapscan = off""")
        reader.execute(f"SET enable_{scan} = on")
        assert "Index Cond" in str(reader.execute(f"EXPLAIN {query}").fetchall())
        db.execute("BEGIN; LOCK r2")
        with ThreadPoolExecutor() as pool:
            reading = pool.submit(one_row, reader, query)
            try:
                wait_until_blocked(db, reader)
                # A backend that has locked a page ignores this. The deadline only ends such a hang.
                db.execute("SELECT pg_cancel_backend(%s)", [reader.info.backend_pid])
                with pytest.raises(psycopg.errors.QueryCanceled):
                    reading.result(timeout=120)
            finally:
                db.execute("ROLLBACK")
        assert one_row(reader, query)[0] == 1


# The first cursor keeps a reference to the series in a sort. The second keeps the series itself.
CURSORS = [
    """(SELECT a FROM (SELECT k, segtree_series('r', 'v', k) AS a
                       FROM generate_series(1, 2) AS k OFFSET 0) AS t ORDER BY -k) AS sorted""",
    """(SELECT a, generate_series(1, 2)
        FROM (SELECT segtree_series('r', 'v', 1) AS a OFFSET 0) AS t OFFSET 0) AS held""",
]


def fetch_around(db, series, ddl):
    """The sums that a cursor gives before and after some DDL."""
    db.execute("""
        CREATE TABLE r (k int, t int, v int, w int) PARTITION BY RANGE (t);
        CREATE TABLE r1 PARTITION OF r FOR VALUES FROM (0) TO (50);
        CREATE TABLE r2 PARTITION OF r DEFAULT;
        INSERT INTO r SELECT k, t, 1, 7 FROM generate_series(1, 2) k, generate_series(0, 98) t;
        SELECT segtree_track('r', 't', '{k}', '{v, w}', 10);
        INSERT INTO r VALUES (1, 99, 1, 7), (2, 99, 1, 7)""")
    with db.transaction():
        db.execute(f"DECLARE sums CURSOR FOR SELECT (approx_sum(a, 0)).answer FROM {series}")
        before = one_row(db, "FETCH sums")[0]
        db.execute(ddl)
        return before, one_row(db, "FETCH sums")[0]


@pytest.mark.parametrize("series", CURSORS, ids=["sorted", "held"])
def test_a_cursor_keeps_its_column_through_a_rename(db, series):
    swap = "ALTER TABLE r RENAME v TO old; ALTER TABLE r RENAME w TO v"
    assert fetch_around(db, series, swap) == (100, 100)


@pytest.mark.parametrize("series", CURSORS, ids=["sorted", "held"])
@pytest.mark.parametrize("table", ["r2", "r_trees"])
def test_a_cursor_fails_after_a_truncation_of_what_it_reads(db, series, table):
    with pytest.raises(psycopg.errors.SerializationFailure, match=table):
        fetch_around(db, series, f"TRUNCATE {table}")
