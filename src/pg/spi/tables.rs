//! Checks that the names in an internal statement have led to the tables that were meant.
//!
//! A tracking's tables are found by OID, but SQL can only name them, and the owner of their schema can put a view
//! in the place of any. So each time that PostgreSQL parses an internal statement, and before it plans or runs
//! that, a hook compares the relations in the statement with those that its [`Sql`](super::Sql) has listed.

use std::cell::Cell;
use std::ffi::CStr;
use std::ptr;

use pgrx::pg_sys::{self, Oid};
use pgrx::{PgList, PgSqlErrorCode as Code};

use crate::pg::raw::catalog::Relation;
use crate::pg::raw::encoding::to_server;
use crate::pg::raw::report::Report;
use crate::pg::raw::rethrow;

/// The tables that a statement may use, besides the catalogs and those of extensions. Unused places are invalid.
pub type Tables = [Oid; 5];

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::post_parse_analyze_hook_type> = const { Cell::new(None) };
    /// The text of the innermost internal statement that is running, and its tables.
    static RUNNING: Cell<Option<(*const str, Tables)>> = const { Cell::new(None) };
}

pub fn install() {
    // SAFETY: this is how hooks are chained, and the library is never unloaded.
    NEXT_HOOK.set(unsafe { ptr::replace(&raw mut pg_sys::post_parse_analyze_hook, Some(parsed)) });
}

/// Runs work that may parse a statement.
pub fn checking<T>(text: &str, tables: Tables, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<(*const str, Tables)>);

    impl Drop for Restore {
        fn drop(&mut self) {
            RUNNING.set(self.0);
        }
    }

    let _outer = Restore(RUNNING.replace(Some((text, tables))));
    work()
}

unsafe extern "C-unwind" fn parsed(
    state: *mut pg_sys::ParseState,
    query: *mut pg_sys::Query,
    jumble: *mut pg_sys::JumbleState,
) {
    // SAFETY: the parser has finished the query. This frame has nothing to drop, so an error may jump past it.
    // A text is listed only while it lives, and a backend that is exiting without unwinding still has its stack.
    unsafe {
        if let Some((text, tables)) = RUNNING.get() {
            rethrow::guarded(|| check(&*state, query, &*text, &tables));
        }
        if let Some(next) = NEXT_HOOK.get() {
            next(state, query, jumble);
        }
    }
}

/// The statements of any trigger or function that an internal statement calls have another text.
///
/// # Safety
/// The query must be the one that the parser has made.
unsafe fn check(
    state: &pg_sys::ParseState,
    query: *mut pg_sys::Query,
    text: &str,
    tables: &Tables,
) {
    let (mut relations, mut functions, mut has_policies) =
        (ptr::null_mut(), ptr::null_mut(), false);
    // SAFETY: a parser's text is null or a C string, and the list that is filled in has OIDs.
    unsafe {
        let is_internal = !state.p_sourcetext.is_null()
            && *CStr::from_ptr(state.p_sourcetext) == *to_server(text);
        if !is_internal || (*query).commandType == pg_sys::CmdType::CMD_UTILITY {
            return;
        }
        pg_sys::extract_query_dependencies(
            query.cast(),
            &raw mut relations,
            &raw mut functions,
            &raw mut has_policies,
        );
        let is_stranger = |relation: &Oid| {
            relation.to_u32() >= pg_sys::FirstNormalObjectId
                && !tables.contains(relation)
                && pg_sys::getExtensionOfObject(pg_sys::RelationRelationId, *relation)
                    == Oid::INVALID
        };
        let relations = PgList::<()>::from_pg(relations);
        if let Some(stranger) = relations.iter_oid().find(is_stranger) {
            let name = Relation::new(stranger).map(|relation| relation.name).unwrap_or_default();
            let message = format!("{name} has taken the place of a table of a tracking");
            Report::new(
                Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                message,
                "Run the statement again.",
            )
            .raise();
        }
    }
}
