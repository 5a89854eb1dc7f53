//! Rebuilds the trees of some keys and periods. Each key and period ends in one of three ways: its trees
//! match its rows, they are kept because rows are gone, or it is logged again with what went wrong.

use std::collections::BTreeSet;
use std::iter;

use pgrx::pg_sys;

use crate::Result;
use crate::periods::{Agenda, Cause, Rows, Side, Stretch};
use crate::pg::raw::report::{self, Notice, Report};
use crate::pg::raw::value::Value;
use crate::pg::settings;
use crate::pg::spi::scope;
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::layout::Layout;
use crate::pg::tracking::catalog::survey::Survey;
use crate::pg::tracking::tables::keys::{self, KeyList};
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::merged::Upkeep;
use crate::pg::tracking::tables::source::{self, Group, Groups};
use crate::pg::tracking::tables::state::State;
use crate::pg::tracking::tables::trees::{self, Fresh, Held, Trees};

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
    /// A period for each row of trees that was kept, and for each that lost most of its points with their rows.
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
    /// The periods that are not frozen, and those that this refresh is to freeze.
    live: Stretch,
    expiring: Stretch,
    has_kept: bool,
    has_fill: bool,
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
        [live, expiring]: [Stretch; 2],
    ) -> Self {
        let (has_kept, has_fill) = (log.has_kept(), tracking.has_fill());
        Self {
            tracking,
            log,
            trees: Trees::of(tracking),
            agenda,
            upkeep,
            live,
            expiring,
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
        match scope::attempt(source::is_of_rows, || unsafe {
            scope::in_own_memory(|| self.settle_all(stretch, keys))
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
        let unsettled: BTreeSet<_> = self.trees.places(stretch, keys)?.collect();
        let had_trees = !unsettled.is_empty();
        let mut pass =
            Pass { stretch, read, unsettled, had_trees, deferred: None, tally: Tally::default() };
        let (groups, mut has_rows) =
            (Groups::open(self.tracking, read, keys, !self.has_fill)?, true);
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
        while unsafe { scope::in_own_memory(&mut settle_next) }? {}
        Ok(pass)
    }

    /// Says whether enough has been read for that.
    fn settle_group(&self, group: &Group, pass: &mut Pass) -> Result<bool> {
        let (key, calendar) = (&*group.key, self.tracking.calendar);
        let own = group.period.map_or(pass.stretch, |period| calendar.period(period));
        let mut rows = group.rows(self.tracking);
        let reach = match &mut rows {
            Ok(rows) if self.has_fill => self.reach(key, rows, pass)?,
            _ => Some(own),
        };
        let may_have_trees = pass.had_trees || self.has_fill;
        let find = || self.trees.of_key(key, reach.unwrap_or(own));
        let held = if may_have_trees { find() } else { Default::default() };
        held.values().for_each(|held| _ = pass.unsettled.remove(&held.place));
        let Some(reach) = reach else { return Ok(false) };

        match rows.and_then(|rows| Ok((rows.periods(reach)?, rows))) {
            Ok((mut periods, mut rows)) => {
                if rows.skipped() > 0 {
                    report::notice(Notice::Skipped(rows.skipped()));
                }
                periods.extend(held.keys());
                for period in periods {
                    let fresh = rows.trees(period, settings::build_memory()).map_err(Report::from);
                    let settle = |fresh: Option<Fresh>| {
                        self.settle(key, period, held.get(&period), fresh.as_ref(), &mut pass.tally)
                    };
                    if let Err(report) = fresh.and_then(settle) {
                        self.fail(Some(key), calendar.period(period), report, &mut pass.tally);
                    }
                }
            }
            Err(report) => self.fail(Some(key), own, report, &mut pass.tally),
        }
        Ok(true)
    }

    /// The periods whose filled trees depend on those of the pass; `None` if more must be read to build them.
    fn reach(&self, key: &[Value], rows: &mut Rows<'_>, pass: &Pass) -> Result<Option<Stretch>> {
        if !self.find_neighbours(key, rows, pass.stretch, pass.read)? {
            return Ok(None);
        }
        // With no reading left on a side, the trees there may still have points that were filled in.
        let (mut reach, gap) = (rows.reach(pass.stretch), self.tracking.recipe.options.max_gap);
        let near = gap.map_or(pass.read, |gap| {
            pass.stretch.widened(i128::from(gap) + i128::from(self.tracking.calendar.length))
        });
        for (side, beside) in [
            (Side::Before, Stretch { until: pass.stretch.since, ..near }),
            (Side::After, Stretch { since: pass.stretch.until, ..near }),
        ] {
            let extents = rows
                .lacking(pass.stretch, side)
                .into_iter()
                .filter_map(|column| self.trees.extent(key, column, beside));
            reach = extents.fold(reach, Stretch::hull);
        }
        let reach = reach.within(self.live);
        Ok((reach.within(pass.read) == reach
            && self.find_neighbours(key, rows, reach, pass.read)?)
        .then_some(reach))
    }

    /// Says whether the rows that were `read` have each column's nearest readings beside a stretch, if any matter.
    fn find_neighbours(
        &self,
        key: &[Value],
        rows: &mut Rows<'_>,
        stretch: Stretch,
        read: Stretch,
    ) -> Result<bool> {
        for side in [Side::Before, Side::After] {
            for column in rows.lacking(stretch, side) {
                if rows.may_fill_from_beyond(stretch, read, side)
                    && self.trees.beside(key, column, read, side).is_some()
                {
                    return Ok(false);
                }
                // Where the rows are gone, a value carries on from the last point that was frozen.
                let frozen = (side == Side::Before)
                    .then(|| self.trees.beside(key, column, self.live, side))
                    .flatten();
                if let Some((time, value)) = frozen.map(trees::last_point).transpose()?.flatten() {
                    rows.start_with(column, time, value);
                }
            }
        }
        Ok(true)
    }

    fn settle(
        &self,
        key: &[Value],
        period: i64,
        held: Option<&Held>,
        fresh: Option<&Fresh>,
        tally: &mut Tally,
    ) -> std::result::Result<(), Report> {
        let is_kept = self.has_kept && held.is_some() && self.log.is_kept(key, period);
        let is_logged = self.agenda.causes(period).any(|cause| cause <= Cause::Changed);
        let all_columns = || (0..self.tracking.trees.values.len()).collect();
        let changed = held.zip(fresh).map_or_else(all_columns, |(held, fresh)| held.changes(fresh));
        let is_same = changed.is_empty();
        let cause = if is_kept { Cause::Gone } else { self.cause(period) };
        // Filled points say nothing of how many rows there were.
        let loses = |held: &Held| held.exceeds(fresh, 1) || (self.has_fill && cause == Cause::Gone);
        let loses = !is_same && held.is_some_and(loses);
        if loses
            && cause != Cause::Changed
            && !(cause == Cause::Added && self.has_deletions(period))
        {
            if !is_kept {
                self.log.keep(key, period);
            }
            tally.kept.extend((!is_kept || (is_logged && fresh.is_some())).then_some(period));
            return Ok(());
        }
        if self.has_kept && (is_kept || held.is_none()) {
            self.log.release(key, period);
        }
        match (is_same, || self.trees.replace(key, period, held, fresh)) {
            (true, _) => {}
            (false, write) if keys::is_long(key) => scope::attempt(source::is_of_rows, write)?,
            (false, write) => write(),
        }
        self.upkeep.inspect(|upkeep| upkeep.note(key, period, &changed, held.is_none()));
        tally
            .removed
            .extend((loses && held.is_some_and(|held| held.exceeds(fresh, 2))).then_some(period));
        tally.rebuilt.extend((is_logged || !is_same).then_some(period));
        Ok(())
    }

    /// Whether rows that a period's trees depend on may have been deleted, if only since the log was taken.
    fn has_deletions(&self, period: i64) -> bool {
        let tracking = self.tracking;
        let stretch = if self.has_fill { Stretch::ALL } else { tracking.calendar.period(period) };
        let is_truncated = || {
            let state = State::read(tracking.spi, &tracking.state);
            let notes = Survey::new(tracking, &Layout::of(tracking), &state).notes;
            notes.iter().any(|note| {
                note.cause == Cause::Changed && !note.stretch.within(stretch).is_empty()
            })
        };
        (self.has_fill && self.agenda.has_more_than_additions())
            || self.log.has(&[Cause::Changed], stretch)
            || is_truncated()
    }

    /// A period that has none of its own is rebuilt for its neighbour's sake.
    fn cause(&self, period: i64) -> Cause {
        let own = self.agenda.causes(period).next_back().unwrap_or(Cause::Changed);
        if self.expiring.holds(period) { own.max(Cause::Doubted) } else { own }
    }

    fn fail(&self, key: Option<&[Value]>, stretch: Stretch, report: Report, tally: &mut Tally) {
        let calendar = self.tracking.calendar;
        let is_one_period = stretch.since.is_some_and(|since| calendar.period(since) == stretch);
        let cause = stretch
            .since
            .filter(|_| is_one_period)
            .map_or(Cause::Doubted, |period| self.cause(period));
        self.log.add(
            &Note { cause, stretch, problem: Some(report.message.clone()) },
            key.filter(|_| is_one_period),
        );
        if tally.failures.len() < NAMED_FAILURES {
            tally.failures.push(Failure {
                key: key.and_then(|key| keys::show(self.tracking.spi, key)),
                stretch,
                report,
            });
        }
        tally.failure_count += 1;
    }
}
