"""A database of each earlier release takes the update, and all that it holds goes on working."""

import shutil
import tomllib
from pathlib import Path

import pytest

from harness.examples import ROOT, run_script
from harness.queries import one_row
from harness.releases import RELEASED, SPARSE, go_back_to, install_files, store_trackings

RELEASES = ["0.1.0", "0.2.0"]

PUBLIC_FUNCTIONS = """
    SELECT p.oid, proname AS name, prokind = 'a' AS is_aggregate, proretset AS is_set,
           proargnames[1:pronargs - pronargdefaults] AS names,
           (proargtypes::regtype[]::text[])[0:pronargs - pronargdefaults - 1] AS types
    FROM pg_proc AS p JOIN pg_depend ON objid = p.oid AND classid = 'pg_proc'::regclass
    WHERE deptype = 'e' AND prokind <> 'p'
      AND (obj_description(p.oid, 'pg_proc') IS NOT NULL OR proname = 'segtree_series')
    ORDER BY p.oid"""

BY_NAME = {
    "a": "a",
    "b": "b",
    "x": "b",
    "query": "'avg(a)'",
    "trees": "'pair'",
    "key_column": "'room'",
    "tree_column": "'a'",
    "max_bytes": "1000",
    "step": "NULL",
    "options": "NULL",
    "value": "temperature",
}
BY_TYPE = {
    "segtree": "a",
    "double precision": "0.01",
    "integer": "2",
    "bigint": "2",
    "interval": "'4 min'",
    "text": "'4 min'",
}
SERIES_BY_KEY_TYPES = {
    (): "'no_key', 'v'",
    ('"any"',): "'two_keys', 'v', 1, 2",
    ("text[]",): "'two_keys', 'v', text '1', text '2'",
    ('"any"', "text"): "'two_keys', 'v', 1, text '2'",
    ("text", '"any"'): "'two_keys', 'v', text '1', 2",
}
# Of the functions with these names, those that take a bigint are for trees of integer times.
BY_AXIS = ("approx", "segtree_plot_by", "segtree_resample")
# The functions that change something, in an order in which they can be called.
CHANGES = {
    "segtree_track": "'readings', 'ts', '{}', '{humidity}', interval '1 day', interval '1 h', "
    "NULL, 'more'",
    "segtree_invalidate": "'readings_trees', timestamptz '2025-06-03 00:00+00'",
    "segtree_verify": "'readings_trees'",
    "segtree_refresh": "'readings_trees'",
    "segtree_assert": "'readings_trees'",
    "segtree_freeze": "'readings_trees', timestamptz '2025-06-02 00:00+00'",
    "segtree_freeze_after": "'readings_trees', '99999 days'",
    "segtree_untrack": "'readings_trees', keep_trees => true",
}

