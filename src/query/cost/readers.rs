//! When one reader should give way to the next, judged by what each would take.

use super::scans::{stream_effort, stream_nodes};
use crate::query::cost::effort;
use crate::query::refine::draws::DrawReader;
use crate::query::refine::levels::LevelReader;
use crate::query::refine::nodes::NodeReader;
use crate::query::refine::{Budget, MAX_READER_BYTES};
use crate::query::scan::AlignedInput;

/// Nodes are tried for this share of the effort of what would follow them, before their trend is judged.
const TRIAL_SHARE: f64 = 1.0 / 48.0;

/// Whoever asks for a confidence expects noise, so the trial is shorter before draws.
const TRIAL_SHARE_OF_DRAWS: f64 = TRIAL_SHARE / 8.0;

/// The first few splits of a series that has a cycle gain nothing, and say little of the next.
const SHORTEST_TRIAL: f64 = 16.0 * effort::PAIR_SPLIT;

/// Nodes are not tried at all unless what would follow them takes as long as this many steps.
const WORTH_A_TRIAL: f64 = 128.0;

/// At best, the error of a product of lines falls with this power of their number.
const BEST_RATE: i32 = 4;

/// Draws mostly take about this many times their least effort.
const DRAW_MARGIN: f64 = 2.0;

/// Within fewer nodes than this, too few leaves are drawn to say anything.
const FEWEST_FOR_DRAWS: u64 = 400;

/// The reader after the nodes, and what it takes to give its first enclosure.
pub struct Next {
    pub is_levels: bool,
    pub effort: f64,
    /// At most.
    pub nodes: u64,
}

/// Only samples can find an extreme among some of a tile's points.
pub fn next_reader(input: &AlignedInput<'_>) -> Next {
    match LevelReader::start_cost(input)
        .filter(|start_cost| !input.wants_extremes && start_cost.bytes <= MAX_READER_BYTES)
    {
        Some(start_cost) => {
            Next { is_levels: true, effort: start_cost.effort, nodes: start_cost.nodes }
        }
        None => Next { is_levels: false, effort: stream_effort(input), nodes: stream_nodes(input) },
    }
}

/// Whether the roots alone would take a whole trial, as they do where the shared times have many runs.
pub fn skips_roots(input: &AlignedInput<'_>) -> bool {
    let at_roots = NodeReader::first_effort(input);
    at_roots > 8.0 * effort::CELL && {
        let next = next_reader(input);
        at_roots > TRIAL_SHARE * next.effort && (next.is_levels || input.combinations.is_empty())
    }
}

/// How fast the error fell in the last round over nodes, as a power of the effort.
#[derive(Clone, Copy)]
pub struct Trend(f64);

impl Trend {
    /// Takes the cost and the effort before the round and after it.
    pub fn between(before: (f64, f64), after: (f64, f64)) -> Option<Self> {
        let rate =
            || libm::log(before.0 / after.0) / libm::log(after.1 / before.1.max(effort::CELL));
        (after.1 > before.1 && before.0 > 0.0).then(|| Self(rate()))
    }
}

/// Whether another reader would leave the share `keep` of the error sooner than the nodes would. `of_draws`
/// is the least effort of draws, if those may come next.
pub fn leaves_nodes(
    input: &AlignedInput<'_>,
    reader: &NodeReader<'_>,
    trend: Option<Trend>,
    keep: f64,
    of_draws: Option<f64>,
) -> bool {
    let next =
        next_reader(input).effort.min(of_draws.map_or(f64::INFINITY, |least| DRAW_MARGIN * least));
    let trial = of_draws.map_or(TRIAL_SHARE * next, |_| TRIAL_SHARE_OF_DRAWS * next);
    let spent = reader.effort();
    // The moments of one series are in doubt only where its nodes are cut, which the nodes find quickly.
    if !input.monomials.has_products() {
        return spent > next.max(stream_effort(input));
    }
    match trend {
        _ if next < WORTH_A_TRIAL * NodeReader::step_effort(input) || spent > next => true,
        Some(Trend(rate)) if spent > trial.max(SHORTEST_TRIAL) => {
            !(rate > 0.0 && spent * libm::pow(keep, -1.0 / rate) < spent + next)
        }
        _ => false,
    }
}

/// The most effort to spend on draws: about that of a guarantee on noisy series.
pub fn worth_drawing(input: &AlignedInput<'_>) -> f64 {
    next_reader(input).effort + stream_effort(input) / 2.0
}

/// Whether draws that take at least this effort may well be quicker, or are all that a limit allows.
pub fn draws(input: &AlignedInput<'_>, least_effort: f64, budget: Budget) -> bool {
    let is_quicker = DRAW_MARGIN * least_effort < worth_drawing(input);
    let is_only_way = !budget.allows(stream_nodes(input)) && budget.allows(FEWEST_FOR_DRAWS);
    DrawReader::can_serve(input) && (is_quicker || is_only_way)
}

/// Where the shared times are ragged, the nodes are slow and stand no chance against any samples.
pub fn takes_second_look(input: &AlignedInput<'_>) -> bool {
    NodeReader::first_effort(input) < stream_effort(input) / 8.0
}

/// Whether the fits could come down to a weighed error by the time that they are all leaves.
pub fn may_beat(input: &AlignedInput<'_>, reader: &NodeReader<'_>, error: f64) -> bool {
    let all = input.over_trees(|header, share| share * f64::from(header.sizes.nodes));
    reader.cost() * (reader.nodes() as f64 / all).min(1.0).powi(BEST_RATE) < error
}
