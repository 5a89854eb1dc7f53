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

CREATE FUNCTION approx_percentile(a segtree, fraction float8, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS approx_result
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION approx_percentile IS 'a percentile as percentile_cont gives it, to within eps';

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
-- Buckets of the calendar, plots by width, and peaks. docs/dashboards.md is the reference.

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
-- Lags and pairs of differences, x(t) - x(t - difference). docs/analysis.md is the reference.
-- They have names of their own, since one more argument would make calls of the others ambiguous.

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
-- Keeps plans from memoizing a query on its trees, for which they would read all of their bytes, and from casting
-- a timestamp that is passed as since or until.
CREATE FUNCTION segtree_support(internal) RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

DO $$
DECLARE
    query regprocedure;
BEGIN
    FOR query IN
        SELECT oid FROM pg_catalog.pg_proc
        WHERE probin = 'MODULE_PATHNAME' AND proname ~ '^(approx_|segtree_(plot|info|nodes))'
    LOOP
        EXECUTE pg_catalog.format('ALTER FUNCTION %s SUPPORT segtree_support', query);
    END LOOP;
END $$;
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
-- What a dump of release 0.1.0 needs to be restored. The first refresh of each of its trackings migrates it.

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
COMMENT ON TABLE segtree_tracking IS 'trackings of release 0.1.0 that are still to be migrated';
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

CREATE VIEW platodb_internal.first_layout WITH (security_invoker) AS SELECT * FROM segtree_tracking;
GRANT SELECT, DELETE ON platodb_internal.first_layout TO PUBLIC;

-- Their triggers call these. No change need be logged, since a migration from a dump trusts no tree.
CREATE FUNCTION segtree_first_touch(log regclass, trees regclass, period bigint, VARIADIC "any")
    RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE FUNCTION segtree_note_row(source oid, trigger_name name, changed record) RETURNS void
    LANGUAGE plpgsql AS 'BEGIN END';
CREATE FUNCTION segtree_note_truncate(emptied oid, trigger_name name) RETURNS void
    LANGUAGE plpgsql AS 'BEGIN END';
