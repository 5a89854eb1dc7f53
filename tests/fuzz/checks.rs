//! What the fuzz targets do with an input. The engine's tests run the same on seeded inputs.
//!
//! Any error will do. A panic, an overflow, a hang or an answer that is not well formed will not.

use std::rc::Rc;
use std::sync::LazyLock;

use platodb::Result;
use platodb::format::{self, Encoded, Forest, Header, Reader};
use platodb::query::correlate::{self, Lags, Matrix, Rolling};
use platodb::query::group::{self, Buckets};
use platodb::query::{
    self, Answer, Bounds, Budget, Goal, Literals, Navigator, Plan, QueryContext, Settings, Trees,
    language,
};
use platodb::resampling::resample;
use platodb::series::{Axis, AxisKind, Series, Window};
use platodb::tree::{self, Options, Recipe};

/// A header can claim any number of points in a few bytes. Work in proportion to that is no fault,
/// but would take all of the fuzzer's time.
const MOST_POINTS: u32 = 20_000;

const QUERIES: [&str; 9] = [
    "corr(a, b)",
    "xcorr(a, a, 5)",
    "max(a) - stddev(a)",
    "sum(a * a * b)",
    "covar_pop(a, shift(b, 3)) / count(a * c)",
    "median(a - b) + increase(a) - last(a)",
    "corr(a, b) filter (where a > 0.5 or time < 9)",
    "avg(a) filter (where b > median(a))",
    "regr_slope(a, time)",
];

/// Makes a damaged tree's checksums right again, and then queries, merges and trims it, whether it is
/// valid or not. Says whether it is.
pub fn tree(bytes: &[u8]) -> bool {
    let _ = Reader::open(bytes).and_then(|reader| format::validate(&reader));
    let bytes = with_checksums(bytes);
    let Ok(reader) = Reader::open(&bytes) else { return false };
    let (is_valid, header) = (format::validate(&reader).is_ok(), reader.header().clone());
    if reader.points() > MOST_POINTS {
        return is_valid;
    }

    let beside =
        build(&header.recipe, (0..700).filter_map(|i| header.first.checked_add(i + i / 7)));
    let trees = [&bytes, beside.as_ref().unwrap_or(&bytes), &bytes]
        .map(|tree| open(tree).map(Rc::new).ok());
    let part = Window::between(header.first.saturating_add(9), header.first.midpoint(header.last));
    for (query, window) in
        QUERIES.iter().flat_map(|query| [(query, Window::all()), (query, part.clone())])
    {
        let _ = ask(query, &trees, &window);
    }
    if let Some(tree) = &trees[0] {
        let _ = group::plot(tree, &Window::all(), 7);
        let _ = query::peak(
            tree,
            query::Extreme::Max,
            &QueryContext::new(part.clone(), Goal::Absolute(0.0), Settings::default(), 0, drop),
        );
        // One kind of call for each input keeps the fuzzer quick.
        let choice = header.samples_checksum ^ header.summary_checksum;
        let _ = ask_many(choice, &trees[..2], part.clone());
        let _ = ask_buckets(QUERIES[choice as usize % QUERIES.len()], &trees, &header);
    }

    let later = build(&header.recipe, (1..40).filter_map(|i| header.last.checked_add(i)));
    let merged = later.and_then(|later| {
        format::merge(&Forest::new(vec![Reader::open(&bytes)?, Reader::open(later)?])?)
    });
    let trimmed =
        [2, 8].map(|share| format::trim(&reader, (bytes.len() - bytes.len() / share) as i64));
    let step = header.recipe.step.unwrap_or(1).saturating_mul(7);
    let resampled = open(&bytes).and_then(|tree| resample(&tree, step, usize::MAX));
    for made in [merged, format::rewrite(&reader), resampled].into_iter().chain(trimmed).flatten() {
        let made = made.pieces().concat();
        let verdict = Reader::open(&made).and_then(|made| format::validate(&made));
        assert_eq!(verdict, Ok(()), "a tree was made that could not be restored");
        let _ = ask("var_pop(a)", &[open(&made).map(Rc::new).ok()], &part);
    }
    is_valid
}

/// Parses a query and answers it. Says whether it had an answer.
pub fn query(text: &str) -> bool {
    static STORED: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
        let options = Options { kappa: 8, ..Options::default() };
        let recipe = Recipe { kind: AxisKind::Integer, step: None, options };
        (1..=8)
            .filter_map(|tree| build(&recipe, (1..40).filter(|i| i % (tree + 4) != 0)).ok())
            .collect()
    });
    let trees: Vec<_> = STORED.iter().map(|tree| open(tree).map(Rc::new).ok()).collect();
    ask(text, &trees, &Window::all())
        .inspect_err(|error| assert!(error.to_string() != error.hint()))
        .is_ok()
}

