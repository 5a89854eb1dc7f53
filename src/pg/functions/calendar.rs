//! Cuts time into buckets: of a fixed length, or the hours, days, weeks and months of a time zone.

use std::cell::Cell;
use std::ops::Range;

use pgrx::pg_sys::{self, Datum};

use super::arguments::Length;
use crate::error::Quantity;
use crate::limits::MAX_BUCKETS;
use crate::pg::raw::time::{self, DAY};
use crate::query::correlate::at_least;
use crate::series::AxisKind;
use crate::{Error, Result, host, memory};

const LONG_DAY: i128 = DAY as i128;

/// The Julian day of 2000-01-01, which is tick 0, and how many days later the first Monday is.
const FIRST_DAY: i32 = pg_sys::POSTGRES_EPOCH_JDATE as i32;
const TO_MONDAY: i128 = 2;

/// No time is in a later year.
const LAST_YEAR: i128 = 300_000;

#[derive(Clone, Copy)]
enum Width {
    /// Counted from a local time.
    Ticks {
        length: i128,
        origin: i128,
    },
    Months(i128),
}

pub struct Calendar {
    kind: AxisKind,
    width: Width,
    /// Of type `text`. With none, the session's counts.
    zone: Option<Datum>,
    /// The last few instants whose offsets were looked up, with those. Each cut asks for some of them again.
    offsets: Cell<[Option<(i64, i64)>; 4]>,
}

impl Calendar {
    pub fn new(width: &Length, zone: Option<Datum>, kind: AxisKind) -> Result<Self> {
        if zone.is_some() && kind != AxisKind::TimestampTz {
            return Err(Error::ZoneMismatch(kind));
        }
        let width = match *width {
            Length::Interval(pg_sys::Interval { month: months @ 1.., day: 0, time: 0 })
                if kind != AxisKind::Integer =>
            {
                Width::Months(months.into())
            }
            _ => {
                let ticks = width.ticks("width", kind)?;
                let length = i128::from(at_least("width", 1, ticks, kind.span(ticks))?);
                let is_weeks = kind != AxisKind::Integer && length % (7 * LONG_DAY) == 0;
                Width::Ticks { length, origin: i128::from(is_weeks) * TO_MONDAY * LONG_DAY }
            }
        };
        Ok(Self { kind, width, zone, offsets: Cell::default() })
    }

    /// The start of each bucket that has a time from `first` to `last`, and then the end of the last.
    pub fn cuts(&self, (first, last): (i64, i64)) -> Result<Vec<i128>> {
        let least = match self.width {
            Width::Ticks { length, .. } => length,
            Width::Months(months) => months * 28 * LONG_DAY,
        };
        let count = u128::from(last.abs_diff(first)) / least.unsigned_abs() + 1;
        if count > MAX_BUCKETS.into() {
            return Err(Error::TooMany(Quantity::Buckets, count));
        }
        let mut cut = self.start_of(first.into(), least < LONG_DAY);
        if !i64::try_from(cut).is_ok_and(|start| self.kind.holds(start)) {
            return Err(Error::TimeOutOfRange(self.kind.time(first)));
        }
        let mut cuts = vec![cut];
        while cut <= last.into() {
            host::check_interrupts();
            cut = self.end_of(cut, least < LONG_DAY).max(cut + 1);
            memory::push(&mut cuts, cut)?;
            if least < LONG_DAY / 4 && self.is_steady_from(cut) {
                let (until, count) = ((cut + LONG_DAY).min(i128::from(last) + least), cuts.len());
                let later = ((until - cut) / least).max(0) as usize;
                memory::reserve(&mut cuts, later)?;
                cuts.extend((1..=later).map(|nth| cut + nth as i128 * least));
                cut = cuts[count + later - 1];
            }
        }
        Ok(cuts)
    }

    /// Whether a bucket of full length starts at an instant, and the clocks do not change within a day of it.
    /// Like PostgreSQL, this assumes that they never change twice in one day.
    fn is_steady_from(&self, instant: i128) -> bool {
        let offset = self.offset(instant);
        self.local_cut(instant + offset, 0) == instant + offset
            && self.offset(instant + LONG_DAY) == offset
    }

    /// Where the clocks go back, a short bucket comes twice, as with `date_trunc`, and a day is longer.
    fn start_of(&self, instant: i128, is_short: bool) -> i128 {
        let offset = self.offset(instant);
        let local = self.local_cut(instant + offset, 0);
        match is_short {
            false => match self.last_reaching(local) {
                // The clocks have reached the bucket, and are yet to go back out of it.
                start if start > instant => {
                    self.last_reaching(self.local_cut(instant + offset, -1)).min(instant)
                }
                start => start,
            },
            true => match self.change_between(local - offset, instant) {
                Some(change) if self.cuts_at(change) => change,
                Some(change) => local - self.offset(change - 1),
                None => local - offset,
            },
        }
    }

