//! Answers that share one reading hold the exact ones, and are as useful as a navigator's.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use platodb::query::correlate::{self, Correlogram, Lags, Matrix, Rolling};
use platodb::query::{Answer, Budget, Goal, QueryContext, Settings};
use platodb::series::Window;
use platodb::tree::Options;
use rand::{Rng as _, SeedableRng};

use crate::support::generate::{self, pick};
use crate::support::oracle::{Oracle, exact, judge};
use crate::support::{Points, Rng, Trees, build, context, for_seeds, navigator, open, sliced};

/// Series that are mostly on one grid with samples, and the step of that grid.
fn case(rng: &mut Rng, how_many: usize, count: usize) -> (Vec<Points>, Trees, i64) {
    let wild = rng.random_bool(0.4);
    let series = generate::series(rng, how_many, count, wild);
    let tree = |points: &Points| {
        let sample_bits = pick(rng, &[0, 3, 8, 16, 16, 16, 16, 16, 32, 32, 32, 32]);
        let options = Options { sample_bits, ..generate::options(rng, count, false) };
        Some(generate::stored(rng, points, &options))
    };
    let trees = series.iter().map(tree).collect();
    let gaps = series[0].keys().zip(series[0].keys().skip(1)).map(|(a, b)| b - a);
    let step = gaps.min().unwrap_or(1);
    (series, trees, step)
}

fn any_context(rng: &mut Rng, points: &Points, step: i64) -> QueryContext {
    let goal = pick(
        rng,
        &[Goal::Absolute(0.9), Goal::Absolute(0.01), Goal::Absolute(1e-7), Goal::Relative(0.1)],
    );
    let mut context = context(&generate::window(rng, points), goal, Settings::default());
    context.difference = pick(rng, &[None, None, Some(step), Some(7 * step)]);
    context.memory = pick(rng, &[64 << 10, 256 << 20, 256 << 20]);
    context
}

/// Judges the correlation of two series at a lag, in a window.
fn check(
    answer: &Answer,
    pair: (&[Points], &Trees),
    lag: i64,
    window: &Window,
    context: &QueryContext,
) {
    let [a, b] = ["a", "b"]
        .map(|x| context.difference.map_or(x.into(), |d| format!("({x} - shift({x}, -{d}))")));
    let (query, oracle) =
        (format!("corr({a}, shift({b}, {lag}))"), Oracle { series: pair.0, window });
    let (truth, asked) = (oracle.answer(&query), format!("{query} over {window:?}"));
    judge(answer, truth.as_ref(), &asked);
    let count = oracle.answer(&format!("count({a} + shift({b}, {lag}))"));
    assert_eq!(Some(exact(answer.count.into())), count, "{asked}");
    let alone = navigator(&query, pair.1, window, Settings::default()).run(context.goal).unwrap();
    assert!(answer.met || !alone.met, "{asked}: {answer:?} against {alone:?}");
    assert!(
        answer.value.is_some() || alone.value.is_none(),
        "{asked}: {answer:?} against {alone:?}"
    );
}

#[test]
fn every_lag_is_inside_its_interval() {
    for_seeds(150, |rng| {
        let count = pick(rng, &[12, 150, 150, 1500]);
        let (series, trees, step) = case(rng, 2, count);
        let lag_step = step * pick(rng, &[1, 1, 3]);
        let lags = Lags::new(&trees, lag_step * pick(rng, &[10, 40, 200]), Some(lag_step)).unwrap();
        let (all, context) =
            (lags.ascending().collect::<Vec<_>>(), any_context(rng, &series[0], step));
        let correlogram = Correlogram::new(&trees, lags, context.clone()).unwrap();
        for lag in [all[0], all[all.len() - 1], 0, pick(rng, &all), pick(rng, &all)] {
            check(&correlogram.at(lag).unwrap(), (&series, &trees), lag, &context.window, &context);
        }
    });
}

#[test]
fn every_window_is_inside_its_interval() {
    for_seeds(200, |rng| {
        let count = pick(rng, &[12, 150, 150, 1500]);
        let (series, trees, step) = case(rng, 2, count);
        let (Some((first, _)), Some((last, _))) =
            (series[0].first_key_value(), series[0].last_key_value())
        else {
            return;
        };
        let apart = ((last - first) / count as i64).max(1);
        let [width, stride] =
            [[1, 2, 9, 48, 4000], [1, 1, 5, 48, 70]].map(|points| apart * pick(rng, &points));
        let mut context = any_context(rng, &series[0], step);
        context.difference = None;
        // A window cannot start before the first time that there is.
        let Ok(mut rolling) = Rolling::new(&trees, width, Some(stride), context.clone()) else {
            return;
        };
        let all: Vec<_> = std::iter::from_fn(|| rolling.next_window().unwrap()).collect();
        for _ in 0..all.len().min(8) {
            let (start, end, answer) = pick(rng, &all);
            let window = Window::half_open(Some(start), end).intersect(&context.window);
            check(&answer, (&series, &trees), 0, &window, &context);
        }
    });
}

