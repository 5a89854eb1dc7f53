//! A tracking's log: the keys and periods whose trees may not match their rows.
//!
//! An entry is for whole periods, from `since` to `until` in ticks, and for one key or for all. One with a
//! `problem` shows in `segtree_problems`. Every refresh takes all entries, except those of kept trees.

use pgrx::pg_sys::{self, Oid};

use super::keys::{self, KeyColumns, KeyList};
use crate::periods::{Cause, Entry, Stretch};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Parameters, Record, Spi, scope};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::parts::{Relation, literal};
use crate::pg::tracking::gate::{GATES, Gate};
use crate::pg::tracking::messages::doubt;
use crate::{Result, memory};

/// The columns before the keys, which are named `key_1` and so on.
pub const COLUMNS: [(&str, Oid); 6] = [
    ("id", pg_sys::INT8OID),
    ("cause", pg_sys::TEXTOID),
    ("since", pg_sys::INT8OID),
    ("until", pg_sys::INT8OID),
    ("all_keys", pg_sys::BOOLOID),
    ("problem", pg_sys::TEXTOID),
];

/// The constraint by which the table is known.
pub const CONSTRAINT: &str =
    "segtree_log CHECK (cause IN ('added', 'changed', 'doubted', 'gone', 'kept'))";

pub fn name_of(cause: Cause) -> &'static str {
    ["added", "changed", "doubted", "gone"][cause as usize]
}

/// An entry, less its key.
pub struct Note {
    pub cause: Cause,
    pub stretch: Stretch,
    pub problem: Option<String>,
}

impl Note {
    pub fn plain(cause: Cause, stretch: Stretch) -> Self {
        Self { cause, stretch, problem: None }
    }

    /// Takes a row that starts with a cause and the ends of a stretch.
    fn read(row: &[Value], problem: Option<String>) -> Self {
        let cause = Cause::ALL
            .into_iter()
            .find(|&cause| row[0].get::<String>().as_deref() == Some(name_of(cause)));
        Self { cause: cause.unwrap_or(Cause::Gone), stretch: stretch_of(&row[1..]), problem }
    }
}

/// Takes a row that starts with its ends.
pub fn stretch_of(row: &[Value]) -> Stretch {
    Stretch { since: row[0].get(), until: row[1].get() }
}

/// The key that an entry can hold; `None` if it must be for all keys.
pub fn fitting(key: Option<&[Value]>) -> Option<&[Value]> {
    key.filter(|key| !key.is_empty() && !keys::is_long(key))
}

/// Adds an entry, and gives its id.
pub fn insert(
    log: &Relation,
    cause: &str,
    stretch: Stretch,
    problem: Option<&str>,
    key: Option<&[Value]>,
) -> i64 {
    let (mut id, key) = (0_i64, fitting(key));
    // SAFETY: it fills so many bytes.
    let is_random = unsafe { pg_sys::pg_strong_random((&raw mut id).cast(), size_of_val(&id)) };
    assert!(is_random, "the system must give random bytes");
    let (cause, problem) = (Value::text(Some(cause)), Value::text(problem));
    let fixed = [
        id.into(),
        cause,
        stretch.since.into(),
        stretch.until.into(),
        key.is_none().into(),
        problem,
    ];
    let mut parameters = Parameters::default();
    let values = parameters.bind_all(fixed.iter().chain(key.unwrap_or_default()));
    Spi::Latest.run_prepared(&format!("INSERT INTO {} VALUES ({values})", log.name), &parameters);
    id
}

pub struct Log<'t> {
    tracking: &'t Tracking,
    name: &'t str,
    keys: KeyColumns,
}

impl<'t> Log<'t> {
    pub fn of(tracking: &'t Tracking) -> Self {
        Self { tracking, name: &tracking.log.name, keys: tracking.trees.keys.numbered() }
    }

    fn run(&self, sql: &str, values: &[Value]) -> Vec<Record> {
        self.tracking.spi.run(sql, values)
    }

    pub fn add(&self, note: &Note, key: Option<&[Value]>) {
        insert(&self.tracking.log, name_of(note.cause), note.stretch, note.problem.as_deref(), key);
    }

    /// Takes the entries away. Those that a writer still relies on are given too, but stay.
    pub fn take(&self) -> Result<Vec<Entry<KeyList>>> {
        let (name, trees) = (self.name, self.tracking.trees.relation.oid);
        let gate =
            format!("coalesce(since, 0) / {} & {}", self.tracking.calendar.length, GATES - 1);
        let take =
            |rows: &str| self.grouped(&format!("DELETE FROM {name} WHERE {rows} RETURNING *"));
        let mut groups = take("problem IS NOT NULL AND cause <> 'kept'");
        let gates =
            self.run(&format!("SELECT DISTINCT {gate} FROM {name} WHERE problem IS NULL"), &[]);
        for number in gates.iter().filter_map(|row| row[0].get::<i64>()) {
            let rows = format!("problem IS NULL AND {gate} = {number}");
            let taken =
                scope::attempt_briefly(|| Gate::new(trees, number).close_for(|| take(&rows)));
            groups.extend(
                taken.unwrap_or_else(|_| {
                    self.grouped(&format!("SELECT * FROM {name} WHERE {rows}"))
                }),
            );
        }
        let mut entries = memory::with_capacity(groups.len())?;
        for group in groups {
            let (Note { cause, stretch, .. }, mut keys) =
                (Note::read(&group, None), KeyList::default());
            keys.extend(group[4..].iter().map(|values| values.elements()))?;
            entries.push(Entry { cause, stretch, keys: (!group[3].is_true()).then_some(keys) });
        }
        Ok(entries)
    }

