//! What a build puts in a tree.

use num_traits::{Signed, Zero};
use platodb::Error;
use platodb::format::SampleStream;
use platodb::model::Family;
use platodb::series::AxisKind;
use platodb::tree::{Options, Split};
use rand::Rng as _;
use rand::seq::SliceRandom;

use crate::support::generate::{self, pick};
use crate::support::oracle::{Exact, exact};
use crate::support::{Points, build, build_rows, for_seeds, merge, nodes, open, options};

fn positioned(values: impl IntoIterator<Item = f64>) -> Points {
    (1..).zip(values).collect()
}

/// Each sample with the error that its block declares.
fn samples(tree: &[u8]) -> Vec<(f64, f64)> {
    let reader = open(tree);
    let root = reader.root().unwrap();
    let mut stream = SampleStream::below(&reader, &root, root.ranks()).unwrap();
    let sample = |rank: u32| {
        let (block, ranks) = stream.block_at(rank).unwrap();
        (block.values()[(rank - ranks.start) as usize], block.header.peak_error.get())
    };
    root.ranks().map(sample).collect()
}

#[test]
fn the_measures_of_built_and_merged_lines_bound_the_exact_residuals() {
    for_seeds(300, |rng| {
        let count = pick(rng, &[2, 9, 50]);
        let points = generate::series(rng, 1, count, true).remove(0);
        let options = generate::options(rng, count, false);
        let tree = if rng.random() {
            build(&points, &options)
        } else {
            merge(&generate::parts(rng, &points, &options))
        };
        let values: Vec<f64> = points.into_values().collect();
        for (segment, _) in nodes(&tree) {
            let (summary, measures) = (segment.summary(), segment.summary().measures);
            let n = exact(summary.count.into());
            let slope = exact(summary.coefficients.get(1).copied().unwrap_or(0.0));
            let [mut l1, mut squares, mut along_one, mut along_u, mut u_squares] =
                [(); 5].map(|()| Exact::zero());
            for (j, &value) in
                values[segment.rank as usize..][..summary.count as usize].iter().enumerate()
            {
                let u = exact(2.0 * j as f64 + 1.0) / &n - exact(1.0);
                let fit = exact(summary.min) + exact(summary.coefficients[0]) + &slope * &u;
                let e = exact(value) - &fit;
                assert!(
                    e.abs() <= exact(measures.peak.get())
                        && fit.abs() <= exact(measures.fit_peak.get())
                );
                (l1, squares) = (l1 + e.abs(), squares + &e * &e);
                (along_one, along_u, u_squares) =
                    (along_one + &e, along_u + &e * &u, u_squares + &u * &u);
            }
            let (norm, slack) = (exact(measures.norm.get()), exact(measures.slack.get()));
            assert!(l1 <= exact(measures.l1.get()) && squares <= norm.pow(2), "{summary:?}");
            assert!(norm <= slack || (&norm - &slack).pow(2) <= squares, "{summary:?}");
            let mut projected = along_one.pow(2) / &n;
            if options.family.holds_lines() && summary.count > 1 {
                projected += along_u.pow(2) / u_squares;
            }
            assert!(projected <= slack.pow(2), "{summary:?}");
        }
    });
}

#[test]
fn every_model_fits_by_least_squares() {
    for_seeds(100, |rng| {
        let count = pick(rng, &[3, 17, 64, 5000]);
        let summary = generate::family(rng).fit(&generate::values(rng, count, false));
        assert!(summary.is_least_squares(), "{summary:?}");
    });
}

