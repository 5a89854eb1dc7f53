//! A function known point by point, for the sums that have no closed form.

use super::kernels::{self, sum_roundings};
use super::{Ball, UNIT, Upper, gamma};

/// Values that are within `error`, in the L2 norm, of the function they stand for.
pub struct Dense {
    values: Vec<f64>,
    error: Upper,
    scan: kernels::Scan,
    /// Bounds every value.
    peak: Upper,
    /// Bounds the L2 norm of the values.
    norm: Upper,
}

impl Dense {
    /// `values − centre`, where `values` are within `error` of the truth.
    pub fn centred(values: &[f64], centre: f64, error: Upper) -> Self {
        let (given, mut values) = (values, vec![0.0; values.len()]);
        let scan = kernels::centre(given, centre, &mut values);
        let peak = Upper::distance(scan.min, centre).max(Upper::distance(scan.max, centre));
        let squares = kernels::enclose_squares(scan.squares, values.len()).magnitude();
        let norm = squares.sqrt().min(Upper::root_of(values.len() as u32) * peak);
        Self { values, error: error + Upper::new(UNIT) * norm, scan, peak, norm }
    }

    /// A sum of some functions over the same points, of which there is at least one, each times a factor.
    pub fn combine<'d>(terms: impl ExactSizeIterator<Item = (Ball, &'d Self)>) -> Self {
        let (rounding, mut values, mut error) = (gamma(terms.len()), Vec::new(), Upper::ZERO);
        for (factor, term) in terms {
            values.resize(term.values.len(), 0.0);
            values
                .iter_mut()
                .zip(&term.values)
                .for_each(|(sum, value)| *sum += factor.mid() * value);
            let of_factor = factor.radius() + rounding * factor.magnitude();
            error += factor.magnitude() * term.error + of_factor * term.norm;
        }
        Self::centred(&values, 0.0, error)
    }

    #[must_use]
    pub fn less(&self, centre: f64) -> Self {
        Self::centred(&self.values, centre, self.error)
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn error(&self) -> Upper {
        self.error
    }

    /// Bounds the function's largest magnitude, if all of its error is that of centring.
    pub fn peak(&self) -> Upper {
        self.peak
    }

    /// Bounds the function's L2 norm.
    pub fn norm(&self) -> Upper {
        self.norm + self.error
    }

    pub fn sum(&self) -> Ball {
        let error = self.rounding() * self.norm + self.error;
        Ball::new(self.scan.sum, error * Upper::root_of(self.values.len() as u32))
    }

    pub fn dot(&self, other: &Self) -> Ball {
        let same = std::ptr::eq(self, other);
        let dot = if same { self.scan.squares } else { kernels::dot(&self.values, &other.values) };
        let error = self.rounding() * (self.norm * other.norm)
            + self.error * (other.norm + other.error)
            + other.error * self.norm;
        Ball::new(dot, error)
    }

    pub fn times(&self, other: &Self) -> Self {
        let values: Vec<f64> = self.values.iter().zip(&other.values).map(|(a, b)| a * b).collect();
        let error = Upper::new(UNIT) * (self.norm * other.peak)
            + self.error * (other.peak + other.error)
            + other.error * self.peak;
        Self::centred(&values, 0.0, error)
    }

    fn rounding(&self) -> Upper {
        gamma(sum_roundings(self.values.len()) + 1)
    }
}
