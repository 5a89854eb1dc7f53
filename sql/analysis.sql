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
