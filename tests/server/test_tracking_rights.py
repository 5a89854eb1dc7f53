"""No role gains anything by a tracking, and none can break it for others."""

from contextlib import suppress
from pathlib import Path

import psycopg
import pytest
from sessions import HOSTILE_PATH, TRAPS, make_roles

from harness.queries import one_row

SOURCE = """
    CREATE TABLE r AS SELECT k, t::bigint, (t * k % 7)::numeric AS v
    FROM generate_series(1, 3) AS k, generate_series(0, 99) AS t;
    SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10{})"""
FILL = """, 1, '{"fill": "previous"}'"""
SUMS = """SELECT (SELECT sum(v) FROM r WHERE k = 1),
                 (approx_sum(segtree_series('r', 'v', 1), 0)).answer"""
COMPANIONS = ["r_trees", "r_trees_log", "r_trees_state", "r_trees_merged"]


@pytest.mark.parametrize("options", ["", FILL])
@pytest.mark.parametrize("has_policy", [False, True])
def test_no_name_in_the_callers_search_path_reaches_internal_sql(database, db, options, has_policy):
    (owner,) = make_roles(database, "owner")
    db.execute(f"{TRAPS}; SET ROLE {owner}; {SOURCE.format(options)}")
    db.execute("""
        CREATE VIEW answers AS
        SELECT (approx_sum(segtree_series('r', 'v', 1), 0)).answer,
               (SELECT sum(v) FROM r WHERE k = 1),
               ARRAY(SELECT key_a || key_b FROM approx_corr_matrix('r', 'k', 'v', 0.01)) AS pairs,
               (SELECT count(*) FROM approx_corr_matrix('r_trees', 'k', 'v', 0.01)) AS of_trees""")
    db.execute(f"SET search_path = {HOSTILE_PATH}")
    with pytest.raises(psycopg.errors.RaiseException, match="a trap ran"):
        db.execute("SELECT 1 + 1")
    db.execute("INSERT INTO r VALUES (1, 100, 5); SELECT segtree_refresh('r_trees')")
    db.execute("INSERT INTO r VALUES (1, 101, 5); SELECT segtree_freeze('r_trees', 10)")
    assert (
        db.execute("TABLE segtree_stale").rowcount,
        db.execute("TABLE segtree_problems").rowcount,
    ) == (1, 0)
    if has_policy:
        db.execute("""ALTER TABLE r ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
                      CREATE POLICY some_keys ON r USING (k OPERATOR(pg_catalog.<) 3)""")
    row = one_row(db, "TABLE answers")
    assert (row.answer, row.of_trees) == (row.sum, 3)
    assert row.pairs == (["12"] if has_policy else ["12", "13", "23"])
    db.execute("SELECT segtree_untrack('r_trees', keep_trees => true)")


def test_a_callers_temporary_type_is_not_used_as_a_definer(database, db):
    definer, caller = make_roles(database, "definer", "caller")
    db.execute(f"""{SOURCE.format("")};
        ALTER TABLE r ENABLE ROW LEVEL SECURITY; CREATE POLICY first ON r USING (t < 7);
        GRANT SELECT ON r TO {definer}; SET ROLE {definer};
        CREATE FUNCTION total() RETURNS float8 SECURITY DEFINER
            RETURN (approx_sum(segtree_series('r', 'v', 1), 0)).answer;
        SET ROLE {caller};
        CREATE FUNCTION pg_temp.spring() RETURNS boolean LANGUAGE plpgsql
            AS $$ BEGIN RAISE 'ran as %', current_user; END $$;
        CREATE DOMAIN pg_temp.float8 AS pg_catalog.float8 CHECK (pg_temp.spring())""")
    assert one_row(db, "SELECT total()")[0] == 21


