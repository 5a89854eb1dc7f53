-- All pairs and the most correlated, over a table of trees.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

-- 100 sensors. Sensor 1 is constant, and sensor 2 shares no time with the rest.
CREATE TABLE readings AS
  SELECT sensor, i + CASE sensor WHEN 2 THEN 1000 ELSE 0 END AS i,
         CASE sensor WHEN 1 THEN 21.7 ELSE round(100 * (wave(i + sensor, 200) + 0.2 * noise(i, sensor))) END AS v
  FROM generate_series(1, 100) AS sensor, generate_series(1, 200) AS i WHERE (i + sensor) % 41 <> 0;
CREATE TABLE trees AS SELECT sensor, segtree_agg(i, v) AS tree FROM readings GROUP BY sensor;
CREATE TABLE truth AS
  SELECT a.sensor AS a, b.sensor AS b, CASE WHEN a.sensor > 1 THEN corr(a.v, b.v) END AS corr, count(*) AS n
  FROM readings AS a JOIN readings AS b ON a.i = b.i AND a.sensor < b.sensor GROUP BY 1, 2;

CREATE VIEW pairs AS SELECT * FROM approx_corr_matrix('trees', 'sensor', 'tree', 0.001);
SELECT count(*) AS pairs, count(DISTINCT (key_a, key_b)) AS different, count(answer) AS defined,
       bool_and(CASE WHEN corr IS NULL THEN answer IS NULL AND NOT met ELSE met AND corr BETWEEN lo - 1e-12 AND hi + 1e-12 END
                AND pairs.n = coalesce(truth.n, 0)) AS right
FROM pairs LEFT JOIN truth ON (a, b) = (key_a::int, key_b::int);

-- With room for only a few trees, the pairs come in another order and are the same.
CREATE TABLE roomy AS TABLE pairs;
SET platodb.cache_memory = '64kB';
SELECT count(*) AS same FROM (TABLE pairs INTERSECT ALL TABLE roomy) AS s;
RESET platodb.cache_memory;

SELECT rank, key, rounded(answer, 3) AS answer, met, certain FROM approx_corr_top('trees', 'sensor', 'tree', '50', 3, 0.001);
SELECT a + b - 50 AS key, rounded(corr, 3) FROM truth WHERE 50 IN (a, b) ORDER BY abs(corr) DESC NULLS LAST LIMIT 3;
SELECT count(*) AS all_that_are_defined FROM approx_corr_top('trees', 'sensor', 'tree', '50', 1000, 0.01);
SELECT count(*) FROM approx_corr_top('trees', 'sensor', 'tree', '1', 3, 0.01);
SELECT count(*) FROM approx_corr_top('trees', 'sensor', 'tree', '50', 0, 0.01);
SELECT key, rounded(answer) FROM trees, approx_corr_top('trees', 'sensor', 'tree', tree, 1, 0.01) WHERE sensor = 7;

-- Rows that share a key are one series. NULL is a key too, and a NULL tree has no points.
CREATE VIEW "Odd ""parts""; --" AS
  SELECT nullif(sensor, 5) AS "Key's", segtree_agg(i, v) FILTER (WHERE sensor <> 6) AS "the tree"
  FROM readings WHERE sensor BETWEEN 3 AND 6 GROUP BY sensor, i / 50;
SELECT key_a, key_b, rounded(answer, 3) AS answer, n
FROM approx_corr_matrix('"Odd ""parts""; --"', 'Key''s', 'the tree', 0.001) ORDER BY 1, 2;
SELECT a, b, rounded(corr, 3), n FROM truth WHERE a >= 3 AND b <= 5 ORDER BY 1, 2;
SELECT max(n) FROM approx_corr_matrix('trees', 'sensor', 'tree', 0.1, start => 11, stop => 21);
CREATE TABLE empty (LIKE trees);
SELECT count(*) FROM approx_corr_matrix('empty', 'sensor', 'tree', 0.1);

CALL refused($$SELECT approx_corr_matrix('trees', 'sensor; DROP TABLE trees', 'tree', 0.1)$$);
CALL refused($$SELECT approx_corr_matrix('trees', 'sensor', 'sensor', 0.1)$$);
CREATE FUNCTION impostor(trees) RETURNS integer LANGUAGE sql RETURN 1;
CALL refused($$SELECT approx_corr_matrix('trees', 'sensor', 'impostor', 0.1)$$);
CALL refused($$SELECT approx_corr_matrix(0, 'sensor', 'tree', 0.1)$$);
CALL refused($$SELECT approx_corr_top('trees', 'sensor', 'tree', 'attic', 3, 0.1)$$);
CALL refused($$SELECT approx_corr_top('trees', 'sensor', 'tree', '3', -1, 0.1)$$);
SET platodb.build_memory = '64kB';
CALL refused($$SELECT approx_corr_matrix('trees', 'sensor', 'tree', 0.1)$$);
RESET platodb.build_memory;

-- The table is read with the caller's privileges and row security.
CREATE ROLE regress_analyst;
GRANT USAGE ON SCHEMA scratch TO regress_analyst;
SET ROLE regress_analyst;
CALL refused($$SELECT approx_corr_matrix('trees', 'sensor', 'tree', 0.1)$$);
RESET ROLE;
GRANT SELECT ON trees TO regress_analyst;
ALTER TABLE trees ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON trees USING (sensor > 97);
SET ROLE regress_analyst;
SELECT key_a, key_b FROM approx_corr_matrix('trees', 'sensor', 'tree', 0.1);
RESET ROLE;
DROP OWNED BY regress_analyst;
DROP ROLE regress_analyst;
