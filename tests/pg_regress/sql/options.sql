-- The options of a build, and their errors.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(1000);
CREATE FUNCTION built(options jsonb) RETURNS segtree LANGUAGE sql
    RETURN (SELECT segtree_agg(ts, y, '1 min', options) FROM readings);

-- The defaults, which a JSON null stands for too.
SELECT options - 'kappa' AS defaults, options ? 'kappa' AS has_kappa, skipped, format_version,
    summary_bytes < bytes AS has_samples, bytes = length(segtree_send(built(NULL))) AS counts_all_bytes
FROM segtree_info(built(NULL));
SELECT built('{"model": null, "kappa": null, "max_gap": null}') = built('{}') AS nulls,
    built('{"model": "HAAR", "split": "L1"}') = built('{"model": "haar", "split": "l1"}') AS any_case;

-- The options that a tree reports build it again.
SELECT options, built(options) = tree AS again FROM unnest(ARRAY[
    '{"kappa": 50, "model": "constant", "split": "l1", "sample_bits": 0}',
    '{"kappa": 50, "model": "chebyshev", "split": "l2", "tau": 0.25}',
    '{"kappa": 50, "model": "fourier", "sample_bits": 32}',
    '{"kappa": 50, "model": "haar", "terms": 16, "fill": "linear", "max_gap": "25 h"}'
]::jsonb[]) AS given, built(given) AS tree, segtree_info(tree);

-- A segment is split exactly when it has more than kappa points and its L is not below tau.
SELECT kappa, tau, split, bool_and(leaf = (n <= kappa OR l1 < tau)) AS as_defined,
    bool_or(leaf AND n > kappa) AS tau_stopped_some
FROM (VALUES (1, 0), (7, 0), (7, 30), (5000, 0)) AS limits (kappa, tau),
    unnest('{aligned, l2}'::text[]) AS split,
    segtree_nodes(built(jsonb_build_object('kappa', kappa, 'tau', tau, 'split', split)))
GROUP BY 1, 2, 3 ORDER BY 1, 2, 3;
SELECT nodes = 1 AS root_alone FROM segtree_info(built('{"kappa": 1, "tau": 1e300}'));

-- More sample bits cost bytes and buy accuracy.
SELECT bits, holds(r, truth), bytes = summary_bytes AS summary_alone,
    bytes > lag(bytes) OVER w AS larger, r.bound < lag(r.bound) OVER w AS tighter
FROM (SELECT sum(ey) FROM readings WHERE ts < '2014-06-01 10:00') AS s (truth), unnest('{0, 8, 16, 32}'::integer[]) AS bits,
    built(jsonb_build_object('sample_bits', bits, 'kappa', 1000)) AS tree, segtree_info(tree),
    approx_sum(tree, 0, until => '2014-06-01 10:00') AS r
WINDOW w AS (ORDER BY bits);

CALL refused($$SELECT built('[]')$$);
CALL refused($$SELECT built('"linear"')$$);
CALL refused($$SELECT built('null')$$);
CALL refused($$SELECT built('{"modle": "linear"}')$$);
CALL refused($$SELECT built(jsonb_build_object(repeat('%s', 50), 1))$$);
CALL refused($$SELECT built(jsonb_build_object('model', repeat('x', 100000)))$$);
CALL refused($$SELECT built('{"model": "cubic"}')$$);
CALL refused($$SELECT built('{"model": 1}')$$);
CALL refused($$SELECT built('{"terms": 3}')$$);
CALL refused($$SELECT built('{"model": "chebyshev", "terms": 9}')$$);
CALL refused($$SELECT built('{"model": "fourier", "terms": 0}')$$);
CALL refused($$SELECT built('{"split": "best"}')$$);
CALL refused($$SELECT built('{"tau": -1}')$$);
CALL refused($$SELECT built('{"tau": "NaN"}')$$);
CALL refused($$SELECT built('{"kappa": 0}')$$);
CALL refused($$SELECT built('{"kappa": 2.5}')$$);
CALL refused($$SELECT built('{"kappa": 4294967297}')$$);
CALL refused($$SELECT built('{"sample_bits": 33}')$$);
CALL refused($$SELECT built('{"fill": true}')$$);
CALL refused($$SELECT built('{"max_gap": "5 min"}')$$);
CALL refused($$SELECT built('{"fill": "linear", "max_gap": 5}')$$);
CALL refused($$SELECT built('{"fill": "linear", "max_gap": "soon"}')$$);
CALL refused($$SELECT built('{"fill": "linear", "max_gap": "1 month"}')$$);
CALL refused($$SELECT built('{"fill": "linear", "max_gap": "-1 s"}')$$);
CALL refused($$SELECT segtree_agg(i, y, 1, '{"fill": "linear", "max_gap": "5 min"}') FROM readings$$);
CALL refused($$SELECT segtree_agg(ts, y, NULL, '{"fill": "linear"}') FROM readings$$);
CALL refused($$SELECT segtree_agg(ts, y, NULL, jsonb_build_object('kappa', i)) FROM readings$$);

-- Bad options are refused even where there is nothing to build.
CALL refused($$SELECT segtree_agg(ts, NULL, NULL, '{"kappa": 0}') FROM readings$$);
