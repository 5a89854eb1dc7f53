//! Matches axes by their times, written out: the way of last resort.

use smallvec::SmallVec;

use super::lane::{DISORDER, Lane};
use crate::Result;

/// So many times are compared at once, while two axes agree.
const STRIDE: usize = 8;

/// Two axes that differ again within this many times are merged without looking for runs.
const SHORT_RUN: usize = 16;

/// The most times of each axis that are then merged in one go.
const WORDS: usize = 8;

/// Moves on, up to where the next few times of one lane end.
pub fn select_by_times(lanes: &mut [Lane<'_>]) -> Result<()> {
    let (mut start, mut horizon) = (i64::MIN, i64::MAX);
    for lane in &mut *lanes {
        let times = lane.times()?;
        (start, horizon) = (start.max(times[0]), horizon.min(times[times.len() - 1]));
    }
    if horizon < start {
        for lane in lanes {
            if lane.times()?.last().is_some_and(|&last| last < start) {
                lane.skip_to(start)?;
            }
        }
        return Ok(());
    }
    match lanes {
        [a, b] => select_of_two(a, b),
        _ => select_of_many(lanes, horizon),
    }
}

fn select_of_two<'a>(a: &mut Lane<'a>, b: &mut Lane<'a>) -> Result<()> {
    let mut misses = 0;
    loop {
        let (x, y) = (a.times()?, b.times()?);
        let run = common_prefix(x, y);
        let (x, y) = (&x[run..], &y[run..]);
        misses = if run < SHORT_RUN { misses + 1 } else { 0 };
        let [(in_a, passed_a), (in_b, passed_b)] = merge(x, y, misses > 2);
        let is_done = passed_a == x.len() || passed_b == y.len();
        for (lane, marks, passed) in [(&mut *a, in_a, passed_a), (&mut *b, in_b, passed_b)] {
            lane.take(run as u32)?;
            lane.selection.push_bits(lane.rank, &marks)?;
            lane.move_to(lane.rank + passed as u32);
        }
        if is_done {
            return Ok(());
        }
    }
}

#[inline]
fn common_prefix(a: &[i64], b: &[i64]) -> usize {
    let differs = |(a, b): (&[i64; STRIDE], &[i64; STRIDE])| {
        (0..STRIDE).fold(0, |bits, at| bits | (a[at] ^ b[at])) != 0
    };
    let start = STRIDE
        * a.as_chunks().0.iter().zip(b.as_chunks().0).take_while(|&pair| !differs(pair)).count();
    start + a[start..].iter().zip(&b[start..]).take_while(|(a, b)| a == b).count()
}

/// For each side, a bit for each time passed that the other has too, and how many those are. Unless
/// `is_dense`, it stops at the first that they share.
#[inline]
fn merge(a: &[i64], b: &[i64], is_dense: bool) -> [([u64; WORDS], usize); 2] {
    let (a, b) = (&a[..a.len().min(64 * WORDS)], &b[..b.len().min(64 * WORDS)]);
    let ([mut in_a, mut in_b], mut i, mut j) = ([[0; WORDS]; 2], 0, 0);
    // In dense times no branch depends on them, since they may be missing at random.
    while let Some((x, y)) = a.get(i).zip(b.get(j)).filter(|(x, y)| is_dense || x != y) {
        in_a[i / 64] |= u64::from(x == y) << (i % 64);
        in_b[j / 64] |= u64::from(x == y) << (j % 64);
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    [(in_a, i), (in_b, j)]
}

fn select_of_many(lanes: &mut [Lane<'_>], horizon: i64) -> Result<()> {
    let mut all: SmallVec<[&[i64]; 8]> = SmallVec::new();
    for lane in &mut *lanes {
        let times = lane.times()?;
        all.push(&times[..times.partition_point(|&time| time <= horizon)]);
    }
    let mut common = all[0].to_vec();
    for times in &all[1..] {
        let mut rest = times.iter().peekable();
        common.retain(|time| {
            while rest.next_if(|&other| other < time).is_some() {}
            rest.next_if_eq(&time).is_some()
        });
    }
    let passed: SmallVec<[usize; 8]> = all.into_iter().map(<[i64]>::len).collect();
    if passed.iter().all(|&count| count == 0) {
        return Err(DISORDER);
    }
    for (lane, count) in lanes.iter_mut().zip(passed) {
        let mut rest = common.iter().peekable();
        let mut word = |times: &[i64]| {
            let bits = times
                .iter()
                .enumerate()
                .map(|(bit, time)| u64::from(rest.next_if_eq(&time).is_some()) << bit);
            bits.sum()
        };
        let masks: SmallVec<[u64; 8]> = lane.times()?[..count].chunks(64).map(&mut word).collect();
        lane.selection.push_bits(lane.rank, &masks)?;
        lane.move_to(lane.rank + count as u32);
    }
    Ok(())
}
