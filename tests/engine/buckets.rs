//! Consecutive buckets, most of which are read in batches.

use platodb::query::group::Buckets;
use platodb::query::{Answer, Expr, Goal, Settings, Statistic, language};
use platodb::series::Window;
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::generate::{self, pick};
use crate::support::oracle::{exact, judge};
use crate::support::{Points, Rng, build, context, for_seeds, plan};

/// No bucket with a bounded interval needs a navigator to meet it.
const ANY: Goal = Goal::Absolute(1e300);

/// For each query, each bucket's times within the case's window, and its answer. All are outputs of one call.
fn outputs(
    case: &Case,
    queries: &[&str],
    cuts: Vec<i128>,
    goal: Goal,
) -> Vec<Vec<(Window, Answer)>> {
    let (plans, count) =
        (queries.iter().map(|query| plan(query, &case.window)).collect(), cuts.len() - 1);
    let context = context(&case.window, goal, Settings::default());
    let (mut buckets, mut found) =
        (Buckets::new(case.trees.clone(), plans, cuts, context), vec![Vec::new(); queries.len()]);
    for bucket in 0..count {
        let [start, end] = buckets.ends(bucket);
        for (output, answers) in found.iter_mut().enumerate() {
            let window = Window::between(start, end - 1).intersect(&case.window);
            answers.push((window, buckets.answer(bucket, output).unwrap()));
        }
    }
    found
}

fn answers(case: &Case, query: &str, cuts: Vec<i128>, goal: Goal) -> Vec<(Window, Answer)> {
    outputs(case, &[query], cuts, goal).remove(0)
}

/// What the samples can tell of a query's filter, if it has one.
#[derive(Clone, Copy)]
enum Filter {
    /// It compares exact samples with a number.
    Decided,
    MayBeInDoubt,
}

fn is_one_count(query: &str) -> bool {
    matches!(language::parse(query), Ok(Expr::Statistic(Statistic::Count, ..)))
}

/// Judges each bucket, and gives the nodes that all took, and that they would as queries of their own.
fn check(mut case: Case, query: &str, cuts: Vec<i128>, goal: Goal, filter: Filter) -> [u64; 2] {
    let found = answers(&case, query, cuts, goal);
    check_answers(&mut case, query, found, goal, filter)
}

fn check_answers(
    case: &mut Case,
    query: &str,
    found: Vec<(Window, Answer)>,
    goal: Goal,
    filter: Filter,
) -> [u64; 2] {
    let mut nodes = [0; 2];
    for (window, answer) in found {
        case.window = window;
        let (truth, asked) = (case.truth(query), format!("{query} over {:?}", case.window));
        case.oracle().judge(query, &answer, truth.as_ref(), &asked);
        let alone = case.check(query, truth.as_ref(), goal, Settings::default());
        assert!(answer.met || !alone.met, "{asked}: {answer:?}, {alone:?}");
        let [unfiltered, all] = case.oracle().counts(query);
        // Under a filter, the count is of the points that were sure to pass by the time that eps was met.
        let least = match (filter, answer.interval) {
            (Filter::Decided, _) => all,
            (_, Some(interval)) if is_one_count(query) => unfiltered.max(interval.lo as u32),
            _ => unfiltered.max(u32::from(answer.met && !query.starts_with("count"))),
        };
        assert!((least..=all).contains(&answer.count), "{asked}: {answer:?} of {all} points");
        nodes = [nodes[0] + answer.nodes, nodes[1] + alone.nodes];
    }
    nodes
}

