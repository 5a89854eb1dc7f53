//! The one rule for replacing the stored trees of a key and period by those that its rows give now.
//!
//! A tree may lose readings only if a user is known to have asked for that. The rule counts real readings,
//! since `fill` gives a period whose rows are gone as many points as it had. Trees can be written only with a
//! [`Permit`], and only this rule makes one.

use super::Cause;
use crate::format::Reader;
use crate::series::{Axis, Fill};
use crate::tree::Coverage;

/// What the rule needs to know of one tree.
#[derive(Clone, Copy, Debug)]
pub struct Contents {
    /// `None` for a filled tree of release 0.2.0 or earlier.
    coverage: Option<Coverage>,
    /// Whether the tree states its coverage. One of release 0.2.0 or earlier does not, whatever its bins have.
    is_counted: bool,
    points: u32,
    /// The times of its first and last points, for a tree that has no `coverage`.
    span: Coverage,
    is_filled: bool,
    /// The least, the mean and the greatest value.
    values: [f64; 3],
}

impl Contents {
    /// `None` for a damaged tree, which has nothing to lose.
    pub fn of(tree: &Reader<'_>) -> Option<Self> {
        let (header, root) = (tree.header(), tree.root().ok()?);
        Some(Self {
            coverage: header.coverage(),
            is_counted: header.stored_coverage.is_some(),
            points: tree.points(),
            span: header.coverage_of_points(),
            is_filled: header.recipe.options.fill != Fill::None,
            values: [root.summary().min, root.summary().mean(), root.summary().max],
        })
    }

    /// The number of its readings, or of its points if the tree does not say.
    pub fn readings(&self) -> u64 {
        self.coverage.map_or(self.points.into(), |coverage| coverage.readings)
    }

    /// Whether two trees have the same values, as far as their roots show and but for rounding.
    fn resembles(&self, other: &Self) -> bool {
        let tolerance = 1e-9 * self.values[0].abs().max(self.values[2].abs());
        let is_near = |(own, others): (&f64, &f64)| (own - others).abs() <= tolerance;
        self.points == other.points && self.values.iter().zip(&other.values).all(is_near)
    }
}

/// Proves that the rule has allowed a replacement.
pub struct Permit(());

/// What is known of the changes to the rows of a key and period.
pub struct Evidence<'a> {
    /// The causes that are logged for the period. It has none if it is rebuilt only because
    /// a neighbour's readings fill it.
    pub causes: Vec<Cause>,
    /// Whether an earlier refresh found rows of it gone, and kept its trees.
    pub is_kept: bool,
    /// Whether it is old enough to be frozen, so that retention may be removing its rows.
    pub is_expired: bool,
    /// Gives the readings that a column's rows have within the span of a stored tree. Later rows do not count, so
    /// they cannot make up for any that are gone.
    pub readings_within: &'a dyn Fn(usize, Coverage) -> Coverage,
    /// Says whether rows of it have been deleted since the causes were taken from the log.
    pub has_later_deletions: &'a dyn Fn() -> bool,
}

