//! Functions that return a set: one row for each call, so that a cursor or a LIMIT stops the work, or all at
//! once in FROM, where PostgreSQL would collect them anyway.

use pgrx::{PgMemoryContexts, pg_sys};

use super::call::{Call, Outcome, Row, RowType};
use super::cleanup;
use crate::{Result, host};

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
        let asked = (*fcinfo).resultinfo.cast::<pg_sys::ReturnSetInfo>();
        let at_once = pg_sys::SetFunctionReturnMode::SFRM_Materialize_Preferred as i32;
        if pgrx::is_a(asked.cast(), pg_sys::NodeTag::T_ReturnSetInfo)
            && (*asked).allowedModes & at_once != 0
        {
            pg_sys::InitMaterializedSRF(fcinfo, 0);
            return start(&mut call)?
                .map_or(Ok(()), |producer| store(producer, &*asked))
                .map(|()| None);
        }
        if pgrx::srf_is_first_call(fcinfo) {
            let context = pg_sys::init_MultiFuncCall(fcinfo);
            let memory = (*context).multi_call_memory_ctx;
            let state = PgMemoryContexts::For(memory).switch_to(|_| {
                Ok(State { row_type: call.row_type(), producer: start(&mut call)? })
            })?;
            (*context).user_fctx = std::ptr::from_mut(cleanup::attach(memory, state)).cast();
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

/// # Safety
/// The set must have been made ready for rows of the producer's types.
unsafe fn store(mut producer: Producer, set: &pg_sys::ReturnSetInfo) -> Result<()> {
    /// What so many rows allocate is freed together.
    const BATCH: usize = 64;

    // SAFETY: the store copies each row into its own memory. After an error, the batches' context goes
    // with the call's.
    unsafe {
        let (row_type, mut memory) = (RowType::of(set.setDesc), PgMemoryContexts::new("rows"));
        let mut rows = Vec::with_capacity(BATCH);
        let mut add_batch = || {
            rows.clear();
            while rows.len() < BATCH
                && let Some(row) = producer()?
            {
                rows.push(row);
            }
            row_type.add_to(set.setResult, &rows);
            Ok(rows.len() == BATCH)
        };
        while memory.switch_to(|_| add_batch())? {
            host::check_interrupts();
            memory.reset();
        }
    }
    Ok(())
}