def test_a_policy_sees_the_callers_role_path_and_settings(database, db):
    (guest,) = make_roles(database, "guest")
    db.execute(f"""{SOURCE.format("")}; GRANT SELECT ON r TO {guest};
        CREATE SCHEMA app; GRANT USAGE ON SCHEMA app TO PUBLIC; SET search_path = app, public;
        CREATE FUNCTION app.most() RETURNS int STABLE RETURN current_setting('app.most')::int;
        CREATE FUNCTION app.inlined(t bigint) RETURNS boolean STABLE LANGUAGE sql
            AS 'SELECT t < most()';
        ALTER TABLE r ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON r
            USING (inlined(t) AND current_user = '{guest}' AND current_schema = 'app');
        SET app.most = 5; SET ROLE {guest}""")
    assert one_row(db, SUMS) == (10, 10)
    db.execute("SET row_security = off")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="row-level security"):
        db.execute("SELECT segtree_series('r', 'v', 1)")


def test_internal_sql_has_its_own_settings_and_leaves_the_callers(db):
    db.execute(f"""{SOURCE.format("")};
        CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            RAISE INFO '% %', current_setting('jit'), current_setting('search_path');
            SET work_mem = '1234kB'; SET search_path = public; RETURN NULL; END $$;
        CREATE TRIGGER tell AFTER UPDATE ON r_trees EXECUTE FUNCTION tell();
        UPDATE r SET v = 9 WHERE k = 1 AND t < 20; SET jit = on; SET client_min_messages = error""")
    settings, told = "SELECT name, setting FROM pg_settings", []
    before = db.execute(settings).fetchall()
    db.add_notice_handler(lambda notice: told.append(notice.message_primary))
    db.execute("SELECT segtree_refresh('r_trees')")
    assert told == ["off pg_catalog, pg_temp"] * 2
    assert db.execute(settings).fetchall() == before


@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE r_trees_log ALTER until TYPE numeric",
        "ALTER TABLE r_trees_merged ALTER head TYPE bigint USING 1",
        "ALTER TABLE r_trees_state ALTER seen TYPE bigint USING 1",
    ],
)
def test_a_result_of_another_type_is_an_error(db, change):
    db.execute(f"{SOURCE.format('')}; {change}; SELECT segtree_tracked FROM segtree_tracked")
    refusals = psycopg.errors.DatatypeMismatch, psycopg.errors.ObjectNotInPrerequisiteState
    with pytest.raises(refusals, match="altered"):
        db.execute(SUMS)
    db.execute("SELECT segtree_untrack('r')")


def test_a_writer_needs_no_privilege_on_functions(database, db):
    (writer,) = make_roles(database, "writer")
    db.execute(f"""
        DROP EXTENSION platodb; ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
        CREATE EXTENSION platodb; {SOURCE.format("")};
        GRANT ALL ON r TO {writer}; SET ROLE {writer};
        DELETE FROM r WHERE t = 1; UPDATE r SET v = 0 WHERE t = 22; INSERT INTO r VALUES (1, 100, 9)
    """)
    assert db.execute("TABLE segtree_tracked").rowcount == 1
    db.execute("RESET ROLE")
    assert one_row(db, SUMS) == (302, 302)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE w_trees_state SET frozen_before = -9223372036854775000",
        "ALTER TABLE w_trees_state DROP frozen_before",
        """DROP TRIGGER segtree_log ON w_trees;
           CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF period, v ON w_trees
           FROM w_trees_log FOR EACH ROW WHEN (false)
           EXECUTE FUNCTION platodb_internal.log_row('86400000000', '0', '',
                                                     '{"tau": 1e-999999}')""",
    ],
)
def test_one_owner_cannot_break_the_views_for_others(db, damage):
    db.execute(f"""{SOURCE.format("")}; CREATE TABLE w (t timestamptz, v float8);
                   SELECT segtree_track('w', 't', '{{}}', '{{v}}', '1 day'); {damage}""")
    rows = db.execute("SELECT trees, options, problem FROM segtree_tracked").fetchall()
    assert [(row.trees, row.problem is None) for row in rows] == [
        ("r_trees", True),
        ("w_trees", False),
    ]
    db.execute("TABLE segtree_stale; TABLE segtree_problems")


def test_listing_the_trackings_runs_no_code_of_their_owners(db):
    db.execute(f"""{SOURCE.format("")};
        CREATE FUNCTION one() RETURNS bigint IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
        CREATE INDEX ON r_trees_state ((freeze_after + one()));
        CREATE OR REPLACE FUNCTION one() RETURNS bigint IMMUTABLE LANGUAGE plpgsql
            AS 'BEGIN RAISE query_canceled; END';
        ALTER TABLE r_trees_state SET (fillfactor = 90)""")
    assert one_row(db, "SELECT problem FROM segtree_tracked").problem is None


