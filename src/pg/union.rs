//! The result of `segtree_merge`, as an expanded value: a list of trees that is merged only when
//! its bytes are needed.
//!
//! Storing, sending or inspecting the value flattens it into an ordinary tree. A query function
//! reads the parts where they are instead, and so never fetches samples that it does not need.

use std::cell::OnceCell;
use std::ffi::c_void;
use std::ptr;
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum, ExpandedObjectHeader};
use pgrx::{PgMemoryContexts, pg_guard, varlena};

use super::call::Argument;
use super::datum::{self, Stored};
use super::report;
use crate::format::{self, Encoded, Forest, Reader};
use crate::{Result, memory};

#[repr(C)]
struct Union {
    header: ExpandedObjectHeader,
    forest: Rc<Forest<'static>>,
    merged: OnceCell<Encoded>,
}

static METHODS: pg_sys::ExpandedObjectMethods = pg_sys::ExpandedObjectMethods {
    get_flat_size: Some(flat_size),
    flatten_into: Some(flatten_into),
};

/// Checks that the trees can be merged, and makes their union in the current memory context.
pub fn new(trees: impl ExactSizeIterator<Item = Stored>) -> Result<Datum> {
    let mut parts = memory::with_capacity(trees.len())?;
    // SAFETY: the union and its copies of the trees go when its context does. Those copies need no
    // freeing of their own, so a reader that outlives the context can still be dropped.
    unsafe {
        let context = pg_sys::AllocSetContextCreateInternal(
            pg_sys::CurrentMemoryContext,
            c"segtree union".as_ptr(),
            0,
            pg_sys::ALLOCSET_SMALL_INITSIZE as usize,
            pg_sys::ALLOCSET_DEFAULT_MAXSIZE as usize,
        );
        for tree in trees {
            crate::host::check_interrupts();
            parts.push(Reader::open(Stored::new(tree.copy_to(context)))?);
        }
        let union = Union {
            header: ExpandedObjectHeader::default(),
            forest: Rc::new(Forest::new(parts)?),
            merged: OnceCell::new(),
        };
        let header = PgMemoryContexts::For(context)
            .leak_and_drop_on_delete(union)
            .cast::<ExpandedObjectHeader>();
        pg_sys::EOH_init_header(header, &raw const METHODS, context);
        // The pointer is read-only, so whoever keeps the value flattens it while the parts are still
        // there. It is a chunk of its own, or PostgreSQL 15 would flatten it at once.
        Ok(ptr::from_mut(datum::place_in(pg_sys::CurrentMemoryContext, (*header).eoh_ro_ptr))
            .into())
    }
}

/// # Safety
/// `header` must be that of a live [`Union`].
unsafe fn merged<'a>(header: *mut ExpandedObjectHeader) -> &'a Encoded {
    // SAFETY: the header is the first field of the union.
    let union = unsafe { &*header.cast::<Union>() };
    union
        .merged
        .get_or_init(|| format::merge(&union.forest).unwrap_or_else(|error| report::raise(&error)))
}

#[pg_guard]
unsafe extern "C-unwind" fn flat_size(header: *mut ExpandedObjectHeader) -> usize {
    // SAFETY: PostgreSQL calls a value's methods with that value.
    datum::size_of_pieces(&unsafe { merged(header) }.pieces())
}

#[pg_guard]
unsafe extern "C-unwind" fn flatten_into(
    header: *mut ExpandedObjectHeader,
    result: *mut c_void,
    _size: usize,
) {
    // SAFETY: as above, and the room is what `flat_size` asked for.
    unsafe { datum::write_pieces(&merged(header).pieces(), result.cast()) }
}

/// A tree as the argument of a query, which is left in its parts if it is a union.
pub enum Queried {
    Tree(Stored),
    Union(Rc<Forest<'static>>),
}

impl Argument for Queried {
    unsafe fn from_datum(datum: Datum) -> Self {
        let pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: the caller passes a tree, and only a union has our methods.
        unsafe {
            if varlena::varatt_is_1b_e(pointer)
                && varlena::vartag_is_expanded(varlena::vartag_external(pointer).into())
            {
                let header = pg_sys::DatumGetEOHP(datum);
                if ptr::eq((*header).eoh_methods, &raw const METHODS) {
                    return Self::Union(Rc::clone(&(*header.cast::<Union>()).forest));
                }
            }
            Self::Tree(Stored::new(datum))
        }
    }
}

impl Queried {
    pub fn open(self) -> Result<Rc<Forest<'static>>> {
        match self {
            Self::Tree(tree) => Ok(Rc::new(Reader::open(tree)?.into())),
            Self::Union(forest) => Ok(forest),
        }
    }
}
