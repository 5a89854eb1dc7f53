//! Who may read a tracked column. Its trees are then read as their owner, and its rows as the caller.

use std::rc::Rc;

use pgrx::IntoDatum;
use pgrx::pg_sys::{self, Datum, Oid};

use super::catalog::{self, CachedTracking};
use crate::pg::raw::call::Builtin;
use crate::pg::raw::catalog::Column;
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::messages::Refusal;

/// One value column of a tracking, which the caller may select.
#[derive(Clone)]
pub struct Access {
    pub known: Rc<CachedTracking>,
    pub column: usize,
    /// Whether row security applies. Trees know nothing of that, so only rows are read.
    pub is_filtered: bool,
}

/// One value column of a tracking, before the caller's privileges have been checked.
#[derive(Clone)]
pub struct Candidate {
    known: Rc<CachedTracking>,
    column: usize,
}

impl Candidate {
    /// One for each tracking of a table that has such a column of its source.
    pub fn all(relation: Oid, column: &str) -> Vec<Self> {
        Self::all_where(relation, |own| own.name == column)
    }

    /// The same for a column that is not known by its name.
    pub fn all_where(relation: Oid, is_meant: impl Fn(&Column) -> bool) -> Vec<Self> {
        let has_it = |known: Rc<CachedTracking>| {
            let column = known.tracking.source.values.iter().position(&is_meant)?;
            Some(Self { known, column })
        };
        catalog::trackings(relation).into_iter().filter_map(has_it).collect()
    }

    pub fn tracking(&self) -> &Tracking {
        &self.known.tracking
    }

    /// Raises an error if the caller may not select the column.
    pub fn check(self) -> Access {
        let Self { known, column } = self;
        let source = &known.tracking.source;
        let (oid, table) = (source.relation.oid, source.relation.oid.into_datum());
        let holds = |check: Builtin, arguments: &[Option<Datum>]| {
            // SAFETY: each is given the arguments that it takes.
            unsafe { pgrx::direct_function_call::<bool>(check, arguments) == Some(true) }
        };
        // SAFETY: it gives a schema, or none.
        let schema = unsafe { pg_sys::get_rel_namespace(oid) }.into_datum();
        let columns = || source.key_columns.iter().chain([&source.time, &source.values[column]]);
        let may_select = holds(pg_sys::has_schema_privilege_id, &[schema, "USAGE".into_datum()])
            && columns().all(|column| {
                let arguments = [table, column.number.into_datum(), "SELECT".into_datum()];
                holds(pg_sys::has_column_privilege_id_attnum, &arguments)
            });
        if !may_select {
            Refusal::MayNotSelect(source.relation.name.clone()).raise();
        }
        let is_filtered = holds(pg_sys::row_security_active, &[table]);
        Access { known, column, is_filtered }
    }
}

impl Access {
    pub fn tracking(&self) -> &Tracking {
        &self.known.tracking
    }
}
