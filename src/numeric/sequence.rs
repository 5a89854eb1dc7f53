//! An interval around the mean of bounded draws that holds with a given probability, whenever one stops.
//!
//! It is the predictable plug-in empirical-Bernstein confidence sequence of Waudby-Smith and Ramdas
//! (arXiv 2010.09686), with each end scaled by the distance to its own limit.

use super::Interval;

/// The largest share of its stake that a bet risks.
const BOLDEST: f64 = 0.95;

/// Covers the rounding of the sums here, as a share of the limits' width.
const PADDING: f64 = 1e-9;

/// The evidence for one end. For the upper end, every number is negated.
#[derive(Clone, Copy, Debug, Default)]
struct Bets {
    stakes: f64,
    winnings: f64,
}

#[derive(Clone, Debug)]
pub struct ConfidenceSequence {
    /// Holds every draw.
    limits: Interval,
    /// The logarithm of one over the chance that one end is ever wrong.
    evidence: f64,
    /// The half-width for which the bets are sized.
    aim: f64,
    /// These start from one made-up draw, and only size the bets.
    count: f64,
    mean: f64,
    variation: f64,
    bets: [Bets; 2],
    interval: Interval,
}

impl ConfidenceSequence {
    /// `risk` is the chance that any of its intervals is wrong.
    pub fn new(limits: Interval, risk: f64, aim: f64) -> Self {
        Self {
            limits,
            evidence: libm::log(2.0 / risk),
            aim,
            count: 0.0,
            mean: limits.mid(),
            variation: (limits.width() / 8.0).powi(2),
            bets: Default::default(),
            interval: limits,
        }
    }

    /// Takes an interval around a draw.
    pub fn add(&mut self, draw: Interval) {
        let (draw, variance) = (draw.within(self.limits), self.variation / (self.count + 1.0));
        let aim = self.aim.max((variance / (self.count + 1.0)).sqrt() / 4.0);
        let ends = [(self.limits.lo, self.mean, draw.lo), (-self.limits.hi, -self.mean, -draw.hi)];
        let [lo, hi] = [0, 1].map(|end| {
            let ((limit, mean, draw), bets) = (ends[end], &mut self.bets[end]);
            let room = (mean - limit).max(self.limits.width() / 64.0);
            let share = (aim * room / (variance + aim * room)).min(BOLDEST);
            let penalty = (-libm::log1p(-share) - share) * ((draw - mean) / room).powi(2);
            bets.stakes += share / room;
            bets.winnings += share / room * draw - penalty;
            (bets.winnings - self.evidence) / bets.stakes - PADDING * self.limits.width()
        });
        self.interval = Interval::new(lo, -hi).within(self.interval);

        self.count += 1.0;
        let deviation = draw.mid() - self.mean;
        self.variation += if self.count > 1.0 { deviation * deviation } else { 0.0 };
        self.mean += deviation / self.count;
    }

    pub fn interval(&self) -> Interval {
        self.interval
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of runs in which the interval ever leaves the mean out, and its last half-width.
    fn run(mean: f64, draw: impl Fn(&mut fastrand::Rng) -> f64) -> (f64, f64) {
        let (mut misses, mut reach) = (0.0, 0.0);
        for seed in 0..400 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut sequence = ConfidenceSequence::new(Interval::new(-1.0, 1.0), 0.1, 0.01);
            (0..500).for_each(|_| sequence.add(Interval::point(draw(&mut random))));
            misses += f64::from(sequence.interval().nearest(mean) != mean);
            reach = sequence.interval().width() / 2.0;
        }
        (misses / 400.0, reach)
    }

    #[test]
    fn it_holds_for_steady_rare_and_even_draws_and_narrows_where_they_agree() {
        let steady = run(0.3, |random| 0.27 + 0.06 * random.f64());
        assert!(steady.0 <= 0.1 && steady.1 < 0.01, "{steady:?}");
        let rare = run(0.5 - 1.5 * 0.004, |random| if random.f64() < 0.004 { -1.0 } else { 0.5 });
        let even = run(0.0, |random| if random.bool() { 1.0 } else { -1.0 });
        assert!(rare.0 <= 0.1 && even.0 <= 0.1, "{rare:?} and {even:?}");
    }
}
