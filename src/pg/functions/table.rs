//! Reads a table or view of trees, or a tracked table, as the calling role and under its snapshot.

use std::ffi::{CStr, CString};
use std::ptr;
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum};

use crate::format::{Forest, Reader};
use crate::pg::raw::call::Call;
use crate::pg::raw::datum::Stored;
use crate::pg::raw::encoding::from_server;
use crate::pg::settings;
use crate::pg::spi::qualified_name;
use crate::pg::tracking::Every;
use crate::series::{AxisKind, Window};
use crate::{Error, Result, host, memory};

/// Rows to a fetch. Each may hold a whole tree, if a view works them out.
const FETCH: i64 = 16;

/// The arguments `(trees regclass, key_column name, tree_column name)`.
pub enum Listing {
    Trees(Table),
    Tracked(Every),
}

pub struct Table {
    relation: pg_sys::Oid,
    columns: [Datum; 2],
    /// That of the calling function.
    function: pg_sys::Oid,
}

/// One series for each key, in the order of the keys. Rows that share a key are one series.
#[derive(Default)]
pub struct Keyed {
    /// Of type `text`.
    pub keys: Vec<Option<Datum>>,
    /// `None` where a key has only NULL trees.
    pub series: Vec<Option<Rc<Forest<'static>>>>,
    /// The series can be read only while this is kept.
    pub hold: Hold,
}

/// The name of the cursor that has listed some trees. While that is open, their tables cannot be truncated.
#[derive(Default)]
pub struct Hold(Option<CString>);

impl Drop for Hold {
    fn drop(&mut self) {
        // SAFETY: the cursor is closed only if it is still there. After an error, the rollback closes it.
        unsafe {
            let is_calm = !std::thread::panicking() && pg_sys::IsTransactionState();
            let name = self.0.as_ref().filter(|_| is_calm);
            if let Some(cursor) =
                name.and_then(|name| pg_sys::SPI_cursor_find(name.as_ptr()).as_mut())
            {
                pg_sys::SPI_cursor_close(cursor);
            }
        }
    }
}

impl Listing {
    pub fn next(call: &mut Call) -> Option<Self> {
        let (relation, key, column) = (call.next(), call.next::<Datum>(), call.next::<Datum>());
        let (relation, column) = (relation?, column?);
        // SAFETY: a `name` is a C string, and a call in progress has its function's information.
        unsafe {
            let name = |name: Datum| from_server(CStr::from_ptr(name.cast_mut_ptr()).to_bytes());
            let function = (*(*call.fcinfo()).flinfo).fn_oid;
            let of_type =
                pg_sys::get_atttype(relation, pg_sys::get_attnum(relation, column.cast_mut_ptr()));
            let may_be_tracked =
                key.is_none() || (of_type != pg_sys::InvalidOid && !is_segtree(of_type, function));
            let tracked = may_be_tracked
                .then(|| Every::find(relation, key.map(name).as_deref(), &name(column)));
            let table = || Some(Self::Trees(Table { relation, columns: [key?, column], function }));
            tracked.flatten().map(Self::Tracked).or_else(table)
        }
    }

