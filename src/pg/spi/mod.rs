//! Runs SQL. Values go in as parameters, and rows come back in the caller's memory context.

pub mod scope;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char};
use std::ptr;

use pgrx::pg_sys::{self, Datum, Oid};

use crate::pg::raw::encoding::to_server;
use crate::pg::raw::report;
use crate::pg::raw::value::Value;
use crate::{host, memory};

/// A backend keeps the plans of this many statements. Any more are planned each time.
const MAX_PLANS: usize = 512;

thread_local! {
    static PLANS: RefCell<HashMap<(String, Vec<Oid>), pg_sys::SPIPlanPtr>> = RefCell::default();
}

pub type Record = Vec<Value>;

/// Gives each value of a statement its number.
#[derive(Default)]
pub struct Parameters(Vec<Value>);

impl Parameters {
    pub fn bind(&mut self, value: impl Into<Value>) -> String {
        self.0.push(value.into());
        format!("${}", self.0.len())
    }

    /// Gives their numbers with commas between them.
    pub fn bind_all<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> String {
        values.into_iter().map(|&value| self.bind(value)).collect::<Vec<_>>().join(", ")
    }
}

impl std::ops::Deref for Parameters {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0
    }
}

/// What statements see.
#[derive(Clone, Copy, PartialEq)]
pub enum Spi {
    /// All that is committed when each starts. They may write.
    Latest,
    /// What the calling query sees.
    Snapshot,
}

impl Spi {
    /// Plans a statement for these values, and runs it.
    pub fn run(self, sql: &str, values: &[Value]) -> Vec<Record> {
        let (sql, (mut types, mut datums, nulls)) = (to_server(sql), split(values));
        // SAFETY: the lists have one item for each parameter.
        connected(|| unsafe {
            let (count, types, datums) =
                (types.len() as i32, types.as_mut_ptr(), datums.as_mut_ptr());
            pg_sys::SPI_execute_with_args(
                sql.as_ptr(),
                count,
                types,
                datums,
                nulls.as_ptr(),
                self.is_read_only(),
                0,
            );
        })
    }

    /// The same, for one that is run often, and whose plan does not depend on its values.
    pub fn run_prepared(self, sql: &str, values: &[Value]) -> Vec<Record> {
        let (types, mut datums, nulls) = split(values);
        // SAFETY: as above. A plan that is kept is never freed, and plans itself again when it must.
        connected(|| unsafe {
            let mut key = (sql.to_owned(), types);
            let plan = PLANS.with_borrow(|plans| plans.get(&key).copied()).unwrap_or_else(|| {
                let plan = pg_sys::SPI_prepare_cursor(
                    to_server(sql).as_ptr(),
                    key.1.len() as i32,
                    key.1.as_mut_ptr(),
                    pg_sys::CURSOR_OPT_GENERIC_PLAN as i32,
                );
                if PLANS.with_borrow(HashMap::len) < MAX_PLANS {
                    pg_sys::SPI_keepplan(plan);
                    PLANS.with_borrow_mut(|plans| plans.insert(key, plan));
                }
                plan
            });
            pg_sys::SPI_execute_plan(
                plan,
                datums.as_mut_ptr(),
                nulls.as_ptr(),
                self.is_read_only(),
                0,
            );
        })
    }

    pub fn open(self, sql: &str, values: &[Value]) -> Cursor {
        let (sql, (mut types, mut datums, nulls)) = (to_server(sql), split(values));
        let mut portal = ptr::null_mut();
        // SAFETY: as above. A portal outlives the connection, and has its own copy of the values.
        connected(|| unsafe {
            let (count, types, datums) =
                (types.len() as i32, types.as_mut_ptr(), datums.as_mut_ptr());
            let (is_read_only, options) =
                (self.is_read_only(), pg_sys::CURSOR_OPT_NO_SCROLL as i32);
            portal = pg_sys::SPI_cursor_open_with_args(
                ptr::null(),
                sql.as_ptr(),
                count,
                types,
                datums,
                nulls.as_ptr(),
                is_read_only,
                options,
            );
            // Pinned, it cannot be closed by any code that runs in the meantime.
            pg_sys::PinPortal(portal);
        });
        Cursor(portal)
    }

    fn is_read_only(self) -> bool {
        self == Self::Snapshot
    }
}

/// Runs a statement that has no parameters and gives no rows.
pub fn command(sql: &str) {
    Spi::Latest.run(sql, &[]);
}

/// Runs the statements that a query gives in its first column.
pub fn commands_of(query: &str, values: &[Value]) {
    Spi::Latest
        .run(query, values)
        .iter()
        .filter_map(|row| row[0].get::<String>())
        .for_each(|sql| command(&sql));
}

pub struct Cursor(pg_sys::Portal);

impl Cursor {
    pub fn fetch(&self) -> Option<Record> {
        // SAFETY: the portal is open.
        connected(|| unsafe { pg_sys::SPI_cursor_fetch(self.0, true, 1) }).pop()
    }
}

impl Drop for Cursor {
    fn drop(&mut self) {
        // After an error, the end of the transaction or subtransaction closes it.
        if !std::thread::panicking() {
            // SAFETY: the portal is open, and pinned.
            unsafe {
                pg_sys::UnpinPortal(self.0);
                pg_sys::SPI_cursor_close(self.0);
            }
        }
    }
}

/// A relation's schema and name, quoted; `None` if there is no such relation.
pub fn qualified_name(relation: pg_sys::Oid) -> Option<CString> {
    // SAFETY: the lookups give null for what does not exist, and otherwise C strings.
    unsafe {
        let name = pg_sys::get_rel_name(relation);
        let schema = pg_sys::get_namespace_name(pg_sys::get_rel_namespace(relation));
        (!name.is_null())
            .then(|| CStr::from_ptr(pg_sys::quote_qualified_identifier(schema, name)).into())
    }
}

fn split(values: &[Value]) -> (Vec<Oid>, Vec<Datum>, Vec<c_char>) {
    let null = |value: &Value| if value.datum().is_some() { b' ' } else { b'n' } as c_char;
    let datums = values.iter().map(|value| value.datum().unwrap_or(Datum::null()));
    (
        values.iter().map(|value| value.of_type()).collect(),
        datums.collect(),
        values.iter().map(null).collect(),
    )
}

/// Gives the rows that `execute` leaves.
fn connected(execute: impl FnOnce()) -> Vec<Record> {
    // SAFETY: this is the protocol of SPI, whose calls raise errors rather than return them for statements
    // like ours. Each value is copied out, with the type that its row's descriptor gives.
    unsafe {
        let context = pg_sys::CurrentMemoryContext;
        pg_sys::SPI_connect();
        execute();
        let mut rows = Vec::new();
        if let Some(table) = pg_sys::SPI_tuptable.as_ref() {
            rows = memory::with_capacity(table.numvals as usize)
                .unwrap_or_else(|error| report::raise(&error));
            for row in 0..table.numvals as usize {
                host::check_interrupts();
                let value = |column: i32| {
                    let mut is_null = false;
                    let datum = pg_sys::SPI_getbinval(
                        *table.vals.add(row),
                        table.tupdesc,
                        column,
                        &raw mut is_null,
                    );
                    let of_type = pg_sys::SPI_gettypeid(table.tupdesc, column);
                    Value::new(of_type, (!is_null).then_some(datum)).copy_to(context)
                };
                rows.push((1..=(*table.tupdesc).natts).map(value).collect());
            }
        }
        pg_sys::SPI_finish();
        rows
    }
}
