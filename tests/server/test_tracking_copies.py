"""A tracking through partial dumps, DROP EXTENSION and logical replication."""

import subprocess

import psycopg
import pytest
from samples import differences
from sessions import wait_until

from harness.server import throwaway_server

SOURCE = """
    CREATE TABLE {0} (ts timestamptz, sensor int, v float8, PRIMARY KEY (ts, sensor));
    INSERT INTO {0} SELECT timestamptz '2014-06-01' + i * interval '1 h', i % 3, i
    FROM generate_series(0, 71) AS i"""
TRACK = "SELECT segtree_track('{}', 'ts', '{{sensor}}', '{{v}}', '1 day', '1 min')"
LEFT_OVER = """
    SELECT tgname FROM pg_trigger WHERE tgrelid = 'app.r'::regclass UNION ALL
    SELECT relname FROM pg_class WHERE relnamespace = 'app'::regnamespace AND relname ~ 'trees'"""


def restore(origin, options):
    """Into a new database, going on past errors as psql does."""
    copy = origin.database(f"{origin.dbname}_copy")
    with origin.connect() as db:
        db.execute(f"CREATE DATABASE {copy.dbname}")
    script = b"CREATE EXTENSION platodb; CREATE SCHEMA app;" + origin.client("pg_dump", *options)
    psql = [origin.folder / "bin/psql", "--no-psqlrc", *copy.client_options]
    subprocess.run(psql, input=script, capture_output=True, check=True)
    return copy


@pytest.fixture
def two_schemas(database, db):
    for schema in ("app", "scratch"):
        table = f"{schema}.r"
        db.execute(f"CREATE SCHEMA {schema}; {SOURCE.format(table)}; {TRACK.format(table)}")
    return database


@pytest.mark.parametrize(
    ("options", "outcome"),
    [
        ("--exclude-schema=scratch", "works"),
        ("--schema=app", "works"),
        ("--schema-only", "works"),
        ("--exclude-table-data=app.r_trees", "works"),
        ("--exclude-table-data=app.r_trees_*", "works"),
        ("--exclude-table-data=app.r", "keeps its trees"),
        ("--table=app.r", "is gone"),
        ("--table=app.r --table=app.r_trees", "is broken"),
        ("--exclude-table=app.r_trees_state", "is broken"),
    ],
)
def test_after_a_partial_dump_it_works_or_says_why_not_and_can_be_removed(
    two_schemas, options, outcome
):
    with restore(two_schemas, options.split()).connect() as db:
        db.execute("INSERT INTO app.r VALUES ('2014-06-01 00:30', 0, 1)")
        if outcome in ("works", "keeps its trees"):
            db.execute("SELECT segtree_refresh('app.r_trees')")
        problems = db.execute("SELECT FROM segtree_problems WHERE trees::text = 'app.r_trees'")
        expected = {"works": 0, "keeps its trees": 9, "is gone": 0, "is broken": 1}
        assert problems.rowcount == expected[outcome]
        assert outcome != "works" or differences(db, "app.r", "app.r_trees") == 0
        db.execute("SELECT segtree_untrack('app.r')")
        assert db.execute(LEFT_OVER).fetchall() == []
        db.execute(TRACK.format("app.r"))
        assert differences(db, "app.r", "app.r_trees") == 0


def test_dropping_the_extension_leaves_the_source_as_it_was(two_schemas, db):
    db.execute("DROP EXTENSION platodb CASCADE")
    assert db.execute("SELECT FROM pg_trigger WHERE tgname ~ 'segtree'").rowcount == 0
    db.execute("TRUNCATE app.r; ALTER TABLE app.r ALTER v TYPE real; CREATE EXTENSION platodb")
    db.execute("SELECT segtree_untrack('app.r_trees')")
    assert db.execute(LEFT_OVER).fetchall() == []


def test_trees_that_are_dropped_by_hand_take_the_triggers_with_them(two_schemas, db):
    db.execute("DROP TABLE app.r_trees CASCADE")
    assert db.execute("SELECT FROM pg_trigger WHERE tgrelid = 'app.r'::regclass").rowcount == 0
    db.execute(TRACK.format("app.r"))


@pytest.mark.parametrize("tables", ["ALL TABLES", "TABLE app.r"])
def test_a_subscriber_keeps_its_trees_right_and_its_log_short(tables):
    with throwaway_server({"wal_level": "logical"}) as server, server.connect() as publisher:
        publisher.execute(f"CREATE SCHEMA app; {SOURCE.format('app.r')}; {TRACK.format('app.r')}")
        with restore(server, ["--schema-only"]).connect() as subscriber:
            publisher.execute(f"CREATE PUBLICATION p FOR {tables}")
            publisher.execute("SELECT pg_create_logical_replication_slot('s', 'pgoutput')")
            subscriber.execute(f"""CREATE SUBSCRIPTION s
                                   CONNECTION 'host={server.host} user=postgres'
                                   PUBLICATION p WITH (create_slot = false)""")
            wait_until(subscriber, "SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel")
            for minute in range(200):
                time_of = f"timestamptz '2014-07-01' + interval '{minute} min'"
                publisher.execute(f"INSERT INTO app.r VALUES ({time_of}, {minute % 2}, 1)")
            publisher.execute("""DELETE FROM app.r WHERE ts < '2014-06-02';
                                 SELECT segtree_refresh('app.r_trees')""")
            wait_until(subscriber, "SELECT count(*) = 248 FROM app.r")

            log, refresh = "TABLE app.r_trees_log", "SELECT segtree_refresh('app.r_trees')"
            if tables == "ALL TABLES":
                assert subscriber.execute(log).rowcount == 0
                assert differences(subscriber, "app.r", "app.r_trees") == 0
                with pytest.raises(psycopg.Error, match="subscription"):
                    subscriber.execute(refresh)
            else:
                assert subscriber.execute(log).rowcount == 9 + 2 + 3
            subscriber.execute("DROP SUBSCRIPTION s")
            subscriber.execute(f"INSERT INTO app.r VALUES ('2014-08-01', 1, 1); {refresh}")
            assert differences(subscriber, "app.r", "app.r_trees") == 0
