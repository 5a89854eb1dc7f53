-- Steps, fill and max_gap.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- With kappa 1, the leaves of a tree are its points.
CREATE FUNCTION points(tree segtree) RETURNS TABLE (ts timestamptz, i bigint, v float8) LANGUAGE sql AS
    'SELECT first_time, first_index, min FROM segtree_nodes(tree) WHERE leaf ORDER BY 1, 2';

-- Bins are those of date_bin, on both sides of its origin and in any time zone.
CREATE TABLE readings AS
    SELECT timestamptz '2000-01-01 00:00+00' + noise(i, 1) * interval '200 h' AS ts, noise(i, 2) AS v
    FROM generate_series(1, 300) AS i
    UNION ALL VALUES (timestamptz '2000-01-01 00:00+00', 1), ('1999-12-31 23:59:59.999999+00', 2);
SET TimeZone = 'Asia/Kathmandu';
SELECT step, bins.* FROM unnest('{1 us, 7 min, 1 h, 1 day, 1 day -1 s, 1 week}'::interval[]) AS step, LATERAL (
    SELECT count(*) AS bins, bool_and((abs(exact(p.v) - mean) < 1e-15) IS TRUE) AS same
    FROM points((SELECT segtree_agg(ts, v, step, '{"kappa": 1}') FROM readings)) AS p
    FULL JOIN (
        SELECT date_bin(step, ts, '2000-01-01 00:00+00') AS ts, avg(exact(v)) AS mean FROM readings GROUP BY 1
    ) AS binned USING (ts)
) AS bins;
SET TimeZone = 'UTC';

-- Integer bins count from 0, downwards too. Missing readings are no part of a mean.
SELECT i, v FROM points((
    SELECT segtree_agg(i, nullif(i, 1), 5, '{"kappa": 1}') FROM generate_series(-6, 5) AS i
));

-- Equal readings average to themselves.
SELECT v FROM points((SELECT segtree_agg(i, 21.7, 1000, '{"kappa": 1}') FROM generate_series(0, 1002) AS i));

-- A gap of exactly max_gap is filled, and a longer one not at all. Nothing is added at either end.
CREATE TABLE sparse (i, v) AS VALUES (-10, NULL), (0, 1::float8), (31, 4), (40, 0), (50, NULL), (89, 8), (100, NULL);
SELECT options, (SELECT string_agg(i || '=' || rounded(v), ' ') FROM points(tree)) AS points FROM (
    SELECT place, options, segtree_agg(i, v, 10, options || '{"kappa": 1}') AS tree FROM sparse, unnest(ARRAY[
        '{"fill": "none"}', '{"fill": "previous"}', '{"fill": "linear"}',
        '{"fill": "previous", "max_gap": 30}', '{"fill": "linear", "max_gap": 39}', '{"fill": "linear", "max_gap": 29}'
    ]::jsonb[]) WITH ORDINALITY AS o (options, place) GROUP BY place, options
) AS trees ORDER BY place;
SELECT ts, rounded(v) FROM points((
    SELECT segtree_agg(timestamptz '2014-06-01' + i * interval '1 min', v, '10 min',
        '{"fill": "linear", "max_gap": "30 min", "kappa": 1}')
    FROM sparse
));

CALL refused($$SELECT segtree_agg(ts, v, '0 s') FROM readings$$);
CALL refused($$SELECT segtree_agg(ts, v, '-5 min') FROM readings$$);
CALL refused($$SELECT segtree_agg(i, v, -1) FROM sparse$$);
CALL refused($$SELECT segtree_agg(ts, v, '1 month') FROM readings$$);
CALL refused($$SELECT segtree_agg(ts, v, '1 year') FROM readings$$);
CALL refused($$SELECT segtree_agg(ts, v, '2000000000 days') FROM readings$$);
CALL refused($$SELECT segtree_agg(i, v, i + 100) FROM sparse$$);
CALL refused($$SELECT segtree_agg(i, v, nullif(sign(i - 35)::bigint, -1)) FROM sparse$$);

-- A bin is its exact value, rounded once.
SELECT lo, hi FROM approx_avg((SELECT segtree_agg(t, v, 60, '{"fill": "hold"}') FROM (VALUES (0, 17.8::float8), (6, 15.2)) AS x (t, v)), 0);
SELECT lo, hi FROM approx_avg((SELECT segtree_agg(t, CASE WHEN t < 6 THEN 17.8::float8 ELSE 15.2 END, 60) FROM generate_series(0, 59) AS t), 0);
SELECT lo, hi FROM approx_avg((SELECT segtree_agg(t, v, 10, '{"fill": "hold"}') FROM (VALUES (0, 0.7::float8), (3, -0.3)) AS x (t, v)), 0);
SELECT bin, lo, hi FROM unnest('{mean, sum}'::text[]) AS bin, approx_sum((
    SELECT segtree_agg(t, v, 10, jsonb_build_object('bin', bin))
    FROM (VALUES (0, 3.4e38::float8), (1, 1e15), (2, 0.1), (3, -1e15), (4, -3.4e38)) AS x (t, v)), 0);
