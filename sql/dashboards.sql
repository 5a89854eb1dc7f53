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
