//! What the times and lags of a query mean on its trees' axis.

use crate::numeric::Interval;
use crate::query::language::Literal;
use crate::series::AxisKind;
use crate::{Error, Result};

/// Reads the quoted times and lags of a query over timestamps.
pub trait Literals {
    fn time(&self, text: &str, kind: AxisKind) -> Result<i64>;
    fn lag(&self, text: &str) -> Result<i64>;
}

pub struct Ticks<'a> {
    pub kind: AxisKind,
    pub literals: &'a dyn Literals,
}

impl Ticks<'_> {
    pub fn time(&self, literal: &Literal) -> Result<i64> {
        self.of(literal, |text| self.literals.time(text, self.kind))
    }

    pub fn shifted(&self, shift: i64, lag: &Literal) -> Result<i64> {
        let lag = self.of(lag, |text| self.literals.lag(text))?;
        shift.checked_add(lag).ok_or_else(|| {
            let value = format!("{} plus {}", self.kind.span(shift), self.kind.span(lag));
            Error::SpanOutOfRange { name: "lag", value }
        })
    }

    /// The series `time`, with a shift, is the ticks divided by the first of these, plus the second.
    pub fn scale(&self, shift: i64) -> [Interval; 2] {
        const SECONDS_BEFORE_2000: f64 = 946_684_800.0;
        let scale =
            if self.kind == AxisKind::Integer { [1.0, 0.0] } else { [1e6, SECONDS_BEFORE_2000] };
        let [unit, origin] = scale.map(Interval::point);
        [unit, origin + Interval::of_integer(shift) / unit]
    }

    fn of(&self, literal: &Literal, parse: impl FnOnce(&str) -> Result<i64>) -> Result<i64> {
        let mismatch = |literal: String| Error::LiteralMismatch { literal, kind: self.kind };
        match (literal, self.kind) {
            (&Literal::Ticks(ticks), _) | (&Literal::Integer(ticks), AxisKind::Integer) => {
                Ok(ticks)
            }
            (Literal::Integer(integer), _) => Err(mismatch(integer.to_string())),
            (Literal::Quoted(text), AxisKind::Integer) => {
                text.trim().parse().map_err(|_| mismatch(format!("'{text}'")))
            }
            (Literal::Quoted(text), _) => parse(text),
        }
    }
}
