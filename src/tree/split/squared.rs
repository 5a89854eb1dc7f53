//! The squared error of every split, for a constant or a line, in linear time.

use crate::series::INTERRUPT_STRIDE;
use crate::{Result, host, memory};

/// For each point, the children's squared error if the right child starts there.
pub fn costs(values: &[f64], with_slope: bool) -> Result<Vec<f64>> {
    let mut costs = memory::filled(values.len(), 0.0)?;
    sweep(values.iter().zip(&mut costs[1..]), with_slope);
    sweep(values.iter().zip(&mut costs).rev(), with_slope);
    Ok(costs)
}

/// Adds to each cost the error of the fit to all values so far, by Welford's updates.
fn sweep<'a>(points: impl Iterator<Item = (&'a f64, &'a mut f64)>, with_slope: bool) {
    let (mut origin, mut mean, mut variation, mut covariation) = (None, 0.0, 0.0, 0.0);
    for (before, (&value, cost)) in points.enumerate() {
        if before.is_multiple_of(INTERRUPT_STRIDE) {
            host::check_interrupts();
        }
        let value = value - *origin.get_or_insert(value);
        let n = (before + 1) as f64;
        let deviation = value - mean;
        mean += deviation / n;
        variation += deviation * (value - mean);
        covariation += deviation * (n - 1.0) / 2.0;
        *cost += variation;
        if with_slope && before > 0 {
            *cost -= covariation * (covariation * 12.0 / (n * (n * n - 1.0)));
        }
    }
}
