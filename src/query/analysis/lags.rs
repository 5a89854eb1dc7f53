//! The lags at which two series can be compared, and the search for the best.

use std::cmp::Reverse;

use num_integer::Integer;
use ordered_float::OrderedFloat;

use super::contest::{FEWEST_POINTS, Standing, magnitude, narrow};
use super::{at_least, correlation};
use crate::error::Quantity;
use crate::limits::MAX_LAGS;
use crate::query::{Answer, Budget, Goal, Settings, Trees, common_axis};
use crate::series::{self, Axis, Window};
use crate::{Error, Result, host, memory};

/// The bound at which every lag is first looked at, to find where the best may be.
const SURVEY: Goal = Goal::Absolute(0.1);

/// Telling the closest lags apart may read this many nodes, and a quarter of what the search did.
const DECIDING_NODES: u64 = 20_000;

/// Correlations that agree this closely are a tie, which the shorter lag wins.
const TIE: f64 = 1e-9;

/// The multiples of a step, from `-most` to `most` times it.
#[derive(Clone, Copy, Debug)]
pub struct Lags {
    step: i64,
    most: i64,
    /// Whether the spans would overlap at longer lags too.
    is_cut: bool,
}

impl Lags {
    /// Without a step, that of the trees is taken, or else the spacing of their times. Lags beyond
    /// those at which the spans can overlap are left out.
    pub fn new(trees: &Trees<'_>, max_lag: i64, step: Option<i64>) -> Result<Self> {
        let (kind, declared) = common_axis(trees)?;
        let max_lag = at_least("max_lag", 0, max_lag, kind.span(max_lag))?;
        let (mut first, mut last, mut spacing) = (i64::MAX, i64::MIN, 0);
        for tree in trees.iter().flatten() {
            (first, last) = (first.min(tree.span().0), last.max(tree.span().1));
            if step.or(declared).is_none() {
                spacing = series::spacing(tree.as_ref())?.gcd(&spacing);
            }
        }
        let step = step.or(declared).unwrap_or(spacing.clamp(1, i64::MAX as u64) as i64);
        let most =
            max_lag.min(last.abs_diff(first)) / at_least("lag_step", 1, step, kind.span(step))?;
        if most > MAX_LAGS / 2 {
            return Err(Error::TooMany(Quantity::Lags(kind.span(step)), 2 * u128::from(most) + 1));
        }
        Ok(Self { step, most: most as i64, is_cut: max_lag < last.abs_diff(first) })
    }

    /// Whether a lag is the longest of several that `max_lag` allows.
    pub fn ends_at(self, lag: i64) -> bool {
        self.is_cut && self.most > 0 && lag.abs() == self.most * self.step
    }

    pub fn ascending(self) -> impl Iterator<Item = i64> {
        (-self.most..=self.most).map(move |multiple| multiple * self.step)
    }

    fn shortest_first(self) -> impl Iterator<Item = i64> {
        let either_way = move |multiple: i64| [multiple * self.step, -multiple * self.step];
        (0..=self.most).flat_map(either_way).skip(1)
    }
}

/// The lag with the largest |corr| among those with enough shared points; `None` if there is none.
///
/// Enough is `min_shared`, or else half of the most that any lag has. A navigator can be as large as
/// the series, so none is kept: a lag that is looked at again starts afresh.
pub fn best_lag(
    trees: &Trees<'_>,
    window: &Window,
    lags: Lags,
    min_shared: Option<u32>,
    goal: Goal,
    settings: Settings,
) -> Result<Option<Standing<i64>>> {
    let mut search = Search { trees, window, settings, nodes: 0, contenders: Vec::new() };
    let is_complete = search.survey(lags, min_shared)?;
    search.narrow_all(goal.halved(), u64::MAX)?;
    let floor = search.floor();
    if search.contenders.iter().filter(|(_, answer)| magnitude(answer).hi >= floor).count() > 1 {
        search.narrow_all(Goal::Absolute(0.0), search.nodes + search.nodes / 4 + DECIDING_NODES)?;
    }

    let floor = search.floor();
    let ties = |answer: &Answer| magnitude(answer).width() <= TIE && magnitude(answer).hi >= floor;
    let leaders = search
        .contenders
        .iter()
        .filter(|(_, answer)| magnitude(answer).lo == floor || ties(answer));
    let Some(&(lag, answer)) = leaders.min_by_key(|&&(lag, _)| (lag.unsigned_abs(), lag < 0))
    else {
        return Ok(None);
    };
    let others = search.contenders.iter().filter(|&&(other, _)| other != lag);
    let rest = others.fold(if is_complete { -1.0 } else { 1.0 }, |most: f64, (_, other)| {
        most.max(magnitude(other).hi)
    });
    Ok(Some(Standing::new(lag, Answer { nodes: search.nodes, ..answer }, rest, goal)))
}

