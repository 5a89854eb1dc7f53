//! The times of a source's rows, as ticks.

use pgrx::pg_sys::{self, Datum, Oid};

use crate::periods::Calendar;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::value::Value;
use crate::pg::raw::{catalog, time};
use crate::pg::{export, spi};
use crate::series::AxisKind;

export! {
    segtree_period = period;
}

/// The axis of a time column of this base type.
#[inline]
pub fn kind_of(of_type: Oid) -> Option<AxisKind> {
    match of_type {
        pg_sys::TIMESTAMPTZOID => Some(AxisKind::TimestampTz),
        pg_sys::TIMESTAMPOID | pg_sys::DATEOID => Some(AxisKind::Timestamp),
        pg_sys::INT8OID | pg_sys::INT4OID | pg_sys::INT2OID => Some(AxisKind::Integer),
        _ => None,
    }
}

pub fn type_of(kind: AxisKind) -> Oid {
    match kind {
        AxisKind::TimestampTz => pg_sys::TIMESTAMPTZOID,
        AxisKind::Timestamp => pg_sys::TIMESTAMPOID,
        AxisKind::Integer => pg_sys::INT8OID,
    }
}

pub fn value_of(kind: AxisKind, ticks: i64) -> Value {
    // SAFETY: each of these types is its ticks, passed by value.
    unsafe { Value::new(type_of(kind), Some(ticks.into())) }
}

/// `None` for a date that is no timestamp, and for what is no time.
#[inline]
pub fn ticks_of(time: Datum, base_type: Oid) -> Option<i64> {
    match base_type {
        pg_sys::TIMESTAMPTZOID | pg_sys::TIMESTAMPOID | pg_sys::INT8OID => {
            Some(time.value() as i64)
        }
        pg_sys::DATEOID => time::of_date(time.value() as i32).ok(),
        pg_sys::INT4OID => Some((time.value() as i32).into()),
        pg_sys::INT2OID => Some((time.value() as i16).into()),
        _ => None,
    }
}

/// A column of times, or of the starts of periods. It holds `None` for NULL, and for a date that is no timestamp.
pub struct Ticks(pub Option<i64>);

impl spi::Column for Ticks {
    fn accepts(of_type: Oid) -> bool {
        kind_of(base_type(of_type)).is_some()
    }

    fn read(time: Value) -> Option<Self> {
        let datum = time.datum_as(time.of_type());
        Some(Self(datum.and_then(|datum| ticks_of(datum, base_type(time.of_type())))))
    }
}

#[inline]
pub fn period_of(time: Datum, base_type: Oid, length: i64) -> Option<i64> {
    Calendar { kind: kind_of(base_type)?, length }.period_of(ticks_of(time, base_type)?)
}

/// What a domain is over, or else the type itself. A type of time needs no lookup.
#[inline]
pub fn base_type(of_type: Oid) -> Oid {
    if kind_of(of_type).is_some() { of_type } else { catalog::base_type(of_type) }
}

/// Takes a time and a length, and gives the ticks at which the time's period starts.
fn period(mut call: Call) -> Outcome {
    let (Some(time), Some(length)) = (call.next(), call.next()) else { return Ok(None) };
    // SAFETY: the type is asked of the call in progress.
    let of_type =
        unsafe { *call.cached(|function| base_type(pg_sys::get_fn_expr_argtype(function, 0))) };
    Ok(period_of(time, of_type, length).map(Datum::from))
}