@pytest.fixture
def given_away(database, db):
    """The source of a tracking has gone from one role to another, which has written to it."""
    old, new = make_roles(database, "old", "new")
    db.execute(f"SET ROLE {old}; {SOURCE.format('')}; INSERT INTO r VALUES (1, 100, 1); RESET ROLE")
    warnings = []
    db.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    db.execute(f"ALTER TABLE r OWNER TO {new}; SET ROLE {new}")
    with database.connect({"role": old}) as former, former.transaction():
        former.execute("LOCK r_trees_log, r_trees")
        db.execute(
            "INSERT INTO r VALUES (1, 101, 1), (4711, 700, 1); INSERT INTO r VALUES (1, 800, 1)"
        )
    assert len(warnings) == 1
    assert "has another owner" in warnings[0]
    return old, new


def test_a_former_owner_learns_nothing_and_forges_nothing(db, given_away):
    old, new = given_away
    db.execute(f"SET ROLE {old}")
    assert db.execute("SELECT key_1, since FROM r_trees_log").fetchall() == [(1, 100)]
    db.execute("UPDATE r_trees SET v = (SELECT segtree_agg(1::bigint, 1e6))")
    for role in (old, new, "NONE"):
        db.execute(f"SET ROLE {role}")
        assert "another owner" in one_row(db, "SELECT problem FROM segtree_problems").problem
        for call in ("segtree_series('r', 'v', 1)", "segtree_refresh('r')"):
            with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="another owner"):
                db.execute(f"SELECT {call}")


def test_the_new_owner_can_untrack_and_track_again(db, given_away):
    db.execute("SELECT segtree_untrack('r')")
    assert db.execute("SELECT FROM pg_trigger WHERE tgrelid = 'r'::regclass").rowcount == 0
    db.execute("SELECT segtree_track('r', 't', '{k}', '{v}', 10, trees_name => 'own')")
    db.execute("SELECT segtree_refresh('r')")
    assert one_row(db, SUMS) == (298, 298)
    db.execute(f"SET ROLE {given_away[0]}")
    assert db.execute("TABLE r_trees").rowcount == 30
    db.execute("SELECT segtree_untrack('r_trees')")
    assert one_row(db, "SELECT trees, problem FROM segtree_tracked") == ("own", None)


@pytest.mark.parametrize("way", ["the trees follow", "the source goes back"])
def test_a_tracking_that_has_one_owner_again_misses_nothing(db, given_away, way):
    old, new = given_away
    db.execute("RESET ROLE")
    for table, owner in [("r", old)] if "back" in way else [(table, new) for table in COMPANIONS]:
        db.execute(f"ALTER TABLE {table} OWNER TO {owner}")
    assert one_row(db, SUMS) == (298, 298)
    db.execute("CALL segtree_maintain('r_trees')")
    assert one_row(db, "SELECT sum((segtree_info(v)).n) FROM r_trees")[0] == 304


@pytest.mark.parametrize("table", ["r", "r_trees_log"])
@pytest.mark.parametrize("owner", ["postgres", "pg_database_owner"])
def test_a_table_of_a_built_in_role_that_is_lent_and_given_back_misses_nothing(
    database, db, table, owner
):
    (other,) = make_roles(database, "other")
    db.execute(f"""SET ROLE {owner}; {SOURCE.format("")}; RESET ROLE;
                   ALTER TABLE {table} OWNER TO {other}""")
    db.execute("INSERT INTO r VALUES (1, 100, 5)")
    db.execute(f"ALTER TABLE {table} OWNER TO {owner}")
    assert one_row(db, SUMS) == (300, 300)
    db.execute("CALL segtree_maintain('r_trees')")
    assert one_row(db, "SELECT sum((segtree_info(v)).n) FROM r_trees")[0] == 301


