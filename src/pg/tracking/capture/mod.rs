//! The triggers on a source. Each changed row has its key and period in the log when its statement ends.
//!
//! Nearly always that entry is there already, which this backend [knows](known) without reading the log.

mod image;
mod known;
mod lookup;
mod touch;
mod triggers;

use std::slice;

use known::Slot;
pub use known::forget_all;
use lookup::OpenLog;
use pgrx::PgTupleDesc;
use pgrx::pg_sys::{self, Datum, Oid};
use smallvec::SmallVec;
use triggers::{named_by, tag_of, triggers_of};

use super::catalog::definition::Tracking;
use super::catalog::layout::Layout;
use super::catalog::parts::Parts;
use super::tables::log::{self, Log, Note};
use super::times;
use crate::Error;
use crate::periods::{Calendar, Cause};
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Spi, scope};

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
        if let Some(watch) = call.cached(|_| Watch::new(data)) {
            let event = data.tg_event & pg_sys::TRIGGER_EVENT_OPMASK;
            watch.note(
                data.tg_trigslot,
                if event == pg_sys::TRIGGER_EVENT_INSERT { Cause::Added } else { Cause::Changed },
            );
            if event == pg_sys::TRIGGER_EVENT_UPDATE {
                watch.note(data.tg_newslot, Cause::Changed);
            }
        }
    }
    Ok(Some(Datum::null()))
}

impl Watch {
    /// `None` if the trigger that lists the columns has gone, which the tracking shows as a problem.
    ///
    /// # Safety
    /// The data must be those of a call in progress.
    unsafe fn new(data: &pg_sys::TriggerData) -> Option<Self> {
        // SAFETY: a trigger has as many columns as it says.
        unsafe {
            let (own, descriptor) =
                (&*data.tg_trigger, PgTupleDesc::from_pg_unchecked((*data.tg_relation).rd_att));
            let lists_columns = |other: &&pg_sys::Trigger| {
                other.tgfoid == own.tgfoid && other.tgnattr > 0 && tag_of(other) == tag_of(own)
            };
            let marker = triggers_of(data.tg_relation).iter().find(lists_columns)?;
            let mut tag = tag_of(own)?.to_str().ok()?.split(' ');
            let length = tag.next()?.parse().ok().filter(|&length| length > 0)?;
            let key_count: usize = tag.next()?.parse().ok()?;
            let numbers =
                slice::from_raw_parts(marker.tgattr, marker.tgnattr as usize).get(..=key_count)?;
            let field = |&number: &i16| {
                let place = usize::try_from(number - 1).ok()?;
                let column = descriptor.get(place)?;
                Some(Field {
                    place,
                    of_type: column.atttypid,
                    shape: image::Shape::new(column.attlen, column.attbyval),
                })
            };
            let time = field(&numbers[0])
                .map(|time| Field { of_type: times::base_type(time.of_type), ..time })?;
            Some(Self {
                table: (*data.tg_relation).rd_id,
                trees: named_by(marker)?,
                calendar: Calendar { kind: times::kind_of(time.of_type)?, length },
                time,
                keys: numbers[1..].iter().map(field).collect::<Option<_>>()?,
                width: *numbers.iter().max()? as usize,
                image: Vec::new(),
            })
        }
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
            if !image.is_some_and(|image| known::covers(slot, image)) {
                let key: Vec<_> = self
                    .keys
                    .iter()
                    .map(|key| Value::new(times::base_type(key.of_type), datum(key)))
                    .collect();
                self.find_or_add(slot, cause, &key, image);
            }
        }
    }

    #[cold]
    fn find_or_add(&self, slot: Slot, cause: Cause, key: &[Value], image: Option<&[u8]>) {
        let Some(log) =
            OpenLog::of(self.trees, self.table).filter(|log| !log.is_being_replicated())
        else {
            return;
        };
        let (gate, stretch) = (slot.gate(), self.calendar.period(slot.period));
        let mut found = None;
        if gate.try_enter() {
            found = log.find(cause, stretch, key);
            if found.is_none() {
                gate.leave();
            }
        }
        let entry = found.or_else(|| {
            known::note_write();
            let add =
                || log::insert(&log.relation(), log::name_of(cause), stretch, None, Some(key));
            log.with_id(scope::as_role(log.owner(), add))
        });
        if let Some((image, entry)) = image.zip(entry) {
            known::learn(slot, image, log.oid(), entry);
        }
    }
}

/// A table is truncated in place in the transaction that has made its file. See [`remember`](super::survey::remember).
fn log_truncation(call: Call) -> Outcome {
    // SAFETY: the trigger's table stays open for the call.
    let (table, named) = unsafe {
        let table = trigger_data(&call)?.tg_relation;
        let listing = triggers_of(table).iter().filter(|trigger| trigger.tgnattr > 0);
        ((*table).rd_id.to_u32(), listing.filter_map(named_by).collect::<Vec<_>>())
    };
    for parts in
        named.into_iter().filter_map(|trees| scope::as_caller(|| Parts::of(Spi::Latest, trees)))
    {
        scope::as_role(parts.owner, || {
            let Ok(tracking) = Tracking::new(&parts) else { return };
            for leaf in Layout::of(&tracking).leaves.iter().filter(|leaf| leaf.oid == table) {
                Log::of(&tracking).add(&Note::plain(Cause::Changed, leaf.periods), None);
            }
        });
    }
    Ok(Some(Datum::null()))
}
