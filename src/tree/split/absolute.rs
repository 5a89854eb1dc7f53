//! The `L` of every split under the constant model, in `O(n log n)`.
//!
//! The deviations from a mean sum to zero, so `L` is twice their sum over the values below it. A
//! Fenwick tree over the sorted values gives that count and sum as the segment grows.

use crate::series::{INTERRUPT_STRIDE, sort_readings};
use crate::{Result, host, memory};

/// For each point, the sum of the children's `L` if the right child starts there.
pub fn costs(values: &[f64]) -> Result<Vec<f64>> {
    let order = Order::of(values)?;
    let mut costs = memory::filled(values.len(), 0.0)?;
    order.sweep(order.places.iter().zip(&mut costs[1..]))?;
    order.sweep(order.places.iter().zip(&mut costs).rev())?;
    Ok(costs)
}

struct Order {
    /// The distinct values, ascending, less their median.
    distinct: Vec<f64>,
    /// Where each point's value is among them.
    places: Vec<u32>,
}

impl Order {
    fn of(values: &[f64]) -> Result<Self> {
        // With a negative number's other bits flipped, floats sort as the integers that they spell.
        let sortable = |value: &f64| match value.to_bits().cast_signed() {
            bits if bits < 0 => bits ^ i64::MAX,
            bits => bits,
        };
        let mut keys = memory::collect(values.iter().map(sortable))?;
        let mut points = memory::collect((0..values.len()).map(|point| point as f64))?;
        sort_readings(&mut keys, &mut points);

        let median = values[points[values.len() / 2] as usize];
        let (mut distinct, mut places) = (Vec::new(), memory::filled(values.len(), 0)?);
        for (sorted, &point) in points.iter().enumerate() {
            if sorted.is_multiple_of(INTERRUPT_STRIDE) {
                host::check_interrupts();
            }
            if sorted == 0 || keys[sorted] != keys[sorted - 1] {
                memory::push(&mut distinct, values[point as usize] - median)?;
            }
            places[point as usize] = distinct.len() as u32 - 1;
        }
        Ok(Self { distinct, places })
    }

    /// Adds to each cost the `L` of all values so far.
    fn sweep<'a>(&self, points: impl Iterator<Item = (&'a u32, &'a mut f64)>) -> Result<()> {
        let mut fenwick = memory::filled(self.distinct.len(), (0.0, 0.0))?;
        let mut total = 0.0;
        for (before, (&place, cost)) in points.enumerate() {
            if before.is_multiple_of(INTERRUPT_STRIDE) {
                host::check_interrupts();
            }
            let mut at = place as usize;
            let value = self.distinct[at];
            while let Some((count, sum)) = fenwick.get_mut(at) {
                (*count, *sum) = (*count + 1.0, *sum + value);
                at |= at + 1;
            }
            total += value;

            let mean = total / (before + 1) as f64;
            let mut below = self.distinct.partition_point(|&other| other < mean);
            while below > 0 {
                let (count, sum) = fenwick[below - 1];
                *cost += 2.0 * (count * mean - sum);
                below &= below - 1;
            }
        }
        Ok(())
    }
}
