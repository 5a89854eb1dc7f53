//! Why an answer is not as good as was asked for, and the words for it.

/// What the user could change to get a better answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advice {
    /// The trees were read to the end, and this bound, if any, is the best that they give.
    OutOfReach { bound: Option<f64>, has_samples: bool },
    /// The frontier grew to its limit.
    FrontierFull,
    /// The series overlap in time, but have few of their times in common.
    FewSharedTimes { shared: u32, possible: u32 },
}

impl Advice {
    /// What happened, and what the user can do about it.
    pub fn words(&self) -> (String, &'static str) {
        match *self {
            Self::OutOfReach { bound, has_samples } => (
                match bound {
                    Some(bound @ 0.01..1e4) => format!(
                        "the trees cannot reach the requested eps: their best bound is {bound:.3}"
                    ),
                    Some(bound) => format!(
                        "the trees cannot reach the requested eps: their best bound is {bound:.1e}"
                    ),
                    None => {
                        "the trees cannot reach the requested eps: they give no bound at all".into()
                    }
                },
                match (bound, has_samples) {
                    (_, false) => "Raise eps, or build the trees with samples or a smaller kappa.",
                    (Some(_), true) => {
                        "Raise eps, or if the samples are rounded, build the trees with more sample_bits."
                    }
                    (None, true) => "A divisor may be zero, or a product may overflow.",
                },
            ),
            Self::FrontierFull => (
                "the query stopped at the most nodes that it can hold in memory".into(),
                "Raise eps, or build the trees with samples or a larger kappa.",
            ),
            Self::FewSharedTimes { shared, possible } => (
                match shared {
                    0 => format!(
                        "the trees overlap in time, but share none of up to {possible} times"
                    ),
                    _ => format!(
                        "the trees overlap in time, but share only {shared} of up to {possible} times"
                    ),
                },
                "Build them with the same step, such as segtree_agg(ts, value, '1 s'), and use lags that are multiples of it.",
            ),
        }
    }
}
