//! Lags, thresholds and rolling windows.

use pgrx::IntoDatum;

use super::arguments::{self, Length, LengthReader, Of, Range};
use super::ask::{self, Terms, result_row};
use crate::Result;
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome, Row};
use crate::pg::raw::report::{self, Notice};
use crate::pg::raw::rows::{self, Producer};
use crate::pg::raw::time;
use crate::query::correlate::{self, Correlogram, Lags, Ranked, Rolling};
use crate::query::language::Unary;
use crate::query::{self, Answer, Expr, QueryContext, Statistic};
use crate::series::AxisKind;

export! {
    approx_best_lag_interval = |call| best_lag(call, Length::INTERVAL, Of::Values);
    approx_best_lag_bigint = |call| best_lag(call, Length::INTEGER, Of::Values);
    approx_best_lag_text = |call| best_lag(call, Length::TEXT_INTERVAL, Of::Values);
    approx_best_lag_diff_interval = |call| best_lag(call, Length::INTERVAL, Of::Differences);
    approx_best_lag_diff_bigint = |call| best_lag(call, Length::INTEGER, Of::Differences);
    approx_best_lag_diff_text = |call| best_lag(call, Length::TEXT_INTERVAL, Of::Differences);
    approx_correlogram_interval = |call| correlogram(call, Length::INTERVAL, Of::Values);
    approx_correlogram_bigint = |call| correlogram(call, Length::INTEGER, Of::Values);
    approx_correlogram_text = |call| correlogram(call, Length::TEXT_INTERVAL, Of::Values);
    approx_correlogram_diff_interval = |call| correlogram(call, Length::INTERVAL, Of::Differences);
    approx_correlogram_diff_bigint = |call| correlogram(call, Length::INTEGER, Of::Differences);
    approx_correlogram_diff_text = |call| correlogram(call, Length::TEXT_INTERVAL, Of::Differences);
    approx_rolling_corr_interval = |call| rows::stream(call, |call| rolling(call, Length::INTERVAL));
    approx_rolling_corr_bigint = |call| rows::stream(call, |call| rolling(call, Length::INTEGER));
    approx_rolling_corr_text = |call| rows::stream(call, |call| rolling(call, Length::TEXT_INTERVAL));
    approx_above = above;
    approx_corr_above = correlation_above;
}

/// The arguments `(a, b, length, eps, other_length, since, …)`, where the other length is optional.
struct Sweep {
    trees: ask::Trees,
    kind: AxisKind,
    length: i64,
    other_length: Option<i64>,
    context: QueryContext,
}

impl Sweep {
    /// Reads the arguments, which include two lengths with these names. `most_lag` takes the first length, and gives
    /// the largest lag that the call will use, which decides how much of a series is opened.
    fn next(
        call: &mut Call,
        [name, other_name]: [&'static str; 2],
        read: LengthReader,
        of: Of,
        most_lag: fn(i64) -> i64,
    ) -> Result<Option<Self>> {
        let (trees, length) = (ask::next_trees(call, 2)?, read(call));
        let difference = of.next_difference(call, read);
        let (eps, other_length) = (call.next(), read(call));
        let (Some(terms), Some(trees), Some(length), Some(difference)) =
            (Terms::next(call, eps)?, trees, length, difference)
        else {
            return Ok(None);
        };
        let kind = trees.kind()?;
        let length = length.ticks(name, kind)?;
        let other_length = other_length.map(|length| length.ticks(other_name, kind)).transpose()?;
        let context = terms.context(kind, difference.as_ref())?;
        let trees = trees.open(|_| context.needs(most_lag(length)))?;
        Ok(Some(Self { trees, kind, length, other_length, context }))
    }

    fn next_lags(call: &mut Call, read: LengthReader, of: Of) -> Result<Option<(Self, Lags)>> {
        let Some(sweep) = Self::next(call, ["max_lag", "lag_step"], read, of, |lag| lag)? else {
            return Ok(None);
        };
        let lags = Lags::new(&sweep.trees, sweep.length, sweep.other_length)?;
        Ok(Some((sweep, lags)))
    }
}

/// The columns of an `approx_result`, and then `certain`.
pub fn standing_columns<T>(
    ranked: &Ranked<T>,
) -> impl Iterator<Item = Option<pgrx::pg_sys::Datum>> + use<T> {
    result_row(&ranked.answer).into_iter().chain([ranked.is_certain.into_datum()])
}

fn best_lag(mut call: Call, read: LengthReader, of: Of) -> Outcome {
    let Some((sweep, lags)) = Sweep::next_lags(&mut call, read, of)? else { return Ok(None) };
    let min_shared = arguments::next_min_shared(&mut call)?;
    let row: Row = match correlate::best_lag(&sweep.trees, lags, min_shared, &sweep.context)? {
        Some(best) => {
            if lags.ends_at(best.candidate) {
                report::notice(Notice::LagAtEnd);
            }
            let lag = time::span_datum(sweep.kind.span(best.candidate));
            [Some(lag)].into_iter().chain(standing_columns(&best)).collect()
        }
        None => {
            report::notice(Notice::NoLag);
            let none = Ranked { candidate: (), answer: Answer::UNDEFINED, is_certain: false };
            [None].into_iter().chain(standing_columns(&none)).collect()
        }
    };
    Ok(Some(call.row_type().form(&row)))
}

fn correlogram(call: Call, read: LengthReader, of: Of) -> Outcome {
    rows::stream(call, |call| {
        let Some((Sweep { trees, kind, context, .. }, lags)) = Sweep::next_lags(call, read, of)?
        else {
            return Ok(None);
        };
        let correlogram = Correlogram::new(&trees, lags, context)?;
        Ok(Some(rows::one_for_each(lags.ascending(), move |lag| {
            let answer = correlogram.at(lag)?;
            Ok([Some(time::span_datum(kind.span(lag)))]
                .into_iter()
                .chain(result_row(&answer))
                .collect())
        })))
    })
}

fn rolling(call: &mut Call, read: LengthReader) -> Result<Option<Producer>> {
    let Some(Sweep { trees, kind, length, other_length, context }) =
        Sweep::next(call, ["width", "stride"], read, Of::Values, |_| 0)?
    else {
        return Ok(None);
    };
    let mut rolling = Rolling::new(&trees, length, other_length, context)?;
    Ok(Some(Box::new(move || {
        Ok(rolling.next_window()?.map(|(start, end, answer)| {
            let ends =
                [Some(start), end].map(|end| end.map(|end| time::time_datum(kind.time(end))));
            let mut row = Row::from_slice(&ends);
            row.extend_from_slice(&result_row(&answer));
            row
        }))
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
    trees: Option<ask::Given>,
    expr: Expr,
    threshold: Option<f64>,
) -> Outcome {
    let (range, settings) = (Range::next(call), arguments::next_settings(call)?);
    let Some((trees, threshold)) = trees.zip(threshold) else { return Ok(None) };
    let mut navigator = ask::navigator(trees, |_| Ok(expr), &range, settings)?;
    let verdict = crate::query::is_above(&mut navigator, threshold)?;
    navigator.advice(query::Goal::Absolute(0.0)).map(Notice::Advice).for_each(report::notice);
    Ok(verdict.into_datum())
}
