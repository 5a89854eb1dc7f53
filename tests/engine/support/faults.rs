//! Readings with the faults that sensors have.

use std::ops::Range;

use rand::Rng as _;

use super::Rng;
use super::generate::pick;

pub const SENTINELS: [f64; 5] = [-9999.0, 65535.0, 9.9e37, 3.4e38, -3.4e38];

fn stretch(rng: &mut Rng, count: usize) -> Range<usize> {
    let start = rng.random_range(0..count);
    start..count.min(start + pick(rng, &[17, 24, 40, 300, 2000]))
}

/// Ordinary readings with a few faults, and the places at which those start and end.
pub fn readings(rng: &mut Rng, count: usize) -> (Vec<f64>, Vec<usize>) {
    let (period, noise, slope) =
        (pick(rng, &[7.0, 229.0]), pick(rng, &[0.0, 0.05, 1.0]), pick(rng, &[0.0, 0.0, 0.02]));
    let ordinary = |t: usize| {
        20.0 + (t as f64 / period).sin() + slope * t as f64 + noise * rng.random_range(-1.0..1.0)
    };
    let mut values: Vec<f64> = (0..count).map(ordinary).collect();
    let mut edges = vec![0];

    if rng.random_bool(0.4) {
        let (quiet, share) = (stretch(rng, count), pick(rng, &[0.0, 0.0, 0.002, 0.02]));
        let level = values[quiet.start];
        values[quiet.clone()]
            .iter_mut()
            .for_each(|value| *value = level + share * rng.random_range(-1.0..1.0));
        edges.extend([quiet.start, quiet.end]);
    }
    for _ in 0..pick(rng, &[0, 0, 1, 3]) {
        let (at, jump) = (rng.random_range(0..count), pick(rng, &[300.0, -5e3, 5e6]));
        values[..at].iter_mut().for_each(|value| *value += jump);
        edges.push(at);
    }
    let (factor, is_real) = (pick(rng, &[None, Some(10.0), Some(1000.0)]), rng.random_bool(0.3));
    for value in &mut values {
        *value = factor.map_or(*value, |factor: f64| (*value * factor).round() / factor);
    }
    for _ in 0..pick(rng, &[0, 1, 1, 3]) {
        let (sentinel, rate) = (pick(rng, &SENTINELS), pick(rng, &[1.0, 1.0, 0.5, 0.03, 0.002]));
        let faulty =
            if rng.random() { stretch(rng, count) } else { 0..count * usize::from(rate < 1.0) };
        values[faulty.clone()]
            .iter_mut()
            .filter(|_| rng.random_bool(rate))
            .for_each(|value| *value = sentinel);
        edges.extend([faulty.start, faulty.end]);
    }
    values.iter_mut().filter(|_| is_real).for_each(|value| *value = f64::from(*value as f32));
    (values, edges)
}
