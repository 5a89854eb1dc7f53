-- A tracking of each kind, with changes that are still to be refreshed, for any release to store.
-- psql's variable `spacing` is the time between two readings, and `step` is that between two bins.
CREATE TEMP TABLE ten_days AS
  SELECT sensor, ts, ((sensor * abs(i % 50 - 25) + i * i % 31) / 4.0)::float8 AS v
  FROM generate_series(1, 2) AS sensor,
       generate_series(timestamptz '2025-06-01 00:00+00', '2025-06-10 23:59:59+00', :'spacing')
         WITH ORDINALITY AS times (ts, i)
  -- Both sensors have a gap inside a day. Sensor 1 has one from the end of the frozen days, and one over midnight.
  WHERE NOT (ts >= '2025-06-02 06:00+00' AND ts < '2025-06-02 18:00+00')
    AND NOT (sensor = 1 AND ts >= '2025-06-04 00:00+00' AND ts < '2025-06-04 12:00+00')
    AND NOT (sensor = 1 AND ts >= '2025-06-06 12:00+00' AND ts < '2025-06-07 12:00+00');
GRANT SELECT ON ten_days TO keeper;
GRANT CREATE ON SCHEMA public TO keeper;

CREATE TABLE plain AS SELECT sensor, ts, v / 7 AS v FROM ten_days;
SELECT segtree_track('plain', 'ts', '{sensor}', '{v}', interval '1 day');

CREATE TABLE no_key AS SELECT t, t % 7 AS v FROM generate_series(1, 20) AS t;
CREATE TABLE two_keys AS SELECT 1 AS site, 2 AS sensor, * FROM no_key;
SELECT segtree_track('no_key', 't', '{}', '{v}', 10), segtree_track('two_keys', 't', '{site, sensor}', '{v}', 10);

SET ROLE keeper;
CREATE TABLE partitioned (LIKE ten_days) PARTITION BY RANGE (ts);
CREATE TABLE early PARTITION OF partitioned FOR VALUES FROM (MINVALUE) TO ('2025-06-06 00:00+00');
CREATE TABLE late PARTITION OF partitioned FOR VALUES FROM ('2025-06-06 00:00+00') TO (MAXVALUE);
INSERT INTO partitioned TABLE ten_days;
CREATE TABLE binned AS TABLE ten_days;
CREATE TABLE filled AS TABLE ten_days;
CREATE TABLE frozen AS TABLE ten_days;
CREATE TABLE frozen_filled AS TABLE ten_days;
SELECT segtree_track(source, 'ts', '{sensor}', '{v}', interval '1 day', step::interval, options::jsonb)
FROM (VALUES ('partitioned'::regclass, NULL, NULL), ('frozen', NULL, NULL), ('binned', :'step', NULL),
             ('filled', :'step', '{"fill": "previous"}'), ('frozen_filled', :'step', '{"fill": "previous"}'))
  AS kinds (source, step, options);

CREATE TABLE removed AS SELECT * FROM ten_days WHERE ts < '2025-06-04 00:00+00';
SELECT segtree_freeze(trees, timestamptz '2025-06-04 00:00+00')
FROM unnest('{frozen_trees, frozen_filled_trees}'::regclass[]) AS trees;
DELETE FROM frozen WHERE ts < '2025-06-04 00:00+00';
DELETE FROM frozen_filled WHERE ts < '2025-06-04 00:00+00';
SELECT segtree_refresh('frozen_trees'), segtree_refresh('frozen_filled_trees');
RESET ROLE;

-- Sensor 2 is left alone, so its stored trees stay current.
SELECT format(change, source)
FROM unnest('{plain, partitioned, binned, filled, frozen, frozen_filled}'::text[]) AS source,
     unnest(ARRAY[
       $$INSERT INTO %I VALUES (1, '2025-06-11 06:00+00', 50), (3, '2025-06-05 00:00+00', 7)$$,
       $$UPDATE %I SET v = v + 100 WHERE sensor = 1 AND ts = '2025-06-05 12:00+00'$$,
       $$DELETE FROM %I WHERE sensor = 1 AND ts >= '2025-06-08 18:00+00' AND ts < '2025-06-10 00:00+00'$$
     ]) AS change \gexec
