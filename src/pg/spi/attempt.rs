//! Runs some work in a subtransaction, so that it may fail.

use std::panic::AssertUnwindSafe;

use pgrx::pg_sys::panic::CaughtError;
use pgrx::{PgSqlErrorCode as Code, PgTryBuilder, pg_sys};

use super::context::with_settings;
use crate::pg::raw::encoding::for_server;
use crate::pg::raw::report::Report;

/// Undoes the work if it fails. The error is given back if its code is one that `is_expected`.
pub fn attempt<T>(is_expected: fn(Code) -> bool, work: impl FnOnce() -> T) -> Result<T, Report> {
    // SAFETY: this is how PL/pgSQL runs a block that has handlers.
    let outcome = unsafe {
        let (memory, resources) = (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner);
        pg_sys::BeginInternalSubTransaction(std::ptr::null());
        pg_sys::CurrentMemoryContext = memory;
        let outcome = PgTryBuilder::new(AssertUnwindSafe(|| Ok(work())))
            .catch_others(|caught| Err(Box::new(caught)))
            .execute();
        match outcome {
            Ok(_) => pg_sys::ReleaseCurrentSubTransaction(),
            Err(_) => pg_sys::RollbackAndReleaseCurrentSubTransaction(),
        }
        (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner) = (memory, resources);
        outcome
    };
    outcome.map_err(|caught| match *caught {
        CaughtError::PostgresError(error) | CaughtError::ErrorReport(error)
            if is_expected(error.sql_error_code()) =>
        {
            Report::new(
                error.sql_error_code(),
                for_server(error.message()),
                error.hint().unwrap_or_default(),
            )
        }
        unexpected => unexpected.rethrow(),
    })
}

/// The same, for work that gives up if it has to wait long for a lock, or may not do it now.
pub fn attempt_briefly<T>(work: impl FnOnce() -> T) -> Result<T, Report> {
    let is_expected = |code| {
        matches!(
            code,
            Code::ERRCODE_LOCK_NOT_AVAILABLE
                | Code::ERRCODE_T_R_DEADLOCK_DETECTED
                | Code::ERRCODE_OBJECT_IN_USE
                | Code::ERRCODE_INSUFFICIENT_PRIVILEGE
        )
    };
    attempt(is_expected, || with_settings(&[&[(c"lock_timeout", c"250ms")]], work))
}

/// Whether an error's code is of the same class as another, as its first two characters say.
pub fn is_of_class(code: Code, class: Code) -> bool {
    (code as isize ^ class as isize) & 0xfff == 0
}
