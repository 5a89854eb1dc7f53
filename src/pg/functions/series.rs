//! `segtree_series`, in each of its forms.

use pgrx::pg_sys;

use crate::pg::export;
use crate::pg::lazy::{Expanded, Makings};
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::value::Value;
use crate::pg::tracking::Series;

export! {
    segtree_series = series;
}

fn series(mut call: Call) -> Outcome {
    let (Some(source), Some(column)) = (call.next(), call.next::<String>()) else {
        return Ok(None);
    };
    let mut key: Vec<_> = (2..call.count()).map(|_| Value::next(&mut call)).collect();
    // SAFETY: the call is in progress.
    if unsafe { pg_sys::get_fn_expr_variadic((*call.fcinfo()).flinfo) } {
        key = key.iter().flat_map(|array| array.elements()).collect();
    }
    Expanded::make(&call, || Ok(Series::find(source, &column, &key).map(Makings::Series)))
}
