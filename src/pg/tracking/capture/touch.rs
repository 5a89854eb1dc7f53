//! The condition of a tracking's triggers on updates and deletes.
//!
//! It is true only for the first row of each key and period in a statement, so a large one queues next to
//! nothing. Being true more often is harmless, and is the answer to anything unusual.

use foldhash::HashSet;
use pgrx::IntoDatum;
use pgrx::pg_sys::{self, Datum};

use super::image::{self, Shape};
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::value::Storage;
use crate::pg::tracking::times;

export! {
    segtree_is_first_touch = |call| is_first(call, 0);
    // The first layout passes its log and its trees too.
    segtree_first_touch = |call| is_first(call, 2);
}

/// With this many keys and periods, a statement starts to remember afresh.
const MAX_SEEN: usize = 1 << 17;

struct Statement {
    time_type: pg_sys::Oid,
    keys: Vec<Shape>,
    seen: HashSet<Vec<u8>>,
    /// The period and the key of this row and of the one before.
    current: Vec<u8>,
    previous: Vec<u8>,
}

/// After so many others, the arguments are the period's length, the time, and the keys.
fn is_first(mut call: Call, unused: usize) -> Outcome {
    (0..unused).for_each(|_| _ = call.next::<Datum>());
    let (Some(length), Some(time)) = (call.next::<i64>(), call.next::<Datum>()) else {
        return Ok(false.into_datum());
    };
    let fcinfo = call.fcinfo();
    // SAFETY: that is the call in progress, and this function caches nothing else. The executor prepares
    // a condition afresh for each statement.
    let statement = unsafe { call.cached(|_| Statement::new(fcinfo, unused + 1)) };
    let Some(period) = times::period_of(time, statement.time_type, length) else {
        return Ok(false.into_datum());
    };
    statement.current.clear();
    statement.current.extend(period.to_ne_bytes());
    // SAFETY: the shapes are those of the arguments' types.
    let has_image = statement
        .keys
        .iter()
        .all(|&shape| unsafe { image::append(call.next(), shape, &mut statement.current) });
    Ok((!has_image || statement.is_new()).into_datum())
}

impl Statement {
    /// # Safety
    /// `fcinfo` must be that of the call in progress.
    #[cold]
    unsafe fn new(fcinfo: pg_sys::FunctionCallInfo, time: usize) -> Self {
        // SAFETY: the call's expression has the types of its arguments. An array that is passed as all of
        // the variadic ones is one argument, of its own type.
        let (type_of, count) = unsafe {
            let function = (*fcinfo).flinfo;
            (
                move |at: usize| pg_sys::get_fn_expr_argtype(function, at as i32),
                (*fcinfo).nargs as usize,
            )
        };
        let shape = |Storage { len, is_by_value, .. }| Shape::new(len, is_by_value);
        Self {
            time_type: times::base_type(type_of(time)),
            keys: (time + 1..count).map(|at| shape(Storage::of(type_of(at)))).collect(),
            seen: HashSet::default(),
            current: Vec::new(),
            previous: Vec::new(),
        }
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