struct Search<'a, 'b> {
    trees: &'a Trees<'b>,
    window: &'a Window,
    settings: Settings,
    /// Read so far, at all lags together.
    nodes: u64,
    contenders: Vec<(i64, Answer)>,
}

impl Search<'_, '_> {
    /// Finds the lags that can win. Says whether the budget lasted to look at all of them.
    fn survey(&mut self, lags: Lags, min_shared: Option<u32>) -> Result<bool> {
        let (mut is_complete, mut most) = (true, 0);
        for lag in lags.shortest_first() {
            if lag != 0 && self.is_spent(u64::MAX) {
                is_complete = false;
                break;
            }
            let (count, answer) = self.look_at(lag, SURVEY, 0.0, u64::MAX)?;
            most = count.max(most);
            if let Some(answer) = answer {
                memory::push(&mut self.contenders, (lag, answer))?;
            }
        }
        let enough = min_shared.unwrap_or(most.div_ceil(2).max(FEWEST_POINTS));
        self.contenders.retain(|(_, answer)| answer.count >= enough);
        Ok(is_complete)
    }

    /// Takes each lag that is still in the running to the goal, the most promising first, until so
    /// many nodes have been read in all.
    fn narrow_all(&mut self, goal: Goal, limit: u64) -> Result<()> {
        let promise = |answer: &Answer| Reverse(OrderedFloat(answer.value.unwrap_or(0.0).abs()));
        self.contenders.sort_unstable_by_key(|(lag, answer)| (promise(answer), *lag));
        let mut floor = self.floor();
        for at in 0..self.contenders.len() {
            let (lag, known) = self.contenders[at];
            let is_done = known.interval.is_some_and(|interval| known.met && goal.is_met(interval));
            if is_done || magnitude(&known).hi < floor || magnitude(&known).width() <= TIE {
                continue;
            }
            if self.is_spent(limit) {
                break;
            }
            let found = self.look_at(lag, goal, floor, limit)?.1.unwrap_or(Answer::UNDEFINED);
            if found.value.is_none() || found.bound() < known.bound() {
                self.contenders[at].1 = found;
                floor = floor.max(magnitude(&found).lo);
            }
        }
        self.contenders.retain(|(_, answer)| *answer != Answer::UNDEFINED);
        Ok(())
    }

    /// What the best magnitude is sure to reach.
    fn floor(&self) -> f64 {
        self.contenders.iter().map(|(_, answer)| magnitude(answer).lo).fold(0.0, f64::max)
    }

    fn nodes_left(&self, limit: u64) -> u64 {
        limit.min(self.settings.budget.max_nodes.unwrap_or(u64::MAX)).saturating_sub(self.nodes)
    }

    fn is_spent(&self, limit: u64) -> bool {
        self.nodes_left(limit) < 2 || self.settings.budget.is_out_of_time()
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
        let is_limited = limit < u64::MAX || self.settings.budget.max_nodes.is_some();
        let max_nodes = is_limited.then(|| self.nodes_left(limit));
        let budget = Budget { max_nodes, ..self.settings.budget };
        let mut navigator =
            correlation(self.trees, lag, self.window, Settings { budget, ..self.settings })?;
        let answer = narrow(&mut navigator, goal, floor)?;
        self.nodes += navigator.nodes();
        Ok((navigator.answer(goal).count, answer))
    }
}
