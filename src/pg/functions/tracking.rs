//! The functions that start, maintain and end a tracking: their arguments, their checks and their locks.

use pgrx::pg_sys::{self, Datum, Oid};

use super::arguments::Length;
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::catalog::{Relation, may_act_as};
use crate::pg::raw::encoding::from_server;
use crate::pg::raw::isolation::{self, Isolation};
use crate::pg::raw::value::Value;
use crate::pg::raw::{report, time};
use crate::pg::spi::{Sees, Sql};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::parts::Parts;
use crate::pg::tracking::catalog::start::{self, Request};
use crate::pg::tracking::catalog::{first_layout, removal};
use crate::pg::tracking::gate;
use crate::pg::tracking::messages::{Problem, Refusal};
use crate::pg::tracking::refresh::{self, Occasion, retention};
use crate::pg::tracking::times::{self, Ticks};
use crate::series::AxisKind;

export! {
    segtree_track = track;
    segtree_untrack = untrack;
    segtree_refresh = refresh;
    segtree_invalidate = invalidate;
    segtree_verify = |mut call| maintain(call.next(), retention::verify);
    segtree_freeze = freeze;
    segtree_freeze_after = freeze_after;
}

fn refresh(mut call: Call) -> Outcome {
    let periods = in_turn(call.next(), |tracking| refresh::refresh(tracking, Occasion::Later))?;
    Ok(Some(periods.into()))
}

fn track(mut call: Call) -> Outcome {
    expect_read_committed();
    let [source, time, keys, values, period, step, options, name, schema, populates] =
        arguments(&mut call);
    let names = |array: Value| {
        array.elements().map(|name| name.get().unwrap_or_default()).collect::<Vec<String>>()
    };
    let source = relation(source).and_then(Relation::new);
    let (Some(source), Some(time), Some(period), false) =
        (source, time.get(), length(period), names(values).is_empty())
    else {
        Refusal::Incomplete.raise();
    };
    let request = Request {
        source,
        time,
        keys: names(keys),
        values: names(values),
        period,
        step: length(step),
        options: as_text(options),
        name: name.get(),
        schema: schema.get(),
        populates: populates.is_true(),
    };
    Ok(Some(start::track(request)?.into()))
}

fn untrack(mut call: Call) -> Outcome {
    let (relation, keeps_trees) = (call.next(), call.next() != Some(false));
    if let Some(owner) =
        relation.and_then(removal::owner_of_remains).filter(|&owner| may_act_as(owner))
    {
        removal::sweep(owner);
        return Ok(Some(Datum::null()));
    }
    let found = find(relation);
    // The owner of a source can always have it back as it was, but may not drop the tables of another.
    if let Some(owner) = found.other_owner().filter(|&owner| may_act_as(owner)) {
        removal::drop_triggers(owner, found.trees.oid);
        if !may_act_as(found.owner) {
            let message =
                format!("{} and its other tables are left to their owner", found.trees.name);
            report::tell(&message, "That role removes them with segtree_untrack.");
            return Ok(Some(Datum::null()));
        }
    }
    let parts = take_turn(Some(found.trees.oid));
    let is_only_listed = parts.has_first_layout && !first_layout::remove(&parts);
    removal::untrack(&parts, keeps_trees || is_only_listed);
    Ok(Some(Datum::null()))
}

fn invalidate(mut call: Call) -> Outcome {
    let [trees, since, until] = arguments(&mut call);
    let (since, until) = (Time::new(since), Time::new(until));
    maintain(relation(trees), |tracking| {
        let ticks =
            |time: &Option<Time>| time.as_ref().and_then(|time| time.ticks(tracking.calendar.kind));
        let (since, until) = (ticks(&since), ticks(&until));
        if since.zip(until).is_none_or(|(since, until)| since < until) {
            let last =
                until.map(|until| if until == i64::MAX { until } else { until.saturating_sub(1) });
            retention::invalidate(tracking, tracking.calendar.covering(since, last));
        }
    })
}

fn freeze(mut call: Call) -> Outcome {
    let [trees, before, discards] = arguments(&mut call);
    let (shown, before) = (as_text(before).unwrap_or_else(|| "NULL".into()), Time::new(before));
    maintain(relation(trees), |tracking| {
        let (calendar, kind) = (tracking.calendar, tracking.calendar.kind);
        let before = before.and_then(|before| before.ticks(kind));
        match before.and_then(|before| calendar.period_of(before)) {
            Some(start) if Some(start) == before => {
                retention::freeze(tracking, start, discards.is_true())
            }
            start => Refusal::WithinPeriod(shown, start.map(|start| kind.time(start))).raise(),
        }
    })
}