    fn grouped(&self, entries: &str) -> Vec<Record> {
        let keys: String = self.keys.aggregated().map(|values| format!(", {values}")).collect();
        let groups = format!(
            "SELECT cause, since, until, bool_or(all_keys){keys} FROM entries GROUP BY 1, 2, 3"
        );
        self.run(&format!("WITH entries AS ({entries}) {groups}"), &[])
    }

    /// What the next refresh will take, with the number of keys in each period.
    pub fn pending(&self) -> Vec<Entry<i64>> {
        let keys = self.keys.between(&["0"], &[]);
        let all = format!(
            "SELECT since, until, CASE WHEN NOT bool_or(all_keys) THEN count(DISTINCT ROW({keys})) END
             FROM {} WHERE cause <> 'kept' GROUP BY 1, 2",
            self.name
        );
        let entry = |row: &Record| Entry {
            cause: Cause::Changed,
            stretch: stretch_of(row),
            keys: row[2].get(),
        };
        self.run(&all, &[]).iter().map(entry).collect()
    }

    /// Those of all entries, or of those that are for a key.
    pub fn stretches(&self, key: Option<&[Value]>) -> Vec<Stretch> {
        let (all, mut parameters) =
            (format!("SELECT since, until FROM {}", self.name), Parameters::default());
        let sql = match key.filter(|key| !key.is_empty()) {
            None => format!("{all} GROUP BY 1, 2"),
            Some(key) => {
                let own = self.keys.equal(key, &mut parameters);
                format!(
                    "{all} WHERE {own} UNION ALL {all} WHERE key_1 IS NOT DISTINCT FROM NULL AND all_keys"
                )
            }
        };
        self.tracking
            .spi
            .run_prepared(&sql, &parameters)
            .iter()
            .map(|row| stretch_of(row))
            .collect()
    }

    /// Whether any entry for a stretch has one of some causes.
    pub fn has(&self, causes: &[Cause], stretch: Stretch) -> bool {
        let causes: Vec<_> = causes.iter().map(|&cause| literal(name_of(cause))).collect();
        let (name, causes) = (self.name, causes.join(", "));
        let any = format!("SELECT FROM {name} WHERE cause IN ({causes}) AND {OVERLAPS} LIMIT 1");
        !stretch.is_empty() && !self.run(&any, &ends(stretch)).is_empty()
    }

    /// Each with its key as text, unless it is for all.
    pub fn problems(&self) -> Vec<(Note, Option<String>)> {
        let all = format!(
            "SELECT DISTINCT cause, since, until, problem, CASE WHEN NOT all_keys THEN ROW({})::text END
             FROM {} WHERE problem IS NOT NULL ORDER BY 2 NULLS FIRST, 5, 4",
            self.keys.between(&[], &[]),
            self.name
        );
        self.run(&all, &[])
            .iter()
            .map(|row| (Note::read(row, row[3].get()), row[4].get()))
            .collect()
    }

    /// Takes a stretch out of all entries that have a problem.
    pub fn forgive(&self, stretch: Stretch) {
        let some = format!(
            "DELETE FROM {} WHERE problem IS NOT NULL AND {OVERLAPS} RETURNING *",
            self.name
        );
        let wider = format!(
            "WITH entries AS ({some}) SELECT cause, since, until, problem FROM entries WHERE all_keys"
        );
        for row in self.run(&wider, &ends(stretch)) {
            let note = Note::read(&row, row[3].get());
            for stretch in note.stretch.outside(stretch) {
                self.add(&Note { stretch, problem: note.problem.clone(), ..note }, None);
            }
        }
    }

    pub fn keep(&self, key: &[Value], period: i64) {
        let stretch = self.tracking.calendar.period(period);
        insert(&self.tracking.log, "kept", stretch, Some(doubt::KEPT), Some(key));
    }

    pub fn has_kept(&self) -> bool {
        !self
            .run(&format!("SELECT FROM {} WHERE cause = 'kept' LIMIT 1", self.name), &[])
            .is_empty()
    }

    pub fn is_kept(&self, key: &[Value], period: i64) -> bool {
        !self.with_kept("SELECT", key, period).is_empty()
    }

    pub fn release(&self, key: &[Value], period: i64) {
        // An entry for all keys stands for other long ones too.
        if !keys::is_long(key) {
            self.with_kept("DELETE", key, period);
        }
    }

    fn with_kept(&self, verb: &str, key: &[Value], period: i64) -> Vec<Record> {
        let mut parameters = Parameters::default();
        let own = match fitting(Some(key)) {
            Some(key) => format!("NOT all_keys AND {}", self.keys.equal(key, &mut parameters)),
            None => "all_keys".into(),
        };
        let (name, period) = (self.name, parameters.bind(period));
        self.run(
            &format!("{verb} FROM {name} WHERE cause = 'kept' AND since = {period} AND {own}"),
            &parameters,
        )
    }
}

/// For the [`ends`] of a stretch.
const OVERLAPS: &str = "(until <= $1) IS NOT TRUE AND (since >= $2) IS NOT TRUE";

fn ends(stretch: Stretch) -> [Value; 2] {
    [stretch.since.into(), stretch.until.into()]
}