fn all_pairs(trees: &Trees, context: &QueryContext) -> Vec<([usize; 2], Answer)> {
    let mut matrix = Matrix::new(trees.clone(), context.clone()).unwrap();
    let all: Vec<_> = std::iter::from_fn(|| matrix.next_pair().unwrap()).collect();
    let different: BTreeSet<_> = all.iter().map(|&(pair, _)| pair).filter(|[a, b]| a < b).collect();
    assert_eq!([all.len(), different.len()], [trees.len() * (trees.len() - 1) / 2; 2]);
    all
}

#[test]
fn every_pair_comes_once_and_is_inside_its_interval() {
    for_seeds(60, |rng| {
        let (how_many, count) = pick(rng, &[(9, 1500), (20, 600), (40, 20), (60, 150), (90, 60)]);
        let (series, mut trees, step) = case(rng, how_many, count);
        trees[rng.random_range(0..how_many)] = None;
        let context = any_context(rng, &series[0], step);
        let all = all_pairs(&trees, &context);
        for (pair, answer) in [(); 12].map(|()| pick(rng, &all)) {
            let own = pair.map(|at| trees[at].clone()).to_vec();
            match own.iter().all(Option::is_some) {
                true => check(
                    &answer,
                    (&pair.map(|at| series[at].clone()), &own),
                    0,
                    &context.window,
                    &context,
                ),
                false => assert_eq!(answer, Answer::UNDEFINED),
            }
        }
    });
}

/// The trees of series of noise, their size, and a count of the bytes that are read of them.
fn noise(how_many: usize, count: i64) -> (Trees, usize, Rc<Cell<usize>>) {
    let rng = &mut Rng::seed_from_u64(1);
    let mut points = || {
        (0..count)
            .filter(|t| t % 997 > 2)
            .map(|t| (t, f64::from(rng.random_range(0..999))))
            .collect()
    };
    let stored: Vec<_> = (0..how_many).map(|_| build(&points(), &Options::default())).collect();
    let read = Rc::default();
    (sliced(&stored, &read), stored.iter().map(Vec::len).sum(), read)
}

fn within(eps: f64) -> QueryContext {
    context(&Window::all(), Goal::Absolute(eps), Settings::default())
}

#[test]
fn many_answers_read_their_trees_about_once() {
    let (trees, bytes, read) = noise(2, 100_000);
    let lags = Lags::new(&trees, 500, None).unwrap();
    let correlogram = Correlogram::new(&trees, lags, within(0.001)).unwrap();
    assert!(lags.ascending().all(|lag| correlogram.at(lag).unwrap().met));
    assert!(read.take() < 3 * bytes);
    assert!(correlate::best_lag(&trees, lags, None, &within(0.001)).unwrap().unwrap().is_certain);
    assert!(read.take() < 3 * bytes);

    let mut rolling = Rolling::new(&trees, 5000, Some(10), within(0.001)).unwrap();
    assert!(std::iter::from_fn(|| rolling.next_window().unwrap()).all(|(.., answer)| answer.met));
    assert!(read.take() < 2 * bytes);

    let (trees, bytes, read) = noise(40, 20_000);
    for (memory, most) in [(256 << 20, 2 * bytes), (0, 5 * bytes)] {
        let mut context = within(0.001);
        context.memory = memory;
        assert!(all_pairs(&trees, &context).iter().all(|(_, answer)| answer.met));
        assert!(read.take() < most);
    }
}

#[test]
fn navigators_read_trees_that_fit_once_too() {
    let (trees, bytes, read) = noise(6, 20_000);
    for memory in [0, bytes / 2, 2 * bytes] {
        trees.iter().flatten().for_each(|tree| tree.forget_pages());
        let mut context = within(0.001);
        (context.memory, _) = (memory as u64, read.take());
        assert!(all_pairs(&trees, &context).iter().all(|(_, answer)| answer.met));
        assert_eq!(read.get() <= bytes, memory > bytes, "{} of {bytes} bytes", read.get());
    }
}

