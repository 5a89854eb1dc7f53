//! The rows of `segtree_tracked`, `segtree_stale` and `segtree_problems`, and `segtree_assert`.
//!
//! They write nothing, and see what the calling query sees.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::{self, Datum, Oid};

use super::tracking;
use crate::Result;
use crate::periods::{Agenda, Entry, Job, Stretch};
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome, Row, row};
use crate::pg::raw::value::Value;
use crate::pg::raw::{rows, time};
use crate::pg::spi::{Spi, scope};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::first_layout;
use crate::pg::tracking::catalog::layout::Layout;
use crate::pg::tracking::catalog::parts::{Column, Parts};
use crate::pg::tracking::catalog::survey::Survey;
use crate::pg::tracking::messages::{Problem, Refusal};
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::state::State;
use crate::pg::tracking::times;
use crate::series::AxisKind;

export! {
    segtree_tracked = |call| of_each(call, |_| true, tracked);
    segtree_stale = |call| of_each(call, scope::may_act_as, stale);
    segtree_problems = |call| of_each(call, scope::may_act_as, problem_rows);
    segtree_assert = assert;
}

/// Takes the owners whose trackings are shown, and a function for the rows of one.
fn of_each(
    call: Call,
    is_shown: fn(Oid) -> bool,
    rows_of: fn(&Parts) -> Result<Vec<Row>>,
) -> Outcome {
    rows::stream(call, |_| {
        let find = || {
            Parts::all(Spi::Snapshot)
                .into_iter()
                .filter_map(|trees| Parts::of(Spi::Snapshot, trees))
                .collect::<Vec<_>>()
        };
        let mut all = Vec::new();
        for parts in scope::as_caller(find).iter().filter(|parts| is_shown(parts.owner)) {
            all.extend(scope::as_role(parts.owner, || rows_of(parts))?);
        }
        Ok(Some(rows::one_for_each(all.into_iter(), Ok)))
    })
}

/// One tracking that its owner has broken must not hide the others. The error is its problem.
fn guarded<T>(
    work: impl FnOnce() -> std::result::Result<T, Problem>,
) -> std::result::Result<T, String> {
    let is_its_own = |code| {
        let others = [Code::ERRCODE_OPERATOR_INTERVENTION, Code::ERRCODE_TRANSACTION_ROLLBACK];
        !others.into_iter().any(|class| scope::is_of_class(code, class))
    };
    scope::attempt(is_its_own, work)
        .map_err(|report| report.message)?
        .map_err(|problem| problem.to_string())
}

/// What a tracking looks like now.
struct Look {
    tracking: Tracking,
    state: State,
    survey: Survey,
    problem: Option<Problem>,
}

impl Look {
    fn new(parts: &Parts) -> std::result::Result<Self, Problem> {
        let tracking = Tracking::new(parts)?;
        let (layout, state) = (Layout::of(&tracking), State::read(parts.spi, &tracking.state));
        let (survey, problem) =
            (Survey::new(&tracking, &layout, &state), layout.problem(&tracking));
        Ok(Self { tracking, state, survey, problem })
    }
}

fn text(text: Option<String>) -> Option<Datum> {
    Value::text(text.as_deref()).datum()
}

fn tracked(parts: &Parts) -> Result<Vec<Row>> {
    let problem = guarded(|| Look::new(parts)?.problem.map_or(Ok(()), Err)).err();
    let read = |table| guarded(|| Ok(State::read(parts.spi, table))).ok();
    let mut state = parts.state.as_ref().and_then(read).unwrap_or_default();
    let (mut own, mut source) = (parts.settings.clone(), parts.source.clone());
    if let Some(old) = parts.has_first_layout.then(|| first_layout::Old::of(parts)).flatten() {
        (own, source, state.frozen_before) =
            (Some((old.settings, old.columns)), old.source, old.frozen_before);
    }

    let (settings, own) = own.unzip();
    let key_count = settings.as_ref().map(|settings| settings.key_count);
    let kind = own
        .zip(key_count)
        .and_then(|(own, keys)| times::kind_of(own.get(keys)?.of_type))
        .unwrap_or(AxisKind::Integer);
    let length = |ticks: Option<i64>| text(ticks.map(|ticks| kind.span(ticks).to_string()));
    let (source, columns) = source.unzip();
    let (time, rest) = columns.as_ref().and_then(|columns| columns.split_first()).unzip();
    let (keys, values) =
        rest.zip(key_count).and_then(|(rest, keys)| rest.split_at_checked(keys)).unzip();
    let names = |columns: Option<&[Column]>| -> Result<Option<Datum>> {
        let Some(columns) = columns else { return Ok(None) };
        let names: Vec<_> = columns.iter().map(|column| Value::text(Some(&column.name))).collect();
        Ok(Value::array(pg_sys::TEXTOID, &names)?.and_then(Value::datum))
    };
    let mut row = row![parts.trees.oid, source.map(|source| source.oid)];
    row.extend([
        text(time.map(|time| time.name.clone())),
        names(keys)?,
        names(values)?,
        length(settings.as_ref().map(|settings| settings.period)),
        length(settings.as_ref().and_then(|settings| settings.step)),
        // Anyone can make a trigger with other arguments, which must not keep the view from casting them.
        text(
            settings
                .filter(|settings| settings.recipe(kind).is_ok())
                .and_then(|settings| settings.options),
        ),
        text(state.frozen_before.map(|ticks| kind.time(ticks).to_string())),
        text(problem),
        state.freeze_after.map(time::interval_datum),
    ]);
    Ok(vec![row])
}

