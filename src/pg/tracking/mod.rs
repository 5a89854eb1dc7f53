//! What `sql/tracking.sql` cannot do in SQL.

mod note;
mod owner;
mod touch;

use pgrx::pg_sys::{self, Datum, Oid};

use super::call::{Call, Outcome};
use super::{export, time};
use crate::series::AxisKind;

export! {
    segtree_first_touch = touch::is_first;
    segtree_note_row = note::row;
    segtree_as_owner = owner::run;
    segtree_period = period;
    segtree_timestamp = timestamp;
}

/// The ticks at which the period of a time starts. `None` for a time that is in no period: one that is
/// infinite, or whose period would start before any time can.
#[inline]
fn period_of(time: Datum, base_type: Oid, length: i64) -> Option<i64> {
    let (kind, ticks) = match base_type {
        pg_sys::TIMESTAMPTZOID | pg_sys::TIMESTAMPOID => (AxisKind::Timestamp, time.value() as i64),
        pg_sys::DATEOID => (AxisKind::Timestamp, time::of_date(time.value() as i32).ok()?),
        pg_sys::INT8OID => (AxisKind::Integer, time.value() as i64),
        pg_sys::INT4OID => (AxisKind::Integer, (time.value() as i32).into()),
        pg_sys::INT2OID => (AxisKind::Integer, (time.value() as i16).into()),
        _ => return None,
    };
    let start = ticks.checked_sub(ticks.checked_rem_euclid(length)?)?;
    (kind.holds(ticks) && kind.holds(start)).then_some(start)
}

fn period(mut call: Call) -> Outcome {
    let (Some(time), Some(length)) = (call.next(), call.next()) else { return Ok(None) };
    // SAFETY: the type is asked of the call in progress.
    let base_type = unsafe {
        *call.cached(|function| pg_sys::getBaseType(pg_sys::get_fn_expr_argtype(function, 0)))
    };
    Ok(period_of(time, base_type, length).map(Datum::from))
}

/// Ticks beyond the timestamps are infinite ones.
fn timestamp(mut call: Call) -> Outcome {
    let infinity = |ticks: i64| if ticks < 0 { i64::MIN } else { i64::MAX };
    Ok(call
        .next()
        .map(|ticks| if AxisKind::Timestamp.holds(ticks) { ticks } else { infinity(ticks) }.into()))
}
