//! Lets a function find the statement that is running it.

use std::cell::Cell;
use std::ffi::c_void;
use std::{iter, ptr};

use pgrx::pg_sys::{self, Oid};

use super::escape;
use crate::pg::raw::{datum, rethrow};

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::ExecutorRun_hook_type> = const { Cell::new(None) };
}

/// It lives in its executor's memory context, among whose callbacks it can be found.
#[repr(C)]
pub struct Statement {
    callback: pg_sys::MemoryContextCallback,
    plan: *const pg_sys::PlannedStmt,
    top: *mut pg_sys::PlanState,
    is_closed: Cell<Option<bool>>,
}

/// Its address marks a callback's argument as a statement.
static MARK: u8 = 0;

macro_rules! run_hook {
    ($($name:ident: $type:ty),*) => {
        // pgrx's own binding would make a panic of every error in every statement.
        unsafe extern "C-unwind" {
            fn standard_ExecutorRun(query: *mut pg_sys::QueryDesc, $($name: $type),*);
        }

        unsafe extern "C-unwind" fn run(query: *mut pg_sys::QueryDesc, $($name: $type),*) {
            // SAFETY: the executor has started. This frame has nothing to drop, so an error may jump past it.
            unsafe {
                rethrow::guarded(|| Statement::note(&*query));
                NEXT_HOOK.get().unwrap_or(standard_ExecutorRun)(query, $($name),*);
            }
        }
    };
}

#[cfg(not(feature = "pg18"))]
run_hook!(direction: pg_sys::ScanDirection::Type, count: u64, is_once: bool);
#[cfg(feature = "pg18")]
run_hook!(direction: pg_sys::ScanDirection::Type, count: u64);

/// A statement loads the library as its executor starts, which is in time for it to be noted.
pub fn install() {
    // SAFETY: this is how hooks are chained, and the library is never unloaded.
    NEXT_HOOK.set(unsafe { ptr::replace(&raw mut pg_sys::ExecutorRun_hook, Some(run)) });
}

impl Statement {
    /// # Safety
    /// The query's executor must have started.
    unsafe fn note(query: &pg_sys::QueryDesc) {
        unsafe extern "C-unwind" fn forget(_: *mut c_void) {}

        // SAFETY: the plan outlives the executor's context, and that owns the callback.
        unsafe {
            let memory = (*query.estate).es_query_cxt;
            if Self::in_context(memory).is_none() {
                let arg = (&raw const MARK).cast_mut().cast();
                let callback = pg_sys::MemoryContextCallback {
                    func: Some(forget),
                    arg,
                    next: ptr::null_mut(),
                };
                let statement = Self {
                    callback,
                    plan: query.plannedstmt,
                    top: query.planstate,
                    is_closed: Cell::new(None),
                };
                let statement = ptr::from_mut(datum::place_in(memory, statement));
                pg_sys::MemoryContextRegisterResetCallback(memory, statement.cast());
            }
        }
    }

    /// The one whose executor has a context.
    ///
    /// # Safety
    /// The result must not outlive the context.
    pub unsafe fn in_context<'a>(memory: pg_sys::MemoryContext) -> Option<&'a Self> {
        // SAFETY: a context's callbacks are a list, and one with our mark is the start of a statement.
        unsafe {
            let next = |callback: &*mut pg_sys::MemoryContextCallback| Some((**callback).next);
            let mut all = iter::successors(Some((*memory).reset_cbs), |at| {
                (!at.is_null()).then(|| next(at))?
            });
            let own = all
                .find(|at| at.as_ref().is_some_and(|at| ptr::eq(at.arg.cast(), &raw const MARK)));
            own.map(|callback| &*callback.cast())
        }
    }

    /// Whether no tree can [escape] from it.
    pub fn is_closed(&self, tree_type: Oid) -> bool {
        // SAFETY: the executor lives as long as this.
        let find_out = || unsafe { !escape::is_possible(&*self.plan, self.top, tree_type) };
        let is_closed = self.is_closed.get().unwrap_or_else(find_out);
        self.is_closed.set(Some(is_closed));
        is_closed
    }
}
