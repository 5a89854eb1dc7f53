//! Where in its interval a result is likely to lie.
//!
//! The middle takes the residuals of two series as uncorrelated. But they mostly correlate as the detail
//! that was read last did, which shows in how far the middle moved as the interval narrowed.

use crate::numeric::Interval;

/// Finer detail correlates less. This share measures best on real pairs.
const PERSISTENCE: f64 = 0.75;

/// A bias of up to this share is not worth more reading.
const SLIGHT: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct BiasCorrection {
    /// Two earlier intervals. The first is at least twice as wide as the second.
    wide: Interval,
    recent: Interval,
    share: f64,
}

impl BiasCorrection {
    /// Starts from what is known before anything is read.
    pub fn new(limits: Interval) -> Self {
        Self { wide: limits, recent: limits, share: 0.0 }
    }

    /// Takes the next interval, and whether residuals of a product are what keeps it wide.
    pub fn follow(&mut self, now: Interval, is_open: bool) {
        if 2.0 * now.width() <= self.recent.width() {
            (self.wide, self.recent) = (self.recent, now);
        }
        let slope = 2.0 * (now.mid() - self.wide.mid()) / (self.wide.width() - now.width());
        let is_telling = is_open && self.wide.is_bounded() && slope.is_finite();
        self.share = if is_telling { PERSISTENCE * slope.clamp(-1.0, 1.0) } else { 0.0 };
    }

    /// The share of eps to aim for: an answer that leans needs a narrower interval for the same bound.
    pub fn narrowing(self) -> f64 {
        1.0 / (1.0 + (self.share.abs() - SLIGHT).max(0.0))
    }

    /// The distance from the middle, with its sign, as a share of that to an end.
    pub fn share(self) -> f64 {
        self.share
    }
}
