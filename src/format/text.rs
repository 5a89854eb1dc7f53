//! The text form of a stored tree: its bytes in base64, which no setting of the server can alter.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::limits::MAX_TREE_BYTES;
use crate::{Error, Result, host};

/// Bytes between checks for an interrupt: a multiple of both three and four.
const STRIDE: usize = 12 << 16;

pub fn encoded_len(bytes: usize) -> usize {
    bytes.div_ceil(3) * 4
}

/// Fills `text`, which has [`encoded_len`].
pub fn encode(bytes: &[u8], text: &mut [u8]) -> Result<()> {
    for (bytes, text) in bytes.chunks(STRIDE).zip(text.chunks_mut(encoded_len(STRIDE))) {
        host::check_interrupts();
        STANDARD.encode_slice(bytes, text).map_err(|_| Error::NotBase64)?;
    }
    Ok(())
}

pub fn decoded_len(text: &[u8]) -> Result<usize> {
    if !text.len().is_multiple_of(4) {
        return Err(Error::NotBase64);
    }
    let bytes = text.len() / 4 * 3 - text.iter().rev().take(2).take_while(|&&c| c == b'=').count();
    if bytes as u64 > MAX_TREE_BYTES {
        Err(Error::TreeTooLarge { bytes: bytes as u64 })
    } else {
        Ok(bytes)
    }
}

/// Fills `bytes`, which have [`decoded_len`].
pub fn decode(text: &[u8], bytes: &mut [u8]) -> Result<()> {
    for (text, bytes) in text.chunks(encoded_len(STRIDE)).zip(bytes.chunks_mut(STRIDE)) {
        host::check_interrupts();
        if STANDARD.decode_slice(text, bytes) != Ok(bytes.len()) {
            return Err(Error::NotBase64);
        }
    }
    Ok(())
}
