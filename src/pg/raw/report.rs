//! Errors with their SQLSTATE, and notices that appear once in a statement.

use std::panic;
use std::sync::atomic::{AtomicI64, Ordering};

use pgrx::pg_sys;
use pgrx::pg_sys::panic::{CaughtError, ErrorReport, ErrorReportWithLevel};
use pgrx::{PgLogLevel, PgSqlErrorCode as Code};

use super::encoding::for_server;
use crate::Error;
use crate::error::tree_name;
use crate::query::Advice;

/// Keeps a Rust backtrace out of ordinary errors, which cross Rust frames as panics.
pub fn install() {
    let capture = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !(info.payload().is::<CaughtError>() || info.payload().is::<ErrorReportWithLevel>()) {
            capture(info);
        }
    }));
}

pub fn raise(error: &Error) -> ! {
    raise_as(code_of(error), error)
}

/// Raises an error about bytes that a user sent, which are bad input and not a damaged database.
pub fn reject(code: Code, error: &Error) -> ! {
    raise_as(
        if code_of(error) == Code::ERRCODE_DATA_CORRUPTED { code } else { code_of(error) },
        error,
    )
}

fn raise_as(code: Code, error: &Error) -> ! {
    let mut report = describe(code, &error.to_string(), &error.hint());
    if let Error::Syntax(syntax) = error {
        report = report
            .set_detail(format!("The place is marked below.\n{}", for_server(&syntax.picture)));
    }
    report.report(PgLogLevel::ERROR);
    unreachable!("an error does not return")
}

/// An error, a warning or a notice that is still to be sent.
#[derive(Clone)]
pub struct Report {
    pub code: Code,
    pub message: String,
    /// May be empty.
    pub hint: String,
}

impl Report {
    pub fn new(code: Code, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { code, message: message.into(), hint: hint.into() }
    }

    pub fn raise(&self) -> ! {
        describe(self.code, &self.message, &self.hint).report(PgLogLevel::ERROR);
        unreachable!("an error does not return")
    }

    pub fn warn(&self) {
        describe(self.code, &self.message, &self.hint).report(PgLogLevel::WARNING);
    }
}

impl From<Error> for Report {
    fn from(error: Error) -> Self {
        Self::new(code_of(&error), error.to_string(), error.hint())
    }
}

/// Sends a notice, every time.
pub fn tell(message: &str, hint: &str) {
    describe(Code::ERRCODE_SUCCESSFUL_COMPLETION, message, hint).report(PgLogLevel::NOTICE);
}

fn describe(code: Code, message: &str, hint: &str) -> ErrorReport {
    let report = ErrorReport::new(code, for_server(message).into_owned(), "platodb");
    if hint.is_empty() { report } else { report.set_hint(for_server(hint)) }
}

fn code_of(error: &Error) -> Code {
    use Error as E;
    match error {
        E::RepeatedTime(_) => Code::ERRCODE_CARDINALITY_VIOLATION,
        E::TimeOutOfRange(_) | E::DateOutOfRange(_) | E::SpanOutOfRange { .. } => {
            Code::ERRCODE_DATETIME_FIELD_OVERFLOW
        }
        E::ValueOutOfRange { .. } => Code::ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
        E::InvalidStep(_)
        | E::StepIsNoMultiple(..)
        | E::SpanHasMonths { .. }
        | E::RecipeVaries(_)
        | E::MalformedOptions { .. }
        | E::OversizedOptions { .. }
        | E::UnknownOption { .. }
        | E::InvalidOption { .. }
        | E::OptionNeeds { .. }
        | E::StepMismatch(..)
        | E::StepMissing(_)
        | E::ModelMismatch(..)
        | E::BinMismatch(..)
        | E::ZoneMismatch(_)
        | E::Overlap(..)
        | E::SharedBin(..)
        | E::TrimTooSmall { .. }
        | E::InvalidEps(_)
        | E::InvalidArgument { .. }
        | E::MissingTree(_) => Code::ERRCODE_INVALID_PARAMETER_VALUE,
        E::TooManyPoints { .. }
        | E::TooMuchFill { .. }
        | E::TreeTooLarge { .. }
        | E::BuildMemory { .. }
        | E::MergeMemory { .. }
        | E::TableMemory { .. }
        | E::StaleMemory { .. }
        | E::TooMany(..)
        | E::PartialTooLarge { .. }
        | E::QueryTooLarge(_) => Code::ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        E::OutOfMemory { .. } => Code::ERRCODE_OUT_OF_MEMORY,
        E::Damaged(_) | E::NotBase64 => Code::ERRCODE_DATA_CORRUPTED,
        E::UnknownVersion(_) | E::UnknownFeatures(_) | E::Internal(_) => {
            Code::ERRCODE_FEATURE_NOT_SUPPORTED
        }
        E::KindMismatch(..)
        | E::ArgumentMismatch { .. }
        | E::LiteralMismatch { .. }
        | E::GeneratedOnTimes(_) => Code::ERRCODE_DATATYPE_MISMATCH,
        E::Syntax(_) | E::UnknownFunction { .. } | E::Misplaced(_) => Code::ERRCODE_SYNTAX_ERROR,
    }
}

pub enum Notice {
    /// So many readings of a tree were NaN or infinite.
    Skipped(u64),
    /// A query names the tree with this number, which is NULL.
    NullTree(usize),
    /// A search found no lag that can win.
    NoLag,
    /// The best lag is the longest that was tried.
    LagAtEnd,
    Advice(Advice),
}

/// Sends a notice, unless this statement has had one of its kind.
pub fn notice(notice: Notice) {
    /// For each kind, when the statement that last had one began.
    static SENT: [AtomicI64; 5] = [const { AtomicI64::new(i64::MIN) }; 5];
    let kind = match notice {
        Notice::Skipped(_) => 0,
        Notice::NullTree(_) => 1,
        Notice::NoLag | Notice::Advice(Advice::FewSharedTimes { .. }) => 2,
        Notice::Advice(_) => 3,
        Notice::LagAtEnd => 4,
    };
    // SAFETY: this only reads a variable of the backend.
    let statement = unsafe { pg_sys::GetCurrentStatementStartTimestamp() };
    if SENT[kind].swap(statement, Ordering::Relaxed) == statement {
        return;
    }
    let (message, hint) = match notice {
        Notice::Skipped(count) => (
            format!(
                "skipped {count} NaN or infinite {}",
                if count == 1 { "reading" } else { "readings" }
            ),
            "They count as missing. segtree_info shows how many each tree skipped.",
        ),
        Notice::NullTree(tree) => (
            format!("the query names tree {}, which is NULL or was not given", tree_name(tree)),
            "The trees after eps are a, b, c and so on, in order.",
        ),
        Notice::NoLag => (
            "no lag has a correlation over enough shared times".into(),
            "Build the trees with the same step, or lower min_shared. A constant series has no correlation.",
        ),
        Notice::LagAtEnd => (
            "the best lag is the longest that was tried, so the search may be too short".into(),
            "Pass a longer max_lag.",
        ),
        Notice::Advice(advice) => advice.words(),
    };
    tell(&message, hint);
}
