-- The database of `make demo` and `make psql`: generated readings, and their trees.

CREATE EXTENSION platodb;

\echo '==> Generating readings: 4 rooms, every 5 s for 30 days'
CREATE TABLE readings (room text, ts timestamptz, temperature float8, humidity float8);

-- A daily cycle, slower weather and noise, read to two decimals. Humidity trails the daily
-- cycle by `delay` days, and one humidity reading in 10,000 is missing.
SELECT setseed(0.5) \gset
INSERT INTO readings
SELECT room,
       timestamptz '2025-06-01' + tick * interval '5 s',
       round(100 * (21 + 2 * sin(2 * pi() * day) + 1.5 * sin(day / 1.7) + 0.1 * random())) / 100,
       CASE WHEN random() > 0.0001 THEN
           round(100 * (45 + coupling * sin(2 * pi() * (day - delay)) + 4 * sin(day / 2.9)
                        + 0.4 * random())) / 100
       END
FROM (VALUES ('atrium', -8, 0), ('kitchen', 6, 0.02), ('lab', -1, 0), ('office', -5, 0.125))
         AS rooms (room, coupling, delay),
     generate_series(0, 30 * 17280 - 1) AS tick,
     LATERAL (SELECT tick::float8 / 17280) AS clock (day)
ORDER BY room, tick;

\echo '==> Indexing them, to be fair to plain SQL'
CREATE INDEX ON readings (room, ts);
VACUUM ANALYZE readings;

\echo '==> Building the trees'
\set ECHO queries
\timing on
CREATE TABLE trees AS
  SELECT room, segtree_agg(ts, temperature) AS temp, segtree_agg(ts, humidity) AS hum
  FROM readings GROUP BY room;
\timing off
\set ECHO none
