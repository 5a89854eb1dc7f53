//! Series: a dense sequence of values, and an axis that maps each value's rank to its time.

mod axis;
mod binning;
mod bins;
mod bitmap;
mod chapter;
mod cursor;
mod encoder;
mod matching;
mod selection;
mod sort;
mod window;

use std::borrow::Cow;

pub use axis::{Axis, Block, Chapter, Fingerprint, PackedAxis, spacing};
pub use binning::{Fill, Grid, check_first_bin};
pub use bins::Bin;
pub use chapter::{aligned_boundary, cut_into_chapters, fingerprint};
pub use cursor::{Cursor, Times};
pub use encoder::AxisEncoder;
pub use matching::{Matching, Shifted};
pub use selection::{Runs, Selection};
pub use sort::{merge_readings, sort_readings};
pub use window::Window;

pub use crate::time::{AxisKind, Span, Time};

use crate::limits::{MAX_MAGNITUDE, MAX_POINTS};
use crate::{Error, Result, host};

/// How many points a loop handles between checks for an interrupt.
pub const INTERRUPT_STRIDE: usize = 1 << 16;

/// Screens one reading: `None` if it is NaN or infinite, and so counts as missing.
#[inline]
pub fn admit(time: Time, value: f64) -> Result<Option<f64>> {
    if !time.kind.holds(time.ticks) {
        Err(Error::TimeOutOfRange(time))
    } else if value.abs() <= MAX_MAGNITUDE {
        // Adding zero turns −0 into 0, so that equal values have equal bytes.
        Ok(Some(value + 0.0))
    } else if value.is_finite() {
        Err(Error::ValueOutOfRange { time, value })
    } else {
        Ok(None)
    }
}

pub(crate) fn check_point_count(points: u64) -> Result<u32> {
    u32::try_from(points).ok().filter(|&n| n <= MAX_POINTS).ok_or(Error::TooManyPoints { points })
}

/// At least one point, in order of time.
pub struct Series<'a> {
    pub axis: PackedAxis,
    pub values: Cow<'a, [f64]>,
}

impl<'a> Series<'a> {
    /// Makes a series of [admitted](admit) readings, which it sorts in place.
    pub fn new(
        kind: AxisKind,
        times: &mut [i64],
        values: &'a mut [f64],
        grid: Option<Grid>,
    ) -> Result<Self> {
        sort_readings(times, values);
        if let Some(grid) = grid {
            return grid.bin(kind, times, values);
        }
        check_point_count(times.len() as u64)?;
        if let Some(pair) = times.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::RepeatedTime(kind.time(pair[0])));
        }
        let mut axis = AxisEncoder::default();
        for chunk in times.chunks(INTERRUPT_STRIDE) {
            host::check_interrupts();
            chunk.iter().try_for_each(|&time| axis.push(time))?;
        }
        Ok(Self { axis: axis.finish()?, values: Cow::Borrowed(values) })
    }
}
