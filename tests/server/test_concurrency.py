"""Readers get sound answers, in flat memory, while the trees are being replaced."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Event

import pytest

from harness.queries import memory, one_row

CLIENTS = 8
QUERIES = 100_000
VERSIONS = 6

SERIES = """sin(i / 3000.0) + hashint4(i) / 1e11 AS a,
            sin(i / 3000.0 + version) + hashint4(-i) / 1e11 AS b
            FROM generate_series(0, 5) AS version,
                 generate_series(1, 20000 + 1000 * version) AS i"""
QUESTIONS = [
    "SELECT version, r.* FROM trees, approx_corr(a, b, 0.01) AS r",
    "SELECT version, r.* FROM trees, approx_query('corr(a, b)', 1e-4, a, b) AS r",
    "SELECT version, r.* FROM trees, approx_progress('corr(a, b)', 0.01, a, b) AS r",
    """SELECT version, r.* FROM (SELECT min(version) AS version, segtree_merge(a) AS a,
       segtree_merge(b) AS b FROM halves) AS t,
       approx_corr(a, b, 0.01) AS r""",
]


@pytest.mark.long
def test_eight_clients_query_while_another_replaces_the_trees(database, db):
    db.execute(
        f"""CREATE TABLE readings AS SELECT version, i, {SERIES};
            CREATE VIEW built AS SELECT version, segtree_agg(i, a) AS a, segtree_agg(i, b) AS b
            FROM readings GROUP BY version;
            CREATE TABLE all_trees AS TABLE built;
            CREATE TABLE all_halves AS
                SELECT version, segtree_agg(i, a) AS a, segtree_agg(i, b) AS b
                FROM readings GROUP BY version, i > 9999;
            CREATE TABLE trees AS SELECT * FROM all_trees WHERE version = 0;
            CREATE TABLE halves AS SELECT * FROM all_halves WHERE version = 0"""
    )
    exact = dict(db.execute("SELECT version, corr(a, b) FROM readings GROUP BY 1").fetchall())
    finished = Event()

    def replace():
        turn = 0
        while not finished.wait(0.02):
            turn += 1
            for table in ("trees", "halves"):
                db.execute(
                    f"""DELETE FROM {table}; INSERT INTO {table} SELECT * FROM all_{table}
                        WHERE version = {turn % VERSIONS}"""
                )
                db.execute(f"VACUUM (TRUNCATE off) {table}")

    def ask(_):
        seen, sizes = set(), []
        with database.connect() as client:
            for number in count():
                # However quick the queries are, a client goes on until it has met every version.
                if number >= QUERIES // CLIENTS and (len(seen) == VERSIONS or replacing.done()):
                    break
                rows = client.execute(QUESTIONS[number % len(QUESTIONS)]).fetchall()
                assert rows[-1].met
                assert all(r.lo - 1e-12 <= exact[r.version] <= r.hi + 1e-12 for r in rows), rows
                seen.add(rows[0].version)
                if number % 2000 == 1999:
                    sizes.append(memory(client, "RssAnon"))
        return seen, sizes[-1] - sizes[0]

    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        replacing = pool.submit(replace)
        try:
            results = list(pool.map(ask, range(CLIENTS)))
        finally:
            finished.set()
        replacing.result()
    assert all(len(seen) == VERSIONS for seen, _ in results)
    assert max(growth for _, growth in results) < 1 << 20
    assert one_row(db, "SELECT count(*) FROM trees")[0] == 1
