//! The entries that this backend knows to be in the logs.
//!
//! A refresh takes all entries of a period at once. So if the first that was learnt is still there, so are
//! the rest: that *witness* is looked up once in each transaction, with the period's [`Gate`] held.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};
use pgrx::pg_sys::Oid;

use super::entries::{Found, OpenLog};
use crate::pg::raw::cleanup::{self, Endings};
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
    source: Oid,
    witness: Found,
    /// No refresh can take the entries until another transaction ends or rolls back.
    safe_after: Endings,
    images: HashSet<Box<[u8]>>,
}

#[derive(Default)]
struct KnownEntries {
    periods: HashMap<Slot, Period>,
    bytes: usize,
    /// As they were when it was last used.
    endings: Endings,
    /// Whether this transaction has learnt of an entry. That may be its own, which a rollback would take back.
    has_learnt: bool,
}

thread_local! {
    static KNOWN: RefCell<KnownEntries> = RefCell::default();
}

/// Calls `visit` once any entries that have been rolled back are forgotten.
#[inline]
fn with_known<T>(visit: impl FnOnce(&mut KnownEntries) -> T) -> T {
    KNOWN.with_borrow_mut(|known| {
        let now = cleanup::endings();
        if now != known.endings {
            if known.has_learnt && now.rollbacks != known.endings.rollbacks {
                known.clear();
            }
            known.has_learnt &= now.transactions == known.endings.transactions;
            known.endings = now;
        }
        visit(known)
    })
}

impl KnownEntries {
    fn clear(&mut self) {
        (self.periods, self.bytes) = (HashMap::default(), 0);
    }

    /// A period whose entries stay in the log until this transaction ends. Any other is forgotten.
    #[inline]
    fn safe(&mut self, slot: Slot) -> Option<&mut Period> {
        let (now, period) = (self.endings, self.periods.get_mut(&slot)?);
        if period.safe_after != now && !period.secure(slot, now) {
            period.images.clear();
            return None;
        }
        Some(period)
    }
}

impl Period {
    #[cold]
    fn secure(&mut self, slot: Slot, now: Endings) -> bool {
        let gate = slot.gate();
        if self.images.is_empty() || !gate.try_enter() {
            return false;
        }
        if OpenLog::open(self.log, self.source).is_ok_and(|log| log.has(self.witness)) {
            self.safe_after = now;
        } else {
            gate.leave();
        }
        self.safe_after == now
    }
}

/// Whether an entry for a cause and a key can be relied on.
#[inline]
pub fn covers(slot: Slot, image: &[u8]) -> bool {
    with_known(|known| known.safe(slot).is_some_and(|period| period.images.contains(image)))
}

/// For an entry that this transaction has added, or has found with the gate held.
pub fn learn(slot: Slot, image: &[u8], log: &OpenLog, entry: Found) {
    with_known(|known| {
        if known.bytes > MAX_BYTES || known.periods.try_reserve(1).is_err() {
            known.clear();
        }
        let now = known.endings;
        known.has_learnt = true;
        if known.periods.get(&slot).is_none_or(|period| period.safe_after != now) {
            known.periods.insert(
                slot,
                Period {
                    log: log.oid(),
                    source: log.source,
                    witness: entry,
                    safe_after: now,
                    images: HashSet::default(),
                },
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

/// For a refresh in this backend, which its own gates do not keep out.
pub fn forget_all() {
    KNOWN.with_borrow_mut(KnownEntries::clear);
}
