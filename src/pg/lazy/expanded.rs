//! A lazy tree as an expanded value, which PostgreSQL flattens when it needs bytes.

use std::cell::OnceCell;
use std::ffi::c_void;
use std::ptr;

use pgrx::pg_sys::{self, Datum, ExpandedObjectHeader};
use pgrx::{PgMemoryContexts, pg_guard, varlena};

use super::reference;
use super::source::LazySource;
use super::statement::Origin;
use crate::Result;
use crate::format::Encoded;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::{cleanup, datum, report};

#[repr(C)]
pub struct Expanded {
    header: ExpandedObjectHeader,
    pub source: LazySource,
    origin: Origin,
    merged: OnceCell<Encoded>,
    reference: OnceCell<Option<Vec<u8>>>,
}

static METHODS: pg_sys::ExpandedObjectMethods = pg_sys::ExpandedObjectMethods {
    get_flat_size: Some(flat_size),
    flatten_into: Some(flatten_into),
};

impl Expanded {
    /// Whether every use of a tree is known to be safe in the statement that is making a call.
    pub fn is_safe_for(call: &Call) -> bool {
        // SAFETY: the call is in progress.
        unsafe { Origin::of(call).are_uses_safe() }
    }

    /// Makes the result of a call. What `make` allocates lives as long as that does.
    pub fn make(call: &Call, make: impl FnOnce() -> Result<Option<LazySource>>) -> Outcome {
        // SAFETY: the value goes when its context does, which is within that of the statement.
        unsafe {
            let context = pg_sys::AllocSetContextCreateInternal(
                pg_sys::CurrentMemoryContext,
                c"lazy segtree".as_ptr(),
                0,
                pg_sys::ALLOCSET_SMALL_INITSIZE as usize,
                pg_sys::ALLOCSET_DEFAULT_MAXSIZE as usize,
            );
            let mut memory = PgMemoryContexts::For(context);
            let Some(source) = memory.switch_to(|_| make())? else { return Ok(None) };
            let value = Self {
                header: ExpandedObjectHeader::default(),
                source,
                origin: Origin::of(call),
                merged: OnceCell::new(),
                reference: OnceCell::new(),
            };
            let header =
                ptr::from_mut(cleanup::attach(context, value)).cast::<ExpandedObjectHeader>();
            pg_sys::EOH_init_header(header, &raw const METHODS, context);
            // The result is the read-only pointer, so code that keeps the tree must flatten it, and does so while
            // the tree's parts still exist. The pointer is copied into an allocation of its own in the current
            // context, since PostgreSQL 15 flattens an aggregate's result unless `MemoryContextContains` finds it there.
            let pointer = datum::place_in(pg_sys::CurrentMemoryContext, (*header).eoh_ro_ptr);
            Ok(Some(ptr::from_mut(pointer).into()))
        }
    }

    /// # Safety
    /// The datum must be a tree, and outlive the result.
    pub unsafe fn of<'a>(datum: Datum) -> Option<&'a Self> {
        let pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: only our values have our methods, and they start with their header.
        unsafe {
            let is_expanded = varlena::varatt_is_1b_e(pointer)
                && varlena::vartag_is_expanded(varlena::vartag_external(pointer).into());
            let header = is_expanded.then(|| pg_sys::DatumGetEOHP(datum))?;
            ptr::eq((*header).eoh_methods, &raw const METHODS).then(|| &*header.cast())
        }
    }

    pub fn merged(&self) -> &Encoded {
        self.merged
            .get_or_init(|| self.source.merged().unwrap_or_else(|error| report::raise(&error)))
    }

    /// Visits the bytes of the flat form, in a temporary context. The caller's may be a sort's, where nothing may be freed.
    fn with_flat<T>(&self, visit: impl FnOnce(&[&[u8]]) -> T) -> T {
        let write = || {
            // SAFETY: the value does not outlive the executor that has made it.
            unsafe { self.origin.are_uses_safe() }.then_some(())?;
            Some(reference::write(&self.source).unwrap_or_else(|error| report::raise(&error)))
        };
        let flatten = || match self.reference.get_or_init(write) {
            Some(reference) => visit(&[reference]),
            None => visit(&self.merged().pieces()),
        };
        // SAFETY: the value's context is alive, and neither flat form holds a datum.
        unsafe {
            PgMemoryContexts::For(self.header.eoh_context)
                .switch_to(|_| cleanup::in_own_memory(flatten))
        }
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn flat_size(header: *mut ExpandedObjectHeader) -> usize {
    // SAFETY: PostgreSQL calls a value's methods with that value.
    unsafe { &*header.cast::<Expanded>() }.with_flat(datum::size_of_pieces)
}

#[pg_guard]
unsafe extern "C-unwind" fn flatten_into(
    header: *mut ExpandedObjectHeader,
    result: *mut c_void,
    _size: usize,
) {
    // SAFETY: as above, and the room is what `flat_size` asked for.
    unsafe {
        (*header.cast::<Expanded>()).with_flat(|pieces| datum::write_pieces(pieces, result.cast()))
    }
}
