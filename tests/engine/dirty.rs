//! Sensor faults: the answer must be useful as well as sound.

use std::rc::Rc;

use platodb::query::{Answer, Bounds, Budget, Goal, Settings};
use platodb::series::Window;
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::faults;
use crate::support::generate::{self, pick};
use crate::support::{Points, Rng, build, for_seeds, merge, navigator, open};

fn series(count: i64, value: impl Fn(f64) -> f64) -> Points {
    (0..count).map(|t| (t, value(t as f64))).collect()
}

fn w(t: f64) -> f64 {
    (t / 229.0).sin()
}

fn decimals(value: f64, places: i32) -> f64 {
    (value * 10_f64.powi(places)).round() / 10_f64.powi(places)
}

fn case(series: Vec<Points>, window: Window) -> Case {
    let tree = |points| Some(Rc::new(open(&build(points, &Options::default())).into()));
    Case { trees: series.iter().map(tree).collect(), series, window }
}

/// The answer must meet eps, or be NULL if the exact one is undefined.
fn useful(case: &Case, query: &str, eps: f64) -> Answer {
    let truth = case.truth(query);
    let answer = case.check(query, truth.as_ref(), Goal::Absolute(eps), Settings::default());
    let is_useful = if truth.is_some() { answer.met } else { answer.value.is_none() };
    assert!(is_useful, "{query} over {:?}: {answer:?}", case.window);
    answer
}

fn from(start: i64) -> Window {
    Window::half_open(Some(start), None)
}

#[test]
fn sentinels_outside_the_range_do_not_matter() {
    for sentinel in faults::SENTINELS {
        let a = series(43_200, |t| if t < 17.0 { sentinel } else { 20.0 + w(t) });
        useful(&case(vec![a, series(43_200, w)], from(17)), "corr(a, b)", 0.01);
        let a = series(43_200, |t| if t < 17.0 { sentinel } else { decimals(20.0 + w(t), 2) });
        useful(&case(vec![a, series(43_200, |t| w(t + 229.0))], from(100)), "corr(a, b)", 1e-5);
    }
}

#[test]
fn sentinels_at_times_that_the_other_series_lacks_do_not_matter() {
    for (sentinel, every) in faults::SENTINELS.into_iter().zip([2, 3, 10, 50, 700]) {
        let a = series(6000, |t| if t as i64 % every == 0 { sentinel } else { 20.0 + w(t) });
        let mut b = series(6000, |t| w(t + 229.0));
        b.retain(|time, _| time % every != 0);
        useful(&case(vec![a, b], Window::all()), "corr(a, b)", 1e-4);
    }
}

#[test]
fn a_reset_does_not_coarsen_the_counter() {
    let counter = series(1440, |t| 0.02 * t + if t < 700.0 { 5e6 } else { 0.0 });
    useful(&case(vec![counter, series(1440, |t| t)], from(700)), "corr(a, b)", 1e-6);
}

#[test]
fn differences_cancel() {
    for places in [3, 12] {
        let meter = series(20_000, |t| decimals(1e6 + t + 100.0 * w(t), places));
        let case = case(vec![meter, series(20_000, |t| (t / 229.0).cos())], Window::all());
        useful(&case, "stddev(a - shift(a, -1))", 0.001);
        useful(&case, "corr(a - shift(a, -1), b)", 0.01);
    }
    let real = |value: f64| f64::from(value as f32);
    let twins = [0.0, 0.02]
        .map(|drift| series(20_000, |t| real(20.0 + 9.0 * w(t) + drift * (t / 7.0).sin())));
    let case = case(twins.into(), Window::all());
    useful(&case, "stddev(a - b)", 0.001);
    useful(&case, "sqrt(avg((a - b) * (a - b)))", 0.001);
    useful(&case, "stddev(a / avg(a) - b / avg(b))", 0.00005);
}

#[test]
fn a_stuck_sensor_and_a_single_point_have_no_correlation() {
    let pair = || vec![series(1000, |t| t.min(500.0).sin()), series(1000, w)];
    for window in [from(600), Window::between(77, 77)] {
        for query in ["corr(a, b)", "regr_slope(b, a)"] {
            let case = case(pair(), window.clone());
            let mut navigator = navigator(query, &case.trees, &window, Settings::default());
            assert_eq!(navigator.run(Goal::Absolute(0.01)).unwrap().value, None);
            assert!(navigator.is_undefined(), "{query} over {window:?}");
        }
    }
}

#[test]
fn every_night_keeps_its_detail_between_bright_days() {
    let is_night = |t: f64| t % 60.0 < 30.0;
    let panel =
        series(3000, |t| if is_night(t) { (t * t).sin() } else { 700.0 + 300.0 * (t * t).cos() });
    let mut case = case(vec![panel, series(3000, |t| (t * t).sin() + w(t))], Window::all());
    for start in (0..3000).step_by(60) {
        case.window = Window::between(start, start + 29);
        useful(&case, "corr(a, b)", 0.01);
    }
}

#[test]
fn every_lull_in_the_wind_keeps_its_detail() {
    let power = |t: f64| {
        let gusts = (t / 19.0).sin() + 0.7 * (t / 47.0).sin() + 0.3;
        700.0 * gusts.max(0.0).powi(2) + (t * t).sin() * (1.3 + (t / 311.0).sin())
    };
    let mut case = case(vec![series(3000, power), series(3000, |t| (t * t).sin())], Window::all());
    for start in (0..2976).step_by(5) {
        case.window = Window::between(start, start + 23);
        useful(&case, "corr(a, b)", 0.01);
    }
}

