//! One call from the function manager: its arguments, and the row that it returns.

use std::ffi::CStr;
use std::ptr;

use pgrx::pg_sys::{self, Datum};
use pgrx::{IntoDatum, varlena};
use smallvec::SmallVec;

use super::encoding::{from_server, to_server};
use super::{cleanup, report, rethrow};
use crate::{Error, Result};

/// What a handler returns. `None` is NULL.
pub type Outcome = Result<Option<Datum>>;

/// Makes the nullable datums of a row.
macro_rules! row {
    ($($column:expr),* $(,)?) => { $crate::pg::raw::call::Row::from_slice(&[$(pgrx::IntoDatum::into_datum($column)),*]) };
}
pub(in crate::pg) use row;

pub type Row = SmallVec<[Option<Datum>; 10]>;

/// No row has more.
const COLUMNS: usize = 24;

/// A type that an argument can be read as.
pub trait Argument: Sized {
    /// # Safety
    /// `datum` must be a value of the SQL type that `Self` stands for, and outlive the result.
    unsafe fn from_datum(datum: Datum) -> Self;
}

/// The `internal` state of an aggregate.
pub trait State: Sized {
    fn datum(&mut self) -> Outcome {
        Ok(Some(ptr::from_mut(self).into()))
    }
}

impl<T: State> Argument for &mut T {
    #[inline]
    unsafe fn from_datum(datum: Datum) -> Self {
        // SAFETY: SQL cannot make an `internal`, so this is a state that the aggregate's own functions
        // returned, in a context that the executor keeps for the call.
        unsafe { &mut *datum.cast_mut_ptr() }
    }
}

pub struct Call {
    fcinfo: pg_sys::FunctionCallInfo,
    read: usize,
}

impl Call {
    /// Runs a handler, and turns its error or any panic into an ordinary PostgreSQL error.
    ///
    /// # Safety
    /// `fcinfo` must be that of the call in progress, and the handler must read its arguments as the
    /// types that they were declared with.
    #[inline]
    pub unsafe fn handle(
        fcinfo: pg_sys::FunctionCallInfo,
        handler: impl FnOnce(Self) -> Outcome,
    ) -> Datum {
        // SAFETY: this is the outermost Rust frame of the call, and `fcinfo` is valid.
        unsafe {
            rethrow::guarded(|| match handler(Self { fcinfo, read: 0 }) {
                Ok(Some(datum)) => datum,
                Ok(None) => pgrx::pg_return_null(fcinfo),
                Err(error) => report::raise(&error),
            })
        }
    }

    pub fn fcinfo(&self) -> pg_sys::FunctionCallInfo {
        self.fcinfo
    }

    /// The function that is being called.
    pub fn function(&self) -> &pg_sys::FmgrInfo {
        // SAFETY: the function manager gives every call its function's information.
        unsafe { &*(*self.fcinfo).flinfo }
    }

    pub fn count(&self) -> usize {
        // SAFETY: `fcinfo` is valid.
        unsafe { (*self.fcinfo).nargs as usize }
    }

    /// The type that the next argument has in this call, with any domain taken off.
    pub fn next_type(&self) -> pg_sys::Oid {
        // SAFETY: it takes any type, and raises an error for none.
        unsafe { pg_sys::getBaseType(self.type_of(self.read)) }
    }

    /// That of the argument last read, as it stands. It is invalid in a call that has no expression.
    pub fn last_type(&self) -> pg_sys::Oid {
        self.type_of(self.read - 1)
    }

    fn type_of(&self, argument: usize) -> pg_sys::Oid {
        // SAFETY: the call's expression, if it has one, has the types of its arguments.
        unsafe { pg_sys::get_fn_expr_argtype((*self.fcinfo).flinfo, argument as i32) }
    }

    /// The next argument; `None` if it is NULL, or if this overload has no more.
    #[inline]
    pub fn next<T: Argument>(&mut self) -> Option<T> {
        self.read += 1;
        // SAFETY: `fcinfo` holds `nargs` arguments, and `handle` vouches for their types.
        unsafe {
            let arguments = (*self.fcinfo).args.as_slice((*self.fcinfo).nargs as usize);
            let argument = arguments.get(self.read - 1).filter(|argument| !argument.isnull)?;
            Some(T::from_datum(argument.value))
        }
    }

    /// What `make` gave on the first call from this place in a plan.
    ///
    /// # Safety
    /// A function must always cache the same type, and not use the result after its call.
    #[inline]
    pub unsafe fn cached<'a, T: 'static>(
        &self,
        make: impl FnOnce(*mut pg_sys::FmgrInfo) -> T,
    ) -> &'a mut T {
        // SAFETY: `fn_extra` is null or else what an earlier call put there, in a context that lasts as
        // long as it does.
        unsafe {
            let function = (*self.fcinfo).flinfo;
            if (*function).fn_extra.is_null() {
                let value = cleanup::attach((*function).fn_mcxt, make(function));
                (*function).fn_extra = ptr::from_mut(value).cast();
            }
            &mut *(*function).fn_extra.cast()
        }
    }

    /// The memory context that lasts for the group of the aggregate that is calling.
    pub fn aggregate_context(&self) -> pg_sys::MemoryContext {
        let mut context = ptr::null_mut();
        // SAFETY: `fcinfo` is valid, and the context is used only if it was filled in.
        let is_aggregate =
            unsafe { pg_sys::AggCheckCallContext(self.fcinfo, &raw mut context) } != 0;
        if !is_aggregate {
            report::raise(&Error::Internal("its aggregate"));
        }
        context
    }

    /// The shape of the rows that the function returns, made in the current memory context.
    pub fn row_type(&self) -> RowType {
        let mut descriptor = ptr::null_mut();
        // SAFETY: `fcinfo` is valid, and the descriptor is used only if it was filled in.
        unsafe {
            let class =
                pg_sys::get_call_result_type(self.fcinfo, ptr::null_mut(), &raw mut descriptor);
            assert_eq!(
                class,
                pg_sys::TypeFuncClass::TYPEFUNC_COMPOSITE,
                "the function must return rows"
            );
            RowType(pg_sys::BlessTupleDesc(descriptor))
        }
    }
}

