//! All pairs, and the most correlated, over a table of trees.

use std::rc::Rc;

use super::analyse::standing_columns;
use super::arguments;
use super::ask::{Query, Terms, result_row};
use super::call::{Argument, Call, row};
use super::rows::{self, Producer};
use super::table::{Keyed, Table};
use super::union::Queried;
use super::{export, settings};
use crate::format::Forest;
use crate::query::analysis::{self, AllPairs};
use crate::query::{self, Answer};
use crate::{Error, Result};

export! {
    approx_corr_matrix = |call| rows::stream(call, all_pairs);
    approx_corr_top_key = |call| rows::stream(call, |call| most_correlated(call, take_by_key));
    approx_corr_top_tree = |call| rows::stream(call, |call| most_correlated(call, |tree: Queried, _| tree.open().map(Some)));
}

type Series = Option<Rc<Forest<'static>>>;

fn all_pairs(call: &mut Call) -> Result<Option<Producer>> {
    let (table, eps) = (Table::next(call), call.next());
    let Some((terms, table)) = Terms::next(call, eps)?.zip(table) else { return Ok(None) };
    let Keyed { keys, series } = table.read()?;
    let window = match series.iter().any(Option::is_some) {
        true => terms.range.window(query::common_axis(&series)?.0)?,
        false => crate::series::Window::all(),
    };
    let mut pairs = AllPairs::new(series, settings::cache_memory());
    Ok(Some(Box::new(move || {
        let Some(pair) = pairs.next() else { return Ok(None) };
        let (trees, mut answer) = (pairs.trees(pair), Answer::UNDEFINED);
        if trees.iter().all(Option::is_some) {
            let navigator = analysis::correlation(&trees, 0, &window, terms.settings)?;
            answer = Query { navigator, goal: terms.goal }.run()?;
        }
        Ok(Some(pair.map(|index| keys[index]).into_iter().chain(result_row(&answer)).collect()))
    })))
}

/// Takes the target out of the table, so that it does not compete with itself.
fn take_by_key(wanted: String, table: &mut Keyed) -> Result<Series> {
    // SAFETY: the keys are of type `text`.
    let is_wanted =
        |key: &Option<_>| key.is_some_and(|key| unsafe { String::from_datum(key) } == wanted);
    match table.keys.iter().position(is_wanted) {
        Some(index) => Ok(table.series[index].take()),
        None => Err(Error::InvalidArgument {
            name: "target",
            valid: "one of the keys",
            value: format!("\"{wanted}\""),
        }),
    }
}

fn most_correlated<T: Argument>(
    call: &mut Call,
    open: impl FnOnce(T, &mut Keyed) -> Result<Series>,
) -> Result<Option<Producer>> {
    let (table, target, count, eps) =
        (Table::next(call), call.next(), call.next::<i32>(), call.next());
    let (Some(terms), Some(table), Some(target), Some(count)) =
        (Terms::next(call, eps)?, table, target, count)
    else {
        return Ok(None);
    };
    let count = analysis::at_least("k", 0, count.into(), count)? as usize;
    let min_shared = arguments::next_min_shared(call)?;
    let mut table = table.read()?;
    let Some(target) = open(target, &mut table)? else { return Ok(None) };
    target.keep_pages(target.bytes() <= settings::cache_memory());
    let window = terms.range.window(target.recipe().kind)?;
    let best = analysis::most_correlated(
        &target,
        &table.series,
        count,
        &window,
        min_shared,
        terms.goal,
        terms.settings,
    )?;
    Ok(Some(rows::one_for_each((1_i32..).zip(best), move |(rank, standing)| {
        let mut row = row![rank];
        row.push(table.keys[standing.contender]);
        row.extend(standing_columns(&standing));
        Ok(row)
    })))
}
