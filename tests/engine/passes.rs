//! Percentiles, ends, counters, filters and time: inside their intervals, and those narrow enough to use.

use platodb::query::{Bounds, Budget, Goal, Settings};
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::generate::{self, pick};
use crate::support::oracle::exact;
use crate::support::{Points, Rng, build, for_seeds, merge, options};

/// Gives the nodes that it took.
fn meets(case: &Case, query: &str, goal: Goal) -> u64 {
    let answer = case.check(query, case.truth(query).as_ref(), goal, Settings::default());
    assert!(answer.met, "{query}: {answer:?}");
    answer.nodes
}

/// A daily cycle with noise, with a share of its times missing.
fn weather(rng: &mut Rng, count: i64, missing: f64, value: impl Fn(f64) -> f64) -> Points {
    let point = |i: i64| {
        let reading = 20.0 + 10.0 * (i as f64 / 229.0).sin() + i as f64 / 4e3 + rng.random::<f64>();
        (!rng.random_bool(missing)).then_some((60 * i, value(reading)))
    };
    (0..count).filter_map(point).collect()
}

#[test]
fn a_pass_is_inside_its_interval_at_every_max_nodes() {
    for_seeds(900, |rng| {
        let (count, wild) = (pick(rng, &[1, 2, 5, 20, 70]), rng.random_bool(0.4));
        let case = Case::new(rng, 2, count, wild, true);
        let bounds = pick(rng, &[Bounds::Best, Bounds::Best, Bounds::Paper]);
        case.check_every_stop(&generate::passing(rng, &case.series), bounds, 40);
    });
}

#[test]
fn passes_over_long_series_are_inside_their_intervals_at_any_eps() {
    for_seeds(40, |rng| {
        let (count, any_model) = (pick(rng, &[700, 3000, 9000]), rng.random_bool(0.3));
        let case = Case::new(rng, 2, count, false, any_model);
        let query = generate::passing(rng, &case.series);
        let truth = case.truth(&query);
        for (eps, max_nodes) in [(0.1, None), (0.0, None), (0.0, Some(rng.random_range(0..300)))] {
            let settings =
                Settings { budget: Budget { max_nodes, deadline: None }, ..Settings::default() };
            case.check(&query, truth.as_ref(), Goal::within(eps, rng.random()).unwrap(), settings);
        }
    });
}

#[test]
fn a_condition_with_undefined_numbers_is_inside_its_interval_at_every_max_nodes() {
    for_seeds(400, |rng| {
        let count = pick(rng, &[1, 5, 20, 70]);
        let case = Case::new(rng, 2, count, false, false);
        let statistic = pick(rng, &["count(a)", "count(a)", "avg(b)", "median(a)", "corr(a, b)"]);
        let condition = generate::condition_with_nulls(rng, &case.series, 2);
        case.check_every_stop(&format!("{statistic} filter (where {condition})"), Bounds::Best, 12);
    });
}

#[test]
fn a_comparison_with_an_undefined_number_is_neither_true_nor_false() {
    let case = Case::by_default(vec![(1..=10).map(|i| (i, i as f64)).collect()]);
    for null in ["avg(a) filter (where a > 100)", "median(a, 20, 30)", "corr(a, 0 * a)", "1 / 0"] {
        for (query, count) in [
            ("count(a) filter (where a > NULL)", 0.0),
            ("count(a) filter (where not a > NULL)", 0.0),
            ("count(a) filter (where a <> NULL or a = NULL)", 0.0),
            ("count(a) filter (where a > 6 or a > NULL)", 4.0),
            ("count(a) filter (where a > 6 and a > NULL)", 0.0),
            ("count(a) filter (where not (a > 6 or a > NULL))", 0.0),
            ("count(a) filter (where not (a - NULL > 0 and a > 6))", 6.0),
            ("count(a) filter (where a > avg(a) filter (where a > 6 or a > NULL))", 2.0),
            ("count(a - NULL)", 0.0),
        ] {
            let query = query.replace("NULL", null);
            assert_eq!(case.truth(&query), Some(exact(count)), "{query}");
            meets(&case, &query, Goal::Absolute(0.0));
        }
    }
}

#[test]
fn decimal_readings_give_exact_counts_ranks_and_ends() {
    for_seeds(1, |rng| {
        let case = Case::by_default(
            [0.0, 0.1]
                .map(|missing| weather(rng, 9001, missing, |x| (x * 10.0).round() / 10.0))
                .into(),
        );
        for query in [
            "median(a)",
            "percentile(a, 0.25) - first(b) * 0 - last(b) * 0",
            "count(a) filter (where a >= 25.3 and not b = 26.1)",
            "count(a) filter (where a - b > 0)",
            "count(a) filter (where a > median(a))",
            "max(a) filter (where b < 15)",
            "last(time) filter (where a > 31)",
        ] {
            meets(&case, query, Goal::Absolute(0.0));
        }
    });
}

