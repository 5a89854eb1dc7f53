-- The worked examples and the five statistics of the PlatoDB paper (arXiv 1707.01414).
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CREATE TABLE example AS
    SELECT segtree_agg(i, v, NULL, '{"model": "constant", "sample_bits": 0}') AS s, array_agg(exact(v)) AS vs
    FROM unnest('{5.12, 5.09, 5.07, 5.04}'::float8[]) WITH ORDINALITY AS segment (v, i);
SELECT rounded(coefficients[1]) AS f, rounded(l1) AS l, d_star, rounded(f_star) AS f_star FROM example, segtree_nodes(s);

-- A sum over a segment is n f, to within L. The arithmetic rules need the absolute values that the paper leaves out.
SET platodb.bounds = paper;
SELECT query, rounded(r.lo, 4) AS lo, rounded(r.hi, 4) AS hi, holds(r, truth)
FROM example, LATERAL (SELECT sum(v) FROM unnest(vs) AS v) AS total, LATERAL (VALUES
    ('Sum(a, 1, 4)', sum),
    ('Sum(a, 1, 4) + 1', sum + 1),
    ('Sum(a, 1, 4) × −2', sum * -2),
    ('Sum(a, 1, 4) ÷ −2', sum * -0.5),
    ('Sum(Plus(a, a), 1, 4)', 2 * sum),
    ('Sum(Times(a, SeriesGen(−3, 4)), 1, 4)', sum * -3),
    ('(0 − Sum(a, 1, 4)) × Sum(a, 1, 4)', -sum * sum),
    ('100 ÷ (0 − Sum(a, 1, 4))', quotient(-100, sum))
) AS queries (query, truth), approx_query(query, 0, s) AS r;

-- A divisor that may be zero gives no bound.
SELECT bound, lo, hi, met FROM example, approx_query('1 ÷ (Sum(a, 1, 4) − 20.3)', 0, s);

-- The variance with a known mean. By the paper's own rules its error is (d* + f* + 2|μ|) L, not (d* + f*) L.
SELECT mu, holds(r, (SELECT sum((v - exact(mu)) * (v - exact(mu))) FROM unnest(vs) AS v)),
    r.bound <= (5.12 + 5.08 + 2 * abs(mu)) * 0.1 + 1e-9 AS within_the_rule
FROM example, unnest('{5.08, 0, -100}'::float8[]) AS mu,
    approx_query(format('Sum(Times(Minus(a, SeriesGen(%1$s, 4)), Minus(a, SeriesGen(%1$s, 4))), 1, 4)', mu), 0, s) AS r;

-- Two series of two segments each, whose boundaries differ. No segment's error is counted twice.
CREATE TABLE unaligned AS
    SELECT segtree_agg(i, x, NULL, options) AS a, segtree_agg(i, y, NULL, options) AS b, sum(x + y) AS plus, sum(x * y) AS times
    FROM unnest('{1, 3, 11, 13, 11, 13}'::integer[], '{20, 24, 20, 24, 4, 8}'::integer[]) WITH ORDINALITY AS p (x, y, i),
        CAST('{"model": "constant", "split": "l1", "kappa": 4, "sample_bits": 0}' AS jsonb) AS options;
SELECT name, first_index, last_index, rounded(coefficients[1]) AS f, rounded(l1) AS l, d_star
FROM unaligned, LATERAL (VALUES ('a', a), ('b', b)) AS t (name, tree), segtree_nodes(tree) WHERE leaf ORDER BY 1, 2;
SELECT rounded(r.answer) AS answer, rounded(r.bound) AS bound, holds(r, plus)
FROM unaligned, approx_query('Sum(Plus(a, b), 1, 6)', 0, a, b) AS r;
-- Σ L_a · max d*_b + Σ L_b · max f*_a is 2·24 + 4·24 + 8·12 + 4·12 = 288, and 2·22 + 4·22 + 8·13 + 4·13 = 288 swapped.
SELECT r.bound <= 288 + 1e-9 AS within_the_rule, holds(r, times)
FROM unaligned, approx_query('Sum(Times(a, b), 1, 6)', 0, a, b) AS r;