impl Evidence<'_> {
    /// Takes the stored and the new tree of each value column. `None` says to keep the stored trees.
    pub fn permit(&self, stored: &[Option<Contents>], new: &[Option<Contents>]) -> Option<Permit> {
        let differs = |(stored, new): (&Option<Contents>, &Option<Contents>)| {
            stored.is_some_and(|stored| self.differs_unexplained(&stored, new.as_ref()))
        };
        let loses = self.are_readings_gone(stored) || stored.iter().zip(new).any(differs);
        (!loses || self.is_loss_wanted()).then_some(Permit(()))
    }

    /// Whether the rows alone already show that [`permit`](Self::permit) would keep the stored trees.
    pub fn lacks_readings(&self, stored: &[Option<Contents>]) -> bool {
        self.are_readings_gone(stored) && !self.is_loss_wanted()
    }

    fn are_readings_gone(&self, stored: &[Option<Contents>]) -> bool {
        stored.iter().enumerate().any(|(column, stored)| {
            stored.is_some_and(|stored| match stored.coverage {
                Some(had) => !(self.readings_within)(column, had).includes(had),
                None => self.is_kept && (self.readings_within)(column, stored.span).readings == 0,
            })
        })
    }

    fn has(&self, cause: Cause) -> bool {
        self.causes.contains(&cause)
    }

    /// Whether rows may have gone in another way than by a statement that was meant to change the trees.
    fn is_in_doubt(&self) -> bool {
        self.is_kept || self.is_expired || self.has(Cause::Doubted) || self.has(Cause::Gone)
    }

    fn is_loss_wanted(&self) -> bool {
        !self.is_in_doubt() && (self.has(Cause::Changed) || (self.has_later_deletions)())
    }

    /// Whether a new tree shows a loss that the count of the stored tree's readings cannot.
    fn differs_unexplained(&self, stored: &Contents, new: Option<&Contents>) -> bool {
        // Filled points come and go with the readings around them, so they count only when in doubt.
        let counts_points = !stored.is_filled || self.is_in_doubt();
        let Some(new) = new.filter(|new| new.points >= stored.points) else { return counts_points };
        let has_grown = new.points > stored.points;
        let lacks_count = !stored.is_counted && new.is_counted && (stored.is_filled || !has_grown);
        if !lacks_count || !self.is_in_doubt() || new.resembles(stored) {
            return false;
        }
        // The stored readings cannot be counted, so any change must be explained by a logged write.
        let is_explained = has_grown || self.has(Cause::Added) || self.has(Cause::Changed);
        let may_have_lost =
            self.is_kept || self.has(Cause::Gone) || (self.is_expired && self.has(Cause::Changed));
        may_have_lost || !is_explained || new.readings() == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A filled tree of 24 points, and the hours of its readings.
    type Filled = (Contents, &'static [i64]);

    fn filled(hours: &'static [i64], mean: f64) -> Filled {
        let (coverage, span) =
            (Some(Coverage::of(hours.iter().copied(), 1)), Coverage::of(0..24, 1));
        let values = [0.0, mean, 9.0];
        (Contents { coverage, is_counted: true, points: 24, span, is_filled: true, values }, hours)
    }

    fn is_permitted(
        causes: &[Cause],
        is_expired: bool,
        stored: Contents,
        (new, hours): Filled,
    ) -> bool {
        let within = |_, span: Coverage| {
            Coverage::of(
                hours.iter().copied().filter(|hour| (span.first..=span.last).contains(hour)),
                1,
            )
        };
        let evidence = Evidence {
            causes: causes.to_vec(),
            is_kept: false,
            is_expired,
            readings_within: &within,
            has_later_deletions: &|| false,
        };
        evidence.permit(&[Some(stored)], &[Some(new)]).is_some()
    }

    #[test]
    fn only_a_logged_change_of_a_live_period_may_lose_readings() {
        let stored = filled(&[3, 6, 9], 1.0).0;
        for fewer in [&[][..], &[3], &[4, 6, 8, 9], &[3, 6, 7, 8], &[3, 9, 10, 11]]
            .map(|hours| filled(hours, 2.0))
        {
            for subset in 0..16 {
                let causes = Cause::ALL.into_iter().filter(|&cause| subset >> cause as u8 & 1 == 1);
                let causes: Vec<_> = causes.collect();
                let is_wanted = causes.last() == Some(&Cause::Changed);
                assert_eq!(is_permitted(&causes, false, stored, fewer), is_wanted);
                assert!(!is_permitted(&causes, true, stored, fewer));
                assert!(is_permitted(&causes, true, stored, filled(&[3, 5, 6, 9], 2.0)));
            }
        }
    }

    #[test]
    fn in_doubt_a_tree_with_no_count_changes_only_by_a_logged_write() {
        let stored = Contents { coverage: None, is_counted: false, ..filled(&[], 1.0).0 };
        let (same, other, flat) = (filled(&[3], 1.0), filled(&[3], 2.0), filled(&[], 2.0));
        assert!(is_permitted(&[Cause::Doubted], false, stored, same));
        assert!(is_permitted(&[Cause::Added, Cause::Doubted], false, stored, other));
        assert!(is_permitted(&[Cause::Changed], false, stored, flat));
        assert!(!is_permitted(&[Cause::Doubted], false, stored, other));
        assert!(!is_permitted(&[Cause::Added, Cause::Doubted], false, stored, flat));
        assert!(!is_permitted(&[Cause::Added, Cause::Changed], true, stored, other));
    }
}
