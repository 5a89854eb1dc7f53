\set ECHO none
-- Every test starts by including this file, so that any of them can run alone. It gives the test an
-- empty schema, settings that do not depend on the host, an exact oracle and some data.

SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS platodb;
DROP SCHEMA IF EXISTS scratch CASCADE;
CREATE SCHEMA scratch;
SET search_path = scratch, public;
SET TimeZone = 'UTC';
SET DateStyle = 'ISO, YMD';
SET IntervalStyle = postgres;
SET client_encoding = 'UTF8';
SET jit = off;
\pset null NULL

-- The oracle -------------------------------------------------------------------------------------

-- A finite float8 with all of its digits. A cast would keep only 15.
CREATE FUNCTION exact(value float8) RETURNS numeric LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    bits bigint := ('x' || encode(float8send(value), 'hex'))::bit(64)::bigint;
    biased integer := (bits >> 52) & 2047;
    mantissa numeric := (bits & ((1::bigint << 52) - 1)) + (least(biased, 1)::bigint << 52);
    exponent integer := greatest(biased, 1) - 1075;
BEGIN
    ASSERT biased < 2047, format('%s is not finite', value);
    RETURN trim_scale(sign(bits::numeric) * mantissa * CASE
        WHEN exponent >= 0 THEN trunc(2::numeric ^ exponent)
        ELSE trunc(5::numeric ^ (-exponent)) * ('1e' || exponent)::numeric
    END);
END $$;

-- Sums and products of numerics are exact. Quotients and roots get 80 digits more than their input.
-- They are taken of whole numbers, since the server would round them to 1,000 places.
CREATE FUNCTION shifted(value numeric, places integer) RETURNS numeric LANGUAGE sql IMMUTABLE
    RETURN trim_scale(value * ('1e' || places)::numeric);
CREATE FUNCTION quotient(dividend numeric, divisor numeric) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT shifted(div(shifted(dividend, places), nullif(divisor, 0)), -places)
    FROM (SELECT scale(dividend) + length(trunc(divisor)::text) + 80) AS s (places)
$$;
CREATE FUNCTION root(value numeric) RETURNS numeric LANGUAGE sql IMMUTABLE
    RETURN shifted(sqrt(shifted(value, 2 * (scale(value) + 80))), -(scale(value) + 80));

-- Statistics of one series are over all of a. Those of two are over the places where both are present.
CREATE FUNCTION exact_statistics(a numeric[], b numeric[])
RETURNS TABLE (statistic text, exact numeric, n bigint) LANGUAGE sql IMMUTABLE AS $$
    WITH one AS (
        SELECT count(y) AS n, sum(y), min(y), max(y), count(y) * sum(y * y) - sum(y) * sum(y) AS yy
        FROM unnest(a) AS y
    ), two AS (
        SELECT count(*) AS n, sum(y) AS y, sum(x) AS x, sum(x * x) AS squares, sum(x * y) AS products,
            count(*) * sum(y * y) - sum(y) * sum(y) AS yy,
            count(*) * sum(x * x) - sum(x) * sum(x) AS xx,
            count(*) * sum(x * y) - sum(x) * sum(y) AS xy
        FROM unnest(a, b) AS pair (y, x) WHERE y IS NOT NULL AND x IS NOT NULL
    )
    SELECT s.*, n FROM one, LATERAL (VALUES
        ('sum', sum), ('avg', quotient(sum, n)), ('min', min), ('max', max),
        ('var_samp', quotient(yy, n * (n - 1))), ('var_pop', quotient(yy, n * n)),
        ('stddev_samp', root(quotient(yy, n * (n - 1)))), ('stddev_pop', root(quotient(yy, n * n)))
    ) AS s
    UNION ALL
    SELECT s.*, n FROM two, LATERAL (VALUES
        ('corr', quotient(xy, root(xx * yy))),
        ('covar_samp', quotient(xy, n * (n - 1))), ('covar_pop', quotient(xy, n * n)),
        ('regr_slope', quotient(xy, xx)), ('regr_intercept', quotient(y * squares - x * products, xx))
    ) AS s
$$;

CREATE FUNCTION exact_corr(a numeric[], b numeric[]) RETURNS numeric LANGUAGE sql IMMUTABLE
    RETURN (SELECT exact FROM exact_statistics(a, b) WHERE statistic = 'corr');

