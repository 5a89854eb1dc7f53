-- Online answers from approx_progress, and intervals with a confidence.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(4000, gaps => false);
CREATE TABLE trees AS SELECT
    segtree_agg(ts, x, NULL, '{"kappa": 16}') AS a, segtree_agg(ts, y, NULL, '{"kappa": 16}') AS b,
    segtree_agg(ts, x, NULL, '{"kappa": 100, "sample_bits": 0}') AS coarse,
    exact_corr(array_agg(ex), array_agg(ey)) AS corr, sum(ex * ey) AS products
FROM readings;
CREATE VIEW queries AS
    SELECT a, b, cases.* FROM trees, LATERAL (VALUES
        ('corr(a, b)', corr, 1e-4), ('sum(a * b)', products, 1), ('1 / corr(a, b)', quotient(1, corr), 1e-4)
    ) AS cases (query, truth, eps);

-- Each interval holds the exact answer and lies inside the one before. Only the last meets eps.
CREATE VIEW verdicts AS
    SELECT query, count(*) > 2 AS several, bool_and(holds) AS holds, bool_and(nested) AS nested,
        bool_and(onward) AS onward, bool_and(met = is_last) AS ends_when_met
    FROM (
        SELECT query, met, holds_so_far((answer, bound, lo, hi, met, n, nodes)::approx_result, truth) AS holds,
            lag(lo) OVER w IS NULL OR (lo >= lag(lo) OVER w AND hi <= lag(hi) OVER w AND hi - lo < lag(hi - lo) OVER w) IS TRUE AS nested,
            nodes >= lag(nodes) OVER w AND elapsed >= lag(elapsed) OVER w AS onward,
            lead(ordinality) OVER w IS NULL AS is_last
        FROM queries, approx_progress(query, eps, a, b) WITH ORDINALITY
        WINDOW w AS (PARTITION BY query ORDER BY ordinality)
    ) AS rows GROUP BY query ORDER BY query COLLATE "C";
TABLE verdicts;
SET platodb.bounds = paper;
TABLE verdicts;
RESET platodb.bounds;

-- The last row is the answer of approx_query.
SELECT query, (p.answer, p.lo, p.hi, p.n) = (r.answer, r.lo, r.hi, r.n) AS same
FROM queries, approx_query(query, eps, a, b, since => '2014-06-02') AS r, LATERAL (
    SELECT * FROM approx_progress(query, eps, a, b, since => '2014-06-02') WITH ORDINALITY ORDER BY ordinality DESC LIMIT 1
) AS p;

-- Budgets end the rows. An undefined result is one row, and a NULL argument none.
SELECT (SELECT max(nodes) <= 20 FROM approx_progress('corr(a, b)', 0, a, b, max_nodes => 20)) AS max_nodes,
    (SELECT max(nodes) <= 2 FROM approx_progress('corr(a, b)', 0, a, b, time_budget => '0')) AS time_budget,
    (SELECT count(*) FROM approx_progress(NULL, 0, a)) AS no_query,
    (SELECT count(*) FROM approx_progress('sum(a)', NULL, a)) AS no_eps
FROM trees;
SELECT answer, met, n FROM trees, approx_progress('corr(a, b)', 0.1, a, b, until => '2000-01-01');
CALL refused($$SELECT approx_progress('corr(a,', 0.1, a) FROM trees$$);

-- In the select list, rows come as they are found. This eps is out of reach, so a search that runs
-- to its end says so, and one that a LIMIT or a cursor stops does not.
\set VERBOSITY sqlstate
SELECT count(*) > 2 AS several FROM (SELECT approx_progress('corr(a, b)', 1e-30, a, b) FROM trees) AS s;
SELECT count(*) FROM (SELECT approx_progress('corr(a, b)', 1e-30, a, b) FROM trees LIMIT 2) AS s;
BEGIN;
DECLARE rows CURSOR FOR SELECT (p).n FROM (SELECT approx_progress('corr(a, b)', 1e-30, a, b) AS p FROM trees) AS s;
FETCH rows;
FETCH rows;
CLOSE rows;
COMMIT;
\set VERBOSITY default

-- A search that is cut short can start again, and two can run side by side.
SELECT count(*) AS rows, count(DISTINCT (p).n) AS restarts
FROM generate_series(1, 5) AS day, LATERAL (
    SELECT approx_progress('avg(a)', 0, a, until => timestamptz '2014-06-01' + day * interval '9 h') AS p FROM trees LIMIT 1
) AS s;
SELECT bool_and(((p).lo, (p).hi) IS NOT DISTINCT FROM ((q).lo, (q).hi)) AS same FROM (
    SELECT approx_progress('corr(a, b)', 0.01, a, b) AS p, approx_progress('corr(a, b)', 0.01, a, b) AS q FROM trees
) AS s;

-- An open cursor keeps its trees while their row is replaced, and can outlive its transaction.
CREATE TABLE replaced AS SELECT a, b FROM trees;
BEGIN;
DECLARE held CURSOR WITH HOLD FOR SELECT (p).n FROM (SELECT approx_progress('corr(a, b)', 0.01, a, b) AS p FROM replaced) AS s;
FETCH held;
DELETE FROM replaced;
FETCH held;
COMMIT;
DROP TABLE replaced;
FETCH held;
CLOSE held;

-- On noise, random draws say more than a guarantee can from as many nodes. Their interval grows with the confidence.
CREATE TABLE noisy AS
    SELECT segtree_agg(i, x, NULL, '{"kappa": 16}') AS a, segtree_agg(i, y, NULL, '{"kappa": 16}') AS b, corr(x, y) AS truth
    FROM generate_series(1, 200000) AS i, LATERAL (SELECT noise(i, 1), noise(i, 1) + noise(i, 2)) AS reading (x, y);
SELECT confidence, truth BETWEEN r.lo AND r.hi AS holds, r.answer BETWEEN r.lo AND r.hi AS holds_its_answer,
    r.bound < sure.bound / 2 AS narrower, r.bound > lag(r.bound) OVER (ORDER BY confidence) AS grows
FROM noisy, approx_query('corr(a, b)', 0, a, b, max_nodes => 3000) AS sure, unnest('{0.5, 0.95, 0.999}'::float8[]) AS confidence,
    approx_query('corr(a, b)', 0, a, b, max_nodes => 3000, confidence => confidence) AS r;

-- A query repeats its answer, until the seed changes.
CREATE VIEW drawn AS SELECT approx_query('corr(a, b)', 0, a, b, max_nodes => 3000, confidence => 0.95) AS r FROM noisy;
CREATE TABLE first AS TABLE drawn;
SELECT (TABLE drawn) = (TABLE first) AS same;
SET platodb.seed = 1;
SELECT (TABLE drawn) = (TABLE first) AS same;
RESET platodb.seed;

-- Where a guarantee is as quick, it is the answer.
SELECT r.met AND r.bound <= 0.01 AS met, r.nodes <= sure.nodes AS no_more_work,
    approx_query('corr(a, b)', 0.01, a, b, confidence => NULL) = sure AS opt_in
FROM trees, approx_query('corr(a, b)', 0.01, a, b) AS sure, approx_query('corr(a, b)', 0.01, a, b, confidence => 0.95) AS r;
CALL refused($$SELECT approx_query('avg(a)', 0.1, a, confidence => 0) FROM trees$$);
CALL refused($$SELECT approx_query('avg(a)', 0.1, a, confidence => 1) FROM trees$$);
CALL refused($$SELECT approx_query('avg(a)', 0.1, a, confidence => 'NaN') FROM trees$$);
