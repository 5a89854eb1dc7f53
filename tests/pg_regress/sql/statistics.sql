-- Every named statistic, with gaps on either side: eps, relative, budgets and NULL arguments.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(5000);
CREATE TABLE truths AS
    SELECT s.* FROM (SELECT array_agg(ex) AS a, array_agg(ey) AS b FROM readings) AS series, exact_statistics(a, b) AS s;
CREATE TABLE trees AS
    SELECT options, segtree_agg(ts, x, NULL, options) AS a, segtree_agg(ts, y, NULL, options) AS b
    FROM readings, unnest(ARRAY['{}', '{"kappa": 40}', '{"kappa": 40, "sample_bits": 0}']::jsonb[]) AS options
    GROUP BY options;
CREATE VIEW sampled AS SELECT * FROM trees WHERE NOT options ? 'sample_bits';
CREATE VIEW pair AS SELECT a, b FROM trees WHERE options = '{"kappa": 40}';

SELECT statistic, rounded(exact::float8, 3) AS exact, n, bool_and((r).n = n) AS counts, bool_and(meets(r, exact, eps)) AS meets
FROM sampled, unnest('{100, 1, 0.05, 0.001}'::float8[]) AS eps, approx_statistics(a, b, eps) JOIN truths USING (statistic)
GROUP BY statistic, exact, n ORDER BY statistic COLLATE "C";

-- With the arguments swapped, so that the other tree has the gaps.
SELECT bool_and(meets(r, exact, 0.01) AND (r).n = n) AS meets
FROM sampled, (SELECT array_agg(ex) AS ea, array_agg(ey) AS eb FROM readings) AS series,
    approx_statistics(b, a, 0.01) JOIN exact_statistics(eb, ea) USING (statistic);

-- An eps of 0 asks for the best that the trees hold, and draws no notice. An infinite one takes any bound.
SELECT options, bool_and(holds(best.r, exact)) AS holds, bool_and((best.r).met = ((best.r).bound = 0)) AS met_if_exact,
    bool_and(meets(loosest.r, exact, 'Infinity')) AS loosest, bool_and((best.r).bound <= (loosest.r).bound) AS tighter
FROM trees, approx_statistics(a, b, 0) AS best JOIN approx_statistics(a, b, 'Infinity') AS loosest USING (statistic)
    JOIN truths USING (statistic)
GROUP BY options ORDER BY options;

-- A relative eps is a share of the answer's magnitude, whatever its sign or scale.
SELECT eps, bool_and(meets(r, exact, eps * abs((r).answer))) AS meets
FROM sampled, unnest('{0.1, 0.001}'::float8[]) AS eps,
    approx_statistics(a, b, eps, relative => true) JOIN truths USING (statistic)
GROUP BY eps ORDER BY eps;
SELECT scale, meets(r, (SELECT sum(exact(y * scale)) FROM readings WHERE i < 700), 0.001 * abs(r.answer))
FROM unnest('{1e-30, 1e30}'::float8[]) AS scale,
    approx_sum((SELECT segtree_agg(i, y * scale) FROM readings), 0.001, stop => 700, relative => true) AS r;

-- A search that is stopped anywhere keeps the promise. The roots are always read.
SELECT bool_and(holds(r, exact)) AS holds, bool_and((r).nodes <= greatest(most, 2)) AS keeps_to_it,
    bool_and((r).met = coalesce((r).bound <= 1e-3, false)) AS met_is_honest, bool_or(NOT (r).met) AS stopped_some
FROM sampled, unnest('{0, 1, 2, 3, 4, 5, 8, 13, 21, 55, 144, 377}'::bigint[]) AS most,
    approx_statistics(a, b, 1e-3, max_nodes => most) JOIN truths USING (statistic);

-- A time budget may end a search early, unless it is ample.
SELECT budget, bool_and(holds(r, exact)) AS holds, bool_and((r).met) FILTER (WHERE budget > '0') AS all_met
FROM pair, unnest('{0, 1 day}'::interval[]) AS budget,
    approx_statistics(a, b, 1e-3, time_budget => budget) JOIN truths USING (statistic)
GROUP BY budget ORDER BY budget;
SELECT r.met, r.nodes <= 2 AS roots_alone
FROM (SELECT segtree_agg(i, noise(i, 1)) AS a, segtree_agg(i, noise(i, 2)) AS b FROM generate_series(1, 5000) AS i) AS s,
    approx_corr(a, b, 1e-3, time_budget => '0') AS r;

-- A NULL tree or eps gives NULL. Any other NULL argument stands for its default.
SELECT count(*) FILTER (WHERE r IS NULL) AS nulls FROM pair, approx_statistics(NULL, b, 0.1);
SELECT count(*) FILTER (WHERE r IS NULL) AS nulls FROM pair, approx_statistics(a, NULL, 0.1);
SELECT count(*) FILTER (WHERE r IS NULL) AS nulls FROM pair, approx_statistics(a, b, NULL);
SELECT approx_corr(a, b, 0.01, NULL, NULL, NULL, NULL, NULL, NULL, NULL) = approx_corr(a, b, 0.01) AS same,
    approx_regr_slope(x => b, y => a, eps => '0.01') = approx_regr_slope(a, b, 0.01) AS by_name
FROM pair;

CALL refused($$SELECT approx_avg(a, -0.01) FROM pair$$);
CALL refused($$SELECT approx_corr(a, b, 'NaN') FROM pair$$);
CALL refused($$SELECT approx_avg(NULL, -1)$$);
CALL refused($$SELECT approx_avg(a, 1, max_nodes => -1) FROM pair$$);
CALL refused($$SELECT approx_avg(a, 1, time_budget => '-1 ms') FROM pair$$);
CALL refused($$SELECT approx_avg(a, 1, time_budget => '1 month') FROM pair$$);

-- All pairs of 100 sensors, of which one is constant and one shares no time with the others.
CREATE TABLE sensors AS
    SELECT id, segtree_agg(i + CASE id WHEN 2 THEN 1000 ELSE 0 END, v) AS tree, array_agg(v ORDER BY i) AS vs
    FROM generate_series(1, 100) AS id, generate_series(1, 30) AS i,
        LATERAL (SELECT CASE id WHEN 1 THEN 21.7 ELSE wave(i + id, 20) + noise(i, id) END) AS s (v)
    GROUP BY id;
SELECT CASE least(p.id, 3) WHEN 1 THEN 'constant' WHEN 2 THEN 'disjoint' ELSE 'ordinary' END AS first,
    count(*) AS pairs, count(r.answer) AS answers,
    count(*) FILTER (WHERE r.met AND (SELECT corr(x, y) FROM unnest(p.vs, q.vs) AS u (x, y)) BETWEEN r.lo AND r.hi) AS correct
FROM sensors AS p JOIN sensors AS q ON p.id < q.id, approx_corr(p.tree, q.tree, 0.01) AS r
GROUP BY 1 ORDER BY 1;