# Every object of the extension, with all that its definition says.
CATALOG = """
    SELECT pg_describe_object(classid, objid, 0) AS object,
           (SELECT array_agg(description ORDER BY objsubid) FROM pg_description AS d
            WHERE (d.classoid, d.objoid) = (classid, objid)) AS comments,
           CASE classid
             WHEN 'pg_proc'::regclass THEN
               (SELECT concat_ws(' ', CASE WHEN prokind <> 'a' THEN pg_get_functiondef(oid) END,
                                 pg_get_function_arguments(oid), proacl, proparallel, a::text)
                FROM pg_proc LEFT JOIN pg_aggregate AS a ON aggfnoid = oid WHERE oid = objid)
             WHEN 'pg_class'::regclass THEN
               (SELECT concat_ws(' ', relkind, relacl, reloptions, pg_get_viewdef(oid),
                  ARRAY(SELECT (attname, format_type(atttypid, atttypmod), attnotnull)
                        FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped
                        ORDER BY attnum),
                  ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint
                        WHERE conrelid = c.oid ORDER BY 1),
                  ARRAY(SELECT pg_get_indexdef(indexrelid) FROM pg_index
                        WHERE indrelid = c.oid ORDER BY 1),
                  ARRAY(SELECT pg_get_triggerdef(oid) FROM pg_trigger
                        WHERE tgrelid = c.oid ORDER BY 1),
                  (SELECT extcondition[array_position(extconfig, c.oid)] FROM pg_extension
                   WHERE extname = 'platodb'))
                FROM pg_class AS c WHERE oid = objid)
             WHEN 'pg_type'::regclass THEN
               (SELECT concat_ws(' ', typlen, typalign, typstorage, typinput, typoutput, typreceive,
                  typsend, typanalyze,
                  ARRAY(SELECT (attname, atttypid::regtype) FROM pg_attribute
                        WHERE attrelid = typrelid AND attnum > 0 ORDER BY attnum))
                FROM pg_type WHERE oid = objid)
             WHEN 'pg_operator'::regclass THEN
               (SELECT concat_ws(' ', oprcode, oprcom::regoperator, oprnegate::regoperator, oprrest,
                                 oprjoin, oprcanmerge, oprcanhash)
                FROM pg_operator WHERE oid = objid)
           END AS definition
    FROM pg_depend JOIN pg_extension AS e ON e.oid = refobjid
    WHERE extname = 'platodb' AND deptype = 'e' ORDER BY 1"""


def call_of(function):
    """A query that calls a public function on stored trees."""
    if function.name in CHANGES:
        return f"SELECT {function.name}({CHANGES[function.name]})::text AS result"
    if function.name == "segtree_series":
        series = SERIES_BY_KEY_TYPES[tuple(function.types[2:])]
        return f"SELECT approx_avg(segtree_series({series}), 0.01)::text AS result"
    is_counted = "bigint" in function.types and function.name.startswith(BY_AXIS)
    source = "counted" if is_counted else "pair"
    special = {"target": "a" if "segtree" in function.types else "'attic'"}
    if is_counted:
        special["width"] = special["step"] = str(10**13)
        special["trees"] = "'counted'"
    elif function.name == "segtree_resample":
        special["step"] = "'1 h'"
    elif function.name == "segtree_agg":
        source = "readings WHERE room = 'attic' AND ts::time = '12:00'"
        special["t"] = "extract(epoch FROM ts)" if function.types[0] == "bigint" else "ts"
        if "segtree_flag" in function.types:
            special["value"] = "temperature > 21"
    elif function.name == "segtree_merge":
        source, special = "readings_trees WHERE room = 'attic'", {"tree": "temperature"}
    arguments = ", ".join(
        f"({special.get(name) or BY_NAME.get(name) or BY_TYPE[kind]})::{kind}"
        for name, kind in zip(function.names, function.types, strict=True)
    )
    return f"SELECT {function.name}({arguments})::text AS result FROM {source}"


def track_trees_of_format_1(db):
    db.execute((RELEASED / "readings.sql").read_text())
    db.execute(
        "SELECT segtree_track('readings', 'ts', '{room}', '{temperature, humidity}', '1 day')"
    )
    db.execute("DELETE FROM readings_trees")
    with db.cursor().copy("COPY readings_trees FROM STDIN") as copy:
        copy.write((RELEASED / "trees-0.1.0.tsv").read_bytes())


