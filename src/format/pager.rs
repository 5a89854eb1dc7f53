//! Reads a stored tree in pages, and keeps the pages that it has read.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use crate::{Error, Result, memory};

/// Four chunks of an out-of-line value, which fill a page of its table.
const UNIT: usize = 4 * 1996;

/// Each fetch costs an index search, about as much as copying a unit. The first two pages are short,
/// since many queries need only the top of a tree. One that gets to the third needs most of it.
const THIRD_PAGE: Range<usize> = 2 * UNIT..6 * UNIT;
const PAGE: usize = 2 * UNIT;

/// The cache starts over when it has this many pages: about 16 MB.
const MAX_PAGES: usize = 1024;

/// The number of the page that holds a byte, and all of its bytes.
#[inline]
fn page_of(offset: usize) -> (usize, Range<usize>) {
    if THIRD_PAGE.contains(&offset) {
        return (2, THIRD_PAGE);
    }
    let size = if offset < THIRD_PAGE.start { UNIT } else { PAGE };
    (offset / size, offset / size * size..(offset / size + 1) * size)
}

/// Where the bytes of a stored tree are.
pub trait Source {
    fn size(&self) -> usize;

    /// All of the bytes, if they are in memory and so need no paging.
    fn in_memory(&self) -> Option<&[u8]>;

    /// Appends exactly the bytes of a range, which lies within the size.
    fn read(&self, range: Range<usize>, out: &mut Vec<u8>) -> Result<()>;
}

impl<T: AsRef<[u8]>> Source for T {
    fn size(&self) -> usize {
        self.as_ref().len()
    }

    fn in_memory(&self) -> Option<&[u8]> {
        Some(self.as_ref())
    }

    fn read(&self, range: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        memory::extend(out, &self.as_ref()[range])
    }
}

pub(super) struct Pager<'a> {
    source: Box<dyn Source + 'a>,
    size: usize,
    is_in_memory: bool,
    /// By page number; empty where a page has not been read.
    pages: RefCell<Vec<Vec<u8>>>,
    cached: Cell<usize>,
    /// Whether long reads are cached too, and the cache never starts over.
    pub keeps_all: Cell<bool>,
}

impl<'a> Pager<'a> {
    pub fn new(source: Box<dyn Source + 'a>) -> Self {
        Self {
            size: source.size(),
            is_in_memory: source.in_memory().is_some(),
            source,
            pages: RefCell::default(),
            cached: Cell::new(0),
            keeps_all: Cell::new(false),
        }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn forget(&self) {
        self.pages.take();
        self.cached.set(0);
    }

    /// Calls `visit` with the bytes of a short range.
    #[inline]
    pub fn with<T>(
        &self,
        range: Range<usize>,
        visit: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        self.check(&range)?;
        if self.is_in_memory
            && let Some(bytes) = self.source.in_memory()
        {
            return visit(&bytes[range]);
        }
        if range.end <= page_of(range.start).1.end && !range.is_empty() {
            return self.with_page(range.start, |rest| visit(&rest[..range.len()]));
        }
        let mut joined = Vec::new();
        self.append(range, &mut joined)?;
        visit(&joined)
    }

    /// Appends the bytes of a range. A long one bypasses the cache.
    pub fn append(&self, mut range: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        self.check(&range)?;
        if (range.len() > PAGE && !self.keeps_all.get()) || self.is_in_memory {
            return self.source.read(range, out);
        }
        while !range.is_empty() {
            let len = range.end.min(page_of(range.start).1.end) - range.start;
            self.with_page(range.start, |rest| memory::extend(out, &rest[..len]))?;
            range.start += len;
        }
        Ok(())
    }

    fn check(&self, range: &Range<usize>) -> Result<()> {
        let inside = range.start <= range.end && range.end <= self.size;
        if inside { Ok(()) } else { Err(Error::Damaged("an offset points outside it")) }
    }

    /// Calls `visit` with the bytes from `offset` to the end of its page.
    #[inline]
    fn with_page<T>(&self, offset: usize, visit: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        let (number, bytes) = page_of(offset);
        if self.pages.borrow().get(number).is_none_or(Vec::is_empty) {
            self.fetch(number, bytes.start..bytes.end.min(self.size))?;
        }
        visit(&self.pages.borrow()[number][offset - bytes.start..])
    }

    #[cold]
    fn fetch(&self, number: usize, bytes: Range<usize>) -> Result<()> {
        let mut page = Vec::new();
        self.source.read(bytes, &mut page)?;
        let mut pages = self.pages.borrow_mut();
        if self.cached.replace(self.cached.get() % MAX_PAGES + 1) == MAX_PAGES
            && !self.keeps_all.get()
        {
            pages.clear();
        }
        let missing = (number + 1).saturating_sub(pages.len());
        memory::grow(&mut pages, missing, Vec::new())?;
        pages[number] = page;
        Ok(())
    }
}
