//! All pairs, and the most correlated, over a table of trees.

use super::analyse::standing_columns;
use super::arguments::{self, Length, LengthReader, Of};
use super::ask::{Terms, result_row};
use super::table::{Keyed, Listing};
use crate::pg::lazy::{Queried, Unopened};
use crate::pg::raw::call::{Argument, Call, Row, row};
use crate::pg::raw::pins::Pins;
use crate::pg::raw::rows::{self, Producer};
use crate::pg::{export, settings};
use crate::query;
use crate::query::QueryContext;
use crate::query::correlate::{self, Matrix};
use crate::series::Window;
use crate::{Error, Result};

export! {
    approx_corr_matrix = |call| rows::stream(call, |call| all_pairs(call, Length::TEXT, Of::Values));
    approx_corr_matrix_diff_interval = |call| rows::stream(call, |call| all_pairs(call, Length::INTERVAL, Of::Differences));
    approx_corr_matrix_diff_bigint = |call| rows::stream(call, |call| all_pairs(call, Length::INTEGER, Of::Differences));
    approx_corr_matrix_diff_text = |call| rows::stream(call, |call| all_pairs(call, Length::TEXT, Of::Differences));
    approx_corr_top_key = |call| rows::stream(call, |call| most_correlated(call, take_by_key));
    approx_corr_top_tree = |call| rows::stream(call, |call| most_correlated(call, |tree: Unopened, _| tree.look().map(Some)));
}

fn all_pairs(call: &mut Call, read: LengthReader, of: Of) -> Result<Option<Producer>> {
    let table = Listing::next(call);
    let (difference, eps) = (of.next_difference(call, read), call.next());
    let (Some(terms), Some(table), Some(difference)) = (Terms::next(call, eps)?, table, difference)
    else {
        return Ok(None);
    };
    let Keyed { keys, series, tables } =
        table.read(|kind| Ok(terms.context(kind, difference.as_ref())?.needs(0)))?;
    let context = match series.iter().any(Option::is_some) {
        true => terms.context(query::common_axis(&series)?.0, difference.as_ref())?,
        // Without a tree, there is no kind of time for the arguments to suit.
        false => QueryContext::new(Window::all(), terms.goal, terms.settings, 0, drop),
    };
    let mut matrix = Matrix::new(series, context)?;
    // SAFETY: the function returns a set, and its rows are asked for only while its plan runs.
    let mut pins = Some(unsafe { Pins::new(call, &tables) });
    Ok(Some(Box::new(move || {
        let row = |(pair, answer): ([usize; 2], _)| {
            let mut row = [None; 10];
            row[..2].copy_from_slice(&pair.map(|index| keys[index]));
            row[2..9].copy_from_slice(&result_row(&answer));
            Row::from_buf_and_len(row, 9)
        };
        let pair = matrix.next_pair()?;
        pins.take_if(|_| pair.is_none()).into_iter().for_each(Pins::release);
        Ok(pair.map(row))
    })))
}

/// Takes the target out of the table, so that it does not compete with itself.
fn take_by_key(wanted: String, table: &mut Keyed) -> Result<Option<Queried>> {
    // SAFETY: the keys are of type `text`.
    let is_wanted =
        |key: &Option<_>| key.is_some_and(|key| unsafe { String::from_datum(key) } == wanted);
    match table.keys.iter().position(is_wanted) {
        Some(index) => Ok(table.series[index].take().map(Queried::Forest)),
        None => Err(Error::InvalidArgument {
            name: "target",
            valid: "one of the keys",
            value: format!("\"{wanted}\""),
        }),
    }
}

fn most_correlated<T: Argument>(
    call: &mut Call,
    open: impl FnOnce(T, &mut Keyed) -> Result<Option<Queried>>,
) -> Result<Option<Producer>> {
    let (table, target, count, eps) =
        (Listing::next(call), call.next(), call.next::<i32>(), call.next());
    let (Some(terms), Some(table), Some(target), Some(count)) =
        (Terms::next(call, eps)?, table, target, count)
    else {
        return Ok(None);
    };
    let count = correlate::at_least("k", 0, count.into(), count)? as usize;
    let min_shared = arguments::next_min_shared(call)?;
    let mut table = table.read(|kind| terms.range.window(kind))?;
    let Some(target) = open(target, &mut table)? else { return Ok(None) };
    let context = terms.context(target.kind(), None)?;
    let target = target.open(&context.window)?;
    target.keep_pages(target.bytes() <= settings::cache_memory());
    let best = correlate::most_correlated(&target, &table.series, count, min_shared, &context)?;
    Ok(Some(rows::one_for_each((1_i32..).zip(best), move |(rank, ranked)| {
        let mut row = row![rank];
        row.push(table.keys[ranked.candidate]);
        row.extend(standing_columns(&ranked));
        Ok(row)
    })))
}
