-- Buckets of the calendar, plots by width, peaks, and the options that say what a bin is.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- Over a year in which these zones change their clocks: at midnight, by half an hour, and by a whole day.
CREATE TABLE r AS
SELECT timestamptz '2011-02-20 00:00+00' + i * interval '25 min' AS ts, round(100 * noise(i, 1)) AS v FROM generate_series(0, 19999) AS i;
CREATE TABLE t AS SELECT segtree_agg(ts, v) AS a, segtree_agg(ts::timestamp, v) AS plain FROM r;
CREATE FUNCTION differences(unit text, width interval, zone text) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(*) FILTER (WHERE (n, true) IS DISTINCT FROM (count, sum BETWEEN lo AND hi AND met))
    FROM (SELECT * FROM t, approx_buckets('sum(a)', width, 1e-6, a, timezone => zone) WHERE n > 0) AS ours
    FULL JOIN (SELECT date_trunc(unit, ts, zone) AS bucket_start, count(*), sum(v) FROM r GROUP BY 1) AS plain USING (bucket_start)
$$;
SELECT zone, differences('hour', '1 h', zone) AS hours, differences('day', '1 day', zone) AS days,
       differences('week', '1 week', zone) AS weeks, differences('month', '1 month', zone) AS months,
       differences('quarter', '3 months', zone) AS quarters, differences('year', '1 year', zone) AS years
FROM unnest('{UTC, America/New_York, Asia/Kolkata, America/Sao_Paulo, Europe/Berlin, Pacific/Apia}'::text[]) AS zone;
SELECT differences('day', '1 day', 'Australia/Lord_Howe');

-- Clocks that go back across midnight, to it, and from it. Every first bucket has the span's first time.
CREATE TABLE setbacks (zone, at) AS VALUES ('America/St_Johns', timestamptz '2009-11-01 02:31+00'),
    ('America/Havana', '2011-11-13 05:00+00'), ('America/Sao_Paulo', '2011-02-20 02:00+00');
SELECT zone, bucket_start, bucket_end - bucket_start AS length, min(first), max(first), bool_and(n = 1) AS has_it
FROM setbacks, generate_series(at - interval '70 min', at + interval '70 min', '1 min') AS first,
     approx_buckets('count(a)', '1 day', 0.1, (SELECT segtree_agg(ts, 1) FROM (VALUES (first)) AS one (ts)), timezone => zone)
GROUP BY 1, 2, 3 ORDER BY 1, 2;
SELECT width, bucket_start, bucket_end, n
FROM unnest('{1 day, 1 month}'::interval[]) AS width, approx_buckets('count(a)', width, 0.1,
    (SELECT segtree_agg(timestamptz '2009-11-01 02:40+00' + i * interval '10 min', 1) FROM generate_series(0, 5) AS i),
    timezone => 'America/St_Johns');

SET TimeZone = 'America/New_York';
SELECT bucket_start, bucket_end - bucket_start AS length, n
FROM t, approx_buckets('count(a)', '6 h', 0, a, since => '2011-11-05 20:00', until => '2011-11-06 07:00');
SELECT bucket_start, bucket_end - bucket_start AS length
FROM t, approx_buckets('count(a)', '6 h', 0, a, since => '2011-03-13 04:00', until => '2011-03-13 07:00');
SELECT bucket_start, n FROM t, approx_buckets('count(a)', '1 h', 0, a, since => '2011-11-06 00:30', until => '2011-11-06 02:30');
SELECT bucket_start, n FROM t, approx_buckets('count(a)', '1 day', 0, plain, since => '2011-11-05', until => '2011-11-08');
SET TimeZone = 'UTC';

-- Any expression, and bigint trees.
SELECT bucket_start, bucket_end, rounded(answer, 3), n
FROM approx_buckets('avg(a - shift(a, -1))', 10, 1e-6, (SELECT segtree_agg(i, i * i) FROM generate_series(-3, 45) AS i WHERE i NOT BETWEEN 18 AND 31));
SELECT count(*) FROM t, approx_buckets('avg(a)', '1 day', 0.1, a, since => '2020-01-01');
SELECT count(*) FROM approx_buckets('avg(a)', '1 day', 0.1, NULL);
SELECT bucket_start, bucket_end FROM approx_buckets('sum(a)', '1000 years', 0, (SELECT segtree_agg(timestamptz '294276-06-01', 1)));
CALL refused($$SELECT FROM t, approx_buckets('avg(a)', '1 month 1 day', 0.1, a)$$);
CALL refused($$SELECT FROM t, approx_buckets('avg(a)', '-1 day', 0.1, a)$$);
CALL refused($$SELECT FROM t, approx_buckets('avg(a)', '1 s', 0.1, a)$$);
CALL refused($$SELECT FROM t, approx_buckets('avg(a)', 7, 0.1, a)$$);
CALL refused($$SELECT FROM t, approx_buckets('avg(a)', '1 day', 0.1, a, timezone => 'Mars')$$);
CALL refused($$SELECT FROM t, approx_buckets('avg(a)', '1 day', 0.1, plain, timezone => 'UTC')$$);
CALL refused($$SELECT FROM approx_buckets('sum(a)', '1000 years', 0, (SELECT segtree_agg(timestamptz '4700-06-01 BC', 1)))$$);