#[test]
fn many_digit_readings_with_a_sentinel_meet_an_ordinary_eps() {
    for_seeds(1, |rng| {
        let mut series = [0.0, 0.1].map(|missing| weather(rng, 9000, missing, |x| x));
        series[0].insert(60 * 4000, -3.4e38);
        let case = Case::by_default(series.into());
        for query in [
            "percentile(a, 0.95)",
            "median(abs(a - b))",
            "count(a) filter (where a > 25)",
            "corr(a, b) filter (where a > 25 or (a > 0 and b < 12))",
            "stddev(a) filter (where a > -1000)",
            "regr_slope(a, time) filter (where a > -1000)",
            "regr_slope(b, time)",
            "avg(b) filter (where abs(b - avg(b)) < stddev(b))",
        ] {
            meets(&case, query, Goal::Relative(0.01));
        }
    });
}

#[test]
fn a_counter_that_rests_is_not_taken_to_reset() {
    for_seeds(4, |rng| {
        let (mut total, resets) = (1e4, pick(rng, &[0.0, 0.001]));
        let reading = |i: i64| {
            total += if rng.random_bool(0.3) { 0.0 } else { rng.random() };
            total *= f64::from(!rng.random_bool(resets));
            (i, total)
        };
        let points: Points = (0..8000).map(reading).collect();
        let case = Case::by_default(vec![points]);
        meets(&case, "increase(a, 100, 7000)", Goal::Relative(1e-4));
        let nodes = meets(&case, "increase(a)", Goal::Relative(1e-4));
        assert!(resets > 0.0 || nodes == 1, "{nodes} nodes");
    });
}

#[test]
fn merged_counters_still_rise() {
    let points: Points = (0..6000).map(|i| (i, (i / 3) as f64 / 7.0)).collect();
    let part = |from: i64| {
        build(&points.range(from..from + 1000).map(|(&t, &x)| (t, x)).collect(), &options("{}"))
    };
    let merged = merge(&[0, 1000, 2000, 3000, 4000, 5000].map(part));
    assert_eq!(meets(&Case::of(vec![points], &[merged]), "increase(a)", Goal::Relative(1e-12)), 1);
}

