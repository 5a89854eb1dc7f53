//! The levels between the leaves and the samples: their measures, their bounds, and what they spare.

use std::rc::Rc;

use num_traits::{Signed, Zero};
use platodb::format::{Forest, Reader};
use platodb::query::{Budget, Goal, Settings};
use platodb::series::{Axis, Window};
use platodb::tree::Options;
use platodb::tree::levels::{Errors, Level, Tile};
use rand::Rng as _;

use crate::support::case::Case;
use crate::support::generate::{self, pick};
use crate::support::oracle::{Exact, exact};
use crate::support::{Points, Rng, Sliced, build, for_seeds, merge, navigator, open};

/// Each tile with its values, and its exact fit at each level above the samples.
fn fits(tree: &[u8], values: &[f64], mut visit: impl FnMut(&Tile, Level, &[f64], Vec<Exact>)) {
    let reader = open(tree);
    let sections = reader.header().sections();
    let mut tiles = Vec::new();
    reader
        .tiles(0..reader.points(), |&tile, mark| {
            tiles.push((tile, mark));
            Ok(())
        })
        .unwrap();
    for (tile, mark) in tiles {
        let values = &values[mark.rank as usize..][..tile.count.into()];
        visit(&tile, Level::Top, values, vec![exact(tile.mean); values.len()]);
        for (place, level) in Level::PACKED.into_iter().enumerate() {
            // This follows docs/format.md, and not the engine's own decoding.
            let (fit, bytes) =
                (tile.fits[place], &tree[sections.levels[place] + mark.codes[place] as usize..]);
            let bit = |at: usize| f64::from(bytes[at / 8] >> (at % 8) & 1);
            let code = |point: usize| {
                let first = (point >> level.shift()) * usize::from(fit.bits);
                exact(
                    (0..fit.bits)
                        .map(|nth| bit(first + usize::from(nth)) * 2_f64.powi(nth.into()))
                        .sum(),
                )
            };
            let share =
                (1.0 + f64::from(fit.step % 8) / 8.0) * 2_f64.powi(i32::from(fit.step / 8) - 30);
            let step = exact(share * tile.reach.get().get());
            let middle = (0..values.len()).map(code).sum::<Exact>() / exact(values.len() as f64);
            let means: Vec<Exact> = (0..values.len())
                .step_by(1 << level.shift())
                .map(|point| exact(tile.mean) + &step * (code(point) - &middle))
                .collect();
            visit(
                &tile,
                level,
                values,
                (0..values.len()).map(|point| means[point >> level.shift()].clone()).collect(),
            );
        }
    }
}

#[test]
fn the_measures_of_every_level_bound_the_exact_residuals() {
    for_seeds(40, |rng| {
        let wild = rng.random_bool(0.3);
        let values = generate::values(rng, 600, wild);
        let options = Options {
            kappa: pick(rng, &[130, 600]),
            sample_bits: pick(rng, &[3, 16, 32]),
            ..Options::default()
        };
        let tree = build(&(0..).zip(values.iter().copied()).collect(), &options);
        fits(&tree, &values, |tile, level, values, fit| {
            let Errors { norm, slack, peak } = tile.errors(level);
            let [norm, slack, peak] = [norm, slack, peak].map(|bound| exact(bound.get()));
            let residuals: Vec<Exact> =
                values.iter().zip(fit).map(|(&value, fit)| exact(value) - fit).collect();
            let squares: Exact = residuals.iter().map(|e| e * e).sum();
            let along = |run: &[Exact]| run.iter().sum::<Exact>().pow(2) / exact(run.len() as f64);
            let projected =
                residuals.chunks(1 << level.shift()).map(along).fold(Exact::zero(), |a, b| a + b);
            assert!(residuals.iter().all(|e| e.abs() <= peak), "{level:?} of {tile:?}");
            assert!(squares <= norm.pow(2) && projected <= slack.pow(2), "{level:?} of {tile:?}");
            assert!(norm <= slack || (&norm - &slack).pow(2) <= squares, "{level:?} of {tile:?}");
        });
    });
}

