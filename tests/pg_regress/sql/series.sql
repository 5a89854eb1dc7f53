-- segtree_series: its keys, its errors, and what it shows to whom.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql
\i :tests/tracked.sql

SET client_min_messages = warning;
CREATE TABLE r (room text, ts timestamptz, v float8);
INSERT INTO r SELECT h.* FROM unnest('{attic, cellar, NULL}'::text[]) AS name, hours(name, '2014-06-01', 2400) AS h;
CALL refused($$SELECT segtree_series('r', 'v', 'attic')$$);
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day');
CREATE VIEW tops AS
SELECT room, answer, n FROM unnest('{attic, cellar, hall, NULL}'::text[]) AS room, approx_max(segtree_series('r', 'v', room), 0);
CREATE VIEW blocks AS
SELECT key_1 AS room, string_agg(((until - since) / 86400000000)::text, ' ' ORDER BY since) AS days FROM r_trees_merged GROUP BY 1 ORDER BY 1;
TABLE tops;
TABLE blocks;

-- It is current before any refresh, and the same after one.
INSERT INTO r VALUES ('attic', '2014-06-20 00:30', 9999), ('hall', '2015-01-01', 1), (NULL, '2015-01-01', 'NaN');
DELETE FROM r WHERE room = 'cellar';
TABLE tops;
SELECT segtree_series('r', 'v', 'cellar') IS NULL AS is_gone, count(*) AS stale FROM segtree_stale;
SELECT segtree_refresh('r_trees');
TABLE tops;
TABLE blocks;

-- A range with no points, and lags that reach out of it.
SELECT q, answer, n FROM unnest(ARRAY['count(a)', 'avg(a)', $$min(shift(a, '-300 days'))$$]) AS q,
    approx_query(q, 0, segtree_series('r', 'v', 'attic'), since => '2015-04-01', until => '2015-04-02');
SELECT count(*), min(n), max(n) FROM approx_correlogram(segtree_series('r', 'v', 'attic'), segtree_series('r', 'v', NULL),
    '40 days', 0.01, lag_step => '1 day', since => '2014-07-20', until => '2014-07-21');
DELETE FROM r WHERE room = 'attic' AND ts BETWEEN '2014-08-01' AND '2014-08-31';
SELECT count(*), count(answer) FROM approx_rolling_corr(segtree_series('r', 'v', 'attic'), segtree_series('r', 'v', NULL),
    '1 day', 0.01, since => '2014-08-20', until => '2014-09-03');

-- It is a tree like any other.
CREATE TABLE kept AS SELECT segtree_series('r_trees', 'v', VARIADIC ARRAY['attic']) AS tree;
SELECT segtree_check(tree), n = (SELECT count(*) FROM r WHERE room = 'attic') AS is_whole FROM kept, segtree_info(tree);

-- A statement's own rows, from a trigger that fires before the tracking's.
CREATE FUNCTION show_top() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN RAISE INFO '%', (approx_max(segtree_series('r', 'v', new.room), 0)).answer; RETURN NULL; END $$;
CREATE TRIGGER early AFTER INSERT ON r FOR EACH ROW EXECUTE FUNCTION show_top();
INSERT INTO r VALUES ('hall', '2015-02-01', 2);
DROP TRIGGER early ON r;

-- What no trigger sees.
ALTER TABLE r DISABLE TRIGGER USER;
UPDATE r SET v = 3 WHERE room = 'hall';
TABLE tops;
ALTER TABLE r ENABLE TRIGGER USER;
SELECT segtree_invalidate('r_trees'), segtree_refresh('r_trees') > 0;

-- Frozen history stays as it was.
SELECT segtree_freeze('r_trees', '2014-07-01');
TRUNCATE r;
TABLE tops;
INSERT INTO r SELECT h.* FROM unnest('{attic, cellar}'::text[]) AS name, hours(name, '2014-07-01', 48) AS h;
SELECT segtree_refresh('r_trees') > 0;

