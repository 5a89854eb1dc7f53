//! Stored trees of format 1, which every later version must read. The files never change.

use platodb::format::{self, text};
use platodb::model::MODELS;
use platodb::query::{Goal, Settings};
use platodb::series::{Axis, Window};

use crate::support::oracle::{Oracle, judge};
use crate::support::{Points, build, merge, navigator, open, options, trees};

const GOLDEN: [(&str, &str); 5] = [
    ("constant", include_str!("golden/constant.base64")),
    ("linear", include_str!("golden/linear.base64")),
    ("chebyshev", include_str!("golden/chebyshev.base64")),
    ("fourier", include_str!("golden/fourier.base64")),
    ("haar", include_str!("golden/haar.base64")),
];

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

fn built(model: &str) -> Vec<u8> {
    build(
        &series(),
        &options(&format!(r#"{{"model": "{model}", "kappa": 600, "sample_bits": 10}}"#)),
    )
}

fn decoded(base64: &str) -> Vec<u8> {
    let base64 = base64.replace('\n', "");
    let mut bytes = vec![0; text::decoded_len(base64.as_bytes()).unwrap()];
    text::decode(base64.as_bytes(), &mut bytes).unwrap();
    bytes
}

#[test]
fn every_golden_tree_opens_whole_and_answers() {
    let (series, window) = ([series()], Window::between(-100, 1_i64 << 45));
    for (model, base64) in GOLDEN {
        let tree = decoded(base64);
        let reader = open(&tree);
        format::validate(&reader).unwrap();
        let widths: Vec<u8> =
            (0..reader.block_count()).map(|at| reader.block(at).unwrap().bits).collect();
        for kind in [0..=0, 1..=32, 33..=64, 255..=255] {
            assert!(widths.iter().any(|bits| kind.contains(bits)), "{widths:?}");
        }

        let later = build(&Points::from([(i64::MAX, 1.0)]), &reader.header().recipe.options);
        for tree in [merge(&[tree.clone(), later]), tree] {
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

/// If a build is changed on purpose, this test goes, and the one above stays.
#[test]
fn a_build_gives_the_golden_bytes_on_any_machine() {
    assert_eq!(GOLDEN.map(|(model, _)| model), MODELS.map(|model| model.name()));
    for (model, base64) in GOLDEN {
        assert!(built(model) == decoded(base64), "{model}");
    }
}
