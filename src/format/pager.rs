//! Reads a stored tree in extents, and keeps those that it has read.
//!
//! A fetch costs an index search, about as much as copying 8 kB. So whoever asks for bytes also says
//! which others it is likely to want, and a fetch brings those too.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use crate::{Error, Result, memory};

/// An out-of-line value is stored in chunks of this size, and a fetch reads whole ones.
pub(super) const CHUNK: usize = 1996;

/// The chunks that fill a page of their table.
pub(super) const PAGE: usize = 4 * CHUNK;

/// Fetches of this size run at full speed and stay in the processor's cache. None is longer.
pub(super) const BULK: usize = 32 * CHUNK;

/// The cache starts over when it holds this much.
const MAX_KEPT_BYTES: usize = 16 << 20;

/// Where the bytes of a stored tree are.
pub trait Source {
    fn size(&self) -> usize;

    /// All of the bytes, if they are in memory and so need no paging.
    fn in_memory(&self) -> Option<&[u8]>;

    /// Appends exactly the bytes of a range, which lies within the size.
    fn read(&self, range: Range<usize>, out: &mut Vec<u8>) -> Result<()>;

    /// Some bytes that end with those of such a range.
    fn fetch(&self, range: Range<usize>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read(range, &mut bytes).map(|()| bytes)
    }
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

/// The bytes of one fetch.
struct Extent {
    start: usize,
    end: usize,
    /// They may begin with some that are not the tree's.
    bytes: Vec<u8>,
}

impl Extent {
    #[inline]
    fn get(&self, range: &Range<usize>) -> Option<&[u8]> {
        let is_held = self.start <= range.start && range.end <= self.end;
        is_held.then(|| &self.bytes[self.bytes.len() - (self.end - range.start)..][..range.len()])
    }
}

pub(super) struct Pager<'a> {
    source: Box<dyn Source + 'a>,
    size: usize,
    is_in_memory: bool,
    /// In order, and disjoint.
    kept: RefCell<Vec<Rc<Extent>>>,
    kept_bytes: Cell<usize>,
    /// How many of those started no later than the last short range. The next is mostly in the same one.
    last_found: Cell<usize>,
    fetches: Cell<usize>,
    /// Whether what is read only in passing is kept too, and the cache never starts over.
    pub keeps_all: Cell<bool>,
}

impl<'a> Pager<'a> {
    /// `head` has any of the first bytes that are at hand.
    pub fn new(source: Box<dyn Source + 'a>, head: Vec<u8>) -> Self {
        let is_useful = (1..=source.size()).contains(&head.len());
        let head = is_useful.then(|| Rc::new(Extent { start: 0, end: head.len(), bytes: head }));
        Self {
            size: source.size(),
            is_in_memory: source.in_memory().is_some(),
            source,
            kept: RefCell::new(head.into_iter().collect()),
            kept_bytes: Cell::new(0),
            last_found: Cell::new(0),
            fetches: Cell::new(0),
            keeps_all: Cell::new(false),
        }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn fetches(&self) -> usize {
        self.fetches.get()
    }

    pub fn forget(&self) {
        self.kept.take();
        self.kept_bytes.set(0);
    }

    /// Calls `visit` with the bytes of a short range. `likely` gives the bytes to fetch with them.
    #[inline]
    pub fn with<T>(
        &self,
        range: Range<usize>,
        likely: impl Fn() -> Range<usize>,
        visit: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        self.check(&range)?;
        if let Some(bytes) = self.memory() {
            return visit(&bytes[range]);
        }
        {
            let kept = self.kept.borrow();
            let held = |after: usize| kept.get(after.wrapping_sub(1))?.get(&range);
            let search = || {
                self.last_found.set(kept.partition_point(|extent| extent.start <= range.start));
                held(self.last_found.get())
            };
            if let Some(bytes) = held(self.last_found.get()).or_else(search) {
                return visit(bytes);
            }
        }
        visit(self.scan().get(range, likely)?)
    }

    /// Appends the bytes of a range of any length, past the cache.
    pub fn append(&self, range: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        self.check(&range)?;
        self.source.read(range, out)
    }

    /// A scan whose extents are kept.
    pub fn scan(&self) -> Scan<'_> {
        Scan { pager: self, keeps: true, extent: None, joined: Vec::new() }
    }

