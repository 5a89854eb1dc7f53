//! Intervals from random draws.

use std::rc::Rc;

use platodb::query::{Answer, Budget, Goal, Settings};
use platodb::series::Window;
use platodb::tree::Options;
use rand::{Rng as _, SeedableRng};

use crate::support::case::Case;
use crate::support::generate::pick;
use crate::support::oracle::contains;
use crate::support::{Points, Rng, Trees, build, build_rows, for_seeds, navigator, sliced};

fn likely(confidence: f64, seed: u64, max_nodes: Option<u64>) -> Settings {
    Settings {
        confidence: Some(confidence),
        seed,
        budget: Budget { max_nodes, deadline: None },
        ..Settings::default()
    }
}

/// Noise, and more of which `share(t)` is the same.
fn noisy_pair(rng: &mut Rng, count: i64, share: impl Fn(i64) -> f64) -> Vec<Points> {
    let a: Points = (0..count).map(|t| (t, rng.random_range(-1.0..1.0))).collect();
    let b = a.iter().map(|(&t, a)| (t, share(t) * a + rng.random_range(-1.0..1.0))).collect();
    vec![a, b]
}

#[test]
fn an_interval_holds_as_often_as_its_confidence_says() {
    for_seeds(12, |rng| {
        // The residuals agree, or a few leaves hold all that the series have in common.
        let shares: [fn(i64) -> f64; 3] =
            [|_| 3.0, |t| if t % 9000 < 90 { 40.0 } else { 0.0 }, |t| (t as f64 / 999.0).sin()];
        let share = pick(rng, &shares);
        let mut series = noisy_pair(rng, 40_000, share);
        let gaps = pick(rng, &[0.0, 0.2]);
        series[1].retain(|_, _| !rng.random_bool(gaps));
        let options = Options { kappa: 8, sample_bits: pick(rng, &[6, 16]), ..Options::default() };
        let trees =
            sliced(&[build(&series[0], &options), build(&series[1], &options)], &Rc::default());
        let case =
            Case { series, trees, window: Window::half_open(pick(rng, &[None, Some(777)]), None) };
        let query = pick(rng, &["corr(a, b)", "covar_pop(a, b)", "sum(a * b)"]);
        let truth = case.truth(query).unwrap();

        let ask = |settings| {
            navigator(query, &case.trees, &case.window, settings)
                .run(Goal::Absolute(0.0))
                .unwrap()
                .interval
                .unwrap()
        };
        let intervals: Vec<_> = (0..40).map(|seed| ask(likely(0.9, seed, Some(4000)))).collect();
        let misses = intervals.iter().filter(|&&interval| !contains(interval, &truth)).count();
        assert!(misses <= 4, "{query}: {misses} of 40 miss");
        let sure = ask(Settings { confidence: None, ..likely(0.9, 0, Some(4000)) });
        assert!(
            intervals[0].width() < sure.width(),
            "{query}: {:?} against {sure:?}",
            intervals[0]
        );
    });
}

#[test]
fn the_work_on_noise_does_not_grow_with_its_length_and_a_seed_repeats_its_answer() {
    let rng = &mut Rng::seed_from_u64(1);
    let ask = |trees: &Trees, seed| -> Answer {
        navigator("corr(a, b)", trees, &Window::all(), likely(0.95, seed, None))
            .run(Goal::Absolute(0.3))
            .unwrap()
    };
    let [short, long] = [2_000_000, 6_000_000].map(|count| {
        let a: Vec<_> = (0..count).map(|t| (t, rng.random_range(-1.0..1.0))).collect();
        let b = a.iter().map(|&(t, a)| (t, a + rng.random_range(-1.0..1.0))).collect();
        let stored = [a, b].map(|rows| build_rows(&rows, None, &Options::default()).unwrap());
        let read = Rc::default();
        let trees = sliced(&stored, &read);
        let (answer, bytes) = (ask(&trees, 1), read.get());
        assert!(answer.met && (answer.value.unwrap() - 0.5_f64.sqrt()).abs() < 0.3, "{answer:?}");
        assert!(ask(&trees, 1) == answer && ask(&trees, 2) != answer);
        bytes
    });
    assert!(long < 2 * short && long < 1_500_000, "{short} and {long}");
}
