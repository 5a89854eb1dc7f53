//! The stored form, whole and damaged.

use std::rc::Rc;

use platodb::Error;
use platodb::format::{Reader, text, validate};
use platodb::query::Settings;
use platodb::tree::Options;

use crate::support::generate::{self, pick};
use crate::support::{Points, ask, build, for_seeds, options, sliced, trees};

fn check(bytes: &[u8]) -> platodb::Result<()> {
    validate(&Reader::open(bytes)?)
}

/// A tree with a packed axis, several levels and an exception.
fn small_tree() -> Vec<u8> {
    let points: Points =
        (0..40).map(|i| (i * i, if i == 9 { 1e9 } else { f64::from(i as i32).sin() })).collect();
    build(&points, &options(r#"{"kappa": 24}"#))
}

#[test]
fn every_tree_that_is_built_is_valid_and_survives_its_text_form() {
    for_seeds(200, |rng| {
        let count = pick(rng, &[1, 2, 30, 700]);
        let tree =
            build(&generate::series(rng, 1, count, true)[0], &generate::options(rng, count, true));
        assert_eq!(check(&tree), Ok(()));
        let mut written = vec![0; text::encoded_len(tree.len())];
        text::encode(&tree, &mut written).unwrap();
        let mut read = vec![0; text::decoded_len(&written).unwrap()];
        text::decode(&written, &mut read).unwrap();
        assert_eq!(read, tree);
    });
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let times = (0..3000).map(|i| i + i / 350 * 1000);
    let indexed =
        build(&times.map(|time| (time, (time / 90 % 3) as f64)).collect(), &Options::default());
    let index = Reader::open(&indexed).unwrap().header().index;
    assert!(index.chapters > 0 && index.tiles > 0, "{index:?}");
    for tree in [small_tree(), indexed] {
        assert!((0..tree.len()).all(|len| check(&tree[..len]).is_err()));
        for bit in 0..8 * tree.len() {
            let mut damaged = tree.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(check(&damaged).is_err(), "bit {bit}");
        }
    }
}

#[test]
fn a_later_version_is_told_apart_from_damage() {
    let mut tree = small_tree();
    tree[4] = 3;
    assert_eq!(check(&tree), Err(Error::UnknownVersion(3)));
}

#[test]
fn reading_in_pages_gives_the_answers_of_reading_in_memory() {
    for_seeds(12, |rng| {
        let series = generate::series(rng, 2, 40_000, false);
        let options = Options { kappa: 100, ..Options::default() };
        let stored = [build(&series[0], &options), build(&series[1], &options)];
        for eps in [0.1, 0.001, 0.0] {
            let query = generate::statistic(rng, &series);
            let in_memory =
                ask(&query, &trees(&[&stored[0], &stored[1]]), eps, Settings::default());
            assert_eq!(
                ask(&query, &sliced(&stored, &Rc::default()), eps, Settings::default()),
                in_memory
            );
        }
    });
}

#[test]
fn the_work_on_a_smooth_signal_does_not_grow_with_its_sampling_rate() {
    let work = [400_000, 3_200_000].map(|count: i64| {
        let signal = |period: f64| {
            (0..count).map(|i| (i, (i as f64 / count as f64 * period).sin())).collect()
        };
        let stored = [50.0, 53.0].map(|period| build(&signal(period), &Options::default()));
        let bytes_read = Rc::default();
        let answer = ask("corr(a, b)", &sliced(&stored, &bytes_read), 0.01, Settings::default());
        assert!(answer.met);
        (answer.nodes, bytes_read.get())
    });
    assert!(work[0] == work[1] && work[0].0 < 300 && work[0].1 < 40_000, "{work:?}");
}
