-- The oracle itself: it is exact, agrees with PostgreSQL, and can say no.
\getenv tests PG_ABS_SRCDIR
\i :tests/common.sql

SELECT exact(0.1), exact(-2.5), exact(0), exact(2 ^ 70);
SELECT exact(5e-324) * 2::numeric ^ 1074 = 1 AS subnormal,
    exact(1.7976931348623157e308) = 2::numeric ^ 1024 - 2::numeric ^ 971 AS largest;
SELECT bool_and(exact(v)::float8 = v AND exact(v * 2) = exact(v) * 2) AS round_trips
FROM generate_series(-300, 300, 7) AS e, LATERAL (SELECT noise(e, 1) * 10 ^ e) AS s (v);
SELECT quotient(exact(15e-324), 3) = exact(5e-324) AS quotient, root(exact(5e-324) * exact(5e-324)) = exact(5e-324) AS root,
    abs(root(2) * root(2) - 2) < 1e-79 AS irrational;

CALL make_readings(500);
SELECT statistic, n, abs(exact - (to_jsonb(builtin) ->> statistic)::numeric) < 1e-9 AS agrees
FROM (
    SELECT array_agg(ex) AS a, array_agg(ey) AS b FROM readings
) AS series, exact_statistics(a, b), (
    SELECT sum(x), avg(x), min(x), max(x), var_samp(x), var_pop(x), stddev_samp(x), stddev_pop(x),
        corr(x, y), covar_samp(x, y), covar_pop(x, y), regr_slope(x, y), regr_intercept(x, y)
    FROM readings
) AS builtin;

SELECT what, holds(r::approx_result, truth), meets(r::approx_result, truth, 1) FROM (VALUES
    ('right', '(2,1,1,3,t,1,1)', 3),
    ('just outside', '(2,1,1,3,t,1,1)', 3 + 1e-40),
    ('bound too short', '(2,0.9,1,3,t,1,1)', 2),
    ('answer outside', '(4,3,1,3,t,1,1)', 2),
    ('too wide', '(2,2,0,4,t,1,1)', 2),
    ('unbounded', '(2,,,,f,1,1)', 2),
    ('undefined', '(,,,,f,0,1)', NULL),
    ('should be undefined', '(2,1,1,3,t,1,1)', NULL),
    ('no result', NULL, 2)
) AS cases (what, r, truth);
CALL refused('SELECT 1');
