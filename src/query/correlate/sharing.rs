//! Decides whether the correlations of one call share a reading of the samples, and which of them still need a navigator.

use std::time::Instant;

use crate::format::Forest;
use crate::query::correlate::shared::Finding;
use crate::query::cost::effort;
use crate::query::{
    Advice, Answer, Bounds, Budget, Expr, Literals, Navigator, Plan, QueryContext, Settings, Trees,
    common_axis,
};
use crate::series::{AxisKind, Window};
use crate::{Error, Result};

/// The most pairs with few shared times that one call looks into.
const THIN_LOOKS: u8 = 8;

impl QueryContext {
    /// Starts on the correlation of the first tree at `t` with the second at `t + lag`.
    pub(super) fn navigator<'a>(
        &self,
        trees: &Trees<'a>,
        lag: i64,
        window: &Window,
        budget: Budget,
    ) -> Result<Navigator<'a>> {
        let ((kind, _), expr) =
            (common_axis(trees)?, Expr::lagged_correlation(lag, self.difference));
        Navigator::new(
            Plan::new(&expr, kind, window, &NoLiterals)?,
            trees,
            Settings { budget, ..self.settings },
        )
    }

    /// Whether a series can be read with others, within the nodes that each answer may take.
    pub(super) fn can_share(&self, series: &Forest<'_>) -> Result<bool> {
        let nodes = series.most_blocks() * if self.difference.is_some() { 4 } else { 2 };
        let is_allowed = self.settings.budget.allows(nodes);
        Ok(self.settings.bounds == Bounds::Best && is_allowed && series.has_samples()?)
    }

    /// What `plan` makes of the effort that navigators would take for so many answers. Only if the least
    /// of that is too little does it run some, on each of the `probes` at a lag, to see.
    pub(super) fn plan_sharing<T>(
        &self,
        answers: f64,
        (probes, lag): (&[&Trees<'_>], i64),
        plan: impl Fn(f64) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let within = |each: f64| plan((answers * (effort::QUERY + each)).min(self.effort_left()));
        if let Some(plan) = within(0.0)? {
            return Ok(Some(plan));
        }
        let mut most: f64 = 0.0;
        for trees in probes {
            let mut navigator = self.navigator(trees, lag, &self.window, self.settings.budget)?;
            navigator.run(self.goal)?;
            most = most.max(navigator.effort());
        }
        within(most)
    }

    fn effort_left(&self) -> f64 {
        let left = |deadline: Instant| {
            deadline.saturating_duration_since(Instant::now()).as_nanos() as f64
        };
        self.settings.budget.deadline.map_or(f64::INFINITY, left)
    }

    /// The answer that a finding gives, or else a navigator's. It gives whatever advice there is.
    #[inline]
    pub(super) fn answer(
        &self,
        trees: &Trees<'_>,
        lag: i64,
        window: impl Fn() -> Window,
        finding: Option<Finding>,
    ) -> Result<Answer> {
        match self.accept(trees, lag, &window, finding)? {
            Some(answer) => Ok(answer),
            None => self.navigate(trees, lag, &window(), finding),
        }
    }

    /// A finding's answer, unless a navigator could do better.
    #[inline(always)]
    fn accept(
        &self,
        trees: &Trees<'_>,
        lag: i64,
        window: impl Fn() -> Window,
        finding: Option<Finding>,
    ) -> Result<Option<Answer>> {
        let Some(finding) = finding else { return Ok(None) };
        let is_settled = |found: &Answer| found.met || finding.is_undefined;
        let Some(found) = Answer::found(&finding, self.goal)
            .filter(|found| is_settled(found) || finding.is_final)
        else {
            return Ok(None);
        };
        if finding.is_thin && self.thin_looks.get() < THIN_LOOKS {
            self.thin_looks.update(|looks| looks + 1);
            self.navigator(trees, lag, &window(), self.settings.budget)?
                .advice(self.goal)
                .for_each(self.advise);
        }
        if !is_settled(&found) && !self.goal.is_exact() {
            (self.advise)(Advice::out_of_reach(&found, self.goal, true, true));
        }
        Ok(Some(found))
    }

    /// A navigator's answer, unless that falls short and the finding's is narrower.
    fn navigate(
        &self,
        trees: &Trees<'_>,
        lag: i64,
        window: &Window,
        finding: Option<Finding>,
    ) -> Result<Answer> {
        let mut navigator = self.navigator(trees, lag, window, self.settings.budget)?;
        let (own, found) = (
            navigator.run(self.goal)?,
            finding.and_then(|finding| Answer::found(&finding, self.goal)),
        );
        let better = found
            .filter(|found| !own.met && own.bound().is_none_or(|own| found.bound() < Some(own)));
        for advice in navigator.advice(self.goal) {
            (self.advise)(match (advice, &better) {
                (Advice::OutOfReach { .. } | Advice::MaybeUndefined { .. }, Some(found)) => {
                    Advice::out_of_reach(found, self.goal, true, true)
                }
                _ => advice,
            });
        }
        Ok(better.unwrap_or(own))
    }
}

/// For a query that was not written as text.
struct NoLiterals;

impl Literals for NoLiterals {
    fn time(&self, text: &str, kind: AxisKind) -> Result<i64> {
        Err(Error::LiteralMismatch { literal: text.into(), kind })
    }

    fn lag(&self, text: &str) -> Result<i64> {
        self.time(text, AxisKind::Timestamp)
    }
}
