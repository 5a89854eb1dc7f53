//! Functions that return a set, one row for each call, so that a cursor or a LIMIT stops the work.

use pgrx::{PgMemoryContexts, pg_sys};

use super::call::{Call, Outcome, Row, RowType};
use crate::Result;

/// Gives the next row, or `None` after the last.
pub type Producer = Box<dyn FnMut() -> Result<Option<Row>>>;

/// Makes a row of each item, only when it is asked for.
pub fn one_for_each<T>(
    mut items: impl Iterator<Item = T> + 'static,
    mut row: impl FnMut(T) -> Result<Row> + 'static,
) -> Producer {
    Box::new(move || items.next().map(&mut row).transpose())
}

struct State {
    row_type: RowType,
    producer: Option<Producer>,
}

/// Returns the next row. On the first call, `start` reads the arguments and makes the producer, or
/// `None` for no rows. What it allocates lives until the set ends, however it ends.
pub fn stream(
    mut call: Call,
    start: impl FnOnce(&mut Call) -> Result<Option<Producer>>,
) -> Outcome {
    let fcinfo = call.fcinfo();
    // SAFETY: this is the function manager's protocol for sets. `user_fctx` is set on the first call
    // to a state that is dropped only with `multi_call_memory_ctx`, after the last.
    unsafe {
        if pgrx::srf_is_first_call(fcinfo) {
            let context = pg_sys::init_MultiFuncCall(fcinfo);
            (*context).user_fctx = PgMemoryContexts::For((*context).multi_call_memory_ctx)
                .switch_to(|memory| {
                    let state = State { row_type: call.row_type(), producer: start(&mut call)? };
                    Ok(memory.leak_and_drop_on_delete(state).cast())
                })?;
        }
        let context = pg_sys::per_MultiFuncCall(fcinfo);
        let state = &mut *(*context).user_fctx.cast::<State>();
        let row = state.producer.as_mut().map_or(Ok(None), |producer| producer())?;
        let row = row.map(|row| state.row_type.form(&row));
        match row {
            Some(_) => pgrx::srf_return_next(fcinfo, context),
            None => pgrx::srf_return_done(fcinfo, context),
        }
        Ok(row)
    }
}
