//! Lags, thresholds, rolling windows and plots.

use pgrx::IntoDatum;

use super::arguments::{self, Length, LengthReader, Range};
use super::ask::{self, Query, Terms, result_row};
use super::call::{Call, Outcome, Row, row};
use super::report::{self, Notice};
use super::rows::{self, Producer};
use super::union::Queried;
use super::{export, time};
use crate::Result;
use crate::query::analysis::{self, Lags, Standing};
use crate::query::language::Unary;
use crate::query::{self, Answer, Expr, Statistic};
use crate::series::{AxisKind, Window};

export! {
    approx_best_lag_interval = |call| best_lag(call, Length::INTERVAL);
    approx_best_lag_bigint = |call| best_lag(call, Length::INTEGER);
    approx_best_lag_text = |call| best_lag(call, Length::TEXT_INTERVAL);
    approx_correlogram_interval = |call| rows::stream(call, |call| correlogram(call, Length::INTERVAL));
    approx_correlogram_bigint = |call| rows::stream(call, |call| correlogram(call, Length::INTEGER));
    approx_correlogram_text = |call| rows::stream(call, |call| correlogram(call, Length::TEXT_INTERVAL));
    approx_rolling_corr_interval = |call| rows::stream(call, |call| rolling(call, Length::INTERVAL));
    approx_rolling_corr_bigint = |call| rows::stream(call, |call| rolling(call, Length::INTEGER));
    approx_rolling_corr_text = |call| rows::stream(call, |call| rolling(call, Length::TEXT_INTERVAL));
    approx_above = above;
    approx_corr_above = correlation_above;
    segtree_plot = |call| rows::stream(call, plot);
}

/// The arguments `(a, b, length, eps, other_length, since, …)`, where the other length is optional.
struct Sweep {
    trees: ask::Trees,
    kind: AxisKind,
    length: i64,
    other_length: Option<i64>,
    window: Window,
    terms: Terms,
}

