-- Each kind of notice appears once in a statement, and only where the user can act on it.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CREATE TABLE trees AS
    SELECT sensor, segtree_agg(2 * i, CASE i WHEN 9 THEN 'NaN' ELSE (i % 2)::float8 END, NULL, '{"model": "constant", "kappa": 8, "sample_bits": 0}') AS even,
        segtree_agg(2 * i + (i % 4 > 0)::integer, i) AS mostly_odd
    FROM generate_series(1, 3) AS sensor, generate_series(1, 9) AS i GROUP BY sensor;

-- The paper's bound on this sum is L, which is 4.
SET platodb.bounds = paper;
SELECT (approx_sum(even, 0.1)).met FROM trees;
SELECT (approx_sum(even, 0.1)).met FROM trees;
RESET platodb.bounds;

SELECT (approx_covar_pop(even, mostly_odd, 100)).n FROM trees;
SELECT approx_query('avg(a) + avg(c)', 1, even, even) FROM trees;

-- Different kinds do not silence one another.
\set VERBOSITY sqlstate
SELECT (approx_covar_pop(even, mostly_odd, 1e-30)).met FROM trees;
\set VERBOSITY default

-- No notice: the best was asked for, a budget stopped the search, or the result is undefined.
SELECT (approx_sum(even, 0, start => 6)).met AS best,
    (approx_sum(mostly_odd, 1e-30, start => 6, max_nodes => 0)).met AS max_nodes,
    (approx_var_samp(even, 0.1, stop => 3)).met AS undefined
FROM trees WHERE sensor = 1;

-- Where all samples cannot tell whether there is an answer, more nodes never take its interval away.
SELECT max_nodes, r.answer, r.lo, r.hi, r.met
FROM (SELECT segtree_agg(i, CASE WHEN i BETWEEN 40 AND 49 THEN 0.3 + i * 1e-12 ELSE noise(i, 1) END) AS a, segtree_agg(i, i) AS b
      FROM generate_series(0, 99) AS i) AS t,
    unnest('{2, 1000, NULL}'::int[]) AS max_nodes, approx_corr(a, b, 0.01, start => 40, stop => 50, max_nodes => max_nodes) AS r;
