//! The triggers on a source. Each changed row has its key and period in the log when its statement ends.
//!
//! Nearly always that entry is there already, which this backend [knows](known) without reading the log.
//! Otherwise the writer finds or adds one, or fails. Only [`destination`] can say that it needs none.

mod destination;
mod entries;
mod image;
mod known;
mod touch;
mod triggers;

use known::Slot;
pub use known::forget_all;
use pgrx::PgTupleDesc;
use pgrx::pg_sys::{self, Datum, Oid};
use smallvec::SmallVec;
use triggers::{ColumnList, column_lists};

use super::catalog::layout::Layout;
use super::messages::Problem;
use super::times;
use crate::Error;
use crate::periods::{Calendar, Cause};
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::isolation;
use crate::pg::raw::value::Value;

export! {
    segtree_log_row = log_row;
    segtree_log_truncation = log_truncation;
}

/// A column of the table that a trigger is on.
#[derive(Clone, Copy)]
struct Field {
    /// Counted from 0.
    place: usize,
    of_type: Oid,
    shape: image::Shape,
}

/// What a trigger needs to know, for one statement.
struct Watch {
    table: Oid,
    trees: Oid,
    calendar: Calendar,
    time: Field,
    keys: SmallVec<[Field; 4]>,
    /// How many columns of a row must be taken apart.
    width: usize,
    image: Vec<u8>,
    /// Whether [`destination::log_for`] has given no log.
    needs_no_entries: bool,
}

/// # Safety
/// The result must not be used after the call.
unsafe fn trigger_data<'a>(call: &Call) -> crate::Result<&'a pg_sys::TriggerData> {
    // SAFETY: the node's tag says what it is.
    unsafe {
        let context = (*call.fcinfo()).context;
        let is_trigger = pgrx::is_a(context, pg_sys::NodeTag::T_TriggerData);
        is_trigger.then(|| &*context.cast()).ok_or(Error::Internal("a tracking's trigger"))
    }
}

fn log_row(call: Call) -> Outcome {
    // SAFETY: the trigger's data last for the call, and a row trigger has the slots of its event. This
    // function caches nothing else.
    unsafe {
        let data = trigger_data(&call)?;
        let is_for_a_row = data.tg_event
            & (pg_sys::TRIGGER_EVENT_ROW | pg_sys::TRIGGER_EVENT_TIMINGMASK)
            == pg_sys::TRIGGER_EVENT_ROW;
        if !is_for_a_row {
            return Err(Error::Internal("a tracking's trigger"));
        }
        for watch in call.cached(|_| Watch::of_trigger(data)) {
            let event = data.tg_event & pg_sys::TRIGGER_EVENT_OPMASK;
            watch.note(
                data.tg_trigslot,
                if event == pg_sys::TRIGGER_EVENT_INSERT { Cause::Added } else { Cause::Changed },
            );
            if event == pg_sys::TRIGGER_EVENT_UPDATE {
                watch.note(data.tg_newslot, Cause::Changed);
            }
            // A series that has been read since the row was written has found no entry for it.
            isolation::check_for_readers(data.tg_relation);
        }
    }
    Ok(Some(Datum::null()))
}

impl Watch {
    /// One for each trigger that lists the columns, so that a second one cannot hide the tracking's own. With none,
    /// the tracking has stopped. Making that trigger again waits for all writers.
    ///
    /// # Safety
    /// The data must be those of a call in progress.
    unsafe fn of_trigger(data: &pg_sys::TriggerData) -> SmallVec<[Self; 1]> {
        // SAFETY: the trigger's table is open.
        unsafe {
            let (own, table) = (&*data.tg_trigger, data.tg_relation);
            let found: SmallVec<_> = column_lists(table, Some(own))
                .iter()
                .filter_map(|list| Self::new(table, list))
                .collect();
            if found.is_empty() {
                destination::warn((*table).rd_id, &Problem::SourceDropped);
            }
            found
        }
    }

