//! The memory that the groups of all of a backend's builds take, whichever nodes of a plan have them.

use std::cell::RefCell;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, MemoryContext};

/// A smaller context is not worth listing.
const LEAST_LISTED: usize = 64 << 10;

thread_local! {
    static LISTED: RefCell<Vec<MemoryContext>> = const { RefCell::new(Vec::new()) };
}

/// Takes a context off the list when its memory goes.
struct Listing(MemoryContext);

impl Drop for Listing {
    fn drop(&mut self) {
        LISTED.with_borrow_mut(|listed| listed.retain(|&context| context != self.0));
    }
}

/// Takes the context of the groups of the aggregate that is calling.
pub fn bytes_with(own: MemoryContext) -> usize {
    // SAFETY: that context is alive, and so is each that is listed.
    let bytes =
        |&context: &MemoryContext| unsafe { pg_sys::MemoryContextMemAllocated(context, false) };
    let (is_listed, of_listed) = LISTED
        .with_borrow(|listed| (listed.contains(&own), listed.iter().map(bytes).sum::<usize>()));
    let unlisted = if is_listed { 0 } else { bytes(&own) };
    if unlisted >= LEAST_LISTED {
        PgMemoryContexts::For(own).leak_and_drop_on_delete(Listing(own));
        LISTED.with_borrow_mut(|listed| listed.push(own));
    }
    of_listed + unlisted
}
