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
