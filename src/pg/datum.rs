//! Trees as datums: read in slices where they are out of line, and made without a second copy.

use std::ops::Range;
use std::rc::Rc;
use std::{ptr, slice};

use pgrx::pg_sys::{self, Datum};
use pgrx::varlena;

use super::call::Argument;
use crate::format::{Encoded, Reader, Source};
use crate::{Error, Result, memory};

/// The bytes of a variable-length argument, wherever PostgreSQL keeps them.
pub struct Stored {
    pointer: *mut pg_sys::varlena,
    size: usize,
    place: Place,
}

#[derive(PartialEq)]
enum Place {
    /// In the argument itself.
    Inline,
    /// In a copy that is ours to free.
    Unpacked,
    /// Uncompressed in a TOAST table.
    OutOfLine,
}

impl Argument for Stored {
    unsafe fn from_datum(datum: Datum) -> Self {
        let pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: the caller passes a variable-length datum, in any of its forms.
        unsafe {
            if varlena::varatt_is_1b_e(pointer)
                && u32::from(varlena::vartag_external(pointer))
                    == pg_sys::vartag_external::VARTAG_ONDISK
            {
                let size = pg_sys::toast_raw_datum_size(datum) - pg_sys::VARHDRSZ;
                if size == pg_sys::toast_datum_size(datum) {
                    return Self { pointer, size, place: Place::OutOfLine };
                }
            }
            Self::whole(pointer)
        }
    }
}

impl Stored {
    /// # Safety
    /// `pointer` must be a variable-length datum that outlives the result.
    unsafe fn whole(pointer: *mut pg_sys::varlena) -> Self {
        // SAFETY: detoasting gives a plain value, with a header of either length.
        unsafe {
            let plain = pg_sys::pg_detoast_datum_packed(pointer);
            let place = if plain == pointer { Place::Inline } else { Place::Unpacked };
            Self { pointer: plain, size: varlena::varsize_any_exhdr(plain), place }
        }
    }

    /// Calls `visit` with all of the bytes.
    pub fn with_bytes<T>(&self, visit: impl FnOnce(&[u8]) -> T) -> T {
        // SAFETY: `self` keeps the datum alive for longer than `whole`.
        let whole = unsafe { Self::whole(self.pointer) };
        visit(whole.in_memory().unwrap_or_default())
    }

    pub fn open(self) -> Result<Rc<Reader<'static>>> {
        Reader::open(self).map(Rc::new)
    }
}

impl Source for Stored {
    fn size(&self) -> usize {
        self.size
    }

    fn in_memory(&self) -> Option<&[u8]> {
        // SAFETY: a value that is not out of line is plain, and lives as long as `self`.
        (self.place != Place::OutOfLine)
            .then(|| unsafe { varlena::varlena_to_byte_slice(self.pointer) })
    }

    fn read(&self, range: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        if let Some(bytes) = self.in_memory() {
            return memory::extend(out, &bytes[range]);
        }
        // SAFETY: the range is within a datum of under 1 GB, and the slice is a fresh plain value.
        let slice = unsafe {
            let pointer = pg_sys::pg_detoast_datum_slice(
                self.pointer,
                range.start as i32,
                range.len() as i32,
            );
            Self { pointer, size: varlena::varsize_any_exhdr(pointer), place: Place::Unpacked }
        };
        match slice.in_memory() {
            Some(bytes) if bytes.len() == range.len() => memory::extend(out, bytes),
            _ => Err(Error::Damaged("part of it is missing")),
        }
    }
}

impl Drop for Stored {
    fn drop(&mut self) {
        if self.place == Place::Unpacked {
            // SAFETY: the copy came from palloc, and nothing borrows from it any more.
            unsafe { pg_sys::pfree(self.pointer.cast()) }
        }
    }
}

/// Makes a variable-length datum of `size` bytes, which `fill` writes.
pub fn make(size: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<Datum> {
    // SAFETY: palloc raises an error rather than fail or pass 1 GB, so the size fits the header, and
    // the slice covers the zeroed bytes after it.
    unsafe {
        let pointer = pg_sys::palloc0(pg_sys::VARHDRSZ + size).cast::<pg_sys::varlena>();
        varlena::set_varsize_4b(pointer, (pg_sys::VARHDRSZ + size) as i32);
        fill(slice::from_raw_parts_mut(pointer.cast::<u8>().add(pg_sys::VARHDRSZ), size))?;
        Ok(pointer.into())
    }
}

/// Makes a variable-length datum of some runs of bytes.
pub fn concatenate(pieces: &[&[u8]]) -> Datum {
    let size = pg_sys::VARHDRSZ + pieces.iter().map(|piece| piece.len()).sum::<usize>();
    // SAFETY: as in `make`; the pieces add up to exactly the room after the header.
    unsafe {
        let pointer = pg_sys::palloc(size).cast::<pg_sys::varlena>();
        varlena::set_varsize_4b(pointer, size as i32);
        let mut out = pointer.cast::<u8>().add(pg_sys::VARHDRSZ);
        for piece in pieces {
            ptr::copy_nonoverlapping(piece.as_ptr(), out, piece.len());
            out = out.add(piece.len());
        }
        pointer.into()
    }
}

pub fn of_tree(tree: crate::tree::Tree) -> Result<Datum> {
    Ok(concatenate(&Encoded::new(tree)?.pieces()))
}
