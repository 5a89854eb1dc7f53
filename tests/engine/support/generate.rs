//! Random series, options and queries, leaning towards the awkward ones.

use std::rc::Rc;

use platodb::format::{self, Forest};
use platodb::model::{Family, MODELS};
use platodb::query::Statistic;
use platodb::series::Window;
use platodb::tree::{Options, Split};
use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::{Points, Rng, build, faults, forest, merge, open};

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

/// A float of any sign and magnitude, subnormals included.
pub fn any_float(rng: &mut Rng) -> f64 {
    let magnitude = match rng.random_range(0..5) {
        0 => f64::from_bits(rng.random_range(0..f64::INFINITY.to_bits())),
        1 => f64::from_bits(rng.random_range(0..1 << 54)),
        2 => f64::from(rng.random_range(0..9)),
        _ => rng.random::<f64>() * 2_f64.powi(rng.random_range(-60..60)),
    };
    magnitude * pick(rng, &[1.0, -1.0])
}

/// Ascending times on which several series are to be laid.
pub fn grid(rng: &mut Rng, count: usize) -> Vec<i64> {
    let (step, jitter) = pick(rng, &[(1, 1), (1, 1), (5, 1), (1, 4), (1000, 1), (3, 1 << 36)]);
    let mut time = pick(rng, &[1, 1, -40, 1 << 40, i64::MIN, i64::MAX - (1 << 56)]);
    let mut next = |_| {
        let now = time;
        time += step * rng.random_range(1..=jitter);
        now
    };
    (0..count).map(&mut next).collect()
}

/// Some of the grid's times, but at least one.
pub fn times(rng: &mut Rng, grid: &[i64]) -> Vec<i64> {
    let (drop_rate, stay_rate) =
        pick(rng, &[(0.0, 0.0), (0.0, 0.0), (0.002, 0.0), (0.3, 0.3), (0.01, 0.95), (0.9, 0.9)]);
    let mut missing = false;
    let mut is_kept = |_: &i64| {
        missing = rng.random_bool(if missing { stay_rate } else { drop_rate });
        !missing
    };
    let kept: Vec<i64> = grid.iter().copied().filter(&mut is_kept).collect();
    if kept.is_empty() { vec![grid[0]] } else { kept }
}

/// Values with a random shape, offset, scale and spikes. `wild` allows the extremes of all three, and
/// the faults of sensors.
pub fn values(rng: &mut Rng, count: usize, wild: bool) -> Vec<f64> {
    if wild && rng.random_bool(0.2) {
        return faults::readings(rng, count).0;
    }
    let (shape, period) = (rng.random_range(0..8), rng.random_range(2.0..=count as f64 + 2.0));
    let noise = pick(rng, &[0.0, 0.0, 1e-9, 0.01, 1.0]);
    let offset = pick(rng, &[0.0, 0.0, 21.7, -1e6, 1e12]);
    let scale = if wild {
        pick(rng, &[1.0, 1.0, 1.0, 1.0, 1e-7, 1e120, 1e-140, 1e-165, 1e-318])
    } else {
        1.0
    };
    let spike =
        if wild { pick(rng, &[0.0, 0.0, 579.0, 1e15, -1e140]) } else { pick(rng, &[0.0, 579.0]) };
    let decimals = pick(rng, &[None, None, Some(1.0), Some(100.0)]);
    let mut walk = 0.0;
    let value = |i: usize| {
        let phase = i as f64 / period;
        walk += rng.random_range(-1.0..1.0);
        let signal = [
            0.0,
            phase,
            (6.0 * phase).sin(),
            walk,
            phase.floor() % 3.0,
            (i % 2) as f64,
            phase * phase,
            ((i / 16 * 7919) % 101) as f64 / 50.0,
        ][shape];
        let value = offset + 10.0 * signal + noise * rng.random_range(-1.0..1.0);
        let value = decimals.map_or(value, |factor| (value * factor).round() / factor) * scale;
        if spike != 0.0 && rng.random_bool(1.0 / (count as f64).min(300.0)) { spike } else { value }
    };
    (0..count).map(value).collect()
}

