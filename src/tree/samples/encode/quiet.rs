//! Finds the stretches of a block that vary too little for its grid, constant ones included.

use std::ops::Range;

use super::coded::Inliers;
use crate::numeric::kernels;

/// The fewest points in a stretch. Any such holds a whole seed.
const SHORTEST: usize = 24;
const SEED: usize = SHORTEST / 2;

/// A stretch is quiet if its range is under some number of steps of the grid. Above the first of these,
/// rounding moves a correlation by less than 0.01 whatever the stretch's shape, and above the second if
/// it is noise or a slope. The last is for stretches that are all but constant.
pub const CAREFUL: f64 = 2000.0;
pub const THRIFTY: f64 = 250.0;
pub const LEAST: f64 = 30.0;

/// The places of the quiet stretches in a block of a series, from the block's start. One that goes on in
/// the next block or the one before counts by all of its length.
pub fn stretches(
    series: &[f64],
    block: Range<usize>,
    inliers: Inliers,
    bits: u8,
    steps: f64,
) -> Vec<Range<usize>> {
    let own = inliers.bridged(&series[block.clone()]);
    let most = (steps * inliers.step(&own, bits)).min((inliers.max - inliers.min) / 16.0);
    let before = &series[block.start.saturating_sub(SHORTEST)..block.start];
    let values =
        [before, &own, &series[block.end..series.len().min(block.end + SHORTEST)]].concat();
    let block = before.len()..before.len() + own.len();

    // The first seed ends with the block's first point, and the last starts with its last.
    let first = (block.start + 1).saturating_sub(SEED);
    let seeds = (first..block.end - 1)
        .step_by(SEED)
        .chain([(block.end - 1).min(values.len().saturating_sub(SEED))]);
    let (mut found, mut free) = (Vec::new(), 0);
    for start in seeds {
        let Some(seed) = values.get(start..start + SEED).filter(|_| start >= free) else {
            continue;
        };
        if (seed[0] - seed[SEED - 1]).abs() >= most {
            continue;
        }
        let (min, max) = kernels::extremes(seed);
        let is_near = |value: &&f64| (max - most..=min + most).contains(*value);
        let stretch = start - values[free..start].iter().rev().take_while(is_near).count()
            ..start + values[start..].iter().take_while(is_near).count();
        let inside = stretch.start.max(block.start)..stretch.end.min(block.end);
        if max - min < most && stretch.len() >= SHORTEST && !inside.is_empty() && inside != block {
            found.push(inside.start - block.start..inside.end - block.start);
            free = stretch.end;
        }
    }
    found
}

/// Whether nearly all values of the stretches' size lie in them, as a solar panel's nights do, or a
/// machine's standby. Those between the spikes of a heavy tail do not.
pub fn are_spells(values: &[f64], stretches: &[Range<usize>]) -> bool {
    let quiet: Vec<f64> =
        stretches.iter().flat_map(|stretch| &values[stretch.clone()]).copied().collect();
    !quiet.is_empty() && {
        let (min, max) = kernels::extremes(&quiet);
        let (.., unlike) = kernels::extremes_between(values, min, max);
        5 * quiet.len() >= 4 * (values.len() - unlike)
    }
}
