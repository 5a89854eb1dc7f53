//! A temporary file for the readings of all groups that one aggregate node has open.

use std::ptr::NonNull;

use pgrx::pg_sys::{self, Datum};
use pgrx::{PgMemoryContexts, pg_guard};

use crate::pg::raw::buffer::Plain;
use crate::pg::raw::call::Call;
use crate::pg::raw::cleanup;

/// C's `SEEK_SET`.
const FROM_START: i32 = 0;

/// It can be used for as long as the groups can.
#[derive(Clone, Copy)]
pub struct Spill(NonNull<pg_sys::BufFile>);

/// Where some items start in the file.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Place {
    segment: i64,
    offset: i64,
}

impl Plain for Place {}

impl Spill {
    /// That of the calling aggregate; `None` for a window, which has only one group open.
    pub fn of(call: &Call) -> Option<Self> {
        let context = call.aggregate_context();
        // SAFETY: the call is in progress. The file lives in the groups' context, and the executor calls
        // `close` just before it resets that. After an error, PostgreSQL closes the file itself.
        unsafe {
            if let Some(&spill) = cleanup::attached(context) {
                return Some(spill);
            }
            let caller = pg_sys::AggCheckCallContext(call.fcinfo(), std::ptr::null_mut());
            (caller == pg_sys::AGG_CONTEXT_AGGREGATE as i32).then_some(())?;
            let file =
                PgMemoryContexts::For(context).switch_to(|_| pg_sys::BufFileCreateTemp(false));
            pg_sys::AggRegisterCallback(call.fcinfo(), Some(close), file.into());
            Some(*cleanup::attach(context, Self(NonNull::new(file)?)))
        }
    }

    /// Appends some times, and then their values.
    pub fn write(self, times: &mut [i64], values: &mut [f64]) -> Place {
        let (file, mut segment, mut offset) = (self.0.as_ptr(), 0, 0);
        // SAFETY: the file is open, and the slices are plain bytes.
        unsafe {
            pg_sys::BufFileTell(file, &raw mut segment, &raw mut offset);
            pg_sys::BufFileWrite(file, times.as_mut_ptr().cast(), size_of_val(times));
            pg_sys::BufFileWrite(file, values.as_mut_ptr().cast(), size_of_val(values));
        }
        Place { segment: segment.into(), offset }
    }

    /// Fills slices that are as long as those that were written there.
    pub fn read(self, place: Place, times: &mut [i64], values: &mut [f64]) {
        let (file, mut segment, mut offset) = (self.0.as_ptr(), 0, 0);
        // SAFETY: as above, and any bytes are numbers. The file is left at its end again.
        let is_whole = unsafe {
            let seek =
                |segment, offset| pg_sys::BufFileSeek(file, segment, offset, FROM_START) == 0;
            let read = |out, size| pg_sys::BufFileRead(file, out, size) == size;
            pg_sys::BufFileTell(file, &raw mut segment, &raw mut offset);
            seek(place.segment as i32, place.offset)
                && read(times.as_mut_ptr().cast(), size_of_val(times))
                && read(values.as_mut_ptr().cast(), size_of_val(values))
                && seek(segment, offset)
        };
        assert!(is_whole, "a temporary file must have what was written to it");
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn close(file: Datum) {
    // SAFETY: the argument is an open file, which no group uses any more.
    unsafe { pg_sys::BufFileClose(file.cast_mut_ptr()) }
}
