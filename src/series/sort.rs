//! Sorts readings that are held as two parallel arrays, in place and interruptibly.

use super::INTERRUPT_STRIDE;
use crate::{Result, host};

/// Parts up to this size are sorted through a scratch copy.
const SCRATCH: usize = 1 << 14;

/// Values break ties, so the order that rows arrived in leaves no trace.
fn key(time: i64, value: f64) -> i128 {
    i128::from(time) << 64 | i128::from(value.to_bits())
}

/// Sorts by time. Large parts are first halved by key range, which takes at most 128 levels.
pub fn sort_readings(times: &mut [i64], values: &mut [f64]) {
    host::check_interrupts();
    let keys = times.iter().zip(&*values).map(|(&time, &value)| key(time, value));
    if times.is_sorted_by(|a, b| a < b) || keys.is_sorted() {
        return;
    }
    if times.len() <= SCRATCH {
        return sort_small(times, values);
    }
    let (mut least, mut greatest) = (i128::MAX, i128::MIN);
    for (times, values) in times.chunks(INTERRUPT_STRIDE).zip(values.chunks(INTERRUPT_STRIDE)) {
        host::check_interrupts();
        for (&time, &value) in times.iter().zip(values) {
            least = least.min(key(time, value));
            greatest = greatest.max(key(time, value));
        }
    }
    if least < greatest {
        let pivot = least.midpoint(greatest).min(greatest - 1);
        let split = partition(times, values, pivot);
        sort_readings(&mut times[..split], &mut values[..split]);
        sort_readings(&mut times[split..], &mut values[split..]);
    }
}

/// Merges more readings, latest first, into arrays that have room for them at their end. If both were
/// sorted, so is the result.
pub fn merge_readings(
    times: &mut [i64],
    values: &mut [f64],
    more: impl ExactSizeIterator<Item = Result<(i64, f64)>>,
) -> Result<()> {
    let mut own = times.len() - more.len();
    for (left, reading) in (0..more.len()).rev().zip(more) {
        let (time, value) = reading?;
        if left.is_multiple_of(INTERRUPT_STRIDE) {
            host::check_interrupts();
        }
        while own > 0 && times[own - 1] > time {
            own -= 1;
            (times[own + left + 1], values[own + left + 1]) = (times[own], values[own]);
        }
        (times[own + left], values[own + left]) = (time, value);
    }
    Ok(())
}

fn sort_small(times: &mut [i64], values: &mut [f64]) {
    let mut keys: Vec<i128> = times.iter().zip(&*values).map(|(&t, &v)| key(t, v)).collect();
    // The stable sort is quick on rows that are nearly in order.
    keys.sort();
    for ((time, value), key) in times.iter_mut().zip(values).zip(keys) {
        *time = (key >> 64) as i64;
        *value = f64::from_bits(key as u64);
    }
}

/// Moves the keys up to `pivot` to the front, and counts them.
fn partition(times: &mut [i64], values: &mut [f64], pivot: i128) -> usize {
    let mut front = 0;
    for at in 0..times.len() {
        if at.is_multiple_of(INTERRUPT_STRIDE) {
            host::check_interrupts();
        }
        let belongs = key(times[at], values[at]) <= pivot;
        times.swap(front, at);
        values.swap(front, at);
        front += usize::from(belongs);
    }
    front
}
