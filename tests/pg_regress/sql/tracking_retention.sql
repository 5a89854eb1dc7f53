-- No history is lost by accident.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql
\i :tests/tracked.sql

CREATE TABLE r (room text, ts timestamptz, v float8) PARTITION BY RANGE (ts);
CREATE TABLE r1 PARTITION OF r FOR VALUES FROM ('2025-06-01') TO ('2025-06-03');
CREATE TABLE r2 PARTITION OF r FOR VALUES FROM ('2025-06-03') TO ('2025-06-05');
CREATE TABLE rest PARTITION OF r DEFAULT;
INSERT INTO r SELECT * FROM hours('a', '2025-06-01', 96);
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day');

-- After a partition is dropped, neither a late row nor a truncation of the default one replaces its trees.
DROP TABLE r1;
INSERT INTO r VALUES ('a', '2025-06-01 12:30', 1), ('b', '2025-06-01 12:30', 1);
SELECT * FROM refreshed();
INSERT INTO r VALUES ('a', '2025-06-02 12:30', 1);
SELECT * FROM refreshed();
TRUNCATE rest;
SELECT * FROM refreshed();
SELECT since, key, problem FROM segtree_problems;

-- The user settles each: the trees are right, or the rows are.
SELECT segtree_freeze('r_trees', '2025-06-02');
SELECT segtree_invalidate('r_trees', '2025-06-02', '2025-06-03');
SELECT * FROM refreshed();

-- An invalidation is no licence for what happens after it.
SELECT segtree_invalidate('r_trees');
DROP TABLE r2;
SELECT * FROM refreshed();
CALL start_again();

-- One sensor's partition goes, and the other sensor's trees go on growing.
CREATE TABLE r (room text, ts timestamptz, v float8) PARTITION BY LIST (room);
CREATE TABLE ra PARTITION OF r FOR VALUES IN ('a');
CREATE TABLE rb PARTITION OF r FOR VALUES IN ('b');
CREATE INDEX ON r (ts);
INSERT INTO r SELECT * FROM hours('a', '2025-06-01', 12) UNION ALL SELECT * FROM hours('b', '2025-06-01', 12);
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day');
DROP TABLE ra;
INSERT INTO r SELECT * FROM hours('b', '2025-06-01 12:00', 12);
SELECT * FROM refreshed();
CALL start_again();

-- A rolling freeze keeps every period that has a time of that age, even if its rows go before the refresh.
SET client_min_messages = error;
SELECT date_trunc('day', now()) AS today \gset
\set cutoff '(:\'today\'::timestamptz - interval \'108 h\')'
CREATE TABLE r AS SELECT * FROM hours('a', :'today'::timestamptz - interval '10 days', 240);
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day');
CALL refused($$SELECT segtree_freeze_after('r_trees', '1 h')$$);
SELECT now() - :cutoff AS age \gset
SELECT segtree_freeze_after('r_trees', :'age');
DELETE FROM r WHERE ts < :cutoff;
SELECT segtree_refresh('r_trees');
SELECT (SELECT sum(n) FROM r_trees, segtree_info(v)) AS points, (SELECT count(*) FROM segtree_problems) AS problems,
       :'today' - frozen_before::timestamptz AS frozen_days_ago, freeze_after = :'age' AS has_its_age
FROM segtree_tracked;

-- It stops at a period that could not be built.
INSERT INTO r VALUES ('a', :'today'::timestamptz - interval '3 days', 0) RETURNING ts AS bad \gset
SELECT segtree_freeze_after('r_trees', '1 day');
SELECT segtree_refresh('r_trees');
SELECT frozen_before::timestamptz = :'bad' AS has_stopped FROM segtree_tracked;
CALL start_again();

-- With fill, a period whose rows are gone would have as many points as before. Its readings are what counts.
CREATE TABLE r AS SELECT 'a' AS room, ts, extract(hour FROM ts)::float8 AS v
FROM generate_series(:'today'::timestamptz - interval '240 h', :'today', '1 h') AS ts;
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day', '1 h', '{"fill": "previous"}');
SELECT segtree_freeze('r_trees', min(ts) + '48 h') FROM r;
SELECT segtree_freeze_after('r_trees', :'age');
DELETE FROM r WHERE ts < :cutoff;
SELECT segtree_refresh('r_trees'), segtree_assert('r_trees');
SELECT answer AS mean, count(*) AS days FROM r_trees, approx_avg(v, 0) GROUP BY 1 ORDER BY 1;
CALL start_again();

