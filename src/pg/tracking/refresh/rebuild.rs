//! Rebuilds the trees of some keys and periods. Each key and period ends in one of three ways: its trees
//! match its rows, they are kept because rows are gone, or it is logged again with what went wrong.
//! [`Evidence`] has the rule that chooses between the first two.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::iter;

use pgrx::pg_sys;

use super::{fill, retention};
use crate::Result;
use crate::format::Reader;
use crate::periods::{Agenda, Cause, Contents, Evidence, Rows, Stretch};
use crate::pg::raw::cleanup;
use crate::pg::raw::report::{self, Notice, Report};
use crate::pg::raw::value::Value;
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::layout::Layout;
use crate::pg::tracking::catalog::survey::Survey;
use crate::pg::tracking::tables::keys::{self, KeyList};
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::merged::Upkeep;
use crate::pg::tracking::tables::source::{self, Group, Groups};
use crate::pg::tracking::tables::state::State;
use crate::pg::tracking::tables::trees::{Held, NewTrees, Trees};
use crate::pg::{settings, spi};

/// With `fill`, the rows of one key are read for up to so many periods at once, and for these on either
/// side: the neighbour's tree depends on the one beyond it.
const MOST_FILLED_PERIODS: usize = 64;
const FIRST_MARGIN: i128 = 2;

/// So many failures are named in warnings.
const NAMED_FAILURES: usize = 10;

pub struct Failure {
    pub key: Option<String>,
    pub stretch: Stretch,
    pub report: Report,
}

#[derive(Default)]
pub struct Tally {
    /// The periods that had or have a tree, less those that were only checked, and found right.
    pub rebuilt: BTreeSet<i64>,
    /// A period for each row of trees that was kept, and for each that lost most of its readings with their rows.
    pub kept: Vec<i64>,
    pub removed: Vec<i64>,
    pub failures: Vec<Failure>,
    pub failure_count: usize,
}

impl Tally {
    fn absorb(&mut self, other: Self) {
        self.rebuilt.extend(other.rebuilt);
        self.kept.extend(other.kept);
        self.removed.extend(other.removed);
        self.failures.extend(other.failures);
        self.failures.truncate(NAMED_FAILURES);
        self.failure_count += other.failure_count;
    }
}

pub struct Rebuilder<'t, 'u> {
    tracking: &'t Tracking,
    log: &'t Log<'t>,
    trees: Trees<'t>,
    agenda: &'t Agenda<KeyList>,
    upkeep: Option<&'u Upkeep<'t>>,
    state: &'u State,
    /// Whether the log may have entries for kept trees.
    has_kept: Cell<bool>,
    has_fill: bool,
}

/// How a key and period that could be built has ended.
enum Outcome {
    Matching,
    Kept,
}

/// One reading of the source.
struct Pass {
    /// What is to be rebuilt, and what is read for that.
    stretch: Stretch,
    read: Stretch,
    /// The places of the trees there that have not been settled.
    unsettled: BTreeSet<String>,
    had_trees: bool,
    /// The keys whose fill needs readings from further away.
    deferred: Option<KeyList>,
    tally: Tally,
}

impl<'t, 'u> Rebuilder<'t, 'u> {
    pub fn new(
        log: &'t Log<'t>,
        tracking: &'t Tracking,
        agenda: &'t Agenda<KeyList>,
        upkeep: Option<&'u Upkeep<'t>>,
        state: &'u State,
    ) -> Self {
        let (has_kept, has_fill) = (Cell::new(log.has_kept()), tracking.has_fill());
        Self {
            tracking,
            log,
            trees: Trees::of(tracking),
            agenda,
            upkeep,
            state,
            has_kept,
            has_fill,
        }
    }

    pub fn run(&self, stretch: Stretch, keys: Option<&KeyList>, tally: &mut Tally) -> Result<()> {
        let periods = (stretch.end() - stretch.start()) / i128::from(self.tracking.calendar.length);
        let pieces = match self.has_fill && periods > MOST_FILLED_PERIODS as i128 {
            true => self.cut(stretch, MOST_FILLED_PERIODS),
            false => vec![stretch],
        };
        pieces.into_iter().try_for_each(|piece| self.run_or_narrow(piece, keys, tally))
    }

    /// Into pieces that each have so many of the periods with rows or trees.
    fn cut(&self, stretch: Stretch, periods: usize) -> Vec<Stretch> {
        let all = source::periods(self.tracking, stretch);
        let cuts = all.iter().step_by(periods).skip(1).map(|&start| Some(start));
        let ends: Vec<_> = iter::once(stretch.since).chain(cuts).chain([stretch.until]).collect();
        ends.windows(2).map(|ends| Stretch { since: ends[0], until: ends[1] }).collect()
    }

    /// An error that cannot be laid to one key is narrowed down to its period.
    fn run_or_narrow(
        &self,
        stretch: Stretch,
        keys: Option<&KeyList>,
        tally: &mut Tally,
    ) -> Result<()> {
        // SAFETY: a tally holds no datum.
        match spi::attempt(source::is_of_rows, || unsafe {
            cleanup::in_own_memory(|| self.settle_all(stretch, keys))
        }) {
            Ok(more) => tally.absorb(more?),
            Err(report) => match &self.cut(stretch, 1)[..] {
                [_] => self.fail(None, stretch, report, tally),
                pieces => {
                    pieces.iter().try_for_each(|&piece| self.run_or_narrow(piece, keys, tally))?
                }
            },
        }
        Ok(())
    }

