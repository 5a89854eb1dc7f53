-- Values that trip up floating-point statistics.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- A large offset costs nothing.
SELECT rounded(v.answer) AS var_samp, meets(v, quotient(5, 3), 1e-6), rounded(c.answer) AS corr, meets(c, 0.8, 1e-6)
FROM (
    SELECT segtree_agg(i, 2 ^ 40 + i) AS x, segtree_agg(i, y) AS y
    FROM unnest('{1, 3, 2, 4}'::float8[]) WITH ORDINALITY AS r (y, i)
) AS trees, approx_var_samp(x, 1e-6) AS v, approx_corr(x, y, 1e-6) AS c;

-- A constant has exactly its value as its mean, no variance, and no correlation.
SELECT statistic, (r).answer, (r).bound, (r).lo, (r).hi, (r).met, (r).n
FROM (
    SELECT segtree_agg(i, 21.7) AS flat, segtree_agg(i, i) AS ramp FROM generate_series(1, 1000) AS i
) AS trees, approx_statistics(flat, ramp, 1e-9)
WHERE statistic NOT IN ('sum', 'regr_intercept');

-- So has a constant stretch of a series that varies elsewhere.
SELECT (approx_corr(a, b, 0.01, start => 256, stop => 512)).answer AS corr,
    (approx_regr_slope(b, a, 0.01, start => 256, stop => 512)).answer AS slope,
    meets(approx_var_pop(a, 1e-9, start => 300, stop => 400), 0, 1e-9) AS no_variance
FROM (
    SELECT segtree_agg(i, CASE WHEN i BETWEEN 256 AND 511 THEN 21.7 ELSE i END, NULL, '{"kappa": 64}') AS a,
        segtree_agg(i, i) AS b
    FROM generate_series(1, 1000) AS i
) AS trees;

-- Intervals are clamped to what is possible.
CALL make_readings(2000);
CREATE TABLE trees AS
    SELECT segtree_agg(i, x) AS x, segtree_agg(i, y) AS y, segtree_agg(i, -y) AS minus_y FROM readings;
SELECT eps, same.hi, meets(same, 1, eps), opposite.lo, meets(opposite, -1, eps)
FROM trees, unnest('{1, 0.001}'::float8[]) AS eps,
    approx_corr(y, y, eps) AS same, approx_corr(y, minus_y, eps) AS opposite;

-- An eps below rounding gives the bound that was reached. The notice has that bound in it.
\set VERBOSITY sqlstate
SELECT r.met, r.bound BETWEEN 1e-18 AND 1e-3 AS reached,
    holds(r, (SELECT exact_corr(array_agg(ex), array_agg(ey)) FROM readings))
FROM trees, approx_corr(x, y, 1e-18) AS r;
\set VERBOSITY default

-- NULL, NaN and the infinities are missing readings.
SELECT info.n, info.skipped, rounded(r.answer) AS avg, meets(r, 2, 1e-9)
FROM (SELECT segtree_agg(v) FROM unnest('{1, NaN, 3, Infinity, NULL}'::float8[]) AS v) AS s (tree),
    segtree_info(tree) AS info, approx_avg(tree, 1e-9) AS r;
SELECT segtree_agg(v) FROM unnest('{-Infinity, NULL}'::float8[]) AS v;

-- A magnitude that could overflow is refused, with its time.
CALL refused($$SELECT segtree_agg(ts, CASE i WHEN 77 THEN 1.7e308 ELSE x END) FROM readings$$);
CALL refused($$SELECT segtree_agg(v) FROM unnest('{1, NULL, -1.0000001e140}'::float8[]) AS v$$);

-- Up to that magnitude, and down to the subnormals, the promise holds.
CREATE TABLE extremes AS
SELECT name, i, v, noise(i, 4) + i / 20.0 AS other FROM generate_series(1, 40) AS i, LATERAL (VALUES
    ('largest', 1e140 * (1 - i % 3)),
    ('tiny', 1e-140 * (i + noise(i, 3))),
    ('subnormal', 5e-324::float8 * i),
    ('offset', 1e12 + noise(i, 3)),
    ('last bit', 1 + (i % 2) * 2::float8 ^ -52),
    ('spike', CASE i WHEN 17 THEN 1e30 ELSE noise(i, 3) END),
    ('cancelling', CASE i WHEN 1 THEN 1e100 WHEN 40 THEN -1e100 ELSE i::float8 END)
) AS series (name, v);
SELECT name, count(*), bool_and(holds(r, exact)) AS holds, bool_and((r).bound IS NOT NULL) AS bounded
FROM (
    SELECT name, segtree_agg(i, v, NULL, '{"kappa": 8}') AS a, segtree_agg(i, other) AS b,
        array_agg(exact(v)) AS ea, array_agg(exact(other)) AS eb
    FROM extremes GROUP BY name
) AS series, LATERAL (
    SELECT * FROM approx_statistics(a, b, 0) JOIN exact_statistics(ea, eb) USING (statistic)
) AS results
GROUP BY name ORDER BY name COLLATE "C";

-- One point has the statistics that PostgreSQL gives it.
SELECT statistic, rounded((r).answer) AS answer, to_jsonb(builtin) ->> statistic AS builtin, (r).met, (r).n
FROM approx_statistics((SELECT segtree_agg(1, 4.5)), (SELECT segtree_agg(1, 7)), 1e-9), (
    SELECT sum(x), avg(x), min(x), max(x), var_samp(x), var_pop(x), stddev_samp(x), stddev_pop(x),
        corr(x, y), covar_samp(x, y), covar_pop(x, y), regr_slope(x, y), regr_intercept(x, y)
    FROM (VALUES (4.5::float8, 7::float8)) AS point (x, y)
) AS builtin;

-- No points give a NULL tree.
SELECT segtree_agg(ts, x) AS no_rows, segtree_agg(x) AS no_positions FROM readings WHERE i < 0;
SELECT segtree_agg(ts, NULL) AS no_values, segtree_agg(NULL::timestamptz, x) AS no_times,
    segtree_agg(ts, x) FILTER (WHERE i < 0) AS filtered,
    segtree_agg(ts, NULL, '1 h', '{"fill": "linear"}') AS nothing_to_fill
FROM readings;