/// The trees, and then `since`, `until`, `start` and `stop`.
fn row_for(parts: &Parts, kind: AxisKind, stretch: Stretch) -> Row {
    let end = |end: Option<i64>| {
        end.filter(|&end| kind.holds(end))
            .map_or([None; 2], |end| time::time_columns(kind.time(end)))
    };
    let ([since, start], [until, stop]) = (end(stretch.since), end(stretch.until));
    let mut row = row![parts.trees.oid];
    row.extend([since, until, start, stop]);
    row
}

fn stale(parts: &Parts) -> Result<Vec<Row>> {
    let with = |kind, stretch, keys: Option<i64>, leaf: Option<Oid>| {
        let mut row = row_for(parts, kind, stretch);
        row.extend(row![keys.map(|keys| keys as i32), leaf]);
        row
    };
    let Ok((mut entries, look)) =
        guarded(|| Look::new(parts).map(|look| (Log::of(&look.tracking).pending(), look)))
    else {
        let unknown =
            parts.has_first_layout.then(|| with(AxisKind::Integer, Stretch::ALL, None, None));
        return Ok(unknown.into_iter().collect());
    };
    let (kind, live) = (look.tracking.calendar.kind, look.state.live());
    entries.extend(look.survey.notes.iter().map(|&Note { cause, stretch, .. }| Entry {
        cause,
        stretch,
        keys: None,
    }));
    entries.iter_mut().for_each(|entry| entry.stretch = entry.stretch.within(live));
    let of_job =
        |job: Job<i64>| with(kind, job.stretch, job.keys.map(|counts| counts.iter().sum()), None);
    let of_leaves = look
        .survey
        .new_leaves
        .iter()
        .map(|leaf| with(kind, Stretch::ALL, None, Some(leaf.oid.into())));
    Ok(Agenda::new(entries)?.jobs.into_iter().map(of_job).chain(of_leaves).collect())
}

/// Each with its periods, and its key unless it is for all.
fn problems(parts: &Parts) -> (AxisKind, Vec<(Stretch, Option<String>, String)>) {
    let (logged, look) =
        match guarded(|| Look::new(parts).map(|look| (Log::of(&look.tracking).problems(), look))) {
            Ok(found) => found,
            Err(problem) => return (AxisKind::Integer, vec![(Stretch::ALL, None, problem)]),
        };
    let (kind, live) = (look.tracking.calendar.kind, look.state.live());
    let notes = look.survey.notes.into_iter().map(|note| (note, None)).chain(logged);
    let of_periods =
        notes.filter_map(|(note, key)| Some((note.stretch.within(live), key, note.problem?)));
    let of_all = look.problem.map(|problem| (Stretch::ALL, None, problem.to_string()));
    (
        kind,
        of_all.into_iter().chain(of_periods.filter(|(stretch, ..)| !stretch.is_empty())).collect(),
    )
}

fn problem_rows(parts: &Parts) -> Result<Vec<Row>> {
    let (kind, all) = problems(parts);
    let row = |(stretch, key, problem)| {
        let mut row = row_for(parts, kind, stretch);
        row.extend([text(key), text(Some(problem))]);
        row
    };
    Ok(all.into_iter().map(row).collect())
}

fn assert(mut call: Call) -> Outcome {
    let parts = tracking::owned(Spi::Latest, call.next());
    let (_, all) = scope::as_role(parts.owner, || problems(&parts));
    match all.first() {
        Some((_, _, first)) => {
            Refusal::Problems { trees: parts.trees.name, count: all.len(), first: first.clone() }
                .raise()
        }
        None => Ok(Some(Datum::null())),
    }
}
