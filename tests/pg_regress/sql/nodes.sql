-- segtree_nodes against brute force: structure, fits, error measures and splits.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CREATE TABLE readings AS
    SELECT i * 3 - 100 + i / 50 * 400 AS t, v, exact(v) AS ev
    FROM generate_series(1, 120) AS i, LATERAL (SELECT 5 * wave(i, 70) + noise(i, 1) - 1) AS s (v);
CREATE TABLE trees AS
    SELECT model, split, segtree_agg(t, v, NULL, jsonb_build_object('model', model, 'split', split, 'kappa', 20)) AS tree
    FROM readings, unnest('{constant, linear, chebyshev, fourier, haar}'::text[]) AS model,
        unnest('{aligned, l1, l2}'::text[]) AS split
    GROUP BY model, split;
CREATE TABLE nodes AS SELECT split, n.* FROM trees, segtree_nodes(tree) AS n;

-- Each tree has one root, and the nodes and sample bytes that segtree_info counts.
SELECT count(*) AS trees, bool_and(segtree_check(tree)) AS valid,
    bool_and((listed, roots, samples) = (nodes, 1, bytes - summary_bytes)) AS consistent
FROM trees, segtree_info(tree), LATERAL (
    SELECT count(DISTINCT node) AS listed, count(*) FILTER (WHERE parent IS NULL AND depth = 0) AS roots,
        sum(sample_bytes) FILTER (WHERE leaf) AS samples
    FROM segtree_nodes(tree)
) AS s;

-- Two children share out the points of every node that is no leaf.
SELECT bool_and(CASE WHEN leaf THEN children = 0
    ELSE ((children, points, first, last, below) = (2, n, first_index, last_index, depth + 1)) IS TRUE END) AS partitions
FROM nodes AS p, LATERAL (
    SELECT count(*) AS children, sum(n) AS points, min(first_index) AS first, max(last_index) AS last, max(depth) AS below
    FROM nodes WHERE (model, split, parent) = (p.model, p.split, p.node)
) AS c;

-- Basis function k of a model, at point j of n, both counted from 0.
CREATE FUNCTION basis(model text, k integer, j float8, n float8) RETURNS float8 LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    u float8 := (2 * j + 1 - n) / n;
    parts float8 := 2 ^ floor(log(2, greatest(k, 1)));
    first float8 := floor((k - parts) * n / parts);
    middle float8 := floor((k - parts + 0.5) * n / parts);
    stop float8 := floor((k - parts + 1) * n / parts);
BEGIN
    RETURN CASE
        WHEN k = 0 THEN 1
        WHEN model = 'fourier' AND k % 2 = 1 THEN cos(2 * pi() * ((k + 1) / 2) * j / n)
        WHEN model = 'fourier' THEN sin(2 * pi() * (k / 2) * j / n)
        WHEN model = 'haar' AND (j < first OR j >= stop) THEN 0
        WHEN model = 'haar' THEN 2 * (CASE WHEN j < middle THEN stop ELSE first END - middle) / (stop - first)
        WHEN k = 1 THEN u
        WHEN k = 2 THEN u ^ 2 - (1 - 1 / n ^ 2) / 3
        WHEN k = 3 THEN u ^ 3 - u * (3 - 7 / n ^ 2) / 5
    END;
END $$;

CREATE TABLE fitted AS
    SELECT nodes.*, j, v, (
        SELECT sum(c * basis(model, k::integer - 1, j, n)) FROM unnest(coefficients) WITH ORDINALITY AS term (c, k)
    ) AS f
    FROM nodes, LATERAL (
        SELECT row_number() OVER (ORDER BY t) - 1 AS j, v FROM readings WHERE t BETWEEN first_index AND last_index
    ) AS points;

-- A measure may not be below the true one, and a leaf's is no more than that.
CREATE FUNCTION covers(stored float8, truth float8, tight boolean) RETURNS boolean LANGUAGE sql
    RETURN (stored >= truth - 1e-11 AND (NOT tight OR stored <= truth * 1.0001 + 1e-9)) IS TRUE;
