//! The promise: the exact answer is always inside the interval.

use std::cell::Cell;

use platodb::numeric::Interval;
use platodb::query::{Bounds, Budget, Goal, Settings};
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::generate::{self, pick};
use crate::support::oracle::judge;
use crate::support::{Points, build, for_seeds, navigator};

#[test]
fn a_named_statistic_is_inside_its_interval_at_every_max_nodes() {
    for_seeds(700, |rng| {
        let count = pick(rng, &[1, 2, 5, 20, 60, 150]);
        let case = Case::new(rng, 2, count, true, false);
        for _ in 0..3 {
            case.check_every_stop(&generate::statistic(rng, &case.series), Bounds::Best, 400);
        }
    });
}

#[test]
fn any_expression_over_any_models_is_inside_its_interval_under_both_bounds() {
    for_seeds(400, |rng| {
        let (count, wild) = (pick(rng, &[3, 12, 40, 90]), rng.random_bool(0.3));
        let case = Case::new(rng, 3, count, wild, true);
        for query in
            [generate::expression(rng, &case.series, 2), generate::statistic(rng, &case.series)]
        {
            case.check_every_stop(&query, Bounds::Best, 12);
            case.check_every_stop(&query, Bounds::Paper, 12);
        }
    });
}

#[test]
fn long_series_are_inside_their_intervals_at_any_eps() {
    for_seeds(60, |rng| {
        let (count, any_model) = (pick(rng, &[700, 3000, 9000]), rng.random_bool(0.3));
        let case = Case::new(rng, 2, count, false, any_model);
        for query in ["corr(a, b)".into(), generate::statistic(rng, &case.series)] {
            let truth = case.truth(&query);
            for eps in [0.3, 0.01, 1e-5, 0.0] {
                let goal = Goal::within(eps, rng.random()).unwrap();
                let answer = case.check(&query, truth.as_ref(), goal, Settings::default());
                if let (Goal::Absolute(eps), Some(bound)) = (goal, answer.bound()) {
                    assert_eq!(answer.met, bound <= eps);
                }
            }
        }
    });
}

#[test]
fn the_best_bounds_are_never_looser_than_the_papers_on_the_same_nodes() {
    for_seeds(500, |rng| {
        let count = pick(rng, &[4, 30, 100]);
        let case = Case::new(rng, 3, count, false, true);
        let query = generate::expression(rng, &case.series, 1);
        let [best, paper] = [Bounds::Best, Bounds::Paper].map(|bounds| {
            let settings = Settings {
                bounds,
                budget: Budget { max_nodes: Some(0), deadline: None },
                confidence: None,
                seed: 0,
            };
            navigator(&query, &case.trees, &case.window, settings).run(Goal::Absolute(0.0)).unwrap()
        });
        // The two reach the paper's figure by different roundings and allowances for underflow, which
        // show where it is next to nothing.
        let is_real = |paper: &Interval| paper.width() > 1e-6 * paper.abs().hi + 1e-290;
        if let Some(paper) = paper.interval.filter(is_real) {
            let is_as_tight = match best.interval {
                Some(best) => best.width() <= paper.width() * (1.0 + 1e-6),
                None => case.truth(&query).is_none(),
            };
            assert!(is_as_tight, "{query}: {best:?} against {paper:?}");
        }
    });
}

