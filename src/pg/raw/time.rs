//! PostgreSQL's times and intervals as ticks, and back.

use std::ptr;

use pgrx::pg_sys::{self, Datum};
use pgrx::{PgSqlErrorCode, PgTryBuilder};

use super::call::{Argument, parse_with, show_with};
use super::datum;
use crate::query::Literals;
use crate::series::{AxisKind, Span, Time, Window};
use crate::{Error, Result};

pub const DAY: i64 = 86_400_000_000;

/// Midnight of a date, in no time zone.
pub fn of_date(days: i32) -> Result<i64> {
    let ticks = i64::from(days).checked_mul(DAY).filter(|&ticks| AxisKind::Timestamp.holds(ticks));
    // SAFETY: a date is its number of days, passed by value.
    ticks.ok_or_else(|| Error::DateOutOfRange(unsafe { show_with(pg_sys::date_out, days.into()) }))
}

/// The length of an interval, with days of 24 hours. `name` says what it is for.
#[inline]
pub fn ticks_of(name: &'static str, interval: pg_sys::Interval) -> Result<i64> {
    if interval.month != 0 {
        return Err(Error::SpanHasMonths { name, value: show_interval(interval) });
    }
    let days = i64::from(interval.day).checked_mul(DAY);
    days.and_then(|days| days.checked_add(interval.time)).ok_or_else(|| Error::SpanOutOfRange {
        name,
        value: format!("\"{}\"", show_interval(interval)),
    })
}

pub fn parse_interval(text: &str) -> pg_sys::Interval {
    // SAFETY: `interval_in` returns an interval.
    unsafe { Argument::from_datum(parse_with(pg_sys::interval_in, text)) }
}

pub fn parse_span(name: &'static str, text: &str) -> Result<i64> {
    ticks_of(name, parse_interval(text))
}

/// `None` for text that is no interval, so that the caller can say what it wanted.
pub fn try_parse_span(text: &str) -> Option<i64> {
    // Parsing holds no resource, so its errors can be caught without a subtransaction.
    PgTryBuilder::new(|| parse_span("interval", text).ok())
        .catch_when(PgSqlErrorCode::ERRCODE_INVALID_DATETIME_FORMAT, |_| None)
        .catch_when(PgSqlErrorCode::ERRCODE_INTERVAL_FIELD_OVERFLOW, |_| None)
        .execute()
}

fn interval_of(ticks: i64) -> pg_sys::Interval {
    pg_sys::Interval { time: ticks % DAY, day: (ticks / DAY) as i32, month: 0 }
}

pub fn interval_datum(ticks: i64) -> Datum {
    // SAFETY: a result lives in the current context.
    ptr::from_mut(unsafe { datum::place_in(pg_sys::CurrentMemoryContext, interval_of(ticks)) })
        .into()
}

/// A time as a `timestamptz` or a `bigint`.
pub fn time_datum(time: Time) -> Datum {
    if time.kind == AxisKind::Timestamp { instant_of(time.ticks) } else { time.ticks }.into()
}

/// A length of time as an `interval` or a `bigint`.
pub fn span_datum(span: Span) -> Datum {
    if span.kind == AxisKind::Integer { span.ticks.into() } else { interval_datum(span.ticks) }
}

/// A time as the `timestamptz` and the `bigint` column of a result, one of which is NULL.
pub fn time_columns(time: Time) -> [Option<Datum>; 2] {
    either_column(time.kind, time_datum(time))
}

/// A length of time as the `interval` and the `bigint` column of a result, one of which is NULL.
pub fn span_columns(span: Option<Span>) -> [Option<Datum>; 2] {
    span.map_or([None; 2], |span| either_column(span.kind, span_datum(span)))
}

fn either_column(kind: AxisKind, datum: Datum) -> [Option<Datum>; 2] {
    if kind == AxisKind::Integer { [None, Some(datum)] } else { [Some(datum), None] }
}

