//! The flat form of a lazy tree, for a statement whose [uses](super::uses) of it are all safe: a mark, and then
//! what it is made of, each piece after its length.

use pgrx::pg_sys::{self, Datum, Oid};

use super::source::LazySource;
use crate::pg::raw::datum::{self, Stored};
use crate::pg::raw::value::Value;
use crate::pg::tracking::Series;
use crate::{Error, Result, memory};

const PARTS: &[u8] = b"segtree of some parts";
const SERIES: &[u8] = b"segtree of a tracking";

const MALFORMED: Error = Error::Damaged("it does not start as a segtree does");

pub fn write(source: &LazySource) -> Result<Vec<u8>> {
    let mut reference = Vec::new();
    let add = |reference: &mut Vec<u8>, piece: &[u8]| {
        memory::extend(reference, &(piece.len() as u32).to_le_bytes())?;
        memory::extend(reference, piece)
    };
    match source {
        LazySource::Parts { datums, .. } => {
            reference.extend(PARTS);
            for &part in datums {
                // SAFETY: each is of variable length, and lives as long as the source.
                add(&mut reference, unsafe { datum::image(part) })?;
            }
        }
        LazySource::Series(series) => {
            let (trees, column, key) = series.identity();
            reference.extend(SERIES);
            add(&mut reference, &trees.to_u32().to_le_bytes())?;
            add(&mut reference, &column.to_le_bytes())?;
            for value in key {
                add(&mut reference, &value.of_type().to_u32().to_le_bytes())?;
                add(&mut reference, &value.image())?;
            }
        }
    }
    Ok(reference)
}

/// `None` unless it is a reference. The result lives in the current memory context.
pub fn read(tree: &Stored) -> Option<Result<LazySource>> {
    let bytes = crate::format::Source::in_memory(tree)?;
    let parts = bytes.strip_prefix(PARTS).map(read_parts);
    parts.or_else(|| bytes.strip_prefix(SERIES).map(read_series))
}

fn pieces(mut rest: &[u8]) -> Result<Vec<&[u8]>> {
    let mut pieces = Vec::new();
    while let Some((len, more)) = rest.split_first_chunk() {
        let (piece, after) =
            more.split_at_checked(u32::from_le_bytes(*len) as usize).ok_or(MALFORMED)?;
        memory::push(&mut pieces, piece)?;
        rest = after;
    }
    Ok(pieces)
}

fn read_parts(bytes: &[u8]) -> Result<LazySource> {
    // SAFETY: input refuses a reference, so this one was written in this statement, and has the images of trees.
    unsafe {
        let datums = pieces(bytes)?
            .into_iter()
            .map(|image| datum::copy_image(image, pg_sys::CurrentMemoryContext));
        LazySource::of_parts(memory::collect::<Datum>(datums)?)
    }
}

fn read_series(bytes: &[u8]) -> Result<LazySource> {
    let oid = |piece: &[u8]| {
        Oid::from(piece.try_into().map_or(pg_sys::InvalidOid.to_u32(), u32::from_le_bytes))
    };
    let [trees, column, ref key @ ..] = pieces(bytes)?[..] else { return Err(MALFORMED) };
    // SAFETY: as above, for the images of a key's values.
    let value = |&[of_type, image]: &[&[u8]; 2]| unsafe { Value::from_image(oid(of_type), image) };
    let key: Vec<_> = key.as_chunks().0.iter().map(value).collect();
    let column = i16::from_le_bytes(column.try_into().map_err(|_| MALFORMED)?);
    Ok(LazySource::Series(Series::find_again((oid(trees), column, &key))))
}