#[test]
fn each_model_reproduces_a_member_of_its_family() {
    let turn = |i: f64| std::f64::consts::TAU * i / 96.0;
    let members: [(&str, &dyn Fn(f64) -> f64); 5] = [
        ("constant", &|_| 4.2),
        ("linear", &|i| 3.0 - 0.5 * i),
        ("chebyshev", &|i| (i - 20.0) * (i - 50.0) * (i - 70.0) / 1e4),
        ("fourier", &|i| 1.0 + turn(i).sin() - 3.0 * (2.0 * turn(i)).cos()),
        ("haar", &|i| [5.0, -1.0, 2.0, 9.0][i as usize / 24]),
    ];
    for (model, member) in members {
        let values: Vec<f64> = (0..96).map(|i| member(i.into())).collect();
        let summary = options(&format!(r#"{{"model": "{model}"}}"#)).family.fit(&values);
        assert!(summary.measures.peak.get() < 1e-12, "{model}: {summary:?}");
    }
}

#[test]
fn a_sample_is_within_its_declared_error() {
    for_seeds(300, |rng| {
        let count = pick(rng, &[1, 7, 300, 2500]);
        let values = generate::values(rng, count, true);
        let options =
            Options { sample_bits: rng.random_range(1..=32), kappa: 3000, ..Options::default() };
        for ((sample, error), value) in
            samples(&build(&positioned(values.clone()), &options)).into_iter().zip(values)
        {
            assert!(sample == value || (exact(sample) - exact(value)).abs() <= exact(error));
        }
    });
}

#[test]
fn decimal_readings_come_back_exactly_in_few_bits_despite_glitches() {
    let reading =
        |i: i32| if i % 400 == 7 { 579.27 } else { f64::from(2170 + 5 * (i * 7 % 31)) / 100.0 };
    let tree = build(&positioned((0..10_000).map(reading)), &Options::default());
    assert_eq!(samples(&tree), (0..10_000).map(|i| (reading(i), 0.0)).collect::<Vec<_>>());
    assert!(open(&tree).header().sizes.sample_bytes < 10_000 * 6 / 8);
}

#[test]
fn a_glitch_does_not_coarsen_its_leaf() {
    let reading = |i: i32| if i == 500 { 1e30 } else { f64::from(i).sin() };
    let tree = build(&positioned((0..1000).map(reading)), &Options::default());
    assert!(samples(&tree).iter().all(|&(_, error)| error < 1.0 / 65_000.0));
}

#[test]
fn a_default_tree_of_regular_times_is_small_at_any_step() {
    for_seeds(40, |rng| {
        let (step, count) = (2_f64.powf(rng.random_range(0.0..30.0)) as i64, 50_000);
        let heavy_tailed = |rng: &mut crate::support::Rng| rng.random::<f64>().powf(-2.0);
        let points: Points = (0..count).map(|i| (i * step, heavy_tailed(rng))).collect();
        let header = open(&build(&points, &Options::default())).header().clone();
        assert!(header.bytes() as f64 <= 2.5 * count as f64, "{header:?}");
        assert!(header.summary_bytes() as f64 <= 0.02 * 16.0 * count as f64, "{header:?}");
    });
}

#[test]
fn the_order_of_rows_leaves_no_trace() {
    for_seeds(30, |rng| {
        let (count, step) = (pick(rng, &[10, 40_000]), pick(rng, &[None, Some(7)]));
        let times = (0..count as i64).map(|i| if step.is_some() { i / 3 - 99 } else { i - 99 });
        let mut rows: Vec<(i64, f64)> = times.zip(generate::values(rng, count, true)).collect();
        let in_order = build_rows(&rows, step, &Options::default()).unwrap();
        rows.shuffle(rng);
        assert_eq!(build_rows(&rows, step, &Options::default()).unwrap(), in_order);
    });
}

#[test]
fn a_repeated_time_is_named_however_often_it_repeats() {
    let rows = vec![(-5, 1.0); 40_000];
    assert_eq!(
        build_rows(&rows, None, &Options::default()),
        Err(Error::RepeatedTime(AxisKind::Integer.time(-5)))
    );
}

#[test]
fn an_exact_split_is_as_good_as_trying_every_place() {
    for_seeds(150, |rng| {
        let (family, split) = pick(
            rng,
            &[
                (Family::CONSTANT, Split::L1),
                (Family::CONSTANT, Split::L2),
                (Family::LINEAR, Split::L2),
            ],
        );
        let values = generate::values(rng, 80, false);
        let tree = build(
            &positioned(values.clone()),
            &Options { family, split, kappa: 6, ..Options::default() },
        );
        let nodes = nodes(&tree);
        for pair in nodes.windows(2).filter(|pair| !pair[0].0.is_leaf()) {
            let (parent, left) = (&pair[0].0, &pair[1].0);
            let values = &values[parent.rank as usize..parent.ranks().end as usize];
            let cost = |at: usize| {
                let halves = [&values[..at], &values[at..]].map(|half| family.fit(half).measures);
                halves
                    .iter()
                    .map(
                        |half| {
                            if split == Split::L1 { half.l1.get() } else { half.norm.get().powi(2) }
                        },
                    )
                    .sum()
            };
            let least = (1..values.len()).map(cost).fold(f64::INFINITY, f64::min);
            let range = parent.summary().max - parent.summary().min;
            let rounding = 1e-10 * if split == Split::L1 { range } else { range * range };
            assert!(cost(left.summary().count as usize) <= least + rounding, "{family} {split:?}");
        }
    });
}

#[test]
fn a_series_that_invites_peeling_one_point_at_a_time_stays_shallow() {
    let points = positioned((0..30_000).map(|i| f64::from(i % 2)));
    for json in
        [r#"{"split": "l1", "model": "constant", "kappa": 64}"#, r#"{"split": "l2", "kappa": 64}"#]
    {
        let deepest = nodes(&build(&points, &options(json))).iter().map(|&(_, depth)| depth).max();
        assert!(deepest < Some(200), "{json}: {deepest:?}");
    }
}
