-- Every form of segtree_agg, and what must not change a tree.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(3000);

SELECT form, n, axis, first_time, last_time, first_index, last_index, step, index_step, segtree_check(tree)
FROM (SELECT ARRAY[
    segtree_agg(ts, x), segtree_agg(ts, x, '1 h'), segtree_agg(ts, x, '1 h', '{"kappa": 8}'),
    segtree_agg(ts::timestamp, x), segtree_agg(ts::timestamp, x, '1 h'), segtree_agg(ts::timestamp, x, NULL, '{}'),
    segtree_agg(date '2014-01-01' + i, x), segtree_agg(ts::date, x, '1 day'), segtree_agg(ts::date, x, '1 week', '{}'),
    segtree_agg(i::bigint, x), segtree_agg(i, x, 100), segtree_agg(-i::smallint, x, '100', '{}'),
    segtree_agg(x ORDER BY i)
] AS trees FROM readings) AS s, unnest(trees) WITH ORDINALITY AS t (tree, form), segtree_info(tree);

-- Ways to say the same thing.
SELECT segtree_agg(ts, x) = segtree_agg(ts, x, NULL) AS null_step,
    segtree_agg(ts, x) = segtree_agg(ts, x, NULL, NULL) AS null_options,
    segtree_agg(ts, x) = segtree_agg(ts, x, NULL, '{}') AS no_options,
    segtree_agg(ts, x, '1 day') = segtree_agg(ts, x, '24 h') AS day,
    segtree_agg(i, x) = segtree_agg(x ORDER BY i) AS null_keeps_its_position,
    segtree_agg(i, x::numeric) = segtree_agg(i, x) AS numeric,
    segtree_agg(i, i) = segtree_agg(i, i::real) AS real,
    segtree_agg(i, 0) = segtree_agg(i, float8 '-0') AS minus_zero
FROM readings;

-- A row with no time is left out.
SELECT segtree_agg(nullif(i, 5), x) = segtree_agg(i, x) FILTER (WHERE i <> 5) AS same FROM readings;

-- Row order changes nothing.
SELECT step, count(*) AS orders, count(DISTINCT tree) AS trees FROM (
    SELECT step, segtree_agg(ts, y, step, '{"kappa": 50}' ORDER BY key) AS tree
    FROM readings, unnest('{NULL, 7 min}'::interval[]) AS step,
        unnest(ARRAY[i, -i, i % 2 * 5000 + i, noise(i, 9)]) WITH ORDINALITY AS o (key, ordering)
    GROUP BY step, ordering
) AS s GROUP BY step ORDER BY step;

-- Nor do the session's settings.
CREATE TABLE stamps AS SELECT ts, ts::timestamp AS local, date '2014-01-01' + i AS day, y FROM readings;
CREATE VIEW built AS SELECT ARRAY[
    segtree_agg(ts, y), segtree_agg(ts, y, '1 day'), segtree_agg(local, y, '1 day'), segtree_agg(day, y),
    segtree_agg(ts, y, '1 min', '{"fill": "linear", "max_gap": "10 min", "tau": 0.30000000000000004}')
] AS trees FROM stamps;
CREATE TABLE in_utc AS TABLE built;
BEGIN;
SET LOCAL TimeZone = 'Australia/Lord_Howe';
SET LOCAL DateStyle = 'SQL, DMY';
SET LOCAL IntervalStyle = sql_standard;
SET LOCAL extra_float_digits = -5;
SET LOCAL platodb.bounds = paper;
SELECT built.trees = in_utc.trees AS same FROM built, in_utc;
COMMIT;

-- Each row of a window equals a fresh build, so finishing a tree leaves its state usable.
CREATE TABLE shuffled AS SELECT i, i * 37 % 101 AS t, y FROM readings WHERE i <= 100;
SELECT count(*), bool_and(ARRAY[growing, sliding, binned, positions] = ARRAY[
    (SELECT segtree_agg(t, y, NULL, '{"kappa": 4}') FROM shuffled WHERE i <= w.i),
    (SELECT segtree_agg(t, y) FROM shuffled WHERE i BETWEEN w.i - 9 AND w.i + 2),
    (SELECT segtree_agg(t, y, 5, '{"fill": "linear"}') FROM shuffled WHERE i <= w.i),
    (SELECT segtree_agg(y ORDER BY i) FROM shuffled WHERE i BETWEEN w.i - 9 AND w.i + 2)
]) AS same FROM (
    SELECT i, segtree_agg(t, y, NULL, '{"kappa": 4}') OVER growing AS growing,
        segtree_agg(t, y) OVER sliding AS sliding,
        segtree_agg(t, y, 5, '{"fill": "linear"}') OVER growing AS binned,
        segtree_agg(y) OVER sliding AS positions
    FROM shuffled WINDOW growing AS (ORDER BY i), sliding AS (ORDER BY i ROWS BETWEEN 9 PRECEDING AND 2 FOLLOWING)
) AS w;

-- Grouping sets, and a hash aggregate with more groups than fit in memory.
SELECT i % 2 AS odd, (segtree_info(segtree_agg(ts, x))).n, count(x) FROM readings GROUP BY ROLLUP (1) ORDER BY 1;
CREATE VIEW grouped AS SELECT i % 500 AS sensor, segtree_agg(ts, y) AS tree FROM readings GROUP BY 1;
BEGIN;
SET LOCAL enable_hashagg = off;
CREATE TABLE sorted AS TABLE grouped;
SET LOCAL enable_hashagg = on;
SET LOCAL enable_sort = off;
SET LOCAL work_mem = '64kB';
SELECT plan_has('HashAggregate', 'TABLE grouped');
CREATE TABLE hashed AS TABLE grouped;
COMMIT;
SELECT count(*) AS same FROM sorted JOIN hashed USING (sensor, tree);

-- The planner is told of the state's size.
SELECT bool_and(aggtransspace >= 1024) AS declared
FROM pg_aggregate JOIN pg_proc ON oid = aggfnoid WHERE proname = 'segtree_agg';

-- A build keeps to its memory limit.
SET platodb.build_memory = '64kB';
SELECT (segtree_info(segtree_agg(i, i))).n FROM generate_series(1, 100) AS i;
\set VERBOSITY sqlstate
SELECT segtree_agg(i, i) FROM generate_series(1, 100000) AS i;
