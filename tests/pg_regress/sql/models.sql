-- Trees of any model and split mix in one query, under both kinds of bound.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(700);
CREATE TABLE trees AS
    SELECT options, segtree_agg(i, x, NULL, options) AS a, segtree_agg(i, y, NULL, options) AS b
    FROM readings, unnest(ARRAY[
        '{"model": "constant", "split": "l1", "kappa": 50}',
        '{"model": "linear", "split": "l2", "kappa": 90, "sample_bits": 0}',
        '{"model": "chebyshev", "terms": 8, "kappa": 70}',
        '{"model": "chebyshev", "terms": 3, "split": "l1", "kappa": 40, "sample_bits": 0}',
        '{"model": "fourier", "split": "l2", "kappa": 200}',
        '{"model": "fourier", "terms": 4, "kappa": 130, "sample_bits": 0}',
        '{"model": "haar", "terms": 7, "split": "l1", "kappa": 100}'
    ]::jsonb[]) AS options
    GROUP BY options;
CREATE TABLE queries AS
    SELECT cases.* FROM (
        SELECT exact_corr(array_agg(ex), array_agg(ey)) AS corr, sum(ex * ex * ey) AS triple,
            sum((ex - ahead) * (ex - ahead)) FILTER (WHERE i BETWEEN 33 AND 555) AS distance
        FROM (SELECT *, lead(ey, 13) OVER (ORDER BY i) AS ahead FROM readings) AS r
    ) AS truths, LATERAL (VALUES
        ('corr(a, b)', corr), ('sum(a * a * b)', triple), ('sum((a - shift(b, 13)) * (a - shift(b, 13)), 33, 555)', distance)
    ) AS cases (query, truth);

-- Every pair of trees is stopped at the roots, part of the way down, and not at all.
CREATE VIEW verdicts AS
    SELECT query, count(*), bool_and(holds(r, truth)) AS holds,
        bool_and(r.bound <= 1e-3 * abs(truth))
            FILTER (WHERE most IS NULL AND NOT (p.options || q.options) ? 'sample_bits') AS tight_with_samples
    FROM trees AS p, trees AS q, queries, unnest('{2, 11, NULL}'::bigint[]) AS most,
        approx_query(query, 0, p.a, q.b, max_nodes => most) AS r
    GROUP BY query ORDER BY query COLLATE "C";
TABLE verdicts;
SET platodb.bounds = paper;
TABLE verdicts;
RESET platodb.bounds;

-- Every number of terms, on segments with fewer points than that too.
SELECT model, count(*), bool_and(segtree_check(tree) AND holds(approx_query('sum(a * a, 2, 30)', 0, tree), truth)) AS holds
FROM (
    SELECT model, sum(ey * ey) FILTER (WHERE i BETWEEN 2 AND 30) AS truth,
        segtree_agg(i, y, NULL, jsonb_build_object('model', model, 'terms', terms, 'kappa', 20, 'sample_bits', 0)) AS tree
    FROM (VALUES ('chebyshev', 8), ('fourier', 17), ('haar', 16)) AS models (model, most), generate_series(1, most) AS terms,
        unnest('{4, 5, 9, 37}'::integer[]) AS last JOIN readings ON i <= last
    GROUP BY model, terms, last
) AS built GROUP BY model ORDER BY model;
