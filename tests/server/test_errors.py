"""An error of PostgreSQL's crosses the extension whole, and a cursor keeps its trees."""

import psycopg
import pytest

from harness.queries import memory, one_row

TREES = """CREATE TABLE t AS SELECT k, segtree_agg(i, random()) AS v
           FROM generate_series(1, 4) AS k, generate_series(1, 50000) AS i GROUP BY k"""


def test_an_error_keeps_its_fields_and_its_context(db):
    db.execute("""CREATE TABLE r (ts bigint PRIMARY KEY, v float8);
                  SELECT segtree_track('r', 'ts', '{}', '{v}', 100);
                  ALTER TABLE r_trees ADD CONSTRAINT late CHECK (period > 0);
                  INSERT INTO r VALUES (1, 1)""")
    with pytest.raises(psycopg.errors.CheckViolation) as caught:
        db.execute("CALL segtree_maintain('r_trees')")
    error = caught.value.diag
    assert (error.table_name, error.constraint_name) == ("r_trees", "late")
    assert [error.context.count(part) for part in ("INSERT INTO", "segtree_maintain")] == [1, 1]


def test_errors_and_names_keep_the_encoding_of_their_database(database, db):
    name = f"{database.dbname}_jp"
    db.execute(f"CREATE DATABASE {name} ENCODING 'EUC_JP' LOCALE 'C' TEMPLATE template0")
    with database.database(name).connect({"client_encoding": "utf8"}) as other:
        other.execute("""CREATE EXTENSION platodb;
                         CREATE TABLE 温度 (部屋 text, 時 bigint, 値 text);
                         SELECT segtree_track('温度', '時', '{部屋}', '{値}', 100);
                         INSERT INTO 温度 VALUES ('台所', 1, '1'), ('屋根', 1, '故障')""")
        assert one_row(other, "SELECT segtree_refresh('温度')")[0] == 1
        assert one_row(other, "SELECT key FROM segtree_problems") == ("(屋根)",)
        with pytest.raises(psycopg.errors.InvalidDatetimeFormat, match="1 日"):
            other.execute("""SELECT approx_rolling_corr(tree, tree, '1 日'::text, 0.1)
                             FROM (SELECT segtree_agg(now(), 1)) AS one (tree)""")
        other.execute("SET ROLE pg_monitor")
        with pytest.raises(psycopg.errors.InsufficientPrivilege, match="温度_trees"):
            other.execute("SELECT * FROM approx_corr_matrix('温度_trees', '部屋', '値', 0.1)")


@pytest.mark.parametrize("query", ["sum(a,", "sum(a, ''x'', ''y'')"], ids=["ours", "the server's"])
def test_errors_leak_no_memory(db, query):
    failing = f"""DO $$ DECLARE t segtree := (SELECT segtree_agg(now(), 1)); BEGIN
                      FOR i IN 1..20000 LOOP
                          BEGIN PERFORM approx_query('{query}', 0, t);
                          EXCEPTION WHEN others THEN NULL; END;
                      END LOOP; END $$"""
    db.execute(failing)
    before = memory(db, "RssAnon")
    db.execute(f"{failing}; {failing}")
    assert memory(db, "RssAnon") - before < 8 * 40_000


@pytest.mark.parametrize("ending", ["CLOSE pairs", "FETCH ALL pairs", "COMMIT; BEGIN"])
def test_a_cursor_over_the_matrix_holds_its_table_until_it_ends(db, ending):
    db.execute(f"""{TREES}; BEGIN;
                   DECLARE pairs NO SCROLL CURSOR FOR SELECT approx_corr_matrix('t', 'k', 'v', 0);
                   FETCH 1 pairs; SAVEPOINT s""")
    with pytest.raises(psycopg.errors.ObjectInUse):
        db.execute("TRUNCATE t")
    db.execute("ROLLBACK TO s")
    assert db.execute("FETCH 2 pairs").rowcount == 2
    db.execute(f"{ending}; TRUNCATE t; ROLLBACK")


def test_a_loop_over_the_matrix_may_commit(db):
    db.execute(f"{TREES}; CREATE TABLE seen (pair text)")
    db.execute("""DO $$ DECLARE found record; BEGIN
                      FOR i IN 1..500 LOOP
                          FOR found IN SELECT approx_corr_matrix('t', 'k', 'v', 0.5) AS pair LOOP
                              INSERT INTO seen VALUES (i); COMMIT;
                          END LOOP;
                      END LOOP; END $$""")
    assert db.execute("SELECT DISTINCT pair FROM seen").rowcount == 500


def test_a_cursor_over_the_matrix_may_fail_in_a_savepoint(db):
    warnings = []
    db.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    db.execute(f"""{TREES}; CREATE SEQUENCE s; BEGIN;
                   DECLARE pairs CURSOR FOR SELECT pair, 1 / (2 - nextval('s'))
                       FROM (SELECT approx_corr_matrix('t', 'k', 'v', 0.5) AS pair) AS pairs;
                   FETCH 1 pairs; SAVEPOINT s""")
    with pytest.raises(psycopg.errors.DivisionByZero):
        db.execute("FETCH 1 pairs")
    db.execute("ROLLBACK TO s; CLOSE pairs; TRUNCATE t; COMMIT")
    assert warnings == []


@pytest.mark.parametrize("function", ["matrix('{}', NULL, '{}'", "top('{}', NULL, '{}', '1', 1"])
def test_a_null_key_column_needs_a_tracked_column(db, function):
    db.execute(f"""{TREES}; CREATE TABLE r (k int, t int, v int);
                   SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10)""")
    with pytest.raises(psycopg.errors.UndefinedColumn, match='value column "typo"'):
        db.execute(f"SELECT approx_corr_{function.format('r', 'typo')}, 0.1)")
    with pytest.raises(psycopg.errors.NullValueNotAllowed, match="is not tracked"):
        db.execute(f"SELECT approx_corr_{function.format('t', 'v')}, 0.1)")