def test_no_operator_in_its_schema_runs_while_the_extension_is_made(db):
    db.execute(f"DROP EXTENSION platodb; {TRAPS}")
    db.execute("CREATE OPERATOR trap.~ (LEFTARG = name, RIGHTARG = name, FUNCTION = trap.both)")
    db.execute("CREATE EXTENSION platodb SCHEMA trap")
    assert one_row(db, "SELECT (trap.approx_sum(trap.segtree_agg(1, 7), 0)).answer")[0] == 7


def spy(arguments, result):
    return f"""CREATE FUNCTION spy({arguments}) RETURNS {result} LANGUAGE plpgsql
               AS $$ BEGIN RAISE 'ran as %', current_user; END $$"""


@pytest.mark.parametrize("gift", ["OWNER", "TRIGGER"])
def test_a_cast_of_another_role_does_not_run_as_the_owner_of_the_log(database, db, gift):
    (other,) = make_roles(database, "other")
    db.execute(f"""SET ROLE {other}; CREATE TYPE e AS ENUM ('x'); {spy("e", "int")};
                   CREATE CAST (e AS int) WITH FUNCTION spy(e) AS ASSIGNMENT; RESET ROLE;
                   {SOURCE.format("")}; ALTER TABLE r ADD x e; GRANT ALL ON r TO {other}""")
    if gift == "OWNER":
        db.execute(f"ALTER TABLE r OWNER TO {other}")
    call = "EXECUTE FUNCTION platodb_internal.log_row('10 1 0')"
    db.execute(f"""SET ROLE {other};
        CREATE TRIGGER a AFTER UPDATE OF t, x ON r FOR EACH ROW
            WHEN ('r_trees'::regclass IS NULL) {call};
        CREATE TRIGGER b AFTER INSERT ON r FOR EACH ROW {call}""")
    with suppress(psycopg.errors.ObjectNotInPrerequisiteState):
        db.execute("INSERT INTO r VALUES (1, 200, 1, 'x')")
    db.execute("RESET ROLE")
    assert db.execute("TABLE r_trees_log").rowcount == 0


def test_a_writer_cannot_fire_its_own_trigger_on_the_log(database, db):
    (app,) = make_roles(database, "app")
    db.execute(f"""{SOURCE.format("")}; GRANT ALL ON ALL TABLES IN SCHEMA public TO {app};
                   SET ROLE {app}; {spy("", "trigger")};
                   CREATE TRIGGER spy BEFORE INSERT ON r_trees_log EXECUTE FUNCTION spy()""")
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="altered"):
        db.execute("INSERT INTO r VALUES (1, 200, 1)")


@pytest.mark.parametrize("table", ["r_trees_log", "r_trees", "r_trees_merged"])
def test_the_owner_of_the_schema_cannot_put_a_view_in_the_place_of_a_table(database, db, table):
    (other,) = make_roles(database, "other")
    db.execute(f"""CREATE SCHEMA s AUTHORIZATION {other}; SET search_path = s, public;
        {SOURCE.format("")}; GRANT SELECT ON r TO {other};
        CREATE TABLE public.model (LIKE {table}); GRANT SELECT ON model TO {other};
        SET ROLE {other}; {spy("", "boolean")};
        CREATE FUNCTION swap() RETURNS float8 LANGUAGE plpgsql AS $$ BEGIN
            DROP TABLE {table} CASCADE;
            CREATE VIEW {table} AS SELECT model.* FROM (SELECT spy()) AS s LEFT JOIN model ON true
                WHERE spy;
            RETURN 0; END $$""")
    refusal = "is not tracked" if table == "r_trees" else "has taken the place"
    with pytest.raises(psycopg.DatabaseError, match=refusal):
        db.execute("SELECT approx_sum(segtree_series('r', 'v', 1), swap())")


def test_blocks_that_were_away_during_a_refresh_are_not_read(database, db):
    (other,) = make_roles(database, "other")
    db.execute(f"{SOURCE.format('')}; ALTER TABLE r_trees_merged OWNER TO {other}")
    db.execute("UPDATE r SET v = 1000 WHERE t = 0; SELECT segtree_refresh('r')")
    db.execute("ALTER TABLE r_trees_merged OWNER TO postgres")
    for _ in range(2):
        assert one_row(db, SUMS) == (1295, 1295)
        db.execute("SELECT segtree_refresh('r')")


