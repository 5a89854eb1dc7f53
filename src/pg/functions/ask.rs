//! The named statistics, `approx_query` and `approx_progress`.

use std::rc::Rc;
use std::time::Instant;

use super::arguments::{self, Length, LengthReader, Range};
use crate::format::Forest;
use crate::pg::lazy::{Queried, Unopened};
use crate::pg::raw::call::{Call, Outcome, Row, row};
use crate::pg::raw::report::{self, Notice};
use crate::pg::raw::rows::{self, Producer};
use crate::pg::raw::time;
use crate::pg::{export, settings};
use crate::query::correlate::at_least;
use crate::query::language::{self, MAX_TREES};
use crate::query::{
    self, Answer, Expr, Goal, Measure, Navigator, Plan, QueryContext, Settings, Statistic,
};
use crate::series::{AxisKind, Window};
use crate::{Error, Result};

export! {
    approx_sum = |call| statistic(call, Statistic::Sum);
    approx_avg = |call| statistic(call, Statistic::Avg);
    approx_min = |call| statistic(call, Statistic::Min);
    approx_max = |call| statistic(call, Statistic::Max);
    approx_var_samp = |call| statistic(call, Statistic::VarSamp);
    approx_var_pop = |call| statistic(call, Statistic::VarPop);
    approx_stddev_samp = |call| statistic(call, Statistic::StddevSamp);
    approx_stddev_pop = |call| statistic(call, Statistic::StddevPop);
    approx_corr = |call| statistic(call, Statistic::Corr);
    approx_covar_samp = |call| statistic(call, Statistic::CovarSamp);
    approx_covar_pop = |call| statistic(call, Statistic::CovarPop);
    approx_regr_slope = |call| statistic(call, Statistic::RegrSlope);
    approx_regr_intercept = |call| statistic(call, Statistic::RegrIntercept);
    approx_percentile = percentile;
    approx_xcorr_interval = |call| cross_correlation(call, Length::INTERVAL);
    approx_xcorr_bigint = |call| cross_correlation(call, Length::INTEGER);
    approx_xcorr_text = |call| cross_correlation(call, Length::TEXT);
    approx_query = |mut call| {
        let query = expression(&mut call)?;
        answer(&call, query)
    };
    approx_progress = |call| rows::stream(call, progress);
}

pub type Trees = Vec<Option<Rc<Forest<'static>>>>;

/// The trees of a call by number, before it is known which of their times it needs.
pub struct Given(Vec<Option<Queried>>);

impl Given {
    /// The kind of time that all have.
    pub fn kind(&self) -> Result<AxisKind> {
        let mut kinds = self.0.iter().flatten().map(Queried::kind);
        let first = kinds.next().unwrap_or(AxisKind::Integer);
        kinds
            .find(|&kind| kind != first)
            .map_or(Ok(first), |other| Err(Error::KindMismatch(first, other)))
    }

    pub fn open(self, needs: impl Fn(usize) -> Window) -> Result<Trees> {
        let open = |(number, tree): (usize, Option<Queried>)| {
            tree.map(|tree| tree.open(&needs(number))).transpose()
        };
        let trees: Trees = self.0.into_iter().enumerate().map(open).collect::<Result<_>>()?;
        query::common_axis(&trees).map(|_| trees)
    }
}

/// The arguments after the trees.
pub struct Terms {
    pub goal: Goal,
    pub range: Range,
    pub settings: Settings,
}

impl Terms {
    /// Reads from `since` to `max_nodes`. `None` if `eps` is NULL.
    pub fn next(call: &mut Call, eps: Option<f64>) -> Result<Option<Self>> {
        let (range, relative) = (Range::next(call), call.next().unwrap_or(false));
        let settings = arguments::next_settings(call)?;
        eps.map(|eps| Ok(Self { goal: Goal::within(eps, relative)?, range, settings })).transpose()
    }

    /// For a call that gives many correlations, of trees with some kind of time.
    pub fn context(&self, kind: AxisKind, difference: Option<&Length>) -> Result<QueryContext> {
        let (window, advise) =
            (self.range.window(kind)?, |advice| report::notice(Notice::Advice(advice)));
        let mut context =
            QueryContext::new(window, self.goal, self.settings, settings::cache_memory(), advise);
        if let Some(length) = difference {
            let ticks = length.ticks("difference", kind)?;
            at_least("difference", 1, ticks, kind.span(ticks))?;
            context.difference = Some(ticks);
        }
        Ok(context)
    }

    fn begin(self, trees: Given, expr: impl FnOnce(AxisKind) -> Result<Expr>) -> Result<Query> {
        Ok(Query {
            navigator: navigator(trees, expr, &self.range, self.settings)?,
            goal: self.goal,
        })
    }
}

pub fn navigator(
    trees: Given,
    expr: impl FnOnce(AxisKind) -> Result<Expr>,
    range: &Range,
    settings: Settings,
) -> Result<Navigator<'static>> {
    let kind = trees.kind()?;
    let plan = Plan::new(&expr(kind)?, kind, &range.window(kind)?, &time::SqlLiterals)?;
    let trees = trees.open(|tree| plan.needs(tree))?;
    Navigator::new(plan, &trees, settings)
}

