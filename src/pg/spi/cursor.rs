//! A query whose rows are fetched a few at a time.
//!
//! SPI parses and plans in one step, and so under one search path. A cursor is opened in separate steps, so that
//! its own names are bound under the fixed path, while the policies that the planner adds may see the caller's.

use std::marker::PhantomData;
use std::ptr;

use pgrx::pg_sys::{self, Datum};
use pgrx::{PgList, PgMemoryContexts};

use super::context::{self, Role};
use super::results::{self, Row};
use crate::pg::raw::encoding::to_server;
use crate::pg::raw::value::Value;
use crate::pg::raw::{cleanup, isolation};

/// It must not outlive the call that has opened it: PostgreSQL drops a call's values while it walks its portals.
pub struct Cursor<R> {
    /// It is pinned, so that no code that runs between two fetches can close it.
    portal: pg_sys::Portal,
    role: Role,
    row: PhantomData<R>,
}

impl<R: Row> Cursor<R> {
    /// The role and the snapshot must have been [entered](context::enter).
    ///
    /// Planning locks the tables, and may wait for one to be rewritten. A snapshot from before that wait would see no
    /// rows in the table, so the latest is taken only after planning, and the calling query's is checked.
    pub(super) fn open(role: Role, is_latest: bool, query: &str, values: &[Value]) -> Self {
        // SAFETY: these are the steps of `SPI_cursor_open`. All that the portal needs is made in its own memory.
        // After an error, the end of the transaction or subtransaction drops it.
        unsafe {
            if is_latest {
                pg_sys::CommandCounterIncrement();
            }
            let snapshot = || match is_latest {
                true => pg_sys::GetTransactionSnapshot(),
                false => isolation::active_snapshot(),
            };
            pg_sys::PushActiveSnapshot(snapshot());
            let portal = pg_sys::CreateNewPortal();
            ((*portal).cursorOptions, (*portal).visible) =
                (pg_sys::CURSOR_OPT_NO_SCROLL as i32, false);
            pg_sys::PinPortal(portal);
            let parameters = PgMemoryContexts::For((*portal).portalContext).switch_to(|_| {
                let (text, parameters) =
                    (pg_sys::pstrdup(to_server(query).as_ptr()), list_of(values));
                let bound = context::parsing(|| bind(text, values));
                let plans =
                    pg_sys::pg_plan_queries(pg_sys::pg_rewrite_query(bound), text, 0, parameters);
                let tag = pg_sys::CommandTag::CMDTAG_SELECT;
                pg_sys::PortalDefineQuery(portal, ptr::null(), text, tag, plans, ptr::null_mut());
                parameters
            });
            pg_sys::PopActiveSnapshot();
            pg_sys::PortalStart(portal, parameters, 0, snapshot());
            let cursor = Self { portal, role, row: PhantomData };
            if !is_latest {
                cursor.tables().into_iter().for_each(isolation::refuse_if_rewritten);
            }
            cursor
        }
    }

    /// The type of a column, counted from 0.
    pub fn type_of(&self, column: i32) -> pg_sys::Oid {
        // SAFETY: a portal that has started has the descriptor of its rows.
        unsafe { pg_sys::SPI_gettypeid((*self.portal).tupDesc, column + 1) }
    }

    /// The relations that the query reads.
    pub fn tables(&self) -> Vec<pg_sys::Oid> {
        // SAFETY: a portal has a list of plans, and each of those has a list of OIDs.
        unsafe {
            let plans = PgList::<pg_sys::PlannedStmt>::from_pg((*self.portal).stmts);
            let of_plan = |plan: *mut pg_sys::PlannedStmt| {
                PgList::<()>::from_pg((*plan).relationOids).iter_oid().collect::<Vec<_>>()
            };
            plans.iter_ptr().flat_map(of_plan).collect()
        }
    }

    /// Up to so many more rows.
    pub fn fetch(&self, count: i64) -> Vec<R> {
        // SAFETY: SPI is connected, and the portal is open.
        let fetch = || unsafe { pg_sys::SPI_cursor_fetch(self.portal, true, count) };
        context::enter(self.role, &[], || results::collect(fetch).0)
    }

    pub fn next(&self) -> Option<R> {
        self.fetch(1).pop()
    }
}

impl<R> Drop for Cursor<R> {
    fn drop(&mut self) {
        if cleanup::may_release() {
            // SAFETY: the portal is open, and pinned.
            context::enter(self.role, &[], || unsafe {
                pg_sys::UnpinPortal(self.portal);
                pg_sys::SPI_cursor_close(self.portal);
            });
        }
    }
}

/// Parses one query, and binds its names.
///
/// # Safety
/// `text` must be a C string that outlives the result.
unsafe fn bind(text: *const std::ffi::c_char, values: &[Value]) -> *mut pg_sys::Query {
    let types: Vec<_> = values.iter().map(|value| value.of_type()).collect();
    // SAFETY: the parser gives a list of raw statements, and there is a type for each parameter.
    unsafe {
        let statements = PgList::<pg_sys::RawStmt>::from_pg(pg_sys::pg_parse_query(text));
        let only =
            statements.head().filter(|_| statements.len() == 1).expect("a cursor has one query");
        let count = types.len() as i32;
        let query =
            pg_sys::parse_analyze_fixedparams(only, text, types.as_ptr(), count, ptr::null_mut());
        assert_eq!((*query).commandType, pg_sys::CmdType::CMD_SELECT, "a cursor only reads");
        query
    }
}

/// Copies some values into the current memory context, as constant parameters.
fn list_of(values: &[Value]) -> pg_sys::ParamListInfo {
    // SAFETY: the list has room for so many, and the current context is alive.
    unsafe {
        let list = pg_sys::makeParamList(values.len() as i32);
        for (parameter, value) in (*list).params.as_mut_slice(values.len()).iter_mut().zip(values) {
            let datum = value.copy_to(pg_sys::CurrentMemoryContext).datum_as(value.of_type());
            *parameter = pg_sys::ParamExternData {
                value: datum.unwrap_or(Datum::null()),
                isnull: datum.is_none(),
                pflags: pg_sys::PARAM_FLAG_CONST as u16,
                ptype: value.of_type(),
            };
        }
        list
    }
}