#[test]
fn every_stretch_between_the_spikes_of_a_heavy_tail_keeps_its_detail() {
    for_seeds(8, |rng| {
        let (power, is_signed) = (pick(rng, &[-1.0, -2.0, -2.0, -4.0]), rng.random_bool(0.3));
        let mut spiky = || -> Points {
            let mut reading = || {
                let sign = if is_signed && rng.random() { -1.0 } else { 1.0 };
                sign * rng.random::<f64>().powf(power)
            };
            (0..2000).map(|t| (t, reading())).collect()
        };
        let mut case = case(vec![spiky(), spiky()], Window::all());
        for start in (0..1976).step_by(7) {
            case.window = Window::between(start, start + 23);
            useful(&case, "corr(a, b)", 0.01);
        }
    });
}

#[test]
fn reals_are_kept_as_exactly_and_compactly_as_their_decimals() {
    let reading = |t: f64| decimals(21.0 + 3.0 * w(t) + (t * t).sin() / 9.0, 2);
    let [plain, real] = [series(9000, reading), series(9000, |t| f64::from(reading(t) as f32))];
    let bytes = |points| open(&build(points, &Options::default())).header().sizes.sample_bytes;
    assert_eq!(bytes(&real), bytes(&plain));
    useful(&case(vec![real, plain], Window::between(100, 5000)), "corr(a, b)", 1e-12);
}

/// A range that starts and ends where a fault does, or anywhere.
fn range_among(rng: &mut Rng, count: usize, edges: &[usize]) -> Window {
    let length = pick(rng, &[24, 24, 30, 100, 700]).min(count);
    let start = match (pick(rng, edges), rng.random_range(0..3)) {
        (edge, 0) => edge,
        (edge, 1) => edge.saturating_sub(length),
        _ => rng.random_range(0..count),
    };
    let start = start.min(count - length) as i64;
    Window::between(start, start + length as i64 - 1)
}

#[test]
fn a_defined_correlation_meets_eps_over_any_range_of_faulty_readings() {
    for_seeds(400, |rng| {
        let count = pick(rng, &[300, 1500, 4000]);
        let [(a, mut edges), (b, more)] = [(); 2].map(|()| faults::readings(rng, count));
        edges.extend(more);
        let mut case = case([a, b].map(|values| (0..).zip(values).collect()).into(), Window::all());
        for _ in 0..12 {
            case.window = range_among(rng, count, &edges);
            useful(&case, "corr(a, b)", 0.01);
        }
    });
}

#[test]
fn a_merge_keeps_what_its_parts_knew_of_faulty_readings() {
    for_seeds(40, |rng| {
        let points: Points = (0..).zip(faults::readings(rng, 3000).0).collect();
        let part = |times| {
            build(&points.range(times).map(|(&t, &v)| (t, v)).collect(), &Options::default())
        };
        let merged = merge(&[part(0..1024), part(1024..3000)]);
        let mut case =
            case(vec![points, series(3000, |t| (t * t).sin())], Window::between(1100, 1300));
        case.trees[0] = Some(Rc::new(open(&merged).into()));
        useful(&case, "corr(a, b)", 0.01);
    });
}

/// Whether one answer's interval is no wider than another's, but for rounding and a share of that one.
fn is_no_wider(answer: &Answer, than: &Answer, share: f64) -> bool {
    let Some(other) = than.interval else { return true };
    let Some(own) = answer.interval else { return answer.value.is_none() };
    own.width() <= other.width() * (1.0 + share) + 1e-12 * other.abs().hi.max(1.0)
}

#[test]
fn a_larger_limit_of_nodes_never_gives_a_wider_interval() {
    for_seeds(60, |rng| {
        let count = pick(rng, &[200, 3000, 20_000]);
        let case = Case::new(rng, 2, count, false, false);
        let (query, bounds) =
            (generate::statistic(rng, &case.series), pick(rng, &[Bounds::Best, Bounds::Paper]));
        let mut earlier: Option<Answer> = None;
        for max_nodes in (0..22).map(|step| 1.4_f64.powi(step) as u64) {
            let settings = Settings {
                bounds,
                budget: Budget { max_nodes: Some(max_nodes), deadline: None },
                ..Settings::default()
            };
            let answer = navigator(&query, &case.trees, &case.window, settings)
                .run(Goal::Absolute(1e-300))
                .unwrap();
            assert!(
                earlier.is_none_or(|earlier| is_no_wider(&answer, &earlier, 0.0)),
                "{query} within {max_nodes}: {answer:?} after {earlier:?}"
            );
            earlier = Some(answer);
        }
    });
}

#[test]
fn a_smaller_eps_never_gives_a_wider_interval() {
    let check = |case: &Case, query: &str| {
        let ask = |eps| {
            navigator(query, &case.trees, &case.window, Settings::default())
                .run(Goal::Absolute(eps))
                .unwrap()
        };
        let answers = [0.3, 0.1, 0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 0.0].map(ask);
        for pair in answers.windows(2) {
            // Two queries can end with slightly different centres.
            assert!(is_no_wider(&pair[1], &pair[0], 1e-4), "{query}: {pair:?}");
        }
    };
    let slow = [
        series(200_000, |t| (t / 5e4).sin()),
        series(200_000, |t| (t / 5e4).cos() + (t / 5e4).sin()),
    ];
    check(&case(slow.into(), Window::all()), "corr(a, b)");
    for_seeds(100, |rng| {
        let count = pick(rng, &[200, 3000, 20_000]);
        let case = Case::new(rng, 2, count, false, false);
        check(&case, &generate::statistic(rng, &case.series));
    });
}