def store_what_a_user_would(db):
    """Copies of the trees in readings_trees, two stale periods, and a view of each function."""
    golden = "".join((RELEASED.parents[1] / "engine/golden/1/linear.base64").read_text().split())
    db.execute(f"""
        CREATE TABLE pair AS SELECT room, temperature AS a, humidity AS b FROM readings_trees
          WHERE period = '2025-06-01 00:00+00';
        CREATE TABLE counted AS SELECT room, tree AS a, tree AS b
          FROM CAST('{golden}' AS segtree) AS tree, generate_series(1, 2) AS room;
        UPDATE readings SET temperature = 30 WHERE room = 'attic' AND ts = '2025-06-02 08:00+00';
        INSERT INTO readings VALUES ('cellar', '2025-06-04 08:00+00', 19, 60)""")
    views = {}
    for function in db.execute(PUBLIC_FUNCTIONS).fetchall():
        view = function.name if function.name in CHANGES else f"{function.name}_{function.oid}"
        db.execute(f"CREATE VIEW of_{view} AS {call_of(function)}")
        views[view] = function.oid
    uses = "SELECT refobjid FROM pg_depend WHERE classid = 'pg_rewrite'::regclass"
    assert set(views.values()) <= {row[0] for row in db.execute(uses)}
    return views


def update_under_views(db, views):
    """The update changes the rows of no view."""

    def results():
        # A row of approx_progress ends with the time that it took.
        asked = [view for view in views if view not in CHANGES and "progress" not in view]
        return {view: db.execute(f"TABLE of_{view}").fetchall() for view in asked}

    db.execute("CREATE VIEW of_stale AS TABLE segtree_stale")
    db.execute("CREATE VIEW of_tracked AS SELECT trees, source, period FROM segtree_tracked")
    before = results()
    assert all(before.values())
    tracked = sorted(db.execute("TABLE of_tracked"))
    db.execute("ALTER EXTENSION platodb UPDATE")
    assert results() == before
    assert all(db.execute(f"TABLE of_{view}").rowcount for view in views if "progress" in view)
    assert sorted(db.execute("TABLE of_tracked")) == tracked != []
    assert db.execute("TABLE of_stale").rowcount > 0


@pytest.fixture
def release():
    """For the tests that are about the first release alone."""
    return "0.1.0"


@pytest.fixture
def released(own_server, release):
    """A database with a release's SQL, which meets the new library as it does after an install."""
    with own_server.connect() as db:
        share = one_row(db, "SELECT setting FROM pg_config WHERE name = 'SHAREDIR'")[0]
        shutil.copy(RELEASED / f"platodb--{release}.sql", Path(share, "extension"))
        db.execute("CREATE DATABASE released")
    with own_server.database("released").connect() as db:
        db.execute(f"CREATE EXTENSION platodb VERSION '{release}'")
        yield db


def check_trees_against_rows(db):
    rows = db.execute("""
        SELECT r.*, exact, pairs
        FROM (SELECT room, segtree_merge(temperature) AS a, segtree_merge(humidity) AS b
              FROM readings_trees GROUP BY room) AS trees
        JOIN (SELECT room, corr(temperature, humidity) AS exact, count(*) AS pairs
              FROM readings GROUP BY room) AS plain USING (room),
        approx_corr(a, b, 0.001) AS r""").fetchall()
    assert [(r.met, r.n, r.lo <= r.exact <= r.hi) for r in rows] == [
        (True, r.pairs, True) for r in rows
    ]
    assert len(rows) == 2


def installed_version(db):
    return one_row(db, "SELECT extversion FROM pg_extension WHERE extname = 'platodb'")[0]


def current_version():
    return tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]


def formats(db):
    query = "SELECT format_version FROM readings_trees, segtree_info(temperature) ORDER BY 1"
    return [row[0] for row in db.execute(query)]


