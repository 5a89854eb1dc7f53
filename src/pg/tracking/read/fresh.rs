//! Builds trees from the rows of stale periods, for one query. The rows are read as the caller.

use std::collections::BTreeMap;
use std::iter;

use pgrx::pg_sys;

use super::access::Access;
use crate::format::Reader;
use crate::periods::{Side, Stretch, Stretches};
use crate::pg::raw::catalog::is_built_in;
use crate::pg::raw::cleanup;
use crate::pg::raw::value::Value;
use crate::pg::settings;
use crate::pg::spi::{Parameters, Sql};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::tables::keys::{Key, KeyList};
use crate::pg::tracking::tables::source::{Group, Groups, as_floats, cast_of};
use crate::pg::tracking::times::Ticks;
use crate::{Error, Result, memory};

/// The nearest reading is looked for within so many periods, in turn, and then as far as it can be.
const PROBES: [i128; 4] = [1, 8, 64, 512];

/// Where the readings of a key with `fill` can be.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub extent: Stretch,
    /// The last point of the frozen trees.
    pub frozen: Option<(i64, f64)>,
}

pub struct Fresh<'a> {
    access: &'a Access,
    pub trees: BTreeMap<Key<'a>, Vec<Reader<'static>>>,
    bytes: usize,
    /// Where the keys are kept.
    memory: pg_sys::MemoryContext,
}

impl<'a> Fresh<'a> {
    /// It must not outlive the current memory context.
    pub fn new(access: &'a Access) -> Self {
        // SAFETY: this only reads a variable of the backend.
        let memory = unsafe { pg_sys::CurrentMemoryContext };
        Self { access, trees: BTreeMap::new(), bytes: 0, memory }
    }

    /// The trees of one key or of all, where there is no `fill`.
    pub fn build(&mut self, key: Option<&[Value]>, stale: &Stretches) -> Result<()> {
        stale.iter().try_for_each(|stretch| self.read(key, [stretch; 2], None))
    }

    /// The same with `fill`, for the periods of `needed` that depend on any that is stale. Gives those.
    pub fn build_filled(
        &mut self,
        key: &[Value],
        stale: &Stretches,
        needed: Stretch,
        Surroundings { extent, frozen }: Surroundings,
    ) -> Result<Stretches> {
        if needed.is_empty() {
            return Ok(Stretches::default());
        }
        let reach = |stretch| reach(self.access, key, stretch, extent);
        let near = if stale.within(needed) == *stale { needed } else { reach(needed) };
        let affected: Stretches = stale.within(near).iter().map(reach).collect();
        let affected = affected.within(needed);
        let reads: Vec<_> = affected.iter().map(|stretch| [stretch, reach(stretch)]).collect();
        reads.into_iter().try_for_each(|stretches| self.read(Some(key), stretches, frozen))?;
        Ok(affected)
    }

    /// Builds the trees of one stretch from the rows of another.
    fn read(
        &mut self,
        key: Option<&[Value]>,
        [stretch, read]: [Stretch; 2],
        frozen: Option<(i64, f64)>,
    ) -> Result<()> {
        let tracking = self.access.tracking().with_only(self.access.column);
        let list = key.map(KeyList::of).transpose()?;
        let groups = Groups::open(
            (Sql::as_caller(tracking.source.relation.oid), &tracking.source.relation.name),
            &tracking,
            read,
            list.as_ref(),
            !tracking.has_fill(),
        )?;
        let mut add_next = || -> Result<bool> {
            let Some(group) = groups.next() else { return Ok(false) };
            if key.is_none_or(|key| tracking.trees.keys.compare(key, &group.key).is_eq()) {
                self.add(&tracking, &group, stretch, frozen)?;
            }
            Ok(true)
        };
        // SAFETY: the only datums that are kept have been copied out.
        while unsafe { cleanup::in_own_memory(&mut add_next) }? {}
        Ok(())
    }

