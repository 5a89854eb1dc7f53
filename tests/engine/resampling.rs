//! A resampled tree answers for the bins of its source's points.

use std::rc::Rc;

use platodb::format;
use platodb::query::{Bounds, Goal, Settings};
use platodb::resampling::resample;
use platodb::series::{AxisKind, Bin, Cursor, Series, Window};
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::generate::{self, pick};
use crate::support::{Points, build, build_rows, for_seeds, forest, merge, open, options};

fn rows(points: &Points) -> Vec<(i64, f64)> {
    points.iter().map(|(&time, &value)| (time, value)).collect()
}

/// `None` if a build would refuse them.
fn binned(points: &Points, step: i64, options: &Options) -> Option<Points> {
    let recipe = platodb::tree::Recipe {
        kind: AxisKind::Integer,
        step: Some(step),
        options: options.clone(),
    };
    let (mut times, mut values): (Vec<_>, Vec<_>) = rows(points).into_iter().unzip();
    let series = Series::new(recipe.kind, &mut times, &mut values, recipe.grid()).ok()?;
    let mut cursor = Cursor::new(&series.axis).unwrap();
    Some(
        (0..)
            .zip(&*series.values)
            .map(|(rank, &value)| (cursor.time_at(rank).unwrap(), value))
            .collect(),
    )
}

#[test]
fn its_bounds_hold_for_the_bins_of_the_true_points() {
    for_seeds(300, |rng| {
        let (count, wild) = (pick(rng, &[3, 40, 200, 200, 1500]), rng.random_bool(0.4));
        let mut options = generate::options(rng, count, count < 1000);
        options.bin = pick(rng, &Bin::NAMES).1;
        let series = generate::series(rng, 2, count, wild);
        let step = generate::lag(rng, &series[0]).abs() / pick(rng, &[3, 30]) + 1;
        let (mut case, mut is_valid) = (
            Case { series: vec![], trees: vec![], window: generate::window(rng, &series[0]) },
            true,
        );
        for points in &series {
            let tree = resample(&generate::stored(rng, points, &options), step, usize::MAX);
            let (Ok(tree), Some(points)) = (tree, binned(points, step, &options)) else {
                is_valid = false;
                continue;
            };
            let mut tree = tree.pieces().concat();
            if rng.random_bool(0.3) {
                tree = merge(&[generate::trimmed(rng, &tree)]);
            }
            format::validate(&open(&tree)).unwrap();
            case.trees.push(Some(Rc::new(forest(&[tree]))));
            case.series.push(points);
        }
        let is_at_an_edge =
            wild || series.iter().any(|points| points.keys().any(|&time| time < i64::MIN + step));
        assert!(is_valid || is_at_an_edge);
        if is_valid {
            for query in [
                generate::statistic(rng, &case.series),
                generate::passing(rng, &case.series),
                "min(a)".into(),
            ] {
                case.check_every_stop(&query, pick(rng, &[Bounds::Best, Bounds::Paper]), 4);
            }
        }
    });
}

#[test]
fn exact_samples_give_the_tree_that_a_build_would() {
    let points: Points = (0..9000)
        .filter(|i| i % 11 != 0)
        .map(|i| (i - 4000, (i * i % 977) as f64 / 10.0))
        .collect();
    let resampled = resample(&forest(&[build(&points, &options("{}"))]), 3, usize::MAX).unwrap();
    assert!(
        resampled.pieces().concat() == build_rows(&rows(&points), Some(3), &options("{}")).unwrap()
    );
}

#[test]
fn a_sentinel_does_not_blur_the_bins_beside_it() {
    let mut points: Points = (0..9000).map(|i| (i, (i as f64 / 300.0).sin())).collect();
    points.insert(8000, 3.4e38);
    let tree = resample(&forest(&[build(&points, &options("{}"))]), 10, usize::MAX).unwrap();
    let (series, window) =
        (vec![binned(&points, 10, &options("{}")).unwrap()], Window::between(0, 7000));
    let case =
        Case { series, trees: vec![Some(Rc::new(forest(&[tree.pieces().concat()])))], window };
    for query in ["avg(a)", "max(a)", "stddev(a)", "median(a)"] {
        let answer = case.check(
            query,
            case.truth(query).as_ref(),
            Goal::Absolute(1e-3),
            Settings::default(),
        );
        assert!(answer.met, "{query}: {answer:?}");
    }
}
