//! Filters and percentiles over series that are long enough for their short cuts.

use std::rc::Rc;

use platodb::query::{Goal, Settings};
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::case::{ALMOST_EXACT, Case};
use crate::support::generate::{self, pick};
use crate::support::oracle::exact;
use crate::support::{Points, build, for_seeds, forest, navigator};

#[test]
fn a_filtered_statistic_is_inside_its_interval() {
    for_seeds(150, |rng| {
        let (form, is_clean) = (rng.random_range(0..6), rng.random());
        let series =
            [form, pick(rng, &[0, form])].map(|form| generate::sensor(rng, form, is_clean));
        let limit = *series[1].values().nth(rng.random_range(0..1000)).unwrap();
        let options = Options {
            kappa: pick(rng, &[100, 400, 1536, 5000]),
            sample_bits: pick(rng, &[4, 16, 16, 32]),
            ..Options::default()
        };
        let statistics =
            ["avg(a)", "count(a)", "max(a)", "sum(b)", "var_pop(b)", "covar_pop(a, b)"];
        let query = format!(
            "{} filter (where b {} {limit:e}{})",
            pick(rng, &statistics),
            pick(rng, &["<", "<=", "<>", ">=", ">"]),
            pick(rng, &["", "", " and a < 5"]),
        );
        let stored = series.each_ref().map(|points| build(points, &options));
        let mut case = Case::of(series.into(), &stored);
        if !is_clean {
            case.trees[0] = Some(Rc::new(forest(&generate::parts(rng, &case.series[0], &options))));
        }
        case.check(&query, case.truth(&query).as_ref(), ALMOST_EXACT, Settings::default());
    });
}

#[test]
fn a_filtered_scan_reads_each_block_once_and_a_frontier_takes_over_where_that_is_not_enough() {
    let noise = |i: i64| ((i * i) % 97) as f64;
    let flicker: Points = (0..12_000).map(|i| (i, noise(i))).collect();
    let case = Case::by_default(vec![flicker.clone(), flicker]);
    for limit in ["50", "avg(b)"] {
        let query = format!("corr(a, b) filter (where b > {limit})");
        let [scanned, thorough] = [0.01, 0.0].map(|eps| {
            case.check(&query, Some(&exact(1.0)), Goal::Absolute(eps), Settings::default())
        });
        assert!(scanned.met && scanned.nodes < thorough.nodes, "{scanned:?}, {thorough:?}");
    }

    // Only exact samples show so small a spread, so far from zero.
    let large = (0..6000).map(|i| (i, (1e13 + [0.0, 1.0, 7.0][i as usize % 3]) / 100.0));
    let (case, query) =
        (Case::by_default(vec![large.collect()]), "var_pop(a) filter (where a > 1e11)");
    let answer =
        case.check(query, case.truth(query).as_ref(), Goal::Relative(1e-6), Settings::default());
    assert!(answer.met, "{answer:?}");
}

#[test]
fn a_filtered_scan_sees_that_a_stuck_sensor_has_no_correlation() {
    let switch: Points = (0..3000).map(|i| (i, if i * i % 97 > 50 { 0.7 } else { 0.1 })).collect();
    let case = Case::by_default(vec![switch.clone(), switch]);
    let [scanned, thorough] = [0.01, 0.0].map(|eps| {
        let query = "corr(a, b) filter (where b > 0.5)";
        let mut navigator = navigator(query, &case.trees, &case.window, Settings::default());
        let answer = navigator.run(Goal::Absolute(eps)).unwrap();
        assert!(navigator.is_undefined());
        answer.nodes
    });
    assert!(scanned <= thorough, "{scanned} nodes, against {thorough}");
}

#[test]
fn a_filtered_scan_allows_for_rounded_samples_and_for_decimals_that_are_off_their_line() {
    let check = |series: Vec<Points>, query: &str| {
        let case = Case::by_default(series);
        case.check(query, case.truth(query).as_ref(), ALMOST_EXACT, Settings::default());
    };
    let series =
        |count: i64, value: &dyn Fn(i64) -> f64| (0..count).map(|i| (i, value(i))).collect();
    // One point ties with the limit, and no other is near it.
    for tie in 700..708 {
        let gate = series(1000, &|i| if i == tie { 0.3 } else { (i as f64).sin() / 9.0 });
        check(vec![series(1000, &|i| (i as f64).cos()), gate], "sum(a) filter (where b >= 0.3)");
    }
    let large = series(60_000, &|i| (1e13 + [0.0, 1.0, 7.0][i as usize % 3]) / 100.0);
    check(vec![large], "var_pop(a) filter (where a > 1e11)");
    // Each point rounds in its own way, so this does not cancel about the other series' mean.
    let large = series(1000, &|i| (1e13 + (i % 7) as f64) / 100.0);
    check(vec![large, series(1000, &|i| (i % 7) as f64)], "covar_pop(a, b) filter (where b > 0)");
}

/// Checks some percentiles of 2¹⁷ + 1 points, and gives the most nodes that one took.
fn percentiles(points: Points) -> u64 {
    let mut sorted: Vec<f64> = points.values().copied().collect();
    sorted.sort_by(f64::total_cmp);
    assert_eq!(sorted.len(), (1 << 17) + 1);
    let case = Case::by_default(vec![points]);
    let check = |(series, sign, fraction): (&str, f64, f64)| {
        let rank =
            (f64::from(1 << 17) * if sign > 0.0 { fraction } else { 1.0 - fraction }) as usize;
        let (query, truth) =
            (format!("percentile({series}, {fraction})"), exact(sign * sorted[rank]));
        let answer = case.check(&query, Some(&truth), Goal::Absolute(0.01), Settings::default());
        assert!(answer.met, "{query}: {answer:?}");
        answer.nodes
    };
    let asked = [("a", 1.0, 0.125), ("a", 1.0, 0.875), ("a", 1.0, 0.9921875), ("-a", -1.0, 0.5)];
    asked.map(check).into_iter().max().unwrap()
}

#[test]
fn a_percentile_holds_whether_or_not_its_pilot_is_right() {
    let series = |value: fn(i64) -> f64| (0..=1 << 17).map(|i| (i, value(i))).collect::<Points>();
    let plain =
        percentiles(series(|i| (i as f64 / 99.0).sin() * 9.0 + (i * i % 101) as f64 / 77.0));
    percentiles(series(|i| (i * i % 5) as f64));
    // A pilot takes every so many points of a block, and sees nothing but these.
    let misled = percentiles(series(
        |i| if i % 2 == 0 { 500.0 } else { (i * i % 1009) as f64 } + (i % 3) as f64,
    ));
    assert!(misled > plain * 5 / 4, "{misled} nodes, against {plain}");
}
