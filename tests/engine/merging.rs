//! Merging and trimming. That their results are sound is tested with all other trees, in `bounds`.

use std::rc::Rc;

use platodb::Error;
use platodb::format::{self, Forest, validate};
use platodb::model::MODELS;
use platodb::query::Settings;
use platodb::series::AxisKind;
use platodb::tree::Options;
use rand::seq::SliceRandom;
use rand::{Rng as _, SeedableRng};

use crate::support::generate::{self, pick};
use crate::support::{
    Points, Rng, ask, build, for_seeds, forest, merge, nodes, open, options, trees,
};

/// Two related sensors with slow swings, drift and a little noise, read to two decimals.
fn sensors(count: i64) -> [Points; 2] {
    let mut rng = Rng::seed_from_u64(1);
    [700.0, 1100.0].map(|period: f64| {
        let mut drift = 0.0;
        let mut reading = |i: f64| {
            drift += rng.random_range(-0.02..0.02);
            20.0 + 3.0 * (i / 1500.0).sin()
                + (i / period).sin()
                + drift
                + rng.random_range(-0.05..0.05)
        };
        (0..count).map(|i| (5 * i, (100.0 * reading(i as f64)).round() / 100.0)).collect()
    })
}

fn cut(points: &Points, size: usize, options: &Options) -> Vec<Vec<u8>> {
    let rows: Vec<(i64, f64)> = points.clone().into_iter().collect();
    rows.chunks(size).map(|part| build(&part.iter().copied().collect(), options)).collect()
}

#[test]
fn a_merge_is_valid_and_does_not_depend_on_the_order_of_its_parts() {
    for_seeds(200, |rng| {
        let count = pick(rng, &[2, 40, 600]);
        let (points, options) =
            (generate::series(rng, 1, count, true).remove(0), generate::options(rng, count, true));
        let mut parts = generate::parts(rng, &points, &options);
        let merged = merge(&parts);
        assert_eq!(validate(&open(&merged)), Ok(()));
        assert_eq!(open(&merged).header().sizes.points as usize, points.len());
        parts.shuffle(rng);
        assert_eq!(merge(&parts), merged);
    });
}

#[test]
fn a_merge_reuses_the_subtrees_of_its_parts() {
    let [points, _] = sensors(40_000);
    let parts = cut(&points, 10_000, &options(r#"{"kappa": 100}"#));
    let old: Vec<_> = parts
        .iter()
        .flat_map(|part| nodes(part))
        .map(|(segment, _)| segment.node.summary)
        .collect();
    let merged = nodes(&merge(&parts));
    let new = merged.iter().filter(|(segment, _)| !old.contains(segment.summary())).count();
    assert!(new < merged.len() / 20, "{new} of {} nodes are new", merged.len());
}

#[test]
fn an_overlap_is_named() {
    let part =
        |times: [i64; 2]| open(&build(&times.map(|time| (time, 1.0)).into(), &Options::default()));
    let error = Forest::new(vec![part([7, 20]), part([30, 40]), part([1, 9])]).err();
    assert_eq!(error, Some(Error::Overlap(AxisKind::Integer.time(7), AxisKind::Integer.time(9))));
}

#[test]
fn after_a_thousand_appends_a_tree_is_shallow_and_about_as_quick_as_a_fresh_one() {
    check_a_thousand_appends(true);
}

#[test]
#[ignore = "each append fits these models to all samples again, so make test-long runs it"]
fn the_same_holds_for_models_that_are_no_polynomials() {
    check_a_thousand_appends(false);
}

fn check_a_thousand_appends(of_polynomials: bool) {
    let series = sensors(12_000);
    let models = MODELS.iter().filter(|model| model.is_polynomial() == of_polynomials);
    for model in models.map(|model| model.name()) {
        for split in ["aligned", "l2", "l1"] {
            let json = format!(r#"{{"model": "{model}", "split": "{split}", "kappa": 200}}"#);
            let fresh = series.each_ref().map(|points| build(points, &options(&json)));
            let append = |points| {
                cut(points, 12, &options(&json))
                    .into_iter()
                    .reduce(|tree, part| merge(&[tree, part]))
                    .unwrap()
            };
            let grown = series.each_ref().map(append);
            assert!(nodes(&grown[0]).iter().all(|&(_, depth)| depth <= 16), "{json}");
            for eps in [0.05, 0.01, 0.001] {
                let [fresh, grown] = [&fresh, &grown]
                    .map(|[a, b]| ask("corr(a, b)", &trees(&[a, b]), eps, Settings::default()));
                assert!(
                    grown.met && grown.nodes <= 2 * fresh.nodes,
                    "{json} at {eps}: {grown:?} against {fresh:?}"
                );
            }
        }
    }
}

#[test]
fn parts_that_are_left_unmerged_answer_as_their_merge_does() {
    let parts = sensors(20_000).map(|points| cut(&points, 3000, &Options::default()));
    let unmerged = parts.iter().map(|parts| Some(Rc::new(forest(parts)))).collect();
    let merged = trees(&[&merge(&parts[0]), &merge(&parts[1])]);
    let [unmerged, merged] =
        [unmerged, merged].map(|trees| ask("corr(a, b)", &trees, 1e-9, Settings::default()));
    assert!(unmerged.met && merged.met && unmerged.count == merged.count);
    assert!((unmerged.value.unwrap() - merged.value.unwrap()).abs() <= 2e-9);
}

#[test]
fn a_trimmed_tree_fits_and_loses_samples_first_and_accuracy_by_degrees() {
    let whole = sensors(20_000).map(|points| build(&points, &options(r#"{"kappa": 200}"#)));
    let header = open(&whole[0]).header().clone();
    let mut previous_bound = 0.0;
    for room in [1 << 30, header.bytes() * 3 / 4, header.summary_bytes(), 8000, 2000, 500, 230] {
        let [a, b] = whole
            .each_ref()
            .map(|tree| format::trim(&open(tree), room as i64).unwrap().pieces().concat());
        let sizes = open(&a).header().sizes;
        assert_eq!(validate(&open(&a)), Ok(()));
        assert!(a.len() as u64 <= room && (a == whole[0] || a.len() as u64 + 400 > room));
        assert_eq!(sizes.nodes == header.sizes.nodes, room >= header.summary_bytes());
        assert_eq!(sizes.sample_bytes > 0, room > header.summary_bytes());
        let bound = ask("corr(a, b)", &trees(&[&a, &b]), 0.0, Settings::default()).bound().unwrap();
        assert!(bound > previous_bound, "{bound} in {room} bytes");
        previous_bound = bound;
    }
    assert_eq!(
        format::trim(&open(&whole[0]), 229).err(),
        Some(Error::TrimTooSmall { max_bytes: 229, least: 230 })
    );
}
