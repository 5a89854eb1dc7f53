//! Trackings as release 0.1.0 made them: a row of `segtree_tracking`, a log, and a trigger function of their
//! own. The update script migrates them, and so does a refresh of one that has come from a dump.

mod note;
mod owner;

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::{self, Datum, Oid};

use super::definition::Tracking;
use super::layout::Layout;
use super::parts::{self, Parts, Settings};
use super::setup::{self, Place};
use super::{survey, truncation};
use crate::pg::export;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::catalog::{Column, Relation, may_act_as, quoted};
use crate::pg::raw::report::Report;
use crate::pg::spi::{self, Sees, Sql};
use crate::pg::tracking::messages::{Problem, Refusal};
use crate::pg::tracking::tables::state::State;
use crate::pg::tracking::tables::trees::Trees;
use crate::series::AxisKind;

export! {
    segtree_migrate = migrate_all;
    // The SQL of 0.1.0 calls these, from when this library is installed until the extension is updated.
    segtree_note_row = note::row;
    segtree_as_owner = owner::run;
    segtree_timestamp = timestamp;
}

/// Anyone may write `segtree_tracking`, so a log and a function count only if the owner of the trees owns them, and
/// they are as release 0.1.0 made them.
const DETAILS: &str = "
    SELECT log.oid, key_count, period, step, options::text, frozen_before, recorder.oid,
           marker.tgrelid, marker.tgattr::int2[],
           ARRAY(SELECT attnum FROM pg_attribute WHERE attrelid = trees AND attnum > 0 AND NOT attisdropped ORDER BY 1),
           ARRAY(SELECT tgrelid FROM pg_trigger WHERE tgfoid = recorder.oid AND tgtype & 32 = 32),
           (SELECT count(*) FILTER (WHERE tgrelid = marker.tgrelid) = 2 AND bool_and(tgenabled = 'A')
            FROM pg_trigger WHERE tgfoid = recorder.oid AND tgtype & 1 = 1)
    FROM platodb_internal.first_layout AS tracking
    LEFT JOIN pg_class AS log ON (log.oid, log.relowner, log.relkind) = (tracking.log, $2, 'r')
        AND (SELECT count(*) FROM pg_attribute WHERE attrelid = log.oid AND attname IN ('since', 'until', 'all_keys')) = 3
    LEFT JOIN LATERAL (
        SELECT t.* FROM pg_depend JOIN pg_trigger AS t ON t.oid = objid JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE (classid, refobjid) = ('pg_trigger'::regclass, trees) AND tgrelid <> trees
          AND tgname LIKE 'segtree%columns' AND proowner = $2 AND prosrc LIKE '%segtree\\_note\\_row%'
        ORDER BY t.oid LIMIT 1) AS marker ON true
    LEFT JOIN pg_proc AS recorder ON proowner = $2 AND prosrc LIKE '%segtree\\_note\\_row%'
        AND (recorder.oid = marker.tgfoid OR marker.oid IS NULL AND (proname, pronamespace) = (relname, relnamespace))
    WHERE trees = $1";

/// A row of [`DETAILS`].
type Details = (
    (Option<Oid>, i32, i64, Option<i64>, Option<String>, Option<i64>),
    (Option<Oid>, Option<Oid>, Vec<i16>, Vec<i16>, Vec<Oid>, Option<bool>),
);

pub struct Old {
    pub settings: Settings,
    pub frozen_before: Option<i64>,
    /// Those of the trees.
    pub columns: Vec<Column>,
    pub source: Option<(Relation, Vec<Column>)>,
    log: Option<Relation>,
    recorder: Option<Oid>,
    /// The tables whose rows it knew of, and whether its triggers were all as it had made them.
    watched: Vec<Oid>,
    was_sound: bool,
}

impl Old {
    pub fn of(parts: &Parts) -> Option<Self> {
        let row: Details = parts.sql.row(DETAILS, &[parts.trees.oid.into(), parts.owner.into()])?;
        let (log, key_count, period, step, options, frozen_before) = row.0;
        let (recorder, source, listed, own, watched, is_sound) = row.1;
        let source = source.and_then(Relation::new);
        Some(Self {
            settings: Settings { period, key_count: key_count.try_into().ok()?, step, options },
            frozen_before,
            columns: parts.trees.columns(&own)?,
            source: source
                .and_then(|source| source.columns(&listed).map(|columns| (source, columns))),
            log: log.and_then(Relation::new),
            recorder,
            watched,
            was_sound: is_sound == Some(true),
        })
    }

    /// The keys, the period and the values. They were matched by position, so any that a user has dropped and
    /// added again may hold another's trees. Those go by name, and the second result is then false.
    fn tracked_columns(&self, sql: Sql) -> Option<(Vec<Column>, bool)> {
        let (first, rest) = self.columns.split_at_checked(self.settings.key_count + 1)?;
        let tree_type = parts::tree_type(sql);
        let mut trees: Vec<_> =
            rest.iter().take_while(|column| column.of_type == tree_type).cloned().collect();
        let mut is_in_order = true;
        if let Some(values) =
            self.source.as_ref().and_then(|(_, columns)| columns.get(first.len()..))
        {
            let named = values
                .iter()
                .map(|value| trees.iter().find(|tree| tree.name == value.name).cloned());
            let (named, placed) =
                (named.collect::<Option<Vec<_>>>(), trees.get(..values.len())?.to_vec());
            is_in_order = placed.last()?.number as usize == first.len() + values.len();
            trees = named.filter(|_| !is_in_order).unwrap_or(placed);
        }
        Some(([first, &trees].concat(), is_in_order))
    }