pub struct RowType(pg_sys::TupleDesc);

impl RowType {
    /// # Safety
    /// The descriptor must outlive the result.
    pub unsafe fn of(descriptor: pg_sys::TupleDesc) -> Self {
        Self(descriptor)
    }

    /// Makes a row of datums, which have the types of the declared columns.
    pub fn form(&self, row: &[Option<Datum>]) -> Datum {
        let (mut values, mut nulls) = ([Datum::null(); COLUMNS], [true; COLUMNS]);
        self.check(row);
        split(row, &mut values, &mut nulls);
        // SAFETY: the descriptor lives as long as the call's memory, and both arrays have its length.
        unsafe {
            let tuple = pg_sys::heap_form_tuple(self.0, values.as_mut_ptr(), nulls.as_mut_ptr());
            pg_sys::HeapTupleHeaderGetDatum((*tuple).t_data)
        }
    }

    /// # Safety
    /// The store must be one of such rows.
    pub unsafe fn add_to(&self, store: *mut pg_sys::Tuplestorestate, rows: &[Row]) {
        // pgrx's own binding would guard each row apart.
        unsafe extern "C-unwind" {
            fn tuplestore_putvalues(
                store: *mut pg_sys::Tuplestorestate,
                of: pg_sys::TupleDesc,
                values: *mut Datum,
                nulls: *mut bool,
            );
        }

        rows.iter().for_each(|row| self.check(row));
        let (mut values, mut nulls) = ([Datum::null(); COLUMNS], [true; COLUMNS]);
        // SAFETY: as above. The loop cannot panic, and has nothing to drop.
        unsafe {
            pg_sys::ffi::pg_guard_ffi_boundary(|| {
                for row in rows {
                    split(row, &mut values, &mut nulls);
                    tuplestore_putvalues(store, self.0, values.as_mut_ptr(), nulls.as_mut_ptr());
                }
            })
        }
    }

    #[inline]
    fn check(&self, row: &[Option<Datum>]) {
        // SAFETY: the descriptor is alive.
        let columns = unsafe { (*self.0).natts } as usize;
        assert!(
            columns == row.len() && columns <= COLUMNS,
            "the row must have the declared columns"
        );
    }
}

#[inline]
fn split(row: &[Option<Datum>], values: &mut [Datum; COLUMNS], nulls: &mut [bool; COLUMNS]) {
    for ((column, value), is_null) in row.iter().zip(values).zip(nulls) {
        (*value, *is_null) = (column.unwrap_or(Datum::null()), column.is_none());
    }
}

/// Implements [`Argument`] for types that are read by an expression in the datum.
macro_rules! arguments {
    ($($type:ty = |$datum:ident| $read:expr;)*) => {$(
        impl Argument for $type {
            #[inline]
            unsafe fn from_datum($datum: Datum) -> Self {
                $read
            }
        }
    )*};
}

arguments! {
    Datum = |datum| datum;
    bool = |datum| datum.value() as u8 != 0;
    i16 = |datum| datum.value() as i16;
    i32 = |datum| datum.value() as i32;
    pg_sys::Oid = |datum| (datum.value() as u32).into();
    i64 = |datum| datum.value() as i64;
    f64 = |datum| f64::from_bits(datum.value() as u64);
    // SAFETY: an interval is passed as a pointer to its fields.
    pg_sys::Interval = |datum| unsafe { *datum.cast_mut_ptr() };
    // SAFETY: the caller passes a `text`, which detoasting makes a plain run of bytes.
    String = |datum| unsafe {
        from_server(varlena::varlena_to_byte_slice(pg_sys::pg_detoast_datum_packed(datum.cast_mut_ptr())))
    };
}

/// A built-in function.
pub type Builtin = unsafe fn(pg_sys::FunctionCallInfo) -> Datum;

/// Calls a type's input function, which raises its own error for bad text.
pub fn parse_with(input: Builtin, text: &str) -> Datum {
    let text = to_server(text);
    let arguments =
        [Some(text.as_ptr().into()), pg_sys::InvalidOid.into_datum(), (-1_i32).into_datum()];
    // SAFETY: every input function takes a C string, a type and a type modifier.
    unsafe { pgrx::direct_function_call_as_datum(input, &arguments) }.unwrap_or(Datum::null())
}

/// Calls a type's output function.
///
/// # Safety
/// `value` must be of that type.
pub unsafe fn show_with(output: Builtin, value: Datum) -> String {
    // SAFETY: the caller vouches for the argument, and an output function returns a C string.
    unsafe {
        let text = pgrx::direct_function_call_as_datum(output, &[Some(value)]);
        text.map_or_else(String::new, |text| {
            from_server(CStr::from_ptr(text.cast_mut_ptr()).to_bytes())
        })
    }
}
