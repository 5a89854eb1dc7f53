-- A range takes exactly the rows of the same WHERE clause.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(2500);
CREATE TABLE trees AS
    SELECT options, segtree_agg(ts, x, NULL, options) AS a, segtree_agg(ts, y, NULL, options) AS b,
        segtree_agg(i, x, NULL, options) AS ia, segtree_agg(i, y, NULL, options) AS ib
    FROM readings, unnest(ARRAY['{"sample_bits": 32}', '{"sample_bits": 32, "kappa": 40}']::jsonb[]) AS options GROUP BY options;
CREATE TABLE ranges AS
    SELECT *, timestamptz '2014-06-01' + start * interval '1 min' AS since, timestamptz '2014-06-01' + stop * interval '1 min' AS until
    FROM (VALUES
        (1, 'inside leaves', 123, 2011), (2, 'open start', NULL, 1025), (3, 'open end', 1024, NULL),
        (4, 'beyond both ends', -5000, 5000), (5, 'one point', 7, 8), (6, 'two points', 1023, 1025),
        (7, 'empty', 7, 7), (8, 'backwards', 900, 100), (9, 'before', NULL, 1), (10, 'after', 2501, NULL),
        (11, 'in a gap of a', 305, 325), (12, 'in a gap of b', 350, 400), (13, 'in a gap of both', 331, 339)
    ) AS r (place, name, start, stop);

SET client_min_messages = warning;
SELECT name, max(n) AS points, min(n) AS pairs, bool_and((by_time.r).n = n AND (by_index.r).n = n) AS counts,
    bool_and(meets(by_time.r, exact, 0.01)) AS by_time, bool_and(meets(by_index.r, exact, 0.01)) AS by_index
FROM ranges, LATERAL (
    SELECT array_agg(ex) AS ea, array_agg(ey) AS eb FROM readings WHERE (i >= start AND i < stop) IS NOT FALSE
) AS series, trees, exact_statistics(ea, eb)
    JOIN approx_statistics(a, b, 0.01, since, until) AS by_time USING (statistic)
    JOIN approx_statistics(ia, ib, 0.01, start => start, stop => stop) AS by_index USING (statistic)
GROUP BY place, name ORDER BY place;
RESET client_min_messages;

-- A microsecond decides, and bare literals resolve.
DELETE FROM trees WHERE options ? 'kappa';
SELECT (approx_sum(a, 1, since => '2014-06-01 00:10', until => '2014-06-01 00:20')).n AS ten,
    (approx_sum(a, 1, since => '2014-06-01 00:10:00.000001', until => '2014-06-01 00:20')).n AS nine,
    (approx_sum(a, 1, since => '2014-06-01 00:10', until => '2014-06-01 00:20:00.000001')).n AS eleven,
    (approx_sum(a, 1, since => 'infinity')).n AS none,
    (approx_sum(ia, 1, start => '10', stop => '20')).n AS ten
FROM trees;

-- In a tree with a step, a range is over the starts of bins.
SELECT (approx_avg(segtree_agg(ts, x, '1 h'), 1, since => '2014-06-01 00:30', until => '2014-06-01 02:30')).n FROM readings;

CALL refused($$SELECT approx_sum(a, 1, start => 1) FROM trees$$);
CALL refused($$SELECT approx_corr(ia, ib, 1, until => '2014-06-02') FROM trees$$);

-- SQL compares a timestamp with a timestamptz in the session's zone, where clocks skip and repeat.
CREATE TABLE changes (zone, at) AS VALUES
    ('UTC', timestamptz '2014-03-30 01:00+00'),
    ('Europe/Berlin', '2014-03-30 01:00+00'), ('Europe/Berlin', '2014-10-26 01:00+00'),
    ('America/New_York', '2014-03-09 07:00+00'), ('America/New_York', '2014-11-02 06:00+00'),
    ('Australia/Lord_Howe', '2014-04-05 15:00+00'), ('Australia/Lord_Howe', '2014-10-04 15:30+00'),
    ('Pacific/Apia', '2011-12-30 10:00+00');
CREATE FUNCTION mismatches(zone text, at timestamptz, OUT ranges bigint, OUT wrong bigint) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('TimeZone', zone, true);
    WITH local AS MATERIALIZED (
        SELECT at::timestamp + i * interval '10 min' AS ts, i FROM generate_series(-170, 170) AS i
    ), built AS MATERIALIZED (
        SELECT segtree_agg(ts, i, NULL, '{"kappa": 16}') AS tree FROM local
    )
    SELECT count(*), count(*) FILTER (WHERE r.n <> truth.n OR NOT holds(r, truth.sum)) INTO ranges, wrong
    FROM built, generate_series(at - interval '2 h', at + interval '2 h', '15 min') AS edge,
        LATERAL (VALUES (edge, NULL), (NULL, edge), (edge, edge + '50 min')) AS range (since, until),
        approx_sum(tree, 0, since, until) AS r,
        LATERAL (SELECT count(*) AS n, sum(i) FROM local WHERE (ts >= since AND ts < until) IS NOT FALSE) AS truth;
    PERFORM set_config('TimeZone', 'UTC', true);
END $$;
SELECT * FROM changes, mismatches(zone, at);

-- A tree of dates follows the same rule.
SET TimeZone = 'America/New_York';
SELECT (approx_sum(segtree_agg(day, 1), 1, since => '2014-03-09', until => '2014-03-11 00:00+00')).n,
    count(*) FILTER (WHERE day >= timestamptz '2014-03-09' AND day < timestamptz '2014-03-11 00:00+00')
FROM generate_series(0, 30) AS i, LATERAL (SELECT date '2014-03-01' + i) AS d (day);

-- The Grafana recipe for a timestamp column, read from the docs, agrees with plain SQL in any zone.
CREATE TABLE cpu AS SELECT timestamp '2025-06-01' + i * interval '1 h' AS ts, i FROM generate_series(0, 23) AS i;
CREATE TABLE unzoned_trees AS SELECT 'attic' AS room, segtree_agg(ts, i) AS temp FROM cpu;
\set recipe `sed -n '/^SELECT r.bucket_start::timestamp/,/;$/p' :'tests'/../../docs/bi.md`
SELECT replace(replace(:'recipe', '$__timeFrom()', $$'2025-06-01T00:00:00Z'$$), '$__timeTo()', $$'2025-06-01T09:00:00Z'$$) AS recipe \gset
SELECT date_bin('6 h', ts, '2000-01-01'), avg(i)::float8 FROM cpu
WHERE ts >= '2025-06-01T00:00:00Z' AND ts < '2025-06-01T09:00:00Z' GROUP BY 1 ORDER BY 1;
:recipe
SET TimeZone = 'Europe/Berlin';
:recipe