#[test]
fn a_likely_interval_lies_inside_the_last_guaranteed_one() {
    let (cases, drawn) = (Cell::new(0), Cell::new(0));
    for_seeds(20, |rng| {
        let a: Points = (0..8000).map(|t| (t, rng.random_range(-1.0..1.0))).collect();
        let share = pick(rng, &[0.0, 1.0, 30.0]);
        let b = a.iter().map(|(&t, a)| (t, share * a + rng.random_range(-1.0..1.0))).collect();
        let (series, options) = ([a, b], Options { kappa: 8, ..Options::default() });
        let stored = series.each_ref().map(|points| build(points, &options));
        let case = Case::of(series.into(), &stored);
        let query = pick(rng, &["corr(a, b)", "covar_pop(a, b)", "sum(a * shift(b, 3))"]);
        let (truth, goal) = (case.truth(query), Goal::Absolute(0.0));
        let budget = Budget { max_nodes: Some(rng.random_range(500..1500)), deadline: None };
        let [one, other] = [0, 1].map(|seed| {
            let settings = Settings { budget, confidence: Some(0.95), seed, ..Settings::default() };
            let mut navigator = navigator(query, &case.trees, &case.window, settings);
            let mut answers = vec![navigator.answer(goal)];
            while navigator.improve(goal).unwrap() {
                answers.push(navigator.answer(goal));
            }
            answers
        });
        // Only draws can make two seeds differ.
        let before_draws = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
        let sure = one[before_draws - 1];
        judge(&sure, truth.as_ref(), query);
        for likely in one[before_draws..].iter().map(|answer| answer.interval.unwrap()) {
            assert_eq!(likely.within(sure.interval.unwrap()), likely, "{query}");
        }
        cases.update(|count| count + 1);
        drawn.update(|count| count + u32::from(one.last().unwrap().interval != sure.interval));
    });
    assert!(2 * drawn.get() > cases.get(), "draws narrowed {drawn:?} of {cases:?}");
}

#[test]
fn more_nodes_never_lose_an_interval_where_the_samples_cannot_tell_a_divisor_from_zero() {
    // In the range, `a` varies by far less than its samples show, and `b` by no more than a rounding.
    let reading =
        |i: i64| if (40..50).contains(&i) { 0.3 + i as f64 * 1e-12 } else { (i as f64).sin() };
    let series = |value: &dyn Fn(i64) -> f64| (0..100).map(|i| (i, value(i))).collect();
    let case = Case::by_default(vec![series(&reading), series(&|i| i as f64 / 10.0)]);
    for query in [
        "corr(a, b, 40, 49)",
        "corr(a, b - shift(b, 1))",
        "avg(a) filter (where a >= 0.3 and a < 0.3000001)",
        "max(b) filter (where a >= 0.3 and a < 0.3000001)",
    ] {
        let truth = case.truth(query);
        let answer = case.check(query, truth.as_ref(), Goal::Absolute(0.01), Settings::default());
        assert!(truth.is_some() && answer.interval.is_some() && !answer.met, "{query}: {answer:?}");
        case.check_every_stop(query, Bounds::Best, 40);
    }
}

#[test]
fn a_quotient_of_ordinary_series_meets_an_ordinary_eps() {
    for_seeds(20, |rng| {
        let series =
            [0, 1].map(|_| pick(rng, &[0, 3, 4, 5])).map(|form| generate::sensor(rng, form, true));
        let case = Case::by_default(series.into());
        for query in [
            "regr_slope(a, shift(b, 7))",
            "regr_intercept(a, b, 100, 3000)",
            "stddev(a) / stddev(b, 100, 3000)",
            "stddev(a - b) filter (where b > 0.123)",
        ] {
            let (truth, goal) = (case.truth(query), Goal::Absolute(0.05));
            let answer = case.check(query, truth.as_ref(), goal, Settings::default());
            assert!(answer.met, "{query}: {answer:?}");
        }
    });
}

#[test]
fn a_root_is_met_only_once_its_operand_is_known_not_to_be_negative() {
    let points: Points = (0..5000).map(|i| (i, (i * i % 101) as f64)).collect();
    let mean = points.range(7..=4000).map(|(_, value)| value).sum::<f64>() / 3994.0;
    let case = Case::by_default(vec![points.clone(), points]);
    for (query, is_defined) in [
        (format!("sqrt(avg(a, 7, 4000) - {})", mean + 1e-3), false),
        (format!("sqrt(avg(a, 7, 4000) - {})", mean - 1e-3), true),
        ("sqrt(avg((a - b) * (a - b)))".into(), true),
    ] {
        let answer = case.check(
            &query,
            case.truth(&query).as_ref(),
            Goal::Absolute(9.0),
            Settings::default(),
        );
        assert_eq!((answer.met, answer.value.is_some()), (is_defined, is_defined), "{query}");
    }
}
