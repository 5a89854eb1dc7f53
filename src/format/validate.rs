//! Checks all of a stored tree that can be checked without the rows it was built from.

use std::ops::Range;

use super::record::{Mark, TILES_A_MARK};
use super::{Place, Reader, SampleStream, Segment, Visit, Walk};
use crate::model::Summary;
use crate::numeric::{Interval, kernels};
use crate::series::{self, Axis};
use crate::{Error, Result, host, memory};

pub fn validate(reader: &Reader<'_>) -> Result<()> {
    validate_summary(reader)?;
    validate_samples(reader)
}

pub(super) fn validate_summary(reader: &Reader<'_>) -> Result<()> {
    let header = reader.header();
    let found = checksum(reader, reader.sections().chapters..reader.sections().marks)?;
    require(found == header.summary_checksum, "the summary's checksum does not match")?;
    check_axis(reader)?;
    check_chapters(reader)?;
    check_nodes(reader)
}

/// For a tree whose summary is valid.
pub(super) fn validate_samples(reader: &Reader<'_>) -> Result<()> {
    let header = reader.header();
    let found = checksum(reader, reader.sections().marks..reader.sections().end)?;
    require(found == header.samples_checksum, "the samples' checksum does not match")?;
    let (mut walk, mut stream) = (Walk::new(reader)?, SampleStream::default());
    let mut blocks = Vec::new();
    while let Some(Visit { segment, .. }) = walk.next(reader)? {
        if segment.is_leaf() && segment.node.sampled {
            check_samples(reader, &segment, &mut stream, &mut blocks)?;
        }
    }
    if header.index.tiles > 0 { check_tiles(reader, &blocks) } else { Ok(()) }
}

fn require(holds: bool, fault: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Damaged(fault)) }
}

fn checksum(reader: &Reader<'_>, range: Range<usize>) -> Result<u32> {
    const STRIDE: usize = 1 << 18;
    let (mut hasher, mut bytes) = (crc32fast::Hasher::new(), Vec::new());
    for start in range.clone().step_by(STRIDE) {
        host::check_interrupts();
        bytes.clear();
        reader.pager.append(start..range.end.min(start + STRIDE), &mut bytes)?;
        hasher.update(&bytes);
    }
    Ok(hasher.finalize())
}

fn check_axis(reader: &Reader<'_>) -> Result<()> {
    let header = reader.header();
    let (mut rank, mut offset, mut last) = (0, 0, None);
    let (mut codes, mut times) = (Vec::new(), Vec::new());
    for index in 0..header.sizes.blocks {
        host::check_interrupts();
        let block = reader.block(index)?;
        require(
            block.rank == rank && block.offset as usize == offset,
            "the blocks of the axis do not join up",
        )?;
        require(
            last.map_or(block.first == header.first, |last| last < block.first),
            "times are out of order",
        )?;
        (rank, offset) = (block.end(), offset + block.code_bytes());
        if block.is_regular() {
            last = Some(block.regular_time(block.count - 1));
        } else {
            reader.codes(&block, &mut codes)?;
            block.unpack(&codes, &mut times);
            require(times.is_sorted_by(|a, b| a < b), "times are out of order")?;
            last = times.last().copied();
        }
    }
    let expected = (header.sizes.points, header.sizes.code_bytes as usize, Some(header.last));
    require((rank, offset, last) == expected, "the axis does not cover the series")
}

fn check_chapters(reader: &Reader<'_>) -> Result<()> {
    let mut blocks = 0..0;
    for number in 0..reader.header().index.chapters {
        let chapter = reader.chapter(number)?;
        blocks = blocks.end..blocks.end;
        let mut rank = chapter.ranks.start;
        while rank < chapter.ranks.end && blocks.end < reader.block_count() {
            let block = reader.block(blocks.end)?;
            require(block.rank == rank, "a chapter does not start with a block")?;
            (rank, blocks.end) = (block.end(), blocks.end + 1);
        }
        let matches = rank == chapter.ranks.end
            && !blocks.is_empty()
            && reader.block(blocks.start)?.first == chapter.first
            && series::fingerprint(reader, blocks.clone())? == chapter.fingerprint;
        require(matches, "a chapter does not match its times")?;
    }
    Ok(())
}

fn check_nodes(reader: &Reader<'_>) -> Result<()> {
    let mut seen = memory::filled(reader.header().sizes.nodes as usize, false)?;
    let mut walk = Walk::new(reader)?;
    while let Some(visit) = walk.next(reader)? {
        let segment = &visit.segment;
        require(
            !std::mem::replace(&mut seen[segment.id as usize], true),
            "a node has two parents",
        )?;
        match reader.children(segment)? {
            Some(children) => {
                let extremes = Summary::extremes(&children.each_ref().map(Segment::summary));
                let own = (segment.summary().min, segment.summary().max);
                require(extremes == own, "a node's extremes are not its children's")?;
            }
            None => require(
                segment.node.sampled || segment.node.sample_bytes == 0,
                "a leaf has stray samples",
            )?,
        }
    }
    require(seen.iter().all(|&seen| seen), "a node has no parent")
}

/// Adds the points and the bytes of each of the leaf's blocks to `blocks`.
fn check_samples<'a>(
    reader: &'a Reader<'a>,
    leaf: &Segment,
    stream: &mut SampleStream<'a>,
    blocks: &mut Vec<(u16, usize)>,
) -> Result<()> {
    let ahead = leaf.sample_offset..reader.header().sizes.sample_bytes;
    stream.seek(reader, Place { rank: leaf.rank, bytes: ahead });
    let (mut rank, mut bytes) = (leaf.rank, 0);
    while rank < leaf.ranks().end {
        let (block, ranks) = stream.block_at(rank)?;
        let error = block.header.peak_error.get();
        let allowed = leaf.summary().limits() + Interval::new(-error, error);
        let (_, _, outside) = kernels::extremes_between(block.values(), allowed.lo, allowed.hi);
        require(outside == 0, "a sample lies outside its leaf's extremes")?;
        memory::push(blocks, (block.header.count, block.header.block_bytes()))?;
        (rank, bytes) = (ranks.end, bytes + block.header.block_bytes());
    }
    require(
        (rank, bytes) == (leaf.ranks().end, leaf.node.sample_bytes as usize),
        "a leaf's samples do not match its count",
    )
}

fn check_tiles(reader: &Reader<'_>, blocks: &[(u16, usize)]) -> Result<()> {
    let header = reader.header();
    let (mut number, mut end, mut blocks) = (0_u32, Mark::default(), blocks.iter().peekable());
    reader.tiles(0..reader.points(), |tile, mark| {
        let (mut points, mut bytes) = (0, 0);
        while let Some(&(count, size)) = blocks.next_if(|_| points < tile.count) {
            (points, bytes) = (points + count, bytes + size);
        }
        require(
            (points, bytes) == (tile.count, tile.sample_bytes.into()),
            "a tile does not match its samples",
        )?;
        if number.is_multiple_of(TILES_A_MARK) {
            require(reader.mark(number / TILES_A_MARK)? == mark, "the tiles do not join up")?;
        }
        (number, end) = (number + 1, mark.after(tile));
        Ok(())
    })?;
    let covers = (number, end.codes) == (header.index.tiles, header.index.level_bytes);
    require(covers, "the tiles do not cover the series")
}