fn freeze_after(mut call: Call) -> Outcome {
    let (trees, age) =
        (call.next(), call.next().map(|age| time::ticks_of("age", age)).transpose()?);
    maintain(trees, |tracking| retention::freeze_after(tracking, age))
}

/// [`in_turn`], for a function that returns nothing.
fn maintain(relation: Option<Oid>, work: impl FnOnce(&Tracking)) -> Outcome {
    in_turn(relation, work);
    Ok(Some(Datum::null()))
}

/// Does some work on a tracking as its owner, when it is the caller's turn.
fn in_turn<T>(relation: Option<Oid>, work: impl FnOnce(&Tracking) -> T) -> T {
    let mut parts = take_turn(relation);
    if parts.has_first_layout {
        first_layout::migrate(&parts, false);
        parts = take_turn(Some(parts.trees.oid));
    }
    parts.sql.within(|| work(&Tracking::expect(&parts)))
}

/// The parts as they are once no one else can change them.
fn take_turn(relation: Option<Oid>) -> Parts {
    let first = owned(relation);
    expect_read_committed();
    gate::take_turn(first.trees.oid);
    let source = first.source.as_ref().map(|(source, _)| source);
    source.into_iter().for_each(|source| source.lock(pg_sys::AccessShareLock));
    [Some(&first.trees), first.log.as_ref(), first.state.as_ref(), first.merged.as_ref()]
        .into_iter()
        .flatten()
        .for_each(|table| table.lock(pg_sys::RowExclusiveLock));
    owned(Some(first.trees.oid))
}

fn find(relation: Option<Oid>) -> Parts {
    relation.and_then(|relation| Parts::of_either(Sees::Latest, relation)).unwrap_or_else(|| {
        let name = relation.and_then(Relation::new).map(|relation| relation.name);
        Refusal::NotTracked(name.unwrap_or_else(|| "NULL".into())).raise()
    })
}

/// The parts of a tracking whose owner's privileges the caller has.
pub fn owned(relation: Option<Oid>) -> Parts {
    let parts = find(relation);
    match parts.other_owner() {
        _ if may_act_as(parts.owner) => parts,
        Some(owner) if may_act_as(owner) => {
            Refusal::Stuck(parts.trees.name, Problem::OwnerChanged).raise()
        }
        _ => Refusal::NotOwner(parts.trees.name).raise(),
    }
}

/// A refresh must see all that was committed before it emptied the log.
fn expect_read_committed() {
    match isolation::level() {
        Isolation::RepeatableRead => Refusal::Isolation("repeatable read").raise(),
        Isolation::Serializable => Refusal::Isolation("serializable").raise(),
        Isolation::ReadCommitted => {}
    }
}

/// Each with the type that it has in this call.
fn arguments<const N: usize>(call: &mut Call) -> [Value; N] {
    std::array::from_fn(|_| Value::next(call))
}

fn relation(argument: Value) -> Option<Oid> {
    argument.datum_as(pg_sys::REGCLASSOID).map(|oid| (oid.value() as u32).into())
}

fn as_text(value: Value) -> Option<String> {
    value.printed().map(|text| from_server(text.to_bytes()))
}

fn length(value: Value) -> Option<Length> {
    match value.of_type() {
        pg_sys::INTERVALOID => {
            let interval = value.datum_as(pg_sys::INTERVALOID)?;
            // SAFETY: an interval is passed as a pointer to its fields.
            Some(Length::Interval(unsafe { *interval.cast_mut_ptr() }))
        }
        _ => as_text(value).map(Length::Text),
    }
}

/// A time as a user gave it. A date or a timestamp is never made text, which could change its meaning.
struct Time(Value);

impl Time {
    fn new(value: Value) -> Option<Self> {
        let is_date = times::kind_of(value.of_type()).is_some_and(|kind| kind != AxisKind::Integer);
        (!value.is_null())
            .then(|| Self(if is_date { value } else { Value::text(as_text(value).as_deref()) }))
    }

    fn ticks(&self, kind: AxisKind) -> Option<i64> {
        Sql::as_current_role(Sees::Snapshot)
            .one::<Ticks>(&format!("SELECT $1::{kind}"), &[self.0])
            .0
    }
}
