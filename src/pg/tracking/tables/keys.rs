//! Picks rows by their keys, with each type's own equality, and with NULL as a key like any other.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::iter;

use pgrx::pg_sys::{self, Oid};

use crate::pg::raw::catalog::{Column, type_name};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Parameters, Sql};
use crate::{Result, memory};

/// A longer key may not fit in an index, so the log stands for it by all keys.
pub const MAX_KEY_BYTES: usize = 2000;

pub fn is_long(key: &[Value]) -> bool {
    key.iter().map(|value| value.size()).sum::<usize>() > MAX_KEY_BYTES
}

/// For each key column, some of its values. They stand for every key that can be made of those.
#[derive(Default)]
pub struct KeyList(Vec<Vec<Value>>);

impl KeyList {
    pub fn of(key: &[Value]) -> Result<Self> {
        let mut list = Self::default();
        list.extend(key.iter().copied().map(iter::once)).map(|()| list)
    }

    /// Takes some more values of each column.
    pub fn extend(
        &mut self,
        columns: impl Iterator<Item = impl Iterator<Item = Value>>,
    ) -> Result<()> {
        for (at, mut values) in columns.enumerate() {
            self.0.resize_with(self.0.len().max(at + 1), Vec::new);
            values.try_for_each(|value| memory::push(&mut self.0[at], value))?;
        }
        Ok(())
    }

    pub fn joined(lists: Vec<Self>) -> Result<Self> {
        let mut all = Self::default();
        lists
            .into_iter()
            .try_for_each(|list| all.extend(list.0.into_iter().map(Vec::into_iter)))?;
        Ok(all)
    }

    /// How many keys it stands for, at most.
    pub fn count(&self) -> f64 {
        self.0.iter().map(|values| values.len() as f64).product()
    }
}

/// The key columns of one table.
#[derive(Clone)]
pub struct KeyColumns(Vec<KeyColumn>);

#[derive(Clone)]
struct KeyColumn {
    /// The column, cast to its base type if it is of a domain.
    sql: String,
    of_type: Oid,
    collation: Oid,
    equals: String,
}

impl KeyColumns {
    pub fn new(sql: Sql, columns: &[Column]) -> Self {
        let describe = |&Column { ref quoted, of_type, is_domain, collation, .. }: &Column| {
            // SAFETY: the cache raises an error for a type that is not known.
            let operator = unsafe {
                (*pg_sys::lookup_type_cache(of_type, pg_sys::TYPECACHE_EQ_OPR as i32)).eq_opr
            };
            let name = "SELECT format('OPERATOR(%s.%s)', oprnamespace::regnamespace, oprname) FROM pg_operator WHERE oid = $1";
            let equals = sql.prepared().row(name, &[operator.into()]);
            KeyColumn {
                sql: if is_domain {
                    format!("{quoted}::{}", type_name(of_type))
                } else {
                    quoted.clone()
                },
                of_type,
                collation,
                equals: equals.unwrap_or_else(|| "=".into()),
            }
        };
        Self(columns.iter().map(describe).collect())
    }

    /// The same columns in a tracking's own tables, where they are named `key_1` and so on.
    #[must_use]
    pub fn numbered(&self) -> Self {
        let rename = |(column, number): (&KeyColumn, usize)| KeyColumn {
            sql: format!("key_{number}"),
            ..column.clone()
        };
        Self(self.0.iter().zip(1..).map(rename).collect())
    }

