//! Builds trees and asks questions the way the SQL functions do.

pub mod case;
pub mod faults;
pub mod generate;
pub mod oracle;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

use platodb::building::{self, Readings};
use platodb::format::{self, Forest, Reader, Segment, Source, Walk};
use platodb::query::{Answer, Goal, Literals, Navigator, Plan, QueryContext, Settings, language};
use platodb::series::{AxisKind, Window};
use platodb::tree::{Options, Recipe};
use rand::SeedableRng;

pub type Rng = rand_chacha::ChaCha8Rng;

/// A series as its values by time.
pub type Points = BTreeMap<i64, f64>;

pub type Trees = Vec<Option<Rc<Forest<'static>>>>;

pub fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    let factor = std::env::var("PLATODB_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| test(&mut Rng::seed_from_u64(seed))));
        assert!(outcome.is_ok(), "failed with seed {seed}");
    }
}

pub fn options(json: &str) -> Options {
    Options::parse(json, AxisKind::Integer, true, |_| None).unwrap()
}

pub fn build_rows(
    rows: &[(i64, f64)],
    step: Option<i64>,
    options: &Options,
) -> platodb::Result<Vec<u8>> {
    let (mut times, mut values): (Vec<i64>, Vec<f64>) =
        rows.iter().map(|&(time, value)| (time, value + 0.0)).unzip();
    let recipe = Recipe { kind: AxisKind::Integer, step, options: options.clone() };
    let readings = Readings { times: &mut times, values: &mut values, skipped: 0 };
    Ok(building::build(recipe, readings, i64::MIN..=i64::MAX, usize::MAX)?
        .unwrap()
        .pieces()
        .concat())
}

pub fn build(points: &Points, options: &Options) -> Vec<u8> {
    let rows: Vec<_> = points.iter().map(|(&time, &value)| (time, value)).collect();
    build_rows(&rows, None, options).unwrap()
}

pub fn open(tree: &[u8]) -> Reader<'static> {
    Reader::open(tree.to_vec()).unwrap()
}

pub fn forest(parts: &[Vec<u8>]) -> Forest<'static> {
    Forest::new(parts.iter().map(|part| open(part)).collect()).unwrap()
}

pub fn merge(parts: &[Vec<u8>]) -> Vec<u8> {
    format::merge(&forest(parts)).unwrap().pieces().concat()
}

pub fn trees(stored: &[&[u8]]) -> Trees {
    stored.iter().map(|tree| Some(Rc::new(open(tree).into()))).collect()
}

/// Every node with its depth, parents first.
pub fn nodes(tree: &[u8]) -> Vec<(Segment, u32)> {
    let reader = open(tree);
    let mut walk = Walk::new(&reader).unwrap();
    std::iter::from_fn(|| walk.next(&reader).unwrap().map(|visit| (visit.segment, visit.depth)))
        .collect()
}

struct NoTimestamps;

impl Literals for NoTimestamps {
    fn time(&self, _: &str, _: AxisKind) -> platodb::Result<i64> {
        unreachable!("the trees have integer axes")
    }

    fn lag(&self, _: &str) -> platodb::Result<i64> {
        unreachable!("the trees have integer axes")
    }
}

pub fn navigator(
    query: &str,
    trees: &Trees,
    window: &Window,
    settings: Settings,
) -> Navigator<'static> {
    Navigator::new(plan(query, window), trees, settings).unwrap()
}

pub fn plan(query: &str, window: &Window) -> Plan {
    let expr = language::parse(query).unwrap_or_else(|error| panic!("{query}: {error}"));
    Plan::new(&expr, AxisKind::Integer, window, &NoTimestamps)
        .unwrap_or_else(|error| panic!("{query}: {error}"))
}

pub fn context(window: &Window, goal: Goal, settings: Settings) -> QueryContext {
    QueryContext::new(window.clone(), goal, settings, 256 << 20, drop)
}

pub fn ask(query: &str, trees: &Trees, eps: f64, settings: Settings) -> Answer {
    navigator(query, trees, &Window::all(), settings).run(Goal::Absolute(eps)).unwrap()
}

/// Bytes that can only be read in slices, as out-of-line ones are, and a count of those read.
pub struct Sliced(pub Vec<u8>, pub Rc<Cell<usize>>);

impl Source for Sliced {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn in_memory(&self) -> Option<&[u8]> {
        None
    }

    fn read(&self, range: Range<usize>, out: &mut Vec<u8>) -> platodb::Result<()> {
        self.1.set(self.1.get() + range.len());
        self.0.read(range, out)
    }
}

pub fn sliced(stored: &[Vec<u8>], bytes_read: &Rc<Cell<usize>>) -> Trees {
    let open = |tree: &Vec<u8>| Reader::open(Sliced(tree.clone(), Rc::clone(bytes_read))).unwrap();
    stored.iter().map(|tree| Some(Rc::new(open(tree).into()))).collect()
}
