//! Sets of periods.

use super::Stretch;

/// In order, with none empty, and no two that touch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretches(Vec<Stretch>);

impl FromIterator<Stretch> for Stretches {
    fn from_iter<I: IntoIterator<Item = Stretch>>(stretches: I) -> Self {
        let mut all: Vec<_> = stretches.into_iter().filter(|one| !one.is_empty()).collect();
        all.sort_unstable_by_key(|one| one.start());
        all.dedup_by(|next, last| {
            let touches = last.end() >= next.start();
            *last = if touches { last.hull(*next) } else { *last };
            touches
        });
        Self(all)
    }
}

impl Stretches {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Stretch> {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[must_use]
    pub fn within(&self, other: Stretch) -> Self {
        self.iter().map(|one| one.within(other)).collect()
    }

    pub fn overlaps(&self, other: Stretch) -> bool {
        let next = self.0.partition_point(|one| one.end() <= other.start());
        self.0.get(next).is_some_and(|one| !one.within(other).is_empty())
    }

    /// What it leaves of a stretch.
    #[must_use]
    pub fn gaps(&self, whole: Stretch) -> Self {
        let starts = [whole.start()].into_iter().chain(self.iter().map(Stretch::end));
        let ends = self.iter().map(Stretch::start).chain([whole.end()]);
        let gaps = starts.zip(ends).filter(|(start, end)| start < end);
        gaps.map(|(start, end)| Stretch::new(start, end).within(whole)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(ends: &[(i128, i128)]) -> Stretches {
        ends.iter().map(|&(start, end)| Stretch::new(start, end)).collect()
    }

    #[test]
    fn a_set_and_its_gaps_share_nothing_and_cover_all() {
        let some = set(&[(8, 9), (0, 3), (3, 5), (1, 2), (7, 7)]);
        assert_eq!(some, set(&[(0, 5), (8, 9)]));
        assert_eq!(some.gaps(Stretch::new(2, 12)), set(&[(5, 8), (9, 12)]));
        let gaps = some.gaps(Stretch::ALL);
        assert!(!gaps.iter().any(|gap| some.overlaps(gap)) && some.overlaps(Stretch::new(4, 6)));
        let all: Stretches = some.iter().chain(gaps.iter()).collect();
        assert!(all.gaps(Stretch::ALL).is_empty());
    }
}
