//! What each `bin`, and `fill: hold`, make of readings, against exact arithmetic.

use std::collections::BTreeMap;

use num_traits::Signed;
use platodb::series::{AxisKind, Bin, Cursor, Fill, Grid, Series};
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::oracle::{Exact, exact};
use crate::support::{Points, Rng, for_seeds};

fn readings(rng: &mut Rng) -> Points {
    let (values, mut time) = (generate::values(rng, 60, false), -200);
    let next = |value: f64| {
        time += pick(rng, &[1, 1, 2, 7, 45]);
        (time, value + 0.0)
    };
    values.into_iter().map(next).collect()
}

/// Each value must be right but for rounding, at the scale of the largest reading.
fn check(points: &Points, grid: Grid, truth: BTreeMap<i64, Exact>) {
    let (mut times, mut values): (Vec<_>, Vec<_>) = points.clone().into_iter().unzip();
    let scale = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let series = Series::new(AxisKind::Integer, &mut times, &mut values, Some(grid)).unwrap();
    let mut cursor = Cursor::new(&series.axis).unwrap();
    assert_eq!(series.values.len(), truth.len(), "{grid:?}");
    for ((rank, &value), (time, truth)) in (0..).zip(&*series.values).zip(truth) {
        assert_eq!(cursor.time_at(rank).unwrap(), time, "{grid:?}");
        let allowed = exact(2.0 * f64::EPSILON * scale.max(value.abs()));
        assert!((exact(value) - truth).abs() <= allowed, "{grid:?} at {time}");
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
    for_seeds(60, |rng| {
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
        check(
            &points,
            Grid { step, bin, fill: Fill::None, max_gap: None, first: i64::MIN, last: i64::MAX },
            truth.collect(),
        );
    });
}

#[test]
fn a_held_bin_is_the_mean_over_its_ticks_of_the_last_reading() {
    for_seeds(30, |rng| {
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
        check(
            &points,
            Grid {
                step,
                bin: Bin::Mean,
                fill: Fill::Hold,
                max_gap,
                first: i64::MIN,
                last: i64::MAX,
            },
            truth.collect(),
        );
    });
}