struct Query {
    navigator: Navigator<'static>,
    goal: Goal,
}

impl Query {
    fn run(mut self) -> Result<Answer> {
        let answer = self.navigator.run(self.goal)?;
        self.advise();
        Ok(answer)
    }

    fn advise(&self) {
        self.navigator.advice(self.goal).map(Notice::Advice).for_each(report::notice);
    }
}

/// The columns of an `approx_result`.
#[inline]
pub fn result_row(answer: &Answer) -> Row {
    let (lo, hi) = answer.interval.map(|interval| (interval.lo, interval.hi)).unzip();
    row![
        answer.value,
        answer.bound(),
        lo,
        hi,
        answer.met,
        i64::from(answer.count),
        answer.nodes.cast_signed()
    ]
}

fn answer(call: &Call, query: Option<Query>) -> Outcome {
    Ok(query.map(Query::run).transpose()?.map(|answer| call.row_type().form(&result_row(&answer))))
}

/// The next `count` arguments; `None` if any is NULL.
pub fn next_trees(call: &mut Call, count: usize) -> Result<Option<Given>> {
    let trees: Vec<_> =
        (0..count).map(|_| call.next().map(Unopened::look).transpose()).collect::<Result<_>>()?;
    Ok(trees.iter().all(Option::is_some).then_some(Given(trees)))
}

fn statistic(mut call: Call, statistic: Statistic) -> Outcome {
    let (trees, eps) = (next_trees(&mut call, statistic.arity())?, call.next());
    let Some((terms, trees)) = Terms::next(&mut call, eps)?.zip(trees) else { return Ok(None) };
    answer(&call, Some(terms.begin(trees, |_| Ok(Expr::of_trees(statistic)))?))
}

fn percentile(mut call: Call) -> Outcome {
    let (trees, fraction, eps) = (next_trees(&mut call, 1)?, call.next::<f64>(), call.next());
    let Some(((terms, trees), fraction)) = Terms::next(&mut call, eps)?.zip(trees).zip(fraction)
    else {
        return Ok(None);
    };
    if !(0.0..=1.0).contains(&fraction) {
        return Err(Error::InvalidArgument {
            name: "fraction",
            valid: "from 0 to 1",
            value: fraction.to_string(),
        });
    }
    let statistic = Statistic::Measure(Measure::Percentile(fraction));
    answer(&call, Some(terms.begin(trees, |_| Ok(Expr::of_trees(statistic)))?))
}

fn cross_correlation(mut call: Call, next_lag: LengthReader) -> Outcome {
    let (trees, lag, eps) = (next_trees(&mut call, 2)?, next_lag(&mut call), call.next());
    let Some(((terms, trees), lag)) = Terms::next(&mut call, eps)?.zip(trees).zip(lag) else {
        return Ok(None);
    };
    answer(
        &call,
        Some(terms.begin(trees, |kind| lag.ticks("lag", kind).map(Expr::cross_correlation))?),
    )
}

/// The arguments `a` to `h`; `None` if the query names one that is NULL. The rest are never opened.
pub fn next_named_trees(call: &mut Call, expr: &Expr) -> Result<Option<Given>> {
    let (mut trees, mut null_tree) = (Vec::new(), None);
    for index in 0..MAX_TREES {
        let tree = call.next::<Unopened>().filter(|_| expr.uses(index));
        null_tree = null_tree.or((tree.is_none() && expr.uses(index)).then_some(index));
        trees.push(tree.map(Unopened::look).transpose()?);
    }
    null_tree.map(Notice::NullTree).into_iter().for_each(report::notice);
    Ok(null_tree.is_none().then_some(Given(trees)))
}

/// Reads the arguments of `approx_query`.
fn expression(call: &mut Call) -> Result<Option<Query>> {
    let Some(text) = call.next::<String>() else { return Ok(None) };
    let (expr, eps) = (language::parse(&text)?, call.next());
    let trees = next_named_trees(call, &expr)?;
    let Some((mut terms, trees)) = Terms::next(call, eps)?.zip(trees) else { return Ok(None) };
    terms.settings.confidence = arguments::next_confidence(call)?;
    terms.begin(trees, |_| Ok(expr)).map(Some)
}

/// One row for the roots, and one for each round that narrows the interval.
fn progress(call: &mut Call) -> Result<Option<Producer>> {
    let began = Instant::now();
    let Some(mut query) = expression(call)? else { return Ok(None) };
    let (mut shown, mut is_running) = (None::<Answer>, true);
    Ok(Some(Box::new(move || {
        loop {
            let answer = query.navigator.answer(query.goal);
            if shown.is_none_or(|shown| answer.improves_on(&shown)) {
                shown = Some(answer);
                let mut row = result_row(&answer);
                row.push(Some(time::interval_datum(began.elapsed().as_micros() as i64)));
                return Ok(Some(row));
            }
            if !is_running {
                query.advise();
                return Ok(None);
            }
            is_running = query.navigator.improve(query.goal)?;
        }
    })))
}