/// At about six of the first series' times, and just after some, and beyond all.
fn some_cuts(rng: &mut Rng, case: &Case) -> Vec<i128> {
    let (points, mut cuts) = (&case.series[0], vec![i128::from(i64::MIN) - 1]);
    for &time in points.keys() {
        if rng.random_bool(6.0 / (points.len() + 6) as f64) {
            cuts.extend((0..pick(rng, &[1, 1, 1, 4])).map(|after| i128::from(time) + after));
        }
    }
    cuts.push(i128::from(i64::MAX) + 4);
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

#[test]
fn each_of_many_buckets_is_inside_its_interval_and_as_good_as_a_query_of_its_own() {
    for_seeds(200, |rng| {
        let (count, wild) = (pick(rng, &[3, 40, 400]), rng.random_bool(0.3));
        let case = Case::new(rng, 2, count, wild, false);
        let query = generate::statistic(rng, &case.series)
            + pick(rng, &["", "", "", " / max(b)", " * count(a - SeriesGen(1, 30))"]);
        let cuts = some_cuts(rng, &case);
        check(case, &query, cuts, Goal::Relative(0.01), Filter::Decided);
    });
}

#[test]
fn so_is_each_that_takes_a_pass() {
    for_seeds(300, |rng| {
        let (count, wild) = (pick(rng, &[3, 40, 150]), rng.random_bool(0.3));
        let case = Case::new(rng, 2, count, wild, false);
        let query = generate::passing(rng, &case.series) + pick(rng, &["", "", "", " - last(b)"]);
        let cuts = some_cuts(rng, &case);
        check(
            case,
            &query,
            cuts,
            pick(rng, &[ANY, ANY, Goal::Relative(0.01)]),
            Filter::MayBeInDoubt,
        );
    });
}

#[test]
fn outputs_that_share_a_scan_each_hold_their_answer_even_beside_an_undefined_one() {
    for_seeds(150, |rng| {
        let (count, wild) = (pick(rng, &[3, 40, 150]), rng.random_bool(0.3));
        let mut case = Case::new(rng, 2, count, wild, false);
        let limit =
            *case.series[1].values().nth(rng.random_range(0..case.series[1].len())).unwrap();
        let filter =
            if rng.random() { format!(" filter (where b >= {limit:e})") } else { String::new() };
        let plain = [
            "avg(a)",
            "max(a)",
            "first(a)",
            "last(a)",
            "median(a)",
            "increase(a)",
            "count(a)",
            "corr(a, b)",
            "regr_slope(a, time)",
        ];
        let mut queries: Vec<_> = plain
            .iter()
            .filter(|_| rng.random_bool(0.5))
            .map(|query| format!("{query}{filter}"))
            .collect();
        queries.insert(rng.random_range(0..=queries.len()), "sum(a) / 0".into());
        queries.push(generate::passing(rng, &case.series));
        let (cuts, goal) = (some_cuts(rng, &case), pick(rng, &[ANY, ANY, Goal::Relative(0.01)]));
        let queries: Vec<_> = queries.iter().map(String::as_str).collect();
        for (query, found) in queries.iter().zip(outputs(&case, &queries, cuts, goal)) {
            check_answers(&mut case, query, found, goal, Filter::MayBeInDoubt);
        }
    });
}

#[test]
fn outputs_over_the_same_rows_fetch_no_more_than_one_does() {
    let case = Case::by_default(vec![(0..200_000).map(|i| (i, (i * i % 997) as f64)).collect()]);
    let cuts = || (0..=200_000).step_by(100).collect();
    let queries = ["avg(a)", "max(a)", "median(a)", "stddev_pop(a)", "increase(a)"];
    let nodes =
        |found: &Vec<(Window, Answer)>| found.iter().map(|(_, answer)| answer.nodes).sum::<u64>();
    let alone = nodes(&answers(&case, "median(a)", cuts(), Goal::Relative(1e-6)));
    for found in outputs(&case, &queries, cuts(), Goal::Relative(1e-6)) {
        assert!(found.iter().all(|(_, answer)| answer.met));
        assert!(nodes(&found) <= alone + alone / 20, "{} nodes, against {alone}", nodes(&found));
    }
}

#[test]
fn at_eps_0_a_scanned_bucket_is_about_as_narrow_as_a_query_of_its_own() {
    for_seeds(24, |rng| {
        let series = [(); 2].map(|()| {
            let form = rng.random_range(0..6);
            generate::sensor(rng, form, true)
        });
        let mut case = Case::by_default(series.into());
        let query = pick(
            rng,
            &[
                "avg(a)",
                "max(a)",
                "var_pop(a)",
                "corr(a, b)",
                "median(a)",
                "sum(a) filter (where b > 0.3)",
            ],
        );
        let cuts = (0..4000).step_by(pick(rng, &[97, 333, 2500])).collect();
        let goal = Goal::Absolute(0.0);
        for (window, answer) in answers(&case, query, cuts, goal) {
            case.window = window;
            let truth = case.truth(query);
            case.oracle().judge(query, &answer, truth.as_ref(), query);
            let alone = case.check(query, truth.as_ref(), goal, Settings::default());
            let allowed =
                alone.bound().map(|bound| 2.0 * bound + 1e-12 * alone.value.unwrap().abs());
            assert!(
                answer.bound().is_some() == alone.bound().is_some() && answer.bound() <= allowed,
                "{query}: {answer:?}, {alone:?}"
            );
        }
    });
}

#[test]
fn buckets_that_cut_through_blocks_of_every_form_hold_their_answers() {
    for_seeds(60, |rng| {
        let (form, is_clean) = (rng.random_range(0..6), rng.random());
        let forms = [form, pick(rng, &[0, form])];
        let series = forms.map(|form| generate::sensor(rng, form, is_clean));
        let limit = *series[1].values().nth(rng.random_range(0..1000)).unwrap();
        let (kappa, sample_bits) = (pick(rng, &[100, 1536]), pick(rng, &[4, 16, 16]));
        let options = Options { kappa, sample_bits, ..Options::default() };
        let statistics = ["count(a)", "avg(a)", "covar_pop(a, b)", "median(a)", "increase(a)"];
        let query = match (pick(rng, &statistics), pick(rng, &["<", ">=", ">", ""])) {
            (statistic, "") => statistic.to_owned(),
            (statistic, sign) => format!("{statistic} filter (where b {sign} {limit:e})"),
        };
        let stored = series.each_ref().map(|points| build(points, &options));
        let cuts = (0..5000).step_by(pick(rng, &[333, 999])).collect();
        let is_exact = forms[1] < 2 && sample_bits == 16;
        let filter = if is_exact { Filter::Decided } else { Filter::MayBeInDoubt };
        check(Case::of(series.into(), &stored), &query, cuts, ANY, filter);
    });
}

#[test]
fn a_batch_meets_an_ordinary_eps_in_fewer_nodes_than_navigators() {
    for_seeds(1, |rng| {
        let far = |(time, value): (i64, f64)| (time + (1 << 50), value);
        let series: [Points; 2] =
            [5, 0].map(|form| generate::sensor(rng, form, true).into_iter().map(far).collect());
        for query in [
            "count(a) filter (where b > 0.35)",
            "corr(a, b) filter (where b > -5)",
            "max(a) filter (where b > -5)",
            "percentile(a, 0.9)",
            "last(a) - first(b)",
            "regr_slope(a, time)",
        ] {
            let cuts = (0..=4000).step_by(100).map(|time| time + (1 << 50)).collect();
            let case = Case::by_default(series.to_vec());
            let [batched, alone] = check(case, query, cuts, Goal::Relative(0.01), Filter::Decided);
            assert!(batched < alone, "{query}: {batched} nodes, against {alone}");
        }
    });
}

#[test]
fn long_buckets_are_caught_unless_nodes_let_long_stretches_through() {
    const LONG: i64 = 1 << 17;
    let value = |i: i64| if (LONG..2 * LONG).contains(&i) { 60 + i % 7 } else { i * i % 97 };
    let case = Case::by_default(vec![(0..2 * LONG).map(|i| (i, value(i) as f64)).collect()]);
    let cuts = || (0..8).map(|bucket| bucket * LONG / 8).chain([LONG, 2 * LONG]);
    let query = "sum(a) filter (where a > 50)";
    let found = answers(&case, query, cuts().map(i128::from).collect(), Goal::Relative(1e-6));
    for ((_, answer), (start, end)) in found.iter().zip(cuts().zip(cuts().skip(1))) {
        let passing: Vec<_> = (start..end).map(value).filter(|&value| value > 50).collect();
        judge(answer, Some(&exact(passing.iter().sum::<i64>() as f64)), query);
        assert!(answer.met && answer.count as usize == passing.len(), "{answer:?}");
        // There are 16 leaves in each of the first buckets, and 128 in the last.
        assert!(answer.nodes < 40, "{answer:?}");
    }

    // On average these are short, but the last has more points than a percentile may keep.
    let cuts = (0..40).chain([LONG, 2 * LONG]).map(i128::from).collect();
    let (_, last) = answers(&case, "median(a)", cuts, Goal::Absolute(0.1)).pop().unwrap();
    assert_eq!((last.value, last.count), (Some(63.0), LONG as u32));
}