/// Series that share much of one grid. Later ones may follow the first, which makes bounds tight.
pub fn series(rng: &mut Rng, how_many: usize, count: usize, wild: bool) -> Vec<Points> {
    let grid = grid(rng, count);
    let mut all: Vec<Points> = Vec::new();
    for _ in 0..how_many {
        let own: Points = grid.iter().copied().zip(values(rng, count, wild)).collect();
        let sign = pick(rng, &[0.0, 0.0, 0.0, 1.0, -0.5]);
        let leader = all.first().filter(|_| sign != 0.0);
        let value = |time: i64| {
            leader.and_then(|leader| leader.get(&time)).map_or(own[&time], |value| sign * value)
        };
        let points = times(rng, &grid).into_iter().map(|time| (time, value(time) + 0.0)).collect();
        all.push(points);
    }
    all
}

pub fn family(rng: &mut Rng) -> Family {
    let id = rng.random_range(0..MODELS.len());
    Family::new(id as u8, rng.random_range(MODELS[id].terms())).unwrap()
}

pub fn options(rng: &mut Rng, count: usize, any_model: bool) -> Options {
    Options {
        family: if any_model {
            family(rng)
        } else {
            pick(rng, &[Family::CONSTANT, Family::LINEAR, Family::LINEAR])
        },
        split: if any_model {
            pick(rng, &[Split::Aligned, Split::L1, Split::L2])
        } else {
            Split::Aligned
        },
        tau: pick(rng, &[0.0, 0.0, 0.0, 1e-6, 30.0]),
        kappa: (count as u32 / pick(rng, &[1, 3, 8, 20, 60])).max(1),
        sample_bits: pick(rng, &[0, 0, 1, 5, 16, 16, 32]),
        ..Options::default()
    }
}

/// The trees of consecutive parts of a series.
pub fn parts(rng: &mut Rng, points: &Points, options: &Options) -> Vec<Vec<u8>> {
    let rows: Vec<(i64, f64)> = points.iter().map(|(&time, &value)| (time, value)).collect();
    let rate = pick(rng, &[2.0, 6.0, 20.0]) / rows.len() as f64;
    let parts: Vec<_> = rows.chunk_by(|_, _| !rng.random_bool(rate.min(1.0))).collect();
    parts.iter().map(|part| build(&part.iter().copied().collect(), options)).collect()
}

pub fn trimmed(rng: &mut Rng, tree: &[u8]) -> Vec<u8> {
    let room = rng.random_range(0..=tree.len());
    format::trim(&open(tree), room as i64)
        .map_or(tree.to_vec(), |trimmed| trimmed.pieces().concat())
}

/// A series stored in any of the ways that there are: built, trimmed, merged, or left in parts.
pub fn stored(rng: &mut Rng, points: &Points, options: &Options) -> Rc<Forest<'static>> {
    let parts = match rng.random_range(0..8) {
        0 => vec![trimmed(rng, &build(points, options))],
        1 => vec![merge(&parts(rng, points, options))],
        2 => parts(rng, points, options),
        3 => vec![merge(
            &parts(rng, points, options).iter().map(|part| trimmed(rng, part)).collect::<Vec<_>>(),
        )],
        _ => vec![build(points, options)],
    };
    Rc::new(forest(&parts))
}

fn time(rng: &mut Rng, points: &Points) -> i64 {
    let time = *points.keys().nth(rng.random_range(0..points.len())).unwrap();
    time.saturating_add(pick(rng, &[0, 0, 1, -1]))
}

pub fn window(rng: &mut Rng, points: &Points) -> Window {
    let (a, b) = (time(rng, points), time(rng, points));
    match rng.random_range(0..8) {
        0 => Window::half_open(Some(a), None),
        1 => Window::half_open(None, Some(a)),
        2 | 3 => Window::between(a.min(b), a.max(b)),
        4 => Window::between(a.min(b), a.max(b)).complement(),
        _ => Window::all(),
    }
}

/// A lag that often makes times meet.
pub fn lag(rng: &mut Rng, points: &Points) -> i64 {
    let times: Vec<i64> = points.keys().copied().take(40).collect();
    (pick(rng, &times) - times[0]) * pick(rng, &[1, -1])
}

