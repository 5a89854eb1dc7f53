\echo Use "ALTER EXTENSION platodb UPDATE" to load this file. \quit

CREATE FUNCTION segtree_rewrite(tree segtree) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_rewrite IS 'the same tree in the current format, with its levels';

CREATE FUNCTION segtree_resample(tree segtree, step interval) RETURNS segtree
    AS 'MODULE_PATHNAME', 'segtree_resample_interval' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_resample(segtree, interval) IS 'the tree of the same points in longer bins';

CREATE FUNCTION segtree_resample(tree segtree, step bigint) RETURNS segtree
    AS 'MODULE_PATHNAME', 'segtree_resample_bigint' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_resample(segtree, bigint) IS 'the tree of the same points in longer bins';

CREATE FUNCTION segtree_resample(tree segtree, step text) RETURNS segtree
    AS 'MODULE_PATHNAME', 'segtree_resample_text' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_resample(segtree, text) IS 'the tree of the same points in longer bins';

CREATE FUNCTION approx_percentile(a segtree, fraction float8, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_percentile IS 'a percentile as percentile_cont gives it, to within eps';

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

CREATE FUNCTION approx_best_lag_diff(a segtree, b segtree, max_lag interval, difference interval, eps float8,
    lag_step interval = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL,
    OUT lag interval, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint, OUT certain boolean
) RETURNS record
    AS 'MODULE_PATHNAME', 'approx_best_lag_diff_interval' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION approx_best_lag_diff(segtree, segtree, interval, interval, float8, interval,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the lag at which the changes of two series correlate most strongly';

CREATE FUNCTION approx_best_lag_diff(a segtree, b segtree, max_lag bigint, difference bigint, eps float8,
    lag_step bigint = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL,
    OUT lag bigint, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint, OUT certain boolean
) RETURNS record
    AS 'MODULE_PATHNAME', 'approx_best_lag_diff_bigint' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION approx_best_lag_diff(segtree, segtree, bigint, bigint, float8, bigint,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the lag at which the changes of two series correlate most strongly';

CREATE FUNCTION approx_best_lag_diff(a segtree, b segtree, max_lag text, difference text, eps float8,
    lag_step text = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL,
    OUT lag interval, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint, OUT certain boolean
) RETURNS record
    AS 'MODULE_PATHNAME', 'approx_best_lag_diff_text' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION approx_best_lag_diff(segtree, segtree, text, text, float8, text,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the lag at which the changes of two series correlate most strongly';

CREATE FUNCTION approx_correlogram_diff(a segtree, b segtree, max_lag interval, difference interval, eps float8,
    lag_step interval = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (lag interval,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_correlogram_diff_interval'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_correlogram_diff(segtree, segtree, interval, interval, float8, interval,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of the changes of two series at every lag, each to within eps';

CREATE FUNCTION approx_correlogram_diff(a segtree, b segtree, max_lag bigint, difference bigint, eps float8,
    lag_step bigint = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (lag bigint,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_correlogram_diff_bigint'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_correlogram_diff(segtree, segtree, bigint, bigint, float8, bigint,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of the changes of two series at every lag, each to within eps';

CREATE FUNCTION approx_correlogram_diff(a segtree, b segtree, max_lag text, difference text, eps float8,
    lag_step text = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (lag interval,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_correlogram_diff_text'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_correlogram_diff(segtree, segtree, text, text, float8, text,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of the changes of two series at every lag, each to within eps';

CREATE FUNCTION approx_corr_matrix_diff(trees regclass, key_column name, tree_column name,
    difference interval, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (key_a text, key_b text,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_corr_matrix_diff_interval' LANGUAGE C STABLE COST 1000;
COMMENT ON FUNCTION approx_corr_matrix_diff(regclass, name, name, interval, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of the changes of every pair of series in a table';

CREATE FUNCTION approx_corr_matrix_diff(trees regclass, key_column name, tree_column name,
    difference bigint, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (key_a text, key_b text,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_corr_matrix_diff_bigint' LANGUAGE C STABLE COST 1000;
COMMENT ON FUNCTION approx_corr_matrix_diff(regclass, name, name, bigint, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of the changes of every pair of series in a table';

CREATE FUNCTION approx_corr_matrix_diff(trees regclass, key_column name, tree_column name,
    difference text, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (key_a text, key_b text,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_corr_matrix_diff_text' LANGUAGE C STABLE COST 1000;
COMMENT ON FUNCTION approx_corr_matrix_diff(regclass, name, name, text, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of the changes of every pair of series in a table';

CREATE FUNCTION approx_buckets(query text, width interval, eps float8,
    a segtree, b segtree = NULL, c segtree = NULL, d segtree = NULL,
    e segtree = NULL, f segtree = NULL, g segtree = NULL, h segtree = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL, timezone text = NULL
) RETURNS TABLE (bucket_start timestamptz, bucket_end timestamptz,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_buckets_interval' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_buckets(text, interval, float8,
    segtree, segtree, segtree, segtree, segtree, segtree, segtree, segtree,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, text)
    IS 'an expression in each bucket of time, to within eps';

CREATE FUNCTION approx_buckets(query text, width bigint, eps float8,
    a segtree, b segtree = NULL, c segtree = NULL, d segtree = NULL,
    e segtree = NULL, f segtree = NULL, g segtree = NULL, h segtree = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL, timezone text = NULL
) RETURNS TABLE (bucket_start bigint, bucket_end bigint,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_buckets_bigint' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_buckets(text, bigint, float8,
    segtree, segtree, segtree, segtree, segtree, segtree, segtree, segtree,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, text)
    IS 'an expression in each bucket of time, to within eps';

CREATE FUNCTION approx_buckets(query text, width text, eps float8,
    a segtree, b segtree = NULL, c segtree = NULL, d segtree = NULL,
    e segtree = NULL, f segtree = NULL, g segtree = NULL, h segtree = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL, timezone text = NULL
) RETURNS TABLE (bucket_start timestamptz, bucket_end timestamptz,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_buckets_text' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_buckets(text, text, float8,
    segtree, segtree, segtree, segtree, segtree, segtree, segtree, segtree,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, text)
    IS 'an expression in each bucket of time, to within eps';

-- As an overload of segtree_plot, this would make a call with a parameter of no stated type ambiguous.
CREATE FUNCTION segtree_plot_by(tree segtree, width interval,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    timezone text = NULL
) RETURNS TABLE ("time" timestamptz, index bigint, mean float8, min float8, max float8, n bigint)
    AS 'MODULE_PATHNAME', 'segtree_plot_by_interval' LANGUAGE C STABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION segtree_plot_by(segtree, interval, timestamptz, timestamptz, bigint, bigint, text)
    IS 'the mean and the envelope of each bucket of some width, on round times';

CREATE FUNCTION segtree_plot_by(tree segtree, width bigint,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    timezone text = NULL
) RETURNS TABLE ("time" timestamptz, index bigint, mean float8, min float8, max float8, n bigint)
    AS 'MODULE_PATHNAME', 'segtree_plot_by_bigint' LANGUAGE C STABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION segtree_plot_by(segtree, bigint, timestamptz, timestamptz, bigint, bigint, text)
    IS 'the mean and the envelope of each bucket of some width, on round times';

CREATE FUNCTION segtree_plot_by(tree segtree, width text,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    timezone text = NULL
) RETURNS TABLE ("time" timestamptz, index bigint, mean float8, min float8, max float8, n bigint)
    AS 'MODULE_PATHNAME', 'segtree_plot_by_text' LANGUAGE C STABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION segtree_plot_by(segtree, text, timestamptz, timestamptz, bigint, bigint, text)
    IS 'the mean and the envelope of each bucket of some width, on round times';

CREATE FUNCTION approx_argmax(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    OUT "time" timestamptz, OUT index bigint, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint
) RETURNS record
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_argmax IS 'the time of a reading that is within eps of the greatest';

CREATE FUNCTION approx_argmin(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    OUT "time" timestamptz, OUT index bigint, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint
) RETURNS record
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_argmin IS 'the time of a reading that is within eps of the least';

-- Keeps plans from memoizing a query on its trees, for which they would read all of their bytes, and from casting
-- a timestamp that is passed as since or until.
CREATE FUNCTION segtree_support(internal) RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

DO $$
DECLARE
    query regprocedure;
BEGIN
    FOR query IN
        SELECT oid FROM pg_catalog.pg_proc
        WHERE probin = 'MODULE_PATHNAME' AND proname OPERATOR(pg_catalog.~) '^(approx_|segtree_(plot|info|nodes))'
    LOOP
        EXECUTE pg_catalog.format('ALTER FUNCTION %s SUPPORT segtree_support', query);
    END LOOP;
END $$;

-- Tracking ---------------------------------------------------------------------------------------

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

-- `period` and `step` are intervals for a timestamp or a date, and numbers for an integer time.
CREATE OR REPLACE FUNCTION segtree_track(source regclass, time_column text, key_columns text[], value_columns text[],
    period anycompatible, step anycompatible = NULL, options jsonb = NULL,
    trees_name text = NULL, trees_schema text = NULL, populate boolean = true
) RETURNS regclass AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_track(regclass, text, text[], text[], anycompatible, anycompatible, jsonb, text, text, boolean)
    IS 'keeps trees of a table, one row for each key and period';

CREATE OR REPLACE FUNCTION segtree_untrack(trees regclass, keep_trees boolean = false) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_untrack(regclass, boolean) IS 'removes a tracking: its triggers, its log and its trees';

CREATE OR REPLACE FUNCTION segtree_refresh(trees regclass) RETURNS bigint AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_refresh(regclass) IS 'rebuilds the stale periods of managed trees, and counts them';

CREATE OR REPLACE FUNCTION segtree_invalidate(trees regclass, since anycompatible = NULL, until anycompatible = NULL)
    RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION segtree_invalidate(regclass, anycompatible, anycompatible)
    IS 'marks periods of managed trees as stale';

CREATE OR REPLACE FUNCTION segtree_freeze(trees regclass, before anycompatible, discard_changes boolean = false)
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

CREATE OR REPLACE VIEW segtree_tracked AS
SELECT trees, source, time_column::name COLLATE "C", key_columns::name[] COLLATE "C",
       value_columns::name[] COLLATE "C", period, step, options::jsonb, frozen_before, problem, freeze_after
FROM platodb_internal.tracked();
COMMENT ON VIEW segtree_tracked IS 'every table of managed trees, and what keeps it from being refreshed';

CREATE OR REPLACE VIEW segtree_stale AS SELECT * FROM platodb_internal.stale();
COMMENT ON VIEW segtree_stale IS 'what the next segtree_refresh will rebuild, of the trees that you own';

CREATE VIEW segtree_problems AS SELECT * FROM platodb_internal.problems();
COMMENT ON VIEW segtree_problems IS 'which of the trees that you own may not match their rows, and why';

GRANT SELECT ON segtree_tracked, segtree_stale, segtree_problems TO PUBLIC;

COMMENT ON TABLE segtree_tracking IS 'trackings of release 0.1.0 that are still to be migrated';
CREATE VIEW platodb_internal.first_layout WITH (security_invoker) AS SELECT * FROM segtree_tracking;
GRANT SELECT, DELETE ON platodb_internal.first_layout TO PUBLIC;

CREATE OR REPLACE FUNCTION segtree_note_row(source oid, trigger_name name, changed record) RETURNS void
    LANGUAGE plpgsql AS 'BEGIN END';
CREATE OR REPLACE FUNCTION segtree_note_truncate(emptied oid, trigger_name name) RETURNS void
    LANGUAGE plpgsql AS 'BEGIN END';

CREATE FUNCTION platodb_internal.migrate() RETURNS void AS 'MODULE_PATHNAME', 'segtree_migrate' LANGUAGE C;
SELECT platodb_internal.migrate();
DROP FUNCTION platodb_internal.migrate();

-- The workings of the first layout go, each before those that it uses. Any that something of a user's depends on stays.
DO $$
DECLARE
    part record;
BEGIN
    FOR part IN
        SELECT object.type, object.identity
        FROM pg_catalog.pg_depend
        JOIN pg_catalog.pg_extension AS e ON e.oid = refobjid AND extname = 'platodb' AND deptype = 'e',
             pg_catalog.pg_identify_object(classid, objid, 0) AS object,
             pg_catalog.pg_identify_object_as_address(classid, objid, 0) AS address
        WHERE object.type IN ('function', 'view') AND address.object_names[2] = ANY (ARRAY[
            'segtree_period', 'segtree_timestamp', 'segtree_interval', 'segtree_time_sql', 'segtree_ticks',
            'segtree_show', 'segtree_columns', 'segtree_list', 'segtree_tracking_details', 'segtree_tracking_of',
            'segtree_note_span', 'segtree_note_partition', 'segtree_unwatched', 'segtree_as_owner',
            'segtree_rebuild', 'segtree_work_sql', 'segtree_refresh_task', 'segtree_note_unwatched',
            'segtree_watch', 'segtree_watch_new', 'segtree_lock', 'segtree_stale_task', 'segtree_length',
            'segtree_axis_of', 'segtree_create_objects', 'segtree_create_triggers', 'segtree_drop_log',
            'segtree_sweep', 'segtree_populate_task'])
        ORDER BY CASE WHEN object.type = 'view' THEN 2
                      WHEN address.object_names[2]
                           = ANY (ARRAY['segtree_columns', 'segtree_period', 'segtree_timestamp']) THEN 3
                      ELSE 1 END
    LOOP
        BEGIN
            EXECUTE pg_catalog.format('DROP %s %s', part.type, part.identity);
        EXCEPTION WHEN dependent_objects_still_exist THEN
            RAISE WARNING '% % is kept, since something depends on it', part.type, part.identity;
        END;
    END LOOP;
END $$;