SELECT model, bool_and(extent) AS extent, bool_and(l1) AS l1, bool_and(l2) AS l2, bool_and(d_star) AS d_star,
    bool_and(f_star) AS f_star, bool_and(max_error) AS max_error, bool_and(least_squares) AS least_squares
FROM (
    SELECT model, (n, min, max) = (count(*), min(v), max(v)) AS extent,
        covers(l1, sum(abs(v - f)), leaf) AS l1, covers(l2, sqrt(sum((v - f) ^ 2)), true) AS l2,
        d_star = max(abs(v)) AS d_star, covers(f_star, max(abs(f)), false) AS f_star,
        covers(max_error, max(abs(v - f)), leaf) AS max_error,
        abs(sum((v - f) * f)) + abs(sum(v - f)) + slack < 1e-8 AS least_squares
    FROM fitted GROUP BY model, split, node, leaf, n, min, max, l1, l2, d_star, f_star, max_error, slack
) AS verdicts GROUP BY model ORDER BY model;

-- Each model reproduces a series of its own family.
SELECT model, l2 < 1e-9 AS fits FROM (
    SELECT model, segtree_agg(j, v, NULL, jsonb_build_object('model', model, 'kappa', 64)) AS tree
    FROM generate_series(0, 63) AS j, LATERAL (VALUES
        ('constant', 3), ('linear', 3 - j / 2.0), ('chebyshev', (j - 20) ^ 3 / 1000 + j),
        ('fourier', 3 + sin(2 * pi() * j / 32 + 1)), ('haar', (j / 16) ^ 2)
    ) AS series (model, v) GROUP BY model
) AS own, LATERAL (SELECT l2 FROM segtree_nodes(tree)) AS root ORDER BY model;

CREATE VIEW cuts AS
    SELECT p.*, r.first_index AS cut, l.last_index AS before FROM nodes AS p
    JOIN nodes AS l ON (l.model, l.split, l.parent, l.first_index) = (p.model, p.split, p.node, p.first_index)
    JOIN nodes AS r ON (r.model, r.split, r.parent, r.last_index) = (p.model, p.split, p.node, p.last_index);

-- An aligned split is at the highest bit in which the first and the last time differ.
SELECT bool_and(before >> bit = first_index >> bit AND cut >> bit = last_index >> bit) AS aligned
FROM cuts, LATERAL (SELECT 64 - position(B'1' IN (first_index # last_index)::bit(64))) AS highest (bit)
WHERE split = 'aligned';

-- The searches that are exact find the cheapest of all splits.
CREATE FUNCTION cost(model text, split text, first bigint, last bigint) RETURNS float8 LANGUAGE sql STABLE AS $$
    SELECT CASE
        WHEN split = 'l1' THEN sum(abs(v - mean))
        WHEN model = 'constant' THEN regr_syy(v, j)
        ELSE regr_syy(v, j) - coalesce(regr_sxy(v, j) ^ 2 / nullif(regr_sxx(v, j), 0), 0)
    END FROM (
        SELECT v, row_number() OVER (ORDER BY t) AS j, avg(v) OVER () AS mean FROM readings WHERE t BETWEEN first AND last
    ) AS segment
$$;
SELECT model, split, bool_and(cost(model, split, first_index, cut - 1) + cost(model, split, cut, last_index) <= 1e-9 + (
    SELECT min(cost(model, split, first_index, t - 1) + cost(model, split, t, last_index))
    FROM readings WHERE t > first_index AND t <= last_index
)) AS cheapest
FROM cuts WHERE (model, split) IN (('constant', 'l1'), ('constant', 'l2'), ('linear', 'l2'))
GROUP BY model, split ORDER BY model, split;

-- A series that invites peeling off one point at a time does not make a deep tree.
SELECT split, max(depth) < 300 AS shallow FROM unnest('{l1, l2}'::text[]) AS split, segtree_nodes((
    SELECT segtree_agg(i, (1 - i % 2 * 2) * i, NULL, jsonb_build_object('model', 'constant', 'split', split, 'kappa', 4))
    FROM generate_series(1, 3000) AS i
)) GROUP BY split ORDER BY split;

SELECT segtree_info(NULL), segtree_check(NULL), (SELECT count(*) FROM segtree_nodes(NULL)) AS nodes;
