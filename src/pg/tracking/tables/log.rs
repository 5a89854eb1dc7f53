//! A tracking's log: the keys and periods whose trees may not match their rows.
//!
//! An entry is for whole periods, from `since` to `until` in ticks, and for one key or for all. One with a
//! `problem` shows in `segtree_problems`. Every refresh takes all entries, except those of kept trees.

use pgrx::pg_sys::{self, Oid};

use super::keys::{self, KeyColumns, KeyList};
use crate::periods::{Cause, Entry, Stretch};
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::heap::{Heap, Versions};
use crate::pg::raw::value::Value;
use crate::pg::spi::{self, Parameters, Rest, Row, Sql, literal};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::gate::{GATES, Gate};
use crate::pg::tracking::messages::{Refusal, doubt};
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

/// The places of those columns.
pub const ID: usize = 0;
pub const CAUSE: usize = 1;
pub const SINCE: usize = 2;
pub const UNTIL: usize = 3;
pub const ALL_KEYS: usize = 4;
pub const PROBLEM: usize = 5;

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
}

/// A column of causes. A kept tree's counts as [`Cause::Gone`].
impl spi::Column for Cause {
    fn accepts(of_type: Oid) -> bool {
        of_type == pg_sys::TEXTOID
    }

    fn read(value: Value) -> Option<Self> {
        let name = value.get::<String>();
        let cause = Self::ALL.into_iter().find(|&cause| name.as_deref() == Some(name_of(cause)));
        Some(cause.unwrap_or(Self::Gone))
    }
}

/// The two columns `since` and `until`.
impl Row for Stretch {
    fn takes(types: &mut impl Iterator<Item = Oid>) -> bool {
        <(i64, i64)>::takes(types)
    }

    fn take(values: &mut impl Iterator<Item = Value>) -> Option<Self> {
        Row::take(values).map(|(since, until)| Self { since, until })
    }
}

/// The entries of one cause and stretch: whether any is for all keys, and the values of each key column.
type Group = (Cause, Stretch, Option<bool>, Rest<Vec<Value>>);

/// Whether a table has the columns of a log, and after those the types of a key.
pub fn has_columns_for(table: &Heap, key: &[Value]) -> bool {
    let own = COLUMNS.into_iter().map(|(_, of_type)| of_type);
    table.starts_with(own.chain(key.iter().map(|value| value.of_type())))
}

/// The key that an entry can hold; `None` if it must be for all keys.
pub fn fitting(key: Option<&[Value]>) -> Option<&[Value]> {
    key.filter(|key| !key.is_empty() && !keys::is_long(key))
}

/// Adds an entry, and gives its id.
pub fn insert(
    sql: Sql,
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
    // A trigger or a rule on the log could swallow the entry.
    if sql.prepared().execute(&format!("INSERT INTO {} VALUES ({values})", log.name), &parameters)
        != 1
    {
        Refusal::Altered(log.name.clone()).raise();
    }
    id
}

pub struct Log<'t> {
    tracking: &'t Tracking,
    sql: Sql,
    name: &'t str,
    keys: KeyColumns,
}

impl<'t> Log<'t> {
    pub fn of(tracking: &'t Tracking) -> Self {
        Self {
            tracking,
            sql: tracking.sql,
            name: &tracking.log.name,
            keys: tracking.trees.keys.numbered(),
        }
    }

    pub fn add(&self, note: &Note, key: Option<&[Value]>) {
        insert(
            self.sql,
            &self.tracking.log,
            name_of(note.cause),
            note.stretch,
            note.problem.as_deref(),
            key,
        );
    }

    /// Takes the entries away. Those that a writer still relies on are given too, but stay.
    pub fn take(&self) -> Result<Vec<Entry<KeyList>>> {
        let (name, trees) = (self.name, self.tracking.trees.relation.oid);
        let gate =
            format!("coalesce(since, 0) / {} & {}", self.tracking.calendar.length, GATES - 1);
        let take =
            |rows: &str| self.grouped(&format!("DELETE FROM {name} WHERE {rows} RETURNING *"));
        let mut groups = take("problem IS NOT NULL AND cause <> 'kept'");
        let gates = self
            .sql
            .rows::<i64>(&format!("SELECT DISTINCT {gate} FROM {name} WHERE problem IS NULL"), &[]);
        for number in gates {
            let rows = format!("problem IS NULL AND {gate} = {number}");
            let taken = spi::attempt_briefly(|| Gate::new(trees, number).close_for(|| take(&rows)));
            groups.extend(
                taken.unwrap_or_else(|_| {
                    self.grouped(&format!("SELECT * FROM {name} WHERE {rows}"))
                }),
            );
        }
        let mut entries = memory::with_capacity(groups.len())?;
        for (cause, stretch, is_for_all, Rest(columns)) in groups {
            let mut keys = KeyList::default();
            keys.extend(columns.into_iter().map(Vec::into_iter))?;
            entries.push(Entry {
                cause,
                stretch,
                keys: (is_for_all != Some(true)).then_some(keys),
            });
        }
        Ok(entries)
    }