    /// As `ORDER BY` would.
    pub fn compare(&self, a: &[Value], b: &[Value]) -> Ordering {
        let compare = |(column, (a, b)): (&KeyColumn, (&Value, &Value))| {
            let [Some(first), Some(second)] = [a, b].map(|value| value.datum_as(column.of_type))
            else {
                return a.is_null().cmp(&b.is_null());
            };
            // SAFETY: the function compares two values of that type.
            unsafe {
                let cached = pg_sys::lookup_type_cache(
                    column.of_type,
                    pg_sys::TYPECACHE_CMP_PROC_FINFO as i32,
                );
                let function = &raw mut (*cached).cmp_proc_finfo;
                assert_ne!((*function).fn_oid, Oid::INVALID, "a key's type must have an order");
                (pg_sys::FunctionCall2Coll(function, column.collation, first, second).value()
                    as i32)
                    .cmp(&0)
            }
        };
        let mut orders = self.0.iter().zip(a.iter().zip(b)).map(compare);
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// What a map has for a key. One that is new to it is copied into a context.
    ///
    /// # Safety
    /// The context must outlive the map.
    pub unsafe fn entry<'k, 'm, T: Default>(
        &'k self,
        map: &'m mut BTreeMap<Key<'k>, T>,
        key: &[Value],
        context: pg_sys::MemoryContext,
    ) -> &'m mut T {
        let mut key = Key { columns: self, values: key.to_vec() };
        if !map.contains_key(&key) {
            // SAFETY: the context is alive, and a statement's values are never expanded ones.
            key.values.iter_mut().for_each(|value| *value = unsafe { value.copy_to(context) });
        }
        map.entry(key).or_default()
    }

    /// Each key column as SQL.
    pub fn each(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|column| column.sql.as_str())
    }

    /// For each key column, SQL that aggregates its distinct values into an array. If the column's type has no array
    /// type, the SQL gives an empty array.
    pub fn aggregated(&self) -> impl Iterator<Item = String> {
        // SAFETY: it gives a type, or none.
        self.0.iter().map(|column| match unsafe { pg_sys::get_array_type(column.of_type) } {
            Oid::INVALID => "'{}'::int[]".into(),
            _ => format!("array_agg(DISTINCT {})", column.sql),
        })
    }

    /// A list for SELECT or GROUP BY, with more before and after the keys.
    pub fn between(&self, before: &[&str], after: &[&str]) -> String {
        before
            .iter()
            .copied()
            .chain(self.each())
            .chain(after.iter().copied())
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn equal(&self, key: &[Value], parameters: &mut Parameters) -> String {
        let term =
            |(KeyColumn { sql, equals, .. }, &value): (&KeyColumn, &Value)| match value.is_null() {
                false => format!("{sql} {equals} {}", parameters.bind(value)),
                true => format!("{sql} IS NOT DISTINCT FROM NULL"),
            };
        all_of(self.0.iter().zip(key).map(term).collect())
    }

    /// It may hold for some other keys too, and does for all if there is no list.
    pub fn among(&self, list: Option<&KeyList>, parameters: &mut Parameters) -> Result<String> {
        let mut terms = Vec::new();
        for (KeyColumn { sql, of_type, equals, .. }, values) in
            self.0.iter().zip(list.map_or(&[][..], |list| &list.0))
        {
            let Some(array) = Value::array(*of_type, values)? else { continue };
            let has_null = values.iter().any(|value| value.is_null());
            let or_null = if has_null {
                format!(" OR {sql} IS NOT DISTINCT FROM NULL")
            } else {
                String::new()
            };
            terms.push(format!("({sql} {equals} ANY ({}){or_null})", parameters.bind(array)));
        }
        Ok(all_of(terms))
    }
}

/// A key in the order of its columns.
pub struct Key<'k> {
    columns: &'k KeyColumns,
    pub values: Vec<Value>,
}

impl Ord for Key<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.columns.compare(&self.values, &other.values)
    }
}

impl PartialOrd for Key<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key<'_> {}

fn all_of(terms: Vec<String>) -> String {
    if terms.is_empty() { "true".into() } else { terms.join(" AND ") }
}

/// A key for a message, as a row would print it.
pub fn show(sql: Sql, key: &[Value]) -> Option<String> {
    let mut parameters = Parameters::default();
    let all = parameters.bind_all(key);
    let shown = format!("SELECT left(ROW({all})::text, 200)");
    (!key.is_empty()).then(|| sql.one(&shown, &parameters))
}