fn of_moments(rng: &mut Rng) -> (&'static str, Statistic) {
    let all = Statistic::NAMES.into_iter().filter(|(_, it)| !matches!(it, Statistic::Measure(_)));
    pick(rng, &all.collect::<Vec<_>>())
}

/// One of the named statistics of `a`, or of `a` and `b` with or without a lag.
pub fn statistic(rng: &mut Rng, series: &[Points]) -> String {
    match of_moments(rng) {
        _ if rng.random_bool(0.2) => format!("xcorr(a, b, {})", lag(rng, &series[0])),
        (name, statistic) if statistic.arity() == 1 => format!("{name}(a)"),
        (name, _) if rng.random_bool(0.3) => {
            format!("{name}(a, shift(b, {}))", lag(rng, &series[0]))
        }
        (name, _) => format!("{name}(a, b)"),
    }
}

pub fn expression(rng: &mut Rng, series: &[Points], depth: u32) -> String {
    let deeper = |rng: &mut Rng| expression(rng, series, depth - 1);
    match if depth == 0 { 9 } else { rng.random_range(0..10) } {
        0..3 => format!("({} {} {})", deeper(rng), pick(rng, &["+", "-", "*", "/"]), deeper(rng)),
        3 => format!("{}({})", pick(rng, &["sqrt", "abs", "-"]), deeper(rng)),
        4 => format!("({} * {})", deeper(rng), pick(rng, &["0.1", "-3", "1e9"])),
        _ => {
            let (name, statistic) = of_moments(rng);
            let depth = match statistic {
                Statistic::Min | Statistic::Max => 0,
                Statistic::Sum | Statistic::Avg => 2,
                _ => 1,
            };
            let mut arguments: Vec<String> =
                (0..statistic.arity()).map(|_| derived(rng, series, depth)).collect();
            if rng.random_bool(0.3) {
                let (a, b) = (time(rng, &series[0]), time(rng, &series[0]));
                arguments.push(format!("{}, {}", a.min(b), a.max(b)));
            }
            format!("{name}({})", arguments.join(", "))
        }
    }
}

/// A series made of the trees, with at most `2^depth` of them in a product.
fn derived(rng: &mut Rng, series: &[Points], depth: u32) -> String {
    let deeper = |rng: &mut Rng| derived(rng, series, depth - 1);
    let tree = char::from(b'a' + rng.random_range(0..series.len() as u8));
    match rng.random_range(if depth == 0 { 6..10 } else { 0..10 }) {
        0 | 1 => format!("Times({}, {})", deeper(rng), deeper(rng)),
        2 => format!("({} {} {})", deeper(rng), pick(rng, &["+", "-"]), deeper(rng)),
        3 => format!("({} - avg({tree}))", deeper(rng)),
        4 => format!("Minus({}, SeriesGen(-2.5, {}))", deeper(rng), rng.random_range(0..200)),
        5 => format!("({} / -7)", deeper(rng)),
        6 => format!("shift({tree}, {})", lag(rng, &series[0])),
        _ => tree.to_string(),
    }
}

/// A statistic that takes a pass: a measure, one that has time, or one with a filter.
pub fn passing(rng: &mut Rng, series: &[Points]) -> String {
    let depth = pick(rng, &[0, 0, 1]);
    let one = derived(rng, series, depth);
    let (statistic, has_filter) = match rng.random_range(0..10) {
        0 | 1 => {
            (format!("percentile({one}, {})", pick(rng, &[0.0, 0.1, 0.25, 0.5, 0.95, 1.0])), false)
        }
        2 | 3 => {
            (format!("{}({one})", pick(rng, &["first", "last", "increase", "increase"])), false)
        }
        4 => (
            format!(
                "{}(abs({one}) - {})",
                pick(rng, &["min", "max", "median", "last"]),
                pick(rng, &["b", "time"])
            ),
            false,
        ),
        5 | 6 => (
            format!(
                "{}({one}, {})",
                pick(rng, &["regr_slope", "corr", "covar_pop"]),
                pick(rng, &["time", "time", "shift(time, 7)"])
            ),
            false,
        ),
        7 => (format!("{}(time)", pick(rng, &["count", "first", "last", "avg", "increase"])), true),
        _ => (statistic(rng, series), true),
    };
    if !has_filter && rng.random_bool(0.6) {
        return statistic;
    }
    let gives_times = if statistic.ends_with("(time)") { " and a < 1e150" } else { "" };
    format!("{statistic} filter (where {}{gives_times})", condition(rng, series, 2))
}

