-- The expression language of approx_query: meanings, syntax errors and limits.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(600);
ALTER TABLE readings ADD z numeric;
UPDATE readings SET z = i % 7 - 2 WHERE i > 50;
CREATE TABLE trees AS SELECT
    segtree_agg(i, x, NULL, '{"kappa": 32}') AS a, segtree_agg(i, y, NULL, '{"sample_bits": 32}') AS b, segtree_agg(i, z) AS c,
    segtree_agg(ts, x) AS ta, segtree_agg(ts, y) AS tb, segtree_agg(ts::timestamp, x) AS local
FROM readings;
CREATE FUNCTION ask(query text) RETURNS approx_result LANGUAGE sql
    RETURN (SELECT approx_query(query, 0, a, b, c) FROM trees);
CREATE FUNCTION ask_by_time(query text) RETURNS approx_result LANGUAGE sql
    RETURN (SELECT approx_query(query, 0, ta, tb, local) FROM trees);
-- The exact value of an aggregate expression. ahead is the next ey, and behind the ex of three rows before.
CREATE FUNCTION truth(expression text, OUT result numeric) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT %s FROM (
        SELECT *, lead(ey) OVER (ORDER BY i) AS ahead, lag(ex, 3) OVER (ORDER BY i) AS behind FROM readings
    ) AS r', expression) INTO result;
END $$;

-- Numbers and precedence.
SELECT query, rounded(answer), n FROM unnest(ARRAY[
    '1 + 2 * 3', '(1 + 2) × 3', '8 - 3 − 2', '8 / 4 ÷ 2', '- -2 * +3', '.5e1 + 2.', '1E-2', 'sqrt(16) + abs(1 - 3)',
    'Sum(SeriesGen(2.5, 4), 2, 9)', 'sum(SeriesGen(2, 1000000000000))', '1 / 0', 'sqrt(-1)', '1e308 * 10'
]) AS query, ask(query);

-- Each query beside the SQL that it means. A sum runs over the times at which all of its series are present.
SELECT query, holds(r, truth) AND (truth IS NULL OR r.bound <= 1e-4 * (1 + abs(truth))) AS right, truth IS NULL AS undefined
FROM (VALUES
    ('Sum(a, 10, 20)', 'sum(ex) FILTER (WHERE i BETWEEN 10 AND 20)'),
    ('sum(a, -5, ''1'')', 'sum(ex) FILTER (WHERE i = 1)'),
    ('sum(a, 20, 10)', 'sum(ex) FILTER (WHERE false)'),
    ('count(a, 20, 10)', '0'),
    ('sUM ( PLUS(A, minus(B, c)) )', 'sum(ex + ey - z)'),
    ('Sum(Times(a, SeriesGen(2, 100)))', 'sum(2 * ex) FILTER (WHERE i <= 100)'),
    ('sum(a + b) - sum(a) - sum(b)', 'sum(ex + ey) - sum(ex) - sum(ey)'),
    ('sum((a-b)*(a-b))', 'sum((ex - ey) * (ex - ey))'),
    ('sum(a - a)', '0'),
    ('count(a + 0 * b)', 'count(ex + ey)'),
    ('sum(-a / 4 + 1)', 'sum(1 - ex * 0.25)'),
    ('sum(a * b * c)', 'sum(ex * ey * z)'),
    ('sum(c*c*c*c*c*c*c*c)', 'sum(z ^ 8)'),
    ('sum(a * shift(b, 1))', 'sum(ex * ahead)'),
    ('sum(shift(a, -3), 4, 10)', 'sum(behind) FILTER (WHERE i BETWEEN 4 AND 10)'),
    ('sum(shift(shift(a, -5), +2) - a)', 'sum(behind - ex)'),
    ('sum(shift(a * shift(b, 1), 7))', 'sum(ex * ahead)'),
    ('xcorr(a, b, 1)', 'exact_corr(array_agg(ex), array_agg(ahead))'),
    ('corr(a, b) - corr(a, c)', 'exact_corr(array_agg(ex), array_agg(ey)) - exact_corr(array_agg(ex), array_agg(z))'),
    ('corr(a - c, b * c)', 'exact_corr(array_agg(ex - z), array_agg(ey * z))'),
    ('corr(a, 5)', 'NULL'),
    ('sqrt(avg((a - b) * (a - b)))', 'root(quotient(sum((ex - ey) * (ex - ey)), count(ex - ey)))'),
    ('sum((a - max(b)) * c)', 'sum(ex * z) - max(ey) * sum(z) FILTER (WHERE ex IS NOT NULL)'),
    ('abs(min(b)) + max(a - 20)', 'abs(min(ey)) + max(ex) - 20'),
    ('sum(a) / sum(c - c)', 'NULL')
) AS cases (query, sql), ask(query) AS r, truth(sql);

-- Every named statistic is the function of that name.
SELECT bool_and(r = approx_query(statistic || CASE WHEN statistic ~ '^(co|regr)' THEN '(a, b)' ELSE '(a)' END, 0.01, a, b)) AS same,
    bool_and(ask('variance(a)') = ask('var_samp(a)') AND ask('stddev(a)') = ask('stddev_samp(a)')) AS aliases
