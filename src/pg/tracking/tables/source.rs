//! Reads the rows of a source, one key at a time.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys;

use super::keys::KeyList;
use crate::periods::{Rows, Stretch};
use crate::pg::raw::catalog::{Column, is_built_in, quoted_if_needed};
use crate::pg::raw::report::Report;
use crate::pg::raw::value::Value;
use crate::pg::spi::{self, Cursor, Parameters, Rest, Sql};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::times::{self, Ticks};
use crate::{Error, Result, memory};

/// A hash aggregate holds the rows of all its groups at once, so with more of those they are sorted.
const MOST_HASHED: f64 = 16.0;

/// Whether an error can come from what some rows hold, or from how many they are.
pub fn is_of_rows(code: Code) -> bool {
    let classes = [Code::ERRCODE_DATA_EXCEPTION, Code::ERRCODE_PROGRAM_LIMIT_EXCEEDED];
    classes.into_iter().any(|class| spi::is_of_class(code, class))
}

/// The cast that makes a `float8` of a column's values.
pub fn cast_of(column: &Column) -> &'static str {
    if column.of_type == pg_sys::BOOLOID { "::int4::float8" } else { "::float8" }
}

/// The source as a refresh names it. An inheritance child can come and go unseen, so its rows must reach no tree.
pub fn without_children(tracking: &Tracking) -> String {
    let source = &tracking.source.relation;
    // SAFETY: it takes any OID.
    let is_plain = unsafe { pg_sys::get_rel_relkind(source.oid) } as u8 == pg_sys::RELKIND_RELATION;
    format!("{}{}", if is_plain { "ONLY " } else { "" }, source.name)
}

/// The rows of one key: in one period, or in all that were asked for.
pub struct Group {
    pub key: Vec<Value>,
    pub period: Option<i64>,
    /// The times, and then the values of each column.
    arrays: Vec<Value>,
}

pub struct Groups {
    /// Gives the period, the key and the arrays.
    cursor: Cursor<(Option<i64>, Rest)>,
    key_count: usize,
}

impl Groups {
    /// `sql` says as whom the rows are read, and `from` is the source as an item of FROM.
    pub fn open(
        (sql, from): (Sql, &str),
        tracking: &Tracking,
        stretch: Stretch,
        keys: Option<&KeyList>,
        by_period: bool,
    ) -> Result<Self> {
        let (Tracking { source, calendar, .. }, mut parameters) = (tracking, Parameters::default());
        source.values.iter().try_for_each(check_is_scalar)?;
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
            match is_plain {
                true => format!("array_agg({}{})", value.quoted, cast_of(value)),
                // The owner of a domain can give its arrays a cast of their own.
                false => format!("array_agg({})", value.without_domain()),
            }
        }));
        let period = if by_period { &period } else { "NULL::bigint" };
        let query = format!(
            "SELECT {groups}, {} FROM {} WHERE {} AND {} GROUP BY {groups}",
            arrays.join(", "),
            from,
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
        let sql = match count <= MOST_HASHED {
            true => sql.with_settings(&[(c"enable_hashagg", c"on")]),
            false => sql.with_settings(&[(c"enable_hashagg", c"off")]),
        };
        Ok(Self { cursor: sql.open(&query, &parameters), key_count })
    }

    pub fn next(&self) -> Option<Group> {
        let (period, Rest(mut key)) = self.cursor.next()?;
        Some(Group { arrays: key.split_off(self.key_count), key, period })
    }
}

impl Group {
    pub fn empty(key: Vec<Value>, period: Option<i64>) -> Self {
        Self { key, period, arrays: Vec::new() }
    }

    /// Casts any values that are not floats yet, and raises an error if it cannot.
    pub fn rows<'t>(&self, tracking: &'t Tracking) -> Result<Rows<'t>> {
        self.rows_by(tracking, |array| Ok(as_floats(tracking, array)))
    }

    /// The same for a refresh, which goes on past a value that is no number.
    pub fn rows_or_failure<'t>(
        &self,
        tracking: &'t Tracking,
    ) -> std::result::Result<Rows<'t>, Report> {
        self.rows_by(tracking, |array| spi::attempt(is_of_rows, || as_floats(tracking, array)))
    }

    fn rows_by<'t, E: From<Error>>(
        &self,
        tracking: &'t Tracking,
        cast: impl Fn(Value) -> std::result::Result<Value, E>,
    ) -> std::result::Result<Rows<'t>, E> {
        let (none, time_type) =
            (Value::null(pg_sys::FLOAT8ARRAYOID), times::type_of(tracking.calendar.kind));
        let ticks = |time: Value| time.datum_as(time_type).map_or(0, |time| time.value() as i64);
        let times = memory::collect(self.arrays.first().unwrap_or(&none).elements().map(ticks))?;
        let mut columns = vec![none; tracking.source.values.len()];
        for (column, &array) in columns.iter_mut().zip(self.arrays.iter().skip(1)) {
            *column = if array.of_type() == none.of_type() { array } else { cast(array)? };
        }
        let columns = columns.into_iter().map(|column| column.elements().map(Value::get));
        Ok(Rows::new(tracking.calendar, &tracking.recipe, &times, columns)?)
    }
}

/// Casts an array of a source's values. The cast may be a user's function, which a session can mislead with temporary
/// objects. So it runs as the tracking's owner only for a role that has the owner's privileges anyway.
pub fn as_floats(tracking: &Tracking, array: Value) -> Value {
    let sql = tracking.sql.or_current_role();
    // PostgreSQL does not drop a kept plan when a cast is dropped.
    let sql = if is_built_in(array.of_type()) { sql.prepared() } else { sql };
    sql.one("SELECT $1::float8[]", &[array])
}

/// Refuses a column of arrays, whose elements `array_agg` would mix up with the rows.
pub fn check_is_scalar(column: &Column) -> Result<()> {
    // SAFETY: the lookup takes any OID.
    if unsafe { pg_sys::get_element_type(column.of_type) } == pg_sys::InvalidOid {
        return Ok(());
    }
    let (name, valid) = ("value_columns", "columns that are not arrays");
    Err(Error::InvalidArgument { name, valid, value: quoted_if_needed(&column.name) })
}

/// The starts of the periods of a stretch that have rows or trees, in order.
pub fn periods(tracking: &Tracking, stretch: Stretch) -> Vec<i64> {
    let (Tracking { sql, source, trees, calendar, .. }, mut parameters) =
        (tracking, Parameters::default());
    let query = format!(
        "SELECT DISTINCT {} FROM {} WHERE {} UNION SELECT platodb_internal.period({}, 1) FROM {} WHERE {} ORDER BY 1",
        period_sql(tracking),
        source.relation.name,
        source.during(*calendar, stretch, &mut parameters),
        trees.time.quoted,
        trees.relation.name,
        trees.during(*calendar, stretch, &mut parameters),
    );
    let starts = sql.rows(&query, &parameters).into_iter();
    starts.filter_map(|Ticks(start)| calendar.period_of(start?)).collect()
}

fn period_sql(tracking: &Tracking) -> String {
    format!(
        "platodb_internal.period({}, {})",
        tracking.source.time.quoted, tracking.calendar.length
    )
}
