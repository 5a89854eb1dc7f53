//! Counts values in bins, each of which knows its own least and greatest.

use crate::numeric::{Interval, kernels};
use crate::{Result, memory};

#[derive(Clone, Copy)]
struct Bin {
    count: u32,
    values: Interval,
}

impl Bin {
    const EMPTY: Self = Self { count: 0, values: Interval::EMPTY };

    #[inline(always)]
    fn add(&mut self, count: u32, value: f64) {
        self.count += count;
        if (value < self.values.lo || value > self.values.hi) && count > 0 {
            self.widen(value);
        }
    }

    #[cold]
    fn widen(&mut self, value: f64) {
        self.values = self.values.hull(Interval::point(value));
    }
}

#[derive(Default)]
pub struct Histogram {
    /// The middle of the first bin, the bins to a unit, and the number of the last. The two outer ones have no end.
    start: f64,
    scale: f64,
    last: u32,
    /// Empty until there is a value.
    bins: Vec<Bin>,
    places: Vec<u32>,
}

impl Histogram {
    /// Starts afresh, with so many bins over a range.
    pub fn clear(&mut self, range: Interval, bins: u32) {
        (self.start, self.scale, self.last) = (range.lo, f64::from(bins) / range.width(), bins);
        self.bins.clear();
    }

    /// Counts each value so many times.
    pub fn add(&mut self, values: &[f64], counts: impl IntoIterator<Item = u32>) -> Result<()> {
        if self.bins.is_empty() {
            memory::grow(&mut self.bins, self.last as usize + 1, Bin::EMPTY)?;
        }
        self.places.resize(values.len(), 0);
        kernels::places(values, self.start, self.scale, self.last, &mut self.places);
        for ((&value, &place), count) in values.iter().zip(&self.places).zip(counts) {
            self.bins[place as usize].add(count, value);
        }
        Ok(())
    }

    /// Encloses the value that has a rank, from 0, among its own and those of another with the same bins.
    pub fn at_rank(&self, other: &Self, mut rank: u32) -> Interval {
        for at in 0..=self.last as usize {
            let both = [self, other].map(|one| one.bins.get(at).unwrap_or(&Bin::EMPTY));
            let values = || both[0].values.hull(both[1].values);
            match both[0].count + both[1].count {
                count if rank >= count => rank -= count,
                _ if rank == 0 => return Interval::point(values().lo),
                count if rank + 1 == count => return Interval::point(values().hi),
                _ => return values(),
            }
        }
        Interval::ENTIRE
    }
}
