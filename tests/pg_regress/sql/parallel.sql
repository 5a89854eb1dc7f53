-- Parallel plans give the trees, the NULLs and the errors of serial ones.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CREATE TABLE readings WITH (parallel_workers = 2) AS
    SELECT i, i % 4 AS sensor, timestamptz '2014-06-01' + i * interval '1 s' AS ts, noise(i, 1) AS v
    FROM generate_series(1, 20000) AS i ORDER BY noise(i, 2);
ANALYZE readings;

CREATE VIEW whole AS SELECT ARRAY[
    segtree_agg(ts, v), segtree_agg(ts, v, '7 s'), segtree_agg(i, v), segtree_agg(i / 50, v, 3),
    segtree_agg(ts AT TIME ZONE 'UTC', v, '100 ms', '{"fill": "linear"}') FILTER (WHERE i < 500),
    segtree_agg(date '2000-01-01' + i, v, NULL, '{"model": "haar", "split": "l2"}'),
    segtree_agg(ts, v) FILTER (WHERE i = 777), segtree_agg(ts, v) FILTER (WHERE i < 0), segtree_agg(ts, NULL)
] AS trees FROM readings;
CREATE VIEW grouped AS
    SELECT sensor, segtree_agg(ts, v) FILTER (WHERE sensor <> 2) AS tree FROM readings GROUP BY sensor;
CREATE VIEW nothing AS SELECT segtree_agg(ts, v) AS tree FROM readings WHERE abs(v) > 2;

SET max_parallel_workers_per_gather = 0;
CREATE TABLE serial_whole AS TABLE whole;
CREATE TABLE serial_grouped WITH (parallel_workers = 2) AS TABLE grouped;
CREATE TABLE serial_answers AS SELECT sensor, approx_avg(tree, 0.001, since => '2014-06-01 01:00') AS r FROM serial_grouped;

SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
-- The workers do all of the reading, so every state has to be handed over.
SET parallel_leader_participation = off;

SELECT query, plan_has('Partial', query) FROM unnest(ARRAY[
    'TABLE whole', 'TABLE grouped', 'TABLE nothing', 'SELECT segtree_agg(v ORDER BY i) FROM readings'
]) AS query;
CREATE TABLE parallel_whole AS TABLE whole;
CREATE TABLE parallel_grouped AS TABLE grouped;
SELECT (segtree_info(p)).n, p IS NOT DISTINCT FROM s AS same
FROM parallel_whole, serial_whole, unnest(parallel_whole.trees, serial_whole.trees) AS t (p, s);
SELECT sensor, (segtree_info(p.tree)).n, p.tree IS NOT DISTINCT FROM s.tree AS same
FROM parallel_grouped AS p JOIN serial_grouped AS s USING (sensor) ORDER BY sensor;
TABLE nothing;

-- Skipped readings are added up, and reported once.
SELECT (segtree_info(segtree_agg(ts, CASE WHEN i % 100 = 0 THEN 'NaN' ELSE v END))).skipped FROM readings;

-- A repeat is found whichever workers saw its two rows.
\set VERBOSITY terse
SELECT segtree_agg(CASE i WHEN 19000 THEN 5 ELSE i END, v) FROM readings;
SELECT segtree_agg(i, CASE i WHEN 19000 THEN 1e200 ELSE v END) FROM readings;
SELECT segtree_agg(i, v, sensor + 1) FROM readings;
\set VERBOSITY default

-- Queries run in workers too.
CREATE VIEW answers AS SELECT sensor, approx_avg(tree, 0.001, since => '2014-06-01 01:00') AS r FROM serial_grouped;
SELECT plan_has('Gather', 'TABLE answers');
CREATE TABLE parallel_answers AS TABLE answers;
SELECT count(*) AS same FROM (TABLE parallel_answers INTERSECT TABLE serial_answers) AS s;
