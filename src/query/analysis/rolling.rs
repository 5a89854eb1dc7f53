//! The windows of a rolling statistic.

use super::at_least;
use crate::error::Quantity;
use crate::limits::MAX_WINDOWS;
use crate::query::{Trees, common_axis};
use crate::series::{Axis, Window};
use crate::{Error, Result};

/// The start of each window over the time that all trees and `range` span.
///
/// Windows start at multiples of `stride` from the start of the range, or else from time 0 as bins do.
/// The first is the last that starts no later than that time.
pub fn windows(
    trees: &Trees<'_>,
    range: &Window,
    width: i64,
    stride: Option<i64>,
) -> Result<impl Iterator<Item = i64> + use<>> {
    let (kind, _) = common_axis(trees)?;
    at_least("width", 1, width, kind.span(width))?;
    let stride = stride.unwrap_or(width);
    let stride = i128::from(at_least("stride", 1, stride, kind.span(stride))?);
    let spans = trees.iter().flatten().map(|tree| Window::between(tree.span().0, tree.span().1));
    let (mut start, mut count) = (0, 0);
    if let Some((first, last)) =
        spans.fold(range.clone(), |overlap, span| overlap.intersect(&span)).ends()
    {
        let since = range.ends().map(|(since, _)| since).filter(|&since| since > i64::MIN + 1);
        let offset = (i128::from(first) - i128::from(since.unwrap_or(0))).rem_euclid(stride);
        start = i128::from(first) - offset;
        count = (i128::from(last) - start) / stride + 1;
        if !i64::try_from(start).is_ok_and(|start| kind.holds(start)) {
            return Err(Error::TimeOutOfRange(kind.time(first)));
        }
    }
    if count > MAX_WINDOWS.into() {
        return Err(Error::TooMany(Quantity::Windows, count.unsigned_abs()));
    }
    Ok((0..count).map(move |nth| (start + nth * stride) as i64))
}
