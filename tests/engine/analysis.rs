//! The searches keep their promises, against exact arithmetic.

use std::cell::Cell;
use std::rc::Rc;

use num_traits::Signed;
use platodb::query::correlate::{self, Lags};
use platodb::query::{self, Extreme, group};
use platodb::query::{Budget, Goal, Settings};
use platodb::series::Window;
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::oracle::{Exact, Oracle, contains, exact, judge};
use crate::support::{Points, Rng, Trees, build, context, for_seeds, navigator, open, sliced};

fn case(rng: &mut Rng, how_many: usize) -> (Vec<Points>, Trees, Window, Settings) {
    let count = pick(rng, &[5, 30, 80]);
    let series = generate::series(rng, how_many, count, false);
    let options = generate::options(rng, count, false);
    let trees = series.iter().map(|points| Some(generate::stored(rng, points, &options))).collect();
    let budget = Budget { max_nodes: pick(rng, &[None, None, Some(60)]), deadline: None };
    let window = generate::window(rng, &series[0]);
    (series, trees, window, Settings { budget, ..Settings::default() })
}

/// The correlation, if it is defined and over at least three points.
fn candidate(oracle: &Oracle<'_>, other: &str) -> Option<Exact> {
    oracle
        .answer(&format!("corr(a, {other})"))
        .filter(|_| oracle.answer(&format!("count(a * {other})")) >= Some(exact(3.0)))
}

#[test]
fn the_best_lag_is_as_good_and_as_certain_as_it_says() {
    let certain = Cell::new(0);
    for_seeds(200, |rng| {
        let ((series, trees, window, settings), eps) = (case(rng, 2), pick(rng, &[0.3, 0.01]));
        let (oracle, lags) =
            (Oracle { series: &series, window: &window }, Lags::new(&trees, 5, Some(1)).unwrap());
        let truth = |lag: i64| candidate(&oracle, &format!("shift(b, {lag})"));
        let Some(best) = correlate::best_lag(
            &trees,
            lags,
            Some(3),
            &context(&window, Goal::Absolute(eps), settings),
        )
        .unwrap() else {
            assert!(
                settings.budget.max_nodes.is_some()
                    || lags.ascending().all(|lag| truth(lag).is_none())
            );
            return;
        };
        let own = truth(best.candidate);
        judge(&best.answer, own.as_ref(), "the winner");
        for other in lags.ascending().filter(|&lag| lag != best.candidate).filter_map(truth) {
            assert!(!best.is_certain || other.abs() < own.as_ref().unwrap().abs());
            assert!(!best.answer.met || other.abs() <= own.as_ref().unwrap().abs() + exact(eps));
        }
        certain.update(|count| count + u32::from(best.is_certain));
    });
    assert!(certain.get() > 30);
}

#[test]
fn the_most_correlated_are_as_good_and_as_certain_as_they_say() {
    for_seeds(150, |rng| {
        let ((series, trees, window, settings), count) = (case(rng, 8), rng.random_range(1..4));
        let oracle = Oracle { series: &series, window: &window };
        let truths: Vec<_> =
            ('b'..='h').map(|other| candidate(&oracle, &other.to_string())).collect();
        let target = trees[0].as_ref().unwrap();
        let best = correlate::most_correlated(
            target,
            &trees[1..],
            count,
            None,
            &context(&window, Goal::Absolute(0.05), settings),
        )
        .unwrap();
        assert!(best.len() >= count.min(truths.iter().flatten().count()));
        let is_left_out = |index: &usize| best.iter().all(|ranked| ranked.candidate != *index);
        for ranked in &best {
            let own = truths[ranked.candidate].as_ref();
            judge(&ranked.answer, own, "one of the best");
            for other in
                (0..truths.len()).filter(is_left_out).filter_map(|index| truths[index].as_ref())
            {
                assert!(!ranked.is_certain || other.abs() < own.unwrap().abs());
                assert!(!ranked.answer.met || other.abs() <= own.unwrap().abs() + exact(0.05));
            }
        }
    });
}

#[test]
fn a_threshold_test_is_right_and_gives_up_only_where_the_trees_cannot_tell() {
    for_seeds(400, |rng| {
        let (series, trees, window, _) = case(rng, 2);
        let query = generate::statistic(rng, &series);
        let truth = Oracle { series: &series, window: &window }.answer(&query);
        let start = || navigator(&query, &trees, &window, Settings::default());
        let finest = start().run(Goal::Absolute(0.0)).unwrap();
        let threshold = finest.value.unwrap_or(0.0) * pick(rng, &[1.0, 0.999, 1.1, -1.0]);
        match query::is_above(&mut start(), threshold).unwrap() {
            Some(verdict) => {
                assert_eq!(Some(verdict), truth.map(|truth| truth > exact(threshold)), "{query}")
            }
            None => {
                let doubt = finest
                    .bound()
                    .map_or(f64::INFINITY, |bound| 2.0 * bound + 1e-9 * threshold.abs());
                assert!(
                    finest.value.is_none_or(|value| (value - threshold).abs() <= doubt),
                    "{query}: {finest:?}"
                );
            }
        }
    });
}

