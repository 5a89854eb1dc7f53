//! The coarser level of a tracking: the trees of [blocks](crate::periods::Block) of periods, merged.
//!
//! A block is only ever a copy. It goes when one of its trees changes, and a query that finds none reads the
//! periods' own trees.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use pgrx::pg_sys;

use super::keys::{self, Key, KeyColumns};
use super::trees::Trees;
use crate::Result;
use crate::format::{self, Forest, Reader, Source};
use crate::periods::{Side, Stretch};
use crate::pg::raw::cleanup;
use crate::pg::raw::datum::{self, Stored};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Parameters, Rest, Row};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::times::Ticks;
use crate::series::AxisKind;

/// The constraint by which the table is known.
pub const CONSTRAINT: &str = "segtree_merged CHECK (since < until)";

/// So many of a block's first bytes are in its row too, which spares most queries of its root a fetch.
const HEAD_BYTES: usize = 512;
const LEAST_WITH_A_HEAD: usize = 16 * HEAD_BYTES;

/// The columns before the keys, which are named as the log's are.
pub fn columns(tree_type: &str) -> String {
    format!(
        "NULL::uuid AS id, NULL::smallint AS value_number, NULL::bigint AS since, NULL::bigint AS until,
         NULL::bytea AS head, NULL::{tree_type} AS tree"
    )
}

pub struct Merged<'t> {
    tracking: &'t Tracking,
    name: &'t str,
    keys: KeyColumns,
}

impl<'t> Merged<'t> {
    /// `None` if its table has been dropped.
    pub fn of(tracking: &'t Tracking) -> Option<Self> {
        let name = &tracking.merged.as_ref()?.name;
        Some(Self { tracking, name, keys: tracking.trees.keys.numbered() })
    }

    /// Runs a statement on the blocks of a key and a column that overlap a stretch.
    fn on_blocks<R: Row>(
        &self,
        [verb, tail]: [&str; 2],
        key: &[Value],
        column: usize,
        stretch: Stretch,
    ) -> Vec<R> {
        let (calendar, mut parameters) = (self.tracking.calendar, Parameters::default());
        let earliest = stretch.since.and_then(|since| calendar.longest_block(since).since);
        let own = self.keys.equal(key, &mut parameters);
        let number = parameters.bind(column as i16 + 1);
        let [earliest, since] =
            [earliest, stretch.since].map(|end| parameters.bind(end.unwrap_or(i64::MIN)));
        let until = parameters.bind(stretch.until.unwrap_or(i64::MAX));
        let sql = format!(
            "{verb} FROM {} WHERE {own} AND value_number = {number}
             AND since >= {earliest} AND since < {until} AND until > {since} {tail}",
            self.name
        );
        self.tracking.sql.prepared().rows(&sql, &parameters)
    }

    /// The blocks of a key and a column that overlap a stretch, and that are `wanted`.
    pub fn read(
        &self,
        key: &[Value],
        column: usize,
        stretch: Stretch,
        is_wanted: impl Fn(Stretch) -> bool,
    ) -> Result<Vec<(Stretch, Reader<'static>)>> {
        let rows = self.on_blocks(["SELECT since, until, head, tree", ""], key, column, stretch);
        let open = |(own, head, tree): (Stretch, Option<Stored>, Option<Stored>)| {
            let tree = tree.filter(|_| is_wanted(own))?;
            let head = head.map(|head| head.with_bytes(<[u8]>::to_vec));
            Some(Reader::open_from(tree, head.unwrap_or_default()).map(|tree| (own, tree)))
        };
        rows.into_iter().filter_map(open).collect()
    }

    fn discard(&self, key: &[Value], column: usize, stretch: Stretch) -> bool {
        !self.on_blocks::<i64>(["DELETE", "RETURNING since"], key, column, stretch).is_empty()
    }

    /// Makes every block afresh.
    pub fn merge_all(&self) {
        let Tracking { sql, trees, calendar, .. } = self.tracking;
        sql.command(&format!("DELETE FROM {}", self.name));
        let periods = format!("array_agg({})", trees.time.quoted);
        let all = format!(
            "SELECT {} FROM {} GROUP BY {}",
            trees.keys.between(&[&periods], &[]),
            trees.relation.name,
            trees.keys.between(&["()"], &[])
        );
        let keys = sql.with_settings(&[(c"enable_hashagg", c"off")]).open(&all, &[]);
        let merge_next = || {
            let (periods, Rest(key)): (Vec<Ticks>, _) = keys.next()?;
            let starts =
                periods.iter().filter_map(|period| calendar.longest_block(period.0?).since);
            self.merge(&key, &starts.collect());
            Some(())
        };
        // SAFETY: nothing is kept.
        while unsafe { cleanup::in_own_memory(merge_next) }.is_some() {}
    }

