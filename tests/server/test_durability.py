"""Trees come back byte for byte, however they travel."""

import os

import psycopg
import pytest
from samples import MAKE_TREES, differences, fingerprint

from harness.queries import one_row
from harness.server import throwaway_server

TRACK = """
    CREATE TABLE readings (ts timestamptz, sensor int, v float8) PARTITION BY LIST (sensor);
    CREATE TABLE "Readings 1" PARTITION OF readings DEFAULT;
    INSERT INTO readings SELECT timestamptz '2014-06-01' + i * interval '1 h', i % 3, i
    FROM generate_series(1, 200) AS i;
    SELECT segtree_track('readings', 'ts', '{sensor}', '{v}', '1 day', '1 min');
    UPDATE readings SET v = 0 WHERE ts::date = '2014-06-02'"""


def check_tracking(db, is_copy=False):
    """It is as stale as it was left, or in a copy all is to be checked, and it goes on working."""
    stale = [row.since and str(row.since.date()) for row in db.execute("TABLE segtree_stale")]
    assert stale == [None if is_copy else "2014-06-02"]
    db.execute("INSERT INTO readings VALUES ('2014-07-01', 1, 1)")
    with db.transaction():
        db.execute("SELECT segtree_refresh('readings_trees')")
        written = "SELECT period, count(*) FROM readings_trees WHERE age(xmin) <= 0"
        assert [row[1] for row in db.execute(f"{written} GROUP BY 1 ORDER BY 1")] == [3, 1]
    assert differences(db) == 0
    db.execute("""TRUNCATE "Readings 1"; SELECT segtree_refresh('readings_trees')""")
    assert one_row(db, "SELECT count(*) FROM readings_trees")[0] == 0


def fill(server):
    with server.connect() as db:
        db.execute(f"{MAKE_TREES}; {TRACK}")
        return fingerprint(db)


def test_after_a_kill_and_recovery(own_server):
    before = fill(own_server)
    own_server.kill()
    own_server.start()
    assert "automatic recovery" in own_server.log()
    with own_server.connect() as db:
        assert fingerprint(db) == before
        check_tracking(db)


def test_on_a_streaming_replica(own_server):
    with own_server.replica() as replica:
        with own_server.connect() as db:
            db.execute("ALTER SYSTEM SET synchronous_standby_names = '*'")
            db.execute("ALTER SYSTEM SET synchronous_commit = remote_apply")
        own_server.run("pg_ctl", "restart", "--wait", "--silent", "--log", "private/log")
        before = fill(own_server)
        with replica.connect() as db:
            assert one_row(db, "SELECT pg_is_in_recovery()")[0]
            assert fingerprint(db) == before
            assert (
                db.execute(
                    "SELECT FROM approx_corr_matrix('readings_trees', 'sensor', 'v', 0.1)"
                ).rowcount
                == 3
            )
            assert [row.keys for row in db.execute("TABLE segtree_stale")] == [3]


@pytest.mark.parametrize("style", [[], ["--inserts"]], ids=["copy", "inserts"])
def test_through_dump_and_restore_under_other_settings(database, style):
    before = fill(database)
    dump = database.folder / "private" / "dump"
    with database.connect() as db:
        odd = ["DateStyle = 'SQL, DMY'", "extra_float_digits = -10", "TimeZone = 'Asia/Kathmandu'"]
        for setting in odd:
            db.execute(f"ALTER DATABASE {database.dbname} SET {setting}")
        database.client(
            "pg_dump", "--format=custom", *style, "--extra-float-digits=-10", f"--file={dump}"
        )
        db.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        database.client("pg_restore", "--exit-on-error", "--jobs=2", dump)
        assert fingerprint(db) == before
        check_tracking(db, is_copy=True)


