//! A datum that knows its type, as a statement takes it and gives it.

use std::ffi::CStr;
use std::{ptr, slice};

use pgrx::IntoDatum;
use pgrx::pg_sys::{self, Datum, Oid};

use super::call::{Argument, Call};
use super::catalog::{base_type, is_built_in};
use super::datum::{self, Stored};
use super::encoding::to_server;

/// One that is passed by reference lasts as long as the memory context in which it was made.
#[derive(Clone, Copy)]
pub struct Value {
    of_type: Oid,
    datum: Option<Datum>,
}

impl<T: IntoDatum + Copy> From<T> for Value {
    fn from(value: T) -> Self {
        Self { of_type: T::type_oid(), datum: value.into_datum() }
    }
}

impl Value {
    /// # Safety
    /// The datum must be of that type, and outlive the result.
    pub unsafe fn new(of_type: Oid, datum: Option<Datum>) -> Self {
        Self { of_type, datum }
    }

    /// The next argument of a call, of whatever type it has there.
    pub fn next(call: &mut Call) -> Self {
        Self { of_type: call.next_type(), datum: call.next() }
    }

    pub fn null(of_type: Oid) -> Self {
        Self { of_type, datum: None }
    }

    pub fn text(text: Option<&str>) -> Self {
        let datum = text.map(|text| datum::concatenate(&[to_server(text).as_bytes()]));
        Self { of_type: pg_sys::TEXTOID, datum }
    }

    pub fn of_type(self) -> Oid {
        self.of_type
    }

    pub fn is_null(self) -> bool {
        self.datum.is_none()
    }

    /// Its datum, for a use that needs one type.
    pub fn datum_as(self, of_type: Oid) -> Option<Datum> {
        assert_eq!(self.of_type, of_type, "a value must be of the type that it is read as");
        self.datum
    }

    pub fn get<T: Argument + IntoDatum>(self) -> Option<T> {
        // SAFETY: it is of that type.
        self.datum_as(T::type_oid()).map(|datum| unsafe { T::from_datum(datum) })
    }

    pub fn is_true(self) -> bool {
        self.get() == Some(true)
    }

    /// The bytes of a value of variable length.
    pub fn stored(self) -> Option<Stored> {
        assert_eq!(Storage::of(self.of_type).len, -1, "a value must be of variable length");
        // SAFETY: it is of variable length.
        self.datum.map(|datum| unsafe { Stored::new(datum) })
    }

    /// How many bytes it has when it is not compressed.
    pub fn size(self) -> usize {
        let size = |datum| match Storage::of(self.of_type).len {
            // SAFETY: such a value starts with its size.
            -1 => unsafe { pg_sys::toast_raw_datum_size(datum) },
            len => len.max(0) as usize,
        };
        self.datum.map_or(0, size)
    }

    /// Of one that is out of line, only the pointer is copied.
    ///
    /// # Safety
    /// `context` must be alive, and the value must not be an expanded one.
    pub unsafe fn copy_to(self, context: pg_sys::MemoryContext) -> Self {
        // SAFETY: the caller vouches for the context.
        let copy = self.referent().map(|bytes| unsafe { datum::copy_image(bytes, context) });
        Self { datum: copy.or(self.datum), ..self }
    }

    /// The bytes that it points to, if it is passed by reference.
    fn referent(&self) -> Option<&[u8]> {
        let (Storage { len, is_by_value, .. }, datum) = (Storage::of(self.of_type), self.datum?);
        // SAFETY: the type says how the value's size is found.
        (!is_by_value).then(|| unsafe {
            match usize::try_from(len) {
                Ok(len) => slice::from_raw_parts(datum.cast_mut_ptr(), len),
                Err(_) => datum::image(datum),
            }
        })
    }

    /// Its bytes, or none if it is NULL.
    pub fn image(self) -> Vec<u8> {
        let of_datum = || self.datum.iter().flat_map(|datum| datum.value().to_le_bytes()).collect();
        self.referent().map_or_else(of_datum, <[u8]>::to_vec)
    }

    /// # Safety
    /// It must be the [`image`](Self::image) of a value of that type.
    pub unsafe fn from_image(of_type: Oid, image: &[u8]) -> Self {
        let datum = (!image.is_empty()).then(|| match image.try_into() {
            Ok(word) if Storage::of(of_type).is_by_value => usize::from_le_bytes(word).into(),
            // SAFETY: the current context is alive.
            _ => unsafe { datum::copy_image(image, pg_sys::CurrentMemoryContext) },
        });
        Self { of_type, datum }
    }

    /// What its type's output function makes of it.
    pub fn printed(&self) -> Option<&CStr> {
        let (datum, mut output, mut is_long) = (self.datum?, Oid::INVALID, false);
        // SAFETY: a type's output function takes its values, and gives C strings.
        unsafe {
            pg_sys::getTypeOutputInfo(self.of_type, &raw mut output, &raw mut is_long);
            Some(CStr::from_ptr(pg_sys::OidOutputFunctionCall(output, datum)))
        }
    }