    fn settle_all(&self, stretch: Stretch, keys: Option<&KeyList>) -> Result<Tally> {
        let (mut tally, mut deferred) = (Tally::default(), None);
        let mut margin =
            i128::from(self.has_fill) * FIRST_MARGIN * i128::from(self.tracking.calendar.length);
        loop {
            let pass = self.pass(stretch, stretch.widened(margin), deferred.as_ref().or(keys))?;
            tally.absorb(pass.tally);
            let Some(more) = pass.deferred else { return Ok(tally) };
            (deferred, margin) = (Some(more), 4 * margin);
        }
    }

    fn pass(&self, stretch: Stretch, read: Stretch, keys: Option<&KeyList>) -> Result<Pass> {
        let unsettled: BTreeSet<_> = self.trees.places(stretch, keys)?.into_iter().collect();
        let had_trees = !unsettled.is_empty();
        let mut pass =
            Pass { stretch, read, unsettled, had_trees, deferred: None, tally: Tally::default() };
        let (groups, mut has_rows) = (
            Groups::open(
                (self.tracking.sql, &source::without_children(self.tracking)),
                self.tracking,
                read,
                keys,
                !self.has_fill,
            )?,
            true,
        );
        // SAFETY: this only reads a variable of the backend.
        let lasting = unsafe { pg_sys::CurrentMemoryContext };
        let mut settle_next = || -> Result<bool> {
            let group = has_rows.then(|| groups.next()).flatten();
            has_rows = group.is_some();
            let without_rows = || {
                let (key, period) = iter::from_fn(|| pass.unsettled.pop_first())
                    .find_map(|place| self.trees.at(&place))?;
                Some(Group::empty(key, (!self.has_fill).then_some(period)))
            };
            let Some(group) = group.or_else(without_rows) else { return Ok(false) };
            if !self.settle_group(&group, &mut pass)? {
                // SAFETY: the context is that of the caller.
                let key =
                    group.key.iter().map(|value| iter::once(unsafe { value.copy_to(lasting) }));
                pass.deferred.get_or_insert_default().extend(key)?;
            }
            Ok(true)
        };
        // SAFETY: the only datums that are kept have been copied out.
        while unsafe { cleanup::in_own_memory(&mut settle_next) }? {}
        Ok(pass)
    }

    /// Rebuilds, keeps or logs again the trees of one group of rows. Gives false, having changed no tree, if `fill` needs
    /// readings from beyond the rows that the pass has read.
    fn settle_group(&self, group: &Group, pass: &mut Pass) -> Result<bool> {
        let (key, calendar) = (&*group.key, self.tracking.calendar);
        let own = group.period.map_or(pass.stretch, |period| calendar.period(period));
        let mut rows = group.rows_or_failure(self.tracking);
        let around = if self.has_fill { pass.read.within(self.state.live()) } else { own };
        let may_have_trees = pass.had_trees || self.has_fill;
        let held = if may_have_trees { self.trees.of_key(key, around) } else { BTreeMap::new() };
        held.values().for_each(|held| _ = pass.unsettled.remove(&held.place));
        let (mut lacking, mut reach) = (BTreeSet::new(), own);
        if let (Ok(rows), true) = (&mut rows, self.has_fill) {
            lacking = self.lacking_readings(key, &held, rows)?;
            let neighbours =
                fill::Neighbours::new(self.tracking, key, self.state.live(), pass.read);
            let Some(found) = neighbours.reach(rows, pass.stretch)? else { return Ok(false) };
            reach = found;
        }

        let (mut periods, mut rows) = match rows.and_then(|rows| Ok((rows.periods(reach)?, rows))) {
            Ok(found) => found,
            Err(report) => {
                self.fail(Some(key), own, report, &mut pass.tally);
                return Ok(true);
            }
        };
        if rows.skipped() > 0 {
            report::notice(Notice::Skipped(rows.skipped()));
        }
        periods.extend(held.keys().filter(|&&period| reach.holds(period)));
        for period in periods {
            let (held, tally) = (held.get(&period), &mut pass.tally);
            if lacking.contains(&period) {
                self.keep(key, period, rows.has_rows(period), tally);
                continue;
            }
            let fresh = rows.trees(period, settings::build_memory()).map_err(Report::from);
            match fresh
                .and_then(|fresh| self.settle(key, period, held, (&rows, fresh.as_ref()), tally))
            {
                Ok(Outcome::Kept) if self.has_fill => {
                    held.into_iter()
                        .try_for_each(|held| fill::carry_on(&mut rows, period, held))?;
                }
                Ok(_) => {}
                Err(report) => self.fail(Some(key), calendar.period(period), report, tally),
            }
        }
        Ok(true)
    }

