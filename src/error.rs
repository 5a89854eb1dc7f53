//! Everything that can go wrong, and the words for it.

use std::fmt;
use std::ops::Range;

use crate::limits::{
    FORMAT_VERSION, MAX_BUCKETS, MAX_DEGREE, MAX_DEPTH, MAX_DOMAINS, MAX_FILLED, MAX_INPUT_BYTES,
    MAX_LAGS, MAX_LENGTH, MAX_MAGNITUDE, MAX_MONOMIALS, MAX_OPERANDS, MAX_OPERATIONS, MAX_POINTS,
    MAX_TREE_BYTES, MAX_WINDOWS,
};
use crate::time::{AxisKind, Span, Time};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("time {0} appears more than once")]
    RepeatedTime(Time),
    #[error("time {0} is out of range for a segtree")]
    TimeOutOfRange(Time),
    #[error("value {value:e} at time {time} is out of range for a segtree")]
    ValueOutOfRange { time: Time, value: f64 },
    #[error("step must be positive, not {0}")]
    InvalidStep(Span),
    #[error("step {0} is not a multiple of the tree's step, {1}")]
    StepIsNoMultiple(Span, Span),
    #[error("{name} \"{value}\" has months, which have no fixed length")]
    SpanHasMonths { name: &'static str, value: String },
    #[error("{name} {value} is out of range")]
    SpanOutOfRange { name: &'static str, value: String },
    #[error("date {0} is out of range for a segtree")]
    DateOutOfRange(String),
    #[error("the {0} of segtree_agg changed from one row to another")]
    RecipeVaries(&'static str),

    #[error("options must be a JSON object, not {found}")]
    MalformedOptions { found: String, keys: String },
    #[error("options of {bytes} bytes are too long")]
    OversizedOptions { bytes: usize, keys: String },
    #[error("unknown option \"{key}\"")]
    UnknownOption { key: String, keys: String },
    #[error("invalid value {value} for option \"{key}\"")]
    InvalidOption { key: &'static str, value: String, valid: String },
    #[error("option \"{key}\" needs {needs}")]
    OptionNeeds { key: &'static str, needs: &'static str },

    #[error("a segtree cannot have {points} points")]
    TooManyPoints { points: u64 },
    #[error("fill would add {points} points")]
    TooMuchFill { points: u64 },
    #[error("a segtree cannot have {bytes} bytes or more")]
    TreeTooLarge { bytes: u64 },
    #[error("building a segtree of {points} points needs more than platodb.build_memory ({} kB)", .limit / 1024)]
    BuildMemory { points: usize, limit: usize },
    #[error("merging {trees} trees needs more than platodb.build_memory ({} kB)", .limit / 1024)]
    MergeMemory { trees: usize, limit: usize },
    #[error("listing the trees of {keys} keys needs more than platodb.build_memory ({} kB)", .limit / 1024)]
    TableMemory { keys: usize, limit: usize },
    #[error("the trees of the stale periods need more than platodb.build_memory ({} kB)", .limit / 1024)]
    StaleMemory { limit: usize },
    #[error("{1} {0} are too many")]
    TooMany(Quantity, u128),
    #[error("a parallel worker cannot hand over {readings} readings")]
    PartialTooLarge { readings: usize },
    #[error("out of memory for {bytes} bytes of a segtree")]
    OutOfMemory { bytes: usize },

    #[error("invalid segtree: {0}")]
    Damaged(&'static str),
    #[error("invalid segtree: its text is not base64")]
    NotBase64,
    #[error("segtree format version {0} is not supported")]
    UnknownVersion(u16),
    #[error("segtree format features {0:#06x} are not supported")]
    UnknownFeatures(u16),

    #[error("cannot combine a {0} tree with a {1} tree")]
    KindMismatch(AxisKind, AxisKind),
    #[error("cannot combine a tree of step {0} with a tree of step {1}")]
    StepMismatch(Span, Span),
    #[error("cannot merge a tree of step {0} with a tree that has no step")]
    StepMissing(Span),
    #[error("cannot merge a tree whose model is {0} with one whose model is {1}")]
    ModelMismatch(String, String),
    #[error("cannot merge a tree whose bins are the {0} with one whose bins are the {1}")]
    BinMismatch(&'static str, &'static str),
    #[error("a {0} tree has no time zone")]
    ZoneMismatch(AxisKind),
    #[error("cannot merge trees that overlap from {0} to {1}")]
    Overlap(Time, Time),
    #[error("cannot merge two trees that both have the bin at {0}")]
    SharedBin(Time),
    #[error("the tree cannot be trimmed to {max_bytes} bytes")]
    TrimTooSmall { max_bytes: i64, least: u64 },
    #[error("{argument} cannot be used with a {kind} tree")]
    ArgumentMismatch { argument: String, kind: AxisKind },
    #[error("eps must be zero or more, not {0}")]
    InvalidEps(f64),
    #[error("{name} must be {valid}, not {value}")]
    InvalidArgument { name: &'static str, valid: &'static str, value: String },

    #[error("{0}")]
    Syntax(Box<SyntaxError>),
    #[error("the query has no function \"{name}\"")]
    UnknownFunction { name: String, known: String },
    #[error("{0}")]
    Misplaced(&'static str),
    #[error("this function can only be called by {0}")]
    Internal(&'static str),
    #[error("{literal} cannot be a time or a lag of a {kind} tree")]
    LiteralMismatch { literal: String, kind: AxisKind },
    #[error("SeriesGen has positions, which a {0} tree does not")]
    GeneratedOnTimes(AxisKind),
    #[error("the query names tree {}, which was not given", tree_name(*.0))]
    MissingTree(usize),
    #[error("the query has more than {} {}", .0.most(), .0.what())]
    QueryTooLarge(QueryLimit),
}

impl Error {
    /// What the user can do about it.
    pub fn hint(&self) -> String {
        match self {
            Self::RepeatedTime(_) => "Group by sensor, or pass a step to average repeated readings.".into(),
            Self::TimeOutOfRange(Time { kind: AxisKind::Integer, .. }) => {
                "Leave out the rows whose bin would start below the least bigint.".into()
            }
            Self::TimeOutOfRange(_) | Self::DateOutOfRange(_) => {
                "Leave out the rows whose time, or the start of whose bin, is not a finite timestamp.".into()
            }
            Self::ValueOutOfRange { .. } => {
                format!("Magnitudes up to {MAX_MAGNITUDE:e} are allowed. Leave out the reading, or make it NULL.")
            }
            Self::InvalidStep(_) => "Pass NULL, or no step, to keep the times as they are.".into(),
            Self::StepIsNoMultiple(..) => "A tree knows only its bins, and cannot cut one. Build the new tree from the rows.".into(),
            Self::SpanHasMonths { .. } => "Use days, such as '30 days'. A day counts as 24 hours.".into(),
            Self::SpanOutOfRange { .. } => "It must fit in a bigint, or as an interval be under about 292,000 years.".into(),
            Self::RecipeVaries(_) => "Pass the same step and options for all rows of a group.".into(),
            Self::MalformedOptions { keys, .. } | Self::OversizedOptions { keys, .. } | Self::UnknownOption { keys, .. } => format!("Valid options are {keys}."),
            Self::InvalidOption { valid, .. } => format!("Valid values are {valid}."),
            Self::OptionNeeds { .. } => {
                r#"For example: segtree_agg(ts, value, '1 min', '{"fill": "linear", "max_gap": "10 min"}')."#.into()
            }
            Self::TooManyPoints { .. } => {
                format!("The limit is {MAX_POINTS}. Use a longer step, or build one tree for each period.")
            }
            Self::TooMuchFill { .. } => format!("The limit is {MAX_FILLED}. Set max_gap, or use a longer step."),
            Self::TreeTooLarge { .. } => format!(
                "The limit is {} MB. Raise kappa, lower sample_bits, or build one tree for each period.",
                MAX_TREE_BYTES >> 20
            ),
            Self::BuildMemory { .. } => "Raise the setting, or build one tree for each period and merge them.".into(),
            Self::MergeMemory { .. } => "Raise the setting, or merge fewer trees at once.".into(),
            Self::StaleMemory { .. } => "Raise the setting, call segtree_refresh, or ask about a shorter range.".into(),
            Self::TableMemory { .. } => "Raise the setting, store the trees in a table, or pass a view of fewer.".into(),
            Self::TooMany(Quantity::Lags(_), _) => format!("The limit is {MAX_LAGS}. Pass a longer lag_step, or a shorter max_lag."),
            Self::TooMany(Quantity::Windows, _) => format!("The limit is {MAX_WINDOWS}. Pass a longer stride, or a shorter range."),
            Self::TooMany(Quantity::Buckets, _) => format!("The limit is {MAX_BUCKETS}. A chart needs about one for each pixel."),
            Self::PartialTooLarge { .. } => "Set max_parallel_workers_per_gather to 0 for this build.".into(),
            Self::OutOfMemory { .. } => "Work with one tree for each period, or give the server more memory.".into(),
            Self::Damaged(_) | Self::NotBase64 => "Build the tree again with segtree_agg, or restore it from a backup.".into(),
            Self::UnknownVersion(_) | Self::UnknownFeatures(_) => {
                format!("This build reads format versions up to {FORMAT_VERSION}. Update the extension, or build the tree again.")
            }
            Self::KindMismatch(..) => "Cast the times to one type when building the trees.".into(),
            Self::StepMismatch(..) | Self::StepMissing(_) => "Build both trees with the same step, or give the finer one the other's with segtree_resample.".into(),
            Self::BinMismatch(..) => "Build both trees with the same bin option.".into(),
            Self::ZoneMismatch(_) => "Leave timezone out. The days of a timestamp are those that it shows.".into(),
            Self::ModelMismatch(..) => "Build both trees with the same model and terms.".into(),
            Self::Overlap(..) => "Group by sensor. For late readings, build the tree of their period again.".into(),
            Self::SharedBin(_) => {
                "Bins are counted from midnight UTC, so a day of another time zone can end inside one. Group the rows by date_bin, or use a step that divides the zone's offset.".into()
            }
            Self::UnknownFunction { known, .. } => format!("Its functions are {known}."),
            Self::TrimTooSmall { least, .. } => format!("Its times and its root alone take {least} bytes."),
            Self::ArgumentMismatch { kind: AxisKind::Integer, .. } => {
                "A bigint tree takes start and stop, and lengths of time as integers.".into()
            }
            Self::ArgumentMismatch { .. } => {
                "A tree of timestamps takes since and until, and lengths of time as intervals.".into()
            }
            Self::InvalidEps(_) => "Pass 0 for the best answer that the trees hold.".into(),
            Self::InvalidArgument { .. } => "See the function's entry in the SQL reference.".into(),
            Self::Syntax(_) | Self::Misplaced(_) => {
                "A query is arithmetic on statistics of the trees a to h, such as corr(a, b) or sum(a * b) / count(a).".into()
            }
            Self::LiteralMismatch { kind: AxisKind::Integer, .. } => "Write it as an integer.".into(),
            Self::LiteralMismatch { .. } => "Write it in quotes, such as '2014-06-01' or '5 min'.".into(),
            Self::GeneratedOnTimes(_) => "Write the number alone: sum(a - 20) subtracts it at every time.".into(),
            Self::MissingTree(_) => "The trees after eps are a, b, c and so on, in order.".into(),
            Self::Internal(_) => "It is part of the extension's workings. The SQL reference lists the functions to call.".into(),
            Self::QueryTooLarge(QueryLimit::Depth) => {
                "Each operator in a chain such as 1 + 2 + 3 is one level. Group a long chain in parentheses.".into()
            }
            Self::QueryTooLarge(QueryLimit::Degree | QueryLimit::Operands) => {
                "Build a tree of part of the expression from the rows.".into()
            }
            Self::QueryTooLarge(QueryLimit::Memory) => {
                "Ask about a shorter range, or build the trees with one step and fill.".into()
            }
            Self::QueryTooLarge(_) => "Split it into several queries.".into(),
        }
    }
}

/// The letter of a query's tree.
pub fn tree_name(index: usize) -> char {
    char::from(b'a' + index as u8)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Quantity {
    #[error("lags of step {0}")]
    Lags(Span),
    #[error("windows")]
    Windows,
    #[error("buckets")]
    Buckets,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QueryLimit {
    Length,
    Depth,
    Operands,
    Degree,
    Monomials,
    Domains,
    Operations,
    Memory,
}

impl QueryLimit {
    fn most(self) -> usize {
        match self {
            Self::Length => MAX_LENGTH,
            Self::Depth => MAX_DEPTH,
            Self::Operands => MAX_OPERANDS,
            Self::Degree => MAX_DEGREE,
            Self::Monomials => MAX_MONOMIALS,
            Self::Domains => MAX_DOMAINS,
            Self::Operations => MAX_OPERATIONS,
            Self::Memory => MAX_INPUT_BYTES >> 20,
        }
    }

    fn what(self) -> &'static str {
        match self {
            Self::Length => "bytes",
            Self::Depth => "levels of nesting",
            Self::Operands => "series in one statistic",
            Self::Degree => "series in one product",
            Self::Monomials => "different products when multiplied out",
            Self::Domains => "different sets of series and times",
            Self::Operations => "operations when multiplied out",
            Self::Memory => "MB of shared times and roots",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Counted in characters from 1.
    pub position: usize,
    /// Empty at the end of the query.
    pub found: String,
    pub expected: &'static str,
    /// The query around the fault, and under it a line that points at the place.
    pub picture: String,
}

impl SyntaxError {
    pub(crate) fn new(query: &str, at: Range<usize>, expected: &'static str) -> Self {
        const CONTEXT: usize = 40;
        let flat = |c: char| if c.is_whitespace() { ' ' } else { c };
        let before = query[..at.start].chars().count();
        let shown = before.min(CONTEXT);
        let line: String =
            query.chars().skip(before - shown).take(shown + CONTEXT).map(flat).collect();
        let picture = format!("{line}\n{}^", " ".repeat(shown));
        Self {
            position: before + 1,
            found: query[at].chars().take(CONTEXT).collect(),
            expected,
            picture,
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.found.as_str() {
            "" => write!(f, "syntax error at the end of the query: expected {}", self.expected),
            found => write!(
                f,
                "syntax error at \"{found}\", character {}: expected {}",
                self.position, self.expected
            ),
        }
    }
}