def test_after_the_update_from_0_1_0_views_trees_and_trackings_work(released):
    db = released
    track_trees_of_format_1(db)
    views = store_what_a_user_would(db)
    stale = db.execute("TABLE segtree_stale").fetchall()
    assert len(stale) == 2
    update_under_views(db, views)
    assert db.execute("TABLE segtree_stale").fetchall() == stale

    assert formats(db) == [1] * 6
    assert one_row(db, "SELECT segtree_refresh('readings_trees')")[0] == 2
    assert formats(db) == [1] * 5 + [2] * 2
    check_trees_against_rows(db)

    db.execute("""UPDATE readings_trees
                  SET temperature = segtree_rewrite(temperature),
                      humidity = segtree_rewrite(humidity)""")
    assert formats(db) == [2] * 7
    check_trees_against_rows(db)

    db.execute("INSERT INTO readings VALUES ('attic', '2025-06-05 08:00+00', 21, 50)")
    for view in ("segtree_track", "segtree_invalidate", "segtree_refresh", "segtree_freeze"):
        db.execute(f"TABLE of_{view}")
    check_trees_against_rows(db)
    db.execute("SELECT segtree_untrack('readings_trees', keep_trees => true)")
    assert [row.trees for row in db.execute("TABLE segtree_tracked")] == ["more"]


def restore_dump(server, release):
    dump = (RELEASED / f"dump-{release}.sql").read_text()
    run_script(server, f"CREATE ROLE keeper;\n{dump}")
    with server.connect() as db:
        rows = (RELEASED / "readings.sql").read_text()
        db.execute(rows.replace("CREATE TABLE readings AS", "INSERT INTO readings"))


@pytest.mark.parametrize("release", RELEASES[1:])
def test_after_the_update_views_of_every_function_work(own_server, released, release):
    db = released
    restore_dump(own_server.database("released"), release)
    views = store_what_a_user_would(db)
    update_under_views(db, views)
    for view in [view for view in CHANGES if view != "segtree_untrack"]:
        db.execute(f"TABLE of_{view}")
    check_trees_against_rows(db)
    db.execute("TABLE of_segtree_untrack")
    assert "readings_trees" not in [row.trees for row in db.execute("TABLE segtree_tracked")]


@pytest.mark.parametrize("release", RELEASES)
def test_the_updated_catalog_is_that_of_a_fresh_install(own_server, released):
    with own_server.connect() as fresh:
        expected = fresh.execute(CATALOG).fetchall()
    assert installed_version(released) != current_version()
    released.execute("ALTER EXTENSION platodb UPDATE")
    assert installed_version(released) == current_version()
    assert released.execute(CATALOG).fetchall() == expected


TRACK = "SELECT segtree_track('readings', 'ts', '{room}', '{temperature, humidity}', '1 day'"


def test_the_update_migrates_trackings_in_any_state_as_their_owner(released):
    db = released
    db.execute("CREATE ROLE owner; GRANT CREATE ON SCHEMA public TO owner; SET ROLE owner")
    db.execute((RELEASED / "readings.sql").read_text())
    db.execute(f"""
        {TRACK}); SELECT segtree_freeze('readings_trees', '2025-06-02 00:00+00');
        {TRACK}, trees_name => 'swapped');
        ALTER TABLE swapped DROP temperature, ADD temperature segtree;
        {TRACK}, trees_name => 'broken'); ALTER TABLE broken DROP humidity;
        CREATE TABLE gone (ts bigint PRIMARY KEY, v float8);
        SELECT segtree_track('gone', 'ts', '{{}}', '{{v}}', 10); DROP TABLE gone;
        CREATE VIEW of_workings AS SELECT segtree_timestamp(0); RESET ROLE""")
    db.execute("ALTER EXTENSION platodb UPDATE")
    db.execute("SET ROLE owner; TABLE of_workings")
    rows = db.execute("SELECT trees, frozen_before, problem FROM segtree_tracked").fetchall()
    assert [(row.trees, row.frozen_before, row.problem is None) for row in rows] == [
        ("readings_trees", "2025-06-02 00:00:00+00", True),
        ("swapped", None, True),
        ("broken", None, False),
        ("gone_trees", None, False),
    ]
    db.execute("CALL segtree_maintain('swapped')")
    assert not db.execute("""SELECT room, period, temperature, humidity FROM swapped
                             EXCEPT TABLE readings_trees""").rowcount
    db.execute("SELECT segtree_untrack(trees) FROM segtree_tracked")
    left = """SELECT tgname FROM pg_trigger WHERE tgname ~ 'segtree' UNION ALL
              SELECT relname FROM pg_class WHERE relowner = 'owner'::regrole AND relkind = 'r'
              UNION ALL SELECT proname FROM pg_proc WHERE proowner = 'owner'::regrole"""
    assert db.execute(left).fetchall() == [("readings",)]


