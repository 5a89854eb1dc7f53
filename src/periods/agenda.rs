//! Turns the entries of a tracking's log into jobs, and says how far each period's rows can be trusted.

use super::Stretch;
use crate::{Result, memory};

/// Why a tree may not match its rows. Where several apply, the last counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// Rows were inserted, which cannot make a tree smaller.
    Added,
    /// Rows were updated or deleted, so the trees follow them whatever they lose.
    Changed,
    /// Changes may have gone unseen.
    Doubted,
    /// Rows have left with their partition.
    Gone,
}

impl Cause {
    pub const ALL: [Self; 4] = [Self::Added, Self::Changed, Self::Doubted, Self::Gone];
}

pub struct Entry<K> {
    pub cause: Cause,
    pub stretch: Stretch,
    /// `None` for all. An entry with keys is for one period.
    pub keys: Option<K>,
}

pub struct Job<K> {
    pub stretch: Stretch,
    /// Those of each entry, or `None` for all.
    pub keys: Option<Vec<K>>,
}

pub struct Agenda<K> {
    /// In order, and disjoint.
    pub jobs: Vec<Job<K>>,
    /// For each cause, its stretches: in order, and disjoint.
    causes: [Vec<Stretch>; 4],
}

impl<K> Agenda<K> {
    pub fn new(mut entries: Vec<Entry<K>>) -> Result<Self> {
        entries.sort_unstable_by_key(|entry| entry.stretch.start());
        let mut agenda = Self { jobs: Vec::new(), causes: Default::default() };
        for Entry { cause, stretch, keys } in
            entries.into_iter().filter(|entry| !entry.stretch.is_empty())
        {
            let own = &mut agenda.causes[cause as usize];
            match own.last_mut().filter(|last| last.end() >= stretch.start()) {
                Some(last) => *last = last.hull(stretch),
                None => memory::push(own, stretch)?,
            }
            match agenda.jobs.last_mut().filter(|last| last.stretch.end() > stretch.start()) {
                Some(last) => {
                    last.stretch = last.stretch.hull(stretch);
                    match (&mut last.keys, keys) {
                        (Some(all), Some(more)) => all.push(more),
                        _ => last.keys = None,
                    }
                }
                None => memory::push(
                    &mut agenda.jobs,
                    Job { stretch, keys: keys.map(|keys| vec![keys]) },
                )?,
            }
        }
        Ok(agenda)
    }

    /// Those of the period that starts at a time, in order.
    pub fn causes(&self, period: i64) -> impl DoubleEndedIterator<Item = Cause> {
        Cause::ALL.into_iter().filter(move |&cause| {
            let own = &self.causes[cause as usize];
            let after = own.partition_point(|stretch| stretch.start() <= period.into());
            own[..after].last().is_some_and(|stretch| stretch.holds(period))
        })
    }
}