    fn end_of(&self, instant: i128, is_short: bool) -> i128 {
        let offset = self.offset(instant);
        let local = self.local_cut(instant + offset, 1);
        match is_short {
            false => self.last_reaching(local),
            true => match self.change_between(instant, local - offset) {
                Some(change) if self.cuts_at(change) => change,
                Some(change) => local - self.offset(change),
                None => local - offset,
            },
        }
    }

    /// Whether a change of the clocks takes them to the start of a bucket, or into another.
    fn cuts_at(&self, change: i128) -> bool {
        let [before, after] = [change - 1, change].map(|instant| instant + self.offset(instant));
        self.local_cut(after, 0) == after || self.local_cut(after, 0) != self.local_cut(before, 0)
    }

    /// The instant from which the clocks never again show a time before a local one.
    fn last_reaching(&self, local: i128) -> i128 {
        let (before, after) = (local - LONG_DAY, local + LONG_DAY);
        let early = local - self.offset(before);
        match self.change_between(before, after) {
            Some(change) => match local - self.offset(change) {
                late if change < late => late,
                _ => change.min(early),
            },
            None => early,
        }
    }

    /// The first instant after one, and up to another, that has the other's offset. `None` if both have it.
    fn change_between(&self, before: i128, after: i128) -> Option<i128> {
        let late = Some(self.offset(after)).filter(|&late| late != self.offset(before))?;
        Some(time::first_late(before, after, |instant| self.offset(instant) == late))
    }

    /// The local start of the bucket that has a local time, or of so many after it.
    fn local_cut(&self, local: i128, later: i128) -> i128 {
        let months = match self.width {
            Width::Ticks { length, origin } => {
                return origin + ((local - origin).div_euclid(length) + later) * length;
            }
            Width::Months(months) => months,
        };
        let (mut year, mut month, mut day) = (0, 0, 0);
        // SAFETY: these only do arithmetic, on days and years that are within their limits.
        unsafe {
            let julian = (FIRST_DAY + local.div_euclid(LONG_DAY) as i32).max(0);
            pg_sys::j2date(julian, &raw mut year, &raw mut month, &raw mut day);
            let number = 12 * i128::from(year - 2000) + i128::from(month - 1);
            let number = (number.div_euclid(months) + later) * months;
            let year = (2000 + number.div_euclid(12)).clamp(-4799, LAST_YEAR);
            i128::from(pg_sys::date2j(year as i32, number.rem_euclid(12) as i32 + 1, 1) - FIRST_DAY)
                * LONG_DAY
        }
    }

    /// How far the clocks are ahead at an instant.
    fn offset(&self, instant: i128) -> i128 {
        if self.kind != AxisKind::TimestampTz {
            return 0;
        }
        let (times, margin) = (self.kind.ticks(), 8 * DAY);
        let instant =
            instant.clamp((times.start() + margin).into(), (times.end() - margin).into()) as i64;
        let mut known = self.offsets.get();
        if let Some(&(_, offset)) = known.iter().flatten().find(|known| known.0 == instant) {
            return offset.into();
        }
        let offset = time::local_time(instant, self.zone) - instant;
        known.rotate_right(1);
        known[0] = Some((instant, offset));
        self.offsets.set(known);
        offset.into()
    }
}

/// Turns the ends of buckets into datums. Asking PostgreSQL for the instant of a local time is slow, so once the
/// clocks are known not to change for a day, the day's other instants are worked out here.
pub struct Ends {
    kind: AxisKind,
    /// Some local times, and how far their instants are ahead of them.
    steady: (Range<i64>, i64),
    /// The last local time that was asked for, and its instant.
    last: Option<(i64, i64)>,
}

impl Ends {
    pub fn new(kind: AxisKind) -> Self {
        Self { kind, steady: (0..0, 0), last: None }
    }

    /// `None` for an end that lies beyond all times.
    #[inline]
    pub fn datum(&mut self, end: i128) -> Option<Datum> {
        let ticks = i64::try_from(end).ok().filter(|&ticks| self.kind.holds(ticks))?;
        Some(if self.kind == AxisKind::Timestamp { self.instant_of(ticks) } else { ticks }.into())
    }

    fn instant_of(&mut self, local: i64) -> i64 {
        match self.last {
            _ if self.steady.0.contains(&local) => return local + self.steady.1,
            Some((last, instant)) if last == local => return instant,
            _ => {}
        }
        let instant = time::instant_of(local);
        let is_dense = self.last.is_some_and(|(last, _)| last.abs_diff(local) < DAY as u64 / 4);
        if is_dense
            && self.kind.holds(local + 2 * DAY)
            && time::instant_of(local + DAY) == instant + DAY
        {
            self.steady = (local..local + DAY, instant - local);
        }
        self.last = Some((local, instant));
        instant
    }
}
