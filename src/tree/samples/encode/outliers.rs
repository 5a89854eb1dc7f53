//! Finds the values that would stretch a block's grid: a few glitches, or any number that lie far apart.

use std::ops::Range;

use super::coded::Inliers;
use crate::numeric::kernels;

/// Up to one point in this many may be kept apart for being somewhat far out.
pub const OUTLIER_SHARE: usize = 64;

/// And one in this many, if that makes the range so many times narrower.
const TAIL_SHARE: usize = 32;
const TAIL_GAIN: f64 = 4.0;

/// How many evenly spaced points stand for a block when its shape is guessed.
const PROBES: usize = 32;

/// A cluster has next to nothing around it for this many times its own width.
const ISOLATION: f64 = 6.0;

/// How many constants, such as sentinels, are looked past in the search for a cluster.
const MAX_CONSTANTS: usize = 4;

/// So many outliers in a row take less room as a block of their own.
const LONG_RUN: usize = 10;

pub fn probes(values: &[f64]) -> impl Iterator<Item = f64> {
    values.iter().copied().step_by(values.len().div_ceil(PROBES))
}

/// All values but a few that lie well outside the rest.
pub fn bulk(values: &[f64]) -> Inliers {
    let spare = values.len().div_ceil(OUTLIER_SHARE).min((values.len() - 1) / 8);
    let fenced = |low: f64, high: f64| {
        let reach = 2.0 * (high - low);
        kernels::extremes_between(values, low - reach, high + reach)
    };
    let mut probes: Vec<f64> = probes(values).collect();
    probes.sort_unstable_by(f64::total_cmp);
    let trimmed = probes.len() / 8;
    let (min, max, outliers) = fenced(probes[trimmed], probes[probes.len() - 1 - trimmed]);
    if outliers <= spare {
        return Inliers { min, max };
    }
    // The probes misled, so find the points that are really farthest out.
    let median = probes[probes.len() / 2];
    let mut distances: Vec<f64> = values.iter().map(|value| (value - median).abs()).collect();
    let (_, &mut farthest, _) =
        distances.select_nth_unstable_by(values.len() - 1 - spare, f64::total_cmp);
    let (min, max, _) = fenced(median - farthest, median + farthest);
    Inliers { min, max }
}

/// The inliers without their farthest, if those are a heavy tail.
pub fn without_tail(values: &[f64], inliers: Inliers) -> Option<Inliers> {
    let (mut values, last) = (values.to_vec(), values.len() - 1);
    let median = *values.select_nth_unstable_by(last / 2, f64::total_cmp).1;
    let distance = |value: &f64| (value - median).abs();
    let by_distance = |a: &f64, b: &f64| distance(a).total_cmp(&distance(b));
    let farthest = last - last / TAIL_SHARE;
    values.select_nth_unstable_by(farthest, by_distance);
    let (min, max) = kernels::extremes(&values[..=farthest]);
    let body = Inliers { min, max }.within(inliers);
    (body.width() * TAIL_GAIN < inliers.width()).then_some(body)
}

/// The narrowest range that has many of the values, and from which all others are far.
///
/// It closes in on where the values are densest. A constant that it finds there may be a sentinel or the
/// zeros of a rain gauge, so it starts again without that.
pub fn cluster(values: &[f64]) -> Option<Inliers> {
    let (mut pool, mut commonest) = (values.to_vec(), None);
    for _ in 0..=MAX_CONSTANTS {
        let (mut kept, mut found) = (pool.clone(), None);
        let constant = loop {
            let (min, max) = kernels::extremes(&kept);
            if max - min <= 1e-12 * max.abs() {
                break Some(Inliers { min, max });
            }
            found =
                Some(Inliers { min, max }).filter(|&range| is_isolated(values, range)).or(found);
            keep_densest(&mut kept, min, max);
            if 4 * kept.len() < pool.len() {
                break None;
            }
        };
        // With most values the same, fewer exceptions are needed for the others.
        commonest = commonest.or(constant.filter(|_| 2 * kept.len() > values.len()));
        match (found, constant) {
            (None, Some(constant)) if kept.len() < pool.len() => {
                pool.retain(|&value| !constant.holds(value))
            }
            _ => {
                return found.map(|found| {
                    commonest.filter(|common| !found.holds(common.min)).unwrap_or(found)
                });
            }
        }
    }
    None
}

fn is_isolated(values: &[f64], Inliers { min, max }: Inliers) -> bool {
    let reach = ISOLATION * (max - min);
    let (.., outside) = kernels::extremes_between(values, min, max);
    outside > 0 && {
        let (.., far) = kernels::extremes_between(values, min - reach, max + reach);
        far > 0 && outside == far
    }
}

/// Keeps the values in the eighth of their range that has the most.
fn keep_densest(values: &mut Vec<f64>, min: f64, max: f64) {
    const CELLS: usize = 32;
    let cell = |value: f64| (((value - min) / (max - min) * CELLS as f64) as usize).min(CELLS - 1);
    let mut counts = [0_u32; CELLS];
    values.iter().for_each(|&value| counts[cell(value)] += 1);
    let windows = counts.windows(CELLS / 8).enumerate();
    let first =
        windows.max_by_key(|(_, window)| window.iter().sum::<u32>()).map_or(0, |(first, _)| first);
    values.retain(|&value| (first..first + CELLS / 8).contains(&cell(value)));
}

/// The places of the long runs of values outside a cluster.
pub fn long_runs(values: &[f64], cluster: Inliers) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for run in values.chunk_by(|&a, &b| cluster.holds(a) == cluster.holds(b)) {
        if run.len() >= LONG_RUN && !cluster.holds(run[0]) {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    runs
}
