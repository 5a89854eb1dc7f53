//! Trees that are put together only when their bytes are needed: those of `segtree_merge` and `segtree_series`.
//!
//! Storing, sending or inspecting one makes an ordinary tree of it. A query function reads its [`makings`]
//! where they are instead, and so never fetches what it does not need. It travels as an [`expanded`] value,
//! or through a plan's hash tables and sorts as a [`note`]. So every argument of type `segtree` must be read
//! as [`Whole`] or as [`Unopened`].

mod escape;
mod expanded;
mod makings;
mod note;
mod statement;

use std::rc::Rc;

pub use expanded::Expanded;
pub use makings::Makings;
use pgrx::pg_sys::Datum;
pub use statement::install;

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
            match note::read(&stored).map(|makings| makings?.merged()) {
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
        let of = |makings: &Makings| match makings {
            Makings::Parts { forest, .. } => Queried::Forest(Rc::clone(forest)),
            Makings::Series(series) => Queried::Series(series.clone()),
        };
        // SAFETY: it is a tree, and outlives the call.
        let stored = match unsafe { Expanded::of(self.0) } {
            Some(expanded) => return Ok(of(&expanded.makings)),
            // SAFETY: as above.
            None => unsafe { Stored::new(self.0) },
        };
        match note::read(&stored) {
            Some(makings) => Ok(of(&makings?)),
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
