//! Checks what a user asks to have tracked, and starts the tracking.

use pgrx::pg_sys::{self, Oid};

use super::definition::Tracking;
use super::layout::Layout;
use super::parts::{Parts, Settings};
use super::setup::{self, Place};
use super::{removal, survey, truncation};
use crate::Result;
use crate::periods::{Calendar, Cause, Stretch};
use crate::pg::functions::arguments::Length;
use crate::pg::raw::catalog::{self, Column, Relation, type_name};
use crate::pg::raw::report;
use crate::pg::raw::value::Value;
use crate::pg::spi::{Sees, Sql};
use crate::pg::tracking::messages::{Obstacle, Refusal};
use crate::pg::tracking::refresh::{self, Occasion};
use crate::pg::tracking::tables::log::{Log, Note};
use crate::pg::tracking::tables::source::{cast_of, check_is_scalar};
use crate::pg::tracking::tables::state::State;
use crate::pg::tracking::tables::trees::Trees;
use crate::pg::tracking::times;
use crate::series::AxisKind;

/// The most bytes of a source's name that go into that of its trees.
const STEM_BYTES: usize = 50;

pub struct Request {
    pub source: Relation,
    pub time: String,
    pub keys: Vec<String>,
    pub values: Vec<String>,
    pub period: Length,
    pub step: Option<Length>,
    pub options: Option<String>,
    pub name: Option<String>,
    pub schema: Option<String>,
    pub populates: bool,
}

/// Gives the table of trees.
pub fn track(request: Request) -> Result<Oid> {
    let (source, caller) = (&request.source, Sql::as_current_role(Sees::Latest));
    // Only an owner may take the lock, and the owner may change while that is awaited.
    owner_of(caller, source);
    source.lock(pg_sys::ShareRowExclusiveLock);
    let owner = owner_of(caller, source);
    let sql = Sql::as_role(owner, Sees::Latest);
    let names = [&request.time].into_iter().chain(&request.keys).chain(&request.values);
    let columns: Vec<_> = names.map(|name| stored_column(caller, source, name)).collect();
    let (time, (keys, values)) = (&columns[0], columns[1..].split_at(request.keys.len()));
    let kind = times::kind_of(time.of_type)
        .unwrap_or_else(|| Refusal::NoTime(time.name.clone(), type_name(time.of_type)).raise());
    let settings = settings_of(&request, kind)?;
    let layout = Layout::read(
        caller,
        source,
        &time.name,
        Oid::INVALID,
        Calendar { kind, length: settings.period },
    );
    if let Some(obstacle) = layout.obstacle(caller, source) {
        Refusal::Source(source.name.clone(), obstacle).raise();
    }

    for value in values {
        sql.one::<Value>(
            &format!("SELECT NULL::{}{}", type_name(value.of_type), cast_of(value)),
            &[],
        );
        check_is_scalar(value)?;
    }
    removal::sweep(owner);
    let usual = Place::of(source).with_suffix("trees", STEM_BYTES);
    let place = Place {
        schema: request.schema.unwrap_or(usual.schema),
        name: request.name.unwrap_or(usual.name),
    };
    let trees = setup::create_trees(&place, source, kind, [keys, values], owner);
    let own: Vec<_> =
        (1..=columns.len() as i16).filter_map(|number| trees.column(number)).collect();
    let log = setup::create_companions(&trees, &own[..keys.len()], owner);
    sql.within(|| {
        setup::link_trees(sql, &trees, &own, &log, Some(source), &settings);
        setup::link_source(sql, source, &columns, &trees, &settings);
        let tracking = Tracking::expect(
            &Parts::of(Sees::Latest, trees.oid).expect("the parts have just been made"),
        );
        Trees::of(&tracking).fit_identity(true);
        let seen = survey::look(&tracking, &Layout::of(&tracking));
        truncation::watch_and_write(&tracking, &mut State { seen: Some(seen), ..State::default() });
        Log::of(&tracking).add(&Note::plain(Cause::Changed, Stretch::ALL), None);
        advise_an_index(sql, source, time);
        if request.populates {
            refresh::refresh(&tracking, Occasion::FirstBuild)?;
        }
        Ok(trees.oid)
    })
}

fn owner_of(sql: Sql, source: &Relation) -> Oid {
    let table = "SELECT relowner FROM pg_class WHERE oid = $1 AND relkind IN ('r', 'p') AND relpersistence <> 't'";
    match sql.row(table, &[source.oid.into()]) {
        None => Refusal::Source(source.name.clone(), Obstacle::NoTable).raise(),
        Some(owner) if catalog::may_act_as(owner) => owner,
        Some(_) => Refusal::NotOwner(source.name.clone()).raise(),
    }
}

fn stored_column(sql: Sql, source: &Relation, name: &str) -> Column {
    let number = "SELECT attnum FROM pg_attribute WHERE (attrelid, attname::text) = ($1, $2) AND attgenerated <> 'v'";
    let found = sql.row(number, &[source.oid.into(), Value::text(Some(name))]);
    let column = found.and_then(|number| source.column(number));
    column.unwrap_or_else(|| Refusal::NoColumn(source.name.clone(), name.into()).raise())
}

fn settings_of(request: &Request, kind: AxisKind) -> Result<Settings> {
    let ticks = |name, length: &Length| {
        let positive = |ticks| {
            if ticks > 0 { ticks } else { Refusal::NotPositive(name, kind.span(ticks)).raise() }
        };
        length.ticks(name, kind).map(positive)
    };
    let (period, step) = (
        ticks("period", &request.period)?,
        request.step.as_ref().map(|step| ticks("step", step)).transpose()?,
    );
    if let Some(step) = step.filter(|step| period % step != 0) {
        Refusal::SplitsBins(kind.span(period), kind.span(step)).raise();
    }
    let settings =
        Settings { period, key_count: request.keys.len(), step, options: request.options.clone() };
    settings.recipe(kind).map(|_| settings)
}

fn advise_an_index(sql: Sql, source: &Relation, time: &Column) {
    let hint = "SELECT format('A small one will do: CREATE INDEX ON %s USING brin (%I) WITH (autosummarize);', $1::regclass, $3)
                WHERE NOT EXISTS (SELECT FROM pg_index WHERE (indrelid, indkey[0]) = ($1, $2)
                                  UNION ALL SELECT FROM pg_partitioned_table WHERE (partrelid, partattrs[0]) = ($1, $2))";
    if let Some(hint) = sql.row::<String>(
        hint,
        &[source.oid.into(), time.number.into(), Value::text(Some(&time.name))],
    ) {
        let message = format!(
            "no index of {} starts with its time column, so a refresh may read the whole table",
            source.name
        );
        report::tell(&message, &hint);
    }
}