/// Series whose trees have levels, or whose parts mostly do.
fn case(rng: &mut Rng, how_many: usize) -> Case {
    let (count, wild) = (pick(rng, &[700, 1500, 2500]), rng.random_bool(0.15));
    let series = generate::series(rng, how_many, count, wild);
    let store = |points: &Points| {
        let options = Options {
            kappa: pick(rng, &[200, 200, 512, 1536]),
            sample_bits: pick(rng, &[4, 16, 16, 16, 32]),
            ..Options::default()
        };
        Some(generate::stored(rng, points, &options))
    };
    let trees = series.iter().map(store).collect();
    Case { window: generate::window(rng, &series[0]), series, trees }
}

/// The deeper a query goes, the smaller the terms that a missing one would hide behind.
fn check_at_every_depth(case: &Case, query: &str, rng: &mut Rng) {
    let truth = case.truth(query);
    for eps in [0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10] {
        case.check(query, truth.as_ref(), Goal::Relative(eps), Settings::default());
    }
    let within = |max_nodes: u64| {
        let budget = Budget { max_nodes: Some(max_nodes), deadline: None };
        let settings = Settings { budget, ..Settings::default() };
        case.check(query, truth.as_ref(), Goal::Absolute(1e-300), settings).nodes
    };
    // Roots are read whatever the limit: at most those of a tree's parts, each time that it is named.
    let named = |(name, forest): (&str, &Rc<Forest<'_>>)| {
        let words = query.split(|letter: char| !letter.is_alphabetic());
        (words.filter(|&word| word == name).count() * forest.parts().len()) as u64
    };
    let (roots, trees) = (within(0), case.trees.iter().flatten());
    assert!(roots <= ["a", "b", "c"].into_iter().zip(trees).map(named).sum(), "{query}: {roots}");
    for _ in 0..4 {
        let max_nodes = rng.random_range(60..160);
        let nodes = within(max_nodes);
        assert!(nodes <= max_nodes.max(roots), "{query} read {nodes} of {max_nodes} nodes");
    }
}

#[test]
fn a_statistic_of_two_series_is_inside_its_interval_at_every_level() {
    for_seeds(150, |rng| {
        let case = case(rng, 2);
        let lag = generate::lag(rng, &case.series[0]);
        let (name, lag) = (pick(rng, &["corr", "covar_pop", "regr_slope"]), pick(rng, &[0, lag]));
        check_at_every_depth(&case, &format!("{name}(a, shift(b, {lag}))"), rng);
    });
}

#[test]
fn any_expression_is_inside_its_interval_at_every_level() {
    for_seeds(40, |rng| {
        let case = case(rng, 3);
        for query in ["var_pop(a - b + c)", "sum(a * b * c)"]
            .map(String::from)
            .into_iter()
            .chain([generate::expression(rng, &case.series, 0)])
        {
            check_at_every_depth(&case, &query, rng);
        }
    });
}

/// Where each term of the bounds is all that there is, or nearly.
#[test]
fn cases_that_leave_one_term_no_room_are_inside_their_intervals() {
    let stairs = |i: i64, width: i64| ((i / width * 7919) % 1009) as f64 + (i / width) as f64 / 7.0;
    let saw = |i: i64| (i % 16) as f64;
    let spike = |i: i64| if i % 500 == 7 { 900.0 } else { 0.0 };
    type Value<'a> = &'a dyn Fn(i64) -> Option<f64>;
    let cases: [(Value<'_>, Value<'_>, &str); 7] = [
        // The residuals are alike.
        (&|i| Some(stairs(i, 16) + saw(i)), &|i| Some(stairs(i, 16) + saw(i)), "covar_pop(a, b)"),
        (&|i| Some(saw(i)), &|i| Some(saw(i)), "covar_pop(a, shift(b, 16))"),
        // One residual follows the other's fit.
        (&|i| Some(stairs(i + 8, 16)), &|i| Some(stairs(i, 16)), "covar_pop(a, shift(b, 8))"),
        // Only the rounding of the means is left.
        (&|i| Some(stairs(i, 16)), &|i| Some(stairs(i, 64)), "covar_pop(a, b)"),
        // The points that take no part hold all of the residual.
        (&|i| Some(spike(i)), &|i| (spike(i) == 0.0).then(|| stairs(i, 1024)), "sum(a * b)"),
        (
            &|i| Some(spike(i) + saw(i)),
            &|i| (spike(i) == 0.0).then_some(1.0),
            "var_pop(a * 1 + b) + 0 * sum(a * b)",
        ),
        // The samples are exact, and far from zero.
        (&|i| Some((1e14 + stairs(i, 1).floor()) / 100.0), &|i| Some(saw(i)), "covar_pop(a, b)"),
    ];
    for_seeds(3, |rng| {
        for (a, b, query) in cases {
            let series: Vec<Points> =
                [a, b].map(|value| (0..4096).filter_map(|i| Some((i, value(i)?))).collect()).into();
            let options = Options { sample_bits: pick(rng, &[16, 32]), ..Options::default() };
            let trees = series
                .iter()
                .map(|points| Some(Rc::new(open(&build(points, &options)).into())))
                .collect();
            check_at_every_depth(&Case { series, trees, window: Window::all() }, query, rng);
        }
    });
}

