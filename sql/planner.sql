-- Keeps plans from memoizing a query on its trees, for which they would read all of their bytes, and from casting
-- a timestamp that is passed as since or until. It also lets a series that is a direct argument stay unread.
CREATE FUNCTION segtree_support(internal) RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

DO $$
DECLARE
    query regprocedure;
BEGIN
    FOR query IN
        SELECT oid FROM pg_catalog.pg_proc
        WHERE probin = 'MODULE_PATHNAME' AND proname OPERATOR(pg_catalog.~) '^(approx_|segtree_(plot|info|nodes|resample))'
    LOOP
        EXECUTE pg_catalog.format('ALTER FUNCTION %s SUPPORT segtree_support', query);
    END LOOP;
END $$;