fn with_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let seal = |bytes: &mut [u8], at: usize, covered: std::ops::Range<usize>| {
        let checksum = crc32fast::hash(&bytes[covered]);
        bytes[at..at + 4].copy_from_slice(&checksum.to_le_bytes());
    };
    let features = bytes.get(4..7).filter(|start| start[0] > 1).map_or(0, |start| start[2]);
    let own = Header::size_with(features.into()) - 4;
    if bytes.len() >= own + 4 {
        seal(&mut bytes, own, 0..own);
        if let Ok(header) = Header::read(&bytes, bytes.len()) {
            let sections = header.sections();
            seal(&mut bytes, 96, sections.chapters..sections.marks);
            seal(&mut bytes, 100, sections.marks..sections.end);
            seal(&mut bytes, own, 0..own);
        }
    }
    bytes
}

fn open(tree: &[u8]) -> Result<Forest<'_>> {
    Reader::open(tree).map(Forest::from)
}

/// Has the recipe's kind, step and model, and so can be merged with its tree.
fn build(recipe: &Recipe, times: impl Iterator<Item = i64>) -> Result<Vec<u8>> {
    let mut times: Vec<i64> = times.filter(|&time| recipe.kind.holds(time)).collect();
    let mut values: Vec<f64> = times.iter().map(|time| (time % 23) as f64 / 3.0).collect();
    if times.is_empty() {
        return Err(platodb::Error::TooManyPoints { points: 0 });
    }
    let options = Options {
        split: tree::Split::Aligned,
        kappa: recipe.options.kappa.max(8),
        ..recipe.options
    };
    let series = Series::new(recipe.kind, &mut times, &mut values, None)?;
    Ok(Encoded::new(tree::build(Recipe { options, ..*recipe }, series, 0)?)?.pieces().concat())
}

struct Integers;

impl Literals for Integers {
    fn time(&self, _: &str, _: AxisKind) -> Result<i64> {
        Ok(0)
    }

    fn lag(&self, _: &str) -> Result<i64> {
        Ok(0)
    }
}

fn ask(query: &str, trees: &Trees<'_>, window: &Window) -> Result<()> {
    let plan = Plan::new(&language::parse(query)?, AxisKind::Integer, window, &Integers)?;
    let choices =
        [(Bounds::Best, 0.01, None), (Bounds::Best, 0.0, Some(0.9)), (Bounds::Paper, 0.1, None)];
    for (bounds, eps, confidence) in choices {
        // Only with no limit does a filter sum points as it reads them.
        let max_nodes = Some(400).filter(|_| !(eps == 0.01 && query.contains("filter")));
        let budget = Budget { max_nodes, deadline: None };
        let mut navigator =
            Navigator::new(plan.clone(), trees, Settings { bounds, budget, confidence, seed: 0 })?;
        let answer = navigator.run(Goal::Absolute(eps))?;
        assert!(is_well_formed(&answer), "{query}: {answer:?}");
    }
    Ok(())
}

fn ask_many(choice: u32, trees: &Trees<'_>, window: Window) -> Result<()> {
    let mut context =
        QueryContext::new(window, Goal::Absolute(0.1), Settings::default(), 1 << 20, drop);
    let answer = match choice % 3 {
        0 => correlate::best_lag(trees, Lags::new(trees, 4, None)?, None, &context)?
            .map(|best| best.answer),
        1 => Rolling::new(trees, 90, Some(40), context)?.next_window()?.map(|(.., answer)| answer),
        _ => {
            context.difference = choice.is_multiple_of(2).then_some(5);
            let series = trees.iter().cycle().take(8).cloned().collect();
            Matrix::new(series, context)?.next_pair()?.map(|(_, answer)| answer)
        }
    };
    assert!(answer.as_ref().is_none_or(is_well_formed), "{answer:?}");
    Ok(())
}

fn ask_buckets(query: &str, trees: &Trees<'_>, header: &Header) -> Result<()> {
    let (expr, [first, last]) =
        (language::parse(query)?, [header.first, header.last].map(i128::from));
    let plan = Plan::new(&expr, AxisKind::Integer, &Window::all(), &Integers)?;
    let cuts = (0..=5).map(|nth| first + nth * ((last - first) / 5 + 1)).collect();
    let context =
        QueryContext::new(Window::all(), Goal::Absolute(0.1), Settings::default(), 0, drop);
    let mut buckets = Buckets::new(trees.to_vec(), vec![plan], cuts, context);
    for number in 0..5 {
        let answer = buckets.answer(number, 0)?;
        assert!(is_well_formed(&answer), "{query}: {answer:?}");
    }
    Ok(())
}

fn is_well_formed(answer: &Answer) -> bool {
    match (answer.value, answer.interval) {
        (Some(value), Some(interval)) => {
            (interval.lo..=interval.hi).contains(&value)
                && answer.bound().is_some_and(f64::is_finite)
        }
        // The trees cannot tell whether there is a result.
        (None, Some(interval)) => {
            interval.lo <= interval.hi && interval.is_bounded() && !answer.met
        }
        (value, None) => value.is_none_or(f64::is_finite) && !answer.met,
    }
}