#[test]
fn nodes_answer_where_they_can() {
    let points: Points = (0..20_000).map(|i| (i, i as f64 / 3.0 + (i % 7) as f64)).collect();
    let case = Case::of(vec![points.clone()], &[build(&points, &options(r#"{"kappa": 20}"#))]);
    for query in ["regr_slope(a, time)", "median(a)", "count(a) filter (where a > 5000)", "last(a)"]
    {
        let nodes = meets(&case, query, Goal::Relative(0.01));
        assert!(nodes < 100, "{query} read {nodes} of 4,000 nodes");
    }
}

#[test]
fn ties_at_a_limit_may_move_a_percentile_either_way() {
    let ramp: Points = (0..600).map(|i| (i, i as f64)).collect();
    let is_tie = |i: i64| i < 300 && i % 2 == 0;
    let gate =
        (0..600).map(|i| (i, if is_tie(i) { 0.3 } else { (i as f64 * 1.7).sin() })).collect();
    let case = Case::by_default(vec![ramp, gate]);
    for (series, fraction) in [("a", 0.5), ("-a", 0.5), ("a", 0.1), ("-a", 0.9)] {
        let query = format!("percentile({series}, {fraction}) filter (where b >= 0.3)");
        case.check_every_stop(&query, Bounds::Best, 3);
    }
}

#[test]
fn a_tie_at_a_limit_may_be_the_extreme() {
    let series = |tied: f64, other: fn(f64) -> f64| {
        (0..600).map(|i| (i, if i == 250 { tied } else { other(i as f64) })).collect()
    };
    let case = Case::by_default(vec![series(9.0, f64::cos), series(0.3, |x| (x * 1.7).sin())]);
    for statistic in ["max(a)", "min(-a)"] {
        for comparison in [">=", ">"] {
            let query = format!("{statistic} filter (where b {comparison} 0.3)");
            case.check_every_stop(&query, Bounds::Best, 3);
        }
    }
}

#[test]
fn a_counter_may_be_reset_in_rows_that_a_filter_leaves_out() {
    let series = |value: fn(i64) -> f64| (0..3000).map(|i| (i, value(i))).collect::<Points>();
    let series = [series(|i| (i % 1000) as f64), series(|i| f64::from((i + 200) % 1000 >= 400))];
    let stored = series.each_ref().map(|points| build(points, &options(r#"{"kappa": 20}"#)));
    let case = Case::of(series.into(), &stored);
    let query = "increase(a) filter (where b > 0)";
    meets(&case, query, Goal::Relative(1e-9));

    // From point 799 to point 1200, it falls by less than rounded samples can show.
    let level =
        |i: i64| if i < 1000 { (i as f64).sqrt() } else { ((i - 401) as f64).sqrt() - 1e-9 };
    let series = [(0..3000).map(|i| (i, level(i))).collect(), case.series[1].clone()];
    let stored = series.each_ref().map(|points| build(points, &options(r#"{"kappa": 100}"#)));
    Case::of(series.into(), &stored).check_every_stop(query, Bounds::Best, 3);
}

#[test]
fn a_few_ties_widen_a_slope_only_by_their_own_terms() {
    // The points that pass are at the start of the series, with a tie at each end of them.
    let gate =
        |i: i64| if i == 0 || i == 599 { 0.3 } else { f64::from(i < 600) + (i as f64).sin() / 9.0 };
    let series = |value: &dyn Fn(i64) -> f64| (0..1400).map(|i| (i, value(i))).collect();
    let case = Case::by_default(vec![series(&|i| i as f64 / 7.0), series(&gate)]);
    // Each tie is half a percent of either moment.
    meets(&case, "regr_slope(a, time) filter (where b > 0.3)", Goal::Relative(0.012));
    meets(&case, "corr(a, time) filter (where b > 0.3)", Goal::Absolute(0.012));
}

fn tabulate(count: i64, value: impl Fn(i64) -> f64) -> Points {
    (1..=count).map(|i| (i, value(i))).collect()
}

#[test]
fn undecided_rows_widen_a_moment_only_by_their_distance_from_its_mean() {
    // Forty of some 14,000 points tie, and they are 5,000 from the mean time on average.
    let gate = tabulate(20_000, |i| if i % 500 == 0 { 0.5 } else { (i as f64 / 50.0).sin() + 1.0 });
    let case = Case::by_default(vec![gate, tabulate(20_000, |i| i as f64)]);
    for series in ["time", "b"] {
        meets(&case, &format!("avg({series}) filter (where a > 0.5)"), Goal::Absolute(8.0));
        meets(&case, &format!("var_pop({series}) filter (where a > 0.5)"), Goal::Relative(0.003));
    }
}

#[test]
fn a_slope_has_a_bound_where_half_of_its_rows_are_undecided() {
    let wave = |i: i64| (i as f64).sin();
    let near_limit = |i: i64| 0.5 + (i % 9 / 8) as f64 * wave(i).powi(2) / 9.0;
    let gate =
        tabulate(
            3000,
            |i| if (120..=200).contains(&i) { near_limit(i) } else { 1.0 + wave(i) / 3.0 },
        );
    let case = Case::by_default(vec![tabulate(3000, |i| (i * 7 % 11) as f64), gate]);
    meets(&case, "regr_slope(a, time, 100, 135) filter (where b > 0.5)", Goal::Absolute(0.3));
}

#[test]
fn nodes_answer_under_a_filter_that_they_decide() {
    let slow = |i: i64| 20.0 + i as f64 / 2e4 + (i as f64 / 3e3).sin();
    let case = Case::by_default(vec![tabulate(100_000, |i| (slow(i) * 100.0).round() / 100.0)]);
    for statistic in ["percentile(a, 0.99)", "max(a * a / 40)"] {
        let query = format!("{statistic} filter (where a > -9000)");
        let nodes = meets(&case, &query, Goal::Absolute(1.0));
        assert!(nodes < 100, "{query} read {nodes} nodes");
    }
}

#[test]
fn exact_zeros_and_ends_stay_exact() {
    let rain = tabulate(20_000, |i| if i % 1000 < 3 { (i % 7 + 1) as f64 / 10.0 } else { 0.0 });
    let pressure =
        tabulate(20_000, |i| if i % 300 == 0 { 5e3 } else { (1e4 + (i % 50) as f64) / 10.0 });
    let case = Case::by_default(vec![rain, pressure, tabulate(100, |i| (i as f64).sqrt())]);
    meets(&case, "sum(a * b, 1200, 1899)", Goal::Relative(0.01));
    meets(&case, "increase(c, 50, 50)", Goal::Absolute(0.0));

    let rising = tabulate(1000, |i| (i * i) as f64 / 7.0);
    let gate = tabulate(1000, |i| f64::from(i % 2 == 1 || i == 1000));
    let stored = [build(&rising, &options(r#"{"sample_bits": 0}"#)), build(&gate, &options("{}"))];
    meets(
        &Case::of(vec![rising, gate], &stored),
        "last(a) filter (where b > 0)",
        Goal::Absolute(0.0),
    );
}

#[test]
fn a_residual_that_no_line_in_rank_sees_may_still_follow_time() {
    let case = Case::by_default(vec![Points::from([(0, 1.0), (1, -1.0), (2, -1.0), (1000, 1.0)])]);
    case.check_every_stop("covar_pop(a, time)", Bounds::Best, 3);
}
