"""A hundred million points fit in one tree, and the largest tree allowed dumps and restores."""

import psycopg
import pytest
from samples import streamed

from harness.queries import one_row

LIMIT = 512 << 20
POINTS = 100_000_000


def noise(first, count):
    return f"""(SELECT segtree_agg({first} + i, random(), NULL, '{{"sample_bits": 32}}')
               FROM {streamed(count)})"""


@pytest.mark.long
def test_the_largest_tree_answers_dumps_and_restores(database, db):
    db.execute(f"CREATE UNLOGGED TABLE parts AS SELECT {noise(0, POINTS)} AS tree")
    r = one_row(db, "SELECT r.* FROM parts, approx_var_pop(tree, 1e-6) AS r")
    assert (r.n, r.met, r.answer) == (POINTS, True, pytest.approx(1 / 12, abs=1e-4))

    # A tree gives up its levels rather than pass the limit, as it does for a trim.
    bare = "segtree_trim(tree, (segtree_info(tree)).bytes - 1)"
    bare_bytes = one_row(db, f"SELECT (segtree_info({bare})).bytes FROM parts")[0]
    more = LIMIT * POINTS // bare_bytes - POINTS
    db.execute(
        f"""CREATE UNLOGGED TABLE largest AS SELECT tree || {noise(POINTS, more - 20_000)} AS tree
            FROM parts"""
    )
    db.execute("DROP TABLE parts")
    describe = "SELECT (segtree_info(tree)).bytes, md5(segtree_send(tree)) FROM largest"
    before = one_row(db, describe)
    assert LIMIT - 200_000 < before.bytes <= LIMIT
    with pytest.raises(psycopg.errors.ProgramLimitExceeded, match="The limit is 512 MB"):
        db.execute(f"SELECT tree || {noise(2 * POINTS, 100_000)} FROM largest")

    dump = database.folder / "private" / "largest.dump"
    database.client(
        "pg_dump", "--format=custom", "--compress=0", "--table=largest", f"--file={dump}"
    )
    db.execute("DROP TABLE largest")
    database.client("pg_restore", "--exit-on-error", dump)
    dump.unlink()
    assert one_row(db, describe) == before
