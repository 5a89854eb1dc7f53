//! Stored trees of each format, which every later version must read. The files never change.

use platodb::format::{self, text};
use platodb::model::MODELS;
use platodb::query::{Goal, Settings};
use platodb::series::{Axis, Window};

use crate::support::oracle::{Oracle, judge};
use crate::support::{Points, build, merge, navigator, open, options, trees};

fn golden(format: u8, model: &str) -> Vec<u8> {
    let path =
        format!("{}/tests/engine/golden/{format}/{model}.base64", env!("CARGO_MANIFEST_DIR"));
    let base64 = std::fs::read_to_string(path).unwrap().replace('\n', "");
    let mut bytes = vec![0; text::decoded_len(base64.as_bytes()).unwrap()];
    text::decode(base64.as_bytes(), &mut bytes).unwrap();
    bytes
}

/// Has every kind of axis block: regular, a bitmap, narrow codes and wide ones. Its samples are exact
/// decimals and then rounded, with exceptions among both.
fn series() -> Points {
    let gap = |i: i64| match i {
        ..350 => 5,
        350..900 => 5 + 5 * i64::from(i % 7 == 0),
        900..1750 => 20 + i * i % 3,
        _ => 1 + (i % 3) * (i << 30),
    };
    let value = |i: i64| match ((i - 600).abs() + i * i % 17) as f64 {
        _ if i % 400 == 77 => 57_900.5,
        count if i < 700 => count / 100.0,
        count => count / 7.0,
    };
    (0..1800)
        .scan(-300, |time, i| Some((std::mem::replace(time, *time + gap(i)), value(i))))
        .collect()
}

/// The same, and then what format 2 adds: a meter that is stored as differences, `real` values, a stuck
/// stretch, sentinels, and so many irregular times that they have chapters.
fn later_series() -> Points {
    let first = series();
    let start = first.keys().next_back().unwrap() + 1;
    let value = |i: i64| match i {
        ..1200 => (1e9 + (i * 1000 + i * i % 13) as f64) / 1000.0,
        1200..2400 => f64::from(((2100 + i * i % 41) as f64 / 100.0) as f32),
        3000..3100 => 1.0 / 3.0,
        3500..3530 => -9999.0,
        _ => (i % 700 * (700 - i % 700)) as f64 / 7e4,
    };
    let later = (0..9000).map(|i| (start + 4 * i + i * i % 7 % 3, value(i)));
    first.into_iter().chain(later).collect()
}

fn built(model: &str) -> Vec<u8> {
    build(
        &later_series(),
        &options(&format!(r#"{{"model": "{model}", "kappa": 1200, "sample_bits": 12}}"#)),
    )
}

#[test]
fn every_golden_tree_opens_whole_and_answers() {
    let window = Window::between(-100, 1_i64 << 45);
    let of_format = |(format, points): (u8, Points)| {
        MODELS.map(|model| (format, model.name(), [points.clone()]))
    };
    for (format, model, series) in
        [(1, series()), (2, later_series())].into_iter().flat_map(of_format)
    {
        let tree = golden(format, model);
        let reader = open(&tree);
        format::validate(&reader).unwrap();
        assert_eq!(u32::from(reader.header().version), u32::from(format));
        let widths: Vec<u8> =
            (0..reader.block_count()).map(|at| reader.block(at).unwrap().bits).collect();
        for kind in [0..=0, 1..=32, 33..=64, 255..=255] {
            assert!(widths.iter().any(|bits| kind.contains(bits)), "{widths:?}");
        }

        let later = build(&Points::from([(i64::MAX, 1.0)]), &reader.header().recipe.options);
        let rewritten = format::rewrite(&reader).unwrap().pieces().concat();
        for tree in [merge(&[tree.clone(), later]), rewritten, tree] {
            for query in ["count(a)", "avg(a)", "stddev(a)", "min(a)", "xcorr(a, a, 5)"] {
                let truth = Oracle { series: &series, window: &window }.answer(query);
                let mut navigator =
                    navigator(query, &trees(&[&tree]), &window, Settings::default());
                let answer = navigator.run(Goal::Relative(0.01)).unwrap();
                judge(&answer, truth.as_ref(), query);
                assert!(answer.met, "{model}, {query}: {answer:?}");
            }
        }
    }
}

#[test]
fn a_node_of_format_1_has_no_flag_but_the_first() {
    let mut tree = golden(1, "linear");
    let root = open(&tree).root().unwrap();
    let fields = [root.summary().count, 1, root.node.sample_bytes].map(u32::to_le_bytes);
    let flags = tree.windows(12).position(|bytes| bytes == fields.as_flattened()).unwrap() + 12;
    tree[flags] |= 2;
    assert_eq!(open(&tree).root().err(), Some(platodb::Error::Damaged("a node is malformed")));
}

/// If a build is changed on purpose, this test goes, and the one above stays.
#[test]
fn a_build_gives_the_golden_bytes_on_any_machine() {
    for model in MODELS.map(|model| model.name()) {
        assert!(built(model) == golden(2, model), "{model}");
    }
}
