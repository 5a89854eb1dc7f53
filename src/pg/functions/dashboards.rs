//! Buckets of the calendar, plots and peaks.

use pgrx::pg_sys::Datum;

use super::arguments::{Length, LengthReader, Range};
use super::ask::{self, Terms, result_row};
use super::calendar::{Calendar, Ends};
use crate::Result;
use crate::pg::export;
use crate::pg::lazy::Unopened;
use crate::pg::raw::call::{Call, Outcome, Row, row};
use crate::pg::raw::rows::{self, Producer};
use crate::pg::raw::time;
use crate::query::group::{self, Bucket, Buckets};
use crate::query::{self, Extreme, Plan, language};
use crate::series::{Axis, AxisKind, Window};

export! {
    approx_buckets_interval = |call| rows::stream(call, |call| buckets(call, Length::INTERVAL));
    approx_buckets_bigint = |call| rows::stream(call, |call| buckets(call, Length::INTEGER));
    approx_buckets_text = |call| rows::stream(call, |call| buckets(call, Length::TEXT_INTERVAL));
    segtree_plot = |call| rows::stream(call, plot);
    segtree_plot_by_interval = |call| rows::stream(call, |call| plot_by(call, Length::INTERVAL));
    segtree_plot_by_bigint = |call| rows::stream(call, |call| plot_by(call, Length::INTEGER));
    segtree_plot_by_text = |call| rows::stream(call, |call| plot_by(call, Length::TEXT_INTERVAL));
    approx_argmax = |call| peak(call, Extreme::Max);
    approx_argmin = |call| peak(call, Extreme::Min);
}

fn buckets(call: &mut Call, read: LengthReader) -> Result<Option<Producer>> {
    let Some(text) = call.next::<String>() else { return Ok(None) };
    let (expr, width, eps) = (language::parse(&text)?, read(call), call.next());
    let trees = ask::next_named_trees(call, &expr)?;
    let (Some(terms), Some(trees), Some(width)) = (Terms::next(call, eps)?, trees, width) else {
        return Ok(None);
    };
    let kind = trees.kind()?;
    let (calendar, context) =
        (Calendar::new(&width, call.next(), kind)?, terms.context(kind, None)?);
    let (plan, range) =
        (Plan::new(&expr, kind, &context.window, &time::SqlLiterals)?, &context.window);
    let trees = trees.open(|tree| plan.needs(tree).hull(range))?;
    let spans = trees.iter().flatten().map(|tree| Window::between(tree.span().0, tree.span().1));
    let span = spans.reduce(|a, b| a.hull(&b)).and_then(|span| span.intersect(range).ends());
    let cuts = span.map(|span| calendar.cuts(span)).transpose()?.unwrap_or_default();
    let (numbers, mut buckets) =
        (0..cuts.len().saturating_sub(1), Buckets::new(trees, vec![plan], cuts, context));
    let mut ends = Ends::new(kind);
    Ok(Some(rows::one_for_each(numbers, move |number| {
        let mut row = [None; 10];
        row[..2].copy_from_slice(&buckets.ends(number).map(|end| ends.datum(end)));
        row[2..9].copy_from_slice(&result_row(&buckets.answer(number, 0)?));
        Ok(Row::from_buf_and_len(row, 9))
    })))
}

fn plot(call: &mut Call) -> Result<Option<Producer>> {
    let (tree, buckets, range) = (call.next::<Unopened>(), call.next::<i32>(), Range::next(call));
    let Some((tree, buckets)) = tree.zip(buckets) else { return Ok(None) };
    let tree = tree.look()?;
    let (kind, window) = (tree.kind(), range.window(tree.kind())?);
    Ok(Some(plot_rows(kind, group::plot(&tree.open(&window)?, &window, buckets.into())?)))
}

fn plot_by(call: &mut Call, read: LengthReader) -> Result<Option<Producer>> {
    let (tree, width, range) = (call.next::<Unopened>(), read(call), Range::next(call));
    let Some((tree, width)) = tree.zip(width) else { return Ok(None) };
    let tree = tree.look()?;
    let (kind, window) = (tree.kind(), range.window(tree.kind())?);
    let (calendar, tree) =
        (Calendar::new(&width, call.next::<Datum>(), kind)?, tree.open(&window)?);
    let Some(ends) = group::plotted_times(&tree, &window) else { return Ok(None) };
    Ok(Some(plot_rows(kind, group::plot_between(&tree, &window, &calendar.cuts(ends)?)?)))
}

fn plot_rows(kind: AxisKind, buckets: Vec<Bucket>) -> Producer {
    rows::one_for_each(buckets.into_iter(), move |bucket| {
        let (mean, envelope) = bucket.contents().unzip();
        let (min, max) = envelope.map(|envelope| (envelope.lo, envelope.hi)).unzip();
        let mut row = Row::from_slice(&time::time_columns(kind.time(bucket.start)));
        row.extend(row![mean, min, max, i64::from(bucket.count)]);
        Ok(row)
    })
}

fn peak(mut call: Call, extreme: Extreme) -> Outcome {
    let (tree, eps) = (call.next::<Unopened>(), call.next());
    let Some((terms, tree)) = Terms::next(&mut call, eps)?.zip(tree) else { return Ok(None) };
    let tree = tree.look()?;
    let (kind, context) = (tree.kind(), terms.context(tree.kind(), None)?);
    let (time, answer) = query::peak(&*tree.open(&context.window)?, extreme, &context)?;
    let place = time.map_or([None; 2], |ticks| time::time_columns(kind.time(ticks)));
    let row: Row = place.into_iter().chain(result_row(&answer)).collect();
    Ok(Some(call.row_type().form(&row)))
}
