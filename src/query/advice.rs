//! Why an answer is not as good as was asked for, and the words for it.

use super::answer::{Answer, Goal};

/// What the user could change to get a better answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advice {
    /// The trees were read to the end, and this bound is the best that they give.
    OutOfReach {
        bound: f64,
        has_samples: bool,
        would_do_as_relative: bool,
    },
    /// They were read to the end, and a divisor may still be zero.
    MaybeUndefined {
        has_samples: bool,
    },
    /// The samples of so many points are too rough to tell whether they pass a filter.
    Undecided(u32),
    Overflow,
    /// The frontier grew to its limit.
    FrontierFull,
    /// The series overlap in time, but have few of their times in common.
    FewSharedTimes {
        shared: u32,
        possible: u32,
        cause: Mismatch,
    },
}

/// Why series share few times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    NoStep,
    LagOffStep,
    EmptyBins,
}

impl Advice {
    /// For the last answer that the trees give.
    pub(super) fn out_of_reach(
        answer: &Answer,
        goal: Goal,
        is_defined: bool,
        has_samples: bool,
    ) -> Self {
        match answer.bound().zip(answer.value) {
            _ if !is_defined => Self::MaybeUndefined { has_samples },
            None => Self::Overflow,
            Some((bound, value)) => {
                let would_do_as_relative =
                    matches!(goal, Goal::Absolute(eps) if bound <= eps * value.abs());
                Self::OutOfReach { bound, has_samples, would_do_as_relative }
            }
        }
    }

    /// What happened, and what the user can do about it.
    pub fn words(&self) -> (String, &'static str) {
        const UNREACHED: &str = "the trees cannot reach the requested eps";
        match *self {
            Self::OutOfReach { bound, has_samples, would_do_as_relative } => (
                match bound {
                    0.01..1e4 => format!("{UNREACHED}: their best bound is {bound:.3}"),
                    _ => format!("{UNREACHED}: their best bound is {bound:.1e}"),
                },
                match (would_do_as_relative, has_samples) {
                    (true, _) => "eps is in the answer's own units. Raise it, or pass relative => true to make it a share of the answer.",
                    (_, true) => "Raise eps, or if the samples are rounded, build the trees with more sample_bits.",
                    (_, false) => "Raise eps, or build the trees with samples or a smaller kappa.",
                },
            ),
            Self::MaybeUndefined { has_samples } => (
                "the trees cannot tell whether the result is defined: a series may be constant over these times, or a divisor zero".into(),
                match has_samples {
                    true => "Ask about a longer range, or if the samples are rounded, build the trees with more sample_bits.",
                    false => "Ask about a longer range, or build the trees with samples.",
                },
            ),
            Self::Undecided(points) => (
                format!("{UNREACHED}: the samples cannot tell whether {points} of the points pass the filter"),
                "Those are at or very near a limit. Move it off the values that readings have, as in a > 20.001, or round the readings when building.",
            ),
            Self::Overflow => (
                format!("{UNREACHED}: the result or a part of it is too large for a float8"),
                "Leave out any sentinel readings, or divide each series by its scale before multiplying.",
            ),
            Self::FrontierFull => (
                "the query stopped at the most nodes that it can hold in memory".into(),
                "Raise eps, or build the trees with samples or a larger kappa.",
            ),
            Self::FewSharedTimes { shared, possible, cause } => (
                match shared {
                    0 => format!("the trees overlap in time, but share none of up to {possible} times"),
                    _ => format!("the trees overlap in time, but share only {shared} of up to {possible} times"),
                },
                match cause {
                    Mismatch::NoStep => "Build them with the same step, such as segtree_agg(ts, value, '1 s'), and use lags that are multiples of it.",
                    Mismatch::LagOffStep => "Use lags that are multiples of their step.",
                    Mismatch::EmptyBins => "Their readings fall in different bins. Build them with a longer step, or with the fill option.",
                },
            ),
        }
    }
}
