//! The arguments that the query functions have in common.

use std::time::{Duration, Instant};

use pgrx::pg_sys;

use crate::pg::raw::call::Call;
use crate::pg::raw::time;
use crate::pg::settings;
use crate::query::correlate::at_least;
use crate::query::{Budget, Settings};
use crate::series::{AxisKind, Window};
use crate::{Error, Result};

/// A lag or a width, from whichever overload was called.
pub enum Length {
    Interval(pg_sys::Interval),
    Integer(i64),
    /// A bare literal, which the trees' axis gives its meaning.
    Text(String),
}

/// Reads the next argument as one kind of [`Length`].
pub type LengthReader = fn(&mut Call) -> Option<Length>;

impl Length {
    pub const INTERVAL: LengthReader = |call| call.next().map(Self::Interval);
    pub const INTEGER: LengthReader = |call| call.next().map(Self::Integer);
    pub const TEXT: LengthReader = |call| call.next().map(Self::Text);
    /// For a function whose result has an interval or a timestamp, and so cannot serve a bigint tree.
    pub const TEXT_INTERVAL: LengthReader =
        |call| call.next().map(|text: String| Self::Interval(time::parse_interval(&text)));

    /// `name` says what the length is for.
    pub fn ticks(&self, name: &'static str, kind: AxisKind) -> Result<i64> {
        let mismatch =
            |given: &str| Error::ArgumentMismatch { argument: format!("{name} {given}"), kind };
        match (self, kind == AxisKind::Integer) {
            (&Self::Integer(ticks), true) => Ok(ticks),
            (&Self::Interval(interval), false) => time::ticks_of(name, interval),
            (Self::Text(text), true) => {
                text.trim().parse().map_err(|_| mismatch(&format!("\"{text}\"")))
            }
            (Self::Text(text), false) => time::parse_span(name, text),
            (Self::Integer(ticks), false) => Err(mismatch(&ticks.to_string())),
            (Self::Interval(_), true) => Err(mismatch("of type interval")),
        }
    }
}

/// `since` or `until`, as it was before any cast. The [planner](super::planner) takes those off.
#[derive(Clone, Copy)]
enum End {
    Instant(i64),
    Local(i64),
}

impl End {
    fn next(call: &mut Call) -> Option<Self> {
        let ticks = call.next::<i64>()?;
        Some(match call.last_type() {
            pg_sys::TIMESTAMPOID => Self::Local(ticks),
            pg_sys::DATEOID => Self::Local(i64::from(ticks as i32).saturating_mul(time::DAY)),
            _ => Self::Instant(ticks),
        })
    }

    /// The times `ts` of an axis for which SQL finds `ts >= self`.
    fn and_later(self, kind: AxisKind) -> Window {
        match self {
            Self::Local(ticks) if kind == AxisKind::Timestamp || !kind.holds(ticks) => {
                Window::half_open(Some(ticks), None)
            }
            Self::Local(ticks) => time::at_or_after(time::instant_of(ticks), kind),
            Self::Instant(ticks) => time::at_or_after(ticks, kind),
        }
    }
}

/// `since`, `until`, `start` and `stop`.
pub struct Range {
    since: Option<End>,
    until: Option<End>,
    start: Option<i64>,
    stop: Option<i64>,
}

impl Range {
    pub fn next(call: &mut Call) -> Self {
        Self {
            since: End::next(call),
            until: End::next(call),
            start: call.next(),
            stop: call.next(),
        }
    }

    pub fn window(&self, kind: AxisKind) -> Result<Window> {
        let unfit = match kind {
            AxisKind::Integer => [("since", self.since.is_some()), ("until", self.until.is_some())],
            _ => [("start", self.start.is_some()), ("stop", self.stop.is_some())],
        };
        if let Some((name, _)) = unfit.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Error::ArgumentMismatch { argument: name.into(), kind });
        }
        let mut window = Window::half_open(self.start, self.stop);
        if let Some(since) = self.since {
            window = window.intersect(&since.and_later(kind));
        }
        if let Some(until) = self.until {
            window = window.intersect(&until.and_later(kind).complement());
        }
        Ok(window)
    }
}

pub fn next_min_shared(call: &mut Call) -> Result<Option<u32>> {
    let checked = |given: i64| at_least("min_shared", 0, given, given);
    Ok(call.next().map(checked).transpose()?.map(|least| least.try_into().unwrap_or(u32::MAX)))
}

/// Reads `time_budget` and `max_nodes`, and starts the clock.
pub fn next_settings(call: &mut Call) -> Result<Settings> {
    let mut budget = Budget::default();
    if let Some(interval) = call.next() {
        let ticks = time::ticks_of("time_budget", interval)?;
        let micros = at_least("time_budget", 0, ticks, AxisKind::Timestamp.span(ticks))?;
        budget.deadline = Instant::now().checked_add(Duration::from_micros(micros));
    }
    if let Some(most) = call.next() {
        budget.max_nodes = Some(at_least("max_nodes", 0, most, most)?);
    }
    Ok(Settings { bounds: settings::bounds(), budget, confidence: None, seed: settings::seed() })
}

pub fn next_confidence(call: &mut Call) -> Result<Option<f64>> {
    match call.next::<f64>() {
        Some(given) if !(given > 0.0 && given < 1.0) => Err(Error::InvalidArgument {
            name: "confidence",
            valid: "above 0 and below 1",
            value: given.to_string(),
        }),
        confidence => Ok(confidence),
    }
}

/// What is correlated.
#[derive(Clone, Copy)]
pub enum Of {
    Values,
    /// The argument `difference` comes before `eps`.
    Differences,
}

impl Of {
    /// `None` if there is such an argument, and it is NULL.
    pub fn next_difference(self, call: &mut Call, read: LengthReader) -> Option<Option<Length>> {
        match self {
            Self::Values => Some(None),
            Self::Differences => read(call).map(Some),
        }
    }
}
