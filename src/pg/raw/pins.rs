//! Keeps tables open while a function that returns a set still has pointers into their TOAST tables.
//!
//! An open table cannot be truncated or dropped by its own session. These are held as the executor holds its own:
//! they are closed when the set ends or the plan shuts down, and after an error by the abort. No destructor closes them.

use pgrx::pg_guard;
use pgrx::pg_sys::{self, Datum, Oid};

use super::call::Call;

/// Some open relations, and the part of the plan that closes them when it shuts down.
pub struct Pins {
    relations: *mut pg_sys::List,
    context: *mut pg_sys::ExprContext,
}

impl Pins {
    /// # Safety
    /// The call must be one for a set, and the result must not be used once its plan has shut down.
    pub unsafe fn new(call: &Call, tables: &[Oid]) -> Self {
        // SAFETY: such a call has the information of a set. The list lives as long as the callback does.
        unsafe {
            let context = (*(*call.fcinfo()).resultinfo.cast::<pg_sys::ReturnSetInfo>()).econtext;
            let memory = pg_sys::MemoryContextSwitchTo((*context).ecxt_per_query_memory);
            let open = |&table| {
                pg_sys::try_relation_open(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE)
            };
            let opened = tables.iter().map(open).filter(|relation| !relation.is_null());
            let relations = opened.fold(std::ptr::null_mut(), |list, relation| {
                pg_sys::lappend(list, relation.cast())
            });
            pg_sys::MemoryContextSwitchTo(memory);
            pg_sys::RegisterExprContextCallback(context, Some(close), relations.into());
            Self { relations, context }
        }
    }

    /// For a set that has ended before its plan does.
    pub fn release(self) {
        // SAFETY: the plan is still running, so the callback has not been made.
        unsafe {
            pg_sys::UnregisterExprContextCallback(self.context, Some(close), self.relations.into());
            close(self.relations.into());
        }
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn close(relations: Datum) {
    // SAFETY: the argument is a list of open relations, which nothing uses any more.
    unsafe {
        let list = relations.cast_mut_ptr();
        for relation in pgrx::PgList::<pg_sys::RelationData>::from_pg(list).iter_ptr() {
            pg_sys::relation_close(relation, pg_sys::NoLock as pg_sys::LOCKMODE);
        }
        pg_sys::list_free(list);
    }
}
