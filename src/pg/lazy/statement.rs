//! Tells whether a tree can leave the statement that has made it.
//!
//! PostgreSQL flattens an expanded value both to store it and to keep it in a hash table, a sort or a
//! parameter, and does not say which. But a statement that has nowhere to put a tree can only mean the second.

use std::cell::Cell;
use std::ffi::c_void;
use std::{iter, ptr, slice};

use pgrx::pg_sys::{self, Oid};
use pgrx::{PgList, PgTupleDesc};

use crate::pg::{datum, rethrow};

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::ExecutorRun_hook_type> = const { Cell::new(None) };
}

/// It lives in its executor's memory context, among whose callbacks it can be found.
#[repr(C)]
pub struct Statement {
    callback: pg_sys::MemoryContextCallback,
    plan: *const pg_sys::PlannedStmt,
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
                let statement =
                    Self { callback, plan: query.plannedstmt, is_closed: Cell::new(None) };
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

    /// Whether no tree can reach its result, a table that it writes, or another extension's or a user's function.
    pub fn is_closed(&self, tree_type: Oid) -> bool {
        let can_hold = |of_type| can_hold(of_type, tree_type);
        // SAFETY: the lists of a plan have nodes of these types, and its result relations are in its range table.
        let find_out = || unsafe {
            let plan = &*self.plan;
            let columns = PgList::<pg_sys::TargetEntry>::from_pg((*plan.planTree).targetlist);
            let tables = PgList::<pg_sys::RangeTblEntry>::from_pg(plan.rtable);
            let written = PgList::<c_void>::from_pg(plan.resultRelations);
            let used = PgList::<pg_sys::PlanInvalItem>::from_pg(plan.invalItems);
            let is_result = |column: *mut pg_sys::TargetEntry| {
                !(*column).resjunk && can_hold(pg_sys::exprType((*column).expr.cast()))
            };
            let is_stored = |at: usize| {
                let table =
                    written.get_int(at).and_then(|number| tables.get_ptr(number as usize - 1));
                table.is_none_or(|table| can_hold(pg_sys::get_rel_type_id((*table).relid)))
            };
            let is_passed = |item: *mut pg_sys::PlanInvalItem| {
                (*item).cacheId == pg_sys::SysCacheIdentifier::PROCOID as i32
                    && function_with((*item).hashValue)
                        .is_none_or(|function| may_keep(function, tree_type))
            };
            // A worker has only a part of the plan.
            pg_sys::ParallelWorkerNumber < 0
                && !columns.iter_ptr().any(is_result)
                && !(0..written.len()).any(is_stored)
                && !used.iter_ptr().any(is_passed)
        };
        let is_closed = self.is_closed.get().unwrap_or_else(find_out);
        self.is_closed.set(Some(is_closed));
        is_closed
    }
}

/// Whether a tree can be a value of a type, or a part of one.
fn can_hold(of_type: Oid, tree_type: Oid) -> bool {
    // SAFETY: the lookups take any type, and a descriptor is asked only of a composite one.
    unsafe {
        pg_sys::check_stack_depth();
        let of_type = pg_sys::getBaseType(of_type);
        match (pg_sys::get_typtype(of_type) as u8, pg_sys::get_element_type(of_type)) {
            (pg_sys::TYPTYPE_PSEUDO, _) => of_type != pg_sys::VOIDOID,
            (pg_sys::TYPTYPE_COMPOSITE, _) => {
                let row = PgTupleDesc::from_pg(pg_sys::lookup_rowtype_tupdesc(of_type, -1));
                row.iter()
                    .any(|column| !column.attisdropped && can_hold(column.atttypid, tree_type))
            }
            (pg_sys::TYPTYPE_RANGE | pg_sys::TYPTYPE_MULTIRANGE, _) => {
                of_type.to_u32() >= pg_sys::FirstNormalObjectId
            }
            (_, Oid::INVALID) => of_type == tree_type,
            (_, element) => can_hold(element, tree_type),
        }
    }
}

/// A plan lists the functions that are not built in, but only by the catalog cache's hash of each. That is
/// MurmurHash3's last step, which can be undone. `None` if a release of PostgreSQL has another.
fn function_with(hash: u32) -> Option<Oid> {
    let oid = (hash ^ hash >> 16).wrapping_mul(0x7ed1_b41d);
    let oid = (oid ^ oid >> 13 ^ oid >> 26).wrapping_mul(0xa5cb_9243);
    let (oid, unused) = (Oid::from(oid ^ oid >> 16), pg_sys::Datum::null());
    let cache = pg_sys::SysCacheIdentifier::PROCOID as i32;
    // SAFETY: that cache has one key, which is an OID.
    (unsafe { pg_sys::GetSysCacheHashValue(cache, oid.into(), unused, unused, unused) } == hash)
        .then_some(oid)
}

/// Whether a function can be given a tree, and is not our own.
fn may_keep(function: Oid, tree_type: Oid) -> bool {
    let (mut types, mut count) = (ptr::dangling_mut(), 0);
    // SAFETY: the lookup gives so many types, or raises an error.
    unsafe {
        pg_sys::get_func_signature(function, &raw mut types, &raw mut count);
        let own = || pg_sys::getExtensionOfObject(pg_sys::TypeRelationId, tree_type);
        slice::from_raw_parts(types, count as usize)
            .iter()
            .any(|&of_type| can_hold(of_type, tree_type))
            && pg_sys::getExtensionOfObject(pg_sys::ProcedureRelationId, function) != own()
    }
}
