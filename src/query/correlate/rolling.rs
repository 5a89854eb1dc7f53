//! The correlation in each of some evenly spaced windows.

use std::rc::Rc;

use super::at_least;
use crate::error::Quantity;
use crate::format::Forest;
use crate::limits::MAX_WINDOWS;
use crate::query::correlate::shared::windows::{Strides, Windows};
use crate::query::cost::effort;
use crate::query::{Answer, QueryContext, Trees, common_axis};
use crate::series::{Axis, AxisKind, Cursor, Window};
use crate::{Error, Result};

/// A navigator seldom does more than read this many samples of a window.
const MOST_READ: f64 = 1e5;

pub struct Rolling<'a> {
    trees: Vec<Option<Rc<Forest<'a>>>>,
    context: QueryContext,
    kind: AxisKind,
    windows: Windows,
    done: i128,
    shared: Option<Strides<'a>>,
}

impl<'a> Rolling<'a> {
    pub fn new(
        trees: &Trees<'a>,
        width: i64,
        stride: Option<i64>,
        context: QueryContext,
    ) -> Result<Self> {
        let (windows, (kind, _)) =
            (windows(trees, &context.window, width, stride)?, common_axis(trees)?);
        let shared = share(trees, windows, &context)?;
        Ok(Self { trees: trees.to_vec(), context, kind, windows, done: 0, shared })
    }

    /// The start of the next window, its end unless that is past all times, and its answer.
    pub fn next_window(&mut self) -> Result<Option<(i64, Option<i64>, Answer)>> {
        let (Windows { first, stride, width, count }, context) = (self.windows, &self.context);
        if self.done == count {
            return Ok(None);
        }
        let start = (first + self.done * stride) as i64;
        let end = start.checked_add(width as i64).filter(|&end| self.kind.holds(end));
        self.done += 1;
        let finding =
            self.shared.as_mut().map(|shared| shared.next(context.settings.budget)).transpose()?;
        let window = || Window::half_open(Some(start), end).intersect(&context.window);
        Ok(Some((start, end, context.answer(&self.trees, 0, window, finding.flatten())?)))
    }
}

/// Starts reading the windows together, unless navigators would be quicker.
fn share<'a>(
    trees: &Trees<'a>,
    windows: Windows,
    context: &QueryContext,
) -> Result<Option<Strides<'a>>> {
    let ([Some(x), Some(y)], Some((first, last))) = (trees, context.window.ends()) else {
        return Ok(None);
    };
    if windows.count == 0 || !context.can_share(x)? || !context.can_share(y)? {
        return Ok(None);
    }
    let (first, last) = (first.max(y.span().0), last.min(y.span().1));
    let (mut cursor, count) = (Cursor::new(x.as_ref())?, windows.count as f64);
    let points = (cursor.rank_of(first)?..cursor.rank_after(last)?).len() as u32;
    let in_each =
        f64::from(points) * (windows.width as f64 / windows.stride as f64 / count).min(1.0);
    let alone =
        count * (effort::QUERY + 2.0 * (effort::CODE + effort::BYTE) * in_each.min(MOST_READ));
    match windows.effort(points) < alone {
        true => Strides::new([x, y], &context.window, windows, context.memory),
        false => Ok(None),
    }
}

/// The windows over the time that all trees and `range` span.
///
/// Windows start at multiples of `stride` from the start of the range, or else from time 0 as bins do.
/// The first is the last that starts no later than that time.
fn windows(trees: &Trees<'_>, range: &Window, width: i64, stride: Option<i64>) -> Result<Windows> {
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
    Ok(Windows { first: start, stride, width: width.into(), count })
}
