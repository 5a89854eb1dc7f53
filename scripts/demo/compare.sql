-- Asks the trees and the rows the same questions, and prints both answers with their times.

-- Runs a query three times, and gives its first row and its best time.
CREATE FUNCTION pg_temp.timed(query text, OUT result jsonb, OUT ms numeric) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
BEGIN
    FOR attempt IN 1..3 LOOP
        started := clock_timestamp();
        EXECUTE format('SELECT to_jsonb(r) FROM (%s) AS r', query) INTO result;
        ms := least(ms, 1000 * extract(epoch FROM clock_timestamp() - started));
    END LOOP;
END $$;

CREATE TEMP TABLE questions (id serial, question text, room text, call text, plain_sql text);
INSERT INTO questions (question, room, call, plain_sql)
SELECT 'corr(temp, hum), eps ' || eps, room, format('approx_corr(temp, hum, %s)', eps),
       'corr(temperature, humidity) AS exact FROM readings a WHERE true'
FROM (VALUES ('atrium', 0.01), ('kitchen', 0.01), ('lab', 0.01),
             ('office', 0.05), ('office', 0.01), ('office', 0.0001)) AS asked (room, eps);
INSERT INTO questions (question, room, call, plain_sql) VALUES
    ('the same, hum 3 h later', 'office', $$approx_xcorr(temp, hum, '3 h', 0.01)$$,
     $$corr(a.temperature, b.humidity) AS exact FROM readings a, readings b
       WHERE b.room = a.room AND b.ts = a.ts + '3 h'$$),
    ('corr over one week', 'office',
     $$approx_corr(temp, hum, 0.01, since => '2025-06-09', until => '2025-06-16')$$,
     $$corr(temperature, humidity) AS exact FROM readings a
       WHERE ts >= '2025-06-09' AND ts < '2025-06-16'$$),
    ('avg(temp)', 'office', 'approx_avg(temp, 0.01)',
     'avg(temperature) AS exact FROM readings a WHERE true'),
    ('stddev(hum)', 'office', 'approx_stddev_samp(hum, 0.01)',
     'stddev_samp(humidity) AS exact FROM readings a WHERE true');

\echo '==> Asking the trees, and then the rows'
CREATE TEMP TABLE answers AS
SELECT id, question, room, r.*, (plain.result -> 'exact')::float8 AS exact,
       approx.ms AS approx_ms, plain.ms AS exact_ms
FROM questions,
     pg_temp.timed(format('SELECT r.* FROM trees, %s AS r WHERE room = %L', call, room)) AS approx,
     pg_temp.timed(format('SELECT %s AND a.room = %L', plain_sql, room)) AS plain,
     jsonb_populate_record(NULL::approx_result, approx.result) AS r;

\pset footer off
\echo
\pset title 'Each answer is sure to be within its bound of the exact one'
SELECT room, question,
       round(answer::numeric, 5) AS answer, to_char(bound, '9.9EEEE') AS bound,
       round(exact::numeric, 5) AS exact,
       round(approx_ms, 2) AS "trees, ms", round(exact_ms, 1) AS "rows, ms",
       round(exact_ms / approx_ms) AS "times faster"
FROM answers ORDER BY id;

\pset title 'Sizes'
WITH info AS (
    SELECT sum(n) AS points, sum(bytes) AS whole, sum(summary_bytes) AS summary
    FROM trees, unnest(ARRAY[temp, hum]) AS tree, segtree_info(tree)
)
SELECT what, pg_size_pretty(size) AS size, round(size / points, 3) AS "bytes a reading"
FROM info, LATERAL (VALUES ('the table of readings', pg_table_size('readings')::numeric),
                           ('the trees', whole),
                           ('their summaries alone', summary)) AS sizes (what, size);

-- The allowance is for the rounding of PostgreSQL's own aggregates.
DO $$ BEGIN
    ASSERT (SELECT every((met AND exact BETWEEN lo - 1e-9 AND hi + 1e-9) IS TRUE) FROM answers),
        'an answer missed its eps, or is not within its bound';
END $$;

\echo 'To explore this database yourself: make psql'
