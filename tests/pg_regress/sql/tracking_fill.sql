-- With fill, the trees of the periods have the points that one tree of all rows would.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql
\i :tests/tracked.sql

SET client_min_messages = warning;
CREATE TABLE r (room text, ts bigint, v float8, w float8);
CREATE INDEX ON r (ts);

CREATE FUNCTION summary(tree segtree) RETURNS text LANGUAGE sql
RETURN (SELECT concat_ws(' ', n, first_index, last_index, round((approx_sum(tree, 0)).answer::numeric, 3)) FROM segtree_info(tree));

-- After each of some random changes, counts the keys whose merged trees are not those of their rows.
CREATE FUNCTION mismatches(options jsonb) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    found bigint := 0;
    at bigint;
BEGIN
    TRUNCATE r;
    INSERT INTO r SELECT 'a', i * 370, i % 7, NULL FROM generate_series(-40, 40) AS i;
    PERFORM segtree_track('r', 'ts', '{room}', '{v, w}', 100, 10, options);
    FOR step IN 1 .. 60 LOOP
        FOR change IN 1 .. 1 + step % 3 LOOP
            at := hashint4(10 * step + change) % 3000;
            CASE abs(hashint4(step * change)) % 4
                WHEN 0 THEN DELETE FROM r WHERE ts BETWEEN at AND at + 900;
                WHEN 1 THEN UPDATE r SET v = v + 1, w = NULL WHERE ts BETWEEN at AND at + 400;
                ELSE INSERT INTO r VALUES (chr(97 + step % 2), at, nullif(step % 5, 0), nullif(change, 1));
            END CASE;
        END LOOP;
        PERFORM segtree_refresh('r_trees');
        found := found + (SELECT count(*) FROM segtree_problems) + count(*)
        FROM (SELECT room, summary(segtree_merge(v)) AS v, summary(segtree_merge(w)) AS w FROM r_trees GROUP BY 1) AS kept
        FULL JOIN (SELECT room, summary(segtree_agg(ts, v, 10, options)) AS v, summary(segtree_agg(ts, w, 10, options)) AS w
                   FROM r GROUP BY 1) AS fresh USING (room)
        WHERE (kept.v, kept.w) IS DISTINCT FROM (fresh.v, fresh.w);
    END LOOP;
    PERFORM segtree_untrack('r_trees');
    RETURN found;
END $$;
SELECT options, mismatches(options || '{"sample_bits": 32}')
FROM unnest(ARRAY['{"fill": "previous"}', '{"fill": "linear"}', '{"fill": "linear", "max_gap": 380}',
                  '{"fill": "hold"}', '{"fill": "hold", "max_gap": 380}', '{"fill": "previous", "bin": "last"}']::jsonb[]) AS options;

-- A setpoint that reports on change carries on from frozen trees, after their rows have gone.
TRUNCATE r;
INSERT INTO r VALUES ('a', 0, 18), ('a', 150, 21);
SELECT segtree_track('r', 'ts', '{room}', '{v}', 100, 10, '{"fill": "previous"}');
SELECT segtree_freeze('r_trees', 200);
DELETE FROM r;
INSERT INTO r VALUES ('a', 420, 16);
SELECT segtree_refresh('r_trees');
SELECT period, summary(v) FROM r_trees ORDER BY 1;
CALL start_again();