/// A condition in which some statistics are undefined, or nearly so.
pub fn condition_with_nulls(rng: &mut Rng, series: &[Points], depth: u32) -> String {
    let deeper = |rng: &mut Rng| condition_with_nulls(rng, series, depth.saturating_sub(1));
    let number = match rng.random_range(if depth == 0 { 4..10 } else { 0..10 }) {
        0..3 => return format!("({} {} {})", deeper(rng), pick(rng, &["and", "or"]), deeper(rng)),
        3 => return format!("not {}", deeper(rng)),
        4 | 5 => return condition(rng, series, 0),
        6 => {
            pick(rng, &["1 / 0", "sqrt(-1)", "b / 0", "var_samp(b, 1, 1)", "sqrt(avg(b) - avg(a))"])
                .into()
        }
        7 => format!("b - {}(a) filter (where a > 1e150)", pick(rng, &["avg", "sum", "median"])),
        _ => {
            let statistics =
                ["avg(a)", "max(b)", "last(a)", "increase(a)", "corr(a, b)", "count(a / 0)"];
            let inner = if depth == 0 { condition(rng, series, 0) } else { deeper(rng) };
            format!("{} filter (where {inner})", pick(rng, &statistics))
        }
    };
    format!(
        "{}a {} {number}",
        pick(rng, &["", "not "]),
        pick(rng, &["<", "<=", "=", "<>", ">=", ">"])
    )
}

/// Its numbers are mostly readings, so that there are ties.
fn condition(rng: &mut Rng, series: &[Points], depth: u32) -> String {
    let deeper = |rng: &mut Rng| condition(rng, series, depth - 1);
    let number = rng.random_range(0..series.len());
    let (tree, at) = (char::from(b'a' + number as u8), time(rng, &series[number]));
    let value = series[number].range(at..).next().map_or(0.0, |(_, &value)| value);
    let sign = pick(rng, &["<", "<=", "=", "<>", "!=", ">=", ">", ">"]);
    match rng.random_range(if depth == 0 { 3..12 } else { 0..12 }) {
        0 | 1 => format!("({} {} {})", deeper(rng), pick(rng, &["and", "OR"]), deeper(rng)),
        2 => format!("not {}", deeper(rng)),
        3 => format!("{} {sign} ({})", derived(rng, series, 1), derived(rng, series, 0)),
        4 => format!("{tree} {sign} {}(b)", pick(rng, &["avg", "median", "max", "first"])),
        5 => format!("time {sign} {at}"),
        6 => format!("abs({tree} - {value:e}) {sign} 3"),
        _ => format!("{tree} {sign} {value:e}"),
    }
}

/// A noisy cycle, in one of the forms that samples take.
pub fn sensor(rng: &mut Rng, form: u32, is_clean: bool) -> Points {
    let period = pick(rng, &[3.0, 50.0, 700.0]);
    let [missing, spikes] =
        if is_clean { [0.0; 2] } else { [pick(rng, &[0.0, 0.01, 0.4]), pick(rng, &[0.0, 0.01])] };
    let point = |i: i64| {
        let reading = 10.0 * (i as f64 / period).sin() + rng.random::<f64>();
        let value = match form {
            _ if rng.random_bool(spikes) => 1e6 * reading,
            0 | 1 => (10.0 * reading).round() / 10.0,
            2 => (1e13 + 100.0 * reading).round() / 100.0,
            3 => f64::from(((100.0 * reading).round() / 100.0) as f32),
            4 => reading.round() / 3.0,
            _ => reading,
        };
        (!rng.random_bool(missing)).then_some((i, value))
    };
    (0..4000).filter_map(point).collect()
}
