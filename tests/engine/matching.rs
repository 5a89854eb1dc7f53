//! Axes, and the times that they share.

use std::collections::BTreeSet;
use std::rc::Rc;

use platodb::series::{Axis, AxisEncoder, Cursor, Matching, PackedAxis, Shifted, Window};
use rand::Rng as _;

use crate::support::generate::{self, pick};
use crate::support::{Points, Rng, build, for_seeds, forest, options, sliced};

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

/// Takes each axis with its times and its shift.
fn check_matching(series: &[(impl Axis, Vec<i64>, i64)], window: &Window) {
    let axes: Vec<Shifted<'_>> =
        series.iter().map(|(axis, _, shift)| Shifted { axis, shift: *shift }).collect();
    let matching = Matching::new(&axes, window, usize::MAX).unwrap();

    let moved = |times: &[i64], shift: i64| {
        times.iter().filter_map(|time| time.checked_sub(shift)).collect::<BTreeSet<_>>()
    };
    let mut shared =
        series.iter().map(|(_, times, shift)| moved(times, *shift)).reduce(|a, b| &a & &b).unwrap();
    shared.retain(|&time| !window.intersect(&Window::between(time, time)).ranges().is_empty());
    assert_eq!(matching.count() as usize, shared.len());
    for ((_, times, shift), selection) in series.iter().zip(&matching.selections) {
        for (index, time) in (0..).zip(&shared) {
            let rank = selection.run_at(index).start;
            assert_eq!((times[rank as usize], selection.row_of(rank)), (time + shift, index));
        }
    }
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
        check_matching(&series, &window);
    });
}

#[test]
fn grids_are_matched_across_blocks_whatever_changes_between_those() {
    for_seeds(60, |rng| {
        let start = pick(rng, &[0, i64::MIN, i64::MAX - 40_000]);
        let mut series = Vec::new();
        for _ in 0..rng.random_range(2..=3) {
            let (mut times, mut since) = (Vec::new(), 0);
            while since < 40_000 {
                let (stride, missing) = (pick(rng, &[2, 2, 2, 4]), pick(rng, &[0.0, 0.01, 0.3]));
                let end = 40_001.min(since + 2 * rng.random_range(1..2000));
                times.extend((since..end).step_by(stride).filter(|_| !rng.random_bool(missing)));
                since = end + pick(rng, &[0, 0, 0, 2, 1000, 9000, 1]);
                since += i64::from(rng.random_bool(0.5)) * (since % 2);
            }
            let times: Vec<_> = times.into_iter().map(|since| start + since).collect();
            series.push((encode(&times), times, pick(rng, &[0, 0, 0, 130])));
        }
        let (first, last) = (pick(rng, &[0, 77]), pick(rng, &[33_333, 40_000]));
        check_matching(&series, &Window::between(start + first, start + last));
    });
}

/// Times from one clock, of which a few are lost or late.
fn with_faults(rng: &mut Rng, grid: &[i64], faults: usize) -> Vec<i64> {
    let mut times: BTreeSet<i64> = grid.iter().copied().collect();
    for _ in 0..faults {
        let time = pick(rng, grid);
        times.remove(&time);
        times.extend(rng.random_bool(0.5).then(|| time + 1));
    }
    times.into_iter().collect()
}

#[test]
fn stored_axes_that_share_chapters_are_matched_exactly() {
    for_seeds(20, |rng| {
        let grid = generate::grid(rng, 30_000);
        let grid = generate::times(rng, &grid);
        let points: Points = grid.iter().map(|&time| (time, 0.0)).collect();
        let (window, lag) = (generate::window(rng, &points), generate::lag(rng, &points));
        let mut series = Vec::new();
        for _ in 0..rng.random_range(2..=3) {
            let (faults, cut) = (pick(rng, &[0, 1, 5, 300]), pick(rng, &[9000, 30_000]));
            let times = with_faults(rng, &grid, faults);
            let part = |times: &[i64]| {
                build(&times.iter().map(|&time| (time, 0.0)).collect(), &options("{}"))
            };
            let parts: Vec<_> = times.chunks(cut).map(part).collect();
            series.push((forest(&parts), times, pick(rng, &[0, 0, 0, 0, lag])));
        }
        check_matching(&series, &window);
    });
}

#[test]
fn the_bytes_that_matching_reads_follow_the_mismatches_and_not_the_length() {
    for_seeds(1, |rng| {
        let [short, long] = [200_000, 1_600_000].map(|count| {
            let grid: Vec<i64> = (0..count).map(|i| 5 * i + rng.random_range(0..3)).collect();
            // One is late and one is lost, so far apart that no fetch serves both.
            let mut faulty = grid.clone();
            faulty[grid.len() * 3 / 4] += 1;
            faulty.remove(grid.len() / 4);
            let stored = [grid, faulty].map(|times| {
                build(&times.into_iter().map(|time| (time, 0.0)).collect(), &options("{}"))
            });
            let read = Rc::default();
            let trees = sliced(&stored, &read);
            let axes: Vec<_> =
                trees.iter().flatten().map(|tree| Shifted { axis: &**tree, shift: 0 }).collect();
            assert_eq!(
                i64::from(Matching::new(&axes, &Window::all(), usize::MAX).unwrap().count()),
                count - 2
            );
            read.get()
        });
        assert!(long < 3 * short, "{short} and {long}");
    });
}
