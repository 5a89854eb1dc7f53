//! The sums of one series over the times of another, at every lag, where that one has few gaps.
//!
//! A run of the other's cells takes one difference of running totals for each lag.

use std::ops::Range;

use multiversion::multiversion;

use crate::numeric::{Upper, gamma};
use crate::{Result, host, memory};

/// One sum for each lag, and a bound on the error of any.
pub struct AtLags {
    pub sums: Vec<f64>,
    pub error: Upper,
    /// How many terms each has, and a bound on its magnitude.
    terms: usize,
    magnitude: Upper,
}

/// Replaces `out` by the runs of cells that have a point.
pub fn runs(cells: &[f64], out: &mut Vec<Range<usize>>) -> Result<()> {
    out.clear();
    let mut end = 0;
    while let Some(gap) = cells[end..].iter().position(|cell| !cell.is_nan()) {
        let start = end + gap;
        let is_whole =
            |eight: &&[f64; 8]| eight.iter().fold(true, |all, cell| all & !cell.is_nan());
        end = start + 8 * cells[start..].as_chunks().0.iter().take_while(is_whole).count();
        end += cells[end..].iter().take_while(|cell| !cell.is_nan()).count();
        memory::push(out, start..end)?;
    }
    Ok(())
}

/// The running totals of a frame's zeroth, first and second powers.
#[derive(Default)]
pub struct Totals([Vec<f64>; 3]);

impl Totals {
    /// Takes a frame with its runs, which has so many empty cells before it and after it.
    pub fn of(
        &mut self,
        cells: &[f64],
        runs: &[Range<usize>],
        [before, after]: [usize; 2],
    ) -> Result<()> {
        for totals in &mut self.0 {
            let len = before + 1 + cells.len() + after;
            memory::grow(totals, len.saturating_sub(totals.len()), 0.0)?;
            totals.truncate(len);
            totals[..=before].fill(0.0);
        }
        let [counts, sums, squares] = self.0.each_mut().map(|totals| &mut totals[before + 1..]);
        let (mut count, mut sum, mut square, mut end) = (0, 0.0, 0.0, 0);
        for run in runs.iter().cloned().chain(std::iter::once(counts.len()..counts.len())) {
            counts[end..run.start].fill(f64::from(count));
            sums[end..run.start].fill(sum);
            squares[end..run.start].fill(square);
            let (cells, len) = (cells.get(run.clone()).unwrap_or_default(), run.len() as i32);
            let own = counts[run.clone()].iter_mut().zip(count + 1..count + 1 + len);
            own.for_each(|(out, count)| *out = f64::from(count));
            let totals = sums[run.clone()].iter_mut().zip(&mut squares[run.clone()]);
            for (cell, totals) in cells.iter().zip(totals) {
                (sum, square) = (sum + cell, square + cell * cell);
                (*totals.0, *totals.1) = (sum, square);
            }
            (count, end) = (count + len, run.end);
        }
        Ok(())
    }

    /// Bounds the sum of the magnitudes of a power.
    fn magnitude(&self, power: usize) -> Upper {
        let [count, _, squares] =
            self.0.each_ref().map(|totals| Upper::new(totals[totals.len() - 1]));
        let squares =
            squares * (Upper::ONE + gamma(2 * self.0[0].len())) + Upper::new(f64::MIN_POSITIVE);
        [count, (count * squares).sqrt(), squares][power]
    }
}

impl AtLags {
    pub fn new(lags: usize) -> Result<Self> {
        Ok(Self {
            sums: memory::filled(lags, 0.0)?,
            error: Upper::ZERO,
            terms: 0,
            magnitude: Upper::ZERO,
        })
    }

    /// Adds a power of a frame over each run, moved on by each lag.
    pub fn add(&mut self, totals: &Totals, power: usize, runs: &[Range<usize>]) {
        let (magnitude, totals) = (totals.magnitude(power), &totals.0[power]);
        let (fours, rest) = runs.as_chunks::<4>();
        fours.iter().for_each(|runs| add_differences(totals, runs, &mut self.sums));
        rest.as_chunks::<1>().0.iter().for_each(|run| add_differences(totals, run, &mut self.sums));
        // What two totals have rounded in common cancels, and the runs do not overlap. Counts are exact.
        if power > 0 {
            self.error += gamma(totals.len() + runs.len() + 4) * magnitude;
        }
        self.terms += runs.len();
        self.magnitude += magnitude;
    }

    /// The same, with the rounding of the sums themselves.
    #[must_use]
    pub fn finish(self) -> Self {
        Self { error: self.error + gamma(self.terms + 2) * (self.magnitude + self.error), ..self }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_differences<const N: usize>(totals: &[f64], runs: &[Range<usize>; N], sums: &mut [f64]) {
    host::check_interrupts();
    let ends =
        runs.each_ref().map(|run| [run.start, run.end].map(|at| &totals[at..][..sums.len()]));
    for (lag, sum) in sums.iter_mut().enumerate() {
        *sum = ends.iter().fold(*sum, |sum, [start, end]| sum + (end[lag] - start[lag]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_covers_terms_that_a_total_loses_altogether() {
        let (lost, mut totals, mut at_lags) = (1e-16, Totals::default(), AtLags::new(1).unwrap());
        let cells = [[1.0].as_slice(), &[lost; 4000]].concat();
        totals.of(&cells, std::slice::from_ref(&(0..4001)), [0, 0]).unwrap();
        at_lags.add(&totals, 1, std::slice::from_ref(&(1..4001)));
        let AtLags { sums, error, .. } = at_lags.finish();
        assert!(sums[0] == 0.0 && error.get() >= 4000.0 * lost);
    }
}
