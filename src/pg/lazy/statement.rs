//! Lets a function find out what the statement that is running it does with its result.

use std::cell::{Cell, OnceCell};
use std::ptr;

use pgrx::pg_sys::{self, Oid};

use super::uses;
use crate::pg::raw::call::Call;
use crate::pg::raw::{cleanup, rethrow};

/// The planner keeps a node's location in the query's text through all copies, and any negative one means that
/// it is not known. This one marks a call whose result goes straight into a query function.
const DIRECT_ARGUMENT: i32 = -2;

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::ExecutorRun_hook_type> = const { Cell::new(None) };
}

/// It is attached to its executor's memory context.
struct Statement {
    plan: *const pg_sys::PlannedStmt,
    safe_calls: OnceCell<Option<Vec<*mut pg_sys::Node>>>,
}

macro_rules! run_hook {
    ($($name:ident: $type:ty),*) => {
        // pgrx's own binding would make a panic of every error in every statement.
        unsafe extern "C-unwind" {
            fn standard_ExecutorRun(query: *mut pg_sys::QueryDesc, $($name: $type),*);
        }

        unsafe extern "C-unwind" fn run(query: *mut pg_sys::QueryDesc, $($name: $type),*) {
            // SAFETY: the executor has started. This frame has nothing to drop, so an error may jump past it.
            unsafe {
                rethrow::guarded(|| note(&*query));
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

/// # Safety
/// The query's executor must have started.
unsafe fn note(query: &pg_sys::QueryDesc) {
    // SAFETY: the plan outlives the executor's context.
    unsafe {
        let memory = (*query.estate).es_query_cxt;
        if cleanup::attached::<Statement>(memory).is_none() {
            cleanup::attach(
                memory,
                Statement { plan: query.plannedstmt, safe_calls: OnceCell::new() },
            );
        }
    }
}

/// Where a tree has been made.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The memory of the executor that has called the function.
    executor: pg_sys::MemoryContext,
    function: Oid,
    /// `None` for an aggregate, which is always part of its executor's plan.
    call: Option<*mut pg_sys::Node>,
}

impl Origin {
    pub fn of(call: &Call) -> Self {
        let function = call.function();
        // SAFETY: the call is in progress.
        let is_aggregate =
            unsafe { pg_sys::AggCheckCallContext(call.fcinfo(), ptr::null_mut()) } != 0;
        Self {
            executor: function.fn_mcxt,
            function: function.fn_oid,
            call: (!is_aggregate).then_some(function.fn_expr),
        }
    }

    /// Whether the call is part of a plan in which every use of a tree is known to be safe.
    ///
    /// # Safety
    /// The executor must still be running.
    pub unsafe fn are_uses_safe(self) -> bool {
        // SAFETY: a statement's plan lives as long as its context, and the function exists while that runs.
        unsafe {
            cleanup::attached(self.executor).is_some_and(|Statement { plan, safe_calls }| {
                let find = || uses::safe_calls(&**plan, pg_sys::get_func_rettype(self.function));
                let calls = safe_calls.get_or_init(find).as_ref();
                calls.is_some_and(|calls| self.call.is_none_or(|call| calls.contains(&call)))
            })
        }
    }
}

/// For the planner, and a call of its own that is an argument of a query function.
pub fn mark_direct_argument(argument: &mut pg_sys::FuncExpr) {
    argument.location = DIRECT_ARGUMENT;
}

/// Whether the planner has [marked](mark_direct_argument) a call.
pub fn is_direct_argument(call: &Call) -> bool {
    let node = call.function().fn_expr;
    // SAFETY: a function's expression is null or a node, whose tag says what it is.
    unsafe {
        pgrx::is_a(node, pg_sys::NodeTag::T_FuncExpr)
            && (*node.cast::<pg_sys::FuncExpr>()).location == DIRECT_ARGUMENT
    }
}