-- A plot by width stays on round times as its range slides, and shows only real gaps.
SELECT since, min("time"), count(*), sum(n)
FROM t, unnest('{2011-03-01 00:10, 2011-03-01 00:20}'::timestamptz[]) AS since,
     segtree_plot_by(a, '2 h', since, since + interval '1 day', timezone => 'Asia/Kolkata') GROUP BY 1 ORDER BY 1;
CREATE TABLE minutes AS
SELECT segtree_agg(timestamptz '2014-06-01' + i * interval '1 min', i) AS a FROM generate_series(0, 60) AS i WHERE i NOT BETWEEN 30 AND 31;
SELECT count(mean) AS points, min("time") FILTER (WHERE n = 0) AS gap_from, max("time") FILTER (WHERE n = 0) AS gap_to
FROM minutes, segtree_plot(a, 500)
UNION ALL
SELECT count(mean), min("time") FILTER (WHERE n = 0), max("time") FILTER (WHERE n = 0) FROM minutes, segtree_plot_by(a, '10 s')
ORDER BY gap_from;

-- Peaks.
SELECT "time" = (SELECT ts FROM r WHERE ts >= '2011-06-01' ORDER BY v DESC, ts LIMIT 1) AS is_the_first, answer, bound, met
FROM t, approx_argmax(a, 0, since => '2011-06-01');
SELECT * FROM approx_argmin((SELECT segtree_agg(i, abs(i - 7) + 0.5) FROM generate_series(1, 20) AS i), 0.01);
SELECT "time", answer, met, n FROM t, approx_argmin(a, 0.01, since => '2020-01-01');
SELECT met, bound FROM t, approx_argmax(a, 0.01, max_nodes => 1);

-- What a bin is.
CREATE TABLE few (t bigint, v float8);
INSERT INTO few VALUES (3, 10), (1, 4), (2, 900), (7, 2), (25, 5);
SELECT bin, array_agg(mean ORDER BY index) AS points, min((segtree_info(a)).options ->> 'bin') AS shown
FROM unnest('{mean, sum, min, max, first, last}'::text[]) WITH ORDINALITY AS bins (bin, place),
     LATERAL (SELECT segtree_agg(t, v, 10, jsonb_build_object('bin', bin)) AS a FROM few) AS built, segtree_plot_by(a, 10)
GROUP BY bin, place ORDER BY place;
CALL refused($$SELECT segtree_agg(t, v, NULL, '{"bin": "sum"}') FROM few$$);
CALL refused($$SELECT segtree_agg(t, v, 10, '{"bin": "sum", "fill": "hold"}') FROM few$$);
CALL refused($$SELECT segtree_agg(t, 9e139, 10, '{"bin": "sum"}') FROM few$$);
CALL refused($$SELECT segtree_agg(t, v, 10, '{"bin": "sum"}') || segtree_agg(t + 99, v, 10) FROM few$$);

-- A door that was open for ten seconds of a day.
SELECT fill, rounded(answer), n
FROM unnest('{previous, hold}'::text[]) AS fill, LATERAL (
    SELECT segtree_agg(t, v, 60, jsonb_build_object('fill', fill)) AS a
    FROM (VALUES (0, 0), (70, 1), (80, 0), (86399, 0)) AS door (t, v)) AS built, approx_avg(a, 1e-9);
SELECT max_gap, array_agg(rounded(mean, 2) ORDER BY index)
FROM unnest('{10, 20}'::int[]) AS max_gap,
     LATERAL (SELECT segtree_agg(t, v, 10, jsonb_build_object('fill', 'hold', 'max_gap', max_gap)) AS a FROM few) AS built,
     segtree_plot_by(a, 10) GROUP BY 1 ORDER BY 1;
