-- Managed trees: one row for each key and period of a source table, kept current by segtree_refresh.
-- docs/tracking.md is the reference, and src/pg/tracking has the workings.

-- Only a superuser can make anything in this schema, so no overload can take the place of a function here.
CREATE SCHEMA platodb_internal;
COMMENT ON SCHEMA platodb_internal IS 'the workings of PlatoDB''s trackings, which may change';
GRANT USAGE ON SCHEMA platodb_internal TO PUBLIC;

CREATE FUNCTION platodb_internal.period(t anyelement, length bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'segtree_period' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION platodb_internal.is_first_touch(length bigint, VARIADIC "any") RETURNS boolean
    AS 'MODULE_PATHNAME', 'segtree_is_first_touch' LANGUAGE C;
CREATE FUNCTION platodb_internal.log_row() RETURNS trigger
    AS 'MODULE_PATHNAME', 'segtree_log_row' LANGUAGE C;
CREATE FUNCTION platodb_internal.log_truncation() RETURNS trigger
    AS 'MODULE_PATHNAME', 'segtree_log_truncation' LANGUAGE C;
CREATE FUNCTION platodb_internal.tracked() RETURNS TABLE (
    trees regclass, source regclass, time_column text, key_columns text[], value_columns text[],
    period text, step text, options text, frozen_before text, problem text, freeze_after interval
) AS 'MODULE_PATHNAME', 'segtree_tracked' LANGUAGE C STABLE ROWS 10;
CREATE FUNCTION platodb_internal.stale() RETURNS TABLE (
    trees regclass, since timestamptz, until timestamptz, start bigint, stop bigint, keys integer, new_partition regclass
) AS 'MODULE_PATHNAME', 'segtree_stale' LANGUAGE C STABLE ROWS 10;
CREATE FUNCTION platodb_internal.problems() RETURNS TABLE (
    trees regclass, since timestamptz, until timestamptz, start bigint, stop bigint, key text, problem text
) AS 'MODULE_PATHNAME', 'segtree_problems' LANGUAGE C STABLE ROWS 10;

-- Writers, owners and the views call these, whatever the default privileges are.
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA platodb_internal TO PUBLIC;

-- `period` and `step` are intervals for a timestamp or a date, and numbers for an integer time.
CREATE FUNCTION segtree_track(source regclass, time_column text, key_columns text[], value_columns text[],
    period anycompatible, step anycompatible = NULL, options jsonb = NULL,
    trees_name text = NULL, trees_schema text = NULL, populate boolean = true
) RETURNS regclass AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_track(regclass, text, text[], text[], anycompatible, anycompatible, jsonb, text, text, boolean)
    IS 'keeps trees of a table, one row for each key and period';

CREATE FUNCTION segtree_untrack(trees regclass, keep_trees boolean = false) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_untrack(regclass, boolean) IS 'removes a tracking: its triggers, its log and its trees';

CREATE FUNCTION segtree_refresh(trees regclass) RETURNS bigint AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_refresh(regclass) IS 'rebuilds the stale periods of managed trees, and counts them';

CREATE FUNCTION segtree_invalidate(trees regclass, since anycompatible = NULL, until anycompatible = NULL)
    RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_invalidate(regclass, anycompatible, anycompatible)
    IS 'marks periods of managed trees as stale';

CREATE FUNCTION segtree_freeze(trees regclass, before anycompatible, discard_changes boolean = false)
    RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_freeze(regclass, anycompatible, boolean)
    IS 'keeps the managed trees before a time as they are, so that their rows can go';

CREATE FUNCTION segtree_freeze_after(trees regclass, age interval) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_freeze_after(regclass, interval) IS 'has each refresh freeze the periods of some age';

CREATE FUNCTION segtree_verify(trees regclass) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_verify(regclass) IS 'has the next refresh check all managed trees against their rows';

CREATE FUNCTION segtree_assert(trees regclass) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_assert(regclass) IS 'raises an error if a tracking has a row in segtree_problems';

-- A parameter of no stated type cannot be passed as "any", so it is taken as text. These query tables, as other
-- roles and in other snapshots, and so are not parallel safe.
CREATE FUNCTION segtree_series(source regclass, value_column text) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
CREATE FUNCTION segtree_series(source regclass, value_column text, VARIADIC key "any") RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
CREATE FUNCTION segtree_series(source regclass, value_column text, VARIADIC key text[]) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
CREATE FUNCTION segtree_series(source regclass, value_column text, key_1 "any", key_2 text) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
CREATE FUNCTION segtree_series(source regclass, value_column text, key_1 text, key_2 "any") RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
COMMENT ON FUNCTION segtree_series(regclass, text) IS 'the current series of a tracked table that has no key';
COMMENT ON FUNCTION segtree_series(regclass, text, "any") IS 'the current series of one key of a tracked table';

-- One that commits cannot set its search path, so it names its functions in full, with their exact types.
CREATE PROCEDURE segtree_maintain(trees regclass) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM @extschema@.segtree_refresh(trees);
    COMMIT;
    PERFORM @extschema@.segtree_assert(trees);
END $$;
COMMENT ON PROCEDURE segtree_maintain(regclass) IS 'refreshes, commits, and then fails if any problem is left';

CREATE VIEW segtree_tracked AS
SELECT trees, source, time_column::name COLLATE "C", key_columns::name[] COLLATE "C",
       value_columns::name[] COLLATE "C", period, step, options::jsonb, frozen_before, problem, freeze_after
FROM platodb_internal.tracked();
COMMENT ON VIEW segtree_tracked IS 'every table of managed trees, and what keeps it from being refreshed';

CREATE VIEW segtree_stale AS SELECT * FROM platodb_internal.stale();
COMMENT ON VIEW segtree_stale IS 'what the next segtree_refresh will rebuild, of the trees that you own';

CREATE VIEW segtree_problems AS SELECT * FROM platodb_internal.problems();
COMMENT ON VIEW segtree_problems IS 'which of the trees that you own may not match their rows, and why';

GRANT SELECT ON segtree_tracked, segtree_stale, segtree_problems TO PUBLIC;
