//! Least-squares fits of any family, and their error measures.
//!
//! The measures never assume that a fit is good: they are taken from its residuals afterwards.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Coefficients, Family, Measures, Summary};
use crate::host;
use crate::numeric::kernels::{self, MAX_COEFFICIENTS, sum_roundings};
use crate::numeric::{Ball, Interval, Poly, PowerSums, UNIT, Upper, gamma};

/// Points to a kernel call. Longer sums would round more.
const CHUNK: usize = 2048;

/// Inner products with each basis function.
type Projections = SmallVec<[Ball; 2]>;

impl Family {
    /// The least-squares fit to at least one value.
    pub fn fit(self, values: &[f64]) -> Summary {
        let (min, max) = kernels::extremes(values);
        self.fit_between(values, min, max)
    }

    /// Measures the fit `f = min`, and moves into it what its residual has in common with the family.
    pub(super) fn fit_between(self, values: &[f64], min: f64, max: f64) -> Summary {
        let mut summary = self.blank(values.len() as u32, min, max);
        if min < max {
            let (_, projections) = self.measure(&summary, values);
            self.add_projections(&mut summary, &projections);
            summary.measures = self.measure(&summary, values).0;
        }
        summary
    }

    /// The same as [`fit`](Self::fit), in half the passes, given the fits to the two halves.
    pub fn fit_halves(self, values: &[f64], halves: [&Summary; 2]) -> Summary {
        if !self.model().is_polynomial() {
            return self.fit(values);
        }
        let mut summary = self.project(&halves);
        if summary.min < summary.max {
            summary.measures = self.measure(&summary, values).0;
        }
        summary
    }

    /// The fit to a segment that is known only by the fits to its consecutive parts, unmeasured.
    pub(super) fn project(self, parts: &[&Summary]) -> Summary {
        let (min, max) = Summary::extremes(parts);
        let mut summary = self.blank(parts.iter().map(|part| part.count).sum(), min, max);
        if min == max {
            return summary;
        }
        let mut projections: Projections = smallvec![Ball::ZERO; self.terms_for(summary.count)];
        let mut start = 0;
        for part in parts {
            for (in_part, run) in self.overlaps(summary.count, start, part.count) {
                let (curve, powers) = (part.curve(self, min, &in_part), self.powers(&run));
                for (k, projection) in projections.iter_mut().enumerate() {
                    *projection += curve.dot(&self.model().basis(k, summary.count, &run), &powers);
                }
            }
            start += part.count;
        }
        self.add_projections(&mut summary, &projections);
        summary
    }

    /// The power sums that the product of two of the family's functions needs.
    pub(super) fn powers(self, run: &Range<u32>) -> PowerSums {
        let coefficients =
            if self.model().is_polynomial() { self.terms() } else { MAX_COEFFICIENTS };
        PowerSums::new(run.len() as u32, 2 * (coefficients - 1))
    }

    /// For a part of `len` points from `start` on in a segment of `count`: each run that lies in one
    /// piece of both, by its place in the part and in the segment.
    pub(super) fn overlaps(
        self,
        count: u32,
        start: u32,
        len: u32,
    ) -> impl Iterator<Item = (Range<u32>, Range<u32>)> {
        host::check_interrupts();
        self.pieces(len, 0..len)
            .flat_map(move |piece| self.pieces(count, start + piece.start..start + piece.end))
            .map(move |run| (run.start - start..run.end - start, run))
    }

    /// The fit `f = min`, which is exact for a constant segment and otherwise still to be measured.
    fn blank(self, count: u32, min: f64, max: f64) -> Summary {
        let coefficients: Coefficients = smallvec![0.0; self.terms()];
        let measures = Measures { fit_peak: Upper::new(min), ..Measures::default() };
        Summary { count, min, max, coefficients, measures }
    }

    fn add_projections(self, summary: &mut Summary, projections: &[Ball]) {
        for (k, projection) in projections.iter().enumerate() {
            summary.coefficients[k] +=
                projection.mid() / self.model().squared_norm(k, summary.count).mid();
        }
    }

