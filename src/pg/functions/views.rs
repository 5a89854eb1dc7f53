//! The rows of `segtree_tracked`, `segtree_stale` and `segtree_problems`, and `segtree_assert`.
//!
//! They write nothing, and see what the calling query sees.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::{self, Datum, Oid};

use super::tracking;
use crate::Result;
use crate::periods::{Agenda, Entry, Job, Stretch};
use crate::pg::export;
use crate::pg::raw::call::{self, Call, Outcome, Row, row};
use crate::pg::raw::catalog::{Column, may_act_as, owner_of};
use crate::pg::raw::value::Value;
use crate::pg::raw::{rows, time};
use crate::pg::spi::{self, Sees};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::first_layout;
use crate::pg::tracking::catalog::layout::Layout;
use crate::pg::tracking::catalog::parts::Parts;
use crate::pg::tracking::catalog::survey::Survey;
use crate::pg::tracking::messages::{Problem, Refusal};
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::state::State;
use crate::pg::tracking::times;
use crate::series::AxisKind;

export! {
    segtree_tracked = |call| of_each(call, |_, _| true, tracked, tracked_unread);
    segtree_stale = |call| of_each(call, is_own, stale, |_, _| None);
    segtree_problems = |call| of_each(call, is_own, problem_rows, problem_unread);
    segtree_assert = assert;
}

/// Takes the owner of the trees, and that of the source if it differs. Says whether the caller is either.
fn is_own(owner: Oid, other_owner: Option<Oid>) -> bool {
    may_act_as(owner) || other_owner.is_some_and(may_act_as)
}

/// Takes a test for the owners whose trackings are shown, and a function for the rows of one. One tracking that its owner
/// has broken must not hide the others, so if that function fails, the last gives a row from its message.
fn of_each(
    call: Call,
    is_shown: fn(Oid, Option<Oid>) -> bool,
    rows_of: fn(&Parts) -> Result<Vec<Row>>,
    unread: fn(Oid, String) -> Option<Row>,
) -> Outcome {
    rows::stream(call, |_| {
        let mut all = Vec::new();
        for trees in Parts::all(Sees::Snapshot) {
            let read = || {
                Parts::of(Sees::Snapshot, trees)
                    .filter(|parts| is_shown(parts.owner, parts.other_owner()))
            };
            match guarded(|| read().map_or(Ok(Vec::new()), |parts| rows_of(&parts))) {
                Ok(rows) => all.extend(rows?),
                Err(message) if owner_of(trees).is_some_and(|owner| is_shown(owner, None)) => {
                    all.extend(unread(trees, message));
                }
                Err(_) => {}
            }
        }
        Ok(Some(rows::one_for_each(all.into_iter(), Ok)))
    })
}

/// Gives the message of any error that comes from the tracking, and not from a cancel or a conflict.
fn guarded<T>(work: impl FnOnce() -> T) -> std::result::Result<T, String> {
    let is_its_own = |code| {
        let others = [Code::ERRCODE_OPERATOR_INTERVENTION, Code::ERRCODE_TRANSACTION_ROLLBACK];
        !others.into_iter().any(|class| spi::is_of_class(code, class))
    };
    spi::attempt(is_its_own, work).map_err(|report| report.message)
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
        let (layout, state) = (Layout::of(&tracking), State::of(&tracking));
        let (survey, problem) =
            (Survey::new(&tracking, &layout, &state), layout.problem(&tracking));
        Ok(Self { tracking, state, survey, problem })
    }
}

fn text(text: Option<String>) -> Option<Datum> {
    Value::text(text.as_deref()).datum_as(pg_sys::TEXTOID)
}

fn tracked(parts: &Parts) -> Result<Vec<Row>> {
    let problem =
        Look::new(parts).map_or_else(Some, |look| look.problem).map(|problem| problem.to_string());
    let mut state =
        parts.state.as_ref().map(|table| State::read(Sees::Snapshot, table)).unwrap_or_default();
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
        Ok(Value::array(pg_sys::TEXTOID, &names)?
            .and_then(|array| array.datum_as(pg_sys::TEXTARRAYOID)))
    };
    // Anyone can make a trigger with other arguments, which must fail here and not in the view's cast.
    let options = settings.as_ref().and_then(|settings| settings.options.clone());
    options.iter().for_each(|options| _ = call::parse_with(pg_sys::jsonb_in, options));
    let mut row = row![parts.trees.oid, source.map(|source| source.oid)];
    row.extend([
        text(time.map(|time| time.name.clone())),
        names(keys)?,
        names(values)?,
        length(settings.as_ref().map(|settings| settings.period)),
        length(settings.as_ref().and_then(|settings| settings.step)),
        text(options),
        text(state.frozen_before.map(|ticks| kind.time(ticks).to_string())),
        text(problem),
        state.freeze_after.map(time::interval_datum),
    ]);
    Ok(vec![row])
}

fn tracked_unread(trees: Oid, message: String) -> Option<Row> {
    let mut row = row![trees];
    row.extend([None; 8].into_iter().chain([text(Some(message)), None]));
    Some(row)
}

/// The trees, and then `since`, `until`, `start` and `stop`.
fn row_for(trees: Oid, kind: AxisKind, stretch: Stretch) -> Row {
    let end = |end: Option<i64>| {
        end.filter(|&end| kind.holds(end))
            .map_or([None; 2], |end| time::time_columns(kind.time(end)))
    };
    let ([since, start], [until, stop]) = (end(stretch.since), end(stretch.until));
    let mut row = row![trees];
    row.extend([since, until, start, stop]);
    row
}

fn stale(parts: &Parts) -> Result<Vec<Row>> {
    let with = |kind, stretch, keys: Option<i64>, leaf: Option<Oid>| {
        let mut row = row_for(parts.trees.oid, kind, stretch);
        row.extend(row![keys.map(|keys| keys as i32), leaf]);
        row
    };
    let Ok(look) = Look::new(parts) else {
        let unknown =
            parts.has_first_layout.then(|| with(AxisKind::Integer, Stretch::ALL, None, None));
        return Ok(unknown.into_iter().collect());
    };
    let (kind, live) = (look.tracking.calendar.kind, look.state.live());
    let mut entries = Log::of(&look.tracking).pending();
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
    let look = match Look::new(parts) {
        Ok(look) => look,
        Err(problem) => {
            return (AxisKind::Integer, vec![(Stretch::ALL, None, problem.to_string())]);
        }
    };
    let logged = Log::of(&look.tracking).problems();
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
        let mut row = row_for(parts.trees.oid, kind, stretch);
        row.extend([text(key), text(Some(problem))]);
        row
    };
    Ok(all.into_iter().map(row).collect())
}

fn problem_unread(trees: Oid, message: String) -> Option<Row> {
    let mut row = row_for(trees, AxisKind::Integer, Stretch::ALL);
    row.extend([None, text(Some(message))]);
    Some(row)
}

fn assert(mut call: Call) -> Outcome {
    let parts = tracking::owned(call.next());
    let (_, all) = problems(&parts);
    match all.first() {
        Some((_, _, first)) => {
            Refusal::Problems { trees: parts.trees.name, count: all.len(), first: first.clone() }
                .raise()
        }
        None => Ok(Some(Datum::null())),
    }
}
