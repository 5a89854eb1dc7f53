//! The `segtree` type: input, output and comparison.

use std::cmp::Ordering;
use std::ffi::CStr;
use std::slice;

use pgrx::pg_sys::{self, Datum};
use pgrx::{IntoDatum, PgSqlErrorCode};

use crate::format::{self, Header, Reader, Source, text};
use crate::pg::export;
use crate::pg::lazy::Whole;
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::{datum, report};
use crate::{Result, host};

export! {
    segtree_in = input;
    segtree_out = output;
    segtree_recv = receive;
    segtree_send = |mut call| Ok(call.next().map(|Whole(tree)| tree.with_bytes(|bytes| datum::concatenate(&[bytes]))));
    segtree_eq = |call| compare(call, Ordering::is_eq);
    segtree_ne = |call| compare(call, Ordering::is_ne);
    segtree_lt = |call| compare(call, Ordering::is_lt);
    segtree_le = |call| compare(call, Ordering::is_le);
    segtree_ge = |call| compare(call, Ordering::is_ge);
    segtree_gt = |call| compare(call, Ordering::is_gt);
    segtree_cmp = |call| compare(call, |order| order as i32);
    segtree_hash = hash;
}

fn validate(bytes: &[u8]) -> Result<()> {
    format::validate(&Reader::open(bytes)?)
}

fn input(mut call: Call) -> Outcome {
    let Some(text) = call.next::<Datum>() else { return Ok(None) };
    // SAFETY: the argument is a `cstring`.
    let text = unsafe { CStr::from_ptr(text.cast_mut_ptr()) }.to_bytes().trim_ascii();
    let fill = |bytes: &mut [u8]| text::decode(text, bytes).and_then(|()| validate(bytes));
    let tree = text::decoded_len(text).and_then(|size| datum::make(size, fill));
    Ok(Some(tree.unwrap_or_else(|error| {
        report::reject(PgSqlErrorCode::ERRCODE_INVALID_TEXT_REPRESENTATION, &error)
    })))
}

fn output(mut call: Call) -> Outcome {
    let Some(Whole(tree)) = call.next() else { return Ok(None) };
    let len = text::encoded_len(tree.size());
    // SAFETY: palloc raises an error rather than fail. The byte after the slice ends the C string.
    let out = unsafe { slice::from_raw_parts_mut(pg_sys::palloc0(len + 1).cast::<u8>(), len) };
    tree.with_bytes(|bytes| text::encode(bytes, out))?;
    Ok(Some(out.as_mut_ptr().into()))
}

fn receive(mut call: Call) -> Outcome {
    let Some(message) = call.next::<Datum>() else { return Ok(None) };
    // SAFETY: a receive function is passed a `StringInfo`, and takes all that is left in it.
    let bytes = unsafe {
        let message = message.cast_mut_ptr::<pg_sys::StringInfoData>();
        let len = (*message).len - (*message).cursor;
        slice::from_raw_parts(pg_sys::pq_getmsgbytes(message, len).cast::<u8>(), len as usize)
    };
    if let Err(error) = validate(bytes) {
        report::reject(PgSqlErrorCode::ERRCODE_INVALID_BINARY_REPRESENTATION, &error);
    }
    Ok(Some(datum::concatenate(&[bytes])))
}

/// Orders trees by size and then by bytes. The headers, with their checksums, settle most pairs.
fn compare<T: IntoDatum>(mut call: Call, result: fn(Ordering) -> T) -> Outcome {
    const STRIDE: usize = 1 << 18;
    let (Some(Whole(a)), Some(Whole(b))) = (call.next(), call.next()) else {
        return Ok(None);
    };
    let (mut order, mut range) = (a.size().cmp(&b.size()), 0..a.size().min(Header::LEAST_BYTES));
    while order.is_eq() && !range.is_empty() {
        host::check_interrupts();
        let (mut of_a, mut of_b) = (Vec::new(), Vec::new());
        a.read(range.clone(), &mut of_a)?;
        b.read(range.clone(), &mut of_b)?;
        (order, range) = (of_a.cmp(&of_b), range.end..a.size().min(range.end + STRIDE));
    }
    Ok(result(order).into_datum())
}

fn hash(mut call: Call) -> Outcome {
    let Some(Whole(tree)) = call.next() else { return Ok(None) };
    let tree = Reader::open(tree)?;
    Ok((tree.header().summary_checksum ^ tree.header().samples_checksum).cast_signed().into_datum())
}