impl Sweep {
    fn next(
        call: &mut Call,
        [name, other_name]: [&'static str; 2],
        read: LengthReader,
    ) -> Result<Option<Self>> {
        let (trees, length, eps) = (ask::next_trees(call, 2)?, read(call), call.next());
        let other_length = read(call);
        let Some(((terms, trees), length)) = Terms::next(call, eps)?.zip(trees).zip(length) else {
            return Ok(None);
        };
        let (kind, _) = query::common_axis(&trees)?;
        Ok(Some(Self {
            length: length.ticks(name, kind)?,
            other_length: other_length.map(|length| length.ticks(other_name, kind)).transpose()?,
            window: terms.range.window(kind)?,
            trees,
            kind,
            terms,
        }))
    }

    /// Some leading columns, and then those of the correlation at a lag and in a window.
    fn row(&self, mut row: Row, lag: i64, window: &Window) -> Result<Row> {
        let navigator = analysis::correlation(&self.trees, lag, window, self.terms.settings)?;
        row.extend(result_row(&Query { navigator, goal: self.terms.goal }.run()?));
        Ok(row)
    }
}

/// The columns of an `approx_result`, and then `certain`.
pub fn standing_columns<T>(
    standing: &Standing<T>,
) -> impl Iterator<Item = Option<pgrx::pg_sys::Datum>> + use<T> {
    result_row(&standing.answer).into_iter().chain([standing.is_certain.into_datum()])
}

fn best_lag(mut call: Call, read: LengthReader) -> Outcome {
    let Some(sweep) = Sweep::next(&mut call, ["max_lag", "lag_step"], read)? else {
        return Ok(None);
    };
    let Sweep { trees, window, terms: Terms { goal, settings, .. }, .. } = &sweep;
    let lags = Lags::new(trees, sweep.length, sweep.other_length)?;
    let min_shared = arguments::next_min_shared(&mut call)?;
    let row: Row = match analysis::best_lag(trees, window, lags, min_shared, *goal, *settings)? {
        Some(best) => {
            if lags.ends_at(best.contender) {
                report::notice(Notice::LagAtEnd);
            }
            let lag = time::span_datum(sweep.kind.span(best.contender));
            [Some(lag)].into_iter().chain(standing_columns(&best)).collect()
        }
        None => {
            report::notice(Notice::NoLag);
            let none = Standing { contender: (), answer: Answer::UNDEFINED, is_certain: false };
            [None].into_iter().chain(standing_columns(&none)).collect()
        }
    };
    Ok(Some(call.row_type().form(&row)))
}

fn correlogram(call: &mut Call, read: LengthReader) -> Result<Option<Producer>> {
    let Some(sweep) = Sweep::next(call, ["max_lag", "lag_step"], read)? else {
        return Ok(None);
    };
    let lags = Lags::new(&sweep.trees, sweep.length, sweep.other_length)?;
    Ok(Some(rows::one_for_each(lags.ascending(), move |lag| {
        sweep.row(vec![Some(time::span_datum(sweep.kind.span(lag)))], lag, &sweep.window)
    })))
}

fn rolling(call: &mut Call, read: LengthReader) -> Result<Option<Producer>> {
    let Some(sweep) = Sweep::next(call, ["width", "stride"], read)? else {
        return Ok(None);
    };
    let starts = analysis::windows(&sweep.trees, &sweep.window, sweep.length, sweep.other_length)?;
    Ok(Some(rows::one_for_each(starts, move |start| {
        let end = start.checked_add(sweep.length).filter(|&end| sweep.kind.holds(end));
        let ends =
            [Some(start), end].map(|end| end.map(|end| time::time_datum(sweep.kind.time(end))));
        sweep.row(ends.into(), 0, &Window::half_open(Some(start), end).intersect(&sweep.window))
    })))
}

fn above(mut call: Call) -> Outcome {
    let Some(text) = call.next::<String>() else { return Ok(None) };
    let (expr, threshold) = (query::language::parse(&text)?, call.next());
    let trees = ask::next_named_trees(&mut call, &expr)?;
    decide(&mut call, trees, expr, threshold)
}

fn correlation_above(mut call: Call) -> Outcome {
    let (trees, threshold) = (ask::next_trees(&mut call, 2)?, call.next());
    let magnitude = Expr::Unary(Unary::Abs, Box::new(Expr::of_trees(Statistic::Corr)));
    decide(&mut call, trees, magnitude, threshold)
}

fn decide(
    call: &mut Call,
    trees: Option<ask::Trees>,
    expr: Expr,
    threshold: Option<f64>,
) -> Outcome {
    let (range, settings) = (Range::next(call), arguments::next_settings(call)?);
    let Some((trees, threshold)) = trees.zip(threshold) else { return Ok(None) };
    let mut navigator = ask::navigator(&trees, |_| Ok(expr), &range, settings)?;
    let verdict = analysis::is_above(&mut navigator, threshold)?;
    navigator.advice(query::Goal::Absolute(0.0)).map(Notice::Advice).for_each(report::notice);
    Ok(verdict.into_datum())
}

fn plot(call: &mut Call) -> Result<Option<Producer>> {
    let (tree, buckets, range) = (call.next::<Queried>(), call.next::<i32>(), Range::next(call));
    let Some((tree, buckets)) = tree.zip(buckets) else { return Ok(None) };
    let tree = tree.open()?;
    let kind = tree.recipe().kind;
    let buckets = analysis::plot(&tree, &range.window(kind)?, buckets.into())?;
    Ok(Some(rows::one_for_each(buckets.into_iter(), move |bucket| {
        let (mean, envelope) = bucket.contents().unzip();
        let (min, max) = envelope.map(|envelope| (envelope.lo, envelope.hi)).unzip();
        let mut row: Row = time::time_columns(kind.time(bucket.start)).into();
        row.extend(row![mean, min, max, i64::from(bucket.count)]);
        Ok(row)
    })))
}