    /// A scan of bytes that are seldom wanted twice.
    pub fn passing_scan(&self) -> Scan<'_> {
        Scan { keeps: self.keeps_all.get(), ..self.scan() }
    }

    #[inline]
    fn memory(&self) -> Option<&[u8]> {
        if self.is_in_memory { self.source.in_memory() } else { None }
    }

    #[inline]
    fn check(&self, range: &Range<usize>) -> Result<()> {
        let inside = range.start <= range.end && range.end <= self.size;
        if inside { Ok(()) } else { Err(Error::Damaged("an offset points outside it")) }
    }

    /// The extent that has the start of `needed`. If it has to be fetched, it takes in as much of the
    /// rest, and of `likely`, as is not there yet.
    fn extent(&self, needed: Range<usize>, likely: Range<usize>, keep: bool) -> Result<Rc<Extent>> {
        let mut kept = self.kept.borrow_mut();
        let mut place = kept.partition_point(|extent| extent.end <= needed.start);
        let free_end = match kept.get(place) {
            Some(extent) if extent.start <= needed.start => return Ok(Rc::clone(extent)),
            Some(extent) => extent.start,
            None => self.size,
        };
        let free_start = kept[..place].last().map_or(0, |extent| extent.end);
        let start = likely.start.clamp(needed.start.saturating_sub(BULK / 2), needed.start);
        let start = (start / CHUNK * CHUNK).max(free_start);
        let end =
            likely.end.max(needed.end).min(start + BULK).next_multiple_of(CHUNK).min(free_end);
        let extent = Rc::new(Extent { start, end, bytes: self.source.fetch(start..end)? });
        self.fetches.set(self.fetches.get() + 1);
        if keep {
            if self.kept_bytes.get() > MAX_KEPT_BYTES && !self.keeps_all.get() {
                kept.clear();
                (place, _) = (0, self.kept_bytes.take());
            }
            self.kept_bytes.set(self.kept_bytes.get() + extent.bytes.len());
            memory::reserve(&mut kept, 1)?;
            kept.insert(place, Rc::clone(&extent));
        }
        Ok(extent)
    }
}

/// Lends out ranges that mostly follow each other, and copies only those that straddle two extents.
pub(super) struct Scan<'a> {
    pager: &'a Pager<'a>,
    keeps: bool,
    extent: Option<Rc<Extent>>,
    joined: Vec<u8>,
}

impl Scan<'_> {
    /// `likely` gives the bytes to fetch with them.
    #[inline]
    pub fn get(&mut self, range: Range<usize>, likely: impl Fn() -> Range<usize>) -> Result<&[u8]> {
        self.pager.check(&range)?;
        if let Some(bytes) = self.pager.memory() {
            return Ok(&bytes[range]);
        }
        if self.held(&range).is_none() && !range.is_empty() {
            self.fetch(range.clone(), likely())?;
            return Ok(self.held(&range).unwrap_or(&self.joined));
        }
        Ok(self.held(&range).unwrap_or_default())
    }

    #[inline]
    fn held(&self, range: &Range<usize>) -> Option<&[u8]> {
        self.extent.as_ref()?.get(range)
    }

    /// Moves to an extent that has all of a range, or else joins its parts.
    #[cold]
    fn fetch(&mut self, range: Range<usize>, likely: Range<usize>) -> Result<()> {
        self.joined.clear();
        let mut rest = range.clone();
        while !rest.is_empty() {
            let holds = |extent: &Rc<Extent>| (extent.start..extent.end).contains(&rest.start);
            let extent = match self.extent.take().filter(holds) {
                Some(extent) => extent,
                None => {
                    let start = if rest == range { likely.start } else { rest.start };
                    self.pager.extent(rest.clone(), start..likely.end, self.keeps)?
                }
            };
            let part = rest.start..rest.end.min(extent.end);
            if part != range {
                memory::extend(&mut self.joined, extent.get(&part).unwrap_or_default())?;
            }
            (rest.start, self.extent) = (part.end, Some(extent));
        }
        Ok(())
    }
}
