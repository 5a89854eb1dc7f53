//! Memory for a block's worth of codes or floats, which serves one block after another.

use std::ops::{Deref, DerefMut};

/// A vector is stored whole, so a kernel may write up to this many items after its last.
const SPARE: usize = 16;

/// The widest vectors, in bytes. One that straddles two of these takes twice as long to load.
const ALIGNMENT: usize = 64;

/// Its items start on a cache line, and it is never cleared.
#[derive(Default)]
pub struct Buffer<T> {
    items: Vec<T>,
    start: usize,
    len: usize,
}

impl<T: Copy + Default> Buffer<T> {
    /// Makes room for `most` items and some to spare. `write` fills the first few, and returns how many.
    #[inline(always)]
    pub fn fill(&mut self, most: usize, write: impl FnOnce(&mut [T]) -> usize) {
        if self.items.len() < self.start + most + SPARE {
            self.grow(most);
        }
        self.len = write(&mut self.items[self.start..]);
    }

    #[cold]
    fn grow(&mut self, most: usize) {
        self.items =
            vec![T::default(); most.next_power_of_two() + SPARE + ALIGNMENT / size_of::<T>()];
        self.start = self.items.as_ptr().addr().wrapping_neg() % ALIGNMENT / size_of::<T>();
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[self.start..self.start + self.len]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..self.start + self.len]
    }
}
