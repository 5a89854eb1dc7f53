//! All that can be wrong with a tracking or a call about one, and the words for it.

use pgrx::PgSqlErrorCode as Code;

use crate::pg::raw::report::Report;
use crate::series::{Span, Time};

/// What keeps a tracking from being refreshed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Problem {
    #[error("it was made by release 0.1.0, and the next refresh will migrate it")]
    FirstLayout,
    #[error("its log, its state or one of its own columns has been dropped, or has another owner")]
    PartMissing,
    #[error("its source, or a tracked column, has been dropped")]
    SourceDropped,
    #[error("its source has another owner than its trees, so it has stopped")]
    OwnerChanged,
    #[error("its triggers are disabled or have been dropped")]
    TriggersOff,
    #[error("its source {0}")]
    Source(Obstacle),
    #[error("its owner may not read all rows of its source")]
    Unreadable,
    #[error("its tables are filled by a subscription")]
    Subscribed,
}

/// What a source must not be.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Obstacle {
    #[error("is not a plain or partitioned table, or is temporary")]
    NoTable,
    #[error("has an inheritance child")]
    Inherited,
    #[error("has a foreign partition")]
    Foreign,
    #[error("is a TimescaleDB hypertable")]
    Hypertable,
    #[error("is a Citus table")]
    Distributed,
}

impl Obstacle {
    fn hint(self) -> &'static str {
        match self {
            Self::NoTable | Self::Inherited | Self::Foreign => {
                "A source is a plain or partitioned table that is not temporary, with no foreign partition and no inheritance child. Track a foreign table on its own server."
            }
            Self::Hypertable => {
                "Use segtree_agg in a continuous aggregate. docs/integrations.md shows how."
            }
            Self::Distributed => {
                "Keep trees with INSERT ... SELECT ... ON CONFLICT, grouped by the distribution column. docs/integrations.md shows how."
            }
        }
    }
}

impl Problem {
    fn hint(&self) -> String {
        let remedy = match self {
            Self::TriggersOff => "Enable them, and the next refresh checks all trees. ",
            Self::Source(obstacle) => &format!("{} ", obstacle.hint()),
            Self::Unreadable => "Grant it SELECT, and do not force row security on it. ",
            Self::OwnerChanged => {
                "To go on, give the trees and their _log, _state and _merged tables to the source's owner. "
            }
            Self::Subscribed => "Refresh it on the publisher. ",
            Self::FirstLayout | Self::PartMissing | Self::SourceDropped => "",
        };
        format!(
            "{remedy}To stop tracking and keep the trees, call segtree_untrack with keep_trees => true."
        )
    }
}

