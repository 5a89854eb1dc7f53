//! What a lazy tree is made of.

use std::rc::Rc;

use pgrx::pg_sys::Datum;

use crate::format::{self, Encoded, Forest, Reader};
use crate::pg::raw::datum::Stored;
use crate::pg::tracking::Series;
use crate::series::Window;
use crate::{Result, host, memory};

pub enum LazySource {
    /// The trees that `segtree_merge` was given.
    Parts { datums: Vec<Datum>, forest: Rc<Forest<'static>> },
    /// The series that `segtree_series` has named.
    Series(Series),
}

impl LazySource {
    /// Checks that some trees can be merged.
    ///
    /// # Safety
    /// They must be [copies](Stored::copy_to), which need no freeing of their own. They must outlive any use
    /// of the result, though not its dropping.
    pub unsafe fn of_parts(datums: Vec<Datum>) -> Result<Self> {
        let mut parts = memory::with_capacity(datums.len())?;
        for &part in &datums {
            host::check_interrupts();
            // SAFETY: the caller vouches for it.
            parts.push(Reader::open(unsafe { Stored::new(part) })?);
        }
        Ok(Self::Parts { datums, forest: Rc::new(Forest::new(parts)?) })
    }

    pub fn merged(&self) -> Result<Encoded> {
        match self {
            Self::Parts { forest, .. } => format::merge(forest),
            Self::Series(series) => format::merge(&series.open(&Window::all())?),
        }
    }
}
