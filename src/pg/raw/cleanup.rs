//! Every callback that PostgreSQL may make while a transaction aborts or a backend exits.
//!
//! An error there stops the abort before its locks are released. And a backend that is terminated exits without
//! unwinding, so any value may still be borrowed. These callbacks therefore only count events, or drop a value
//! behind a guard that lets no panic out. Caches compare the counts when they are next used. A lint keeps other
//! modules from registering callbacks of their own.

use std::any::Any;
use std::ffi::{c_int, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::{iter, mem, ptr};

use pgrx::pg_sys::{self, Datum, MemoryContext, MemoryContextCallback, Oid};

static TRANSACTIONS: AtomicU64 = AtomicU64::new(0);
static ROLLBACKS: AtomicU64 = AtomicU64::new(0);
static INVALIDATIONS: AtomicU64 = AtomicU64::new(0);

/// How many transactions this backend has ended. Locks are released only when one of the counts grows.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Endings {
    pub transactions: u64,
    /// Those to a savepoint count too, and so does a prepared transaction, which may yet be rolled back.
    pub rollbacks: u64,
}

#[inline]
pub fn endings() -> Endings {
    Endings { transactions: TRANSACTIONS.load(Relaxed), rollbacks: ROLLBACKS.load(Relaxed) }
}

/// Starts to count [`endings`].
pub fn install() {
    unsafe extern "C-unwind" fn of_transaction(event: pg_sys::XactEvent::Type, _: *mut c_void) {
        use pg_sys::XactEvent::{XACT_EVENT_ABORT, XACT_EVENT_COMMIT, XACT_EVENT_PREPARE};
        let is_undone = matches!(event, XACT_EVENT_ABORT | XACT_EVENT_PREPARE);
        ROLLBACKS.fetch_add(is_undone.into(), Relaxed);
        TRANSACTIONS.fetch_add((is_undone || event == XACT_EVENT_COMMIT).into(), Relaxed);
    }

    unsafe extern "C-unwind" fn of_subtransaction(
        event: pg_sys::SubXactEvent::Type,
        _own: pg_sys::SubTransactionId,
        _parent: pg_sys::SubTransactionId,
        _: *mut c_void,
    ) {
        ROLLBACKS
            .fetch_add((event == pg_sys::SubXactEvent::SUBXACT_EVENT_ABORT_SUB).into(), Relaxed);
    }

    // SAFETY: the library is never unloaded, and the callbacks use no argument of their own.
    unsafe {
        pg_sys::RegisterXactCallback(Some(of_transaction), ptr::null_mut());
        pg_sys::RegisterSubXactCallback(Some(of_subtransaction), ptr::null_mut());
    }
}

/// A number that grows whenever this backend hears that a table, a schema, a type or a subscription has changed.
pub fn invalidations() -> u64 {
    static IS_LISTENING: AtomicBool = AtomicBool::new(false);

    unsafe extern "C-unwind" fn of_table(_: Datum, _: Oid) {
        INVALIDATIONS.fetch_add(1, Relaxed);
    }

    unsafe extern "C-unwind" fn of_cache(_: Datum, _: c_int, _: u32) {
        INVALIDATIONS.fetch_add(1, Relaxed);
    }

    // PostgreSQL has room for few such callbacks, so a backend takes one only when it has a use for it.
    if !IS_LISTENING.swap(true, Relaxed) {
        use pg_sys::SysCacheIdentifier::{NAMESPACEOID, SUBSCRIPTIONRELMAP, TYPEOID};
        // SAFETY: the library is never unloaded, and the callbacks use no argument.
        unsafe {
            pg_sys::CacheRegisterRelcacheCallback(Some(of_table), Datum::null());
            for cache in [NAMESPACEOID, SUBSCRIPTIONRELMAP, TYPEOID] {
                pg_sys::CacheRegisterSyscacheCallback(
                    cache as c_int,
                    Some(of_cache),
                    Datum::null(),
                );
            }
        }
    }
    INVALIDATIONS.load(Relaxed)
}

/// Whether a destructor may close a resource of PostgreSQL's. Otherwise the abort that is under way closes it.
pub fn may_release() -> bool {
    // SAFETY: these only read the state of the backend.
    !std::thread::panicking()
        && unsafe { pg_sys::IsTransactionState() && !pg_sys::proc_exit_inprogress }
}

/// Moves a value into the care of a memory context, which drops it when it is reset or deleted.
///
/// # Safety
/// `context` must be alive, and the result must not be used after the context is reset.
pub unsafe fn attach<'a, T: Any>(context: MemoryContext, value: T) -> &'a mut T {
    // SAFETY: the callback and the box live in the context, whose callbacks run before its memory is freed.
    unsafe {
        let place = pg_sys::MemoryContextAlloc(context, size_of::<Attached>()).cast::<Attached>();
        let value = Box::into_raw(Box::new(value));
        let callback =
            MemoryContextCallback { func: Some(release), arg: place.cast(), next: ptr::null_mut() };
        place.write(Attached { callback, value });
        pg_sys::MemoryContextRegisterResetCallback(context, &raw mut (*place).callback);
        &mut *value
    }
}

/// The value of a type that was last [attached](attach) to a context.
///
/// # Safety
/// As for [`attach`], and no one may be changing such a value.
pub unsafe fn attached<'a, T: Any>(context: MemoryContext) -> Option<&'a T> {
    let own: unsafe extern "C-unwind" fn(*mut c_void) = release;
    // SAFETY: a context's callbacks are a list, and one that calls `release` has an `Attached` for its argument.
    unsafe {
        iter::successors((*context).reset_cbs.as_ref(), |callback| callback.next.as_ref())
            .filter(|callback| callback.func.is_some_and(|func| ptr::fn_addr_eq(func, own)))
            .find_map(|callback| (*(*callback.arg.cast::<Attached>()).value).downcast_ref())
    }
}

struct Attached {
    callback: MemoryContextCallback,
    value: *mut dyn Any,
}

#[inline(never)]
unsafe extern "C-unwind" fn release(attached: *mut c_void) {
    // SAFETY: `attach` has registered this, and a context runs each of its callbacks once.
    let value = unsafe { Box::from_raw((*attached.cast::<Attached>()).value) };
    // If a destructor fails, what is left of its value leaks.
    mem::forget(panic::catch_unwind(AssertUnwindSafe(|| drop(value))));
}

/// Runs some work in a memory context of its own, which is then freed.
///
/// # Safety
/// The result must hold no datum that the work has made.
pub unsafe fn in_own_memory<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the context lives until the work is done.
    unsafe { pgrx::PgMemoryContexts::new("platodb").switch_to(|_| work()) }
}