#[test]
fn a_few_lags_of_long_smooth_series_read_a_small_part() {
    let wave = |phase: f64| (0..1_000_000).map(|t| (t, (t as f64 / 9e4 + phase).sin())).collect();
    let (stored, read) =
        ([0.0, 1.0].map(|phase| build(&wave(phase), &Options::default())), Rc::default());
    let trees = sliced(&stored, &read);
    let lags = Lags::new(&trees, 10_000, Some(1000)).unwrap();
    let correlogram = Correlogram::new(&trees, lags, within(0.01)).unwrap();
    assert!(lags.ascending().all(|lag| correlogram.at(lag).unwrap().met));
    assert!(read.get() < stored[0].len() / 10, "{}", read.get());
}

#[test]
fn a_spike_spoils_no_later_window_and_a_constant_stretch_has_no_correlation() {
    let value = |t: i64| match t {
        700 => 3.4e38,
        2000..2200 => 7.0,
        _ => 1e9 + (t * t % 101) as f64,
    };
    let series: [Points; 2] = [
        (0..3000).map(|t| (t, value(t))).collect(),
        (0..3000).map(|t| (t, (t % 7) as f64)).collect(),
    ];
    let (stored, read) = (series.map(|points| build(&points, &Options::default())), Rc::default());
    let mut rolling = Rolling::new(&sliced(&stored, &read), 100, Some(1), within(1e-9)).unwrap();
    while let Some((start, _, answer)) = rolling.next_window().unwrap() {
        let is_undefined = (2000..=2100).contains(&start) || start == 2999;
        assert!(
            if is_undefined { answer.value.is_none() } else { answer.met },
            "{start}: {answer:?}"
        );
    }
}

#[test]
fn differences_show_a_delay_that_a_cycle_hides() {
    let rng = &mut Rng::seed_from_u64(2);
    let gusts: Vec<f64> = (0..6000).map(|_| rng.random_range(-1.0..1.0)).collect();
    let sensor = |cycle: i64, delay: i64| {
        let value =
            |t: i64| 30.0 * ((t - cycle) as f64 / 230.0).sin() + gusts[(t - delay) as usize];
        build(&(100..6000).map(|t| (t, value(t))).collect(), &Options::default())
    };
    let (trees, mut context) =
        (sliced(&[sensor(0, 0), sensor(60, 7)], &Rc::default()), within(0.01));
    let lags = Lags::new(&trees, 90, None).unwrap();
    let best =
        |context: &QueryContext| correlate::best_lag(&trees, lags, None, context).unwrap().unwrap();
    assert!((55..65).contains(&best(&context).candidate));
    context.difference = Some(1);
    assert_eq!((best(&context).candidate, best(&context).is_certain), (7, true));
}

#[test]
fn a_limit_of_nodes_holds_for_each_answer() {
    let (trees, ..) = noise(12, 20_000);
    for max_nodes in [2, 10, 30, 50, 1000] {
        let mut context = within(1e-4);
        context.settings.budget = Budget { max_nodes: Some(max_nodes), deadline: None };
        let lags = Lags::new(&trees[..2], 20, None).unwrap();
        let correlogram = Correlogram::new(&trees[..2], lags, context.clone()).unwrap();
        let mut rolling = Rolling::new(&trees[..2], 19_000, Some(500), context.clone()).unwrap();
        let mut answers: Vec<_> =
            lags.ascending().map(|lag| correlogram.at(lag).unwrap()).collect();
        answers.extend(
            std::iter::from_fn(|| rolling.next_window().unwrap()).map(|(.., answer)| answer),
        );
        answers.extend(all_pairs(&trees, &context).into_iter().map(|(_, answer)| answer));
        assert!(
            answers
                .iter()
                .all(|answer| answer.nodes <= max_nodes && (answer.met || max_nodes < 1000))
        );
    }
}

#[test]
fn products_in_single_precision_count_their_rounding_where_there_is_no_gap() {
    let rng = &mut Rng::seed_from_u64(0);
    let readings = |_| (0..1024).map(|t| (t, f64::from(rng.random_range(0..60_000)))).collect();
    let series: Vec<Points> = (0..9).map(readings).collect();
    let tree = |points| Some(Rc::new(open(&build(points, &Options::default())).into()));
    let trees: Trees = series.iter().map(tree).collect();
    let context = context(&Window::all(), Goal::Absolute(0.01), Settings::default());
    for (pair, answer) in all_pairs(&trees, &context).into_iter().take(5) {
        let (series, trees) = (pair.map(|at| series[at].clone()), pair.map(|at| trees[at].clone()));
        check(&answer, (&series, &trees.to_vec()), 0, &context.window, &context);
    }
}
