//! Rust's allocator, with some memory in reserve.
//!
//! Buffers that grow with the data fail with an error, but any small allocation that failed would
//! abort the backend and so restart the server. One that fails here is tried again with the reserve
//! freed. The next check for interrupts then finds that it cannot get the reserve back, and raises an
//! ordinary error.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use crate::{Error, Result};

/// More than all small allocations between two checks. It is never touched, so it takes only addresses.
const RESERVE: Layout = Layout::new::<[u8; 4 << 20]>();

static HELD: AtomicPtr<u8> = AtomicPtr::new(ptr::null_mut());

struct WithReserve;

#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

/// Gets the reserve if it is not held.
#[inline]
pub fn check() -> Result<()> {
    if HELD.load(Relaxed).is_null() {
        // SAFETY: the layout is not empty.
        HELD.store(unsafe { System.alloc(RESERVE) }, Relaxed);
    }
    if HELD.load(Relaxed).is_null() {
        Err(Error::OutOfMemory { bytes: RESERVE.size() })
    } else {
        Ok(())
    }
}

/// Once glibc has freed a block this large, it keeps twice as much at hand. Otherwise it would return a
/// query's memory to the kernel each time, and faulting that in again costs a sixth of a query.
pub fn warm_up() {
    drop(black_box(Vec::<u8>::with_capacity(1 << 20)));
}

#[inline]
fn retrying(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let pointer = allocate();
    if !pointer.is_null() {
        return pointer;
    }
    let held = HELD.swap(ptr::null_mut(), Relaxed);
    if !held.is_null() {
        // SAFETY: `check` allocated it with this layout, and nothing else has it.
        unsafe { System.dealloc(held, RESERVE) };
    }
    allocate()
}

// SAFETY: every block comes from the system's allocator, and goes back to it. A failed reallocation
// leaves its block as it was, so it can be tried again.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system needs.
        retrying(|| unsafe { System.alloc(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        retrying(|| unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}
