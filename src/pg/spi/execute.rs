//! Runs a statement to its end through SPI, and keeps the plans of those that are run often.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{CStr, c_char};

use pgrx::PgList;
use pgrx::pg_sys::{self, Datum, Oid};

use super::context::Sees;
use super::names::{self, Tables};
use super::results::{self, Row};
use crate::pg::raw::encoding::to_server;
use crate::pg::raw::value::Value;

/// A backend keeps the plans of this many statements. Any more are planned each time.
const MAX_PLANS: usize = 512;

thread_local! {
    static PLANS: RefCell<HashMap<(String, Vec<Oid>), pg_sys::SPIPlanPtr>> = RefCell::default();
}

/// Gives the statement's rows, and the number that it has changed.
pub fn run<R: Row>(
    sees: Sees,
    kept_for: Option<Tables>,
    text: &str,
    values: &[Value],
) -> (Vec<R>, u64) {
    let mut types: Vec<_> = values.iter().map(|value| value.of_type()).collect();
    let datum = |value: &Value| value.datum_as(value.of_type()).unwrap_or(Datum::null());
    let mut datums: Vec<_> = values.iter().map(datum).collect();
    let null = |value: &Value| if value.is_null() { b'n' } else { b' ' } as c_char;
    let nulls: Vec<_> = values.iter().map(null).collect();
    let (datums, nulls, is_read_only) = (datums.as_mut_ptr(), nulls.as_ptr(), sees != Sees::Latest);
    // SAFETY: SPI is connected, and the lists have one item for each parameter.
    results::collect(|| unsafe {
        let code = if let Some(tables) = &kept_for {
            pg_sys::SPI_execute_plan(plan(text, types, tables), datums, nulls, is_read_only, 0)
        } else {
            let (text, count) = (to_server(text), types.len() as i32);
            let types = types.as_mut_ptr();
            pg_sys::SPI_execute_with_args(
                text.as_ptr(),
                count,
                types,
                datums,
                nulls,
                is_read_only,
                0,
            )
        };
        assert!(
            code >= 0,
            "SPI failed: {:?}",
            CStr::from_ptr(pg_sys::SPI_result_code_string(code))
        );
    })
}

/// A plan that is kept is never freed, and plans itself again when it must.
///
/// # Safety
/// SPI must be connected, and the result must not be used after that ends.
unsafe fn plan(text: &str, types: Vec<Oid>, tables: &Tables) -> pg_sys::SPIPlanPtr {
    let mut key = (text.to_owned(), types);
    // The plan may last have been parsed for another role, or for another tracking's tables of the same names.
    // SAFETY: a plan has a list of sources.
    let fits = |&plan: &pg_sys::SPIPlanPtr| unsafe {
        let sources =
            PgList::<pg_sys::CachedPlanSource>::from_pg(pg_sys::SPI_plan_get_plan_sources(plan));
        sources.iter_ptr().all(|source| names::may_reuse(&*source, tables))
    };
    let kept = PLANS.with_borrow(|plans| plans.get(&key).copied());
    // SAFETY: the list has as many types as it says.
    kept.filter(fits).unwrap_or_else(|| unsafe {
        let (count, options) = (key.1.len() as i32, pg_sys::CURSOR_OPT_GENERIC_PLAN as i32);
        let plan = pg_sys::SPI_prepare_cursor(
            to_server(text).as_ptr(),
            count,
            key.1.as_mut_ptr(),
            options,
        );
        if kept.is_none()
            && PLANS.with_borrow(HashMap::len) < MAX_PLANS
            && pg_sys::SPI_keepplan(plan) == 0
        {
            PLANS.with_borrow_mut(|plans| plans.insert(key, plan));
        }
        plan
    })
}
