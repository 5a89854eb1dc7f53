-- The best lag, the correlogram, and thresholds.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- b is a, 7 s later. c is the opposite of a, 3 s earlier.
CREATE TABLE readings AS
  SELECT i, timestamptz '2014-06-01' + i * interval '1 s' AS ts,
         wave(i + 1000, 500) + 0.3 * noise(i, 1) AS a, wave(i + 993, 500) + 0.3 * noise(i - 7, 1) AS b,
         -wave(i + 1003, 500) - 0.3 * noise(i + 3, 1) AS c, wave(i + 1000, 5000) AS slow, wave(i + 993, 5000) AS late
  FROM generate_series(1, 20000) AS i;
CREATE TABLE trees AS
  SELECT segtree_agg(ts, a) AS a, segtree_agg(ts, b) AS b, segtree_agg(ts, c) AS c, segtree_agg(ts, 21.7) AS flat,
         segtree_agg(ts, slow) AS slow, segtree_agg(ts, late) AS late, segtree_agg(i, a) AS ia, segtree_agg(i, b) AS ib,
         segtree_agg(ts, a, NULL, '{"sample_bits": 0}') AS coarse
  FROM readings;

SELECT name, lag, rounded(answer, 1) AS answer, abs(answer) + bound >= 1 AS reaches_1, met, n, certain
FROM trees, LATERAL (VALUES ('a, b', a, b), ('b, a', b, a), ('a, c', a, c), ('smooth', slow, late)) AS p (name, x, y),
     approx_best_lag(x, y, '1 min', 0.01);
SELECT lag, met, n, certain FROM trees, approx_best_lag(ia, ib, 60, 0.01);
SELECT lag, n FROM trees, approx_best_lag(a, b, interval '1 min', 0.01, lag_step => '5 s');
SELECT lag, n FROM trees, approx_best_lag(a, b, '1 min', 0.01, until => '2014-06-01 01:00');
SELECT lag, n, certain FROM trees, approx_best_lag(a, b, '0', 0.01);

-- Where the trees cannot tell the lags apart, or the budget ends, the winner is not certain.
SELECT met, certain FROM trees, approx_best_lag(coarse, b, '10 s', 0.01);
SELECT most, met, certain, nodes <= most AS within_budget
FROM trees, unnest('{20, 50}'::int[]) AS most, approx_best_lag(a, b, '1 min', 0.01, max_nodes => most);
SELECT lag, met, certain FROM trees, approx_best_lag(a, b, '1 min', 0.01, time_budget => '0');

-- Equal correlations go to the shorter lag.
SELECT lag, certain FROM (SELECT segtree_agg(i, i % 10) AS a, segtree_agg(i, (i + 8) % 10) AS b
                          FROM generate_series(1, 300) AS i) AS t, approx_best_lag(a, b, 40, 0.01);

-- Two or three shared points correlate perfectly, and cannot win unless they are asked for.
CREATE TABLE short AS
  SELECT segtree_agg(i, noise(i, 1)) AS a, segtree_agg(i, noise(i - 2, 1) + 0.5 * noise(i, 2)) AS b FROM generate_series(1, 40) AS i;
SELECT lag, n FROM short, approx_best_lag(a, b, 1000000000, 0.01);
SELECT abs(lag), n FROM short, approx_best_lag(a, b, 100, 0.01, min_shared => 2);
SELECT r.* FROM trees, approx_best_lag(a, flat, '5 s', 0.01) AS r;
SELECT approx_best_lag(a, NULL, '5 s', 0.01) FROM trees;

-- The correlogram is approx_xcorr at every lag. Lags follow the trees' step.
SELECT count(*), min(lag), max(lag), bool_and(meets((answer, bound, lo, hi, met, n, nodes), truth, 0.001)) AS right
FROM short, approx_correlogram(a, b, 5, 0.001) AS c,
     LATERAL (SELECT exact_corr(array_agg(exact(noise(i, 1))), array_agg(exact(noise(i + lag - 2, 1) + 0.5 * noise(i + lag, 2))))
              FROM generate_series(1, 40) AS i WHERE i + lag BETWEEN 1 AND 40) AS t (truth);
SELECT lag, n FROM (SELECT segtree_agg(ts, a, '1 min') AS a, segtree_agg(ts, b, '1 min') AS b FROM readings) AS t,
     approx_correlogram(a, b, '150 s', 0.01);

-- Thresholds. The correlation of a and b is 0.914.
SELECT threshold, approx_corr_above(a, b, threshold) AS b, approx_corr_above(a, c, threshold) AS c,
       approx_above('corr(a, b)', threshold, a, c) AS signed_c, approx_corr_above(a, flat, threshold) AS undefined
FROM trees, unnest('{-1, 0.5, 0.91, 0.92, 1, Infinity}'::float8[]) AS threshold;
SELECT rounded(corr(a, b), 3) AS b, rounded(corr(a, c), 3) AS c FROM readings;
SELECT approx_above('max(a) - min(a)', 2.5, a), approx_above('avg(a)', 0, a, until => '2014-06-01 00:01') FROM trees;
SELECT approx_above('avg(a)', 21.7, flat) AS equal_is_not_above FROM trees;

-- It reads only what it needs: the roots settle the first, and cannot settle the second.
SELECT approx_above('corr(a, b)', 1.5, a, b, max_nodes => 2), approx_corr_above(a, b, 0.9, max_nodes => 2) FROM trees;
SELECT approx_corr_above(slow, late, 0.5, max_nodes => 50) FROM trees;
SELECT approx_corr_above(coarse, b, 0.9) AS cannot_tell FROM trees;

-- A correlation that may be undefined meets no eps, however loose.
SELECT max_nodes, r.answer, r.bound, r.met
FROM (SELECT segtree_agg(i, greatest(i, 4)) AS a, segtree_agg(i, i) AS b FROM generate_series(1, 9) AS i) AS t,
     unnest('{2, 100}'::int[]) AS max_nodes, approx_corr(a, b, 1, stop => 4, max_nodes => max_nodes) AS r;

CALL refused($$SELECT approx_best_lag(a, b, '-1 s', 0.01) FROM trees$$);
CALL refused($$SELECT approx_best_lag(a, b, '1 s', 0.01, lag_step => '0') FROM trees$$);
CALL refused($$SELECT approx_best_lag(a, b, '1 h', 0.01, lag_step => '1 ms') FROM trees$$);
CALL refused($$SELECT approx_best_lag(a, b, 5, 0.01) FROM trees$$);
CALL refused($$SELECT approx_correlogram(ia, ib, '5 s', 0.01) FROM trees$$);
CALL refused($$SELECT approx_best_lag(a, b, '1 s', 0.01, min_shared => -1) FROM trees$$);
CALL refused($$SELECT approx_corr_above(a, b, 'NaN') FROM trees$$);
