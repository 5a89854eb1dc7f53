//! Reads the rows of a source, one key at a time.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys;

use super::keys::KeyList;
use crate::periods::{Rows, Stretch};
use crate::pg::raw::report::Report;
use crate::pg::raw::value::Value;
use crate::pg::spi::{Cursor, Parameters, Record, scope};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::times;
use crate::{Result, memory};

/// A hash aggregate holds the rows of all its groups at once, so with more of those they are sorted.
const MOST_HASHED: f64 = 16.0;

/// Whether an error can come from what some rows hold, or from how many they are.
pub fn is_of_rows(code: Code) -> bool {
    let classes = [Code::ERRCODE_DATA_EXCEPTION, Code::ERRCODE_PROGRAM_LIMIT_EXCEEDED];
    classes.into_iter().any(|class| scope::is_of_class(code, class))
}

/// The rows of one key: in one period, or in all that were asked for.
pub struct Group {
    pub key: Vec<Value>,
    pub period: Option<i64>,
    /// The times, and then the values of each column.
    arrays: Vec<Value>,
}

pub struct Groups {
    cursor: Cursor,
    key_count: usize,
}

impl Groups {
    pub fn open(
        tracking: &Tracking,
        stretch: Stretch,
        keys: Option<&KeyList>,
        by_period: bool,
    ) -> Result<Self> {
        let (Tracking { spi, source, calendar, .. }, mut parameters) =
            (tracking, Parameters::default());
        let (period, time) = (period_sql(tracking), &source.time.quoted);
        let mut arrays = vec![format!("array_agg({time}::{})", calendar.kind)];
        arrays.extend(source.values.iter().map(|value| {
            // Any other cast can fail, and so is left until it can fail alone.
            let is_plain = matches!(
                value.of_type,
                pg_sys::FLOAT8OID
                    | pg_sys::FLOAT4OID
                    | pg_sys::INT8OID
                    | pg_sys::INT4OID
                    | pg_sys::INT2OID
                    | pg_sys::BOOLOID
            );
            format!("array_agg({}{})", value.quoted, if is_plain { value.cast() } else { "" })
        }));
        let period = if by_period { &period } else { "NULL::bigint" };
        let sql = format!(
            "SELECT {groups}, {} FROM {} WHERE {} AND {} GROUP BY {groups}",
            arrays.join(", "),
            source.relation.name,
            source.during(*calendar, stretch, &mut parameters),
            source.keys.among(keys, &mut parameters)?,
            groups = source.keys.between(&[period], &[]),
        );
        let (key_count, periods) = (
            source.key_columns.len(),
            (stretch.end() - stretch.start()) as f64 / calendar.length as f64,
        );
        let count =
            periods * if key_count == 0 { 1.0 } else { keys.map_or(f64::INFINITY, KeyList::count) };
        let hashing = [(c"enable_hashagg", if count <= MOST_HASHED { c"on" } else { c"off" })];
        Ok(Self {
            cursor: scope::with_settings(&hashing, || spi.open(&sql, &parameters)),
            key_count,
        })
    }

    pub fn next(&self) -> Option<Group> {
        let mut row: Record = self.cursor.fetch()?;
        let arrays = row.split_off(1 + self.key_count);
        Some(Group { key: row.split_off(1), period: row[0].get(), arrays })
    }
}

impl Group {
    pub fn empty(key: Vec<Value>, period: Option<i64>) -> Self {
        Self { key, period, arrays: Vec::new() }
    }

    pub fn rows<'t>(&self, tracking: &'t Tracking) -> std::result::Result<Rows<'t>, Report> {
        let none = Value::null(pg_sys::FLOAT8ARRAYOID);
        let ticks = |time: Value| time.datum().map_or(0, |time| time.value() as i64);
        let times = memory::collect(self.arrays.first().unwrap_or(&none).elements().map(ticks))?;
        let mut columns = vec![none; tracking.source.values.len()];
        for (column, &array) in columns.iter_mut().zip(self.arrays.iter().skip(1)) {
            let cast = || tracking.spi.run_prepared("SELECT $1::float8[]", &[array])[0][0];
            *column = if array.of_type() == none.of_type() {
                array
            } else {
                scope::attempt(is_of_rows, cast)?
            };
        }
        let columns = columns.into_iter().map(|column| column.elements().map(Value::get));
        Ok(Rows::new(tracking.calendar, &tracking.recipe, &times, columns)?)
    }
}

/// The starts of the periods of a stretch that have rows or trees, in order.
pub fn periods(tracking: &Tracking, stretch: Stretch) -> Vec<i64> {
    let (Tracking { spi, source, trees, calendar, .. }, mut parameters) =
        (tracking, Parameters::default());
    let sql = format!(
        "SELECT DISTINCT {} FROM {} WHERE {} UNION SELECT platodb_internal.period({}, 1) FROM {} WHERE {} ORDER BY 1",
        period_sql(tracking),
        source.relation.name,
        source.during(*calendar, stretch, &mut parameters),
        trees.time.quoted,
        trees.relation.name,
        trees.during(*calendar, stretch, &mut parameters),
    );
    spi.run(&sql, &parameters)
        .iter()
        .filter_map(|row| calendar.period_of(times::ticks(row[0])?))
        .collect()
}

fn period_sql(tracking: &Tracking) -> String {
    format!(
        "platodb_internal.period({}, {})",
        tracking.source.time.quoted, tracking.calendar.length
    )
}
