-- The rows that the trees of trees-0.1.0.tsv were built from, by release 0.1.0 with default options.
CREATE TABLE readings AS
  SELECT room, timestamptz '2025-06-01 00:00+00' + i * interval '2 min' AS ts,
         (2000 + abs(i % 720 - 360) + i * i % (7 + length(room)))::float8 / 100 AS temperature,
         (5000 - 2 * abs((i + 90) % 720 - 360) + i * i % 31)::float8 / 70 AS humidity
  FROM unnest(ARRAY['attic', 'cellar']) AS room, generate_series(0, 2159) AS i
  WHERE i % 97 <> length(room);