def test_a_dump_of_the_release_is_migrated_by_its_first_refresh(own_server, released):
    released.execute((RELEASED / "readings.sql").read_text())
    released.execute(f"{TRACK}); UPDATE readings SET humidity = 0 WHERE ts < '2025-06-02'")
    dump = own_server.folder / "private" / "dump"
    own_server.database("released").client("pg_dump", "--format=custom", f"--file={dump}")
    own_server.client("pg_restore", "--exit-on-error", dump)
    with own_server.connect() as db:
        db.execute("INSERT INTO readings VALUES ('attic', '2025-06-05 08:00+00', 21, 50)")
        assert one_row(db, "SELECT source, period FROM segtree_tracked") == ("readings", "1 day")
        assert db.execute("TABLE segtree_stale").rowcount == 1
        db.execute("CALL segtree_maintain('readings_trees')")
        check_trees_against_rows(db)


# The tables of released/trackings.sql.
SOURCES = ["plain", "partitioned", "binned", "filled", "frozen", "frozen_filled"]
DENSE = {"spacing": "30 s", "step": "1 min"}
ROUNDING = 1e-9


def points_of(source, step):
    """Plain SQL for the points that a tracking should have, its frozen ones included."""
    rows = f"TABLE {source}" + (" UNION ALL TABLE removed" if "frozen" in source else "")
    bins = f"""SELECT sensor, date_bin('{step}', ts, '2000-01-01 00:00+00') AS ts, avg(v) AS v
               FROM ({rows}) AS readings GROUP BY 1, 2"""
    filled = f"""
        SELECT sensor, at AS ts, v
        FROM (SELECT *, lead(ts) OVER (PARTITION BY sensor ORDER BY ts) AS next
              FROM ({bins}) AS bins) AS spans,
             generate_series(ts, coalesce(next - interval '{step}', ts), '{step}') AS at"""
    return filled if "filled" in source else bins if source == "binned" else rows


def stored_trees(source):
    return f"SELECT sensor, segtree_merge(v) AS tree FROM {source}_trees GROUP BY sensor"


def series_by_name(source):
    return f"""SELECT sensor, segtree_series('{source}', 'v', sensor) AS tree
               FROM generate_series(1, 3) AS sensor"""


def check_answers(db, trees_of, step, sources=SOURCES, sensors="1, 2, 3"):
    """Each sensor's statistics on each day, empty days too, and each correlation of sensors."""
    for source in sources:
        tables = f"""
            WITH points AS MATERIALIZED ({points_of(source, step)}),
                 trees AS MATERIALIZED (SELECT * FROM ({trees_of(source)}) AS t
                                        WHERE sensor IN ({sensors}))"""
        answers = db.execute(f"""{tables}
            SELECT sensor, day, statistic, r.*, plain.count, exact
            FROM unnest(ARRAY[{sensors}]) AS sensor LEFT JOIN trees USING (sensor)
            CROSS JOIN generate_series(timestamptz '2025-06-01', '2025-06-14', '1 day') AS day
            LEFT JOIN (SELECT sensor, date_trunc('day', ts) AS day, count(*), avg(v), min(v),
                              max(v), stddev_pop(v)
                       FROM points GROUP BY 1, 2) AS plain USING (sensor, day),
            LATERAL (VALUES ('avg', avg), ('min', min), ('max', max), ('stddev_pop', stddev_pop))
              AS statistics (statistic, exact),
            approx_query(statistic || '(a)', 0.01, tree, since => day,
                         until => day + interval '1 day') AS r""").fetchall()
        answers += db.execute(f"""{tables}
            SELECT x.sensor, y.sensor AS other, r.*, count, exact
            FROM trees AS x, trees AS y, approx_corr(x.tree, y.tree, 0.001) AS r,
                 LATERAL (SELECT count(*), corr(a.v, b.v) AS exact
                          FROM points AS a JOIN points AS b USING (ts)
                          WHERE (a.sensor, b.sensor) = (x.sensor, y.sensor)) AS plain
            WHERE x.sensor <= y.sensor AND y.sensor < 3""").fetchall()
        assert any(r.exact is not None for r in answers)
        for r in answers:
            assert ((r.n or 0), r.answer is None) == (r.count or 0, r.exact is None), (source, r)
            if r.exact is not None:
                assert r.met, (source, r)
                assert r.lo - ROUNDING <= r.exact <= r.hi + ROUNDING, (source, r)


