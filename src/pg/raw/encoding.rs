//! Text between the database's encoding and Rust's.

use std::borrow::Cow;
use std::ffi::{CStr, CString};

use pgrx::pg_sys;

/// Text in the database's encoding, cut off well past the length that any caller accepts.
pub fn from_server(text: &[u8]) -> String {
    const MOST: i32 = 1 << 20;
    let start = text.as_ptr().cast();
    // SAFETY: the length stays within `text`. The result is either `text` itself or a C string.
    unsafe {
        let len = if text.len() > MOST as usize {
            pg_sys::pg_mbcliplen(start, text.len() as i32, MOST)
        } else {
            text.len() as i32
        };
        let converted =
            pg_sys::pg_server_to_any(start, len, pg_sys::pg_enc::PG_UTF8 as i32).cast_const();
        let bytes = if converted == start {
            &text[..len as usize]
        } else {
            CStr::from_ptr(converted).to_bytes()
        };
        String::from_utf8_lossy(bytes).into_owned()
    }
}

/// Text that is valid in the database's encoding, whatever that is.
pub fn for_server(text: &str) -> Cow<'_, str> {
    // SAFETY: this only reads a setting.
    if text.is_ascii() || unsafe { pg_sys::GetDatabaseEncoding() } == pg_sys::pg_enc::PG_UTF8 as i32
    {
        return text.into();
    }
    text.replace(|c: char| !c.is_ascii(), "?").into()
}

/// The same text in the database's encoding, or an error if that lacks any of its characters.
pub fn to_server(text: &str) -> CString {
    let text = CString::new(text).unwrap_or_default();
    let (len, utf8) = (text.count_bytes() as i32, pg_sys::pg_enc::PG_UTF8 as i32);
    // SAFETY: the result is either `text` itself or another C string.
    unsafe { CStr::from_ptr(pg_sys::pg_any_to_server(text.as_ptr(), len, utf8)).into() }
}
