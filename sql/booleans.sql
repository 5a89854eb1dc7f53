-- Boolean readings. Overloads on boolean itself would make a value of no stated type ambiguous. This type counts
-- as a number, among which float8 is preferred, and only a boolean is cast to it.
CREATE TYPE segtree_flag;
CREATE FUNCTION segtree_flag_in(cstring) RETURNS segtree_flag
    AS 'float8in' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_flag_out(segtree_flag) RETURNS cstring
    AS 'float8out' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
CREATE TYPE segtree_flag (INPUT = segtree_flag_in, OUTPUT = segtree_flag_out, LIKE = float8, CATEGORY = 'N');

CREATE FUNCTION segtree_flag(boolean) RETURNS segtree_flag
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE CAST (boolean AS segtree_flag) WITH FUNCTION segtree_flag(boolean) AS IMPLICIT;
CREATE CAST (segtree_flag AS float8) WITHOUT FUNCTION AS IMPLICIT;

DO $$
DECLARE
    arguments text;
BEGIN
    FOR arguments IN
        SELECT pg_catalog.concat('t ', axis, ', value segtree_flag', rest)
        FROM (VALUES ('timestamptz', 'interval'), ('timestamp', 'interval'), ('date', 'interval'), ('bigint', 'bigint'))
                 AS kinds (axis, step),
             LATERAL (VALUES (''), (', step ' || step), (', step ' || step || ', options jsonb')) AS forms (rest)
    LOOP
        EXECUTE pg_catalog.format('CREATE AGGREGATE segtree_agg(%s) (
            SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
            COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize)', arguments);
        EXECUTE pg_catalog.format('COMMENT ON AGGREGATE segtree_agg(%s) IS %L', arguments, 'the tree of booleans, as 0 and 1');
    END LOOP;
END $$;

CREATE AGGREGATE segtree_agg(value segtree_flag) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE segtree_agg(segtree_flag) IS 'the tree of booleans, as 0 and 1';
