//! A short, seeded run of the checks that `make fuzz` drives.

#[path = "../fuzz/checks.rs"]
mod checks;

use std::cell::Cell;

use platodb::format::Header;
use platodb::tree::Options;
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::{Rng, build, for_seeds};

fn damage(rng: &mut Rng, tree: &mut [u8]) {
    let summary =
        Header::read(tree, tree.len()).map_or(tree.len(), |header| header.sections().samples);
    let end = pick(rng, &[Header::LEAST_BYTES, summary, summary, tree.len()]);
    let at = rng.random_range(6..end - 8);
    let patch = match rng.random_range(0..6) {
        0 => vec![tree[at] ^ 1 << rng.random_range(0..8)],
        1 => vec![pick(rng, &[0, 1, 0x7f, 0xff])],
        2 => vec![tree[at].wrapping_add(pick(rng, &[1, 255]))],
        3 => generate::any_float(rng).to_le_bytes().into(),
        4 => vec![pick(rng, &[0, 0xff]); 8],
        _ => tree[rng.random_range(0..end - 8)..][..8].into(),
    };
    tree[at..at + patch.len()].copy_from_slice(&patch);
}

#[test]
fn a_damaged_tree_with_right_checksums_gives_errors_or_well_formed_answers() {
    let verdicts = [Cell::new(0), Cell::new(0)];
    for_seeds(200, |rng| {
        let (count, any_model) = (pick(rng, &[3, 30, 200, 4000]), rng.random_bool(0.2));
        let options = match count {
            // It has levels, and may have chapters.
            4000 => Options::default(),
            _ => generate::options(rng, count.min(30), any_model),
        };
        let sound = build(&generate::series(rng, 1, count, true)[0], &options);
        for _ in 0..12 {
            let mut tree = sound.clone();
            (0..rng.random_range(1..3)).for_each(|_| damage(rng, &mut tree));
            verdicts[usize::from(checks::tree(&tree))].update(|count| count + 1);
        }
    });
    assert!(verdicts.iter().all(|count| count.get() > 200), "{verdicts:?}");
}

#[test]
fn a_garbled_query_gives_an_error_or_a_well_formed_answer() {
    let queries: Vec<Vec<char>> =
        include_str!("../fuzz/queries.txt").lines().map(|line| line.chars().collect()).collect();
    assert!(queries.iter().all(|query| checks::query(&String::from_iter(query))));
    let verdicts = [Cell::new(0), Cell::new(0)];
    for_seeds(5000, |rng| {
        let [mut query, donor] =
            [(); 2].map(|()| queries[rng.random_range(0..queries.len())].clone());
        let (at, from) =
            (rng.random_range(0..query.len() - 9), rng.random_range(0..donor.len() - 9));
        let (removed, added) = (pick(rng, &[0, 1, 1, 9]), pick(rng, &[0, 1, 1, 9]));
        query
            .splice(at..at + removed, donor[from..from + added].repeat(pick(rng, &[1, 1, 1, 400])));
        verdicts[usize::from(checks::query(&String::from_iter(query)))].update(|count| count + 1);
    });
    assert!(verdicts.iter().all(|count| count.get() > 200), "{verdicts:?}");
}
