//! With `fill`, a period's trees depend on the readings on either side of it. This finds how far a rebuild
//! reaches, and what to fill from where those readings are gone.

use crate::Result;
use crate::periods::{Rows, Side, Stretch};
use crate::pg::raw::value::Value;
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::tables::trees::{self, Held, Trees};

/// Has the neighbours of a period whose trees are kept filled from the ends of those trees, and not from its rows.
pub fn carry_on(rows: &mut Rows<'_>, period: i64, kept: &Held) -> Result<()> {
    for column in 0..kept.columns() {
        let mut ends = Vec::new();
        for side in [Side::Before, Side::After] {
            ends.extend(
                kept.tree(column).map(|tree| trees::end_point(tree, side)).transpose()?.flatten(),
            );
        }
        ends.dedup_by_key(|(time, _)| *time);
        if !ends.is_empty() {
            rows.substitute(column, period, &ends)?;
        }
    }
    Ok(())
}

/// The trees of one key around the rows that have been read.
pub struct Neighbours<'t> {
    tracking: &'t Tracking,
    trees: Trees<'t>,
    key: &'t [Value],
    /// The periods that are not frozen, and those whose rows have been read.
    live: Stretch,
    read: Stretch,
}

impl<'t> Neighbours<'t> {
    pub fn new(tracking: &'t Tracking, key: &'t [Value], live: Stretch, read: Stretch) -> Self {
        Self { tracking, trees: Trees::of(tracking), key, live, read }
    }

    /// The periods whose trees depend on the rows of a stretch; `None` if more must be read to build them.
    pub fn reach(&self, rows: &mut Rows<'_>, stretch: Stretch) -> Result<Option<Stretch>> {
        if !self.find_readings(rows, stretch)? {
            return Ok(None);
        }
        // With no reading left on a side, the trees there may still have points that were filled in.
        let (mut reach, gap) = (rows.reach(stretch), self.tracking.recipe.options.max_gap);
        let length = i128::from(self.tracking.calendar.length);
        let near = gap.map_or(self.read, |gap| stretch.widened(i128::from(gap) + length));
        for (side, beside) in [
            (Side::Before, Stretch { until: stretch.since, ..near }),
            (Side::After, Stretch { since: stretch.until, ..near }),
        ] {
            let lacking = rows.lacking(stretch, side).into_iter();
            let extents = lacking.filter_map(|column| self.trees.extent(self.key, column, beside));
            reach = extents.fold(reach, Stretch::hull);
        }
        let reach = reach.within(self.live);
        let is_read = reach.within(self.read) == reach && self.find_readings(rows, reach)?;
        Ok(is_read.then_some(reach))
    }

    /// Says whether the rows have each column's nearest readings beside a stretch, if any matter.
    fn find_readings(&self, rows: &mut Rows<'_>, stretch: Stretch) -> Result<bool> {
        for side in [Side::Before, Side::After] {
            for column in rows.lacking(stretch, side) {
                if rows.may_fill_from_beyond(stretch, self.read, side)
                    && self.trees.beside(self.key, column, self.read, side).is_some()
                {
                    return Ok(false);
                }
                // Where the rows are gone, a value carries on from the last point that was frozen.
                if side == Side::Before
                    && let Some(frozen) = self.trees.beside(self.key, column, self.live, side)
                    && let Some((time, value)) = trees::end_point(frozen, Side::After)?
                {
                    rows.start_with(column, time, value);
                }
            }
        }
        Ok(true)
    }
}
