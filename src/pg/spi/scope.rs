//! Runs some work as another role, with other settings, in memory of its own, or so that it may fail.

use std::ffi::CStr;
use std::panic::AssertUnwindSafe;

use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, Oid};
use pgrx::{PgMemoryContexts, PgSqlErrorCode as Code, PgTryBuilder};

use crate::pg::raw::encoding::for_server;
use crate::pg::raw::report::Report;

/// As `REFRESH MATERIALIZED VIEW` does: an owner can put code in a table's triggers, indexes and policies,
/// which must not run with a caller's higher rights. Only `pg_catalog` is searched, and row security is an
/// error where it would hide a row.
pub fn as_role<T>(role: Oid, work: impl FnOnce() -> T) -> T {
    let (mut caller, mut context) = (Oid::INVALID, 0);
    // SAFETY: after an error, the end of the transaction or subtransaction restores the role.
    unsafe {
        pg_sys::GetUserIdAndSecContext(&raw mut caller, &raw mut context);
        pg_sys::SetUserIdAndSecContext(
            role,
            context | pg_sys::SECURITY_RESTRICTED_OPERATION as i32,
        );
        let result = with_settings(
            &[(c"search_path", c"pg_catalog, pg_temp"), (c"row_security", c"off")],
            work,
        );
        pg_sys::SetUserIdAndSecContext(caller, context);
        result
    }
}

pub fn as_caller<T>(work: impl FnOnce() -> T) -> T {
    as_role(caller(), work)
}

pub fn caller() -> Oid {
    // SAFETY: this only reads a variable of the backend.
    unsafe { pg_sys::GetUserId() }
}

/// Whether the caller has the privileges of a role.
pub fn may_act_as(role: Oid) -> bool {
    // SAFETY: any two numbers will do.
    unsafe { pg_sys::has_privs_of_role(caller(), role) }
}

/// Any setting that the work changes is restored too.
pub fn with_settings<T>(settings: &[(&CStr, &CStr)], work: impl FnOnce() -> T) -> T {
    // SAFETY: after an error, the end of the transaction or subtransaction restores the settings.
    unsafe {
        let level = pg_sys::NewGUCNestLevel();
        for (name, value) in settings {
            let (context, source) =
                (pg_sys::GucContext::PGC_USERSET, pg_sys::GucSource::PGC_S_SESSION);
            let action = pg_sys::GucAction::GUC_ACTION_SAVE;
            pg_sys::set_config_option(
                name.as_ptr(),
                value.as_ptr(),
                context,
                source,
                action,
                true,
                0,
                false,
            );
        }
        let result = work();
        pg_sys::AtEOXact_GUC(false, level);
        result
    }
}

/// Has read-only statements see all that is committed by now.
pub fn in_latest_snapshot<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: after an error, the end of the transaction or subtransaction takes the snapshot off.
    unsafe {
        pg_sys::PushActiveSnapshot(pg_sys::GetLatestSnapshot());
        let result = work();
        pg_sys::PopActiveSnapshot();
        result
    }
}

/// # Safety
/// The result must hold no datum that the work has made.
pub unsafe fn in_own_memory<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the context lives until the work is done.
    unsafe { PgMemoryContexts::new("platodb").switch_to(|_| work()) }
}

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
    attempt(is_expected, || with_settings(&[(c"lock_timeout", c"250ms")], work))
}

/// Whether an error's code is of the same class as another, as its first two characters say.
pub fn is_of_class(code: Code, class: Code) -> bool {
    (code as isize ^ class as isize) & 0xfff == 0
}
