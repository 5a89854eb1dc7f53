//! What residuals add to a moment, and how much that widens the answer.

use smallvec::SmallVec;

use crate::numeric::{Ball, Interval, Upper, gamma};

/// What one residual adds to one moment: `shift`, give or take all the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Term {
    pub shift: f64,
    /// Rounding, which no step removes.
    pub settled: Upper,
    /// Error that reading more would remove.
    pub open: Upper,
    /// More of that, bounded in two ways. Over all residuals, the lesser total holds.
    pub either: [Upper; 2],
}

impl Term {
    pub fn is_reducible(&self) -> bool {
        [self.open, self.either[0], self.either[1]] != [Upper::ZERO; 3]
    }
}

/// One moment over some shared times.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    /// The sum of the fits' product.
    pub fits: Ball,
    /// The sum of so many terms, not rounded upwards.
    pub residuals: Term,
    terms: usize,
}

/// One for each monomial of a domain.
pub type Totals = SmallVec<[Total; 5]>;

impl From<Ball> for Total {
    fn from(fits: Ball) -> Self {
        Self { fits, ..Self::default() }
    }
}

impl Total {
    #[inline]
    pub fn add(&mut self, term: &Term) {
        let (sum, add) = (self.residuals, |a: Upper, b: Upper| Upper::new(a.get() + b.get()));
        self.terms += 1;
        self.residuals = Term {
            shift: sum.shift + term.shift,
            settled: add(sum.settled, term.settled),
            open: add(sum.open, term.open),
            either: [add(sum.either[0], term.either[0]), add(sum.either[1], term.either[1])],
        };
    }

    /// Holds the moment. No shift is negative, so their sum bounds their magnitudes.
    pub fn enclosure(&self) -> Interval {
        let Term { shift, settled, open, either } = self.residuals;
        let error = settled + open + either[0].min(either[1]);
        let rounding = gamma(self.terms) * (error + Upper::new(shift));
        (self.fits + Ball::new(shift, error + rounding)).into()
    }
}

/// How much the error of a moment widens the answer. It steers the work, and never enters a bound.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weight {
    pub scale: f64,
    /// The shares in which the two of [`Term::either`] count.
    pub sides: [f64; 2],
}

impl Weight {
    #[inline]
    pub fn cost(&self, term: &Term) -> f64 {
        let either = self.sides[0] * term.either[0].get() + self.sides[1] * term.either[1].get();
        self.scale * (term.open.get() + either)
    }
}
