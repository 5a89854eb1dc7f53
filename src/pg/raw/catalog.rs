//! Tables, columns, types and roles, as PostgreSQL's catalog caches have them now.

use std::ffi::CStr;

use pgrx::pg_sys::{self, Oid};

use super::encoding::{from_server, to_server};

#[derive(Clone)]
pub struct Relation {
    pub oid: Oid,
    /// With its schema, and quoted.
    pub name: String,
}

impl Relation {
    /// `None` if there is no such relation.
    pub fn new(oid: Oid) -> Option<Self> {
        // SAFETY: the lookups give null for what does not exist, and otherwise C strings.
        unsafe {
            let name = pg_sys::get_rel_name(oid);
            let schema = pg_sys::get_namespace_name(pg_sys::get_rel_namespace(oid));
            (!name.is_null() && !schema.is_null()).then(|| {
                let name = CStr::from_ptr(pg_sys::quote_qualified_identifier(schema, name));
                Self { oid, name: from_server(name.to_bytes()) }
            })
        }
    }

    pub fn lock(&self, mode: u32) {
        // SAFETY: any number can be locked.
        unsafe { pg_sys::LockRelationOid(self.oid, mode as pg_sys::LOCKMODE) }
    }

    /// `None` if there is no such column.
    pub fn column(&self, number: i16) -> Option<Column> {
        // SAFETY: the lookups give a C string or null, and a type or none.
        unsafe {
            let name = pg_sys::get_attname(self.oid, number, true);
            let mut of_type = pg_sys::get_atttype(self.oid, number);
            (number > 0 && of_type != Oid::INVALID && !name.is_null()).then(|| {
                let name = from_server(CStr::from_ptr(name).to_bytes());
                let (mut modifier, mut collation) = (0, Oid::INVALID);
                pg_sys::get_atttypetypmodcoll(
                    self.oid,
                    number,
                    &raw mut of_type,
                    &raw mut modifier,
                    &raw mut collation,
                );
                Column {
                    quoted: quoted(&name),
                    name,
                    number,
                    of_type: base_type(of_type),
                    is_domain: base_type(of_type) != of_type,
                    collation,
                }
            })
        }
    }

    pub fn column_named(&self, name: &str) -> Option<Column> {
        // SAFETY: it takes a C string, and gives 0 if there is no such column.
        self.column(unsafe { pg_sys::get_attnum(self.oid, to_server(name).as_ptr()) })
    }

    /// Whether a column's name still leads to that column.
    pub fn still_names(&self, column: &Column) -> bool {
        // SAFETY: it takes a C string, and gives 0 if there is no such column.
        unsafe { pg_sys::get_attnum(self.oid, to_server(&column.name).as_ptr()) == column.number }
    }

    /// `None` if any of the columns has been dropped.
    pub fn columns(&self, numbers: &[i16]) -> Option<Vec<Column>> {
        numbers.iter().map(|&number| self.column(number)).collect()
    }
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub quoted: String,
    pub number: i16,
    /// With any domain taken off.
    pub of_type: Oid,
    pub is_domain: bool,
    pub collation: Oid,
}

impl Column {
    /// The column in SQL, as a value of its base type. It names no type, and calls no function.
    pub fn without_domain(&self) -> String {
        format!("coalesce({}, NULL)", self.quoted)
    }
}

/// A name as an SQL identifier.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The same for a message, with quotes only where SQL needs them.
pub fn quoted_if_needed(name: &str) -> String {
    let name = to_server(name);
    // SAFETY: it takes a C string, and gives that or another.
    from_server(unsafe { CStr::from_ptr(pg_sys::quote_identifier(name.as_ptr())) }.to_bytes())
}

/// A relation for a message: its name, or its OID if there is no such relation.
pub fn name_or_number(relation: Oid) -> String {
    Relation::new(relation).map_or_else(|| relation.to_u32().to_string(), |table| table.name)
}

/// `None` if there is no such relation. It takes no lock.
pub fn owner_of(relation: Oid) -> Option<Oid> {
    with_class_row(relation, |_, class| class.relowner)
}