    fn grouped(&self, entries: &str) -> Vec<Group> {
        let keys: String = self.keys.aggregated().map(|values| format!(", {values}")).collect();
        let groups = format!(
            "SELECT cause, since, until, bool_or(all_keys){keys} FROM entries GROUP BY 1, 2, 3"
        );
        self.sql.rows(&format!("WITH entries AS ({entries}) {groups}"), &[])
    }

    /// What the next refresh will take, with the number of keys in each period.
    pub fn pending(&self) -> Vec<Entry<i64>> {
        let keys = self.keys.between(&["0"], &[]);
        let all = format!(
            "SELECT since, until, CASE WHEN NOT bool_or(all_keys) THEN count(DISTINCT ROW({keys})) END
             FROM {} WHERE cause <> 'kept' GROUP BY 1, 2",
            self.name
        );
        let entry = |(stretch, keys)| Entry { cause: Cause::Changed, stretch, keys };
        self.sql.rows(&all, &[]).into_iter().map(entry).collect()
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
        self.sql.prepared().rows(&sql, &parameters)
    }

    /// The same for the entries that have been made since the calling query's snapshot. An entry that a refresh
    /// has taken since is still found, because the snapshot keeps it from being vacuumed.
    pub fn stretches_after_snapshot(&self, key: Option<&[Value]>) -> Vec<Stretch> {
        let (log, own) = (&self.tracking.log, key.unwrap_or_default());
        let heap = Heap::open(log.oid).filter(|heap| has_columns_for(heap, own));
        let heap = heap.unwrap_or_else(|| Refusal::Altered(log.name.clone()).raise());
        let for_all: Vec<_> = own.iter().map(|value| Value::null(value.of_type())).collect();
        let mut found = Vec::new();
        for key in [own, &for_all].into_iter().take(if own.is_empty() { 1 } else { 2 }) {
            let key: Vec<_> = (COLUMNS.len()..).zip(key.iter().copied()).collect();
            heap.for_each(&key, Versions::AfterSnapshot, |row| {
                let stretch = Stretch { since: row[SINCE].get(), until: row[UNTIL].get() };
                found.extend((found.last() != Some(&stretch)).then_some(stretch));
            });
        }
        found
    }

    /// Whether any entry for a stretch has one of some causes.
    pub fn has(&self, causes: &[Cause], stretch: Stretch) -> bool {
        let causes: Vec<_> = causes.iter().map(|&cause| literal(name_of(cause))).collect();
        let (name, causes) = (self.name, causes.join(", "));
        let any = format!("SELECT FROM {name} WHERE cause IN ({causes}) AND {OVERLAPS} LIMIT 1");
        !stretch.is_empty() && self.sql.exists(&any, &ends(stretch))
    }

    /// Each with its key as text, unless it is for all.
    pub fn problems(&self) -> Vec<(Note, Option<String>)> {
        let all = format!(
            "SELECT DISTINCT cause, since, until, problem, CASE WHEN NOT all_keys THEN ROW({})::text END
             FROM {} WHERE problem IS NOT NULL ORDER BY 2 NULLS FIRST, 5, 4",
            self.keys.between(&[], &[]),
            self.name
        );
        let entry = |(cause, stretch, problem, key)| (Note { cause, stretch, problem }, key);
        self.sql.rows(&all, &[]).into_iter().map(entry).collect()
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
        for (cause, own, problem) in
            self.sql.rows::<(Cause, Stretch, String)>(&wider, &ends(stretch))
        {
            for stretch in own.outside(stretch) {
                self.add(&Note { cause, stretch, problem: Some(problem.clone()) }, None);
            }
        }
    }

    pub fn keep(&self, key: &[Value], period: i64) {
        let stretch = self.tracking.calendar.period(period);
        insert(self.sql, &self.tracking.log, "kept", stretch, Some(doubt::KEPT), Some(key));
    }

    pub fn has_kept(&self) -> bool {
        self.sql.exists(&format!("SELECT FROM {} WHERE cause = 'kept' LIMIT 1", self.name), &[])
    }

    pub fn is_kept(&self, key: &[Value], period: i64) -> bool {
        self.with_kept("SELECT", key, period) > 0
    }

    pub fn release(&self, key: &[Value], period: i64) {
        // An entry for all keys stands for other long ones too.
        if !keys::is_long(key) {
            self.with_kept("DELETE", key, period);
        }
    }

    fn with_kept(&self, verb: &str, key: &[Value], period: i64) -> u64 {
        let mut parameters = Parameters::default();
        let own = match fitting(Some(key)) {
            Some(key) => format!("NOT all_keys AND {}", self.keys.equal(key, &mut parameters)),
            None => "all_keys".into(),
        };
        let (name, period) = (self.name, parameters.bind(period));
        self.sql.execute(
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