    /// The triggers go with their function.
    fn drop_recorder_and_row(&self, Parts { sql, trees, .. }: &Parts) {
        let drop = "SELECT format('DROP FUNCTION %s CASCADE', $1::regprocedure)";
        if let Some(recorder) = self.recorder {
            sql.with_settings(&[(c"client_min_messages", c"warning")])
                .commands_of(drop, &[recorder.into()]);
        }
        sql.execute(
            "DELETE FROM platodb_internal.first_layout WHERE trees = $1",
            &[trees.oid.into()],
        );
    }
}

/// Drops all parts but the trees. Returns whether there was any besides the row of `segtree_tracking`, which alone
/// does not show that a table is a table of trees.
pub fn remove(parts: &Parts) -> bool {
    Old::of(parts).is_some_and(|old| {
        old.drop_recorder_and_row(parts);
        old.log.iter().for_each(|log| parts.sql.command(&format!("DROP TABLE {}", log.name)));
        old.log.is_some() || old.recorder.is_some()
    })
}

/// Only one that `has_run` here since it was made has a log that can be trusted. Of any other, the next
/// refresh checks all trees.
pub fn migrate(parts: &Parts, has_run: bool) {
    let &Parts { ref trees, owner, sql, .. } = parts;
    let broken = || -> ! { Refusal::Stuck(trees.name.clone(), Problem::PartMissing).raise() };
    let old = Old::of(parts).unwrap_or_else(|| broken());
    let (Some(old_log), Some((columns, is_in_order))) = (&old.log, old.tracked_columns(sql)) else {
        broken()
    };
    let (keys, aside) =
        (&columns[..old.settings.key_count], format!("segtree_{}_old", old_log.oid.to_u32()));
    old.drop_recorder_and_row(parts);
    Sql::as_current_role(Sees::Latest)
        .command(&format!("ALTER TABLE {} RENAME TO {aside}", old_log.name));
    let old_oid = old_log.oid;
    let old_log = format!("{}.{aside}", quoted(&Place::of(old_log).schema));
    let log = setup::create_companions(trees, keys, owner);

    sql.within(|| {
        let keys: String = (1..=keys.len()).map(|number| format!(", key_{number}")).collect();
        let all_keys = if keys.is_empty() { "true" } else { "all_keys" };
        sql.on([log.oid, old_oid]).command(&format!(
            "INSERT INTO {} SELECT row_number() OVER (), 'changed', since, until, {all_keys}, NULL{keys}
             FROM (SELECT DISTINCT * FROM {old_log}) AS entries (since, until, all_keys{keys})",
            log.name
        ));
        sql.command(&format!("DROP TABLE {old_log}"));
        let source = old.source.as_ref().map(|(source, _)| source);
        setup::link_trees(sql, trees, &columns, &log, source, &old.settings);
        old.source.iter().for_each(|(source, columns)| {
            setup::link_source(sql, source, columns, trees, &old.settings)
        });

        let (parts, mut state) =
            (Parts::of(Sees::Latest, trees.oid).unwrap_or_else(|| broken()), State::default());
        state.frozen_before = old.frozen_before;
        parts.state.iter().for_each(|table| state.write_to(parts.sql, table));
        if let Ok(tracking) = Tracking::new(&parts) {
            Trees::of(&tracking).fit_identity(true);
            let mut seen = survey::look(&tracking, &Layout::of(&tracking));
            seen.leaves.retain(|leaf| old.watched.contains(&leaf.oid.into()));
            state.seen = (has_run && old.was_sound && is_in_order).then_some(seen);
            truncation::watch_and_write(&tracking, &mut state);
        }
    });
}

/// For the update script. One that cannot be migrated stays as it is, and can still be removed.
fn migrate_all(_: Call) -> Outcome {
    Sql::as_current_role(Sees::Latest).command(
            "DELETE FROM platodb_internal.first_layout WHERE NOT EXISTS (SELECT FROM pg_class WHERE oid = trees)",
        );
    let all =
        Parts::all(Sees::Latest).into_iter().filter_map(|trees| Parts::of(Sees::Latest, trees));
    for parts in all.filter(|parts| parts.has_first_layout && may_act_as(parts.owner)) {
        // SAFETY: with this set, PostgreSQL would make the new tables members of the extension. After
        // an error, the end of the script clears it.
        let was_creating = unsafe { std::ptr::replace(&raw mut pg_sys::creating_extension, false) };
        let is_its_own = |code| !spi::is_of_class(code, Code::ERRCODE_OPERATOR_INTERVENTION);
        let outcome = spi::attempt(is_its_own, || migrate(&parts, true));
        // SAFETY: as above.
        unsafe { pg_sys::creating_extension = was_creating };
        if let Err(Report { code, message, hint }) = outcome {
            Report::new(
                code,
                format!("{} could not be migrated: {message}", parts.trees.name),
                hint,
            )
            .warn();
        }
    }
    Ok(Some(Datum::null()))
}

/// Ticks beyond the timestamps are infinite ones.
fn timestamp(mut call: Call) -> Outcome {
    let infinity = |ticks: i64| if ticks < 0 { i64::MIN } else { i64::MAX };
    Ok(call
        .next()
        .map(|ticks| if AxisKind::Timestamp.holds(ticks) { ticks } else { infinity(ticks) }.into()))
}
