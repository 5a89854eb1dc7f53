//! Functions that show what is in a tree.

use pgrx::{IntoDatum, pg_sys};

use crate::Result;
use crate::format::{self, Reader, Visit, Walk};
use crate::pg::export;
use crate::pg::lazy::Whole;
use crate::pg::raw::call::{self, Call, Outcome, Row, row};
use crate::pg::raw::rows::{self, Producer};
use crate::pg::raw::time;
use crate::series::{AxisKind, Cursor};

export! {
    segtree_info = info;
    segtree_nodes = |call| rows::stream(call, nodes);
    segtree_check = check;
}

/// `first_time`, `last_time`, `first_index` and `last_index`.
fn span_columns(kind: AxisKind, first: i64, last: i64) -> Row {
    let [[first_time, first_index], [last_time, last_index]] =
        [first, last].map(|ticks| time::time_columns(kind.time(ticks)));
    Row::from_slice(&[first_time, last_time, first_index, last_index])
}

fn info(mut call: Call) -> Outcome {
    let Some(Whole(tree)) = call.next() else { return Ok(None) };
    let tree = Reader::open(tree)?;
    let header = tree.header();
    let (kind, sizes) = (header.recipe.kind, header.sizes);
    let counts = [
        sizes.points.into(),
        header.skipped,
        sizes.nodes.into(),
        header.summary_bytes(),
        header.bytes(),
    ];
    let mut row: Row = counts.iter().map(|count| count.cast_signed().into_datum()).collect();
    row.push(kind.to_string().into_datum());
    row.extend(span_columns(kind, header.first, header.last));
    row.extend(time::span_columns(header.recipe.step.map(|step| kind.span(step))));
    row.push(Some(call::parse_with(pg_sys::jsonb_in, &header.recipe.options.to_json(kind))));
    row.push(i32::from(header.version).into_datum());
    Ok(Some(call.row_type().form(&row)))
}

fn nodes(call: &mut Call) -> Result<Option<Producer>> {
    let Some(Whole(tree)) = call.next() else { return Ok(None) };
    let tree = Reader::open(tree)?;
    let mut walk = Walk::new(&tree)?;
    Ok(Some(Box::new(move || walk.next(&tree)?.map(|visit| node_row(&tree, &visit)).transpose())))
}

fn node_row(tree: &Reader<'_>, Visit { segment, parent, depth }: &Visit) -> Result<Row> {
    let (summary, ranks, header) = (segment.summary(), segment.ranks(), tree.header());
    let mut cursor = Cursor::new(tree)?;
    let mut coefficients = summary.coefficients.to_vec();
    coefficients[0] = summary.mean();
    let measures = summary.measures;

    let mut row = row![
        i64::from(segment.id),
        parent.map(i64::from),
        *depth as i32,
        segment.is_leaf(),
        i64::from(summary.count)
    ];
    row.extend(span_columns(
        header.recipe.kind,
        cursor.time_at(ranks.start)?,
        cursor.time_at(ranks.end - 1)?,
    ));
    row.extend(row![header.family().model().name(), coefficients, summary.min, summary.max]);
    row.extend(row![measures.l1.get(), summary.data_peak(), measures.fit_peak.get()]);
    row.extend(row![
        measures.norm.get(),
        measures.slack.get(),
        measures.peak.get(),
        i64::from(segment.node.sample_bytes) + tree.level_bytes(ranks)?.cast_signed()
    ]);
    Ok(row)
}

fn check(mut call: Call) -> Outcome {
    let Some(Whole(tree)) = call.next() else { return Ok(None) };
    format::validate(&Reader::open(tree)?)?;
    Ok(true.into_datum())
}
