//! The readings that a parallel worker hands to its leader. They are never stored.
//!
//! A time travels as the change in its gap, which is one byte on a regular axis. That keeps a
//! hundred million readings under the 1 GB that one value can hold.

use serde::{Deserialize, Serialize};

use super::codec::{self, COMPACT};
use crate::series::{AxisKind, INTERRUPT_STRIDE};
use crate::{Error, Result, host, memory};

/// The most bytes that a worker can hand over, with room for the row around them.
pub const MAX_BYTES: usize = 1000 << 20;

/// All of a partial aggregate but its readings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preamble {
    pub kind: AxisKind,
    pub step: Option<i64>,
    /// The options as the user gave them.
    pub options: Vec<u8>,
    pub skipped: u64,
    pub count: usize,
}

/// Writes the preamble and the times, latest first. The values follow them as they are.
pub fn write(preamble: &Preamble, times: &[i64]) -> Result<Vec<u8>> {
    let mut bytes = memory::with_capacity(times.len())?;
    codec::put(preamble, COMPACT, &mut bytes)?;
    let (mut previous, mut gap) = (0_i64, 0_i64);
    for chunk in times.rchunks(INTERRUPT_STRIDE) {
        host::check_interrupts();
        for &time in chunk.iter().rev() {
            match time.wrapping_sub(previous).wrapping_sub(gap) {
                0 => memory::push(&mut bytes, 0)?,
                change => codec::put(&change, COMPACT, &mut bytes)?,
            }
            (previous, gap) = (time, time.wrapping_sub(previous));
        }
    }
    Ok(bytes)
}

/// The preamble and the readings, latest first.
pub fn read(
    mut bytes: &[u8],
) -> Result<(Preamble, impl ExactSizeIterator<Item = Result<(i64, f64)>>)> {
    let preamble: Preamble = codec::take(&mut bytes, COMPACT)?;
    let Some(time_bytes) = bytes.len().checked_sub(preamble.count.saturating_mul(8)) else {
        return Err(Error::Damaged("a worker's readings are cut short"));
    };
    let (mut times, values) = bytes.split_at(time_bytes);
    let (mut time, mut gap) = (0_i64, 0_i64);
    let readings = values.as_chunks().0.iter().rev().map(move |&value| {
        match times {
            [0, rest @ ..] => times = rest,
            _ => gap = gap.wrapping_add(codec::take(&mut times, COMPACT)?),
        }
        time = time.wrapping_add(gap);
        Ok((time, f64::from_le_bytes(value)))
    });
    Ok((preamble, readings))
}
