//! Trees that are put together only when their bytes are needed: those of `segtree_merge` and `segtree_series`.
//!
//! A query function reads a lazy tree's [`source`] where that is, and so never fetches what it does not need. The
//! tree travels as an [`expanded`] value, which PostgreSQL flattens into an ordinary tree to store or send it.
//!
//! Two things are allowed only where all [`uses`] of trees in the plan are known to be safe: flattening one into
//! a mere [`reference`] for a hash table or a sort, and leaving a series unread. The direct argument of a query
//! function may stay unread in any plan. So every argument of type `segtree` must be read as [`Whole`] or as
//! [`Unopened`].

mod expanded;
mod reference;
mod source;
mod statement;
mod uses;

use std::rc::Rc;

pub use expanded::Expanded;
use pgrx::pg_sys::Datum;
pub use source::LazySource;
pub use statement::{install, is_direct_argument, mark_direct_argument};

use crate::Result;
use crate::format::{Encoded, Forest, Reader};
use crate::pg::raw::call::Argument;
use crate::pg::raw::datum::{self, Stored};
use crate::pg::raw::report;
use crate::pg::tracking::Series;
use crate::series::{AxisKind, Window};

/// A tree as the argument of a function that needs its bytes.
pub struct Whole(pub Stored);

impl Argument for Whole {
    unsafe fn from_datum(datum: Datum) -> Self {
        // SAFETY: the caller passes a tree, and a new datum lives in the current context.
        unsafe {
            let flat = |tree: &Encoded| Self(Stored::new(datum::concatenate(&tree.pieces())));
            if let Some(expanded) = Expanded::of(datum) {
                return flat(expanded.merged());
            }
            let stored = Stored::new(datum);
            match reference::read(&stored).map(|source| source?.merged()) {
                Some(merged) => flat(&merged.unwrap_or_else(|error| report::raise(&error))),
                None => Self(stored),
            }
        }
    }
}

/// A tree as the argument of a query, of which nothing has been read.
pub struct Unopened(Datum);

impl Argument for Unopened {
    unsafe fn from_datum(datum: Datum) -> Self {
        Self(datum)
    }
}

impl Unopened {
    pub fn look(self) -> Result<Queried> {
        let of = |source: &LazySource| match source {
            LazySource::Parts { forest, .. } => Queried::Forest(Rc::clone(forest)),
            LazySource::Series(series) => Queried::Series(series.clone()),
        };
        // SAFETY: it is a tree, and outlives the call.
        let stored = match unsafe { Expanded::of(self.0) } {
            Some(expanded) => return Ok(of(&expanded.source)),
            // SAFETY: as above.
            None => unsafe { Stored::new(self.0) },
        };
        match reference::read(&stored) {
            Some(source) => Ok(of(&source?)),
            None => Ok(Queried::Forest(Rc::new(Reader::open(stored)?.into()))),
        }
    }
}

/// The same, once its kind of time is known.
pub enum Queried {
    Forest(Rc<Forest<'static>>),
    Series(Series),
}

impl Queried {
    pub fn kind(&self) -> AxisKind {
        match self {
            Self::Forest(forest) => forest.recipe().kind,
            Self::Series(series) => series.kind(),
        }
    }

    /// Only the points in `needed` may be used.
    pub fn open(self, needed: &Window) -> Result<Rc<Forest<'static>>> {
        match self {
            Self::Forest(forest) => Ok(forest),
            Self::Series(series) => series.open(needed).map(Rc::new),
        }
    }
}
