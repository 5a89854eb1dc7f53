//! The one row that says how far a tracking is frozen, and what its tables were when it last looked.

use serde::{Deserialize, Serialize};

use crate::periods::Stretch;
use crate::pg::raw::value::Value;
use crate::pg::spi::Spi;
use crate::pg::tracking::catalog::layout::Leaf;
use crate::pg::tracking::catalog::parts::Relation;

/// The columns of its table, and the constraint by which that is known.
pub const COLUMNS: &str =
    "frozen_before bigint, freeze_after bigint, seen jsonb, is_merged boolean,
                           CONSTRAINT segtree_state CHECK (freeze_after > 0)";

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Seen {
    /// Changes if the tracking's own tables are restored, replicated or rewritten.
    pub stamp: String,
    pub leaves: Vec<Leaf>,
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
    pub fn read(spi: Spi, table: &Relation) -> Self {
        // A restore or a subscription can add a second row.
        let all = format!(
            "SELECT max(frozen_before)::bigint, min(freeze_after)::bigint, CASE count(*) WHEN 1 THEN min(seen::text) END,
                    bool_and(is_merged)
             FROM ONLY {}",
            table.name
        );
        let row = spi.run_prepared(&all, &[]).remove(0);
        let seen = row[2]
            .stored()
            .and_then(|json| json.with_bytes(|json| serde_json::from_slice(json).ok()));
        Self {
            frozen_before: row[0].get(),
            freeze_after: row[1].get(),
            seen,
            is_merged: row[3].is_true(),
        }
    }

    pub fn write(&self, table: &Relation) {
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
        Spi::Latest.run(&replace, &values);
    }

    /// The periods that are not frozen.
    pub fn live(&self) -> Stretch {
        Stretch { since: self.frozen_before, until: None }
    }
}