FROM trees, approx_statistics(a, b, 0.01);

-- Quoted times are inclusive, are read as SQL reads them, and combine with since and until.
SET TimeZone = 'Europe/Berlin';
SELECT query, rounded(answer) FROM unnest(ARRAY[
    $$count(a, '2014-06-01 02:10', '2014-06-01 02:20')$$, $$count(a, "2014-06-01 00:10+00", '2014-06-01 00:20Z')$$,
    $$count(c, '-infinity', '2014-06-01 00:20')$$, $$count(shift(a, '-5 min'), '-infinity', '2014-06-01 02:20')$$
]) AS query, ask_by_time(query);
SET TimeZone = 'UTC';
SELECT rounded((approx_query($$count(a, '2014-06-01', '2014-06-01 00:20')$$, 0, ta, since => '2014-06-01 00:16')).answer) FROM trees;

-- Eight trees. One that the query does not name may be anything.
SELECT meets(approx_query('sum(a + b + c + d + e + f + g - h)', 0.01, c, c, c, c, c, c, c, c), truth('6 * sum(z)'), 0.01) AS eight,
    meets(approx_query('sum(h)', 0.01, NULL, ta, h => c), truth('sum(z)'), 0.01) AS unnamed,
    approx_query(NULL, 0.01, a) AS no_query, approx_query('sum(a)', NULL, a) AS no_eps
FROM trees;

CALL refused($$SELECT ask('')$$);
CALL refused($$SELECT ask('sum(a')$$);
CALL refused($$SELECT ask('sum(a))')$$);
CALL refused($$SELECT ask('sum a')$$);
CALL refused($$SELECT ask('mode(a)')$$);
CALL refused($$SELECT ask('sum(i)')$$);
CALL refused($$SELECT ask('sum(a) ^ 2')$$);
CALL refused($$SELECT ask('2 × 3 ÷ × 4')$$);
CALL refused($$SELECT ask('1.2.3')$$);
CALL refused($$SELECT ask('1e999')$$);
CALL refused($$SELECT ask('sum(a) + b')$$);
CALL refused($$SELECT ask('sum(a / b)')$$);
CALL refused($$SELECT ask('sum(abs(a))')$$);
CALL refused($$SELECT ask('sum(1)')$$);
CALL refused($$SELECT ask('corr(a)')$$);
CALL refused($$SELECT ask('sum(a, 1)')$$);
CALL refused($$SELECT ask('sum(a, 1.5, 2)')$$);
CALL refused($$SELECT ask('sum(a, 1, 9223372036854775808)')$$);
CALL refused($$SELECT ask('sum(a, ''1, 2)')$$);
CALL refused($$SELECT ask('sum(a); SELECT 1')$$);
CALL refused($$SELECT ask(repeat(E'sum(a) +\n', 20) || '%s' || repeat(' + 1', 20))$$);
CALL refused($$SELECT ask('sum(shift(a, ''5 min''))')$$);
CALL refused($$SELECT ask('sum(shift(shift(a, 9223372036854775807), 1))')$$);
CALL refused($$SELECT ask_by_time('sum(a, 1, 2)')$$);
CALL refused($$SELECT ask_by_time('sum(a - SeriesGen(1, 5))')$$);
CALL refused($$SELECT ask_by_time('avg(a) - avg(c)')$$);
CALL refused($q$SELECT ask_by_time($$sum(a, 'noon', '2015-01-01')$$)$q$);

-- Limits, each with a query just inside it where that is short to write.
SELECT (ask(rpad('1', 16384))).answer AS longest, (ask(repeat('(', 255) || '1' || repeat(')', 255))).answer AS deepest,
    (SELECT rounded((ask(string_agg(format('count(a, %1$s, %1$s)', i), '+'))).answer) FROM generate_series(1, 64) AS i) AS most_sums;
CALL refused($$SELECT ask(rpad('1', 16385))$$);
CALL refused($$SELECT ask(repeat('(', 256) || '1' || repeat(')', 256))$$);
CALL refused($$SELECT ask(repeat('-', 16000) || '1')$$);
CALL refused($$SELECT ask(repeat('1+', 8000) || '1')$$);
CALL refused($$SELECT ask('sum(c*c*c*c*c*c*c*c*c)')$$);
CALL refused($$SELECT ask('sum(' || string_agg(format('shift(a, %s)', i), '+') || ')') FROM generate_series(1, 9) AS i$$);
CALL refused($$SELECT ask(string_agg(format('count(a, %1$s, %1$s)', i), '+')) FROM generate_series(1, 65) AS i$$);
CALL refused($$SELECT ask('sum(' || repeat('(a + b + c + shift(a, 1) + shift(b, 1) + shift(c, 1)) * ', 7) || '1)')$$);
CALL refused($$SELECT ask(string_agg(format('var_pop((a + b + c + %s) * (a - b) * (b - c) * (a + c))', i), '+')) FROM generate_series(1, 100) AS i$$);
