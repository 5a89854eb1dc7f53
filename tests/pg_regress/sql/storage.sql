-- A tree as a column: layouts, COPY, equality and the commands that need it.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CALL make_readings(6000);
CREATE TABLE originals (name text PRIMARY KEY, tree segtree);
INSERT INTO originals
    SELECT 'point', segtree_agg(ts, x) FROM readings WHERE i = 1 UNION ALL
    SELECT 'small', segtree_agg(ts, x) FROM readings WHERE i <= 200 UNION ALL
    SELECT 'regular', segtree_agg(ts, i % 4, NULL, '{"kappa": 16}') FROM readings WHERE i <= 400 UNION ALL
    SELECT 'large', segtree_agg(ts, i % 64, NULL, '{"kappa": 4}') FROM readings UNION ALL
    SELECT 'rough', segtree_agg(ts, y) FROM readings;

-- No tree is small enough for a one-byte varlena header, which ends at 126 bytes.
SELECT min(bytes) > 126 AS long_headers FROM originals, segtree_info(tree);
SELECT typalign, typstorage FROM pg_type WHERE oid = 'segtree'::regtype;

-- The same answers after columns of any alignment, however the tree is stored.
CREATE TABLE layouts (name text, flag boolean, external segtree, number integer, extended segtree, label text, main segtree);
ALTER TABLE layouts ALTER extended SET STORAGE extended, ALTER extended SET COMPRESSION pglz,
    ALTER main SET STORAGE main, ALTER main SET COMPRESSION pglz;
INSERT INTO layouts
    SELECT name, true, tree::text::segtree, width, tree::text::segtree, repeat('x', width), tree::text::segtree
    FROM originals, generate_series(0, 7) AS width;
CREATE FUNCTION answers(tree segtree) RETURNS text LANGUAGE sql RETURN concat(
    segtree_check(tree), segtree_info(tree), segtree_hash(tree), md5(segtree_send(tree)),
    approx_avg(tree, 0), approx_var_pop(tree, 0, since => '2014-06-01 00:30'), approx_xcorr(tree, tree, '1 min', 0));
SELECT name, count(*), bool_and(stored = tree AND answers(stored) = answers(tree)) AS same
FROM originals JOIN layouts USING (name), LATERAL (VALUES (external), (extended), (main)) AS s (stored)
GROUP BY name ORDER BY name;

-- Those were inline, compressed and out of line.
SELECT bool_or(pg_column_size(external) < 500) AS inline,
    bool_or(pg_column_compression(main) = 'pglz' AND pg_column_size(main) < 8000) AS compressed,
    bool_or(pg_column_size(external) > 8192) AS out_of_line,
    bool_or(pg_column_compression(extended) = 'pglz' AND pg_column_size(extended) > 8192) AS compressed_out_of_line,
    count(pg_column_compression(external)) = 0 AS uncompressed_by_default
FROM layouts;

-- COPY keeps the bytes, whatever the settings on either side.
\getenv output PG_ABS_BUILDDIR
\cd :output/results
CREATE TABLE copies (LIKE originals);
SET DateStyle = 'German';
SET extra_float_digits = -10;
SET bytea_output = escape;
\copy originals TO 'storage.text'
\copy originals TO 'storage.csv' (FORMAT csv)
\copy originals TO 'storage.binary' (FORMAT binary)
SET DateStyle = 'ISO, YMD';
RESET extra_float_digits;
RESET bytea_output;
\copy copies FROM 'storage.text'
\copy copies FROM 'storage.csv' (FORMAT csv)
\copy copies FROM 'storage.binary' (FORMAT binary)
SELECT count(*), bool_and(segtree_send(c.tree) = segtree_send(o.tree)) AS same
FROM copies AS c JOIN originals AS o USING (name);

-- Binary input is validated.
\copy (SELECT name, substr(segtree_send(tree), 1, 120) FROM originals) TO 'storage.binary' (FORMAT binary)
\set VERBOSITY sqlstate
\copy copies FROM 'storage.binary' (FORMAT binary)
\set VERBOSITY default

-- The operators agree with one another, and make a total order.
SELECT bool_and((a.tree = b.tree) = (a.name = b.name) AND (a.tree <> b.tree) = (a.name <> b.name)) AS equality,
    bool_and((a.tree < b.tree) = (b.tree > a.tree) AND (a.tree <= b.tree) = (b.tree >= a.tree)
        AND (a.tree < b.tree)::integer + (a.tree = b.tree)::integer + (a.tree > b.tree)::integer = 1) AS ordering
FROM originals AS a, copies AS b;
SELECT bool_and(amvalidate(oid)) AS valid FROM pg_opclass WHERE opcintype = 'segtree'::regtype;

BEGIN;
SET LOCAL enable_sort = off;
SELECT plan_has('HashAggregate', 'SELECT DISTINCT tree FROM copies'), count(*) FROM (SELECT DISTINCT tree FROM copies) AS s;
SET LOCAL enable_sort = on;
SET LOCAL enable_hashagg = off;
SELECT plan_has('Sort', 'SELECT DISTINCT tree FROM copies'), count(*) FROM (SELECT DISTINCT tree FROM copies) AS s;
COMMIT;

CREATE INDEX ON copies USING hash (tree);
BEGIN;
SET LOCAL enable_seqscan = off;
SELECT name FROM copies WHERE tree = (SELECT tree FROM originals WHERE name = 'large');
COMMIT;

-- MERGE and a concurrent refresh find the trees that changed.
CREATE MATERIALIZED VIEW hourly AS SELECT i / 60 AS hour, segtree_agg(ts, x) AS tree FROM readings GROUP BY 1;
CREATE UNIQUE INDEX ON hourly (hour);
CREATE TABLE kept AS SELECT *, 'same' AS state FROM hourly;
UPDATE readings SET x = x + 0.01 WHERE i = 100;
INSERT INTO readings (i, ts, x) VALUES (9000, '2015-01-01', 1);
REFRESH MATERIALIZED VIEW CONCURRENTLY hourly;
MERGE INTO kept USING hourly ON kept.hour = hourly.hour
    WHEN MATCHED AND kept.tree IS DISTINCT FROM hourly.tree THEN UPDATE SET tree = hourly.tree, state = 'changed'
    WHEN NOT MATCHED THEN INSERT VALUES (hourly.hour, hourly.tree, 'new');
SELECT hour, state FROM kept WHERE state <> 'same' ORDER BY hour;

-- Views work with an empty search path, and can show plain scalars alone.
CREATE MATERIALIZED VIEW means AS SELECT hour, r.* FROM hourly, approx_avg(tree, 0.01) AS r;
BEGIN;
SET LOCAL search_path = '';
REFRESH MATERIALIZED VIEW CONCURRENTLY scratch.hourly;
REFRESH MATERIALIZED VIEW scratch.means;
COMMIT;
SELECT attname, atttypid::regtype FROM pg_attribute WHERE attrelid = 'means'::regclass AND attnum > 0 ORDER BY attnum;