-- The five statistics. The paper's variance is not divided by n, and its cross-correlation needs the lag in the product.
CALL make_readings(1000, gaps => false);
CREATE TABLE five AS
    WITH whole AS (
        SELECT jsonb_object_agg(statistic, exact) AS exact
        FROM (SELECT array_agg(ex) AS a, array_agg(ey) AS b FROM readings) AS series, exact_statistics(a, b)
    )
    SELECT s.* FROM whole, LATERAL (VALUES
        ('mean', 'Sum(a, 1, 1000) ÷ 1000', (exact -> 'avg')::numeric),
        ('variance', 'Sum(Times(a, a), 1, 1000) − Sum(a, 1, 1000) × Sum(a, 1, 1000) ÷ 1000', 1000 * (exact -> 'var_pop')::numeric),
        ('covariance', 'Sum(Times(a, b), 1, 1000) ÷ 999 − Sum(a, 1, 1000) × Sum(b, 1, 1000) ÷ (1000 × 999)',
            (exact -> 'covar_samp')::numeric),
        ('correlation', '(Sum(Times(a, b)) − Sum(a, 1, 1000) × Sum(b, 1, 1000) ÷ 1000) ÷ sqrt(
            (Sum(Times(a, a)) − Sum(a) × Sum(a) ÷ 1000) × (Sum(Times(b, b)) − Sum(b) × Sum(b) ÷ 1000))', (exact -> 'corr')::numeric),
        ('cross-correlation', '(Sum(Times(a, shift(b, 10)), 1, 990) − Sum(a, 1, 990) × Sum(b, 11, 1000) ÷ 990) ÷ sqrt(
            (Sum(Times(a, a), 1, 990) − Sum(a, 1, 990) × Sum(a, 1, 990) ÷ 990) ×
            (Sum(Times(b, b), 11, 1000) − Sum(b, 11, 1000) × Sum(b, 11, 1000) ÷ 990))',
            (SELECT exact_corr(array_agg(p.ex), array_agg(q.ey)) FROM readings AS p JOIN readings AS q ON q.i = p.i + 10))
    ) AS s (statistic, query, truth);
CREATE TABLE trees AS
    SELECT segtree_agg(i, x, NULL, options) AS a, segtree_agg(i, y, NULL, options) AS b FROM readings, unnest(ARRAY[
        '{}', '{"model": "constant", "split": "l1", "kappa": 1, "sample_bits": 0}', '{"split": "l1", "kappa": 2, "sample_bits": 0}'
    ]::jsonb[]) AS options GROUP BY options;
CREATE VIEW verdicts AS
    SELECT statistic, rounded(truth::float8, 3) AS exact, bool_and(meets(r, truth, eps * abs(r.answer))) AS meets,
        bool_and(holds_so_far(approx_query(query, 0, a, b, max_nodes => (1 / eps)::bigint), truth)) AS holds_if_stopped
    FROM five, trees, unnest('{0.25, 0.05, 0.01}'::float8[]) AS eps, approx_query(query, eps, a, b, relative => true) AS r
    GROUP BY statistic, truth ORDER BY statistic COLLATE "C";
TABLE verdicts;
SET platodb.bounds = best;
TABLE verdicts;

-- On the same nodes, the default bounds are never looser than the paper's.
CREATE VIEW roots AS
    SELECT statistic, approx_query(query, 0, a, b) AS r FROM five, (
        SELECT segtree_agg(i, x, NULL, options) AS a, segtree_agg(i, y, NULL, options) AS b
        FROM readings, CAST('{"kappa": 1000, "sample_bits": 0}' AS jsonb) AS options
    ) AS trees;
CREATE TABLE best AS TABLE roots;
SET platodb.bounds = paper;
SELECT statistic, coalesce((best.r).bound, 'Infinity') <= coalesce((roots.r).bound, 'Infinity') AS no_looser
FROM best JOIN roots USING (statistic) ORDER BY statistic COLLATE "C";

CALL refused($$SET platodb.bounds = tight$$);