/// Reads a relation's row of `pg_class`; `None` if there is no such relation.
pub fn with_class_row<T>(
    relation: Oid,
    read: impl FnOnce(&pg_sys::HeapTupleData, &pg_sys::FormData_pg_class) -> T,
) -> Option<T> {
    // SAFETY: that cache has the rows of `pg_class` by their OID.
    unsafe { with_cached_row(pg_sys::SysCacheIdentifier::RELOID, relation, read) }
}

/// Whether a function's owner is a superuser or has the current role's privileges, and so gains nothing if that role calls it.
pub fn is_trusted(function: Oid) -> bool {
    let owner = |_: &_, row: &pg_sys::FormData_pg_proc| row.proowner;
    // SAFETY: that cache has the rows of `pg_proc` by their OID, and any two roles can be compared.
    unsafe {
        with_cached_row(pg_sys::SysCacheIdentifier::PROCOID, function, owner)
            .is_some_and(|owner| pg_sys::has_privs_of_role(owner, current_role()))
    }
}

/// # Safety
/// The cache must find its rows by one OID, and they must start with a `Form`.
unsafe fn with_cached_row<Form, T>(
    cache: pg_sys::SysCacheIdentifier::Type,
    object: Oid,
    read: impl FnOnce(&pg_sys::HeapTupleData, &Form) -> T,
) -> Option<T> {
    // SAFETY: a row is read before it is released.
    unsafe {
        let row = pg_sys::SearchSysCache1(cache as i32, object.into());
        let found = read(row.as_ref()?, &*pg_sys::heap_tuple_get_struct(row));
        pg_sys::ReleaseSysCache(row);
        Some(found)
    }
}

pub fn is_built_in(object: Oid) -> bool {
    object.to_u32() < pg_sys::FirstNormalObjectId
}

/// Whether another transaction keeps writers out of a table, as it must to truncate it or to change its triggers.
pub fn is_being_altered(table: Oid) -> bool {
    let mode = pg_sys::RowExclusiveLock as pg_sys::LOCKMODE;
    // SAFETY: any number can be locked, even on a standby in this mode, and the lock is released only if it is held.
    unsafe {
        let is_free = pg_sys::ConditionalLockRelationOid(table, mode);
        if is_free {
            pg_sys::UnlockRelationOid(table, mode);
        }
        !is_free
    }
}

/// The type that a domain is over, or else the type itself.
pub fn base_type(of_type: Oid) -> Oid {
    // SAFETY: the lookup raises an error for a type that is not known.
    unsafe { pg_sys::getBaseType(of_type) }
}

/// The name of a type, as SQL reads it under any search path.
pub fn type_name(of_type: Oid) -> String {
    let flags = pg_sys::FORMAT_TYPE_TYPEMOD_GIVEN | pg_sys::FORMAT_TYPE_FORCE_QUALIFY;
    // SAFETY: it gives a C string, or raises an error.
    let name = unsafe { CStr::from_ptr(pg_sys::format_type_extended(of_type, -1, flags as u16)) };
    let name = from_server(name.to_bytes());
    // Internal statements search `pg_catalog` first, and messages read better without it.
    name.strip_prefix("pg_catalog.").unwrap_or(&name).into()
}

/// The type `segtree`, found in the schema of one of the extension's public functions.
pub fn tree_type_beside(function: Oid) -> Oid {
    let (cache, column) =
        (pg_sys::SysCacheIdentifier::TYPENAMENSP as i32, pg_sys::Anum_pg_type_oid as i16);
    let (name, unused) = (c"segtree".as_ptr().into(), pg_sys::Datum::null());
    // SAFETY: the cache takes a name and a schema, and gives 0 if it has no such type.
    unsafe {
        let schema = pg_sys::get_func_namespace(function).into();
        pg_sys::GetSysCacheOid(cache, column, name, schema, unused, unused)
    }
}

pub fn current_role() -> Oid {
    // SAFETY: this only reads a variable of the backend.
    unsafe { pg_sys::GetUserId() }
}

/// Whether the current role has the privileges of another.
pub fn may_act_as(role: Oid) -> bool {
    // SAFETY: any two numbers will do.
    unsafe { pg_sys::has_privs_of_role(current_role(), role) }
}
