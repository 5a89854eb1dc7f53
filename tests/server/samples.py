"""Data that several tests share."""

# Trees of every model, from a few bytes inline to many pages out of line.
MAKE_TREES = """
    CREATE TABLE trees AS
    SELECT model, points,
           segtree_agg(ts, round(100 * sin(i / 900.0) + i % 3) / 100, NULL, options) AS a,
           segtree_agg(ts, cos(i / 700.0) + hashint4(i) / 4e9, NULL, options) AS b
    FROM unnest('{constant, linear, chebyshev, fourier, haar}'::text[]) AS model,
         jsonb_build_object('model', model) AS options, unnest('{3, 30000}'::int[]) AS points,
         generate_series(1, points) AS i,
         LATERAL (SELECT timestamptz '2014-06-01' + i * interval '5 s') AS t (ts)
    GROUP BY model, points"""


def fingerprint(db):
    """The bytes of those trees, and their answers."""
    rows = db.execute(
        """SELECT model, points, md5(segtree_send(a)), md5(segtree_send(b)) AS other,
                  segtree_check(a) AND segtree_check(b) AS intact, r.*
           FROM trees, approx_corr(a, b, 0.001) AS r ORDER BY 1, 2"""
    ).fetchall()
    assert len(rows) == 10
    assert all(row.intact and row.met for row in rows)
    return rows


def streamed(points):
    """A FROM item with a column i. Unlike generate_series in FROM, it is not stored first."""
    return f"(SELECT generate_series(1::bigint, {points}) AS i) AS ticks"


def differences(db, source="readings", trees="readings_trees"):
    """How many daily trees of (ts, sensor, v) differ from those of a fresh build."""
    return db.execute(
        f"""WITH fresh AS (SELECT sensor, date_bin('1 day', ts, '2000-01-01'), segtree_agg(ts, v,
            '1 min')
                           FROM {source} GROUP BY 1, 2)
            SELECT count(*) FROM ((TABLE fresh EXCEPT ALL TABLE {trees})
            UNION ALL (TABLE {trees} EXCEPT ALL TABLE fresh)) AS d"""
    ).fetchone()[0]