    fn add(
        &mut self,
        tracking: &Tracking,
        group: &Group,
        stretch: Stretch,
        frozen: Option<(i64, f64)>,
    ) -> Result<()> {
        let mut rows = group.rows(tracking)?;
        if let Some((time, value)) =
            frozen.filter(|_| !rows.lacking(stretch, Side::Before).is_empty())
        {
            rows.start_with(0, time, value);
        }
        let (keys, limit) = (&self.access.tracking().trees.keys, settings::build_memory());
        // SAFETY: the context outlives this.
        let trees = unsafe { keys.entry(&mut self.trees, &group.key, self.memory) };
        for period in rows.periods(stretch)? {
            for tree in rows.trees(period, limit)?.into_iter().flatten().flatten() {
                let mut bytes = Vec::new();
                tree.pieces().iter().try_for_each(|piece| memory::extend(&mut bytes, piece))?;
                self.bytes += bytes.capacity();
                if self.bytes > limit {
                    return Err(Error::StaleMemory { limit });
                }
                memory::push(trees, Reader::open(bytes)?)?;
            }
        }
        Ok(())
    }
}

/// The time of a reading of a key in a stretch: any, or with a side, the one that is nearest to what lies on the other.
pub fn reading(
    access: &Access,
    key: &[Value],
    stretch: Stretch,
    side: Option<Side>,
) -> Option<i64> {
    let (tracking @ Tracking { source, calendar, .. }, mut parameters) =
        (access.tracking(), Parameters::default());
    let (time, value) = (&source.time.quoted, &source.values[access.column]);
    let order =
        side.map_or("", |side| if side == Side::Before { "ORDER BY 1 DESC" } else { "ORDER BY 1" });
    let rows = format!(
        "FROM {} WHERE {} AND {}",
        source.relation.name,
        source.during(*calendar, stretch, &mut parameters),
        source.keys.equal(key, &mut parameters),
    );
    if is_built_in(value.of_type) {
        let is_finite = format!("abs({}{}) < 'Infinity'", value.quoted, cast_of(value));
        let first = format!("SELECT {time} {rows} AND {is_finite} {order} LIMIT 1");
        return Sql::as_caller(source.relation.oid).row::<Ticks>(&first, &parameters)?.0;
    }
    // The cast of a user's type runs in a statement of its own, which chooses the role for it.
    let all = format!("SELECT {time}, ARRAY[{}] {rows} {order}", value.without_domain());
    let cursor = Sql::as_caller(source.relation.oid).open::<(Ticks, Value)>(&all, &parameters);
    let next = || {
        let (Ticks(time), value) = cursor.next()?;
        let number = as_floats(tracking, value).elements().find_map(Value::get::<f64>);
        Some(time.filter(|_| number.is_some_and(f64::is_finite)))
    };
    // SAFETY: a time is no datum.
    iter::from_fn(|| unsafe { cleanup::in_own_memory(next) }).flatten().next()
}

/// A stretch with the periods as far as the nearest reading on either side, or as far as one could matter.
fn reach(access: &Access, key: &[Value], stretch: Stretch, extent: Stretch) -> Stretch {
    let Tracking { calendar, recipe, .. } = access.tracking();
    let length = i128::from(calendar.length);
    let near = |gap: i64| stretch.widened((i128::from(gap) / length + 1) * length);
    let limit = recipe.options.max_gap.map_or(extent, |gap| near(gap).within(extent));
    let on_side = |side: Side| {
        let beyond = stretch.beyond(side).within(limit);
        let probes = PROBES.map(|periods| stretch.widened(periods * length).within(beyond));
        let mut probes = probes.into_iter().filter(|&probe| probe != beyond).chain([beyond]);
        let found = probes.find_map(|probe| {
            (!probe.is_empty()).then(|| reading(access, key, probe, Some(side)))?
        });
        found.map_or(beyond, |time| calendar.covering(Some(time), Some(time)))
    };
    let sides = [Side::Before, Side::After].map(on_side);
    sides.into_iter().filter(|side| !side.is_empty()).fold(stretch, Stretch::hull)
}
