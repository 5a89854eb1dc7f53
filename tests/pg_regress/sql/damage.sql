-- Damaged trees are refused on input, and do no harm if they are already stored.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

CREATE TABLE good AS
    SELECT segtree_send(segtree_agg(i * i, noise(i, 1), NULL, '{"kappa": 8}')) AS bytes FROM generate_series(1, 12) AS i;
CREATE TABLE damaged AS
    SELECT 'truncated' AS damage, substr(bytes, 1, place) AS bytes
    FROM good, generate_series(0, length(bytes) - 1) AS place
    UNION ALL
    SELECT CASE WHEN place IN (4, 5) THEN 'version' ELSE 'flipped' END, set_byte(bytes, place, get_byte(bytes, place) # mask)
    FROM good, generate_series(0, length(bytes) - 1) AS place, unnest('{1, 128, 255}'::integer[]) AS mask
    UNION ALL
    SELECT 'extended', bytes || '\x00' FROM good;

CREATE FUNCTION as_text(bytes bytea) RETURNS text LANGUAGE sql RETURN replace(encode(bytes, 'base64'), E'\n', '');
-- Passes bytes off as a tree, as a rotten page would.
CREATE FUNCTION unchecked(bytea) RETURNS segtree LANGUAGE internal STRICT AS 'byteasend';
CREATE FUNCTION outcome(expression text, bytes bytea) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT ' || expression USING bytes;
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;

SELECT outcome('as_text($1)::segtree', bytes) AS input, outcome('segtree_check(unchecked($1))', bytes) AS check,
    (E' \n' || as_text(bytes) || ' ')::segtree = unchecked(bytes) AS spaces_around
FROM good;
SELECT DISTINCT damage, outcome('as_text($1)::segtree', bytes) AS input,
    outcome('segtree_check(unchecked($1))', bytes) AS check
FROM damaged ORDER BY 1, 2, 3;

-- A query reads only a part of a tree, so it may miss the damage. It never fails in another way.
SELECT expression, bool_and(outcome(expression, bytes) IN ('accepted', 'XX001', '0A000')) AS harmless
FROM damaged, unnest(ARRAY[
    'approx_sum(unchecked($1), 0, start => 5)',
    'approx_xcorr(unchecked($1), unchecked($1), 0, 0, stop => 100)',
    'count(*) FROM segtree_nodes(unchecked($1))'
]) AS expression GROUP BY expression ORDER BY expression;

CALL refused($$SELECT ''::segtree$$);
CALL refused($$SELECT '{1, 2, 3}'::segtree$$);
CALL refused($$SELECT 'tree'::segtree$$);
CALL refused($$SELECT as_text(substr(bytes, 1, 20))::segtree FROM good$$);
CALL refused($$SELECT as_text(bytes || bytes)::segtree FROM good$$);
CALL refused($$SELECT as_text(set_byte(bytes, 4, 99))::segtree FROM good$$);
CALL refused($$SELECT segtree_check(unchecked(set_byte(bytes, 20, 99))) FROM good$$);
