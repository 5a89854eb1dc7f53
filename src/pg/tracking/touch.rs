//! The WHEN clause of a tracking's row triggers.
//!
//! It is true only for the first row of each key and period in a statement, so a bulk load queues and
//! logs next to nothing. Being true more often is harmless, and is the answer to anything unusual.

use std::collections::HashSet;
use std::slice;

use pgrx::pg_sys::{self, Datum};
use pgrx::{IntoDatum, varlena};

use super::period_of;
use crate::pg::call::{Call, Outcome};

/// The arguments are the log, the trees, the period's length, the time, and then the keys.
pub const TIME_ARGUMENT: usize = 3;

/// With this many keys and periods, or one of this many bytes, a statement stops remembering.
const MAX_SEEN: usize = 1 << 17;
const MAX_BYTES: usize = 256;

struct Statement {
    time_type: pg_sys::Oid,
    /// For each key, its type's length and whether it is passed by value.
    keys: Vec<(i16, bool)>,
    seen: HashSet<Vec<u8>>,
    /// The period and the keys of this row and of the one before, as bytes.
    current: Vec<u8>,
    previous: Vec<u8>,
}

pub fn is_first(mut call: Call) -> Outcome {
    let (_log, _trees) = (call.next::<Datum>(), call.next::<Datum>());
    let (Some(length), Some(time)) = (call.next::<i64>(), call.next::<Datum>()) else {
        return Ok(false.into_datum());
    };
    let fcinfo = call.fcinfo();
    // SAFETY: that is the call in progress, and this function caches nothing else. The executor prepares
    // a WHEN clause afresh for each statement.
    let statement = unsafe { call.cached(|_| Statement::new(fcinfo)) };
    let Some(period) = period_of(time, statement.time_type, length) else {
        return Ok(false.into_datum());
    };
    Ok((statement.describe(period, &mut call).is_none() || statement.is_new()).into_datum())
}

impl Statement {
    /// # Safety
    /// `fcinfo` must be that of the call in progress.
    #[cold]
    unsafe fn new(fcinfo: pg_sys::FunctionCallInfo) -> Self {
        // SAFETY: the lookups raise an error for a type that is not known.
        unsafe {
            let type_of = |at: usize| pg_sys::get_fn_expr_argtype((*fcinfo).flinfo, at as i32);
            let storage =
                |at: usize| (pg_sys::get_typlen(type_of(at)), pg_sys::get_typbyval(type_of(at)));
            Self {
                time_type: pg_sys::getBaseType(type_of(TIME_ARGUMENT)),
                keys: (TIME_ARGUMENT + 1..(*fcinfo).nargs as usize).map(storage).collect(),
                seen: HashSet::new(),
                current: Vec::new(),
                previous: Vec::new(),
            }
        }
    }

    /// Writes bytes that two rows share only if they share their period and their keys.
    #[inline]
    fn describe(&mut self, period: i64, call: &mut Call) -> Option<()> {
        self.current.clear();
        self.current.extend(period.to_ne_bytes());
        for &(len, is_by_value) in &self.keys {
            let key = call.next::<Datum>();
            self.current.push(key.is_some().into());
            match key {
                None => {}
                Some(key) if is_by_value => self.current.extend(key.value().to_ne_bytes()),
                // SAFETY: the length is that of the argument's type.
                Some(key) => self.current.extend(unsafe { image(key, len) }?),
            }
        }
        (self.current.len() <= MAX_BYTES).then_some(())
    }

    #[inline]
    fn is_new(&mut self) -> bool {
        if self.current == self.previous {
            return false;
        }
        std::mem::swap(&mut self.current, &mut self.previous);
        if self.seen.contains(&self.previous) {
            return false;
        }
        if self.seen.len() == MAX_SEEN || self.seen.try_reserve(1).is_err() {
            self.seen.clear();
        } else {
            self.seen.insert(self.previous.clone());
        }
        true
    }
}

/// The bytes of a short value that is passed by reference, with any header.
///
/// # Safety
/// `len` must be the length of the value's type, and the value must outlive the result.
unsafe fn image<'a>(value: Datum, len: i16) -> Option<&'a [u8]> {
    let pointer = value.cast_mut_ptr::<pg_sys::varlena>();
    // SAFETY: a length of −1 means that the value starts with its size.
    unsafe {
        let size = match len {
            -1 if !varlena::varatt_is_1b_e(pointer) => varlena::varsize_any(pointer),
            _ => usize::try_from(len).ok()?,
        };
        (size <= MAX_BYTES).then(|| slice::from_raw_parts(pointer.cast(), size))
    }
}
