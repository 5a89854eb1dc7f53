-- approx_xcorr: the correlation of a(t) with b(t + lag).
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(2500);
CREATE TABLE trees AS SELECT
    segtree_agg(ts, x) AS a, segtree_agg(ts, y, NULL, '{"kappa": 100}') AS b,
    segtree_agg(i, x) AS ia, segtree_agg(i, y, NULL, '{"kappa": 100}') AS ib
FROM readings;

-- Either sign, in all three overloads, and the opposite lag with the trees swapped.
SELECT lag, n, rounded(truth::float8, 3) AS exact, bool_and(meets(r, truth, 0.001) AND (r).n = n) AS meets
FROM trees, unnest('{-2600, -2400, -350, -40, -1, 0, 1, 97, 1024, 2499}'::integer[]) AS lag, LATERAL (
    SELECT exact_corr(array_agg(p.ex), array_agg(q.ey)) AS truth, count(p.x + q.y) AS n
    FROM readings AS p JOIN readings AS q ON q.i = p.i + lag
) AS joined, LATERAL (VALUES
    (approx_xcorr(a, b, lag * interval '1 min', 0.001)), (approx_xcorr(a, b, lag || ' min', 0.001)),
    (approx_xcorr(ia, ib, lag, 0.001)), (approx_xcorr(ia, ib, lag::text, 0.001)),
    (approx_xcorr(b, a, -lag * interval '1 min', 0.001))
) AS overloads (r)
GROUP BY lag, n, truth ORDER BY lag;

-- A range is on the times of a.
SELECT lag, n, bool_and(meets(r, truth, 0.001) AND (r).n = n) AS meets
FROM trees, unnest('{-600, 600}'::integer[]) AS lag, LATERAL (
    SELECT exact_corr(array_agg(p.ex), array_agg(q.ey)) AS truth, count(p.x + q.y) AS n
    FROM readings AS p JOIN readings AS q ON q.i = p.i + lag WHERE p.i >= 200 AND p.i < 1440
) AS joined, LATERAL (VALUES
    (approx_xcorr(a, b, lag * interval '1 min', 0.001, since => '2014-06-01 03:20', until => '2014-06-02')),
    (approx_xcorr(ia, ib, lag, 0.001, start => 200, stop => 1440))
) AS overloads (r)
GROUP BY lag, n ORDER BY lag;

-- A series that is delayed by 7 s matches at +7 s.
SELECT lag, rounded((approx_xcorr(a, b, lag, 1e-4)).answer, 0) AS forward, rounded((approx_xcorr(b, a, lag, 1e-4)).answer, 0) AS swapped
FROM (
    SELECT segtree_agg(ts, noise(i, 1)) AS a, segtree_agg(ts + '7 s', noise(i, 1)) AS b
    FROM generate_series(1, 500) AS i, LATERAL (SELECT timestamptz '2014-06-01' + i * interval '1 s') AS t (ts)
) AS delayed, unnest('{-7 s, 0, 7 s}'::interval[]) AS lag;

-- Bare literals resolve, and the other arguments work as they do elsewhere.
SELECT approx_xcorr(a, b, '5 min', 0.01) = approx_xcorr(a, b, interval '300 s', 0.01) AS literal,
    approx_xcorr(ia, ib, ' -5 ', 0.01) = approx_xcorr(ia, ib, -5, 0.01) AS quoted_integer,
    approx_xcorr(a, b, lag => '0', eps => 0.01) = approx_corr(a, b, 0.01) AS no_lag,
    (approx_xcorr(a, b, '5 min', 0, max_nodes => 4)).nodes <= 4 AS max_nodes,
    (approx_xcorr(a, b, '5 min', 0.01, time_budget => '1 day')).met AS time_budget,
    (SELECT met AND bound <= 0.01 * abs(answer) FROM approx_xcorr(a, b, '2 h', 0.01, relative => true)) AS relative
FROM trees;
SELECT approx_xcorr(a, b, NULL, 0.01) AS text, approx_xcorr(a, b, NULL::interval, 0.01) AS interval,
    approx_xcorr(ia, ib, NULL::bigint, 0.01) AS bigint, approx_xcorr(a, NULL, '1 min', 0.01) AS tree,
    approx_xcorr(a, b, '1 min', NULL) AS eps
FROM trees;

CALL refused($$SELECT approx_xcorr(a, b, 5, 0.01) FROM trees$$);
CALL refused($$SELECT approx_xcorr(ia, ib, interval '5 min', 0.01) FROM trees$$);
CALL refused($$SELECT approx_xcorr(ia, ib, '5 min', 0.01) FROM trees$$);
CALL refused($$SELECT approx_xcorr(a, b, '1 month', 0.01) FROM trees$$);
CALL refused($$SELECT approx_xcorr(a, b, interval '-2000000000 days', 0.01) FROM trees$$);
CALL refused($q$SELECT approx_xcorr(a, b, 'soon', 0.01) FROM trees$q$);
