//! Trees as datums: read in slices where they are out of line, and made without a second copy.

use std::ops::Range;
use std::{ptr, slice};

use pgrx::pg_sys::{self, Datum};
use pgrx::varlena;

use super::call::Argument;
use crate::format::Source;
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
        // SAFETY: the caller passes a variable-length datum.
        unsafe { Self::new(datum) }
    }
}

impl Stored {
    /// About what an open tree takes in memory, besides its bytes.
    pub const LEAST_FOOTPRINT: usize = 512;

    /// The same with one page, which stands for the bytes of one that stays out of line.
    pub const PAGED_FOOTPRINT: usize = Self::LEAST_FOOTPRINT + 8192;

    /// About what it takes in memory when open.
    pub fn footprint(&self) -> usize {
        self.in_memory().map_or(Self::PAGED_FOOTPRINT, |bytes| Self::LEAST_FOOTPRINT + bytes.len())
    }

    /// # Safety
    /// `datum` must be of variable length, in any of its forms, and outlive the result.
    pub unsafe fn new(datum: Datum) -> Self {
        let pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: the header says which form it is, and only an external value has a tag.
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

    /// # Safety
    /// `pointer` must be a variable-length datum that outlives the result.
    pub unsafe fn whole(pointer: *mut pg_sys::varlena) -> Self {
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

    /// A copy that can be read as it is: the bytes, or else the pointer to them.
    ///
    /// # Safety
    /// `context` must be alive.
    pub unsafe fn copy_to(&self, context: pg_sys::MemoryContext) -> Datum {
        // SAFETY: the value is plain or an on-disk pointer, and either is whole in its stated size.
        unsafe { copy_image(image(self.pointer.into()), context) }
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
        match self.in_memory() {
            Some(bytes) => memory::extend(out, &bytes[range]),
            None => memory::extend(out, &self.fetch(range)?[pg_sys::VARHDRSZ..]),
        }
    }

    /// Does what `pg_detoast_datum_slice` does, but into memory that can be kept, which saves a copy.
    fn fetch(&self, range: Range<usize>) -> Result<Vec<u8>> {
        let size = pg_sys::VARHDRSZ + range.len();
        let mut slice = memory::with_capacity(size)?;
        slice.extend(((size as u32) << 2).to_le_bytes());
        if let Some(bytes) = self.in_memory() {
            slice.extend_from_slice(&bytes[range]);
        } else if !range.is_empty() {
            assert!(range.end <= self.size, "a fetch must lie within the value");
            // SAFETY: the datum is a pointer to an uncompressed value in a TOAST table, and the range is
            // within that value. `slice` has the header and the room of a plain value of the range's size.
            // The table's access method fills all of it, or raises an error, which the boundary catches.
            unsafe {
                let pointer = varlena::vardata_1b_e(self.pointer);
                let external = pointer.cast::<pg_sys::varatt_external>().read_unaligned();
                let lock = pg_sys::AccessShareLock as pg_sys::LOCKMODE;
                let table = pg_sys::table_open(external.va_toastrelid, lock);
                let fetch = (*table)
                    .rd_tableam
                    .as_ref()
                    .and_then(|method| method.relation_fetch_toast_slice);
                let fetch = fetch.ok_or(Error::Damaged("its table cannot hold it"))?;
                let [whole, start, len] =
                    [self.size, range.start, range.len()].map(|bytes| bytes as i32);
                let out = slice.as_mut_ptr().cast();
                pg_sys::ffi::pg_guard_ffi_boundary(|| {
                    fetch(table, external.va_valueid, whole, start, len, out)
                });
                pg_sys::table_close(table, lock);
                slice.set_len(size);
            }
        }
        Ok(slice)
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

/// A variable-length datum as it lies in memory, with its header.
///
/// # Safety
/// It must be one, and outlive the result.
pub unsafe fn image<'a>(datum: Datum) -> &'a [u8] {
    // SAFETY: any form of one starts with its size.
    unsafe {
        slice::from_raw_parts(datum.cast_mut_ptr(), varlena::varsize_any(datum.cast_mut_ptr()))
    }
}

/// A pointer to an aligned copy of some bytes.
///
/// # Safety
/// `context` must be alive.
pub unsafe fn copy_image(image: &[u8], context: pg_sys::MemoryContext) -> Datum {
    // SAFETY: the allocation has the room, or raises an error.
    unsafe {
        let copy = pg_sys::MemoryContextAlloc(context, image.len());
        ptr::copy_nonoverlapping(image.as_ptr(), copy.cast(), image.len());
        copy.into()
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
    // SAFETY: palloc gives the room, or raises an error.
    unsafe {
        let pointer = pg_sys::palloc(size_of_pieces(pieces)).cast();
        write_pieces(pieces, pointer);
        pointer.into()
    }
}

pub fn size_of_pieces(pieces: &[&[u8]]) -> usize {
    pg_sys::VARHDRSZ + pieces.iter().map(|piece| piece.len()).sum::<usize>()
}

/// # Safety
/// `pointer` must be aligned, with room for [`size_of_pieces`], which must be under 1 GB.
pub unsafe fn write_pieces(pieces: &[&[u8]], pointer: *mut pg_sys::varlena) {
    // SAFETY: the pieces add up to exactly the room after the header.
    unsafe {
        varlena::set_varsize_4b(pointer, size_of_pieces(pieces) as i32);
        let mut out = pointer.cast::<u8>().add(pg_sys::VARHDRSZ);
        for piece in pieces {
            ptr::copy_nonoverlapping(piece.as_ptr(), out, piece.len());
            out = out.add(piece.len());
        }
    }
}

/// Moves a value into a memory context, which will free it without dropping it.
///
/// # Safety
/// `context` must be alive for as long as the result is used.
pub unsafe fn place_in<'a, T>(context: pg_sys::MemoryContext, value: T) -> &'a mut T {
    const {
        assert!(align_of::<T>() <= pg_sys::MAXIMUM_ALIGNOF as usize && !std::mem::needs_drop::<T>())
    };
    // SAFETY: the allocation has the size of `T`, and is aligned for it.
    unsafe {
        let place = pg_sys::MemoryContextAlloc(context, size_of::<T>()).cast::<T>();
        place.write(value);
        &mut *place
    }
}
