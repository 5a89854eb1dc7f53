-- Faulty sensors get useful answers, and notices that name the cause.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CREATE FUNCTION w(t bigint) RETURNS float8 LANGUAGE sql IMMUTABLE RETURN sin(t / 229.0);

-- Sentinels before the range, as float8 and as real.
CREATE TABLE sentinels AS
    SELECT segtree_agg(t, CASE WHEN t < 17 THEN -3.4e38 ELSE 20 + w(t) END) AS a, segtree_agg(t, w(t)) AS b,
        segtree_agg(t, CASE WHEN t < 17 THEN 65535 ELSE round(2000 + 100 * w(t)) / 100 END::real) AS c,
        segtree_agg(t, w(t + 229)) AS d
    FROM generate_series(0, 43199) AS t;
SELECT rounded(r.answer, 1) AS answer, r.met FROM sentinels, approx_corr(a, b, 0.01, start => 17) AS r;
SELECT rounded(r.answer, 3) AS answer, r.met FROM sentinels, approx_corr(c, d, 1e-5, start => 100) AS r;
SELECT index, rounded(mean, 2) AS mean, (SELECT rounded(avg(20 + w(t)), 2) FROM generate_series(index, index + n - 1) AS t) AS exact
FROM sentinels, segtree_plot(a, 2, start => 17, stop => 617);

-- A counter that resets, and the rate of a meter.
SELECT rounded(r.answer) AS answer, r.met
FROM (SELECT segtree_agg(t, 0.02 * t + CASE WHEN t < 700 THEN 5e6 ELSE 0 END) AS a, segtree_agg(t, t) AS b
      FROM generate_series(0, 1439) AS t) AS trees, approx_corr(a, b, 1e-7, start => 700) AS r;
SELECT query, truth BETWEEN r.lo - 5e-5 AND r.hi + 5e-5 AS holds, r.met
FROM (SELECT segtree_agg(t, round((1e6 + t + 100 * w(t))::numeric, 3)) AS a, segtree_agg(t, cos(t / 229.0)) AS b
      FROM generate_series(0, 43199) AS t) AS trees,
    (VALUES ('stddev(a - shift(a, -1))', 0.3089), ('corr(a - shift(a, -1), b)', 0.999997)) AS cases (query, truth),
    approx_query(query, 0.01, a, b) AS r;

-- A stuck sensor, and a single point, have no correlation, no slope, no best lag and no rank.
CREATE TABLE stuck AS
    SELECT key, segtree_agg(t, CASE key WHEN 'stuck' THEN sin(least(t, 500)) WHEN 'target' THEN w(t) ELSE noise(t, 1) END) AS tree
    FROM unnest('{stuck, target, noise}'::text[]) AS key, generate_series(0, 999) AS t GROUP BY key;
CREATE VIEW pair AS SELECT a.tree AS a, b.tree AS b FROM stuck AS a, stuck AS b WHERE (a.key, b.key) = ('stuck', 'target');
SELECT (approx_corr(a, b, 0.01, start => 600)).answer AS corr, (approx_regr_slope(b, a, 0.01, start => 600)).answer AS slope,
    (approx_corr(a, b, 0.01, start => 77, stop => 78)).answer AS one_point
FROM pair;
SELECT lag, answer, certain FROM pair, approx_best_lag(a, b, 20, 0.01, start => 600);
SELECT rank, key, certain FROM approx_corr_top('stuck', 'key', 'tree', 'target', 2, 0.01, start => 600);

-- Lag 0 shares the most times but is undefined, and the others share too few to win.
SELECT lag, answer
FROM (SELECT segtree_agg(t, CASE WHEN t < 1000 THEN 5 ELSE noise(t, 1) END) FILTER (WHERE t % 10 = 0) AS a,
          segtree_agg(t, noise(t, 2)) FILTER (WHERE t % 10 = 0 AND t < 500 OR t % 10 = 1 AND t BETWEEN 1000 AND 1040) AS b
      FROM generate_series(0, 1100) AS t) AS trees, approx_best_lag(a, b, 1, 0.01);

-- The best lag lies at the end of those that were tried.
SELECT lag FROM sentinels, approx_best_lag(d, b, 50, 0.0001, lag_step => 10);

-- Each notice has its own cause: bins that lack a fill, a lag between steps, and an eps in the wrong units.
CREATE TABLE slow AS
    SELECT segtree_agg(t, w(t), 10) FILTER (WHERE t % 50 = 0) AS a, segtree_agg(t, 1e30 * w(t), 10) FILTER (WHERE t % 50 = 20) AS b
    FROM generate_series(0, 9999) AS t;
SELECT n FROM slow, approx_corr(a, b, 0.01);
SELECT n FROM slow, approx_xcorr(a, b, 25, 0.01);
DO $$
DECLARE
    r approx_result := (SELECT approx_stddev_pop(b, 0.01) FROM slow);
BEGIN
    RAISE INFO 'met: %, and as a share: %', r.met, (SELECT (approx_stddev_pop(b, 0.01, relative => true)).met FROM slow);
END $$;

-- Days that are cut in the middle of a bin.
SET TimeZone = 'Asia/Kolkata';
CALL refused($$
    SELECT segtree_merge(tree) FROM (
        SELECT segtree_agg(ts, 1, '1 h') AS tree
        FROM generate_series(timestamptz '2025-06-01', '2025-06-02 12:00', '1 min') AS ts GROUP BY ts::date) AS days$$);
