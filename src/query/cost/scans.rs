//! When a scan is quicker than a navigator, and how deep its passes go.

use super::effort;
use crate::query::bounds::Bounds;
use crate::query::plan::{Aim, Domain};
use crate::query::refine::{Budget, Settings};
use crate::query::scan::{AlignedInput, Depth, Scanned};

/// So few rows are read at once, unless a limit on nodes may forbid that.
const FEW_ROWS: u32 = 1 << 13;

/// Over fewer rows than this, a second pass over nodes costs much of what the samples do. It is left out if the first pass
/// has decided little of a filter.
const MANY_ROWS: u32 = 1 << 18;

/// With more points than this in a bucket, on average, its nodes and levels are quicker than its samples. A filter has to
/// read most samples either way, unless nodes decide long stretches.
const SHORT_BUCKET: usize = 1 << 13;
const SHORT_FILTERED_BUCKET: usize = 1 << 17;

/// The most points in one scan of buckets. It is not cut short, so a deadline calls for fewer.
const MOST_POINTS: usize = 1 << 21;
const MOST_POINTS_IN_HASTE: usize = 1 << 17;

/// Fewer buckets than this do not pay for the start of a scan.
const FEWEST_BUCKETS: usize = 8;

/// The most nodes that reading all samples counts as.
pub fn stream_nodes(input: &AlignedInput<'_>) -> u64 {
    input.over_trees(|header, _| header.most_blocks() as f64) as u64
}

/// What reading all samples takes.
pub fn stream_effort(input: &AlignedInput<'_>) -> f64 {
    input.over_trees(|header, share| {
        let (blocks, sizes) = (header.most_blocks() as f64, header.sizes);
        let codes =
            effort::BYTE * f64::from(sizes.sample_bytes) + effort::CODE * f64::from(sizes.points);
        effort::FETCH + share * (effort::BLOCK * blocks + codes)
    })
}

/// Whether a filter should sum the scattered rows that pass it, and not leave them to a frontier. Under a limit of nodes,
/// a frontier gives more for the same.
pub fn sums_scattered_rows(input: &AlignedInput<'_>, budget: Budget) -> bool {
    let is_for_moments =
        matches!(input.task.aim, Aim::Moments) && !input.task.has_time && input.degree <= 2;
    let can_sum = input.bounds.are_centred() && input.has_samples();
    input.task.filter.is_some() && is_for_moments && can_sum && budget.max_nodes.is_none()
}

/// A pass that a budget cuts short counts for nothing, so under one, coarse passes come first.
pub fn first_depth(input: &AlignedInput<'_>, gains_from_nodes: bool, budget: Budget) -> Depth {
    let is_gradual = budget.max_nodes.is_some()
        || (input.count > FEW_ROWS && (budget.deadline.is_some() || gains_from_nodes));
    if is_gradual { coarsest(input) } else { Depth::Samples }
}

fn coarsest(input: &AlignedInput<'_>) -> Depth {
    Depth::Nodes(input.count / 8)
}

/// The depth of the pass after one, if a deeper pass would tell more.
pub fn next_depth(
    input: &AlignedInput<'_>,
    depth: Depth,
    scanned: &Scanned,
    budget: Budget,
) -> Option<Depth> {
    // Where the nodes of two passes have settled little, as on a daily cycle, so will all others.
    let is_futile = match depth == coarsest(input) {
        true => input.count < MANY_ROWS && 2 * scanned.undecided.count > input.count,
        false => 2 * scanned.forced > input.count,
    };
    scanned
        .deeper
        .map(|deeper| if is_futile && budget.is_unlimited() { Depth::Samples } else { deeper })
}

/// Whether buckets may be scanned at all.
pub fn may_scan_buckets(Settings { budget, bounds, .. }: Settings) -> bool {
    budget.max_nodes.is_none() && !budget.is_out_of_time() && bounds == Bounds::Best
}

/// Of so many buckets with so many points, returns how many to scan together: all, fewer to ask about again, or none.
pub fn buckets_to_scan<'d>(
    mut domains: impl Iterator<Item = &'d Domain>,
    buckets: usize,
    points: usize,
    budget: Budget,
) -> usize {
    let most = if budget.is_unlimited() { MOST_POINTS } else { MOST_POINTS_IN_HASTE };
    let is_one_pass =
        |domain: &Domain| domain.task.filter.is_some() && matches!(domain.task.aim, Aim::Moments);
    let short = if budget.is_unlimited() && domains.all(is_one_pass) {
        SHORT_FILTERED_BUCKET
    } else {
        SHORT_BUCKET
    };
    let fitting = match points <= short * buckets {
        true if points <= most => return buckets,
        true => buckets * most / points,
        // The first few may be unlike the rest, as before an outage or after one.
        false => buckets / 8,
    };
    if fitting < FEWEST_BUCKETS { 0 } else { fitting }
}

/// A navigator can know more than rounded samples tell only from whole nodes. Returns how many rows a bucket needs to be
/// likely to have one.
pub fn rows_for_a_node(input: &AlignedInput<'_>) -> u32 {
    let leaves =
        input.over_trees(|header, share| share * f64::from(header.sizes.nodes.div_ceil(2)));
    (input.over_trees(|header, share| share * f64::from(header.sizes.points)) / leaves / 2.0) as u32
}