    fn measure(self, summary: &Summary, values: &[f64]) -> (Measures, Projections) {
        let count = summary.count;
        let mut tally = Tally::new(self.terms_for(count));
        for piece in self.pieces(count, 0..count) {
            let curve = self.curve(&summary.coefficients, Ball::ZERO, count, &piece);
            let basis: SmallVec<[Poly; 2]> =
                (0..self.terms_for(count)).map(|k| self.model().basis(k, count, &piece)).collect();
            let values = &values[piece.start as usize..piece.end as usize];
            for (first, chunk) in (0..).step_by(CHUNK).zip(values.chunks(CHUNK)) {
                host::check_interrupts();
                let run = values.len() as u32;
                let found =
                    kernels::residuals(chunk, summary.min, curve.coefficients(), first, run);
                tally.add(&found, chunk.len(), &curve, &basis);
            }
        }
        (tally.measures(self, summary), tally.projections)
    }

    /// Bounds the norm of a function's projection on the family, from its inner products.
    pub(super) fn projection_norm(self, count: u32, projections: &[Ball]) -> Upper {
        projections.iter().enumerate().fold(Upper::ZERO, |norm, (k, projection)| {
            let length = self.model().squared_norm(k, count).least_magnitude().sqrt().next_down();
            norm.hypot(projection.magnitude() / length)
        })
    }
}

/// Running totals over the residuals as the kernel computed them, `ẽ`.
struct Tally {
    projections: Projections,
    absolute: Upper,
    squares: Ball,
    peak: Upper,
    fitted: (f64, f64),
    /// Bounds the error in a computed value of the fit.
    fit_error: Upper,
}

impl Tally {
    fn new(terms: usize) -> Self {
        Self {
            projections: smallvec![Ball::ZERO; terms],
            absolute: Upper::ZERO,
            squares: Ball::ZERO,
            peak: Upper::ZERO,
            fitted: (f64::INFINITY, f64::NEG_INFINITY),
            fit_error: Upper::ZERO,
        }
    }

    fn add(&mut self, found: &kernels::Residuals, count: usize, curve: &Poly, basis: &[Poly]) {
        let roundings = sum_roundings(count);
        let absolute = Upper::new(found.absolute) * (Upper::ONE + gamma(roundings));
        self.absolute += absolute;
        self.squares += kernels::enclose_squares(found.squares, count);
        self.peak = self.peak.max(Upper::new(found.peak));
        self.fitted = (self.fitted.0.min(found.fitted.0), self.fitted.1.max(found.fitted.1));
        self.fit_error = self.fit_error.max(curve.evaluation_error());
        for (projection, function) in self.projections.iter_mut().zip(basis) {
            // Each power of `u` brings its own two roundings and one for the product.
            let moment =
                |j: usize| Ball::new(found.moments[j], gamma(roundings + 3 * j) * absolute);
            let terms = function.coefficients().iter().enumerate();
            let sum: Ball =
                terms.map(|(j, &coefficient)| Ball::exact(coefficient) * moment(j)).sum();
            *projection += sum.widen(function.error() * absolute);
        }
    }

    fn measures(&self, family: Family, summary: &Summary) -> Measures {
        // `ẽ` differs from `e` by the error of the fit and the roundings of two subtractions.
        let range = Upper::distance(summary.max, summary.min);
        let drift = self.fit_error + Upper::new(UNIT) * (range + self.peak);
        let drift_norm = drift * Upper::root_of(summary.count);

        let l1 = self.absolute + drift * summary.count.into();
        let norm = (self.squares.magnitude().sqrt() + drift_norm).min(l1);
        let least_norm =
            (self.squares.least_magnitude().sqrt().next_down() - drift_norm.get()).next_down();
        let projected = family.projection_norm(summary.count, &self.projections) + drift_norm;
        let fitted = Interval::point(summary.min) + Interval::new(self.fitted.0, self.fitted.1);
        Measures {
            l1,
            fit_peak: Upper::new(fitted.abs().hi) + self.fit_error,
            peak: self.peak + drift,
            norm,
            slack: projected.max(Upper::distance(norm.get(), least_norm)).min(norm),
        }
    }
}