#[test]
fn a_plot_counts_every_point_and_its_envelope_holds_them() {
    for_seeds(400, |rng| {
        let count = pick(rng, &[1, 20, 300, 5000]);
        let points = generate::series(rng, 1, count, true).remove(0);
        let options = generate::options(rng, count.min(300), count < 5000);
        let (tree, window) =
            (generate::stored(rng, &points, &options), generate::window(rng, &points));
        let buckets = group::plot(&tree, &window, pick(rng, &[1, 3, 50])).unwrap();
        let mut counts = vec![0; buckets.len()];
        let is_wanted =
            |time: i64| window.ranges().iter().any(|&(first, last)| (first..=last).contains(&time));
        for (&time, &value) in points.iter().filter(|&(&time, _)| is_wanted(time)) {
            let at = buckets.partition_point(|bucket| bucket.start <= time) - 1;
            let (mean, envelope) = buckets[at].contents().unwrap();
            assert!(contains(envelope, &exact(value)) && contains(envelope, &exact(mean)));
            counts[at] += 1;
        }
        assert_eq!(counts, buckets.iter().map(|bucket| bucket.count).collect::<Vec<_>>());
    });
}

#[test]
fn the_bytes_that_a_plot_reads_follow_its_buckets_and_not_the_points() {
    let [few, many] = [200_000, 1_600_000].map(|count: i64| {
        let tree =
            build(&(0..count).map(|i| (i, (i as f64).sqrt())).collect(), &Options::default());
        let read = Rc::default();
        group::plot(sliced(&[tree], &read)[0].as_ref().unwrap(), &Window::all(), 10).unwrap();
        read.get()
    });
    assert!(many < 2 * few, "{few} and {many}");
}

#[test]
fn a_peak_is_a_reading_whose_interval_holds_the_extreme_too() {
    let met = Cell::new(0);
    for_seeds(600, |rng| {
        let (count, wild) = (pick(rng, &[3, 80, 2000]), rng.random_bool(0.3));
        let points = generate::series(rng, 1, count, wild).remove(0);
        let options = generate::options(rng, count, count < 2000);
        let (tree, window) =
            (generate::stored(rng, &points, &options), generate::window(rng, &points));
        let budget = Budget { max_nodes: pick(rng, &[None, None, Some(9)]), deadline: None };
        let (eps, extreme) =
            (pick(rng, &[0.0, 0.01, 3.0]), pick(rng, &[Extreme::Min, Extreme::Max]));
        let context =
            context(&window, Goal::Absolute(eps), Settings { budget, ..Settings::default() });
        let (time, answer) = query::peak(&tree, extreme, &context).unwrap();

        let within = window.ranges().iter().flat_map(|&(first, last)| points.range(first..=last));
        let within: Points = within.map(|(&time, &value)| (time, value)).collect();
        let truth = within.values().copied().reduce(if extreme == Extreme::Max {
            f64::max
        } else {
            f64::min
        });
        assert_eq!((answer.count as usize, time.is_some()), (within.len(), truth.is_some()));
        if let Some((time, truth)) = time.zip(truth) {
            let ([reading, truth], interval) =
                ([within[&time], truth].map(exact), answer.interval.unwrap());
            assert!(contains(interval, &reading) && contains(interval, &truth), "{answer:?}");
            assert!(!answer.met || (truth - reading).abs() <= exact(eps));
            met.set(met.get() + u32::from(answer.met));
        }
    });
    assert!(met.get() > 150, "{}", met.get());
}

#[test]
fn the_peak_of_a_long_series_takes_one_descent() {
    let points: Points =
        (0..300_000).map(|t| (t, (t as f64 / 77.0).sin() + f64::from(t == 123_456))).collect();
    let tree = open(&build(&points, &Options::default())).into();
    let context = context(&Window::all(), Goal::Absolute(0.001), Settings::default());
    let (time, answer) = query::peak(&tree, Extreme::Max, &context).unwrap();
    assert!(time == Some(123_456) && answer.met && answer.nodes < 30, "{time:?}: {answer:?}");
}