    /// Gives a key the blocks that it should have, within the longest ones that start at some times.
    fn merge(&self, key: &[Value], starts: &BTreeSet<i64>) {
        let (calendar, trees) = (self.tracking.calendar, Trees::of(self.tracking));
        let Some(latest) = trees.last_period(key, Stretch::ALL).filter(|_| !keys::is_long(key))
        else {
            return;
        };
        // A stray time in the future must not have the present merged again by every refresh.
        // SAFETY: this only reads the clock.
        let now =
            (calendar.kind != AxisKind::Integer).then(|| unsafe { pg_sys::GetCurrentTimestamp() });
        let open = now.map_or(latest, |now| latest.min(now));
        for stretch in starts.iter().map(|&start| calendar.longest_block(start)) {
            for column in 0..self.tracking.trees.values.len() {
                // SAFETY: nothing is kept.
                unsafe { cleanup::in_own_memory(|| self.merge_column(key, column, stretch, open)) }
            }
        }
    }

    fn merge_column(&self, key: &[Value], column: usize, stretch: Stretch, open: i64) {
        let trees = Trees::of(self.tracking).of_column(key, column, stretch);
        let sizes: Vec<_> = trees.iter().map(|&(period, tree)| (period, tree.size())).collect();
        let blocks = self.tracking.calendar.blocks(&sizes, open);
        let held: Vec<Stretch> = self.on_blocks(["SELECT since, until", ""], key, column, stretch);
        for block in blocks.iter().filter(|block| !held.contains(&block.stretch)) {
            self.discard(key, column, block.stretch);
            // Trees that have been damaged or edited may not merge. A query of them says why.
            _ = self.add(key, column, block.stretch, &trees[block.trees.clone()]);
        }
    }

    fn add(
        &self,
        key: &[Value],
        column: usize,
        stretch: Stretch,
        trees: &[(i64, Value)],
    ) -> Result<()> {
        let parts = trees.iter().filter_map(|(_, tree)| tree.stored()).map(Reader::open);
        let merged = format::merge(&Forest::new(parts.collect::<Result<_>>()?)?)?;
        let tree = datum::concatenate(&merged.pieces());
        // SAFETY: the datums are of those types.
        let (head, tree) = unsafe {
            let bytes = Stored::new(tree);
            let long = bytes.in_memory().filter(|bytes| bytes.len() >= LEAST_WITH_A_HEAD);
            let head = long.map(|bytes| datum::concatenate(&[&bytes[..HEAD_BYTES]]));
            let tree_type = self.tracking.trees.values[column].of_type;
            (Value::new(pg_sys::BYTEAOID, head), Value::new(tree_type, Some(tree)))
        };
        let fixed =
            [(column as i16 + 1).into(), stretch.since.into(), stretch.until.into(), head, tree];
        let mut parameters = Parameters::default();
        let values = parameters.bind_all(fixed.iter().chain(key));
        let sql = format!("INSERT INTO {} VALUES (gen_random_uuid(), {values})", self.name);
        self.tracking.sql.prepared().execute(&sql, &parameters);
        Ok(())
    }
}

/// Keeps the blocks in step through one refresh.
pub struct Upkeep<'t> {
    merged: Merged<'t>,
    /// For each key, the starts of the longest blocks that are to be looked at.
    due: RefCell<BTreeMap<Key<'t>, BTreeSet<i64>>>,
    /// Where those keys are.
    memory: pg_sys::MemoryContext,
}

impl<'t> Upkeep<'t> {
    /// It must not outlive the current memory context.
    pub fn new(merged: Merged<'t>) -> Self {
        // SAFETY: this only reads a variable of the backend.
        Self { merged, due: RefCell::default(), memory: unsafe { pg_sys::CurrentMemoryContext } }
    }

    /// Takes the columns in which a period's trees have changed, and whether it had none before.
    pub fn note(&self, key: &[Value], period: i64, columns: &[usize], is_new: bool) {
        let (tracking, calendar) = (self.merged.tracking, self.merged.tracking.calendar);
        let discard = |&&column: &&usize| self.merged.discard(key, column, calendar.period(period));
        if columns.iter().filter(discard).count() == 0 && !is_new {
            return;
        }
        let (mut due, block) = (self.due.borrow_mut(), calendar.longest_block(period));
        // SAFETY: the context outlives this.
        let starts = unsafe { tracking.trees.keys.entry(&mut due, key, self.memory) };
        // A new period can close the block of the one before it.
        if block.since.is_some_and(|start| starts.insert(start)) && is_new {
            let before = Trees::of(tracking).last_period(key, block.beyond(Side::Before));
            starts.extend(before.and_then(|before| calendar.longest_block(before).since));
        }
    }

    pub fn finish(self) {
        for (key, starts) in self.due.into_inner() {
            // SAFETY: nothing is kept.
            unsafe { cleanup::in_own_memory(|| self.merged.merge(&key.values, &starts)) }
        }
    }
}
