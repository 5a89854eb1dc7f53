//! The search for the lag at which two series correlate most strongly.

use std::cmp::Reverse;

use ordered_float::OrderedFloat;

use super::Lags;
use super::ranking::{FEWEST_POINTS, Ranked, magnitude, narrow};
use crate::query::correlate::shared::lags::Lagged;
use crate::query::{Answer, Budget, Goal, QueryContext, Trees};
use crate::{Result, host, memory};

/// The bound at which every lag is first looked at, to find where the best may be.
const SURVEY: Goal = Goal::Absolute(0.1);

/// Telling the closest lags apart may read this many nodes, and a quarter of what the search did.
const DECIDING_NODES: u64 = 20_000;

/// Correlations that agree this closely are a tie, which the shorter lag wins.
const TIE: f64 = 1e-9;

/// The lag with the largest |corr| among those with enough shared points; `None` if there is none.
///
/// Enough is `min_shared`, or else half of the most that any lag has. A navigator can be as large as
/// the series, so none is kept: a lag that is looked at again starts afresh.
pub fn best_lag(
    trees: &Trees<'_>,
    lags: Lags,
    min_shared: Option<u32>,
    context: &QueryContext,
) -> Result<Option<Ranked<i64>>> {
    let (goal, shared) = (context.goal, lags.share(trees, context)?);
    let nodes = shared.as_ref().map_or(0, |shared| shared.nodes);
    let mut search = Search { trees, context, nodes, candidates: Vec::new() };
    let is_complete = search.survey(lags, min_shared, shared.as_ref())?;
    search.narrow_all(goal.halved(), u64::MAX)?;
    let floor = search.floor();
    let close = search.candidates.iter().filter(|(_, answer)| magnitude(answer).hi >= floor);
    // Reading rounded samples again would tell no more.
    if close.count() > 1 && !shared.is_some_and(|shared| shared.are_rounded()) {
        search.narrow_all(Goal::Absolute(0.0), search.nodes + search.nodes / 4 + DECIDING_NODES)?;
    }

    let floor = search.floor();
    let ties = |answer: &Answer| magnitude(answer).width() <= TIE && magnitude(answer).hi >= floor;
    let leaders = search
        .candidates
        .iter()
        .filter(|(_, answer)| magnitude(answer).lo == floor || ties(answer));
    let Some(&(lag, answer)) = leaders.min_by_key(|&&(lag, _)| (lag.unsigned_abs(), lag < 0))
    else {
        return Ok(None);
    };
    let others = search.candidates.iter().filter(|&&(other, _)| other != lag);
    let rest = others.fold(if is_complete { -1.0 } else { 1.0 }, |most: f64, (_, other)| {
        most.max(magnitude(other).hi)
    });
    Ok(Some(Ranked::new(lag, Answer { nodes: search.nodes, ..answer }, rest, goal)))
}

struct Search<'a, 'b> {
    trees: &'a Trees<'b>,
    context: &'a QueryContext,
    /// Read so far, at all lags together.
    nodes: u64,
    candidates: Vec<(i64, Answer)>,
}

impl Search<'_, '_> {
    /// Finds the lags that can win. Says whether the budget lasted to look at all of them.
    fn survey(
        &mut self,
        lags: Lags,
        min_shared: Option<u32>,
        shared: Option<&Lagged>,
    ) -> Result<bool> {
        let (mut is_complete, mut most) = (true, 0);
        let enough = |most: u32| min_shared.unwrap_or(most.div_ceil(2).max(FEWEST_POINTS));
        for lag in lags.shortest_first() {
            host::check_interrupts();
            let finding = shared.map(|shared| shared.finding(lag));
            let (count, answer) =
                match finding.map(|finding| (finding, Answer::found(&finding, SURVEY))) {
                    Some((finding, _)) if finding.is_undefined || finding.count < enough(most) => {
                        (finding.count, None)
                    }
                    Some((_, Some(found))) if found.met => (found.count, Some(found)),
                    _ if lag != 0 && self.is_spent(u64::MAX) => {
                        is_complete = false;
                        continue;
                    }
                    _ => self.look_at(lag, SURVEY, 0.0, u64::MAX)?,
                };
            most = count.max(most);
            if let Some(answer) = answer {
                memory::push(&mut self.candidates, (lag, answer))?;
            }
        }
        self.candidates.retain(|(_, answer)| answer.count >= enough(most));
        Ok(is_complete)
    }

    /// Takes each lag that is still in the running to the goal, the most promising first, until so
    /// many nodes have been read in all.
    fn narrow_all(&mut self, goal: Goal, limit: u64) -> Result<()> {
        let mut floor = self.floor();
        let promise = |answer: &Answer| Reverse(OrderedFloat(answer.value.unwrap_or(0.0).abs()));
        // Those that are out of the running need no order.
        self.candidates.sort_unstable_by_key(|(lag, answer)| {
            (magnitude(answer).hi >= floor).then(|| (promise(answer), *lag))
        });
        for at in 0..self.candidates.len() {
            let (lag, known) = self.candidates[at];
            let is_done = known.interval.is_some_and(|interval| known.met && goal.is_met(interval));
            if is_done || magnitude(&known).hi < floor || magnitude(&known).width() <= TIE {
                continue;
            }
            if self.is_spent(limit) {
                break;
            }
            let found = self.look_at(lag, goal, floor, limit)?.1.unwrap_or(Answer::UNDEFINED);
            if found.value.is_none() || found.bound() < known.bound() {
                self.candidates[at].1 = found;
                floor = floor.max(magnitude(&found).lo);
            }
        }
        self.candidates.retain(|(_, answer)| *answer != Answer::UNDEFINED);
        Ok(())
    }

    /// What the best magnitude is sure to reach.
    fn floor(&self) -> f64 {
        self.candidates.iter().map(|(_, answer)| magnitude(answer).lo).fold(0.0, f64::max)
    }

    fn nodes_left(&self, limit: u64) -> u64 {
        limit
            .min(self.context.settings.budget.max_nodes.unwrap_or(u64::MAX))
            .saturating_sub(self.nodes)
    }

    fn is_spent(&self, limit: u64) -> bool {
        self.nodes_left(limit) < 2 || self.context.settings.budget.is_out_of_time()
    }

    /// The shared points at a lag, and the answer unless it is undefined.
    fn look_at(
        &mut self,
        lag: i64,
        goal: Goal,
        floor: f64,
        limit: u64,
    ) -> Result<(u32, Option<Answer>)> {
        host::check_interrupts();
        let is_limited = limit < u64::MAX || self.context.settings.budget.max_nodes.is_some();
        let max_nodes = is_limited.then(|| self.nodes_left(limit));
        let budget = Budget { max_nodes, ..self.context.settings.budget };
        let mut navigator =
            self.context.navigator(self.trees, lag, &self.context.window, budget)?;
        let answer = narrow(&mut navigator, goal, floor)?;
        self.nodes += navigator.nodes();
        Ok((navigator.answer(goal).count, answer))
    }
}