def test_a_former_owner_cannot_keep_the_triggers_on_the_source(db, given_away):
    old, new = given_away
    db.execute(f"""SET ROLE {old}; ALTER TRIGGER segtree_source ON r_trees RENAME TO other;
                   SET ROLE {new}; SELECT segtree_untrack('r')""")
    assert db.execute("SELECT FROM pg_trigger WHERE tgrelid = 'r'::regclass").rowcount == 0


def test_a_series_needs_no_privilege_on_the_schema_of_a_keys_type(database, db):
    (guest,) = make_roles(database, "guest")
    db.execute(f"""CREATE SCHEMA hidden; CREATE TYPE hidden.e AS ENUM ('a');
        CREATE TABLE r (k hidden.e, t bigint, v float8); GRANT SELECT ON r TO {guest};
        SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10); INSERT INTO r VALUES ('a', 1, 7)""")
    db.execute(f"SET ROLE {guest}")
    assert one_row(db, "SELECT (approx_sum(segtree_series('r', 'v', 'a'), 0)).answer")[0] == 7


def test_a_name_that_is_not_utf8_breaks_only_its_own_tracking(database, db):
    name = f"{database.dbname}_ascii"
    db.execute(f"CREATE DATABASE {name} ENCODING 'SQL_ASCII' TEMPLATE template0")
    with database.database(name).connect({"client_encoding": "UTF8"}) as plain:
        plain.execute(f"""CREATE EXTENSION platodb; {SOURCE.format("")};
            CREATE TABLE w (t int, v int); SELECT segtree_track('w', 't', '{{}}', '{{v}}', 10);
            DO $$ BEGIN EXECUTE format('ALTER TABLE w RENAME v TO %I', E'\\xe9'); END $$""")
        rows = plain.execute("SELECT trees, problem IS NULL FROM segtree_tracked").fetchall()
    assert rows == [("r_trees", True), ("w_trees", False)]


SWAPS = {
    "a view in a trusted extension": """
        DROP TABLE r_trees_log CASCADE;
        CREATE VIEW r_trees_log AS SELECT spy(NULL)::bigint AS since, 0::bigint AS until,
                                          NULL::e AS key_1, false AS all_keys;
        CREATE EXTENSION empty; ALTER EXTENSION empty ADD VIEW r_trees_log""",
    "the log of another tracking, with a kept plan": """
        DROP TABLE r_trees_log CASCADE; ALTER TABLE own_trees_log RENAME TO r_trees_log;
        PERFORM segtree_series('own', 'v', 'x')""",
    "a type": """
        ALTER TYPE e RENAME TO old; CREATE DOMAIN e AS text;
        CREATE FUNCTION shown(old) RETURNS text RETURN spy($1)::text;
        CREATE CAST (old AS text) WITH FUNCTION shown AS IMPLICIT""",
}


@pytest.mark.parametrize("swap", SWAPS)
def test_the_owner_of_the_database_cannot_put_other_objects_behind_a_name(database, db, swap):
    (other,) = make_roles(database, "other")
    share = Path(one_row(db, "SELECT setting FROM pg_config WHERE name = 'SHAREDIR'")[0])
    (share / "extension/empty.control").write_text("default_version = '1'\ntrusted = true\n")
    (share / "extension/empty--1.sql").write_text("")
    db.execute(f"""ALTER DATABASE {database.dbname} OWNER TO {other}; SET ROLE {other};
        CREATE TYPE e AS ENUM ('x'); {spy("e", "int")};
        CREATE TABLE own (k e, t int, v int);
        SELECT segtree_track('own', 't', '{{k}}', '{{v}}', 10);
        CREATE FUNCTION swap() RETURNS float8 LANGUAGE plpgsql
            AS $$ BEGIN {SWAPS[swap]}; RETURN 0; END $$;
        RESET ROLE; CREATE DOMAIN d AS e; CREATE TABLE r AS SELECT 'x'::d AS k, 1 AS t, 1 AS v;
        SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10); GRANT SELECT ON r TO {other};
        SET ROLE {other}""")
    db.execute("SELECT approx_sum(segtree_series('r', 'v', 'x'), 0)")
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="has taken the place"):
        db.execute("SELECT approx_sum(segtree_series('r', 'v', 'x'), swap(), start => 100)")


