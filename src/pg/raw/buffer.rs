//! A growing array in a memory context, where the executor can see its size and frees it.

use std::ptr::NonNull;
use std::slice;

use pgrx::pg_sys;

/// Only for plain numbers and bytes: any bits are a value, and nothing is dropped.
pub trait Plain: Copy {}
impl Plain for u8 {}
impl Plain for i64 {}
impl Plain for f64 {}
impl Plain for pg_sys::Datum {}

pub struct Buffer<T: Plain> {
    context: pg_sys::MemoryContext,
    items: NonNull<T>,
    len: usize,
    capacity: usize,
}

impl<T: Plain> Buffer<T> {
    /// # Safety
    /// The buffer must not be used after `context` is reset.
    pub unsafe fn new(context: pg_sys::MemoryContext) -> Self {
        Self { context, items: NonNull::dangling(), len: 0, capacity: 0 }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.len == self.capacity
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        if self.is_full() {
            self.reserve(1);
        }
        // SAFETY: there is room for one more.
        unsafe { self.items.add(self.len).write(item) };
        self.len += 1;
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// The same, and gives its memory back.
    pub fn free(&mut self) {
        if self.capacity > 0 {
            // SAFETY: the items came from the context.
            unsafe { pg_sys::pfree(self.items.as_ptr().cast()) };
        }
        (self.items, self.len, self.capacity) = (NonNull::dangling(), 0, 0);
    }

    /// Adds `count` zeros, and returns them.
    pub fn grow(&mut self, count: usize) -> &mut [T] {
        self.reserve(count);
        let start = self.len;
        // SAFETY: there is room for `count` more, and zero bytes are a value of any plain type.
        unsafe { self.items.add(start).write_bytes(0, count) };
        self.len += count;
        &mut self[start..]
    }

    /// Large buffers grow by an eighth: the system moves their pages rather than copy them.
    #[cold]
    fn reserve(&mut self, more: usize) {
        const DOUBLE_BELOW: usize = 1 << 22;
        if self.len + more <= self.capacity {
            return;
        }
        let step = if self.capacity < DOUBLE_BELOW { self.capacity } else { self.capacity / 8 };
        let capacity = (self.capacity + step).max(self.len + more).max(8);
        // SAFETY: the context is alive, and `items` came from it unless the capacity is zero. Both
        // functions raise an error rather than return null, and align for any plain type.
        self.items = unsafe {
            let bytes = capacity * size_of::<T>();
            NonNull::new_unchecked(match self.capacity {
                0 => pg_sys::MemoryContextAllocHuge(self.context, bytes),
                _ => pg_sys::repalloc_huge(self.items.as_ptr().cast(), bytes),
            })
            .cast()
        };
        self.capacity = capacity;
    }
}

impl<T: Plain> std::ops::Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items have been written.
        unsafe { slice::from_raw_parts(self.items.as_ptr(), self.len) }
    }
}

impl<T: Plain> std::ops::DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items have been written, and `self` is their only owner.
        unsafe { slice::from_raw_parts_mut(self.items.as_ptr(), self.len) }
    }
}
