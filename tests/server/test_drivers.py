"""psycopg and JDBC, with prepared statements, bound parameters and binary mode."""

import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from psycopg.adapt import Dumper, Loader
from psycopg.pq import Format
from samples import MAKE_TREES, fingerprint

from harness.queries import one_row
from harness.server import PASSWORD, listening_server

START = datetime(2014, 6, 1, tzinfo=UTC)
READINGS = """
    CREATE TABLE readings AS
    SELECT room, timestamptz '2014-06-01' + i * interval '1 min' AS ts,
           hashint4(i) / 1e9 + sin(i / 99.0) AS x,
           hashint4(i - 3 * room) / 1e9 + sin((i - 3 * room) / 99.0) AS y
    FROM generate_series(1, 3) AS room, generate_series(0, 2879) AS i;
    CREATE TABLE rooms AS SELECT room, segtree_agg(ts, x) AS a, segtree_agg(ts, y) AS b
    FROM readings GROUP BY room"""


@pytest.mark.parametrize("binary", [False, True])
def test_psycopg_binds_every_kind_of_argument(db, binary):
    db.execute(READINGS)
    since = START + timedelta(hours=5)
    exact = one_row(db, "SELECT corr(x, y) FROM readings WHERE room = 2 AND ts >= %s", (since,))[0]

    def ask(call, *parameters):
        query = f"SELECT r.* FROM rooms, {call} AS r WHERE room = 2".replace(
            "?", "%b" if binary else "%t"
        )
        # After five runs the server may change to a generic plan.
        runs = [
            db.execute(query, parameters, prepare=True, binary=binary).fetchall() for _ in range(7)
        ]
        assert all(run == runs[0] for run in runs)
        return runs[0]

    (r,) = ask("approx_corr(a, b, ?, since => ?, max_nodes => ?)", 0.01, since, 1000)
    assert r.met
    assert r.lo <= exact <= r.hi
    assert ask(
        "approx_query(?, ?, a, b, since => ?, max_nodes => 1000)", "corr(a, b)", 0.01, since
    ) == [r]
    assert ask("approx_xcorr(a, b, ?, 0.01)", timedelta(minutes=6)) == ask(
        "approx_xcorr(a, b, ?, 0.01)", "6 min"
    )
    assert ask("approx_best_lag(a, b, ?, ?)", timedelta(hours=1), 0.01)[0].lag == timedelta(
        minutes=6
    )
    assert ask("approx_corr_above(a, b, ?)", 0.9) == [(False,)]
    assert [row.n for row in ask("approx_rolling_corr(a, b, ?, 0.01)", timedelta(days=1))] == [
        1440,
        1440,
    ]
    assert ask("segtree_plot(a, ?, ?, ?)", 5, START, since)[1].time == START + timedelta(hours=1)
    assert (
        len(ask("approx_corr_matrix(?::text::regclass, ?, ?, ?)", "rooms", "room", "b", 0.01)) == 3
    )


def test_a_tree_goes_through_a_binary_driver_and_binary_copy_unchanged(db):
    db.execute(MAKE_TREES)
    before = fingerprint(db)
    segtree = one_row(db, "SELECT 'segtree'::regtype::oid")[0]

    class Tree(bytes):
        pass

    class TreeLoader(Loader):
        format = Format.BINARY

        def load(self, data):
            return Tree(data)

    class TreeDumper(Dumper):
        format, oid = Format.BINARY, segtree

        def dump(self, tree):
            return bytes(tree)

    db.adapters.register_loader(segtree, TreeLoader)
    db.adapters.register_dumper(Tree, TreeDumper)
    rows = db.execute("DELETE FROM trees RETURNING *", binary=True).fetchall()
    assert all(row.a.startswith(b"PLTO") for row in rows)
    db.cursor().executemany("INSERT INTO trees VALUES (%s, %s, %b, %b)", rows)
    assert fingerprint(db) == before

    with db.cursor().copy("COPY (DELETE FROM trees RETURNING *) TO STDOUT (FORMAT binary)") as copy:
        stream = b"".join(map(bytes, copy))
    with db.cursor().copy("COPY trees FROM STDIN (FORMAT binary)") as copy:
        copy.write(stream)
    assert fingerprint(db) == before


def test_jdbc():
    with listening_server() as server, server.connect() as db:
        db.execute(READINGS)
        url = f"jdbc:postgresql://127.0.0.1:{server.port}/postgres"
        program = Path(__file__).with_name("Jdbc.java")
        command = ["java", "-ea", "-cp", "/usr/share/java/postgresql.jar", program, url, PASSWORD]
        assert subprocess.check_output(command, text=True).split() == ["text", "binary"]
