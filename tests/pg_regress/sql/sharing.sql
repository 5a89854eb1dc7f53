-- Many answers from one reading, and the same for differences.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- Ten sensors share a cycle, each at its own phase, and gusts that reach each 3 s after the one before.
CREATE TABLE readings AS
    SELECT sensor, i, timestamptz '2014-06-01' + i * interval '1 s' AS ts,
        round(5000 * wave(i + 400 - 25 * sensor, 900) + 100 * noise(i - 3 * sensor, 1)) / 100 AS v
    FROM generate_series(0, 9) AS sensor, generate_series(1, 3000) AS i WHERE (i * (sensor + 1)) % 89 > 0;
ANALYZE readings;
CREATE TABLE changes AS
    SELECT sensor, x.i, x.v - y.v AS v FROM readings AS x JOIN readings AS y USING (sensor) WHERE y.i = x.i - 2;
ANALYZE changes;
CREATE TABLE trees AS SELECT sensor, segtree_agg(ts, v) AS tree, segtree_agg(i, v) AS counted FROM readings GROUP BY sensor;
CREATE VIEW pair AS
    SELECT x.tree AS a, y.tree AS b, x.counted AS ia, y.counted AS ib FROM trees AS x, trees AS y WHERE (x.sensor, y.sensor) = (0, 2);

-- The cycle hides the delay of the gusts, and differences show it.
SELECT lag, certain FROM pair, approx_best_lag(a, b, '80 s', 0.01);
SELECT lag, met, certain FROM pair, approx_best_lag_diff(a, b, '80 s', '2 s', 0.01);
SELECT lag, met, certain FROM pair, approx_best_lag_diff(a, b, interval '80 s', interval '2 s', 0.01, since => '2014-06-01 00:10');
SELECT lag, met, certain FROM pair, approx_best_lag_diff(ia, ib, 80, 2, 0.01);

-- A range is on the times of a, and the reading before its first may lie outside it.
SELECT count(*), bool_and(met AND truth BETWEEN lo - 1e-12 AND hi + 1e-12 AND n = count) AS right
FROM pair, approx_correlogram_diff(ia, ib, 20, 2, 1e-6, start => 500, stop => 2500), LATERAL (
    SELECT corr(x.v, y.v), count(*) FROM changes AS x JOIN changes AS y ON y.i = x.i + lag
    WHERE (x.sensor, y.sensor) = (0, 2) AND x.i >= 500 AND x.i < 2500) AS exact (truth, count);
SELECT count(*) AS same FROM pair, approx_correlogram_diff(a, b, '20 s', '2 s', 0.01) AS x
    JOIN approx_correlogram_diff(a, b, interval '20 s', interval '2 s', 0.01) AS y USING (lag, answer);

SELECT form, count(*), bool_and(met AND truth BETWEEN lo - 1e-12 AND hi + 1e-12 AND n = pairs) AS right
FROM (SELECT 'literal' AS form, * FROM approx_corr_matrix_diff('trees', 'sensor', 'tree', '2 s', 0.01) UNION ALL
      SELECT 'interval', * FROM approx_corr_matrix_diff('trees', 'sensor', 'tree', interval '2 s', 1e-6) UNION ALL
      SELECT 'bigint', * FROM approx_corr_matrix_diff('trees', 'sensor', 'counted', 2, 0.01)) AS r
JOIN (SELECT x.sensor::text, y.sensor::text, corr(x.v, y.v), count(*) FROM changes AS x JOIN changes AS y USING (i) GROUP BY 1, 2)
    AS exact (key_a, key_b, truth, pairs) USING (key_a, key_b)
GROUP BY form ORDER BY form;

-- Sliding windows are those of SQL.
SELECT count(*), bool_and(CASE WHEN truth IS NULL THEN answer IS NULL ELSE met AND truth BETWEEN lo - 1e-9 AND hi + 1e-9 END) AS right
FROM pair, approx_rolling_corr(ia, ib, 50, 1e-6, stride => 1) JOIN (
    SELECT i, corr(x.v, y.v) OVER (ORDER BY i RANGE BETWEEN CURRENT ROW AND 49 FOLLOWING)
    FROM readings AS x JOIN readings AS y USING (i) WHERE (x.sensor, y.sensor) = (0, 2)) AS exact (window_start, truth) USING (window_start);

-- A time budget that has passed leaves the roots, and the paper's bounds share nothing.
SELECT max(nodes) FROM pair, approx_correlogram(a, b, '20 s', 0.01, time_budget => '0');
SELECT max(nodes) FROM pair, approx_rolling_corr(a, b, '1 min', 0.01, time_budget => '0');
SELECT max(nodes) FROM approx_corr_matrix('trees', 'sensor', 'tree', 0.01, time_budget => '0');
SET platodb.bounds = paper;
SELECT bool_and(met) FROM pair, approx_correlogram(a, b, '20 s', 0.01);
RESET platodb.bounds;

-- Lags between the readings still get their notice.
SELECT count(*) FILTER (WHERE n = 0) AS empty FROM pair, approx_correlogram(a, b, '10 s', 0.01, lag_step => '0.5 s');

SELECT approx_best_lag_diff(a, b, '20 s', NULL, 0.01) AS best, (SELECT count(*) FROM approx_correlogram_diff(a, b, '20 s', NULL, 0.01)) AS lags,
    (SELECT count(*) FROM approx_corr_matrix_diff('trees', 'sensor', 'tree', NULL, 0.01)) AS pairs
FROM pair;
CALL refused($$SELECT approx_best_lag_diff(a, b, '20 s', '0', 0.01) FROM pair$$);
CALL refused($$SELECT approx_correlogram_diff(ia, ib, 20, -2, 0.01) FROM pair$$);
CALL refused($$SELECT approx_corr_matrix_diff('trees', 'sensor', 'tree', 2, 0.01)$$);
CALL refused($$SELECT approx_corr_matrix_diff('trees', 'sensor', 'tree', '1 month', 0.01)$$);
