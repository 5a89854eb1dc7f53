//! The memory that the groups of all of a backend's builds take, whichever nodes of a plan have them.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use pgrx::pg_sys::{self, MemoryContext};

use crate::pg::raw::cleanup;

/// A smaller context is not worth listing.
const LEAST_LISTED: usize = 64 << 10;

thread_local! {
    /// Each context owns its entry, which thus dies when the context's memory goes.
    static LISTED: RefCell<Vec<Weak<MemoryContext>>> = const { RefCell::new(Vec::new()) };
}

/// The bytes that the groups of all builds take. `own` is the memory context of the calling aggregate's groups. It is
/// always counted, and once it is large it is listed, so that other aggregates count it too.
pub fn bytes_with(own: MemoryContext) -> usize {
    // SAFETY: that context is alive, and so is each whose entry is.
    let bytes = |context| unsafe { pg_sys::MemoryContextMemAllocated(context, false) };
    LISTED.with_borrow_mut(|listed| {
        listed.retain(|entry| entry.strong_count() > 0);
        let contexts = || listed.iter().filter_map(Weak::upgrade).map(|entry| *entry);
        let of_listed: usize = contexts().map(bytes).sum();
        let unlisted = if contexts().any(|context| context == own) { 0 } else { bytes(own) };
        if unlisted >= LEAST_LISTED {
            // SAFETY: the context is alive.
            listed.push(Rc::downgrade(unsafe { cleanup::attach(own, Rc::new(own)) }));
        }
        of_listed + unlisted
    })
}
