//! The one door for the extension's own SQL. A lint keeps every other module from calling SPI or the executor.
//!
//! A statement can be run only by an [`Sql`], which says as whom it runs, what it sees, and which [tables](names) it may
//! use. The door parses it under a fixed search path and fixed [settings](context), takes its values as parameters,
//! and checks the types of its columns against those that the caller has [asked for](results) before it reads any.

mod attempt;
mod context;
mod cursor;
mod execute;
mod names;
mod results;
mod text;

pub use attempt::{attempt, attempt_briefly, is_of_class};
pub use context::Sees;
use context::{Role, Setting};
pub use cursor::Cursor;
use names::Tables;
pub use names::install;
use pgrx::pg_sys::Oid;
pub use results::{Column, Rest, Row};
pub use text::{Parameters, literal};

use crate::pg::raw::catalog::{current_role, may_act_as};
use crate::pg::raw::value::Value;

/// Runs statements. Their rows come back in the current memory context.
#[derive(Clone, Copy)]
pub struct Sql {
    role: Role,
    sees: Sees,
    /// Settings for the planner or for messages, beyond the fixed ones.
    settings: &'static [Setting],
    keeps_plan: bool,
    tables: Tables,
}

impl Sql {
    /// Runs statements as `REFRESH MATERIALIZED VIEW` does. An owner can put code in a table's triggers, indexes
    /// and casts, so they run as a role that can leave nothing behind in the session. Row security is an error
    /// where it would hide a row.
    pub fn as_role(role: Oid, sees: Sees) -> Self {
        let tables = Tables::default();
        Self { role: Role::Restricted(role), sees, settings: &[], keeps_plan: false, tables }
    }

    pub fn as_current_role(sees: Sees) -> Self {
        Self::as_role(current_role(), sees)
    }

    /// Runs queries of one table or view, as if the caller had selected from a view of each. Names are bound under the fixed search
    /// path. Any policy or function that a query reaches then sees the caller's own role and settings.
    pub fn as_caller(table: Oid) -> Self {
        Self { role: Role::Caller(current_role()), ..Self::as_current_role(Sees::Snapshot) }
            .on([table])
    }

    /// Lets the statements use these tables, and no others but the catalogs.
    #[must_use]
    pub fn on(self, tables: impl IntoIterator<Item = Oid>) -> Self {
        let mut given = tables.into_iter();
        let tables = std::array::from_fn(|_| given.next().unwrap_or_default());
        assert!(given.next().is_none(), "a statement has more tables than a tracking");
        Self { tables, ..self }
    }

    /// Runs the statements as the current role instead, unless that has the privileges of their own role.
    #[must_use]
    pub fn or_current_role(self) -> Self {
        match self.role {
            Role::Restricted(role) if !may_act_as(role) => {
                Self { role: Role::Restricted(current_role()), ..self }
            }
            _ => self,
        }
    }

    #[must_use]
    pub fn seeing(self, sees: Sees) -> Self {
        Self { sees, ..self }
    }

    pub fn sees(self) -> Sees {
        self.sees
    }

    #[must_use]
    pub fn with_settings(self, settings: &'static [Setting]) -> Self {
        Self { settings, ..self }
    }

    /// For a statement that is run often, and whose plan does not depend on its values.
    #[must_use]
    pub fn prepared(self) -> Self {
        Self { keeps_plan: true, ..self }
    }

    /// Runs other work with the role and the settings of these statements. A statement within that work starts sooner,
    /// since it finds them set.
    pub fn within<T>(self, work: impl FnOnce() -> T) -> T {
        context::enter(self.role, &[], work)
    }

    pub fn rows<R: Row>(self, text: &str, values: &[Value]) -> Vec<R> {
        match self.role {
            Role::Restricted(_) => {
                self.enter(text, || execute::run(self.sees, self.kept_for(), text, values).0)
            }
            Role::Caller(_) => self.open(text, values).fetch(i64::MAX),
        }
    }

    /// The first row, if there is any.
    pub fn row<R: Row>(self, text: &str, values: &[Value]) -> Option<R> {
        self.rows(text, values).into_iter().next()
    }

    /// For a query that always gives a row.
    pub fn one<R: Row>(self, text: &str, values: &[Value]) -> R {
        self.row(text, values).unwrap_or_else(|| results::unexpected())
    }

    /// Whether a query with no columns gives any row.
    pub fn exists(self, text: &str, values: &[Value]) -> bool {
        self.row::<()>(text, values).is_some()
    }

    /// Runs a statement that gives no columns, and says how many rows it has found or changed.
    pub fn execute(self, text: &str, values: &[Value]) -> u64 {
        assert!(matches!(self.role, Role::Restricted(_)), "a caller's statements only read");
        self.enter(text, || execute::run::<()>(self.sees, self.kept_for(), text, values).1)
    }

    /// Runs a statement that has no parameters, such as DDL.
    pub fn command(self, text: &str) {
        self.execute(text, &[]);
    }

    /// Runs the statements that a query gives.
    pub fn commands_of(self, query: &str, values: &[Value]) {
        self.rows::<String>(query, values).iter().for_each(|text| self.command(text));
    }

    pub fn open<R: Row>(self, query: &str, values: &[Value]) -> Cursor<R> {
        self.enter(query, || Cursor::open(self.role, self.sees == Sees::Latest, query, values))
    }

    /// The tables that a kept plan must keep to; `None` if no plan is to be kept.
    fn kept_for(self) -> Option<Tables> {
        self.keeps_plan.then_some(self.tables)
    }

    fn enter<T>(self, text: &str, work: impl FnOnce() -> T) -> T {
        let work = || context::enter(self.role, self.settings, || context::seeing(self.sees, work));
        names::checking(text, self.tables, work)
    }
}