-- The same statistics, from trees.
CREATE FUNCTION approx_statistics(a segtree, b segtree, eps float8,
    since timestamptz = NULL, until timestamptz = NULL, start bigint = NULL, stop bigint = NULL,
    relative boolean = false, time_budget interval = NULL, max_nodes bigint = NULL
) RETURNS TABLE (statistic text, r approx_result) LANGUAGE sql STABLE AS $$
    VALUES
        ('sum', approx_sum(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('avg', approx_avg(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('min', approx_min(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('max', approx_max(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('var_samp', approx_var_samp(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('var_pop', approx_var_pop(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('stddev_samp', approx_stddev_samp(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('stddev_pop', approx_stddev_pop(a, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('corr', approx_corr(a, b, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('covar_samp', approx_covar_samp(a, b, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('covar_pop', approx_covar_pop(a, b, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('regr_slope', approx_regr_slope(a, b, eps, $4, $5, $6, $7, $8, $9, $10)),
        ('regr_intercept', approx_regr_intercept(a, b, eps, $4, $5, $6, $7, $8, $9, $10))
$$;

-- Verdicts. None is ever NULL, which bool_and would pass over. ------------------------------------

-- The promise: the interval holds the exact result and the answer, and the bound reaches both ends.
CREATE FUNCTION holds(r approx_result, truth numeric) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN truth IS NULL THEN num_nonnulls(r.answer, r.bound, r.lo, r.hi) = 0 AND r.met IS NOT TRUE
    ELSE truth BETWEEN exact(r.lo) AND exact(r.hi)
        AND r.answer BETWEEN r.lo AND r.hi
        AND exact(r.bound) >= greatest(exact(r.answer) - exact(r.lo), exact(r.hi) - exact(r.answer))
END IS TRUE;

-- The same for a query that was stopped early, when nothing may bound its answer yet.
CREATE FUNCTION holds_so_far(r approx_result, truth numeric) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN holds(r, truth) OR (num_nonnulls(r.bound, r.lo, r.hi) = 0 AND r.met IS FALSE);

-- The promise is kept, and eps is met wherever there is a result.
CREATE FUNCTION meets(r approx_result, truth numeric, eps float8) RETURNS boolean LANGUAGE sql IMMUTABLE
    RETURN holds(r, truth) AND (truth IS NULL OR r.met AND r.bound <= eps) IS TRUE;

CREATE FUNCTION rounded(value float8, places integer = 6) RETURNS numeric LANGUAGE sql IMMUTABLE
    RETURN trim_scale(round(exact(value), places));

-- Plans are laid out differently from one release to the next, so tests look for one node.
CREATE FUNCTION plan_has(node text, query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    line text;
BEGIN
    FOR line IN EXECUTE 'EXPLAIN (COSTS OFF) ' || query LOOP
        IF strpos(line, node) > 0 THEN RETURN true; END IF;
    END LOOP;
    RETURN false;
END $$;

-- Runs a statement that must fail, and shows its SQLSTATE, message, detail and hint.
CREATE PROCEDURE refused(statement text) LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
BEGIN
    EXECUTE statement;
    RAISE WARNING 'the statement was not refused';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
    RAISE INFO '% %', SQLSTATE, concat_ws(E'\n', SQLERRM, nullif(detail, ''), 'HINT:  ' || nullif(hint, ''));
END $$;

-- Data -------------------------------------------------------------------------------------------

-- Repeatable noise between -1 and 1.
CREATE FUNCTION noise(i bigint, seed bigint) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN hashint8extended(i, seed) / 2::float8 ^ 63;

-- A triangle wave between -1 and 1, since sin() differs between C libraries.
CREATE FUNCTION wave(i bigint, period bigint) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN abs(4 * (i % period)::float8 / period - 2) - 1;

-- Makes the table "readings", one row a minute: x has two decimals, y has all 53 bits, and each has
-- gaps of its own unless told otherwise. ex and ey are their exact values.
CREATE PROCEDURE make_readings(count integer, gaps boolean = true) LANGUAGE sql AS $$
    CREATE TABLE readings AS
    SELECT i, timestamptz '2014-06-01 00:00+00' + i * interval '1 min' AS ts, x, y, exact(x) AS ex, exact(y) AS ey
    FROM generate_series(1, count) AS i, LATERAL (SELECT
        CASE WHEN NOT gaps OR i % 97 <> 0 AND i NOT BETWEEN 300 AND 340
            THEN round(2000 + 400 * wave(i, 700) + 50 * noise(i, 1)) / 100 END AS x,
        CASE WHEN NOT gaps OR i % 211 > 2 AND i NOT BETWEEN 330 AND 420
            THEN -3 - 9 * wave(i + 40, 700) + wave(i, 90) + noise(i, 2) END AS y
    ) AS reading
$$;

RESET client_min_messages;
\set ECHO all
