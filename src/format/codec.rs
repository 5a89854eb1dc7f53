//! The only user of bincode. Golden bytes in the tests hold its output still.

use bincode::config::{self, Config};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result, memory};

/// Little-endian fields of fixed width, in order, with no padding.
pub const FIXED: config::Configuration<config::LittleEndian, config::Fixint> = config::legacy();

/// Small integers in few bytes.
pub const COMPACT: config::Configuration = config::standard();

/// More than any one record takes.
const MAX_RECORD: usize = 256;

pub fn put(record: &impl Serialize, config: impl Config, out: &mut Vec<u8>) -> Result<()> {
    memory::reserve(out, MAX_RECORD)?;
    let written = bincode::serde::encode_into_std_write(record, out, config);
    written.map(drop).map_err(|_| Error::Damaged("a record cannot be written"))
}

/// Reads a record from the front of `bytes`, and moves past it.
#[inline]
pub fn take<T: DeserializeOwned>(bytes: &mut &[u8], config: impl Config) -> Result<T> {
    let Ok((record, used)) = bincode::serde::decode_from_slice(bytes, config) else {
        return Err(Error::Damaged("a record is malformed"));
    };
    *bytes = &bytes[used..];
    Ok(record)
}