def test_outside_public_views_restore_and_refresh_with_an_empty_search_path(database, db):
    db.execute(
        f"""DROP EXTENSION platodb; CREATE SCHEMA "Plato DB";
            CREATE EXTENSION platodb SCHEMA "Plato DB";
            SET search_path = public, "Plato DB"; {MAKE_TREES}; {TRACK};
            CREATE VIEW answers AS SELECT model, points, r.*, approx_corr_above(a, b, 0.5)
            FROM trees, approx_corr(a, b, 0.01) AS r;
            CREATE MATERIALIZED VIEW pairs AS SELECT *
            FROM approx_corr_matrix('readings_trees', 'sensor', 'v', 0.1);
            CREATE MATERIALIZED VIEW whole AS SELECT sensor, segtree_agg(ts, v) AS tree
            FROM readings GROUP BY 1;
            CREATE UNIQUE INDEX ON whole (sensor)"""
    )
    views = ["answers", "pairs", "whole"]
    before = [sorted(db.execute(f"TABLE public.{view}").fetchall()) for view in views]
    dump = database.folder / "private" / "dump"
    database.client("pg_dump", "--format=custom", f"--file={dump}")
    db.execute('DROP SCHEMA public, "Plato DB" CASCADE; CREATE SCHEMA public')
    database.client("pg_restore", "--exit-on-error", dump)

    db.execute("SET search_path = ''")
    db.execute("REFRESH MATERIALIZED VIEW public.pairs")
    db.execute("REFRESH MATERIALIZED VIEW CONCURRENTLY public.whole")
    assert [sorted(db.execute(f"TABLE public.{view}").fetchall()) for view in views] == before
    assert one_row(db, """SELECT "Plato DB".segtree_refresh('public.readings_trees')""")[0] == 1


def test_a_role_that_is_no_superuser_can_dump_its_database(database, db):
    db.execute(
        f"""CREATE ROLE dumper LOGIN; GRANT ALL ON SCHEMA public TO dumper; SET ROLE dumper;
            {TRACK}; RESET ROLE"""
    )
    assert b"COPY public.readings_trees_state" in database.client("pg_dump", "--username=dumper")
    db.execute("DROP OWNED BY dumper CASCADE; DROP ROLE dumper")


@pytest.mark.long
def test_through_pg_upgrade(own_server):
    """PLATODB_UPGRADE_TO names the pg_config of a later release that the extension is built for."""
    before = fill(own_server)
    with throwaway_server(pg_config=os.environ.get("PLATODB_UPGRADE_TO")) as new:
        with new.connect() as db:
            db.execute("DROP EXTENSION platodb")
        own_server.stop()
        new.stop()
        old = [
            f"--old-bindir={own_server.folder / 'bin'}",
            f"--old-datadir={own_server.data_folder}",
        ]
        options = [*old, f"--new-datadir={new.data_folder}", "--username=postgres", "--no-sync"]
        new.run("env", "--chdir=private", "pg_upgrade", *options)
        new.start()
        with new.connect() as db:
            assert fingerprint(db) == before
            check_tracking(db, is_copy=True)


def test_a_rotten_page_gives_an_error(own_server):
    with own_server.connect() as db:
        db.execute(MAKE_TREES)
        toast = one_row(
            db, "SELECT reltoastrelid::regclass::text FROM pg_class WHERE relname = 'trees'"
        )[0]
        path = own_server.data_folder / one_row(db, f"SELECT pg_relation_filepath('{toast}')")[0]
    own_server.stop()
    own_server.run("pg_checksums", "--disable")
    pages = bytearray(path.read_bytes())
    start = pages.index(b"PLTO")
    pages[start + 150 : start + 1900] = b"\xff" * 1750
    path.write_bytes(pages)
    own_server.start()
    with own_server.connect() as db:
        for call in ("segtree_check(a), segtree_check(b)", "approx_corr(a, b, 0.001)"):
            with pytest.raises(psycopg.errors.DataCorrupted, match="invalid segtree"):
                db.execute(f"SELECT {call} FROM trees")
