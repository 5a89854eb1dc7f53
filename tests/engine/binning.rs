//! What each `bin`, and `fill: hold`, make of readings, against exact arithmetic.

use std::collections::BTreeMap;

use num_traits::Signed;
use platodb::numeric::UNIT;
use platodb::series::{AxisKind, Bin, Cursor, Fill, Grid, Series};
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::oracle::{Exact, exact};
use crate::support::{Points, Rng, for_seeds};

/// Ordinary values, those of any magnitude, or huge ones that cancel beside small ones.
fn values(rng: &mut Rng, count: usize) -> Vec<f64> {
    let mut each = |value: fn(&mut Rng) -> f64| (0..count).map(|_| value(rng)).collect();
    match count % 5 {
        0 => each(|rng| generate::any_float(rng).clamp(-1e130, 1e130)),
        1 => each(|rng| pick(rng, &[3.4e38, 1e15, 0.1, 1e-300, 5e-324]) * pick(rng, &[1.0, -1.0])),
        // Their means lie on a tie between two floats, or next to one.
        2 => {
            each(|rng| pick(rng, &[1.0, 1.0 + f64::EPSILON, 2.0, UNIT, -UNIT, 1e-40, -1e-90, 0.0]))
        }
        _ => generate::values(rng, count, false),
    }
}

fn readings(rng: &mut Rng) -> Points {
    let count = rng.random_range(60..65);
    let (values, mut time) = (values(rng, count), -200);
    let next = |value: f64| {
        time += pick(rng, &[1, 1, 2, 7, 45]);
        (time, value + 0.0)
    };
    values.into_iter().map(next).collect()
}

fn grid(step: i64, bin: Bin, fill: Fill) -> Grid {
    Grid { step, bin, fill, max_gap: None, first: i64::MIN, last: i64::MAX }
}

/// Each value must be the float nearest to the truth, and the even one at a tie.
fn check(points: &Points, grid: Grid, truth: BTreeMap<i64, Exact>) {
    let (mut times, mut values): (Vec<_>, Vec<_>) = points.clone().into_iter().unzip();
    let series = Series::new(AxisKind::Integer, &mut times, &mut values, Some(grid)).unwrap();
    let mut cursor = Cursor::new(&series.axis).unwrap();
    assert_eq!(series.values.len(), truth.len(), "{grid:?}");
    for ((rank, &value), (time, truth)) in (0..).zip(&*series.values).zip(truth) {
        assert_eq!(cursor.time_at(rank).unwrap(), time, "{grid:?}");
        let rank = |value: f64| ((exact(value) - &truth).abs(), value.to_bits() % 2);
        let others = [value.next_down(), value.next_up()].map(rank);
        assert!(others.iter().all(|other| rank(value) < *other), "{grid:?} at {time}: {value:e}");
    }
}

fn by_bin(step: i64, all: impl Iterator<Item = (i64, f64)>) -> BTreeMap<i64, Vec<Exact>> {
    let mut bins = BTreeMap::<_, Vec<_>>::new();
    all.for_each(|(time, value)| {
        bins.entry(time - time.rem_euclid(step)).or_default().push(exact(value))
    });
    bins
}

fn mean(values: &[Exact]) -> Exact {
    values.iter().sum::<Exact>() / exact(values.len() as f64)
}

#[test]
fn a_bin_is_the_mean_sum_extreme_or_end_of_its_readings() {
    for_seeds(600, |rng| {
        let (points, step, bin) =
            (readings(rng), rng.random_range(1..30), pick(rng, &Bin::NAMES).1);
        let of = |values: Vec<Exact>| match bin {
            Bin::Mean => mean(&values),
            Bin::Sum => values.iter().sum(),
            Bin::Min => values.into_iter().min().unwrap(),
            Bin::Max => values.into_iter().max().unwrap(),
            Bin::First => values[0].clone(),
            Bin::Last => values[values.len() - 1].clone(),
        };
        let truth = by_bin(step, points.clone().into_iter())
            .into_iter()
            .map(|(time, values)| (time, of(values)));
        check(&points, grid(step, bin, Fill::None), truth.collect());
    });
}

#[test]
fn a_held_bin_is_the_mean_over_its_ticks_of_the_last_reading() {
    for_seeds(100, |rng| {
        let (points, step, max_gap) =
            (readings(rng), rng.random_range(1..30), pick(rng, &[None, Some(20)]));
        let start = |time: i64| time - time.rem_euclid(step);
        let ticks = points.iter().flat_map(|(&time, &value)| {
            let next = points.range(time + 1..).next().map(|(&next, _)| next);
            let bridged =
                next.filter(|&next| max_gap.is_none_or(|most| start(next) - start(time) <= most));
            (time..bridged.unwrap_or(start(time) + step)).map(move |tick| (tick, value))
        });
        let truth = by_bin(step, ticks).into_iter().map(|(time, values)| (time, mean(&values)));
        check(&points, Grid { max_gap, ..grid(step, Bin::Mean, Fill::Hold) }, truth.collect());
    });
}

#[test]
fn a_reading_may_hold_for_more_ticks_than_a_float_can_count() {
    for_seeds(100, |rng| {
        let bits = pick(rng, &[53, 55, 62]);
        let step = rng.random_range(1 << 52..1 << bits);
        let (change, [early, late]) = (rng.random_range(1..step), rng.random::<[f64; 2]>());
        let ticks = |count: i64| Exact::from_integer(count.into());
        let mean =
            (exact(early) * ticks(change) + exact(late) * ticks(step - change)) / ticks(step);
        let points = [(0, early), (change, late)].into();
        check(&points, grid(step, Bin::Mean, Fill::Hold), [(0, mean)].into());
    });
}

#[test]
fn a_linear_fill_lies_on_the_line_between_two_bins() {
    for_seeds(30, |rng| {
        let points = readings(rng);
        let mut truth: BTreeMap<_, _> = points.iter().map(|(&time, &x)| (time, exact(x))).collect();
        for ((&start, &before), (&end, &after)) in points.iter().zip(points.iter().skip(1)) {
            let slope = (exact(after) - exact(before)) / exact((end - start) as f64);
            let on_line = |time: i64| (time, exact(before) + &slope * exact((time - start) as f64));
            truth.extend((start..end).map(on_line));
        }
        check(&points, grid(1, Bin::Mean, Fill::Linear), truth);
    });
}

#[test]
fn huge_readings_that_cancel_leave_the_small_ones() {
    let readings = [3.4e38, 1e15, 0.1, -1e15, -3.4e38];
    assert_eq!([Bin::Sum, Bin::Mean].map(|bin| bin.of(&readings)), [0.1, 0.02]);
}