/// A cycle that is shorter than a leaf, with a little noise and a few gaps.
fn cycle(phase: f64, gaps: i64) -> Points {
    let value = |i: i64| 20.0 + (i as f64 / 200.0 + phase).sin() + (i * i % 13) as f64 / 500.0;
    (0..200_000).filter(|i| i % gaps != 0).map(|i| (i, (value(i) * 1e3).round() / 1e3)).collect()
}

#[test]
fn samples_that_all_round_one_way_do_not_mislead_a_level() {
    let biased = |i: i64| {
        [22.0 / 7.0, 0.0].get(i as usize % 8).map_or(0.45 + (i % 7) as f64 / 700.0, |&end| end)
    };
    let series: Vec<Points> = vec![
        (0..4096).map(|i| (i, biased(i) * if i < 3072 { -1.0 } else { 1.0 })).collect(),
        (0..4096).map(|i| (i, f64::from(i >= 3072) + (i % 2) as f64 / 99.0)).collect(),
    ];
    let options = Options { sample_bits: 2, ..Options::default() };
    let trees =
        series.iter().map(|points| Some(Rc::new(open(&build(points, &options)).into()))).collect();
    let case = Case { series, trees, window: Window::all() };
    for query in ["sum(a * b)", "sum(a * shift(b, 2))"] {
        for_seeds(1, |rng| check_at_every_depth(&case, query, rng));
    }
}

#[test]
fn levels_spare_most_bytes_for_ranges_lags_merged_trees_and_every_statistic() {
    let series = [cycle(0.0, 5003), cycle(0.9, 7001), cycle(2.0, 9001)];
    let in_parts = |points: &Points| {
        let part = |nth: i64| {
            points.range(50_000 * nth..50_000 * (nth + 1)).map(|(&t, &v)| (t, v)).collect()
        };
        (0..4).map(|nth| build(&part(nth), &Options::default())).collect::<Vec<_>>()
    };
    let parts = series.each_ref().map(in_parts);
    let built = series.each_ref().map(|points| vec![build(points, &Options::default())]);
    let merged = parts.each_ref().map(|parts| vec![merge(parts)]);
    let queries = [
        "corr(a, b)",
        "xcorr(a, b, 37)",
        "corr(a, b, 12345, 177777)",
        "covar_samp(a, b)",
        "regr_slope(a, b)",
        "stddev(a + b - c)",
        "avg(a * b * c)",
    ];
    for (stored, query) in
        [built, merged, parts].iter().flat_map(|stored| queries.map(|query| (stored, query)))
    {
        let read = Rc::default();
        let open = |part: &Vec<u8>| Reader::open(Sliced(part.clone(), Rc::clone(&read))).unwrap();
        let trees = stored
            .iter()
            .map(|parts| Some(Rc::new(Forest::new(parts.iter().map(open).collect()).unwrap())))
            .collect();
        let answer = navigator(query, &trees, &Window::all(), Settings::default())
            .run(Goal::Relative(0.02))
            .unwrap();
        let all: usize = stored.iter().flatten().map(Vec::len).sum();
        assert!(
            answer.met && read.get() < all / 4,
            "{query}: {answer:?}, from {} of {all} bytes",
            read.get()
        );
    }
}