def write_to_each(db, day):
    """As their owners: a new day, a late reading, and a delete."""
    for source in SOURCES:
        owner = "postgres" if source == "plain" else "keeper"
        db.execute(f"""
            SET ROLE {owner};
            INSERT INTO {source} VALUES (1, '2025-06-{day} 12:00+00', {day}),
                                        (3, '2025-06-05 12:{day}+00', {day});
            DELETE FROM {source} WHERE sensor = 1 AND ts = (SELECT min(ts) FROM {source}
                                                            WHERE ts > '2025-06-10 06:00+00');
            RESET ROLE""")


def for_each_tracking(db, function):
    for (trees,) in db.execute("SELECT trees FROM segtree_tracked").fetchall():
        db.execute(f"SELECT {function}(%s::regclass)", (trees,))


def confirm_the_deletes(db):
    """After a restore, a refresh may keep a tree that would lose points, if it says so."""
    for trees, since, until in db.execute(
        "SELECT trees, since, until FROM segtree_problems"
    ).fetchall():
        assert "2025-06-08" <= str(since.date()) < str(until.date()) <= "2025-06-11", trees
        db.execute("SELECT segtree_invalidate(%s::regclass, %s, %s)", (trees, since, until))
    for_each_tracking(db, "segtree_refresh")


def finish_the_update(db, release, step, is_restored=False):
    """Does what docs/development.md says to do after ALTER EXTENSION, and then goes on working."""
    # Release 0.1.0 did not fill across periods, which only segtree_verify puts right.
    right = [source for source in SOURCES if release != "0.1.0" or "filled" not in source]
    check_answers(db, series_by_name, step, right)
    for_each_tracking(db, "segtree_refresh")
    if is_restored:
        confirm_the_deletes(db)
    check_answers(db, stored_trees, step, right)
    for_each_tracking(db, "segtree_verify")
    for_each_tracking(db, "segtree_refresh")
    check_all_is_current(db, step)

    write_to_each(db, day=13)
    check_answers(db, series_by_name, step)
    for_each_tracking(db, "segtree_refresh")
    check_all_is_current(db, step)
    owners = "SELECT DISTINCT relowner::regrole::text FROM pg_class WHERE relname ~ %s"
    assert db.execute(owners, (f"^({'|'.join(SOURCES[1:])})_trees",)).fetchall() == [("keeper",)]


def check_all_is_current(db, step):
    assert db.execute("TABLE segtree_problems").fetchall() == []
    assert db.execute("TABLE segtree_stale").fetchall() == []
    check_answers(db, stored_trees, step)
    check_answers(db, series_by_name, step)


@pytest.mark.parametrize("release", RELEASES)
def test_the_trackings_that_a_release_stored_take_the_update(own_server, released, release):
    restore_dump(own_server.database("released"), release)
    write_to_each(released, day=12)
    check_answers(released, stored_trees, SPARSE["step"], sensors="2")
    released.execute("ALTER EXTENSION platodb UPDATE")
    finish_the_update(released, release, SPARSE["step"], is_restored=True)


