//! Reads a table or view of trees, or a tracked table, as the calling role and under its snapshot.

use std::ffi::CStr;
use std::iter;
use std::rc::Rc;

use pgrx::pg_sys::{Datum, Oid};

use crate::format::{Forest, Reader};
use crate::pg::raw::call::Call;
use crate::pg::raw::catalog::{Relation, base_type, quoted_if_needed, tree_type_beside};
use crate::pg::raw::datum::Stored;
use crate::pg::raw::encoding::from_server;
use crate::pg::raw::value::Value;
use crate::pg::settings;
use crate::pg::spi::Sql;
use crate::pg::tracking::Every;
use crate::series::{AxisKind, Window};
use crate::{Error, Result, memory};

/// Rows to a fetch. Each may hold a whole tree, if a view works them out.
const FETCH: i64 = 16;

/// The arguments `(trees regclass, key_column name, tree_column name)`.
pub enum Listing {
    Trees(Table),
    Tracked(Every),
}

pub struct Table {
    relation: Oid,
    key_column: String,
    tree_column: String,
    tree_type: Oid,
}

/// One series for each key, in the order of the keys. Rows that share a key are one series.
#[derive(Default)]
pub struct Keyed {
    /// Of type `text`.
    pub keys: Vec<Option<Datum>>,
    /// `None` where a key has only NULL trees.
    pub series: Vec<Option<Rc<Forest<'static>>>>,
    /// The tables that the series point into.
    pub tables: Vec<Oid>,
}

impl Listing {
    pub fn next(call: &mut Call) -> Option<Self> {
        let (relation, key, column) = (call.next(), call.next::<Datum>(), call.next::<Datum>());
        // SAFETY: a `name` is a C string.
        let text =
            |name: Datum| from_server(unsafe { CStr::from_ptr(name.cast_mut_ptr()) }.to_bytes());
        let (relation, key_column, tree_column) = (relation?, key.map(text), text(column?));
        let tree_type = tree_type_beside(call.function().fn_oid);
        let column = Relation::new(relation).and_then(|table| table.column_named(&tree_column));
        let may_be_tracked =
            key_column.is_none() || column.is_some_and(|column| column.of_type != tree_type);
        let tracked =
            may_be_tracked.then(|| Every::find(relation, key_column.as_deref(), &tree_column));
        let table = || {
            Some(Self::Trees(Table { relation, key_column: key_column?, tree_column, tree_type }))
        };
        tracked.flatten().map(Self::Tracked).or_else(table)
    }

    /// `needs` gives the times that will be used. What is read lives in the current memory context, but
    /// trees that are out of line stay there.
    pub fn read(&self, needs: impl FnOnce(AxisKind) -> Result<Window>) -> Result<Keyed> {
        let every = match self {
            Self::Trees(table) => return table.read(),
            Self::Tracked(every) => every,
        };
        let (mut keyed, mut bytes) = (Keyed { tables: every.tables(), ..Keyed::default() }, 0);
        every.read(&needs(every.kind())?, |key, forest| {
            bytes += forest.parts().len() * Stored::PAGED_FOOTPRINT;
            memory::push(&mut keyed.keys, key)?;
            memory::push(&mut keyed.series, Some(Rc::new(forest)))?;
            keyed.check_memory(bytes)
        })?;
        Ok(keyed)
    }
}

impl Table {
    fn read(&self) -> Result<Keyed> {
        let cursor =
            Sql::as_caller(self.relation).open::<(i64, Value, Option<Stored>)>(&self.query()?, &[]);
        // The column's type may have changed since it was looked up.
        if base_type(cursor.type_of(2)) != self.tree_type {
            return Err(invalid("tree_column", "a column of type segtree", &self.tree_column));
        }
        let (mut keyed, mut parts, mut bytes) = (Keyed::default(), Vec::new(), 0);
        let batches =
            iter::repeat_with(|| cursor.fetch(FETCH)).take_while(|batch| !batch.is_empty());
        for (number, key, tree) in batches.flatten() {
            if number as usize > keyed.keys.len() {
                keyed.finish_series(&mut parts)?;
                memory::push(&mut keyed.keys, key.to_text())?;
            }
            bytes += key.size() + tree.as_ref().map_or(Stored::LEAST_FOOTPRINT, Stored::footprint);
            keyed.check_memory(bytes)?;
            if let Some(tree) = tree {
                memory::push(&mut parts, Reader::open(tree)?)?;
            }
        }
        keyed.finish_series(&mut parts)?;
        Ok(Keyed { tables: cursor.tables(), ..keyed })
    }

    /// Gives the number of each row's key, the key, and the tree.
    fn query(&self) -> Result<String> {
        let Some(table) = Relation::new(self.relation) else {
            let value = self.relation.to_u32().to_string();
            return Err(Error::InvalidArgument {
                name: "trees",
                valid: "a table or a view",
                value,
            });
        };
        // SQL would take a column that does not exist for a function of the row.
        let column = |argument, name: &str| {
            table
                .column_named(name)
                .map(|column| column.quoted)
                .ok_or_else(|| invalid(argument, "one of the columns", name))
        };
        let (key, tree) =
            (column("key_column", &self.key_column)?, column("tree_column", &self.tree_column)?);
        Ok(format!(
            "SELECT dense_rank() OVER (ORDER BY t.{key}), t.{key}, t.{tree} FROM {} AS t",
            table.name
        ))
    }
}

fn invalid(argument: &'static str, valid: &'static str, column: &str) -> Error {
    Error::InvalidArgument { name: argument, valid, value: quoted_if_needed(column) }
}

impl Keyed {
    fn check_memory(&self, bytes: usize) -> Result<()> {
        let limit = settings::build_memory();
        if bytes > limit {
            Err(Error::TableMemory { keys: self.keys.len(), limit })
        } else {
            Ok(())
        }
    }

    /// Makes the trees of the last key, if there is one yet, its series.
    fn finish_series(&mut self, parts: &mut Vec<Reader<'static>>) -> Result<()> {
        if self.series.len() < self.keys.len() {
            let forest =
                (!parts.is_empty()).then(|| Forest::new(std::mem::take(parts))).transpose()?;
            memory::push(&mut self.series, forest.map(Rc::new))?;
        }
        Ok(())
    }
}
