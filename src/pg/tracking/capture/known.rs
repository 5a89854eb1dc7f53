//! The entries that this backend knows to be in the logs.
//!
//! A refresh takes all entries of a period at once. So if the first that was learnt is still there, so are
//! the rest: that *witness* is looked up once in each transaction, with the period's [`Gate`] held.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr;

use foldhash::{HashMap, HashSet};
use pgrx::pg_guard;
use pgrx::pg_sys::{self, Oid};

use super::lookup::{Found, OpenLog};
use crate::pg::tracking::gate::Gate;

/// With about this much memory, it starts to learn afresh.
const MAX_BYTES: usize = 16 << 20;
const BYTES_OF_A_KEY: usize = 48;
const BYTES_OF_A_PERIOD: usize = 256;

/// One period of one tracking.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot {
    pub trees: Oid,
    pub period: i64,
    pub length: i64,
}

impl Slot {
    pub fn gate(self) -> Gate {
        Gate::new(self.trees, self.period / self.length)
    }
}

struct Period {
    log: Oid,
    witness: Found,
    /// The era in which no refresh can take the entries.
    safe_in: u64,
    images: HashSet<Box<[u8]>>,
}

#[derive(Default)]
struct Known {
    periods: HashMap<Slot, Period>,
    bytes: usize,
    /// Ends whenever locks may have been released: with each transaction, and each rollback to a savepoint.
    era: u64,
    /// Whether this transaction has added an entry, which a rollback would take back.
    has_written: bool,
    is_listening: bool,
}

thread_local! {
    static KNOWN: RefCell<Known> = RefCell::default();
}

impl Known {
    fn clear(&mut self) {
        (self.periods, self.bytes) = (HashMap::default(), 0);
    }

    /// A period whose entries stay in the log until this transaction ends. Any other is forgotten.
    #[inline]
    fn safe(&mut self, slot: Slot) -> Option<&mut Period> {
        let (era, period) = (self.era, self.periods.get_mut(&slot)?);
        if period.safe_in != era && !period.secure(slot, era) {
            period.images.clear();
            return None;
        }
        Some(period)
    }
}

impl Period {
    #[cold]
    fn secure(&mut self, slot: Slot, era: u64) -> bool {
        let gate = slot.gate();
        if self.images.is_empty() || !gate.try_enter() {
            return false;
        }
        if OpenLog::open(self.log).is_some_and(|log| log.has(self.witness)) {
            self.safe_in = era;
        } else {
            gate.leave();
        }
        self.safe_in == era
    }
}

/// Whether an entry for a cause and a key can be relied on.
#[inline]
pub fn covers(slot: Slot, image: &[u8]) -> bool {
    KNOWN.with_borrow_mut(|known| {
        known.safe(slot).is_some_and(|period| period.images.contains(image))
    })
}

/// For an entry that this transaction has added, or has found with the gate held.
pub fn learn(slot: Slot, image: &[u8], log: Oid, entry: Found) {
    KNOWN.with_borrow_mut(|known| {
        if !std::mem::replace(&mut known.is_listening, true) {
            // SAFETY: the functions last as long as the backend, and use no argument of their own.
            unsafe {
                pg_sys::RegisterXactCallback(Some(transaction_ends), ptr::null_mut());
                pg_sys::RegisterSubXactCallback(Some(subtransaction_ends), ptr::null_mut());
            }
        }
        if known.bytes > MAX_BYTES || known.periods.try_reserve(1).is_err() {
            known.clear();
        }
        let era = known.era;
        if known.periods.get(&slot).is_none_or(|period| period.safe_in != era) {
            known.periods.insert(
                slot,
                Period { log, witness: entry, safe_in: era, images: HashSet::default() },
            );
            known.bytes += BYTES_OF_A_PERIOD;
        }
        let images = known.periods.get_mut(&slot).map(|period| &mut period.images);
        if images.is_some_and(|images| images.try_reserve(1).is_ok() && images.insert(image.into()))
        {
            known.bytes += BYTES_OF_A_KEY + image.len();
        }
    });
}

pub fn note_write() {
    KNOWN.with_borrow_mut(|known| known.has_written = true);
}

/// For a refresh in this backend, which its own gates do not keep out.
pub fn forget_all() {
    KNOWN.with_borrow_mut(Known::clear);
}

fn end_era(is_committed: bool, is_last: bool) {
    KNOWN.with_borrow_mut(|known| {
        if known.has_written && !is_committed {
            known.clear();
        }
        known.era += 1;
        known.has_written &= !is_last;
    });
}

#[pg_guard]
unsafe extern "C-unwind" fn transaction_ends(
    event: pg_sys::XactEvent::Type,
    _argument: *mut c_void,
) {
    match event {
        pg_sys::XactEvent::XACT_EVENT_COMMIT => end_era(true, true),
        pg_sys::XactEvent::XACT_EVENT_ABORT | pg_sys::XactEvent::XACT_EVENT_PREPARE => {
            end_era(false, true)
        }
        _ => {}
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn subtransaction_ends(
    event: pg_sys::SubXactEvent::Type,
    _own: pg_sys::SubTransactionId,
    _parent: pg_sys::SubTransactionId,
    _argument: *mut c_void,
) {
    if event == pg_sys::SubXactEvent::SUBXACT_EVENT_ABORT_SUB {
        end_era(false, false);
    }
}
