//! The one row that says how far a tracking is frozen, and what its tables were when it last looked.

use pgrx::pg_sys;
use serde::{Deserialize, Serialize};

use crate::periods::Stretch;
use crate::pg::raw::catalog::Relation;
use crate::pg::raw::heap::{Heap, Versions};
use crate::pg::raw::value::Value;
use crate::pg::spi::{Sees, Sql};
use crate::pg::tracking::catalog::definition::Tracking;
use crate::pg::tracking::catalog::layout::Leaf;
use crate::pg::tracking::messages::Refusal;

/// The columns of its table, and the constraint by which that is known.
pub const COLUMNS: &str =
    "frozen_before bigint, freeze_after bigint, seen jsonb, is_merged boolean,
                           CONSTRAINT segtree_state CHECK (freeze_after > 0)";

/// What the catalog had of a tracking at one time.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Seen {
    /// The OIDs and files of its tables. It changes if the tracking's own tables are restored, replicated or rewritten.
    pub stamp: String,
    /// The versions of the catalog's rows for its triggers and its owners. They change if the tracking has been stopped for a while. Release
    /// 0.2.0 did not keep them.
    pub links: Option<String>,
    /// Whether the owners of the source and the log, and the log's constraint, have not changed since the tracking was made.
    #[serde(default)]
    pub is_original: bool,
    /// The file of `pg_shdepend`, and where its rows for the owners lie in that. Their places tell two versions from one
    /// transaction apart. They are compared only within one file, since a `VACUUM FULL` of any database moves them.
    #[serde(default)]
    pub owner_rows: (u32, String),
    pub leaves: Vec<Leaf>,
}

impl Seen {
    /// Whether the tracking has been running on the same tables all the time from then until `later`.
    pub fn is_unbroken_until(&self, later: &Self) -> bool {
        let has_same_links =
            if self.links.is_some() { self.links == later.links } else { later.is_original };
        let (own, other) = (&self.owner_rows, &later.owner_rows);
        self.stamp == later.stamp && has_same_links && (own.0 != other.0 || own.1 == other.1)
    }
}

/// Times and lengths are in ticks. With no row, nothing has been seen, and so nothing is trusted.
#[derive(Clone, Default, PartialEq)]
pub struct State {
    pub frozen_before: Option<i64>,
    pub freeze_after: Option<i64>,
    pub seen: Option<Seen>,
    /// Whether its blocks have been made from the trees as they are.
    pub is_merged: bool,
}

impl State {
    pub fn of(tracking: &Tracking) -> Self {
        Self::read(tracking.sql.sees(), &tracking.state)
    }

    /// Every role reads this for `segtree_tracked`, so it is read without SQL, which could run its owner's code.
    pub fn read(sees: Sees, table: &Relation) -> Self {
        let types = [pg_sys::INT8OID, pg_sys::INT8OID, pg_sys::JSONBOID, pg_sys::BOOLOID];
        let Some(heap) = Heap::open(table.oid).filter(|heap| heap.starts_with(types)) else {
            Refusal::Altered(table.name.clone()).raise();
        };
        let versions =
            if sees == Sees::Snapshot { Versions::InSnapshot } else { Versions::Committed };
        let mut state: Option<Self> = None;
        heap.for_each(&[], versions, |row| {
            let own = Self {
                frozen_before: row[0].get(),
                freeze_after: row[1].get(),
                seen: row[2]
                    .printed()
                    .and_then(|json| serde_json::from_slice(json.to_bytes()).ok()),
                is_merged: row[3].is_true(),
            };
            state = Some(match state.take() {
                None => own,
                // A restore or a subscription can add a second row.
                Some(other) => Self {
                    frozen_before: own.frozen_before.max(other.frozen_before),
                    freeze_after: own.freeze_after.into_iter().chain(other.freeze_after).min(),
                    ..Self::default()
                },
            });
        });
        state.unwrap_or_default()
    }

    pub fn write(&self, tracking: &Tracking) {
        self.write_to(tracking.sql, &tracking.state);
    }

    pub fn write_to(&self, sql: Sql, table: &Relation) {
        let seen = self.seen.as_ref().and_then(|seen| serde_json::to_string(seen).ok());
        let values = [
            self.frozen_before.into(),
            self.freeze_after.into(),
            Value::text(seen.as_deref()),
            self.is_merged.into(),
        ];
        let name = &table.name;
        let replace = format!(
            "WITH old AS (DELETE FROM ONLY {name}) INSERT INTO {name} VALUES ($1, $2, $3::jsonb, $4)"
        );
        sql.execute(&replace, &values);
    }

    /// The periods that are not frozen.
    pub fn live(&self) -> Stretch {
        Stretch { since: self.frozen_before, until: None }
    }
}
