\echo Use "ALTER EXTENSION platodb UPDATE" to load this file. \quit

CREATE FUNCTION segtree_rewrite(tree segtree) RETURNS segtree
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION segtree_rewrite IS 'the same tree in the current format, with its levels';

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