    /// The same value, plain and of some type. One of another type is read from its text.
    pub fn read_as(self, of_type: Oid) -> Self {
        // SAFETY: detoasting takes any value of variable length, and a type's input function any text.
        let datum = unsafe {
            let (mut input, mut parameter) = (Oid::INVALID, Oid::INVALID);
            if self.of_type != of_type {
                pg_sys::getTypeInputInfo(of_type, &raw mut input, &raw mut parameter);
                let parse = |text: &CStr| {
                    pg_sys::OidInputFunctionCall(input, text.as_ptr().cast_mut(), parameter, -1)
                };
                self.printed().map(parse)
            } else if Storage::of(of_type).len == -1 {
                self.datum.map(|datum| pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).into())
            } else {
                self.datum
            }
        };
        Self { of_type, datum }
    }

    /// The value as a plain `text`. A built-in type is cast, since that differs from the output of `boolean`, `char` and
    /// `inet`. Any other type is printed by its output function, since its owner may have given it a cast with any code.
    pub fn to_text(self) -> Option<Datum> {
        let (of_type, mut cast) = (base_type(self.of_type), Oid::INVALID);
        // SAFETY: the lookup takes any two types. A built-in cast to `text` takes just the value, and never gives NULL.
        unsafe {
            let explicit = pg_sys::CoercionContext::COERCION_EXPLICIT;
            pg_sys::find_coercion_pathway(pg_sys::TEXTOID, of_type, explicit, &raw mut cast);
            let text = if cast != Oid::INVALID && is_built_in(cast) && is_built_in(of_type) {
                let datum = pg_sys::OidFunctionCall1Coll(cast, Oid::INVALID, self.datum?);
                Self::new(pg_sys::TEXTOID, Some(datum))
            } else {
                self
            };
            text.read_as(pg_sys::TEXTOID).datum
        }
    }

    /// Those of an array, or none if it is NULL.
    pub fn elements(self) -> impl ExactSizeIterator<Item = Self> {
        // SAFETY: only an array has a type of elements. The lists that it is taken apart into have
        // `count` items, and live in the current context.
        unsafe {
            let of_type = pg_sys::get_element_type(self.of_type);
            assert_ne!(of_type, Oid::INVALID, "only an array has elements");
            let (mut datums, mut nulls, mut count) = (ptr::dangling_mut(), ptr::dangling_mut(), 0);
            if let Some(array) = self.datum {
                let Storage { len, is_by_value, alignment } = Storage::of(of_type);
                let array = pg_sys::pg_detoast_datum(array.cast_mut_ptr()).cast();
                let (datums, nulls, count) = (&raw mut datums, &raw mut nulls, &raw mut count);
                pg_sys::deconstruct_array(
                    array,
                    of_type,
                    len.into(),
                    is_by_value,
                    alignment,
                    datums,
                    nulls,
                    count,
                );
            }
            let nulls = slice::from_raw_parts(nulls, count as usize);
            let all = slice::from_raw_parts(datums, count as usize).iter().zip(nulls);
            all.map(move |(&datum, &is_null): (_, &bool)| Self {
                of_type,
                datum: (!is_null).then_some(datum),
            })
        }
    }

    /// The array of some values of one type, less any NULLs. `None` if that type has no arrays.
    pub fn array(of_type: Oid, elements: &[Self]) -> crate::Result<Option<Self>> {
        let mut datums = crate::memory::with_capacity(elements.len())?;
        assert!(elements.iter().all(|element| element.of_type == of_type), "an array has one type");
        datums.extend(elements.iter().filter_map(|element| element.datum));
        let Storage { len, is_by_value, alignment } = Storage::of(of_type);
        // SAFETY: the elements are of the type, and are copied.
        Ok(unsafe {
            Some(pg_sys::get_array_type(of_type)).filter(|&found| found != Oid::INVALID).map(
                |array_type| {
                    let (items, count) = (datums.as_mut_ptr(), datums.len() as i32);
                    let array = pg_sys::construct_array(
                        items,
                        count,
                        of_type,
                        len.into(),
                        is_by_value,
                        alignment,
                    );
                    Self { of_type: array_type, datum: Some(array.into()) }
                },
            )
        })
    }
}

/// How the values of a type lie in memory.
#[derive(Clone, Copy, Default)]
pub struct Storage {
    /// −1 if they vary.
    pub len: i16,
    pub is_by_value: bool,
    pub alignment: std::ffi::c_char,
}

impl Storage {
    pub fn of(of_type: Oid) -> Self {
        let mut found = Self::default();
        let Self { len, is_by_value, alignment } = &mut found;
        // SAFETY: the lookup raises an error for a type that is not known.
        unsafe { pg_sys::get_typlenbyvalalign(of_type, len, is_by_value, alignment) };
        found
    }
}