pub fn show_time(time: Time) -> String {
    let output = match time.kind {
        AxisKind::Integer => return time.ticks.to_string(),
        AxisKind::Timestamp => pg_sys::timestamp_out,
        AxisKind::TimestampTz => pg_sys::timestamptz_out,
    };
    // SAFETY: both kinds of timestamp are their ticks, passed by value.
    unsafe { show_with(output, time.ticks.into()) }
}

pub fn show_span(span: Span) -> String {
    if span.kind == AxisKind::Integer {
        span.ticks.to_string()
    } else {
        show_interval(interval_of(span.ticks))
    }
}

fn show_interval(interval: pg_sys::Interval) -> String {
    // SAFETY: an interval is passed as a pointer, and this one outlives the call.
    unsafe { show_with(pg_sys::interval_out, ptr::from_ref(&interval).into()) }
}

/// The instant at which the session's clocks show a local time.
pub fn instant_of(local: i64) -> i64 {
    // SAFETY: the cast takes a timestamp and returns a timestamptz, both by value.
    let instant = unsafe {
        pgrx::direct_function_call_as_datum(pg_sys::timestamp_timestamptz, &[Some(local.into())])
    };
    instant.map_or(local, |instant| instant.value() as i64)
}

/// What the clocks of a zone, which is a `text`, or else those of the session show at an instant.
pub fn local_time(instant: i64, zone: Option<Datum>) -> i64 {
    // pgrx's own way to call them allocates, and guards twice.
    unsafe extern "C-unwind" {
        fn timestamptz_zone(call: pg_sys::FunctionCallInfo) -> Datum;
        fn timestamptz_timestamp(call: pg_sys::FunctionCallInfo) -> Datum;
    }

    let (none, instant) = (pg_sys::InvalidOid, Datum::from(instant));
    // SAFETY: each is given the arguments that it takes, and returns a timestamp by value.
    let local = unsafe {
        match zone {
            Some(zone) => {
                pg_sys::DirectFunctionCall2Coll(Some(timestamptz_zone), none, zone, instant)
            }
            None => pg_sys::DirectFunctionCall1Coll(Some(timestamptz_timestamp), none, instant),
        }
    };
    local.value() as i64
}

/// Finds a change of the clocks: the first time after one, and up to another, that `is_late` as the other is.
pub fn first_late(mut before: i128, mut after: i128, is_late: impl Fn(i128) -> bool) -> i128 {
    while after - before > 1 {
        let middle = before.midpoint(after);
        if is_late(middle) { after = middle } else { before = middle }
    }
    after
}

/// The times `ts` of an axis for which SQL finds `ts >= instant`.
///
/// SQL reads a `timestamp` in the session's zone for that. Near a change of the clocks, local times
/// before the change have one offset and later ones another, so each side has its own threshold.
pub fn at_or_after(instant: i64, kind: AxisKind) -> Window {
    let (before, after) = (instant.saturating_sub(2 * DAY), instant.saturating_add(2 * DAY));
    if kind != AxisKind::Timestamp
        || !kind.holds(before.saturating_sub(DAY))
        || !kind.holds(after.saturating_add(DAY))
    {
        return Window::half_open(Some(instant), None);
    }
    let offset = |local: i64| local - instant_of(local);
    let (early, late) = (offset(before), offset(after));
    let is_late = |local: i128| offset(local as i64) != early;
    let change =
        if early == late { after } else { first_late(before.into(), after.into(), is_late) as i64 };
    let before_change = Window::half_open(Some(instant + early), Some(change));
    let after_change = Window::half_open(Some(change.max(instant + late)), None);
    before_change.complement().intersect(&after_change.complement()).complement()
}

/// Reads the quoted times of a query as SQL reads its own.
pub struct SqlLiterals;

impl Literals for SqlLiterals {
    fn time(&self, text: &str, kind: AxisKind) -> Result<i64> {
        let input =
            if kind == AxisKind::Timestamp { pg_sys::timestamp_in } else { pg_sys::timestamptz_in };
        Ok(parse_with(input, text).value() as i64)
    }

    fn lag(&self, text: &str) -> Result<i64> {
        parse_span("lag", text)
    }
}
