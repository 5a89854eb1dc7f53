//! Reads a statement's rows as the Rust types that its caller names, once their SQL types are found to fit.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::{self, Oid};

use crate::pg::raw::datum::Stored;
use crate::pg::raw::report::{self, Report};
use crate::pg::raw::value::{Storage, Value};
use crate::{host, memory};

/// A Rust type that one column can be read as.
pub trait Column: Sized {
    fn accepts(of_type: Oid) -> bool;

    /// Takes a value of a type that it accepts. `None` if that is NULL, and must not be.
    fn read(value: Value) -> Option<Self>;
}

macro_rules! columns {
    ($($rust:ty = $sql:ident),*) => {$(
        impl Column for $rust {
            fn accepts(of_type: Oid) -> bool {
                of_type == pg_sys::$sql
            }

            fn read(value: Value) -> Option<Self> {
                value.get()
            }
        }
    )*};
}

columns!(
    bool = BOOLOID,
    i16 = INT2OID,
    i32 = INT4OID,
    i64 = INT8OID,
    Oid = OIDOID,
    String = TEXTOID
);

/// A value of any type. It carries that type, and checks it whenever it is read.
impl Column for Value {
    fn accepts(_: Oid) -> bool {
        true
    }

    fn read(value: Value) -> Option<Self> {
        Some(value)
    }
}

/// The bytes of a value of any type whose length varies.
impl Column for Stored {
    fn accepts(of_type: Oid) -> bool {
        Storage::of(of_type).len == -1
    }

    fn read(value: Value) -> Option<Self> {
        value.stored()
    }
}

impl<T: Column> Column for Option<T> {
    fn accepts(of_type: Oid) -> bool {
        T::accepts(of_type)
    }

    fn read(value: Value) -> Option<Self> {
        if value.is_null() { Some(None) } else { T::read(value).map(Some) }
    }
}

/// An array, which is empty if it is NULL.
impl<T: Column> Column for Vec<T> {
    fn accepts(of_type: Oid) -> bool {
        // SAFETY: it takes any type, and gives none unless that is an array.
        let element = unsafe { pg_sys::get_element_type(of_type) };
        element != Oid::INVALID && T::accepts(element)
    }

    fn read(value: Value) -> Option<Self> {
        let elements = value.elements();
        let mut all =
            memory::with_capacity(elements.len()).unwrap_or_else(|error| report::raise(&error));
        for element in elements {
            all.push(T::read(element)?);
        }
        Some(all)
    }
}

/// A Rust type that some columns in a row can be read as: a [`Column`], a tuple, or the [`Rest`].
pub trait Row: Sized {
    fn takes(types: &mut impl Iterator<Item = Oid>) -> bool;
    fn take(values: &mut impl Iterator<Item = Value>) -> Option<Self>;
}

impl<T: Column> Row for T {
    fn takes(types: &mut impl Iterator<Item = Oid>) -> bool {
        types.next().is_some_and(T::accepts)
    }

    fn take(values: &mut impl Iterator<Item = Value>) -> Option<Self> {
        T::read(values.next()?)
    }
}

/// All columns that are left, such as those of a key.
pub struct Rest<T = Value>(pub Vec<T>);

impl<T: Column> Row for Rest<T> {
    fn takes(types: &mut impl Iterator<Item = Oid>) -> bool {
        types.all(T::accepts)
    }

    fn take(values: &mut impl Iterator<Item = Value>) -> Option<Self> {
        values.map(T::read).collect::<Option<_>>().map(Self)
    }
}

macro_rules! tuples {
    ($(($($part:ident)*))*) => {$(
        impl<$($part: Row),*> Row for ($($part,)*) {
            fn takes(_types: &mut impl Iterator<Item = Oid>) -> bool {
                true $(&& $part::takes(_types))*
            }

            fn take(_values: &mut impl Iterator<Item = Value>) -> Option<Self> {
                Some(($($part::take(_values)?,)*))
            }
        }
    )*};
}

tuples!(() (A B) (A B C) (A B C D) (A B C D E) (A B C D E F));

pub fn unexpected() -> ! {
    let message = "an internal statement of PlatoDB gave a result of an unexpected shape";
    let hint = "A table of a tracking may have been altered. segtree_untrack removes the tracking.";
    Report::new(Code::ERRCODE_DATATYPE_MISMATCH, message, hint).raise()
}

/// Connects to SPI for `execute`. Gives the rows that this leaves, and the number that it has processed.
pub fn collect<R: Row>(execute: impl FnOnce()) -> (Vec<R>, u64) {
    // SAFETY: this is the protocol of SPI. Each value is copied out, with the type that its row's descriptor
    // gives. After an error, the end of the transaction or subtransaction closes the connection.
    unsafe {
        let context = pg_sys::CurrentMemoryContext;
        pg_sys::SPI_connect();
        execute();
        let (table, processed, mut rows) =
            (pg_sys::SPI_tuptable, pg_sys::SPI_processed, Vec::new());
        if let Some(table) = table.as_ref() {
            let type_of = |column| pg_sys::SPI_gettypeid(table.tupdesc, column);
            let types: Vec<_> = (1..=(*table.tupdesc).natts).map(type_of).collect();
            let mut unread = types.iter().copied();
            if !R::takes(&mut unread) || unread.next().is_some() {
                unexpected();
            }
            rows = memory::with_capacity(table.numvals as usize)
                .unwrap_or_else(|error| report::raise(&error));
            // Whatever reading a value allocates must outlast the connection too.
            pg_sys::CurrentMemoryContext = context;
            for row in 0..table.numvals as usize {
                host::check_interrupts();
                let value = |(column, &of_type)| {
                    let (tuple, mut is_null) = (*table.vals.add(row), false);
                    let datum =
                        pg_sys::SPI_getbinval(tuple, table.tupdesc, column, &raw mut is_null);
                    Value::new(of_type, (!is_null).then_some(datum)).copy_to(context)
                };
                rows.push(
                    R::take(&mut (1..).zip(&types).map(value)).unwrap_or_else(|| unexpected()),
                );
            }
        }
        pg_sys::SPI_finish();
        (rows, processed)
    }
}