    /// `None` unless the list starts with a column of times.
    ///
    /// # Safety
    /// The table must be open.
    unsafe fn new(table: pg_sys::Relation, list: &ColumnList) -> Option<Self> {
        let field = |&number: &i16| {
            let place = usize::try_from(number - 1).ok()?;
            // SAFETY: an open table has its descriptor, and no pointer to that is kept.
            let &pg_sys::FormData_pg_attribute { atttypid, attlen, attbyval, .. } =
                unsafe { PgTupleDesc::from_pg_unchecked((*table).rd_att) }.get(place)?;
            Some(Field { place, of_type: atttypid, shape: image::Shape::new(attlen, attbyval) })
        };
        let time = field(&list.columns[0])
            .map(|time| Field { of_type: times::base_type(time.of_type), ..time })?;
        Some(Self {
            // SAFETY: the table is open.
            table: unsafe { (*table).rd_id },
            trees: list.trees,
            calendar: Calendar { kind: times::kind_of(time.of_type)?, length: list.length },
            time,
            keys: list.columns[1..].iter().map(field).collect::<Option<_>>()?,
            width: *list.columns.iter().max()? as usize,
            image: Vec::new(),
            needs_no_entries: false,
        })
    }

    /// # Safety
    /// The slot must hold a row of the trigger's table.
    #[inline]
    unsafe fn note(&mut self, row: *mut pg_sys::TupleTableSlot, cause: Cause) {
        // SAFETY: once so many columns are valid, the slot's lists have them, with the types of the fields.
        unsafe {
            if ((*row).tts_nvalid as usize) < self.width {
                pg_sys::slot_getsomeattrs_int(row, self.width as i32);
            }
            let datum = |field: &Field| {
                (!*(*row).tts_isnull.add(field.place)).then(|| *(*row).tts_values.add(field.place))
            };
            let ticks = datum(&self.time).and_then(|time| times::ticks_of(time, self.time.of_type));
            let Some(period) = ticks.and_then(|ticks| self.calendar.period_of(ticks)) else {
                return;
            };
            let slot = Slot { trees: self.trees, period, length: self.calendar.length };
            self.image.clear();
            self.image.push(cause as u8);
            let has_image =
                self.keys.iter().all(|key| image::append(datum(key), key.shape, &mut self.image));
            let image = has_image.then_some(&*self.image);
            if !self.needs_no_entries && !image.is_some_and(|image| known::covers(slot, image)) {
                let key: Vec<_> = self
                    .keys
                    .iter()
                    .map(|key| Value::new(times::base_type(key.of_type), datum(key)))
                    .collect();
                self.needs_no_entries = self.find_or_add(slot, cause, &key, image).is_none();
            }
        }
    }

    /// `None` if the change needs no entry.
    #[cold]
    fn find_or_add(
        &self,
        slot: Slot,
        cause: Cause,
        key: &[Value],
        image: Option<&[u8]>,
    ) -> Option<()> {
        let log = destination::log_for(self.trees, self.table)?;
        let (gate, stretch) = (slot.gate(), self.calendar.period(slot.period));
        let mut found = None;
        if gate.try_enter() {
            found = log.find(cause, stretch, key);
            if found.is_none() {
                gate.leave();
            }
        }
        let entry = found.or_else(|| log.add(cause, stretch, Some(key)));
        if let Some((image, entry)) = image.zip(entry) {
            known::learn(slot, image, &log, entry);
        }
        Some(())
    }

    /// Logs all periods that the table's bounds allow.
    fn note_truncation(&self) -> Option<()> {
        let log = destination::log_for(self.trees, self.table)?;
        let time = Relation::new(self.table)?.column(self.time.place as i16 + 1)?;
        let layout = Layout::read(
            log.sql(),
            &Relation::new(log.source)?,
            &time.name,
            self.trees,
            self.calendar,
        );
        for leaf in layout.leaves.iter().filter(|leaf| leaf.oid == self.table.to_u32()) {
            log.add(Cause::Changed, leaf.periods, None);
        }
        Some(())
    }
}

/// The function of the [truncation trigger](super::catalog::truncation).
fn log_truncation(call: Call) -> Outcome {
    // SAFETY: the trigger's data last for the call, and its table stays open.
    let watches: Vec<_> = unsafe {
        let data = trigger_data(&call)?;
        if data.tg_event & pg_sys::TRIGGER_EVENT_OPMASK != pg_sys::TRIGGER_EVENT_TRUNCATE {
            return Err(Error::Internal("a tracking's trigger"));
        }
        let table = data.tg_relation;
        column_lists(table, None).iter().filter_map(|list| Watch::new(table, list)).collect()
    };
    watches.iter().for_each(|watch| _ = watch.note_truncation());
    Ok(Some(Datum::null()))
}
