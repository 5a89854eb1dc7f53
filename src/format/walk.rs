//! Visits every node of a stored tree.

use super::{Reader, Segment};
use crate::{Result, host, memory};

pub struct Visit {
    pub segment: Segment,
    pub parent: Option<u32>,
    pub depth: u32,
}

/// A depth-first walk: parents before children, and earlier times before later ones.
pub struct Walk {
    stack: Vec<Visit>,
}

impl Walk {
    pub fn new(reader: &Reader<'_>) -> Result<Self> {
        reader.root().map(Self::below)
    }

    pub fn below(segment: Segment) -> Self {
        Self { stack: vec![Visit { segment, parent: None, depth: 0 }] }
    }

    pub fn next(&mut self, reader: &Reader<'_>) -> Result<Option<Visit>> {
        host::check_interrupts();
        let Some(visit) = self.stack.pop() else { return Ok(None) };
        for segment in reader.children(&visit.segment)?.into_iter().flatten().rev() {
            let child = Visit { segment, parent: Some(visit.segment.id), depth: visit.depth + 1 };
            memory::push(&mut self.stack, child)?;
        }
        Ok(Some(visit))
    }
}
