//! Bytes that two keys share only if they are equal. Equal keys may still differ in them.

use std::slice;

use pgrx::pg_sys::{self, Datum};
use pgrx::varlena;

/// A longer key has none.
const MAX_BYTES: usize = 256;

#[derive(Clone, Copy)]
pub enum Shape {
    ByValue,
    Fixed(usize),
    Varying,
    Other,
}

impl Shape {
    /// Takes what the catalog says of a type.
    pub fn new(len: i16, is_by_value: bool) -> Self {
        match len {
            _ if is_by_value => Self::ByValue,
            -1 => Self::Varying,
            _ => usize::try_from(len).map_or(Self::Other, Self::Fixed),
        }
    }
}

/// Adds one column of a key, and says whether it could. It never fetches a value that is out of line.
///
/// # Safety
/// The value must have that shape.
#[inline]
pub unsafe fn append(value: Option<Datum>, shape: Shape, image: &mut Vec<u8>) -> bool {
    image.push(value.is_some().into());
    let Some(value) = value else { return true };
    let pointer = value.cast_mut_ptr::<pg_sys::varlena>();
    let size = match shape {
        Shape::ByValue => {
            image.extend(value.value().to_ne_bytes());
            return true;
        }
        Shape::Fixed(size) => size,
        // SAFETY: a value that varies starts with its size.
        Shape::Varying if !unsafe { varlena::varatt_is_1b_e(pointer) } => unsafe {
            varlena::varsize_any(pointer)
        },
        _ => return false,
    };
    let fits = image.len() + size <= MAX_BYTES;
    if fits {
        // SAFETY: the value has so many bytes.
        image.extend_from_slice(unsafe { slice::from_raw_parts(pointer.cast(), size) });
    }
    fits
}
