-- Series whose times differ: gaps, clock skew, steps and kinds of axis.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- A gap in one series takes the other's reading out too.
SELECT rounded(r.answer) AS corr, r.n, meets(r, 1, 1e-6) FROM (
    SELECT segtree_agg(a ORDER BY i) AS a, segtree_agg(b ORDER BY i) AS b
    FROM unnest('{2, 4, NULL, 8, 10}'::float8[], '{1, 2, 900, 4, 5}'::float8[]) WITH ORDINALITY AS r (a, b, i)
) AS trees, LATERAL (VALUES (a, b), (b, a)) AS orders (first, second), approx_corr(first, second, 1e-6) AS r;

-- Two 1 Hz series 7 ms apart share no time until they get a step.
CREATE TABLE seconds AS
    SELECT timestamptz '2014-06-01' + i * interval '1 s' AS ts, i::float8 AS v FROM generate_series(0, 599) AS i;
CREATE TABLE trees AS SELECT
    segtree_agg(ts, v) AS plain, segtree_agg(ts + '7 ms', 2 * v) AS skewed,
    segtree_agg(ts, v, '1 s') AS plain_1s, segtree_agg(ts + '7 ms', 2 * v, '1 s') AS skewed_1s,
    segtree_agg(ts, v, '5 s') AS plain_5s, segtree_agg(ts + '1 year', v) AS next_year,
    segtree_agg(ts::timestamp, v) AS local, segtree_agg(v ORDER BY ts) AS positions
FROM seconds;
SELECT answer, bound, lo, hi, met, n FROM trees, approx_corr(plain, skewed, 0.01);
SELECT r.n, meets(r, 1, 0.01) FROM trees, approx_corr(plain_1s, skewed_1s, 0.01) AS r;
SELECT r.n, meets(r, 1, 0.01) FROM trees, approx_xcorr(plain, skewed, '7 ms', 0.01) AS r;

-- Series that do not overlap need no advice.
SELECT answer, met, n FROM trees, approx_corr(plain, next_year, 0.01);

-- A tree with no step goes with any step. Two steps, or two kinds of axis, do not go together.
SELECT r.n, meets(r, 1, 0.01) FROM trees, approx_corr(plain, plain_5s, 0.01) AS r;
CALL refused($$SELECT approx_corr(plain_1s, plain_5s, 0.01) FROM trees$$);
CALL refused($$SELECT approx_query('avg(a) + avg(b) + avg(c)', 0.01, plain_5s, plain, plain_1s) FROM trees$$);
CALL refused($$SELECT approx_corr(plain, local, 0.01) FROM trees$$);
CALL refused($$SELECT approx_xcorr(positions, plain, 1, 0.01) FROM trees$$);

-- The same time twice is the same error in any order, and with a step the same tree.
CREATE TABLE repeats (k integer, ts timestamptz, v float8);
INSERT INTO repeats VALUES
    (1, '2014-03-30 01:00', 0.1), (2, '2014-03-30 02:00', 1e17), (3, '2014-03-30 02:00', 0.3),
    (4, '2014-03-30 01:00', 0.2), (5, '2014-03-30 02:00', -1e17), (6, '2014-03-30 02:00', 0.7);
CALL refused($$SELECT segtree_agg(ts, v ORDER BY k) FROM repeats$$);
CALL refused($$SELECT segtree_agg(ts, v ORDER BY ts DESC) FROM repeats$$);
SELECT count(DISTINCT tree) AS trees FROM (
    SELECT segtree_agg(ts, v, '1 min' ORDER BY noise(k, seed)) AS tree
    FROM repeats, generate_series(1, 50) AS seed GROUP BY seed
) AS shuffled;

-- A missing reading repeats nothing.
SELECT (segtree_info(segtree_agg(1, v))).n FROM unnest('{5, NULL}'::float8[]) AS v;

-- Two readings 50 years apart with a 1 ms step make a tiny tree, and cannot be filled.
CREATE TABLE distant (ts, v) AS VALUES (timestamptz '1970-01-01', 1::float8), ('2020-01-01', 3);
SELECT n, bytes < 1000 AS tiny, first_time, last_time
FROM segtree_info((SELECT segtree_agg(ts, v, '1 ms') FROM distant));
CALL refused($$SELECT segtree_agg(ts, v, '1 ms', '{"fill": "previous"}') FROM distant$$);
SELECT (segtree_info(segtree_agg(ts, v, '1 ms', '{"fill": "linear", "max_gap": "1 h"}'))).n FROM distant;

-- The ends of each axis are usable.
CREATE TABLE ends (i, ts, v) AS VALUES
    (-9223372036854775808, timestamptz '4714-11-24 BC', 1::float8),
    (0, '2000-01-01', 2),
    (9223372036854775807, '294276-12-31 23:59:59.999999', 4);
SELECT first_index, last_index, meets(approx_sum(tree, 1e-6), 7, 1e-6) AS whole,
    meets(approx_sum(tree, 1e-6, stop => 9223372036854775807), 3, 1e-6) AS but_last,
    (approx_xcorr(tree, tree, 9223372036854775807, 0)).n AS longest_lag
FROM (SELECT segtree_agg(i, v, NULL, '{"kappa": 1}') AS tree FROM ends) AS s, segtree_info(tree);
SELECT first_time, last_time, meets(approx_sum(tree, 1e-6, since => '-infinity', until => 'infinity'), 7, 1e-6)
FROM (SELECT segtree_agg(ts, v) AS tree FROM ends) AS s, segtree_info(tree);
CALL refused($$SELECT segtree_agg(timestamptz 'infinity', 1)$$);
CALL refused($$SELECT segtree_agg(timestamp '-infinity', 1, '1 s')$$);
CALL refused($$SELECT segtree_agg(date 'infinity', 1)$$);
CALL refused($$SELECT segtree_agg(i, v, 7) FROM ends$$);
