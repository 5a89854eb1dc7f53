//! Allocation that fails with an error.
//!
//! A failed ordinary allocation aborts the process, which in a database restarts the server. Every
//! buffer that grows with the data therefore grows through these functions.

use std::collections::BinaryHeap;

use crate::{Error, Result};

/// Makes room for `more` items, growing geometrically.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve(more).map_err(|_| exhausted::<T>(items.len().saturating_add(more)))
}

fn exhausted<T>(items: usize) -> Error {
    Error::OutOfMemory { bytes: items.saturating_mul(size_of::<T>()) }
}

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    Ok(items)
}

#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        reserve(items, 1)?;
    }
    items.push(item);
    Ok(())
}

pub fn extend<T: Copy>(items: &mut Vec<T>, more: &[T]) -> Result<()> {
    reserve(items, more.len())?;
    items.extend_from_slice(more);
    Ok(())
}

/// Appends `count` copies of `item`.
pub fn grow<T: Clone>(items: &mut Vec<T>, count: usize, item: T) -> Result<()> {
    reserve(items, count)?;
    items.resize(items.len() + count, item);
    Ok(())
}

pub fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>> {
    let mut items = Vec::new();
    grow(&mut items, count, item)?;
    Ok(items)
}

pub fn collect<T>(source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend(source);
    Ok(items)
}

pub fn enqueue<T: Ord>(queue: &mut BinaryHeap<T>, item: T) -> Result<()> {
    queue.try_reserve(1).map_err(|_| exhausted::<T>(queue.len()))?;
    queue.push(item);
    Ok(())
}
