//! Lets an error of PostgreSQL's leave a call as it came.
//!
//! pgrx carries one across Rust frames as a panic, with only its message, detail and hint, and those as
//! lossy UTF-8. So each call keeps a whole copy of the last error, and throws that in the panic's place.

use std::any::Any;
use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, ErrorData};

// pgrx's own bindings would catch these functions' errors, and make panics of them.
unsafe extern "C-unwind" {
    fn geterrcode() -> c_int;
    fn CopyErrorData() -> *mut ErrorData;
    fn FreeErrorData(error: *mut ErrorData);
    fn ThrowErrorData(error: *mut ErrorData);
}

struct Keeper {
    /// That of the call, which outlives it.
    memory: pg_sys::MemoryContext,
    last: Cell<*mut ErrorData>,
}

/// Runs `work`, and turns any panic into an error of PostgreSQL's.
///
/// # Safety
/// This must be the outermost Rust frame but for some that have nothing to drop.
#[inline]
pub unsafe fn guarded<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the callback is on the stack only while the keeper lives. Nothing is left to drop when an
    // error is thrown.
    unsafe {
        let keeper =
            Keeper { memory: pg_sys::CurrentMemoryContext, last: Cell::new(ptr::null_mut()) };
        let (previous, arg) =
            (pg_sys::error_context_stack, ptr::from_ref(&keeper).cast_mut().cast());
        let mut callback = pg_sys::ErrorContextCallback { previous, callback: Some(keep), arg };
        pg_sys::error_context_stack = &raw mut callback;
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        pg_sys::error_context_stack = previous;
        match outcome {
            Ok(result) => result,
            Err(payload) => throw(payload, keeper.last.get()),
        }
    }
}

/// # Safety
/// As for [`guarded`], and `last` must be null or a copy of an error.
#[cold]
unsafe fn throw(payload: Box<dyn Any + Send>, last: *mut ErrorData) -> ! {
    // SAFETY: an error's message is a C string.
    unsafe {
        // The last may be one that has been handled since.
        let is_the_last = match (payload.downcast_ref(), last.as_ref()) {
            (Some(CaughtError::PostgresError(caught)), Some(last)) if !last.message.is_null() => {
                caught.message() == CStr::from_ptr(last.message).to_string_lossy()
            }
            _ => false,
        };
        if is_the_last {
            drop(payload);
            ThrowErrorData(last);
        } else {
            pg_sys::panic::pgrx_extern_c_guard::<_, ()>(|| panic::resume_unwind(payload));
        }
        unreachable!("an error does not return")
    }
}

/// PostgreSQL calls this for each report, once the callbacks of deeper calls have added their context.
unsafe extern "C-unwind" fn keep(keeper: *mut c_void) {
    // SAFETY: a report is in progress, and the argument is the keeper.
    unsafe {
        if geterrcode() == pgrx::PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY as c_int {
            return;
        }
        let (keeper, memory) = (&*keeper.cast::<Keeper>(), pg_sys::CurrentMemoryContext);
        pg_sys::CurrentMemoryContext = keeper.memory;
        let copy = CopyErrorData();
        pg_sys::CurrentMemoryContext = memory;
        let spare = if (*copy).elevel == pgrx::PgLogLevel::ERROR as c_int {
            keeper.last.replace(copy)
        } else {
            copy
        };
        if !spare.is_null() {
            FreeErrorData(spare);
        }
    }
}