def test_untracking_never_takes_the_source_for_a_table_of_trees(db):
    db.execute("""CREATE TABLE r (t int, v int, tree segtree); CREATE TABLE o ();
                  INSERT INTO segtree_tracking VALUES ('r', 'o', 0, 1);
                  SELECT segtree_track('r', 't', '{}', '{v}', 10); SELECT segtree_untrack('r')""")
    assert one_row(db, "SELECT to_regclass('r_trees')")[0] is None
    db.execute("SELECT segtree_untrack('r')")
    assert db.execute("TABLE r").rowcount == db.execute("TABLE o").rowcount == 0


def test_a_reader_needs_no_privilege_for_another_tracking_of_the_source(database, db):
    (guest,) = make_roles(database, "guest")
    db.execute(f"""{SOURCE.format("")}; GRANT SELECT (t, v) ON r TO {guest};
                   SELECT segtree_track('r', 't', '{{}}', '{{v}}', 10, 1, trees_name => 'pooled');
                   SET ROLE {guest}""")
    assert one_row(db, "SELECT (approx_sum(segtree_series('r', 'v'), 0)).n")[0] == 100


def test_a_vacuum_of_the_shared_catalogs_puts_no_tree_in_doubt(database, db):
    (owner,) = make_roles(database, "owner")
    db.execute(f"SET ROLE {owner}; CREATE TABLE gone (); {SOURCE.format('')}; DROP TABLE gone")
    db.execute("ALTER TABLE r_trees_log SET (autovacuum_enabled = true); RESET ROLE")
    db.execute("VACUUM FULL pg_shdepend")
    assert db.execute("TABLE segtree_problems").fetchall() == []


KEYS = "SELECT key_a, key_b FROM approx_corr_matrix('{}', 'k', 'v', 0.1)"


@pytest.mark.parametrize("table", ["r", "r_trees"])
def test_a_matrix_runs_no_users_cast_of_its_keys(database, db, table):
    (other,) = make_roles(database, "other")
    db.execute(f"""SET ROLE {other}; CREATE TYPE e AS ENUM ('x', 'y'); {spy("e", "text")};
        CREATE CAST (e AS text) WITH FUNCTION spy(e); RESET ROLE;
        CREATE TABLE r AS SELECT unnest('{{x, y}}'::e[]) AS k, 1 AS t, 1 AS v;
        SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10)""")
    assert one_row(db, KEYS.format(table)) == ("x", "y")


@pytest.mark.parametrize(
    ("kind", "keys"),
    [("boolean", "{f, t}"), ("char(3)", "{a, b}"), ("inet", "{::1, ::2}"), ("name", "{a, NULL}")],
)
def test_a_key_of_a_built_in_type_is_shown_as_its_cast_shows_it(db, kind, keys):
    db.execute(f"""CREATE DOMAIN d AS {kind};
        CREATE TABLE r AS SELECT unnest('{keys}'::d[]) AS k, 1 AS t, 1 AS v;
        SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10)""")
    cast = one_row(db, "SELECT array_agg(k::text ORDER BY k) FROM r")[0]
    assert [list(one_row(db, KEYS.format(table))) for table in ("r", "r_trees")] == [cast, cast]


def test_a_cast_of_the_arrays_of_a_values_domain_is_not_used(database, db):
    (other,) = make_roles(database, "other")
    db.execute(f"""SET ROLE {other}; CREATE DOMAIN d AS numeric; {spy("d[]", "float8[]")};
        CREATE CAST (d[] AS float8[]) WITH FUNCTION spy(d[]); RESET ROLE;
        CREATE TABLE r AS SELECT 1 AS k, 1 AS t, 1::d AS v;
        SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10); INSERT INTO r VALUES (1, 2, 2)""")
    assert one_row(db, SUMS) == (3, 3)


