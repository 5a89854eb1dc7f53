-- Merging, appending and trimming.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(4320);
CREATE TABLE days AS
  SELECT ts::date AS day, segtree_agg(ts, x) AS a, segtree_agg(ts, y) AS b FROM readings GROUP BY 1;
CREATE FUNCTION exact_over(wanted date[]) RETURNS TABLE (statistic text, exact numeric, n bigint) LANGUAGE sql AS $$
    SELECT s.* FROM (SELECT array_agg(ex) AS a, array_agg(ey) AS b FROM readings WHERE ts::date = ANY (wanted)) AS v,
                    exact_statistics(a, b) AS s
$$;

-- Days 3, 1, 2, and days 1 and 3, answer as their rows do: stored, and straight from the aggregate.
CREATE VIEW merged AS
  SELECT wanted, segtree_merge(a ORDER BY place) AS a, segtree_merge(b ORDER BY place) AS b
  FROM (VALUES ('{2014-06-03, 2014-06-01, 2014-06-02}'::date[]), ('{2014-06-01, 2014-06-03}')) AS w (wanted),
       unnest(wanted) WITH ORDINALITY AS u (day, place) JOIN days USING (day)
  GROUP BY wanted;
CREATE TABLE stored AS TABLE merged;
SELECT form, wanted, bool_and(meets(r, exact, 0.01) AND (r).n = n) AS right
FROM (SELECT 'stored' AS form, * FROM stored UNION ALL SELECT 'in parts', * FROM merged) AS m,
     approx_statistics(a, b, 0.01) JOIN LATERAL exact_over(wanted) USING (statistic)
GROUP BY 1, 2 ORDER BY 1, 2;
SELECT wanted, i.n, i.first_time, i.last_time, segtree_check(a) FROM stored, segtree_info(a) AS i ORDER BY 1;

-- The order of the parts leaves no trace, and the operator gives the aggregate's tree.
SELECT segtree_merge(a ORDER BY day) = segtree_merge(a ORDER BY day DESC) AS same FROM days;
SELECT (d2.a || d1.a) = (SELECT segtree_merge(a) FROM days WHERE day <= d2.day) AS same
FROM days AS d1, days AS d2 WHERE d1.day = '2014-06-01' AND d2.day = '2014-06-02';

-- NULL is a series with no points.
SELECT a || NULL = a AS after, NULL || a = a AS before FROM days WHERE day = '2014-06-01';
SELECT segtree_merge(a) IS NULL AS of_none, segtree_merge(NULL) IS NULL AS of_null FROM days WHERE false;

-- A merge can be kept in a variable, used twice, and grown by a window.
DO $$
DECLARE
    tree segtree := (SELECT segtree_merge(a) FROM days);
    other segtree;
BEGIN
    SELECT segtree_merge(b) INTO other FROM days;
    DELETE FROM days WHERE day = '2014-06-04';
    RAISE INFO '% %', (approx_corr(tree, other, 0.01)).n, (segtree_info(tree)).n;
END $$;
SELECT day, (approx_avg(segtree_merge(a) OVER (ORDER BY day), 0.01)).n FROM days ORDER BY day;

-- Every model and split merges, with or without samples.
CREATE TABLE truth (truth) AS SELECT exact_corr(array_agg(ex), array_agg(ey)) FROM readings;
SELECT model, count(*), bool_and(segtree_check(a) AND holds(approx_corr(a, b, 0), truth)) AS holds
FROM unnest('{constant, linear, chebyshev, fourier, haar}'::text[]) AS model,
     unnest('{aligned, l1, l2}'::text[]) AS split, unnest('{0, 16}'::int[]) AS bits,
     jsonb_build_object('model', model, 'split', split, 'sample_bits', bits, 'kappa', 300) AS options,
     LATERAL (SELECT segtree_merge(a) AS a, segtree_merge(b) AS b
              FROM (SELECT segtree_agg(ts, x, NULL, options) AS a, segtree_agg(ts, y, NULL, options) AS b
                    FROM readings GROUP BY i / 700) AS parts) AS m,
     truth
GROUP BY model ORDER BY model;

-- Trimming drops samples first, and then nodes.
SELECT max_bytes, i.bytes <= max_bytes AS fits, i.bytes > i.summary_bytes AS has_samples,
       i.nodes = whole.nodes AS has_all_nodes, holds(approx_corr(trimmed, b, 0), truth)
FROM (SELECT segtree_agg(ts, x, NULL, '{"kappa": 200}') AS a, segtree_agg(ts, y) AS b,
             exact_corr(array_agg(ex), array_agg(ey)) AS truth FROM readings) AS t,
     segtree_info(a) AS whole, unnest('{1000000, 9000, 3000, 1400}'::int[]) AS max_bytes,
     segtree_trim(a, max_bytes) AS trimmed, segtree_info(trimmed) AS i
ORDER BY max_bytes DESC;

CALL refused($$SELECT segtree_merge(a) FROM (SELECT a FROM days UNION ALL SELECT b FROM days WHERE day = '2014-06-02') AS t$$);
CALL refused($$SELECT (SELECT segtree_agg(1, 1)) || (SELECT segtree_agg(now(), 1))$$);
CALL refused($$SELECT (SELECT segtree_agg(1, 1, 5)) || (SELECT segtree_agg(20, 1, 10))$$);
CALL refused($$SELECT (SELECT segtree_agg(1, 1, 5)) || (SELECT segtree_agg(20, 1))$$);
CALL refused($$SELECT (SELECT segtree_agg(1, 1)) || (SELECT segtree_agg(20, 1, NULL, '{"model": "haar"}'))$$);
CALL refused($$SELECT segtree_trim(segtree_agg(1, 1), 100)$$);
SET platodb.build_memory = '64kB';
CALL refused($$SELECT segtree_merge(tree) FROM (SELECT segtree_agg(i, i) AS tree FROM generate_series(1, 1000) AS i GROUP BY i) AS t$$);
