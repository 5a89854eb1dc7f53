//! The promise: the exact answer is always inside the interval.

use platodb::numeric::Interval;
use platodb::query::{Bounds, Budget, Goal, Settings};
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::generate::{self, pick};
use crate::support::{for_seeds, navigator};

#[test]
fn a_named_statistic_is_inside_its_interval_at_every_max_nodes() {
    for_seeds(500, |rng| {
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
            let width = best.interval.map_or(0.0, |best| best.width());
            assert!(width <= paper.width() * (1.0 + 1e-6), "{query}: {best:?} against {paper:?}");
        }
    });
}

#[test]
fn a_likely_interval_lies_inside_the_guaranteed_one() {
    for_seeds(300, |rng| {
        let case = Case::new(rng, 2, 200, false, true);
        let query = generate::expression(rng, &case.series, 1);
        let (bounds, max_nodes) =
            (pick(rng, &[Bounds::Best, Bounds::Paper]), Some(rng.random_range(0..40)));
        let [likely, sure] = [Some(0.95), None].map(|confidence| {
            let settings = Settings {
                bounds,
                budget: Budget { max_nodes, deadline: None },
                confidence,
                seed: 0,
            };
            navigator(&query, &case.trees, &case.window, settings)
                .run(Goal::Absolute(0.0))
                .unwrap()
                .interval
        });
        if let Some((likely, sure)) = likely.zip(sure) {
            assert_eq!(likely.within(sure), likely, "{query}");
        }
    });
}