-- It shows what the caller could select.
CREATE ROLE regress_guest;
GRANT USAGE ON SCHEMA scratch TO regress_guest;
GRANT SELECT ON tops, r_trees TO regress_guest;
GRANT SELECT (room, ts) ON r TO regress_guest;
SET ROLE regress_guest;
CALL refused('SELECT count(answer) FROM tops');
CALL refused($$SELECT approx_corr_matrix('r', 'room', 'v', 0.1)$$);
RESET ROLE;
GRANT SELECT (v) ON r TO regress_guest;
SET ROLE regress_guest;
TABLE tops;
RESET ROLE;
CREATE FUNCTION rounded_up(v float8) RETURNS numeric LANGUAGE plpgsql AS 'BEGIN RETURN rounded(v, 0); END';
CREATE POLICY low ON r USING (room = 'attic' AND rounded_up(v) < 10);
ALTER TABLE r ENABLE ROW LEVEL SECURITY;
CREATE FUNCTION count_of(tree segtree) RETURNS bigint SECURITY DEFINER LANGUAGE plpgsql AS 'BEGIN RETURN (approx_max(tree, 0)).n; END';
SET ROLE regress_guest;
TABLE tops;
SELECT key, n FROM approx_corr_top('r', 'room', 'v', segtree_series('r', 'v', 'attic'), 5, 0.01);
SELECT count_of(segtree_series('r', 'v', 'attic')) AS as_the_guest_sees_it;
RESET ROLE;
DROP OWNED BY regress_guest;
DROP ROLE regress_guest;

CALL refused($$SELECT segtree_series('r', 'w', 'attic')$$);
CALL refused($$SELECT segtree_series('r', 'v')$$);
SELECT segtree_series(NULL, 'v', 'attic'), segtree_series('r', NULL, 'attic');
INSERT INTO r VALUES ('attic', '2014-07-01', 1);
CALL refused('SELECT count(answer) FROM tops');
SELECT n FROM approx_max(segtree_series('r', 'v', 'attic'), 0, since => '2014-07-02');
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day', '1 h', trees_name => 'hourly');
CALL refused('SELECT count(answer) FROM tops');
SELECT n FROM approx_max(segtree_series('hourly', 'v', 'attic'), 0);

-- Several keys of several types, and none.
CREATE TABLE m (site smallint, name varchar(9), t integer, v numeric);
INSERT INTO m SELECT site, name, t, site * t % (7 + length(name))
FROM generate_series(1, 2) AS site, unnest('{x, yy}'::text[]) AS name, generate_series(0, 999) AS t;
SELECT segtree_track('m', 't', '{site, name}', '{v}', 10), segtree_track('m', 't', NULL, '{v}', 10, 1, trees_name => 'whole');
INSERT INTO m SELECT 10, 'z', t, t % 8 FROM generate_series(500, 599) AS t;
PREPARE by_key AS SELECT n FROM approx_avg(segtree_series('m', 'v', 10::bigint, $1), 0.1);
EXECUTE by_key('z');
SELECT (approx_avg(segtree_series('m', 'v', '2', 'yy'), 0.1)).n, (approx_avg(segtree_series('m', 'v'), 0.1)).n;
CALL refused($$SELECT segtree_series('m', 'v', 'x', 1)$$);
CALL refused($$SELECT approx_corr_matrix('m', NULL, 'v', 0.1)$$);
SELECT count(*) FROM approx_corr_matrix('m_trees', NULL, 'v', 0.1);
SELECT segtree_untrack('whole');
CALL refused($$SELECT approx_corr_matrix('m', 'site', 'v', 0.1)$$);
WITH keyed AS (SELECT ROW(site, name)::text AS key, t, v FROM m WHERE t BETWEEN 300 AND 554),
     plain AS (SELECT a.key AS key_a, b.key AS key_b, corr(a.v, b.v) FROM keyed AS a FULL JOIN keyed AS b USING (t) GROUP BY 1, 2)
SELECT key_a, key_b, n, corr BETWEEN lo - 1e-12 AND hi + 1e-12 AS holds
FROM approx_corr_matrix('m', NULL, 'v', 0.01, start => 300, stop => 555) WITH ORDINALITY JOIN plain USING (key_a, key_b) ORDER BY ordinality;
SELECT rank, key, n FROM approx_corr_top('m', NULL, 'v', '(10,z)', 1, 0.01, min_shared => 10);
SELECT min(n), max(n) FROM approx_corr_matrix_diff('m', NULL, 'v', 100, 0.01, start => 600, stop => 610);

-- Without its blocks, a tracking is only slower.
DROP TABLE m_trees_merged;
SELECT segtree_refresh('m_trees'), (approx_avg(segtree_series('m', 'v', 1, 'x'), 0.1)).n;

-- A user's table may have their name.
SELECT segtree_untrack('m_trees');
CREATE TABLE m_trees_merged ();
SELECT segtree_track('m', 't', '{site, name}', '{v}', 10);
SELECT count(*) > 0 AS has_blocks FROM m_trees_merged1;
