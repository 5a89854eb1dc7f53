//! The summary of a segment whose values are gone, from what its parts still know.

use smallvec::{SmallVec, smallvec};

use super::{Family, Measures, Summary};
use crate::numeric::{Ball, Poly, PowerSums, Upper};

/// The sums that bound a function's inner product with one part's residual.
#[derive(Clone, Copy, Default)]
struct Sums {
    total: Ball,
    squares: Ball,
}

impl Sums {
    fn add(&mut self, function: &Poly, powers: &PowerSums) {
        self.total += function.sum(powers);
        self.squares += function.dot(function, powers);
    }

    fn norm(&self) -> Upper {
        self.squares.magnitude().sqrt()
    }

    /// Bounds the distance from the constants, which are in every family.
    fn spread(&self, count: u32) -> Upper {
        (self.squares - self.total * (self.total / count.into())).magnitude().sqrt()
    }
}

/// What is gathered over one part: `g` is the part's fit less the whole's.
#[derive(Clone)]
struct Overlap {
    gap: Sums,
    gap_peak: Upper,
    whole: Sums,
    basis: SmallVec<[Sums; 2]>,
}

impl Family {
    /// Summarises consecutive parts as one segment.
    ///
    /// On each part the residual is `e + g`: the part's own, plus the gap between the two fits. A
    /// polynomial over the whole is one over each part too, so `e` is orthogonal to it, and the result
    /// is the least-squares fit. For other models it is only near that, and has more slack.
    pub fn join(self, parts: &[&Summary]) -> Summary {
        let mut joined = self.project(parts);
        if joined.min < joined.max {
            joined.measures = self.measure_by_parts(&joined, parts);
        }
        joined
    }

    fn measure_by_parts(self, joined: &Summary, parts: &[&Summary]) -> Measures {
        let (count, terms) = (joined.count, self.terms_for(joined.count));
        let mut projections: SmallVec<[Ball; 2]> = smallvec![Ball::ZERO; terms];
        let (mut measures, mut squares) = (Measures::default(), Ball::ZERO);
        let mut start = 0;
        for part in parts {
            let mut over = Overlap {
                gap: Sums::default(),
                gap_peak: Upper::ZERO,
                whole: Sums::default(),
                basis: smallvec![Sums::default(); terms],
            };
            for (in_part, run) in self.overlaps(count, start, part.count) {
                let powers = self.powers(&run);
                let whole = joined.curve(self, joined.min, &run);
                let mut gap = part.curve(self, joined.min, &in_part);
                gap.add_scaled(-Ball::ONE, &whole);
                over.gap.add(&gap, &powers);
                over.gap_peak = over.gap_peak.max(gap.magnitude() + gap.error());
                over.whole.add(&whole, &powers);
                for (k, projection) in projections.iter_mut().enumerate() {
                    let function = self.model().basis(k, count, &run);
                    *projection += gap.dot(&function, &powers);
                    over.basis[k].add(&function, &powers);
                }
                let uncentred = joined.curve(self, 0.0, &run);
                measures.fit_peak =
                    measures.fit_peak.max(uncentred.magnitude() + uncentred.error());
            }
            start += part.count;

            // Bounds `<e, h>`, where `h` leaves the part's family only as `outside` does.
            let with_residual = |h: &Sums, outside: &Sums| {
                let distance = if self.model().is_polynomial() {
                    Upper::ZERO
                } else {
                    outside.spread(part.count)
                };
                part.measures.slack * h.norm() + part.measures.norm * distance
            };
            for (projection, function) in projections.iter_mut().zip(&over.basis) {
                *projection = projection.widen(with_residual(function, function));
            }
            let cross = with_residual(&over.gap, &over.whole);
            squares += (part.measures.squares() + over.gap.squares).widen(cross + cross);
            measures.l1 += part.measures.l1 + over.gap.norm() * Upper::root_of(part.count);
            measures.peak = measures.peak.max(part.measures.peak + over.gap_peak);
        }

        let norm = squares.magnitude().sqrt().min(measures.l1);
        let least_norm = squares.least_magnitude().sqrt().next_down();
        let slack =
            self.projection_norm(count, &projections).max(Upper::distance(norm.get(), least_norm));
        Measures {
            l1: measures.l1.min(norm * Upper::root_of(count)),
            peak: measures.peak.min(norm),
            norm,
            slack: slack.min(norm),
            ..measures
        }
    }

    /// Summarises a segment from samples that are within the given errors of its values, whose
    /// true extremes are known.
    pub fn fit_samples(
        self,
        samples: &mut [f64],
        (min, max): (f64, f64),
        peak_error: Upper,
        error_norm: Upper,
    ) -> Summary {
        // This moves no sample away from its value.
        samples.iter_mut().for_each(|sample| *sample = sample.max(min).min(max));
        self.fit_near(samples, (min, max), peak_error, error_norm)
    }

    /// The same, for samples that lie within the limits of the values.
    pub fn fit_near(
        self,
        samples: &[f64],
        (min, max): (f64, f64),
        peak_error: Upper,
        error_norm: Upper,
    ) -> Summary {
        let mut summary = self.fit_between(samples, min, max);
        if min < max {
            let measures = &mut summary.measures;
            measures.l1 += error_norm * Upper::root_of(summary.count);
            measures.peak += peak_error;
            // The sum rounds up, so take what it really added.
            let added = Upper::distance((measures.norm + error_norm).get(), measures.norm.get());
            measures.norm += error_norm;
            measures.slack += added + error_norm;
        }
        summary
    }
}
