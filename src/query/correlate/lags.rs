//! The lags at which two series can be compared, and the correlation at each.

use std::rc::Rc;

use num_integer::Integer;

use super::at_least;
use crate::error::Quantity;
use crate::format::Forest;
use crate::limits::MAX_LAGS;
use crate::query::correlate::shared::Grid;
use crate::query::correlate::shared::lags::{Frames, Lagged};
use crate::query::{Answer, QueryContext, Trees, common_axis};
use crate::series::Axis;
use crate::{Error, Result};

/// Up to this many lags either way, navigators are quicker even if they read every sample.
const FEW: i64 = 3;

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
                spacing = tree.spacing()?.gcd(&spacing);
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

    pub(super) fn shortest_first(self) -> impl Iterator<Item = i64> {
        let either_way = move |multiple: i64| [multiple * self.step, -multiple * self.step];
        (0..=self.most).flat_map(either_way).skip(1)
    }

    /// Reads the two trees at all lags together, unless navigators would be quicker.
    pub(super) fn share(self, trees: &Trees<'_>, context: &QueryContext) -> Result<Option<Lagged>> {
        let [Some(x), Some(y)] = trees else { return Ok(None) };
        if self.most <= FEW || !context.can_share(x)? || !context.can_share(y)? {
            return Ok(None);
        }
        let QueryContext { window, difference, memory, .. } = context;
        let lengths = [self.step].into_iter().chain(*difference);
        let Some(grid) = Grid::new(&[x], &[y], lengths, window)? else { return Ok(None) };
        let longest = (self.most * self.step).unsigned_abs();
        let plan = |effort| Frames::new(x, grid, longest, (effort, *memory));
        match context.plan_sharing(2.0 * self.most as f64 + 1.0, (&[trees], self.step), plan)? {
            Some(frames) => frames.read([x, y], window, *difference, context.settings.budget),
            None => Ok(None),
        }
    }
}

pub struct Correlogram<'a> {
    trees: Vec<Option<Rc<Forest<'a>>>>,
    context: QueryContext,
    shared: Option<Lagged>,
}

impl<'a> Correlogram<'a> {
    pub fn new(trees: &Trees<'a>, lags: Lags, context: QueryContext) -> Result<Self> {
        Ok(Self { shared: lags.share(trees, &context)?, trees: trees.to_vec(), context })
    }

    /// For one of the lags that it was made with.
    pub fn at(&self, lag: i64) -> Result<Answer> {
        let finding = self.shared.as_ref().map(|shared| shared.finding(lag));
        self.context.answer(&self.trees, lag, || self.context.window.clone(), finding)
    }
}