    /// `needs` gives the times that will be used. What is read lives in the current memory context, but
    /// trees that are out of line stay there.
    pub fn read(&self, needs: impl FnOnce(AxisKind) -> Result<Window>) -> Result<Keyed> {
        let every = match self {
            Self::Trees(table) => return table.read(),
            Self::Tracked(every) => every,
        };
        let (mut keyed, mut bytes) = (Keyed::default(), 0);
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
        let query = self.query()?;
        let (mut keyed, mut parts, mut bytes) = (Keyed::default(), Vec::new(), 0);
        // SAFETY: this is the protocol of SPI, whose calls raise errors rather than return them for a
        // query like this. A row's values are copied out before its batch is freed. After an error,
        // the end of the transaction or subtransaction closes the cursor and the connection.
        unsafe {
            let context = pg_sys::CurrentMemoryContext;
            pg_sys::SPI_connect();
            let (none, null) = (ptr::null_mut(), ptr::null());
            let cursor = pg_sys::SPI_cursor_open_with_args(
                null,
                query.as_ptr(),
                0,
                none,
                ptr::null_mut(),
                null,
                true,
                0,
            );
            self.expect_trees(pg_sys::SPI_gettypeid((*cursor).tupDesc, 3))?;
            loop {
                pg_sys::SPI_cursor_fetch(cursor, true, FETCH);
                let (batch, rows) = (pg_sys::SPI_tuptable, pg_sys::SPI_processed as usize);
                for row in 0..rows {
                    host::check_interrupts();
                    let [series, key, tree] = [1, 2, 3].map(|column| {
                        let mut is_null = false;
                        let tuple = *(*batch).vals.add(row);
                        let value = pg_sys::SPI_getbinval(
                            tuple,
                            (*batch).tupdesc,
                            column,
                            &raw mut is_null,
                        );
                        (!is_null).then_some(value)
                    });
                    if series.is_some_and(|number| number.value() > keyed.keys.len()) {
                        keyed.finish_series(&mut parts)?;
                        let key = key.map(|key| Stored::whole(key.cast_mut_ptr()).copy_to(context));
                        memory::push(&mut keyed.keys, key)?;
                    }
                    let tree = tree.map(|tree| Stored::new(tree));
                    bytes += tree.as_ref().map_or(Stored::LEAST_FOOTPRINT, Stored::footprint);
                    keyed.check_memory(bytes)?;
                    if let Some(tree) = tree {
                        memory::push(
                            &mut parts,
                            Reader::open(Stored::new(tree.copy_to(context)))?,
                        )?;
                    }
                }
                pg_sys::SPI_freetuptable(batch);
                if rows == 0 {
                    break;
                }
            }
            keyed.hold = Hold(Some(CStr::from_ptr((*cursor).name).into()));
            pg_sys::SPI_finish();
        }
        keyed.finish_series(&mut parts)?;
        Ok(keyed)
    }

    /// Every name in it is quoted, and every other word is the catalog's own.
    fn query(&self) -> Result<CString> {
        let Some(table) = qualified_name(self.relation) else {
            let value = self.relation.to_u32().to_string();
            return Err(Error::InvalidArgument {
                name: "trees",
                valid: "a table or a view",
                value,
            });
        };
        let (key, tree) = (self.column(0, "key_column")?, self.column(1, "tree_column")?);
        let words = [
            c"SELECT pg_catalog.dense_rank() OVER (ORDER BY t.",
            key,
            c"), t.",
            key,
            c"::pg_catalog.text, t.",
            tree,
            c" FROM ",
            &table,
            c" AS t",
        ];
        Ok(CString::new(words.map(CStr::to_bytes).concat()).unwrap_or_default())
    }

    /// A column's name, quoted. SQL would take one that does not exist for a function of the row.
    fn column(&self, index: usize, argument: &'static str) -> Result<&CStr> {
        let name = self.columns[index].cast_mut_ptr();
        // SAFETY: a `name` is a C string, and so is its quoted form.
        let (quoted, exists) = unsafe {
            (
                CStr::from_ptr(pg_sys::quote_identifier(name)),
                pg_sys::get_attnum(self.relation, name) > 0,
            )
        };
        let value = || quoted.to_string_lossy().into_owned();
        exists.then_some(quoted).ok_or_else(|| Error::InvalidArgument {
            name: argument,
            valid: "one of the columns",
            value: value(),
        })
    }

    /// Checks the type that the query really gives, which a column's might no longer be.
    fn expect_trees(&self, found: pg_sys::Oid) -> Result<()> {
        if is_segtree(found, self.function) {
            return Ok(());
        }
        let value = self.column(1, "tree_column")?.to_string_lossy().into_owned();
        Err(Error::InvalidArgument {
            name: "tree_column",
            valid: "a column of type segtree",
            value,
        })
    }
}

/// Takes one of the extension's functions, whose schema has that type.
pub fn is_segtree(of_type: pg_sys::Oid, function: pg_sys::Oid) -> bool {
    let (cache, column) =
        (pg_sys::SysCacheIdentifier::TYPENAMENSP as i32, pg_sys::Anum_pg_type_oid as i16);
    let (name, unused) = (c"segtree".as_ptr().into(), Datum::null());
    // SAFETY: the cache takes a name and a schema, and gives 0 if it has no such type.
    unsafe {
        let schema = pg_sys::get_func_namespace(function).into();
        pg_sys::getBaseType(of_type)
            == pg_sys::GetSysCacheOid(cache, column, name, schema, unused, unused)
    }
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
