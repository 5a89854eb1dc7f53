//! Axes, and the times that they share.

use std::collections::BTreeSet;

use platodb::series::{Axis, AxisEncoder, Cursor, Matching, PackedAxis, Shifted, Window};
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::{Points, for_seeds};

fn encode(times: &[i64]) -> PackedAxis {
    let mut encoder = AxisEncoder::default();
    times.iter().for_each(|&time| encoder.push(time).unwrap());
    encoder.finish().unwrap()
}

#[test]
fn an_axis_gives_back_every_time_and_rank() {
    for_seeds(100, |rng| {
        let count = pick(rng, &[1, 3, 513, 4000]);
        let grid = generate::grid(rng, count);
        let mut times: BTreeSet<i64> = generate::times(rng, &grid).into_iter().collect();
        times.extend(pick(rng, &[&[][..], &[i64::MIN, i64::MAX]]));
        let times: Vec<i64> = times.into_iter().collect();
        let axis = encode(&times);
        let mut cursor = Cursor::new(&axis).unwrap();
        for _ in 0..200 {
            let rank = rng.random_range(0..times.len());
            assert_eq!(cursor.time_at(rank as u32), Ok(times[rank]));
            let near = times[rank].saturating_add(rng.random_range(-1..=1));
            assert_eq!(cursor.rank_of(near), Ok(times.partition_point(|&time| time < near) as u32));
        }
    });
}

#[test]
fn a_regular_axis_is_one_block_and_each_gap_adds_one() {
    let times: Vec<i64> =
        (0..100_000).filter(|i| !(40_000..40_050).contains(i)).map(|i| 5 * i).collect();
    assert_eq!(encode(&times[..40_000]).block_count(), 1);
    assert_eq!((encode(&times).block_count(), encode(&times).codes.len()), (2, 0));
}

#[test]
fn joined_axes_are_those_of_the_joined_times() {
    for_seeds(100, |rng| {
        let grid = generate::grid(rng, 3000);
        let times = generate::times(rng, &grid);
        let mut joined = AxisEncoder::default();
        times
            .chunks(rng.random_range(1..1500))
            .for_each(|part| joined.append(&encode(part)).unwrap());
        let (joined, whole) = (joined.finish().unwrap(), encode(&times));
        assert_eq!(
            (joined.blocks, joined.codes, joined.last),
            (whole.blocks, whole.codes, whole.last)
        );
    });
}

#[test]
fn matching_selects_exactly_the_shared_times() {
    for_seeds(400, |rng| {
        let count = pick(rng, &[5, 200, 3000]);
        let grid = generate::grid(rng, count);
        let points: Points = grid.iter().map(|&time| (time, 0.0)).collect();
        let window = generate::window(rng, &points);
        let mut series = Vec::new();
        for _ in 0..rng.random_range(1..=4) {
            let (lag, thinning) = (generate::lag(rng, &points), pick(rng, &[1, 1, 1, 3]));
            let times: Vec<i64> =
                generate::times(rng, &grid).into_iter().step_by(thinning).collect();
            series.push((encode(&times), times, pick(rng, &[0, 0, 0, 0, lag, lag, 1, i64::MAX])));
        }
        let axes: Vec<Shifted<'_>> =
            series.iter().map(|(axis, _, shift)| Shifted { axis, shift: *shift }).collect();
        let matching = Matching::new(&axes, &window, usize::MAX).unwrap();

        let moved = |times: &[i64], shift: i64| {
            times.iter().filter_map(|time| time.checked_sub(shift)).collect::<BTreeSet<_>>()
        };
        let mut shared = series
            .iter()
            .map(|(_, times, shift)| moved(times, *shift))
            .reduce(|a, b| &a & &b)
            .unwrap();
        shared.retain(|&time| !window.intersect(&Window::between(time, time)).ranges().is_empty());
        assert_eq!(matching.count() as usize, shared.len());
        for ((_, times, shift), selection) in series.iter().zip(&matching.selections) {
            for (index, time) in (0..).zip(&shared) {
                let rank = selection.run_at(index).start;
                assert_eq!((times[rank as usize], selection.index_of(rank)), (time + shift, index));
            }
        }
    });
}
