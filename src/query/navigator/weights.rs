//! How much the error of each moment widens the answer, found by narrowing them one at a time.

use super::Navigator;
use crate::host;
use crate::query::formula::Knowledge;

/// The shares of their widths at which the moments are tried. A clamp or a division by an interval
/// around zero can hide every effect at full width.
const SHARES: [f64; 5] = [1.0, 1.0 / 8.0, 1.0 / 128.0, 1.0 / 4096.0, 1.0 / 1_048_576.0];

/// The number of a domain, and of one of its moments.
type Place = (usize, usize);

impl Navigator<'_> {
    /// Gives every frontier its weights.
    pub(super) fn weigh(&mut self) {
        let mut doubtful = Vec::new();
        for (domain, totals) in self.totals.iter().enumerate() {
            let moments =
                totals.iter().enumerate().filter(|(_, total)| total.residuals.is_reducible());
            doubtful.extend(moments.map(|(moment, _)| (domain, moment)));
        }
        let weights = if doubtful.len() == 1 { vec![1.0] } else { self.sensitivities(&doubtful) };
        for (domain, (frontier, totals)) in self.frontiers.iter_mut().zip(&self.totals).enumerate()
        {
            let mut scales = vec![0.0; totals.len()];
            for (&(_, moment), &weight) in
                doubtful.iter().zip(&weights).filter(|(place, _)| place.0 == domain)
            {
                scales[moment] = if weight.is_finite() { weight.max(0.0) } else { 0.0 };
            }
            frontier.weigh(&scales, totals);
        }
    }

    fn sensitivities(&self, doubtful: &[Place]) -> Vec<f64> {
        let moment = |&(domain, moment): &Place| self.knowledge[domain].moments[moment];
        let mut trial = self.knowledge.clone();
        let width_with = |trial: &mut [Knowledge], places: &[Place], share: f64| {
            host::check_interrupts();
            places
                .iter()
                .for_each(|place| trial[place.0].moments[place.1] = moment(place).scaled(share));
            self.formula.evaluate(trial).map_or(f64::NAN, |interval| interval.width())
        };
        for share in SHARES {
            let halved = width_with(&mut trial, doubtful, share / 2.0);
            let full = width_with(&mut trial, doubtful, share);
            if full.is_finite() && halved < 0.75 * full {
                let gain = |place: &Place| {
                    let gain = full - width_with(&mut trial, &[*place], share / 2.0);
                    trial[place.0].moments[place.1] = moment(place).scaled(share);
                    gain / (share * moment(place).width())
                };
                return doubtful.iter().map(gain).collect();
            }
        }
        // With nothing to go by, every moment is to shrink in proportion.
        doubtful.iter().map(|place| moment(place).width().recip()).collect()
    }
}