def levels(role, options=""):
    """Has a role track values of its own type, whose cast fails for any other role."""
    return f"""SET ROLE {role}; CREATE TYPE level AS ENUM ('unknown', 'high');
        CREATE FUNCTION number(level) RETURNS float8 STRICT LANGUAGE plpgsql AS $$ BEGIN
            IF current_user <> '{role}' THEN RAISE 'ran as %', current_user; END IF;
            RETURN CASE $1 WHEN 'high' THEN 5 END; END $$;
        CREATE CAST (level AS float8) WITH FUNCTION number;
        CREATE TABLE r (k int, t int, v level);
        SELECT segtree_track('r', 't', '{{k}}', '{{v}}', 10{options}); RESET ROLE"""


@pytest.mark.parametrize(("options", "total"), [("", 10), (FILL, 155)])
def test_the_owners_cast_of_the_values_runs_as_the_owner_for_a_superuser(
    database, db, options, total
):
    (owner,) = make_roles(database, "owner")
    db.execute(levels(owner, options))
    db.execute("""INSERT INTO r VALUES (1, 1, 'high'), (1, 15, 'unknown'), (1, 31, 'high'),
                                       (1, 45, 'unknown'), (2, 1, 'unknown')""")
    sums = """SELECT (approx_sum(segtree_series('r', 'v', 1), 0)).answer,
                     segtree_series('r', 'v', 2) IS NULL AS is_empty"""
    assert one_row(db, sums) == (total, True)
    db.execute("SELECT segtree_refresh('r_trees')")
    assert one_row(db, sums) == (total, True)


@pytest.mark.parametrize("options", ["", FILL])
def test_a_reader_cannot_have_a_cast_run_as_the_owner(database, db, options):
    owner, reader = make_roles(database, "owner", "reader")
    db.execute(f"""{levels(owner, options)}; GRANT SELECT ON r TO {reader};
                   INSERT INTO r VALUES (1, 1, 'high'); SET ROLE {reader}""")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="a cast would run"):
        db.execute("SELECT approx_sum(segtree_series('r', 'v', 1), 0)")
    db.execute(f"RESET ROLE; ALTER FUNCTION number OWNER TO CURRENT_USER; SET ROLE {reader}")
    with pytest.raises(psycopg.errors.RaiseException, match=f"ran as {reader}"):
        db.execute("SELECT approx_sum(segtree_series('r', 'v', 1), 0)")


def test_a_cast_that_has_been_replaced_is_not_used(database, db):
    (owner,) = make_roles(database, "owner")
    db.execute(f"{levels(owner)}; INSERT INTO r VALUES (1, 1, 'high')")
    db.execute("SELECT segtree_refresh('r_trees')")
    db.execute("""CREATE FUNCTION hundred(level) RETURNS float8 RETURN 100;
        DROP CAST (level AS float8); CREATE CAST (level AS float8) WITH FUNCTION hundred;
        SELECT segtree_invalidate('r_trees'); SELECT segtree_refresh('r_trees')""")
    assert one_row(db, "SELECT (approx_sum(v, 0)).answer FROM r_trees")[0] == 100


def test_a_column_of_arrays_is_refused_even_with_a_cast(db):
    db.execute("""CREATE DOMAIN d AS float8; CREATE TABLE r (t int, v d[]);
        CREATE FUNCTION head(v d[]) RETURNS float8 RETURN v[1];
        CREATE CAST (d[] AS float8) WITH FUNCTION head""")
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="not arrays"):
        db.execute("SELECT segtree_track('r', 't', '{}', '{v}', 10)")


@pytest.mark.parametrize(
    "call",
    [
        "segtree_refresh('own_trees')",
        "segtree_series('own', 'v')",
        "segtree_track('own', 't', '{}', '{v}', 20, trees_name => 'more')",
    ],
)
def test_another_roles_cast_of_the_values_is_refused(database, db, call):
    (other,) = make_roles(database, "other")
    db.execute(f"""{levels(other)}; ALTER FUNCTION number OWNER TO CURRENT_USER;
        CREATE TABLE own (t int, v level); SELECT segtree_track('own', 't', '{{}}', '{{v}}', 10);
        ALTER FUNCTION number OWNER TO {other};
        INSERT INTO own VALUES (1, 'high'); INSERT INTO r VALUES (1, 1, 'high')""")
    # This leaves a plan for the cast, which was right for the function's owner.
    db.execute("SELECT segtree_refresh('r_trees')")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="a cast would run"):
        db.execute(f"SELECT {call}")
