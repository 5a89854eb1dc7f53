//! The readings of one group, in memory until the groups of all aggregates take too much of it.

use pgrx::pg_sys;

use super::crowd;
use super::spill::{Place, Spill};
use crate::building::{self, BYTES_PER_READING};
use crate::pg::raw::buffer::Buffer;
use crate::pg::raw::call::Call;
use crate::pg::settings;
use crate::{Result, host, memory};

/// Fewer readings are not worth a write. A hash aggregate itself spills the rows of too many groups.
const FEWEST_SPILLED: usize = 256;

/// It lives in a memory context, and has nothing to drop.
pub struct Pile {
    pub times: Buffer<i64>,
    pub values: Buffer<f64>,
    spill: Option<Spill>,
    /// One of each for every write.
    places: Buffer<Place>,
    counts: Buffer<i64>,
    spilled: usize,
}

impl Pile {
    /// # Safety
    /// The result must not be used after `context` is reset.
    pub unsafe fn new(context: pg_sys::MemoryContext) -> Self {
        // SAFETY: the caller's promise is the buffers'.
        let (times, values, places, counts) = unsafe {
            (Buffer::new(context), Buffer::new(context), Buffer::new(context), Buffer::new(context))
        };
        Self { times, values, spill: None, places, counts, spilled: 0 }
    }

    #[inline]
    pub fn push(&mut self, time: i64, value: f64, call: &Call) -> Result<()> {
        if self.times.is_full() {
            self.check_room(1)?;
            self.spill_if_crowded(call);
        }
        self.times.push(time);
        self.values.push(value);
        Ok(())
    }

    /// Whether the tree could still be built with so many more.
    pub fn check_room(&self, more: usize) -> Result<()> {
        let count = self.spilled + self.times.len() + more;
        building::check_memory(count, BYTES_PER_READING, settings::build_memory())
    }

    /// The groups may take half of the memory, and the rest is for building one tree. A group that has nearly
    /// all of that stays, since it is built where it is. Says whether the buffers are now empty.
    #[cold]
    pub fn spill_if_crowded(&mut self, call: &Call) -> bool {
        let all = crowd::bytes_with(call.aggregate_context());
        let own = size_of_val(&*self.times) + size_of_val(&*self.values);
        let is_crowded = all > settings::build_memory() / 2 && own < all / 4 * 3;
        let spill =
            (is_crowded && self.times.len() >= FEWEST_SPILLED).then(|| Spill::of(call)).flatten();
        let Some(spill) = spill else { return false };
        self.places.push(spill.write(&mut self.times, &mut self.values));
        self.counts.push(self.times.len() as i64);
        (self.spill, self.spilled) = (Some(spill), self.spilled + self.times.len());
        self.times.clear();
        self.values.clear();
        true
    }

    /// Calls `visit` with all times and values, which it may reorder.
    pub fn with_all<T>(
        &mut self,
        visit: impl FnOnce(&mut [i64], &mut [f64]) -> Result<T>,
    ) -> Result<T> {
        let Some(spill) = self.spill else { return visit(&mut self.times, &mut self.values) };
        self.check_room(0)?;
        let count = self.spilled + self.times.len();
        let (mut times, mut values, mut start) =
            (memory::filled(count, 0)?, memory::filled(count, 0.0)?, 0);
        for (&place, &count) in self.places.iter().zip(&*self.counts) {
            host::check_interrupts();
            let own = start..start + count as usize;
            start = own.end;
            spill.read(place, &mut times[own.clone()], &mut values[own]);
        }
        times[start..].copy_from_slice(&self.times);
        values[start..].copy_from_slice(&self.values);
        visit(&mut times, &mut values)
    }
}