/// Why trees are to be checked against their rows, or have been kept in spite of those.
pub mod doubt {
    pub const UNKNOWN: &str =
        "the tracking has been restored, copied or rewritten; the next refresh checks the trees";
    pub const TRIGGERS: &str =
        "changes may have missed the triggers; the next refresh checks the trees";
    pub const PARTITION: &str =
        "a partition has been dropped or detached; the next refresh checks the trees";
    pub const ASKED: &str = "segtree_verify was called; the next refresh checks the trees";
    pub const KEPT: &str = "rows are gone, so the tree has been kept as it was";
    pub const KEPT_HINT: &str = "Keep such trees for good with segtree_freeze, or make them match the rows with segtree_invalidate. The view segtree_problems lists them.";
}

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("a tracking needs a source, a time column, a value column and a period")]
    Incomplete,
    #[error("{0} cannot be tracked, since it {1}")]
    Source(String, Obstacle),
    #[error("{0} has no stored column \"{1}\"")]
    NoColumn(String, String),
    #[error("time column \"{0}\" is of type {1}")]
    NoTime(String, String),
    #[error("{0} must be positive, not {1}")]
    NotPositive(&'static str, Span),
    #[error("period {0} is not a multiple of step {1}")]
    SplitsBins(Span, Span),
    #[error("must be owner of table {0}")]
    NotOwner(String),
    #[error("{0} is not a table of managed trees")]
    NotTracked(String),
    #[error("managed trees cannot be maintained at isolation level {0}")]
    Isolation(&'static str),
    #[error("{0} cannot be refreshed: {1}")]
    Stuck(String, Problem),
    #[error("{0} is not the start of a period")]
    WithinPeriod(String, Option<Time>),
    #[error("{0} is stale before {1}")]
    Stale(String, Time),
    #[error("the trees of an integer time have no age")]
    Ageless,
    #[error("age {0} is shorter than the period, {1}")]
    TooYoung(Span, Span),
    #[error("{0} is not tracked")]
    NoTracking(String),
    #[error("key_column is NULL, but {0} is not tracked")]
    NoKeyColumn(String),
    #[error("no tracking of {0} has the value column \"{1}\"")]
    UntrackedColumn(String, String),
    #[error("{0} has several such trackings")]
    SeveralTrackings(String),
    #[error("the key has {given} {}, and the tracking's has {}", if *.given == 1 { "value" } else { "values" }, .columns.len())]
    KeyCount { given: usize, columns: Vec<String> },
    #[error("key_column is not the tracking's key, ({})", .0.join(", "))]
    OtherKeys(Vec<String>),
    #[error("{0} cannot be read as a series: {1}")]
    Unusable(String, Problem),
    #[error("permission denied for table {0}")]
    MayNotSelect(String),
    #[error("{0} has been altered, and no longer serves its tracking")]
    Altered(String),
    #[error("a series of {0} has lost all of its readings since it was named")]
    Emptied(String),
    #[error("{trees} has {count} {}, such as: {first}", if *.count == 1 { "problem" } else { "problems" })]
    Problems { trees: String, count: usize, first: String },
}

impl Refusal {
    pub fn raise(&self) -> ! {
        let (code, hint): (_, &str) = match self {
            Self::Incomplete => (
                Code::ERRCODE_NULL_VALUE_NOT_ALLOWED,
                "For example: segtree_track('readings', 'ts', '{room}', '{temperature}', '1 day').",
            ),
            Self::Source(_, obstacle) => (Code::ERRCODE_WRONG_OBJECT_TYPE, obstacle.hint()),
            Self::NoColumn(..) => (
                Code::ERRCODE_UNDEFINED_COLUMN,
                "Write each name as it is spelled, with no quotes around it.",
            ),
            Self::NoTime(..) => {
                (Code::ERRCODE_DATATYPE_MISMATCH, "A time is a timestamp, a date or an integer.")
            }
            Self::NotPositive(..) => (
                Code::ERRCODE_INVALID_PARAMETER_VALUE,
                "Pass an interval such as '1 day', or for an integer time a number.",
            ),
            Self::SplitsBins(..) => {
                (Code::ERRCODE_INVALID_PARAMETER_VALUE, "Otherwise a bin would lie in two periods.")
            }
            Self::NotOwner(_) => (Code::ERRCODE_INSUFFICIENT_PRIVILEGE, ""),
            Self::NotTracked(_) => (
                Code::ERRCODE_UNDEFINED_OBJECT,
                "Pass the table that segtree_track returned. The view segtree_tracked lists them.",
            ),
            Self::Isolation(_) => (
                Code::ERRCODE_FEATURE_NOT_SUPPORTED,
                "Use BEGIN ISOLATION LEVEL READ COMMITTED. Readers and writers may use any level.",
            ),
            Self::NoTracking(_) => (Code::ERRCODE_UNDEFINED_OBJECT, "Call segtree_track first."),
            Self::NoKeyColumn(_) => (
                Code::ERRCODE_NULL_VALUE_NOT_ALLOWED,
                "Name the key column. NULL stands for the key columns of a tracking.",
            ),
            Self::UntrackedColumn(..) => (
                Code::ERRCODE_UNDEFINED_COLUMN,
                "The view segtree_tracked lists the value_columns.",
            ),
            Self::SeveralTrackings(_) => (
                Code::ERRCODE_AMBIGUOUS_PARAMETER,
                "Pass the table of trees of one. The view segtree_tracked lists them.",
            ),
            Self::KeyCount { columns, .. } => (
                Code::ERRCODE_INVALID_PARAMETER_VALUE,
                &format!(
                    "After the value column, pass a value for each of ({}).",
                    columns.join(", ")
                ),
            ),
            Self::OtherKeys(_) => (
                Code::ERRCODE_INVALID_PARAMETER_VALUE,
                "Pass NULL, which stands for all of its key columns.",
            ),
            Self::MayNotSelect(_) => (
                Code::ERRCODE_INSUFFICIENT_PRIVILEGE,
                "A series needs SELECT on its time, key and value columns.",
            ),
            Self::Altered(_) => (
                Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "Undo any change to its columns, and drop any trigger or rule that has been added to it.",
            ),
            Self::Emptied(_) => (
                Code::ERRCODE_NO_DATA_FOUND,
                "Call segtree_series in the statement that reads the series.",
            ),
            Self::Stuck(_, problem) | Self::Unusable(_, problem) => {
                (Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, &problem.hint())
            }
            Self::WithinPeriod(_, start) => {
                let start =
                    start.map(|start| format!(" The one that holds that time starts at {start}."));
                let hint =
                    format!("Trees are frozen in whole periods.{}", start.unwrap_or_default());
                (Code::ERRCODE_INVALID_PARAMETER_VALUE, &{ hint })
            }
            Self::Stale(..) => (
                Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "Refresh it first. If the old rows are gone already, pass discard_changes => true instead, which keeps the trees as they are.",
            ),
            Self::Ageless => (
                Code::ERRCODE_DATATYPE_MISMATCH,
                "Call segtree_freeze from the job that removes the rows.",
            ),
            Self::TooYoung(..) => {
                (Code::ERRCODE_INVALID_PARAMETER_VALUE, "A period would be frozen before it ends.")
            }
            Self::Problems { .. } => (
                Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "The view segtree_problems lists them.",
            ),
        };
        Report::new(code, self.to_string(), hint).raise()
    }
}
