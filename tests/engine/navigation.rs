//! Which nodes the navigator reads, and how far the trees take it.

use platodb::format::{Reader, Segment};
use platodb::model::Family;
use platodb::query::{Bounds, Budget, Goal, Settings};
use platodb::series::Window;
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::{Points, ask, build, for_seeds, navigator, nodes, open, options, trees};

const PAPER: Settings = Settings {
    bounds: Bounds::Paper,
    budget: Budget { max_nodes: None, deadline: None },
    confidence: None,
    seed: 0,
};

/// The `L` of every frontier below a node, with the nodes read to reach it.
fn frontiers(reader: &Reader<'_>, segment: &Segment) -> Vec<(f64, u64)> {
    let mut all = vec![(segment.summary().measures.l1.get(), 1)];
    if let Some([left, right]) = reader.children(segment).unwrap() {
        let rights = frontiers(reader, &right);
        for left in frontiers(reader, &left) {
            all.extend(rights.iter().map(|right| (left.0 + right.0, 1 + left.1 + right.1)));
        }
    }
    all
}

fn reduction(reader: &Reader<'_>, segment: &Segment) -> Option<f64> {
    let l1 = |segment: &Segment| segment.summary().measures.l1.get();
    reader.children(segment).unwrap().map(|[left, right]| l1(segment) - l1(&left) - l1(&right))
}

#[test]
fn where_reductions_shrink_with_depth_the_papers_navigator_reads_the_fewest_nodes() {
    let qualified = std::cell::Cell::new(0);
    for_seeds(200, |rng| {
        let (mut value, bend) = (100.0, rng.random_range(-0.05..0.05));
        let mut rise = |i: i64| {
            value += (bend * i as f64).exp() * rng.random_range(0.8..1.2);
            (i, value)
        };
        let points: Points = (0..32).map(&mut rise).collect();
        let tree = build(
            &points,
            &Options { family: Family::CONSTANT, kappa: 2, sample_bits: 0, ..Options::default() },
        );
        let reader = open(&tree);
        let shrinks = |(parent, _): &(Segment, u32)| {
            reader
                .children(parent)
                .unwrap()
                .iter()
                .flatten()
                .all(|child| reduction(&reader, child) <= reduction(&reader, parent))
        };
        if !nodes(&tree).iter().all(shrinks) {
            return;
        }
        qualified.set(qualified.get() + 1);
        let all = frontiers(&reader, &reader.root().unwrap());
        for _ in 0..10 {
            let eps = pick(rng, &all).0 * 1.001;
            let fewest = all.iter().filter(|&&(l1, _)| l1 <= eps).map(|&(_, nodes)| nodes).min();
            // Doubled, the sum is not clamped by the range of the values, so its bound is twice `L`.
            let answer = ask("sum(2 * a)", &trees(&[&tree]), 2.0 * eps, PAPER);
            assert_eq!((answer.met, Some(answer.nodes)), (true, fewest));
        }
    });
    assert!(qualified.get() >= 100, "only {} trees had shrinking reductions", qualified.get());
}

#[test]
fn incremental_updates_agree_with_working_everything_out_afresh() {
    for_seeds(300, |rng| {
        let count = pick(rng, &[30, 200, 1000]);
        let series = generate::series(rng, 3, count, false);
        let mut stored = Vec::new();
        for points in &series {
            let options = generate::options(rng, count, count < 1000);
            stored.push(Some(generate::stored(rng, points, &options)));
        }
        let (query, window) =
            (generate::expression(rng, &series, 1), generate::window(rng, &series[0]));
        let budget = Budget { max_nodes: Some(rng.random_range(0..150)), deadline: None };
        let settings = Settings {
            bounds: pick(rng, &[Bounds::Best, Bounds::Paper]),
            budget,
            confidence: None,
            seed: 0,
        };
        let mut navigator = navigator(&query, &stored, &window, settings);
        while navigator.improve(Goal::Absolute(0.0)).unwrap() {
            assert!(navigator.agrees_with_recomputation().unwrap(), "{query}");
        }
    });
}

#[test]
fn the_mean_and_the_variance_of_a_whole_tree_need_only_its_root() {
    for_seeds(50, |rng| {
        let points = generate::series(rng, 1, 3000, false).remove(0);
        let tree = build(
            &points,
            &Options { family: generate::family(rng), kappa: 100, ..Options::default() },
        );
        for query in ["sum(a)", "avg(a)", "var_samp(a)", "min(a)"] {
            let answer = ask(query, &trees(&[&tree]), 0.0, Settings::default());
            assert!(
                answer.nodes == 1
                    && answer.bound().unwrap() <= 1e-9 * answer.value.unwrap().abs().max(1.0),
                "{query}: {answer:?}"
            );
        }
    });
}

#[test]
fn neither_an_offset_nor_a_spike_outside_the_range_costs_digits() {
    let reading = |i: i64| if i == 3 { 1e140 } else { 1e12 + (i * 37 % 101) as f64 };
    let [a, b] = [1, 7].map(|stride| {
        build(&(0..5000).map(|i| (i, reading(i * stride))).collect(), &Options::default())
    });
    let answer =
        navigator("corr(a, b)", &trees(&[&a, &b]), &Window::between(4, 4500), Settings::default())
            .run(Goal::Absolute(1e-9));
    assert!(answer.unwrap().met);
}

#[test]
fn a_series_that_is_constant_where_it_is_asked_about_has_no_correlation() {
    let flat = build(
        &(0..3000).map(|i| (i, if i < 100 { i as f64 } else { 21.7 })).collect(),
        &Options::default(),
    );
    let ramp = build(&(0..3000).map(|i| (i, i as f64)).collect(), &Options::default());
    let trees = trees(&[&flat, &ramp]);
    assert_eq!(ask("corr(a, b, 100, 2000)", &trees, 0.01, Settings::default()).value, None);
    let variance = ask("var_samp(a, 100, 2000)", &trees, 0.0, Settings::default());
    assert_eq!((variance.value, variance.bound()), (Some(0.0), Some(0.0)));
}

#[test]
fn splits_that_gain_nothing_do_not_stop_the_navigator() {
    let wave = build(
        &(0..4096).map(|i| (i, f64::from(i as i32 / 8 % 2))).collect(),
        &options(r#"{"model": "constant", "kappa": 8, "sample_bits": 0}"#),
    );
    for settings in [Settings::default(), PAPER] {
        assert!(ask("corr(a, b)", &trees(&[&wave, &wave]), 1e-6, settings).met);
    }
}

#[test]
fn a_lag_costs_a_smooth_pair_few_more_nodes() {
    let [a, b] = [900.0, 1300.0].map(|period: f64| {
        build(
            &(0..200_000).map(|i| (i, (i as f64 / period / 9.0).sin())).collect(),
            &Options::default(),
        )
    });
    let [plain, lagged] = ["corr(a, b)", "xcorr(a, b, 777)"]
        .map(|query| ask(query, &trees(&[&a, &b]), 0.01, Settings::default()));
    assert!(plain.met && lagged.met && lagged.nodes <= 3 * plain.nodes, "{plain:?} and {lagged:?}");
}
