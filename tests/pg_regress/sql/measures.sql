-- Percentiles, ends, counters, filters, time, booleans and resampling, beside plain SQL.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(3000);
CREATE TABLE t AS SELECT segtree_agg(ts, x) AS a, segtree_agg(ts, y) AS b FROM readings;
CREATE VIEW paired AS SELECT * FROM readings WHERE x IS NOT NULL AND y IS NOT NULL;
CREATE FUNCTION agrees(query text, plain text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    truth float8;
BEGIN
    EXECUTE 'SELECT ' || plain INTO truth;
    RETURN (SELECT met AND truth BETWEEN lo - 1e-9 * abs(lo) AND hi + 1e-9 * abs(hi)
            FROM t, approx_query(query, 1e-3, a, b, relative => true));
END $$;
SELECT query, agrees(query, plain) FROM (VALUES
    ('median(a)', 'percentile_cont(0.5) WITHIN GROUP (ORDER BY x) FROM readings'),
    ('percentile(abs(a + b), 0.9)', 'percentile_cont(0.9) WITHIN GROUP (ORDER BY abs(x + y)) FROM readings'),
    ('percentile(b, .25, ''2014-06-02'', ''2014-06-03'')',
     $$percentile_cont(0.25) WITHIN GROUP (ORDER BY y) FROM readings WHERE ts BETWEEN '2014-06-02' AND '2014-06-03'$$),
    ('max(a * b)', 'max(x * y) FROM readings'),
    ('last(a) - first(b)', '(SELECT x FROM readings WHERE i = 3000) - (SELECT y FROM readings WHERE i = 3)'),
    ('increase(a)', 'sum(CASE WHEN x < before THEN x ELSE x - before END)
                     FROM (SELECT x, lag(x) OVER (ORDER BY i) AS before FROM readings WHERE x IS NOT NULL) AS steps'),
    ('count(a) filter (where a > 22)', 'count(*) FROM readings WHERE x > 22'),
    ('corr(a, b) FILTER (WHERE NOT (a >= 22 OR b < -9) AND a != 20)', 'corr(x, y) FROM paired WHERE x < 22 AND y >= -9 AND x <> 20'),
    ('count(a) filter (where a > 22 or b > 99)', 'count(*) FROM paired WHERE x > 22'),
    ('avg(a) filter (where (a - 1) * 2 > 2 * median(a))',
     'avg(x) FROM readings WHERE x - 1 > (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY x) FROM readings)'),
    ('regr_slope(a, time) * 86400', 'regr_slope(x, extract(epoch FROM ts)) * 86400 FROM readings'),
    ('regr_intercept(b, shift(time, ''1 h''))', 'regr_intercept(y, extract(epoch FROM ts) + 3600) FROM readings')
) AS cases (query, plain);
SELECT to_timestamp(answer) = (SELECT max(ts) FROM readings WHERE x > 24) AS is_the_last, bound, n
FROM t, approx_query('last(time) filter (where a > 24)', 0, a);
SELECT query, answer, met, n FROM t, unnest(ARRAY['count(a)', 'avg(a)', 'median(a)', 'increase(a)']) AS query,
    approx_query(query || ' filter (where a > 99)', 0, a);
SELECT hi - lo >= 1 AS is_in_doubt, met
FROM t, approx_query(format('count(b) filter (where b >= %s)', (SELECT y FROM readings WHERE i = 5)), 0.1, a, b);
SELECT bucket_start, answer, met FROM t, approx_buckets('count(a) filter (where a > 22)', '1 day', 0, a);

SELECT fraction, answer, bound, n FROM unnest('{0, 0.25, 0.5, 1, NULL}'::float8[]) AS fraction,
    approx_percentile((SELECT segtree_agg(v) FROM unnest('{7, 1, 4, 2}'::int[]) AS v), fraction, 0);
SELECT lo, hi, met, nodes FROM t, approx_percentile(a, 0.5, 0.01, max_nodes => 1);
SELECT answer FROM approx_query('increase(a)', 0, (SELECT segtree_agg(v) FROM unnest('{5, 7, 7, 2, 6}'::int[]) AS v));
CALL refused($$SELECT approx_percentile(a, 1.5, 0) FROM t$$);
CALL refused($$SELECT approx_percentile(a, 'NaN', 0) FROM t$$);
CALL refused($$SELECT approx_query('percentile(a, 95)', 0, a) FROM t$$);
CALL refused($$SELECT approx_query('avg(a) filter (a > 1)', 0, a) FROM t$$);
CALL refused($$SELECT approx_query('avg(a) filter (where a)', 0, a) FROM t$$);
CALL refused($$SELECT approx_query('avg(a) filter (where (a > 1)', 0, a) FROM t$$);
CALL refused($$SELECT approx_query('avg(abs(a))', 0, a) FROM t$$);
CALL refused($$SELECT approx_query('avg(time)', 0, a) FROM t$$);
CALL refused($$SELECT approx_query('count(a) filter (where ' || repeat('not ', 300) || 'a > 1)', 0, a) FROM t$$);

-- Booleans, and the calls that must not become ambiguous for their sake.
SELECT segtree_agg(ts, x > 22) = segtree_agg(ts, (x > 22)::int) AS timed,
       segtree_agg(i, x > 22, 10, '{"bin": "max"}') = segtree_agg(i, (x > 22)::int, 10, '{"bin": "max"}') AS binned,
       segtree_agg(x > 22 ORDER BY i) = segtree_agg((x > 22)::int ORDER BY i) AS by_position,
       segtree_agg(ts, NULL) IS NULL AND segtree_agg(i, '1.5', 10) = segtree_agg(i, 1.5, 10) AS untyped
FROM readings;
PREPARE untyped AS SELECT segtree_agg(ts, $1) FROM readings;
SELECT parameter_types FROM pg_prepared_statements WHERE name = 'untyped';
CREATE TABLE door (ts timestamptz, is_open boolean);
INSERT INTO door VALUES ('2014-06-01 23:00', false), ('2014-06-01 23:30', true), ('2014-06-02 00:45', NULL);
CREATE INDEX ON door (ts);
SELECT segtree_track('door', 'ts', '{}', '{is_open}', '1 day', '1 min', '{"fill": "hold"}');
INSERT INTO door VALUES ('2014-06-02 01:00', false);
SELECT answer AS minutes_while_stale FROM approx_sum(segtree_series('door', 'is_open'), 1e-6);
SELECT segtree_refresh('door_trees');
SELECT answer AS minutes FROM approx_sum(segtree_series('door', 'is_open'), 1e-6);
SELECT segtree_untrack('door_trees');

-- Resampling.
SELECT segtree_resample(segtree_agg(ts, x), '1 h') = segtree_agg(ts, x, '1 h') AS as_from_the_rows,
       segtree_resample(segtree_agg(i, i, 2, '{"bin": "sum"}'), 10) = segtree_agg(i, i, 10, '{"bin": "sum"}') AS sums_add_up
FROM readings;
CREATE TABLE hours AS SELECT date_trunc('hour', ts) AS ts, avg(x) AS x, avg(y) AS y FROM readings GROUP BY 1;
SELECT met, (SELECT corr(x, y) FROM hours) BETWEEN lo AND hi AS holds, n
FROM t, approx_corr((SELECT segtree_agg(ts, x, '1 h') FROM hours), segtree_resample(b, interval '1 h'), 0.001);
SELECT met, (SELECT max(y) FROM hours) BETWEEN lo AND hi AS holds FROM t, approx_max(segtree_resample(b, '1 h'), 0.001);
SELECT segtree_resample(NULL, '1 h') IS NULL AS of_null, segtree_check(segtree_resample(segtree_trim(b, 2000), '1 h')) FROM t;
CALL refused($$SELECT segtree_resample(segtree_agg(ts, x, '2 min'), '5 min') FROM readings$$);
CALL refused($$SELECT segtree_resample(a, '-1 h') FROM t$$);
CALL refused($$SELECT segtree_resample(a, '1 month') FROM t$$);
CALL refused($$SELECT segtree_resample(a, 60) FROM t$$);

-- A timestamp or a date as an end of a range meets a timestamp tree in no time zone.
SET TimeZone = 'Europe/Berlin';
CREATE TABLE local AS
SELECT segtree_agg(ts, 1) AS plain, segtree_agg(ts AT TIME ZONE 'UTC', 1) AS zoned, timestamp '2025-03-30 02:00' AS skipped
FROM generate_series(timestamp '2025-03-29', '2025-03-31', '10 min') AS ts;
SELECT (approx_sum(plain, 0, since => timestamp '2025-03-30 02:00', until => timestamp '2025-03-30 03:00')).n AS constants,
       (SELECT n FROM approx_sum(plain, 0, since => skipped, until => skipped + interval '1 h')) AS columns,
       (SELECT sum(n) FROM segtree_plot(plain, 3, skipped, skipped + interval '1 h')) AS plotted,
       (approx_sum(plain, 0, since => date '2025-03-30', until => date 'infinity')).n AS dates,
       (approx_sum(zoned, 0, since => date '2025-03-30', until => timestamp '2025-03-31')).n AS a_short_day,
       (approx_sum(zoned, 0, since => date '-infinity', until => timestamp 'infinity')).n AS all_of_them
FROM local;
SET plan_cache_mode = force_generic_plan;
PREPARE ranged (timestamp) AS SELECT n FROM local, approx_sum(plain, 0, since => $1, until => $1 + interval '1 h');
EXECUTE ranged('2025-03-30 02:00');

-- Days of UTC can be merged with any step that divides them, where local days cannot.
SET TimeZone = 'Asia/Kolkata';
SELECT (segtree_info(segtree_merge(a))).n
FROM (SELECT segtree_agg(ts, x, '1 h') AS a FROM readings GROUP BY date_bin('1 day', ts, '2000-01-01 00:00+00')) AS days;

-- A comparison with an undefined statistic is neither true nor false.
CREATE TABLE ten AS SELECT i, i::float8 AS a FROM generate_series(1, 10) AS i;
CREATE FUNCTION both_counts(condition text, OUT ours float8, OUT plain bigint) LANGUAGE plpgsql AS $$
DECLARE
    undefined text := 'avg(a) filter (where a > 100)';
BEGIN
    EXECUTE 'SELECT count(a) FROM ten WHERE ' || format(condition, format('(SELECT %s FROM ten)', undefined)) INTO plain;
    SELECT answer INTO ours
    FROM approx_query(format('count(a) filter (where %s)', format(condition, undefined)), 0.1, (SELECT segtree_agg(i, a) FROM ten));
END $$;
SELECT * FROM unnest(ARRAY['a > %s', 'not a > %s', 'a <> %s', 'a > 6 or a > %s', 'a > 6 and a > %s',
    'not (a > 6 or a > %s)', 'not (a > 6 and a - %s > 0)']) AS condition, both_counts(condition);
