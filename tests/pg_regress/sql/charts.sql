-- Rolling correlations and plots.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(5000);
DELETE FROM readings WHERE ts >= '2014-06-02 12:00' AND ts < '2014-06-03 03:00';
CREATE TABLE trees AS
  SELECT segtree_agg(ts, x) AS a, segtree_agg(ts, y) AS b, segtree_agg(i, x) AS ia, segtree_agg(i, y) AS ib FROM readings;

CREATE FUNCTION exact_between(since timestamptz, until timestamptz) RETURNS numeric LANGUAGE sql
    RETURN (SELECT exact_corr(array_agg(ex), array_agg(ey)) FROM readings WHERE ts >= since AND ts < until);

-- Windows start where date_bin's do. An empty one has a row too.
SELECT window_start, window_end, n, meets((answer, bound, lo, hi, met, n, nodes), exact_between(window_start, window_end), 0.01)
FROM trees, approx_rolling_corr(a, b, '12 h', 0.01);
SELECT count(*), min(window_start), max(window_end),
       bool_and(meets((answer, bound, lo, hi, met, n, nodes), exact_between(window_start, window_end), 0.001))
FROM trees, approx_rolling_corr(a, b, interval '1 day', 0.001, stride => '5 h');

-- With a range, they start at its start, and the last is cut short at its end.
SELECT window_start, window_end, n
FROM trees, approx_rolling_corr(a, b, '1 h', 0.01, since => '2014-06-01 08:15', until => '2014-06-01 10:45');
SELECT window_start, window_end, n FROM trees, approx_rolling_corr(ia, ib, 2000, 0.01);
SELECT count(*) FROM trees, approx_rolling_corr(a, b, '1 h', 0.01, since => '2020-01-01');

-- Every bucket has the count of its rows, and an envelope that holds them, whatever the tree.
CREATE TABLE kinds AS
  SELECT name, segtree_agg(ts, y, NULL, options) AS tree
  FROM readings, (VALUES ('samples', '{}'::jsonb), ('coarse samples', '{"sample_bits": 3}'),
                         ('no samples', '{"sample_bits": 0, "kappa": 64}'),
                         ('fourier', '{"sample_bits": 0, "model": "fourier"}')) AS k (name, options)
  GROUP BY name;
SELECT name, buckets, count(*) AS rows, bool_and(p.n = r.n) AS counted,
       bool_and((p.min <= r.min AND p.max >= r.max AND p.mean BETWEEN p.min AND p.max) IS NOT FALSE) AS holds,
       max(abs(p.mean - r.mean)) < 1e-3 AND max(r.min - p.min) < 1e-3 AS tight
FROM kinds, unnest('{1, 7, 300}'::int[]) AS buckets,
     LATERAL (SELECT *, lead("time", 1, 'infinity') OVER (ORDER BY "time") AS next FROM segtree_plot(tree, buckets)) AS p,
     LATERAL (SELECT count(y) AS n, avg(y) AS mean, min(y), max(y) FROM readings WHERE ts >= p."time" AND ts < next) AS r
GROUP BY 1, 2 ORDER BY 1, 2;

-- A range is cut up as it is given, so that a chart shows where there is no data.
SELECT "time", rounded(mean, 3) AS mean, min, max, n FROM trees, segtree_plot(a, 4, '2014-05-31', '2014-06-04');
SELECT index, mean, min, max, n FROM (SELECT segtree_agg(i, i * i) AS t FROM generate_series(1, 3) AS i) AS s, segtree_plot(t, 100);
SELECT index, n FROM trees, segtree_plot(ia, 2, start => 4000);
SELECT count(*) FROM trees, segtree_plot(a, 10, '-infinity', 'infinity');
SELECT count(*) FROM trees, segtree_plot(a, 10, '2014-06-02', '2014-06-02');
SELECT count(*) FROM trees, segtree_plot(a, 10, since => '2020-01-01');

CALL refused($$SELECT approx_rolling_corr(a, b, '0', 0.01) FROM trees$$);
CALL refused($$SELECT approx_rolling_corr(a, b, '1 month', 0.01) FROM trees$$);
CALL refused($$SELECT approx_rolling_corr(a, b, '1 h', 0.01, stride => '1 ms') FROM trees$$);
CALL refused($$SELECT segtree_plot(a, 0) FROM trees$$);
CALL refused($$SELECT segtree_plot(a, 2000000000) FROM trees$$);
CALL refused($$SELECT segtree_plot(ia, 10, since => '2014-06-01') FROM trees$$);
