\echo Use "ALTER EXTENSION platodb UPDATE" to load this file. \quit

CREATE FUNCTION segtree_rewrite(tree segtree) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_rewrite IS 'the same tree in the current format, with its levels';