-- So it is when a rewrite hides that partitions were dropped, and the next period is filled from the kept trees.
CREATE TABLE r (room text, ts bigint, v float8) PARTITION BY RANGE (ts);
CREATE TABLE r0 PARTITION OF r FOR VALUES FROM (0) TO (100);
CREATE TABLE r1 PARTITION OF r FOR VALUES FROM (100) TO (300);
CREATE TABLE rest PARTITION OF r DEFAULT;
INSERT INTO r VALUES ('a', 0, 1), ('a', 150, 2), ('a', 350, 3);
SELECT segtree_track('r', 'ts', '{room}', '{v}', 100, 1, '{"fill": "previous"}');
CREATE VIEW sums AS SELECT period, answer AS sum, n FROM r_trees, approx_sum(v, 0) ORDER BY 1;
SELECT segtree_freeze('r_trees', 100);
DROP TABLE r0, r1;
VACUUM FULL r_trees;
INSERT INTO r VALUES ('a', 399, 3);
SELECT * FROM refreshed();
TABLE sums;
SELECT start, key, problem FROM segtree_problems;

-- One late reading is not the one that is gone. Once that is back, the trees follow the rows again.
INSERT INTO r VALUES ('a', 160, 9);
SELECT * FROM refreshed();
TABLE sums;
INSERT INTO r VALUES ('a', 150, 2);
SELECT * FROM refreshed();
TABLE sums;
DROP VIEW sums;
CALL start_again();

-- With a step, readings can go and leave every bin with a point.
CREATE TABLE r AS SELECT * FROM hours('a', '2025-06-01', 24);
SELECT segtree_track('r', 'ts', '{room}', '{v}', '1 day', '6 h', '{"bin": "sum"}');
ALTER TABLE r DISABLE TRIGGER USER;
DELETE FROM r WHERE v::int % 2 = 1;
ALTER TABLE r ENABLE TRIGGER USER;
SELECT segtree_refresh('r_trees');
SELECT answer, problem FROM r_trees, approx_sum(v, 0), segtree_problems WHERE key IS NOT NULL;
CALL start_again();

-- Rows that are appended do not make up for a partition that was dropped inside their period.
CREATE TABLE r (room text, ts bigint, v float8) PARTITION BY RANGE (ts);
CREATE TABLE middle PARTITION OF r FOR VALUES FROM (10) TO (20);
CREATE TABLE rest PARTITION OF r DEFAULT;
INSERT INTO r SELECT 'a', t, CASE t / 10 WHEN 1 THEN 1000 ELSE 1 END FROM generate_series(0, 29) AS t;
SELECT segtree_track('r', 'ts', '{room}', '{v}', 100);
DROP TABLE middle;
INSERT INTO r SELECT 'a', t, 1 FROM generate_series(30, 49) AS t;
SELECT segtree_refresh('r_trees');
SELECT answer, problem FROM r_trees, approx_sum(v, 0), segtree_problems;
CALL start_again();

-- A heater goes on in the last tick of a period, and stays on whether that period is kept or frozen.
CREATE TABLE r (room text, ts bigint, v float8) PARTITION BY RANGE (ts);
CREATE TABLE r0 PARTITION OF r FOR VALUES FROM (0) TO (100);
CREATE TABLE rest PARTITION OF r DEFAULT;
INSERT INTO r VALUES ('a', 50, 0), ('a', 99, 1), ('a', 400, 0);
SELECT segtree_track('r', 'ts', '{room}', '{v}', 100, 10, '{"fill": "hold"}');
CREATE VIEW bins_on AS SELECT sum(answer) FROM r_trees, approx_sum(v, 0) WHERE period >= 100;
DROP TABLE r0;
SELECT segtree_refresh('r_trees');
TABLE bins_on;
SELECT segtree_freeze('r_trees', 100), segtree_verify('r_trees'), segtree_refresh('r_trees');
TABLE bins_on;
DROP VIEW bins_on;
CALL start_again();
