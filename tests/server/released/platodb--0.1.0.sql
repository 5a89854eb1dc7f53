-- PlatoDB: statistics over sensor series, with error bounds that always hold.
-- docs/sql.md is the reference for everything declared here.

-- The type ---------------------------------------------------------------------------------------

CREATE TYPE segtree;

CREATE FUNCTION segtree_in(cstring) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_out(segtree) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_recv(internal) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_send(segtree) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- External storage is never compressed, so a query can fetch just the pages that it needs.
CREATE TYPE segtree (
    INPUT = segtree_in, OUTPUT = segtree_out, RECEIVE = segtree_recv, SEND = segtree_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external, ALIGNMENT = double
);
COMMENT ON TYPE segtree IS 'a sensor series as a segment tree';

-- Trees are equal when their bytes are. Their order means nothing, but lets them be sorted.
CREATE FUNCTION segtree_eq(segtree, segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_ne(segtree, segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_lt(segtree, segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_le(segtree, segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_ge(segtree, segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_gt(segtree, segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_cmp(segtree, segtree) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_hash(segtree) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE OPERATOR = (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES);
CREATE OPERATOR <> (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel);
CREATE OPERATOR < (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel);
CREATE OPERATOR <= (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel);
CREATE OPERATOR >= (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel);
CREATE OPERATOR > (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel);

CREATE OPERATOR CLASS segtree_ops DEFAULT FOR TYPE segtree USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 segtree_cmp(segtree, segtree);
CREATE OPERATOR CLASS segtree_ops DEFAULT FOR TYPE segtree USING hash AS
    OPERATOR 1 =, FUNCTION 1 segtree_hash(segtree);

-- Building ---------------------------------------------------------------------------------------

CREATE FUNCTION segtree_combine(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE FUNCTION segtree_serialize(internal) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_final(internal) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- SSPACE tells the planner that a group's state is far larger than a running sum. It is in a memory
-- context, so a hash aggregate that outgrows work_mem sees that too, and spills.

CREATE FUNCTION segtree_add(internal, timestamptz, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_timestamptz' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t timestamptz, value float8) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(timestamptz, float8) IS 'the tree of a series';

CREATE FUNCTION segtree_add(internal, timestamptz, float8, interval) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_timestamptz' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t timestamptz, value float8, step interval) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(timestamptz, float8, interval) IS 'the tree of the means of bins';

CREATE FUNCTION segtree_add(internal, timestamptz, float8, interval, jsonb) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_timestamptz' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t timestamptz, value float8, step interval, options jsonb) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(timestamptz, float8, interval, jsonb) IS 'the tree of a series, built with options';

CREATE FUNCTION segtree_add(internal, timestamp, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_timestamp' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t timestamp, value float8) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(timestamp, float8) IS 'the tree of a series';

CREATE FUNCTION segtree_add(internal, timestamp, float8, interval) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_timestamp' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t timestamp, value float8, step interval) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(timestamp, float8, interval) IS 'the tree of the means of bins';

CREATE FUNCTION segtree_add(internal, timestamp, float8, interval, jsonb) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_timestamp' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t timestamp, value float8, step interval, options jsonb) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(timestamp, float8, interval, jsonb) IS 'the tree of a series, built with options';

-- Dates make a timestamp tree. Cast to timestamptz, they would depend on the time zone.
CREATE FUNCTION segtree_add(internal, date, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_date' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t date, value float8) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(date, float8) IS 'the tree of a series';

CREATE FUNCTION segtree_add(internal, date, float8, interval) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_date' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t date, value float8, step interval) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(date, float8, interval) IS 'the tree of the means of bins';

CREATE FUNCTION segtree_add(internal, date, float8, interval, jsonb) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_date' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t date, value float8, step interval, options jsonb) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(date, float8, interval, jsonb) IS 'the tree of a series, built with options';

CREATE FUNCTION segtree_add(internal, bigint, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_bigint' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t bigint, value float8) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(bigint, float8) IS 'the tree of a series';

CREATE FUNCTION segtree_add(internal, bigint, float8, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_bigint' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t bigint, value float8, step bigint) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(bigint, float8, bigint) IS 'the tree of the means of bins';

CREATE FUNCTION segtree_add(internal, bigint, float8, bigint, jsonb) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_bigint' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(t bigint, value float8, step bigint, options jsonb) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE,
    COMBINEFUNC = segtree_combine, SERIALFUNC = segtree_serialize, DESERIALFUNC = segtree_deserialize
);
COMMENT ON AGGREGATE segtree_agg(bigint, float8, bigint, jsonb) IS 'the tree of a series, built with options';

-- Positions depend on the order of the rows, so this form has no partial states.
CREATE FUNCTION segtree_add(internal, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'segtree_add_position' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE AGGREGATE segtree_agg(value float8) (
    SFUNC = segtree_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE segtree_agg(float8) IS 'the tree of values at positions 1, 2, 3 and so on';

-- Merging and trimming ---------------------------------------------------------------------------

CREATE FUNCTION segtree_merge_add(internal, segtree) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE FUNCTION segtree_merge_final(internal) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
-- The state only lists the trees, so there is no work for parallel workers to share.
CREATE AGGREGATE segtree_merge(tree segtree) (
    SFUNC = segtree_merge_add, STYPE = internal, SSPACE = 4096, FINALFUNC = segtree_merge_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE segtree_merge(segtree) IS 'one tree for trees of disjoint spans';

CREATE FUNCTION segtree_concat(a segtree, b segtree) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
CREATE OPERATOR || (LEFTARG = segtree, RIGHTARG = segtree, FUNCTION = segtree_concat);
COMMENT ON OPERATOR || (segtree, segtree) IS 'one tree for two trees of disjoint spans';

CREATE FUNCTION segtree_trim(tree segtree, max_bytes bigint) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_trim IS 'the most accurate tree that fits in so many bytes';

-- Looking inside ---------------------------------------------------------------------------------

CREATE FUNCTION segtree_info(tree segtree,
    OUT n bigint, OUT skipped bigint, OUT nodes bigint, OUT summary_bytes bigint, OUT bytes bigint,
    OUT axis text, OUT first_time timestamptz, OUT last_time timestamptz,
    OUT first_index bigint, OUT last_index bigint, OUT step interval, OUT index_step bigint,
    OUT options jsonb, OUT format_version integer
) RETURNS record
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION segtree_info IS 'the size, span and options of a tree';

CREATE FUNCTION segtree_nodes(tree segtree) RETURNS TABLE (
    node bigint, parent bigint, depth integer, leaf boolean, n bigint,
    first_time timestamptz, last_time timestamptz, first_index bigint, last_index bigint,
    model text, coefficients float8[], min float8, max float8,
    l1 float8, d_star float8, f_star float8, l2 float8, slack float8, max_error float8,
    sample_bytes bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION segtree_nodes IS 'every node of a tree, with its model and error measures';

CREATE FUNCTION segtree_check(tree segtree) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION segtree_check IS 'true if all of a tree is intact, and an error if not';

-- Asking -----------------------------------------------------------------------------------------
-- These are STABLE: they depend on the time zone, on platodb.bounds and, with a budget, on the clock.

CREATE TYPE approx_result AS (
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint
);
COMMENT ON TYPE approx_result IS 'an answer, and an interval that holds the exact one';

CREATE FUNCTION approx_sum(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_sum IS 'the sum, to within eps';

CREATE FUNCTION approx_avg(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_avg IS 'the mean, to within eps';

CREATE FUNCTION approx_min(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_min IS 'the minimum, to within eps';

CREATE FUNCTION approx_max(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_max IS 'the maximum, to within eps';

CREATE FUNCTION approx_var_samp(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_var_samp IS 'the sample variance, to within eps';

CREATE FUNCTION approx_var_pop(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_var_pop IS 'the population variance, to within eps';

CREATE FUNCTION approx_stddev_samp(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_stddev_samp IS 'the sample standard deviation, to within eps';

CREATE FUNCTION approx_stddev_pop(a segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_stddev_pop IS 'the population standard deviation, to within eps';

CREATE FUNCTION approx_corr(a segtree, b segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_corr IS 'the correlation over shared times, to within eps';

CREATE FUNCTION approx_covar_samp(a segtree, b segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_covar_samp IS 'the sample covariance over shared times, to within eps';

CREATE FUNCTION approx_covar_pop(a segtree, b segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_covar_pop IS 'the population covariance over shared times, to within eps';

CREATE FUNCTION approx_regr_slope(y segtree, x segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_regr_slope IS 'the slope of y on x over shared times, to within eps';

CREATE FUNCTION approx_regr_intercept(y segtree, x segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_regr_intercept IS 'the intercept of y on x over shared times, to within eps';

CREATE FUNCTION approx_xcorr(a segtree, b segtree, lag interval, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME', 'approx_xcorr_interval' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_xcorr(segtree, segtree, interval, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of a(t) with b(t + lag), to within eps';

CREATE FUNCTION approx_xcorr(a segtree, b segtree, lag bigint, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME', 'approx_xcorr_bigint' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_xcorr(segtree, segtree, bigint, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of a(t) with b(t + lag), to within eps';

-- A bare literal would be ambiguous between those two, but resolves to text.
CREATE FUNCTION approx_xcorr(a segtree, b segtree, lag text, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME', 'approx_xcorr_text' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_xcorr(segtree, segtree, text, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation of a(t) with b(t + lag), to within eps';

CREATE FUNCTION approx_query(query text, eps float8,
    a segtree, b segtree = NULL, c segtree = NULL, d segtree = NULL,
    e segtree = NULL, f segtree = NULL, g segtree = NULL, h segtree = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    confidence float8 = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_query IS 'an expression over the trees a to h, to within eps';

CREATE FUNCTION approx_progress(query text, eps float8,
    a segtree, b segtree = NULL, c segtree = NULL, d segtree = NULL,
    e segtree = NULL, f segtree = NULL, g segtree = NULL, h segtree = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint,
    elapsed interval)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION approx_progress IS 'ever narrower intervals for an expression, as they are found';
-- Questions that take many queries, or that stop on something other than a bound.
-- docs/analysis.md is the reference for everything declared here.

-- Lags -------------------------------------------------------------------------------------------
-- As with approx_xcorr, each text form is there for bare literals. It reads them as intervals.

CREATE FUNCTION approx_best_lag(a segtree, b segtree, max_lag interval, eps float8,
    lag_step interval = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL,
    OUT lag interval, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint, OUT certain boolean
) RETURNS record
    AS 'MODULE_PATHNAME', 'approx_best_lag_interval' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION approx_best_lag(segtree, segtree, interval, float8, interval,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the lag at which two series correlate most strongly';

CREATE FUNCTION approx_best_lag(a segtree, b segtree, max_lag bigint, eps float8,
    lag_step bigint = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL,
    OUT lag bigint, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint, OUT certain boolean
) RETURNS record
    AS 'MODULE_PATHNAME', 'approx_best_lag_bigint' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION approx_best_lag(segtree, segtree, bigint, float8, bigint,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the lag at which two series correlate most strongly';

CREATE FUNCTION approx_best_lag(a segtree, b segtree, max_lag text, eps float8,
    lag_step text = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL,
    OUT lag interval, OUT answer float8, OUT bound float8, OUT lo float8, OUT hi float8,
    OUT met boolean, OUT n bigint, OUT nodes bigint, OUT certain boolean
) RETURNS record
    AS 'MODULE_PATHNAME', 'approx_best_lag_text' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION approx_best_lag(segtree, segtree, text, float8, text,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the lag at which two series correlate most strongly';

CREATE FUNCTION approx_correlogram(a segtree, b segtree, max_lag interval, eps float8,
    lag_step interval = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (lag interval,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_correlogram_interval'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_correlogram(segtree, segtree, interval, float8, interval,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation at every lag, each to within eps';

CREATE FUNCTION approx_correlogram(a segtree, b segtree, max_lag bigint, eps float8,
    lag_step bigint = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (lag bigint,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_correlogram_bigint'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_correlogram(segtree, segtree, bigint, float8, bigint,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation at every lag, each to within eps';

CREATE FUNCTION approx_correlogram(a segtree, b segtree, max_lag text, eps float8,
    lag_step text = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (lag interval,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_correlogram_text'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_correlogram(segtree, segtree, text, float8, text,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation at every lag, each to within eps';

-- Rolling windows --------------------------------------------------------------------------------

CREATE FUNCTION approx_rolling_corr(a segtree, b segtree, width interval, eps float8,
    stride interval = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (window_start timestamptz, window_end timestamptz,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_rolling_corr_interval'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_rolling_corr(segtree, segtree, interval, float8, interval,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation in each window, to within eps';

CREATE FUNCTION approx_rolling_corr(a segtree, b segtree, width bigint, eps float8,
    stride bigint = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (window_start bigint, window_end bigint,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_rolling_corr_bigint'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_rolling_corr(segtree, segtree, bigint, float8, bigint,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation in each window, to within eps';

CREATE FUNCTION approx_rolling_corr(a segtree, b segtree, width text, eps float8,
    stride text = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (window_start timestamptz, window_end timestamptz,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME', 'approx_rolling_corr_text'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION approx_rolling_corr(segtree, segtree, text, float8, text,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint)
    IS 'the correlation in each window, to within eps';

-- Thresholds -------------------------------------------------------------------------------------

CREATE FUNCTION approx_corr_above(a segtree, b segtree, threshold float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_corr_above IS 'whether |corr| is above a value; NULL if the trees cannot tell';

CREATE FUNCTION approx_above(query text, threshold float8,
    a segtree, b segtree = NULL, c segtree = NULL, d segtree = NULL,
    e segtree = NULL, f segtree = NULL, g segtree = NULL, h segtree = NULL,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_above IS 'whether an expression is above a value; NULL if the trees cannot tell';

-- Tables of trees --------------------------------------------------------------------------------
-- These query the table as the calling role. It may be any view, so they are not parallel safe.

CREATE FUNCTION approx_corr_matrix(trees regclass, key_column name, tree_column name, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (key_a text, key_b text,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
COMMENT ON FUNCTION approx_corr_matrix IS 'the correlation of every pair of series in a table';

CREATE FUNCTION approx_corr_top(trees regclass, key_column name, tree_column name,
    target text, k integer, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL
) RETURNS TABLE (rank integer, key text,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint,
    certain boolean)
    AS 'MODULE_PATHNAME', 'approx_corr_top_key' LANGUAGE C STABLE COST 10000 ROWS 10;
COMMENT ON FUNCTION approx_corr_top(regclass, name, name, text, integer, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the k series in a table that correlate most strongly with one of them';

CREATE FUNCTION approx_corr_top(trees regclass, key_column name, tree_column name,
    target segtree, k integer, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL,
    min_shared bigint = NULL
) RETURNS TABLE (rank integer, key text,
    answer float8, bound float8, lo float8, hi float8, met boolean, n bigint, nodes bigint,
    certain boolean)
    AS 'MODULE_PATHNAME', 'approx_corr_top_tree' LANGUAGE C STABLE COST 10000 ROWS 10;
COMMENT ON FUNCTION approx_corr_top(regclass, name, name, segtree, integer, float8,
    timestamptz, timestamptz, bigint, bigint, boolean, interval, bigint, bigint)
    IS 'the k series in a table that correlate most strongly with a tree';

-- Charts -----------------------------------------------------------------------------------------

CREATE FUNCTION segtree_plot(tree segtree, buckets integer,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL
) RETURNS TABLE ("time" timestamptz, index bigint, mean float8, min float8, max float8, n bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION segtree_plot IS 'the mean of each bucket, and an envelope that holds its values';
-- Managed trees: one row for each key and period of a source table, kept current by segtree_refresh.
-- docs/tracking.md is the reference. This file has the catalog and the triggers' side;
-- tracking_refresh.sql rebuilds trees, and tracking_setup.sql starts and ends a tracking.
--
-- A tracking is a table of trees, a log of changes, a trigger function, and triggers on the source:
--   *_new, *_old   log the first row of each key and period that a statement touches
--   *_truncate     logs the times of a table or partition that is emptied
--   *_columns      never fires; its column list keeps track of the source's columns through renames
-- Writers only ever append to the log, in their own transaction, so they never wait for each other
-- or for a refresh, and a change is logged if and only if it commits.

CREATE TABLE segtree_tracking (
    trees regclass PRIMARY KEY,
    log regclass NOT NULL,
    key_count integer NOT NULL,
    -- Lengths are in microseconds, or else in the units of an integer time.
    period bigint NOT NULL CHECK (period > 0),
    step bigint,
    options jsonb,
    frozen_before bigint
);
COMMENT ON TABLE segtree_tracking IS 'the settings of each tracking; segtree_tracked shows them';
SELECT pg_catalog.pg_extension_config_dump('segtree_tracking',
    'WHERE (SELECT pg_catalog.count(*) FROM pg_catalog.pg_class WHERE oid IN (trees, log)) = 2');

-- Row security would do, but would make pg_dump fail for all but superusers.
CREATE FUNCTION segtree_guard_tracking() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF EXISTS (SELECT FROM pg_class WHERE oid IN (OLD.trees, NEW.trees, NEW.log)
                                      AND NOT pg_has_role(relowner, 'USAGE'))
        OR TG_OP <> 'DELETE' AND (SELECT count(*) FROM pg_class WHERE oid IN (NEW.trees, NEW.log)) < 2
    THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of table %s', coalesce(OLD.trees, NEW.trees));
    END IF;
    RETURN coalesce(NEW, OLD);
END $$;
CREATE TRIGGER guard BEFORE INSERT OR UPDATE OR DELETE ON segtree_tracking
    FOR EACH ROW EXECUTE FUNCTION segtree_guard_tracking();
GRANT SELECT, INSERT, UPDATE, DELETE ON segtree_tracking TO PUBLIC;

-- Times -------------------------------------------------------------------------------------------

-- The ticks at which the period that holds t starts; NULL if there is none.
CREATE FUNCTION segtree_period(t anyelement, period bigint) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_timestamp(ticks bigint) RETURNS timestamp
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_interval(ticks bigint) RETURNS interval LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN segtree_timestamp(ticks) - segtree_timestamp(0);

-- SQL for the time, on an axis, that other SQL gives in ticks.
CREATE FUNCTION segtree_time_sql(axis regtype, ticks text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN pg_catalog.format(CASE axis::oid
    WHEN 'bigint'::regtype::oid THEN '%s'
    WHEN 'timestamp'::regtype::oid THEN '@extschema@.segtree_timestamp(%s)'
    ELSE 'timezone(''UTC'', @extschema@.segtree_timestamp(%s))'
END, ticks);

-- A time as a user wrote it, in ticks. It is read under the user's own settings.
CREATE FUNCTION segtree_ticks(axis regtype, given text) RETURNS bigint LANGUAGE sql STABLE
RETURN CASE axis::oid
    WHEN 'bigint'::regtype::oid THEN given::bigint
    WHEN 'timestamp'::regtype::oid THEN segtree_period(given::timestamp, 1)
    ELSE segtree_period(given::timestamptz, 1)
END;

CREATE FUNCTION segtree_show(axis regtype, ticks bigint) RETURNS text LANGUAGE sql STABLE
RETURN CASE axis::oid
    WHEN 'bigint'::regtype::oid THEN ticks::text
    WHEN 'timestamp'::regtype::oid THEN segtree_timestamp(ticks)::text
    ELSE (segtree_timestamp(ticks) AT TIME ZONE 'UTC')::text
END;

-- The catalog -------------------------------------------------------------------------------------

CREATE FUNCTION segtree_columns(relation regclass) RETURNS name[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT attname FROM pg_catalog.pg_attribute
             WHERE attrelid = relation::oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum);

-- Column names, quoted, each put into a pattern, and joined by commas.
CREATE FUNCTION segtree_list(columns name[], pattern text = '%s') RETURNS text LANGUAGE sql IMMUTABLE
RETURN (SELECT pg_catalog.string_agg(pg_catalog.format(pattern, pg_catalog.quote_ident(name)), ', ' ORDER BY place)
        FROM pg_catalog.unnest(columns) WITH ORDINALITY AS c (name, place));

-- Each tracking with all that the catalog knows of it. The source's part is NULL once that is gone.
CREATE VIEW segtree_tracking_details AS
SELECT t.*, owned.relowner::regrole AS owner,
       (SELECT atttypid::regtype FROM pg_catalog.pg_attribute
        WHERE attrelid = t.trees::oid AND attname = (segtree_columns(t.trees))[t.key_count + 1]) AS axis,
       marker.tgrelid::regclass AS source, marker.tgfoid AS recorder,
       pg_catalog.left(marker.tgname, -pg_catalog.length('columns')) AS prefix,
       columns[1] AS time_column, columns[2 : t.key_count + 1] AS key_columns,
       columns[t.key_count + 2 :] AS value_columns,
       CASE WHEN marker.oid IS NULL THEN 'its source, or a tracked column, has been dropped'
            WHEN (SELECT pg_catalog.count(*) FROM pg_catalog.pg_trigger
                  WHERE tgrelid = marker.tgrelid AND tgfoid = marker.tgfoid
                    AND tgtype & 1 = 1 AND tgenabled <> 'D') < 2
            THEN 'its triggers are disabled or have been dropped'
       END AS problem
FROM segtree_tracking AS t
JOIN pg_catalog.pg_class AS owned ON owned.oid = t.trees::oid
LEFT JOIN LATERAL (
    SELECT g.*, ARRAY(SELECT attname FROM pg_catalog.unnest(g.tgattr) WITH ORDINALITY AS c (number, place)
                      JOIN pg_catalog.pg_attribute ON attrelid = g.tgrelid AND attnum = number
                      ORDER BY place) AS columns
    FROM pg_catalog.pg_depend AS d
    JOIN pg_catalog.pg_trigger AS g ON g.oid = d.objid
    JOIN pg_catalog.pg_proc AS p ON p.oid = g.tgfoid
    WHERE d.classid = 'pg_catalog.pg_trigger'::regclass::oid AND d.refclassid = 'pg_catalog.pg_class'::regclass::oid
      AND d.refobjid = t.trees::oid AND g.tgrelid <> t.trees::oid AND g.tgname LIKE 'segtree%columns'
      -- Anyone can name the trees in a trigger of their own.
      AND p.proowner = (SELECT relowner FROM pg_catalog.pg_class WHERE oid = t.log::oid)
      AND p.prosrc LIKE '%segtree\_note\_row%'
    ORDER BY g.oid LIMIT 1
) AS marker ON true;
GRANT SELECT ON segtree_tracking_details TO PUBLIC;

CREATE VIEW segtree_tracked AS
SELECT trees, source, time_column, key_columns, value_columns,
       CASE WHEN axis::oid = 'bigint'::regtype::oid THEN period::text ELSE segtree_interval(period)::text END AS period,
       CASE WHEN axis::oid = 'bigint'::regtype::oid THEN step::text ELSE segtree_interval(step)::text END AS step,
       options, segtree_show(axis, frozen_before) AS frozen_before, problem
FROM segtree_tracking_details;
COMMENT ON VIEW segtree_tracked IS 'every table of managed trees, and what keeps it from being refreshed';
GRANT SELECT ON segtree_tracked TO PUBLIC;

-- The tracking of a table of trees, or the only one of a source.
CREATE FUNCTION segtree_tracking_of(relation regclass) RETURNS segtree_tracking_details
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    matches @extschema@.segtree_tracking_details[] :=
        ARRAY(SELECT t FROM @extschema@.segtree_tracking_details AS t WHERE relation IN (t.trees, t.source));
BEGIN
    IF cardinality(matches) <> 1 THEN
        RAISE undefined_object USING
            MESSAGE = format('%s is not a table of managed trees', coalesce(relation::text, 'NULL')),
            HINT = 'Pass the table that segtree_track returned. The view segtree_tracked lists them.';
    END IF;
    RETURN matches[1];
END $$;

-- Logging -----------------------------------------------------------------------------------------
-- A row of the log is (since, until, all_keys, key, ...): the ticks of whole periods, NULL for no limit.

CREATE FUNCTION segtree_first_touch(log regclass, trees regclass, period bigint, VARIADIC "any")
    RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE FUNCTION segtree_note_row(source oid, trigger_name name, changed record) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

-- Logs all keys for the periods from the one that holds `first` to the one that holds `last`.
CREATE FUNCTION segtree_note_span(t segtree_tracking_details, first bigint, last bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    until numeric := @extschema@.segtree_period(last, t.period)::numeric + t.period;
BEGIN
    EXECUTE format('INSERT INTO %s VALUES ($1, $2, true)', t.log)
    USING @extschema@.segtree_period(first, t.period), CASE WHEN until < 2::numeric ^ 63 THEN until::bigint END;
END $$;

-- Logs the times that a partition holds. It is read through the source, which has the privileges.
CREATE FUNCTION segtree_note_partition(t segtree_tracking_details, leaf regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET row_security = off
SET DateStyle = 'ISO' SET IntervalStyle = postgres SET extra_float_digits = 3 AS $$
DECLARE
    has_rows boolean;
    first bigint;
    last bigint;
BEGIN
    EXECUTE format('SELECT min(%1$I) IS NOT NULL, @extschema@.segtree_period(min(%1$I), 1),'
                   ' @extschema@.segtree_period(max(%1$I), 1) FROM %2$s WHERE %3$s',
                   t.time_column, t.source, coalesce(pg_get_partition_constraintdef(leaf), 'true'))
    INTO has_rows, first, last;
    IF has_rows THEN
        PERFORM @extschema@.segtree_note_span(t, first, last);
    END IF;
END $$;

CREATE FUNCTION segtree_note_truncate(emptied oid, trigger_name name) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details;
BEGIN
    -- A partition that has been detached keeps its trigger, and is nothing to the tracking.
    FOR t IN SELECT d.* FROM pg_trigger AS g JOIN @extschema@.segtree_tracking_details AS d ON d.recorder = g.tgfoid
             WHERE g.tgrelid = emptied AND g.tgname = trigger_name
               AND (d.source = emptied OR d.source IN (SELECT pg_partition_ancestors(emptied)))
    LOOP
        -- An older snapshot would not show all that is about to go.
        IF t.source = emptied OR current_setting('transaction_isolation') <> 'read committed'
            OR row_security_active(t.source) OR NOT has_table_privilege(t.source, 'SELECT')
        THEN
            PERFORM @extschema@.segtree_note_span(t, NULL, NULL);
        ELSE
            PERFORM @extschema@.segtree_note_partition(t, emptied);
        END IF;
    END LOOP;
END $$;

-- The tables that hold a source's rows, and would not tell the tracking if they were truncated.
-- Partitions inherit row triggers but no others, so a new one is among these until a refresh.
CREATE FUNCTION segtree_unwatched(t segtree_tracking_details) RETURNS SETOF regclass LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT oid::regclass FROM pg_catalog.pg_class AS c
    WHERE oid IN (SELECT relid::oid FROM pg_catalog.pg_partition_tree(t.source) UNION SELECT (t).source::oid)
      AND relkind <> 'p'
      AND NOT EXISTS (SELECT FROM pg_catalog.pg_trigger
                      WHERE tgrelid = c.oid AND tgfoid = (t).recorder AND tgtype & 32 = 32)
    ORDER BY oid;
END;
-- Rebuilding managed trees, and showing what is stale. tracking.sql describes the parts.

-- Calls task(trees) as the owner of the trees, whose privileges the caller must have.
CREATE FUNCTION segtree_as_owner(trees regclass, task regproc) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

-- Rebuilds the trees of some whole periods, for the keys of some rows of the log or else for all.
-- It writes only the rows that change, and returns the number of periods that had or have a tree.
CREATE FUNCTION segtree_rebuild(t segtree_tracking_details, since bigint, until bigint, changes text)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET row_security = off AS $$
DECLARE
    names name[] := @extschema@.segtree_columns(t.trees);
    keys name[] := names[: t.key_count];
    period name := names[t.key_count + 1];
    trees name[] := names[t.key_count + 2 : t.key_count + 1 + cardinality(t.value_columns)];
    source_keys text := @extschema@.segtree_list(t.key_columns, 's.%s');
    source_period text := format('@extschema@.segtree_period(s.%I, %s)', t.time_column, t.period);
    -- Patterns for WHERE, of a time and a list of keys.
    wanted text := concat_ws(' AND ', 'true',
        CASE WHEN since IS NOT NULL THEN '%1$s >= ' || @extschema@.segtree_time_sql(t.axis, '$1') END,
        CASE WHEN until IS NOT NULL THEN '%1$s < ' || @extschema@.segtree_time_sql(t.axis, '$2') END,
        CASE WHEN changes IS NOT NULL THEN '(%2$s) IN (SELECT %3$s FROM unnest($3::%4$s[]) AS c)' END);
    logged_keys text := @extschema@.segtree_list((@extschema@.segtree_columns(t.log))[4 :], 'c.%s');
    aggregates text := @extschema@.segtree_list(t.value_columns, format(
        '@extschema@.segtree_agg(s.%s%s, s.%%s::float8, %s, $5)', replace(quote_ident(t.time_column), '%', '%%'),
        CASE t.axis WHEN 'bigint'::regtype THEN '::bigint' WHEN 'timestamp'::regtype THEN '::timestamp' END,
        CASE t.axis WHEN 'bigint'::regtype THEN '$4' ELSE '@extschema@.segtree_interval($4)' END));
    rebuilt bigint;
BEGIN
    -- Grouping finds the rows that are left over, since it takes NULL keys as equal.
    EXECUTE format($sql$
        WITH fresh (%1$s, %2$s) AS MATERIALIZED (
            SELECT %3$s, %4$s FROM %5$s AS s WHERE %6$s GROUP BY %7$s
        ), gone AS (
            DELETE FROM %8$s WHERE ctid = ANY (ARRAY(
                SELECT max(ctid) FROM (SELECT ctid, %1$s FROM %8$s WHERE %9$s
                                       UNION ALL SELECT NULL, %1$s FROM fresh) AS both_sides
                GROUP BY %1$s HAVING count(*) = count(ctid)))
            RETURNING %10$I
        ), written AS (
            INSERT INTO %8$s AS held (%1$s, %2$s) TABLE fresh
            ON CONFLICT (%1$s) DO UPDATE SET (%2$s) = ROW(%11$s)
            WHERE record_ne(ROW(%12$s), ROW(%11$s))
        )
        SELECT count(*) FROM (SELECT %10$I FROM fresh UNION TABLE gone) AS periods$sql$,
        @extschema@.segtree_list(keys || period), @extschema@.segtree_list(trees),
        concat_ws(', ', source_keys, @extschema@.segtree_time_sql(t.axis, source_period)), aggregates,
        CASE WHEN (SELECT relkind FROM pg_class WHERE oid = t.source) = 'r' THEN 'ONLY ' ELSE '' END || t.source,
        format(wanted, format('s.%I', t.time_column), source_keys, logged_keys, t.log)
            || CASE WHEN since IS NULL OR until IS NULL THEN format(' AND %s IS NOT NULL', source_period) ELSE '' END,
        concat_ws(', ', source_keys, source_period),
        t.trees, format(wanted, quote_ident(period), @extschema@.segtree_list(keys), logged_keys, t.log), period,
        @extschema@.segtree_list(trees, 'excluded.%s'), @extschema@.segtree_list(trees, 'held.%s'))
    INTO rebuilt USING since, until, changes, t.step, t.options;
    RETURN rebuilt;
END $$;

-- SQL that turns some rows of a log, `entries`, into work: spans in order of time, each with the
-- entries whose keys it is for, or NULL for all keys. A span inside another of all keys is left out.
-- The entries are an array as text, since PL/pgSQL needs a field to be of one type for every log.
CREATE FUNCTION segtree_work_sql(t segtree_tracking_details) RETURNS text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT format($sql$
        SELECT since, until, changes::text, cardinality(changes) AS keys, count(*) OVER () AS total FROM (
            SELECT *, max(coalesce(until, 'Infinity'::numeric)) FILTER (WHERE changes IS NULL) OVER (
                ORDER BY since NULLS FIRST, until DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS covered
            FROM (SELECT since, until, CASE WHEN NOT bool_or(all_keys OR %s) THEN array_agg(e::%s) END AS changes
                  FROM (SELECT DISTINCT * FROM entries) AS e GROUP BY since, until) AS spans
        ) AS spans
        WHERE (coalesce(until, 'Infinity'::numeric) <= covered) IS NOT TRUE
        ORDER BY since NULLS FIRST$sql$,
        -- A list of keys is matched with pg_catalog's =, which finds no NULL and is not every type's own.
        CASE WHEN t.key_count = 0 OR EXISTS (
                SELECT FROM pg_attribute JOIN pg_type AS y ON y.oid = atttypid
                WHERE attrelid = t.log AND attnum > 0 AND y.typtype <> 'e'
                  AND y.typnamespace <> 'pg_catalog'::regnamespace)
            THEN 'true'
            ELSE format('num_nulls(%s) > 0', @extschema@.segtree_list((@extschema@.segtree_columns(t.log))[4 :]))
        END, t.log)
$$;

-- The log is emptied before any row of the source is read. Each rebuild therefore sees all of the
-- changes that were in it, and any change that it does not see has left an entry of its own.
CREATE FUNCTION segtree_refresh_task(relation regclass) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET DateStyle = 'ISO' SET IntervalStyle = postgres SET extra_float_digits = 3 AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
    work record;
    done bigint := 0;
    rebuilt bigint := 0;
    ignored bigint := 0;
    reported timestamptz := clock_timestamp();
    hint text;
BEGIN
    PERFORM @extschema@.segtree_note_unwatched(t.trees);
    FOR work IN EXECUTE format('WITH entries AS (DELETE FROM %s RETURNING *) %s', t.log, @extschema@.segtree_work_sql(t))
    LOOP
        IF done = 0 THEN
            RAISE NOTICE 'refreshing %: % stale %', t.trees, work.total, CASE work.total WHEN 1 THEN 'span' ELSE 'spans' END;
        ELSIF clock_timestamp() > reported + interval '5 s' THEN
            RAISE NOTICE 'refreshing %: % of % spans done', t.trees, done, work.total;
            reported := clock_timestamp();
        END IF;
        done := done + 1;
        ignored := ignored + (work.since < t.frozen_before IS TRUE)::integer;
        CONTINUE WHEN work.until <= t.frozen_before;
        BEGIN
            rebuilt := rebuilt + @extschema@.segtree_rebuild(t, greatest(work.since, t.frozen_before), work.until, work.changes);
        EXCEPTION WHEN data_exception OR cardinality_violation OR program_limit_exceeded THEN
            -- One bad reading must not hold up every other period.
            GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
            RAISE WARNING USING ERRCODE = SQLSTATE, HINT = coalesce(nullif(hint, ''), 'Correct the rows, and refresh again.'),
                MESSAGE = format('%s stays stale%s: %s', t.trees, ' from ' || @extschema@.segtree_show(t.axis, work.since), SQLERRM);
            IF work.changes IS NULL THEN
                EXECUTE format('INSERT INTO %s VALUES ($1, $2, true)', t.log) USING work.since, work.until;
            ELSE
                EXECUTE format('INSERT INTO %1$s SELECT * FROM unnest($1::%1$s[])', t.log) USING work.changes;
            END IF;
        END;
    END LOOP;
    IF ignored > 0 THEN
        RAISE NOTICE 'ignored the changes before %, where % is frozen', @extschema@.segtree_show(t.axis, t.frozen_before), t.trees;
    END IF;
    RETURN to_jsonb(rebuilt);
END $$;

-- Nothing is known of what such a table held before now, or whether it will be truncated.
CREATE FUNCTION segtree_note_unwatched(relation regclass) RETURNS jsonb
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    SELECT to_jsonb(count(@extschema@.segtree_note_partition(t, leaf)))
    FROM @extschema@.segtree_tracking_of(relation) AS t, @extschema@.segtree_unwatched(t) AS leaf
$$;

-- Gives a table its TRUNCATE trigger. Naming the trees ties the trigger's life to theirs.
CREATE FUNCTION segtree_watch(t segtree_tracking_details, leaf regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('CREATE TRIGGER %1$I BEFORE TRUNCATE ON %2$s WHEN (%3$L::regclass IS NOT NULL) EXECUTE FUNCTION %4$s;'
                   'ALTER TABLE %2$s ENABLE ALWAYS TRIGGER %1$I',
                   t.prefix || 'truncate', leaf, t.trees, t.recorder::regprocedure);
END $$;

-- Watches the partitions that are new, but for any that writers keep busy. Says whether it watched all.
CREATE FUNCTION segtree_watch_new(t segtree_tracking_details) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET lock_timeout = '100ms' AS $$
DECLARE
    leaf regclass;
    watched_all boolean := true;
BEGIN
    FOR leaf IN SELECT @extschema@.segtree_unwatched(t) LOOP
        BEGIN
            PERFORM @extschema@.segtree_watch(t, leaf);
        EXCEPTION WHEN lock_not_available OR insufficient_privilege OR wrong_object_type THEN
            RAISE NOTICE 'partition % stays stale until it can be given a trigger: %', leaf, SQLERRM;
            watched_all := false;
        END;
    END LOOP;
    RETURN watched_all;
END $$;

-- Takes the locks that keep other refreshes out, and the list of partitions still. Neither holds up
-- a reader or a writer.
CREATE FUNCTION segtree_lock(relation regclass) RETURNS segtree_tracking_details
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
    parent regclass;
BEGIN
    IF NOT pg_has_role(t.owner, 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of table %s', t.trees);
    END IF;
    IF current_setting('transaction_isolation') NOT IN ('read committed', 'read uncommitted') THEN
        RAISE feature_not_supported USING
            MESSAGE = format('managed trees cannot be maintained at isolation level %s', current_setting('transaction_isolation')),
            HINT = 'Use BEGIN ISOLATION LEVEL READ COMMITTED. Readers and writers may use any level.';
    END IF;
    EXECUTE format('LOCK TABLE %s IN SHARE UPDATE EXCLUSIVE MODE', t.trees);
    FOR parent IN SELECT relid FROM pg_partition_tree(t.source) WHERE NOT isleaf ORDER BY level, relid LOOP
        EXECUTE format('LOCK TABLE ONLY %s IN SHARE UPDATE EXCLUSIVE MODE', parent);
    END LOOP;
    RETURN @extschema@.segtree_tracking_of(t.trees);
END $$;

CREATE FUNCTION segtree_refresh(trees regclass) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_lock(trees);
    rebuilt bigint;
BEGIN
    IF t.problem IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('%s cannot be refreshed: %s', t.trees, t.problem),
            HINT = 'After enabling the triggers, call segtree_invalidate. To stop tracking and keep the trees,'
                   ' call segtree_untrack with keep_trees => true.';
    END IF;
    rebuilt := @extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_refresh_task');
    -- This comes last, since a new trigger keeps writers out until the transaction ends.
    IF NOT @extschema@.segtree_watch_new(t) THEN
        PERFORM @extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_note_unwatched');
    END IF;
    RETURN rebuilt;
END $$;
COMMENT ON FUNCTION segtree_refresh IS 'rebuilds the stale periods of managed trees, and counts them';

CREATE FUNCTION segtree_stale_task(relation regclass) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
    spans jsonb;
BEGIN
    EXECUTE format($sql$WITH entries AS (TABLE %s)
                   SELECT jsonb_agg(jsonb_build_object('first', greatest(since, $1), 'last', until, 'keys', keys))
                   FROM (%s) AS work WHERE (until <= $1) IS NOT TRUE$sql$, t.log, @extschema@.segtree_work_sql(t))
    INTO spans USING t.frozen_before;
    RETURN coalesce(spans, '[]')
        || (SELECT coalesce(jsonb_agg(jsonb_build_object('leaf', leaf::oid)), '[]') FROM @extschema@.segtree_unwatched(t) AS leaf);
END $$;

CREATE VIEW segtree_stale AS
SELECT t.trees,
       CASE WHEN NOT is_integer THEN segtree_show(t.axis, first)::timestamptz END AS since,
       CASE WHEN NOT is_integer THEN segtree_show(t.axis, last)::timestamptz END AS until,
       CASE WHEN is_integer THEN first END AS start, CASE WHEN is_integer THEN last END AS stop,
       keys, leaf::regclass AS new_partition
FROM (SELECT *, axis::oid = 'bigint'::regtype::oid AS is_integer FROM segtree_tracking_details
      WHERE pg_catalog.pg_has_role(owner::oid, 'USAGE') AND source IS NOT NULL OFFSET 0) AS t,
     pg_catalog.jsonb_to_recordset(segtree_as_owner(t.trees, 'segtree_stale_task'))
         AS spans (first bigint, last bigint, keys integer, leaf oid);
COMMENT ON VIEW segtree_stale IS 'what the next segtree_refresh will rebuild, of the trees that you own';
GRANT SELECT ON segtree_stale TO PUBLIC;
-- Starting, steering and ending a tracking. tracking.sql describes the parts.

-- A period or a step as a user wrote it, in ticks.
CREATE FUNCTION segtree_length(axis regtype, name text, given text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    ticks bigint;
BEGIN
    IF axis = 'bigint'::regtype THEN
        ticks := given;
    ELSIF extract(year FROM given::interval) <> 0 OR extract(month FROM given::interval) <> 0 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s "%s" has months, which have no fixed length', name, given),
            HINT = 'Use days, such as ''30 days''. A day counts as 24 hours.';
    ELSE
        ticks := extract(epoch FROM given::interval) * 1000000;
    END IF;
    IF ticks <= 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s must be positive, not %s', name, given),
            HINT = 'Pass an interval such as ''1 day'', or for an integer time a number.';
    END IF;
    RETURN ticks;
END $$;

-- Checks a source and its columns, and gives the type of its periods.
CREATE FUNCTION segtree_axis_of(source regclass, time_column text, other_columns text[]) RETURNS regtype
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    missing text;
    time_type regtype;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_class WHERE oid = source AND relkind IN ('r', 'p') AND relpersistence <> 't')
        OR EXISTS (SELECT FROM pg_partition_tree(source) JOIN pg_class ON oid = relid WHERE relkind = 'f')
        OR EXISTS (SELECT FROM pg_inherits JOIN pg_class ON oid = inhparent WHERE oid = source AND relkind = 'r')
    THEN
        RAISE wrong_object_type USING MESSAGE = format('%s cannot be tracked', source),
            HINT = 'A source is a plain or partitioned table that is not temporary, with no foreign'
                   ' partition and no inheritance child. Track a foreign table on its own server.';
    END IF;
    IF NOT pg_has_role((SELECT relowner FROM pg_class WHERE oid = source), 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of table %s', source);
    END IF;
    FOR missing IN SELECT unnest(time_column || other_columns)
                   EXCEPT SELECT attname::text FROM pg_attribute
                          WHERE attrelid = source AND attnum > 0 AND NOT attisdropped AND attgenerated <> 'v'
    LOOP
        RAISE undefined_column USING MESSAGE = format('%s has no stored column "%s"', source, missing),
            HINT = 'Write each name as it is spelled, with no quotes around it.';
    END LOOP;

    time_type := (SELECT atttypid FROM pg_attribute WHERE attrelid = source AND attname = time_column);
    WHILE (SELECT typtype FROM pg_type WHERE oid = time_type) = 'd' LOOP
        time_type := (SELECT typbasetype FROM pg_type WHERE oid = time_type);
    END LOOP;
    IF time_type <> ALL ('{timestamptz, timestamp, date, bigint, integer, smallint}'::regtype[]) THEN
        RAISE datatype_mismatch USING MESSAGE = format('time column "%s" is of type %s', time_column, time_type),
            HINT = 'A time is a timestamp, a date or an integer.';
    END IF;
    RETURN CASE WHEN time_type = 'timestamptz'::regtype THEN time_type
                WHEN time_type = ANY ('{timestamp, date}'::regtype[]) THEN 'timestamp' ELSE 'bigint' END;
END $$;

-- Makes the table of trees, the log and the trigger function. They belong to the source's owner, and
-- to nobody else whatever the default privileges say, since trees reveal the readings.
CREATE FUNCTION segtree_create_objects(source regclass, axis regtype, key_columns name[], value_columns name[],
                                       trees text, log text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    owner regrole := (SELECT relowner FROM pg_class WHERE oid = source);
    object text;
    grantee text;
BEGIN
    EXECUTE format('CREATE TABLE %s AS SELECT %s FROM %s WITH NO DATA', trees,
        concat_ws(', ', @extschema@.segtree_list(key_columns), format('NULL::%s AS period', axis),
                  @extschema@.segtree_list(value_columns, 'NULL::@extschema@.segtree AS %s')), source);
    EXECUTE format('ALTER TABLE %s ALTER period SET NOT NULL, ADD UNIQUE NULLS NOT DISTINCT (%s)',
        trees, @extschema@.segtree_list(key_columns || 'period'::name));
    IF key_columns <> '{}' THEN
        EXECUTE format('CREATE INDEX ON %s (period)', trees);
    END IF;
    -- COALESCE takes any domain off a key, whose constraint would refuse an entry for all keys.
    EXECUTE format('CREATE TABLE %s (since, until, all_keys%s) AS SELECT 0::bigint, 0::bigint, true%s FROM %s WITH NO DATA',
        log, (SELECT string_agg(', key_' || n, '') FROM generate_series(1, cardinality(key_columns)) AS n),
        ', ' || @extschema@.segtree_list(key_columns, 'coalesce(%s, NULL)'), source);
    -- A refresh deletes from the log, which a publication of all tables allows only with this.
    EXECUTE format('ALTER TABLE %s REPLICA IDENTITY FULL', log);
    EXECUTE format('ALTER TABLE %s REPLICA IDENTITY FULL', trees);
    EXECUTE format($sql$CREATE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
                        SET search_path = pg_catalog, pg_temp AS $body$
        BEGIN
            CASE TG_ARGV[0]
                WHEN 'new' THEN PERFORM @extschema@.segtree_note_row(TG_RELID, TG_NAME, NEW);
                WHEN 'old' THEN PERFORM @extschema@.segtree_note_row(TG_RELID, TG_NAME, OLD);
                ELSE PERFORM @extschema@.segtree_note_truncate(TG_RELID, TG_NAME);
            END CASE;
            RETURN NULL;
        END $body$ $sql$, log);

    FOR object, grantee IN
        SELECT name, CASE acl.grantee WHEN 0 THEN 'PUBLIC' ELSE acl.grantee::regrole::text END
        FROM (SELECT 'TABLE ' || oid::regclass, relacl, relowner FROM pg_class WHERE oid IN (trees::regclass, log::regclass)
              UNION ALL
              SELECT 'FUNCTION ' || oid::regprocedure, coalesce(proacl, acldefault('f', proowner)), proowner
              FROM pg_proc WHERE oid = (log || '()')::regprocedure) AS made (name, privileges, maker),
             aclexplode(privileges) AS acl
        WHERE acl.grantee <> maker
    LOOP
        EXECUTE format('REVOKE ALL ON %s FROM %s', object, grantee);
    END LOOP;
    FOREACH object IN ARRAY ARRAY['TABLE ' || trees, 'TABLE ' || log, 'FUNCTION ' || log || '()'] LOOP
        EXECUTE format('ALTER %s OWNER TO %s', object, owner);
    END LOOP;
END $$;

CREATE FUNCTION segtree_create_triggers(t segtree_tracking, source regclass, time_column name,
                                        key_columns name[], value_columns name[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    prefix text := format('segtree_%s_', t.trees::oid);
    side text;
BEGIN
    FOREACH side IN ARRAY ARRAY['new', 'old'] LOOP
        -- Logical replication and session_replication_role skip all but ALWAYS triggers.
        EXECUTE format('CREATE TRIGGER %1$I AFTER %2$s OR UPDATE ON %3$s FOR EACH ROW'
                       ' WHEN (@extschema@.segtree_first_touch(%4$L, %5$L, %6$L, %7$s)) EXECUTE FUNCTION %4$s(%8$s);'
                       'ALTER TABLE %3$s ENABLE ALWAYS TRIGGER %1$I',
            prefix || side, CASE side WHEN 'new' THEN 'INSERT' ELSE 'DELETE' END, source, t.log, t.trees, t.period,
            @extschema@.segtree_list(time_column || key_columns, side || '.%s'), side);
    END LOOP;
    EXECUTE format('CREATE TRIGGER %I AFTER UPDATE OF %s ON %s WHEN (%L::regclass IS NULL) EXECUTE FUNCTION %s()',
        prefix || 'columns', @extschema@.segtree_list(time_column || key_columns || value_columns), source, t.trees, t.log);
END $$;

-- Drops a log and its trigger function, and with them the triggers.
CREATE FUNCTION segtree_drop_log(log regclass, recorder oid) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    recorder := coalesce(recorder, to_regprocedure(log || '()'));
    IF recorder IS NOT NULL THEN
        EXECUTE format('DROP FUNCTION %s CASCADE', recorder::regprocedure);
    END IF;
    IF EXISTS (SELECT FROM pg_class WHERE oid = log) THEN
        EXECUTE format('DROP TABLE %s', log);
    END IF;
END $$;

-- Clears up after tables of trees that were dropped by hand.
CREATE FUNCTION segtree_sweep() RETURNS void
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    WITH orphans AS (
        DELETE FROM @extschema@.segtree_tracking
        WHERE NOT EXISTS (SELECT FROM pg_class WHERE oid = trees)
          AND NOT EXISTS (SELECT FROM pg_class WHERE oid = log AND NOT pg_has_role(relowner, 'USAGE'))
        RETURNING log)
    SELECT count(@extschema@.segtree_drop_log(log, NULL)) FROM orphans JOIN pg_class ON oid = log
$$;

-- `period` and `step` are intervals for a timestamp or a date, and numbers for an integer time.
CREATE FUNCTION segtree_track(source regclass, time_column text, key_columns text[], value_columns text[],
    period anycompatible, step anycompatible = NULL, options jsonb = NULL,
    trees_name text = NULL, trees_schema text = NULL, populate boolean = true
) RETURNS regclass LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking;
    details @extschema@.segtree_tracking_details;
    axis regtype;
    trees text;
    log text;
BEGIN
    IF num_nulls(source, time_column, period, value_columns[1]) > 0 THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'a tracking needs a source, a time column, a value column and a period',
            HINT = 'For example: segtree_track(''readings'', ''ts'', ''{room}'', ''{temperature}'', ''1 day'').';
    END IF;
    key_columns := coalesce(key_columns, '{}');
    axis := @extschema@.segtree_axis_of(source, time_column, key_columns || value_columns);
    t.key_count := cardinality(key_columns);
    t.period := @extschema@.segtree_length(axis, 'period', period::text);
    t.step := @extschema@.segtree_length(axis, 'step', step::text);
    t.options := options;
    IF t.period % t.step <> 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('period %s is not a multiple of step %s', period, step),
            HINT = 'Otherwise a bin would lie in two periods.';
    END IF;
    -- Bad options are refused now, even if there are no rows yet.
    IF axis = 'bigint'::regtype THEN
        PERFORM @extschema@.segtree_agg(0::bigint, 0, t.step, options);
    ELSE
        PERFORM @extschema@.segtree_agg(now(), 0, @extschema@.segtree_interval(t.step), options);
    END IF;

    PERFORM @extschema@.segtree_sweep();
    SELECT coalesce(trees_schema, nspname), coalesce(trees_name, left(relname, 50) || '_trees') INTO trees_schema, trees_name
    FROM pg_class JOIN pg_namespace AS n ON n.oid = relnamespace WHERE pg_class.oid = source;
    trees := format('%I.%I', trees_schema, trees_name);
    log := format('%I.%I', trees_schema, left(trees_name, 56) || '_log');
    PERFORM @extschema@.segtree_create_objects(source, axis, key_columns::name[], value_columns::name[], trees, log);
    t.trees := trees;
    t.log := log;
    INSERT INTO @extschema@.segtree_tracking SELECT t.*;
    PERFORM @extschema@.segtree_create_triggers(t, source, time_column, key_columns::name[], value_columns::name[]);

    details := @extschema@.segtree_lock(t.trees);
    PERFORM @extschema@.segtree_watch(details, leaf) FROM @extschema@.segtree_unwatched(details) AS leaf;
    PERFORM @extschema@.segtree_note_span(details, NULL, NULL);
    IF NOT EXISTS (SELECT FROM (SELECT indrelid, indkey[0] FROM pg_index
                                UNION ALL SELECT partrelid, partattrs[0] FROM pg_partitioned_table) AS leading_column
                   JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey
                   WHERE attrelid = source AND attname = time_column)
    THEN
        RAISE NOTICE 'no index of % starts with its time column, so a refresh may read the whole table', source
            USING HINT = format('A small one will do: CREATE INDEX ON %s USING brin (%I) WITH (autosummarize);', source, time_column);
    END IF;
    IF populate THEN
        PERFORM @extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_populate_task');
    END IF;
    RETURN t.trees;
END $$;
COMMENT ON FUNCTION segtree_track IS 'keeps trees of a table, one row for each key and period';

-- Unlike a refresh, the first build fails on a bad reading, so that nothing is left half made.
CREATE FUNCTION segtree_populate_task(relation regclass) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
BEGIN
    EXECUTE format('DELETE FROM %s', t.log);
    RETURN to_jsonb(@extschema@.segtree_rebuild(t, NULL, NULL, NULL));
END $$;

CREATE FUNCTION segtree_untrack(trees regclass, keep_trees boolean = false) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_lock(trees);
BEGIN
    DELETE FROM @extschema@.segtree_tracking AS tracking WHERE tracking.trees = t.trees;
    PERFORM @extschema@.segtree_drop_log(t.log, t.recorder), @extschema@.segtree_sweep();
    IF NOT keep_trees THEN
        EXECUTE format('DROP TABLE %s', t.trees);
    END IF;
END $$;
COMMENT ON FUNCTION segtree_untrack IS 'removes a tracking: its triggers, its log and its trees';

CREATE FUNCTION segtree_invalidate(trees regclass, since anycompatible = NULL, until anycompatible = NULL)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(trees);
    first bigint := @extschema@.segtree_ticks(t.axis, since::text);
    last bigint := @extschema@.segtree_ticks(t.axis, until::text) - 1;
BEGIN
    IF (first > last) IS NOT TRUE THEN
        PERFORM @extschema@.segtree_note_span(t, first, last);
    END IF;
END $$;
COMMENT ON FUNCTION segtree_invalidate IS 'marks periods of managed trees as stale';

CREATE FUNCTION segtree_freeze(trees regclass, before anycompatible, discard_changes boolean = false)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_lock(trees);
    boundary bigint := @extschema@.segtree_ticks(t.axis, before::text);
BEGIN
    IF boundary IS NULL OR boundary % t.period <> 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s is not the start of a period', coalesce(before::text, 'NULL')),
            HINT = concat('Trees are frozen in whole periods.', ' The one that holds that time starts at '
                || @extschema@.segtree_show(t.axis, @extschema@.segtree_period(boundary, t.period)) || '.');
    END IF;
    IF discard_changes IS NOT TRUE AND (t.frozen_before >= boundary) IS NOT TRUE AND EXISTS (
        SELECT FROM jsonb_to_recordset(@extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_stale_task')) AS stale (first bigint)
        WHERE (first >= boundary) IS NOT TRUE)
    THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format('%s is stale before %s', t.trees, before),
            HINT = 'Refresh it first. If the old rows are gone already, pass discard_changes => true instead,'
                   ' which keeps the trees as they are.';
    END IF;
    UPDATE @extschema@.segtree_tracking AS tracking SET frozen_before = greatest(frozen_before, boundary)
    WHERE tracking.trees = t.trees;
END $$;
COMMENT ON FUNCTION segtree_freeze IS 'keeps the managed trees before a time as they are, so that their rows can go';
