//! `segtree_series`, in each of its forms.

use pgrx::pg_sys;

use crate::pg::export;
use crate::pg::lazy::{self, Expanded, LazySource};
use crate::pg::raw::call::{Call, Outcome};
use crate::pg::raw::datum;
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
    let find = || Ok(Series::find(source, &column, &key).map(LazySource::Series));
    if lazy::is_direct_argument(&call) || Expanded::is_safe_for(&call) {
        return Expanded::make(&call, find);
    }
    // Other code might read the series later, in another snapshot or as another role.
    let whole = find()?.map(|series: LazySource| series.merged()).transpose()?;
    Ok(whole.map(|tree| datum::concatenate(&tree.pieces())))
}
