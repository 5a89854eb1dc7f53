\echo Use "ALTER EXTENSION platodb UPDATE" to load this file. \quit

-- Writers, owners and the views call these, whatever the default privileges are.
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA platodb_internal TO PUBLIC;
GRANT EXECUTE ON FUNCTION segtree_first_touch, segtree_note_row, segtree_note_truncate TO PUBLIC;

ALTER FUNCTION segtree_resample(segtree, interval) SUPPORT segtree_support;
ALTER FUNCTION segtree_resample(segtree, bigint) SUPPORT segtree_support;
ALTER FUNCTION segtree_resample(segtree, text) SUPPORT segtree_support;