@pytest.mark.parametrize("release", RELEASES)
def test_the_dump_of_a_release_restores_into_this_one(own_server, release):
    restore_dump(own_server, release)
    with own_server.connect() as db:
        write_to_each(db, day=12)
        for_each_tracking(db, "segtree_refresh")
        finish_the_update(db, release, SPARSE["step"], is_restored=True)


def miss_a_change(server):
    """Release 0.2.0 logs nothing for a write beside DDL, even if the DDL is then rolled back."""
    with server.connect() as db, server.connect() as other:
        db.execute("""CREATE TABLE missed AS SELECT t, 1 AS v FROM generate_series(1, 9) AS t;
                      SELECT segtree_track('missed', 't', '{}', '{v}', 100)""")
        with other.transaction(force_rollback=True):
            other.execute("ALTER TABLE missed_trees DISABLE TRIGGER ALL")
            db.execute("INSERT INTO missed VALUES (10, 1)")
        db.execute("SELECT segtree_refresh('missed_trees')")
        assert points_missed(db) == 1


def points_missed(db):
    query = "SELECT (SELECT count(*) FROM missed) - sum(n) FROM missed_trees, segtree_info(v)"
    return one_row(db, query)[0]


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.long
def test_a_server_that_ran_the_real_release_takes_the_update(own_server, release):
    go_back_to(own_server, release)
    store_trackings(own_server, DENSE)
    if release == "0.2.0":
        miss_a_change(own_server)
    with own_server.connect() as db:
        major = db.info.server_version // 10000

    install_files(own_server, ROOT / f"target/extension/pg{major}")
    with own_server.connect({"jit": "off", "work_mem": "64MB"}) as db:
        assert installed_version(db) == release
        write_to_each(db, day=12)
        check_answers(db, stored_trees, DENSE["step"], sensors="2")
        if release != "0.1.0":
            check_answers(db, series_by_name, DENSE["step"])
        db.execute("ALTER EXTENSION platodb UPDATE")
        assert installed_version(db) == current_version()
        finish_the_update(db, release, DENSE["step"])
        if release == "0.2.0":
            assert points_missed(db) == 0


@pytest.mark.long
def test_what_0_2_0_could_not_count_or_trace_is_not_lost_after_the_update(own_server):
    go_back_to(own_server, "0.2.0")
    with own_server.connect() as db:
        major = db.info.server_version // 10000
        db.execute("""
            CREATE EXTENSION IF NOT EXISTS platodb; CREATE ROLE other;
            CREATE TABLE given AS SELECT t, 1 AS v FROM generate_series(1, 9) AS t;
            SELECT segtree_track('given', 't', '{}', '{v}', 100); ALTER TABLE given OWNER TO other;
            CREATE TABLE aged AS SELECT timestamptz '2020-01-01' + i * interval '1 min' AS t,
                                        600 * (i < 50)::int AS v FROM generate_series(0, 1439) AS i;
            SELECT segtree_track('aged', 't', '{}', '{v}', '1 day', '1 h')""")
    install_files(own_server, ROOT / f"target/extension/pg{major}")
    with own_server.connect() as db:
        db.execute("ALTER EXTENSION platodb UPDATE; INSERT INTO given VALUES (10, 1000)")
        for suffix in ("", "_log", "_state", "_merged"):
            db.execute(f"ALTER TABLE given_trees{suffix} OWNER TO other")
        db.execute("""SELECT segtree_freeze_after('aged', '30 days');
                      DELETE FROM aged WHERE t < '2020-01-01 00:55'""")
        for_each_tracking(db, "segtree_refresh")
        assert one_row(db, "SELECT answer FROM given_trees, approx_sum(v, 0)")[0] == 1009
        assert one_row(db, "SELECT answer FROM aged_trees, approx_max(v, 0)")[0] == 500