    /// The periods whose trees are to be kept for lack of readings. With `fill`, those must be known before any
    /// tree is built, since their neighbours are then filled from the kept trees.
    fn lacking_readings(
        &self,
        key: &[Value],
        held: &BTreeMap<i64, Held>,
        rows: &mut Rows<'_>,
    ) -> Result<BTreeSet<i64>> {
        let mut lacking = BTreeSet::new();
        for (&period, held) in held {
            let is_lacking = |known: &Evidence<'_>| known.lacks_readings(&held.contents());
            if !rows.has_bad_reading(period) && self.with_evidence(key, period, rows, is_lacking) {
                fill::carry_on(rows, period, held)?;
                lacking.insert(period);
            }
        }
        Ok(lacking)
    }

    fn settle(
        &self,
        key: &[Value],
        period: i64,
        held: Option<&Held>,
        (rows, fresh): (&Rows<'_>, Option<&NewTrees>),
        tally: &mut Tally,
    ) -> std::result::Result<Outcome, Report> {
        let columns = 0..self.tracking.trees.values.len();
        let changed = held
            .zip(fresh)
            .map_or_else(|| columns.clone().collect(), |(held, fresh)| held.changes(fresh));
        if !changed.is_empty() {
            let stored = held.map(Held::contents).unwrap_or_default();
            let of_fresh =
                |column: usize| Contents::of(&Reader::open(fresh?[column].as_ref()?).ok()?);
            let new: Vec<_> = columns.map(of_fresh).collect();
            let Some(permit) =
                self.with_evidence(key, period, rows, |known| known.permit(&stored, &new))
            else {
                self.keep(key, period, fresh.is_some(), tally);
                return Ok(Outcome::Kept);
            };
            let write = || self.trees.replace(key, period, held, fresh, permit);
            if keys::is_long(key) {
                spi::attempt(source::is_of_rows, write)?
            } else {
                write()
            }
            let readings = |tree: &Option<Contents>| tree.map_or(0, |tree| tree.readings());
            let loses_most =
                stored.iter().zip(&new).any(|(stored, new)| readings(stored) > 2 * readings(new));
            tally.removed.extend(loses_most.then_some(period));
        }
        if self.has_kept.get() {
            self.log.release(key, period);
        }
        self.upkeep.inspect(|upkeep| upkeep.note(key, period, &changed, held.is_none()));
        tally.rebuilt.extend((self.is_logged(period) || !changed.is_empty()).then_some(period));
        Ok(Outcome::Matching)
    }

    /// A tree that was kept before is named again only if rows have come that it now leaves out.
    fn keep(&self, key: &[Value], period: i64, has_rows: bool, tally: &mut Tally) {
        let was_kept = self.is_kept(key, period);
        if !was_kept {
            self.log.keep(key, period);
            self.has_kept.set(true);
        }
        tally.kept.extend((!was_kept || (has_rows && self.is_logged(period))).then_some(period));
    }

    fn is_kept(&self, key: &[Value], period: i64) -> bool {
        self.has_kept.get() && self.log.is_kept(key, period)
    }

    /// Whether a statement is known to have written rows of a period.
    fn is_logged(&self, period: i64) -> bool {
        self.agenda.causes(period).any(|cause| cause <= Cause::Changed)
    }

    fn with_evidence<T>(
        &self,
        key: &[Value],
        period: i64,
        rows: &Rows<'_>,
        judge: impl FnOnce(&Evidence<'_>) -> T,
    ) -> T {
        judge(&Evidence {
            causes: self.agenda.causes(period).collect(),
            is_kept: self.is_kept(key, period),
            // The clock is read after the rows, since retention may have reached a period during this refresh.
            is_expired: retention::expiring(self.tracking, self.state).holds(period),
            readings_within: &|column, span| rows.coverage(column, span),
            has_later_deletions: &|| self.has_later_deletions(period),
        })
    }

    /// Whether rows of a period have been deleted or truncated since the log was taken.
    fn has_later_deletions(&self, period: i64) -> bool {
        let (tracking, stretch) = (self.tracking, self.tracking.calendar.period(period));
        let notes = Survey::new(tracking, &Layout::of(tracking), &State::of(tracking)).notes;
        let causes = notes.iter().filter(|note| note.stretch.holds(period)).map(|note| note.cause);
        match causes.max() {
            None => self.log.has(&[Cause::Changed], stretch),
            Some(cause) => cause == Cause::Changed,
        }
    }

    fn fail(&self, key: Option<&[Value]>, stretch: Stretch, report: Report, tally: &mut Tally) {
        let calendar = self.tracking.calendar;
        let period = stretch.since.filter(|&since| calendar.period(since) == stretch);
        let cause_of = |period| self.agenda.causes(period).next_back().unwrap_or(Cause::Added);
        let (cause, problem) =
            (period.map_or(Cause::Doubted, cause_of), Some(report.message.clone()));
        self.log.add(&Note { cause, stretch, problem }, key.filter(|_| period.is_some()));
        if tally.failures.len() < NAMED_FAILURES {
            tally.failures.push(Failure {
                key: key.and_then(|key| keys::show(self.tracking.sql, key)),
                stretch,
                report,
            });
        }
        tally.failure_count += 1;
    }
}
