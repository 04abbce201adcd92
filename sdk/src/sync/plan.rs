//! Plans, and dividing blocks of regions between workers.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use warphost_abi::sync as abi;

use super::{Survey, WorkerId};

/// The layout of a run: which workers there are, and which worker owns each block of regions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The size of each pool. Workers are numbered consecutively, pool by pool. A worker that is alone in its pool has
    /// its regions *pinned*: no other worker runs them. The workers of a larger pool share their regions.
    pub pools: Vec<u32>,
    /// For each block, the worker whose event set holds its pending events.
    pub owners: Vec<WorkerId>,
    /// How the workers of a pool share its regions.
    pub sharing: Sharing,
}

/// How the workers of a pool share its regions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sharing {
    /// A worker follows its own sends into any region of its pool, under that region's lock.
    Regions,
    /// A worker runs only the events of its own set. The blocks with these numbers are *split*: their events are dealt
    /// to all workers of the owner's pool, and handlers lock single entities. Events of one region and one time stay
    /// together.
    Entities(Vec<u32>),
    /// The workers are one pool with one event set, and lock the region of each event that they take. [`Plan::owners`]
    /// has no effect.
    Queue,
    /// Nothing is shared: each worker is alone in its pool, and its mail leaves only in [parcels](super::Worker::post).
    Parcels,
}

impl Plan {
    /// A plan whose pools share whole regions ([`Sharing::Regions`]).
    pub fn new(pools: Vec<u32>, owners: Vec<WorkerId>) -> Self {
        Self { pools, owners, sharing: Sharing::Regions }
    }

    /// This plan with another kind of sharing.
    pub fn shared_by(self, sharing: Sharing) -> Self {
        Self { sharing, ..self }
    }

    pub(super) fn for_host(self) -> abi::Plan {
        let sharing = match self.sharing {
            Sharing::Regions => abi::Sharing::Regions,
            Sharing::Entities(blocks) => abi::Sharing::Entities(blocks.into()),
            Sharing::Queue => abi::Sharing::Queue,
            Sharing::Parcels => abi::Sharing::Parcels,
        };
        abi::Plan { pools: self.pools.into(), owners: self.owners.into(), sharing }
    }
}

/// A plan in which each thread is a worker with pinned regions, of about the same load.
pub fn pinned_plan(survey: &Survey) -> Plan {
    even_plan(survey, &vec![1; survey.threads as usize])
}

/// A plan with pools of these sizes, which gives each worker about the same load.
pub fn even_plan(survey: &Survey, pools: &[u32]) -> Plan {
    let blocks: Vec<usize> = (0..survey.load.len()).collect();
    let mut owners = vec![WorkerId(0); blocks.len()];
    spread(survey, &blocks, 0..pools.iter().sum(), &mut owners);
    Plan::new(pools.into(), owners)
}

/// [Divides](divide) `blocks` evenly between `workers`, and writes each block's worker into `owners`.
pub fn spread(survey: &Survey, blocks: &[usize], workers: Range<u32>, owners: &mut [WorkerId]) {
    let mut parts = divide(survey, blocks, &vec![1.0; workers.len()]);
    if survey.links.is_some() && !survey.owners.is_empty() {
        let before = blocks.iter().map(|&block| survey.owners[block].0.wrapping_sub(workers.start) as usize);
        renumber(&mut parts, before, workers.len());
    }
    blocks.iter().zip(parts).for_each(|(&block, part)| owners[block] = WorkerId(workers.start + part as u32));
}

/// Divides `blocks` into parts with these shares of their load, and returns the part of each block. If the model
/// declares links, METIS cuts as few links as it can. Otherwise each part is a consecutive run of `blocks`, since
/// regions with neighbouring numbers tend to send to each other.
pub fn divide(survey: &Survey, blocks: &[usize], shares: &[f64]) -> Vec<usize> {
    let (wanted, shares): (Vec<usize>, Vec<f64>) =
        shares.iter().copied().enumerate().filter(|part| part.1 > 0.0).unzip();
    let parts = survey.cut(blocks, &shares).unwrap_or_else(|| runs(&survey.weights(), blocks, &shares));
    parts.into_iter().map(|part| wanted.get(part).copied().unwrap_or(0)).collect()
}

fn runs(weights: &[f64], blocks: &[usize], shares: &[f64]) -> Vec<usize> {
    let weight = |block: usize| weights[block];
    let scale = blocks.iter().copied().map(weight).sum::<f64>() / shares.iter().sum::<f64>();
    let (mut part, mut left) = (0, shares.first().unwrap_or(&0.0) * scale);
    let place = |&block: &usize| {
        while left <= weight(block) / 2.0 && part + 1 < shares.len() {
            part += 1;
            left += shares[part] * scale;
        }
        left -= weight(block);
        part
    };
    blocks.iter().map(place).collect()
}

/// Renumbers the parts so that many blocks keep the part number that they had `before`.
fn renumber(parts: &mut [usize], before: impl Iterator<Item = usize>, count: usize) {
    let mut overlaps = BTreeMap::<(usize, usize), usize>::new();
    parts.iter().copied().zip(before).for_each(|pair| *overlaps.entry(pair).or_default() += 1);
    let mut pairs: Vec<_> = overlaps.into_iter().collect();
    pairs.sort_by_key(|&(_, overlap)| Reverse(overlap));
    let (mut numbers, mut free) = (vec![None; count], (0..count).collect::<BTreeSet<_>>());
    for ((part, number), _) in pairs {
        numbers[part] = numbers[part].or_else(|| free.take(&number));
    }
    let numbers: Vec<usize> = numbers.into_iter().filter_map(|number| number.or_else(|| free.pop_first())).collect();
    parts.iter_mut().for_each(|part| *part = numbers[*part]);
}

/// How many committed events to wait before the load is next reviewed, for
/// [`Worker::request_plan_after`](super::Worker::request_plan_after). The result is eight times the last `interval`, up
/// to a limit, so that reviews cost next to nothing. While the survey has no measured rate, the interval stays as it
/// is.
pub fn next_review(survey: &Survey, interval: u64) -> u64 {
    const LONGEST: u64 = 1 << 26;
    if survey.rate == 0.0 { interval } else { interval.saturating_mul(8).min(LONGEST) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn owners(load: &[u64], workers: u32) -> Vec<u32> {
        pinned_plan(&Survey::new(workers, load)).owners.iter().map(|owner| owner.0).collect()
    }

    #[test]
    fn runs_have_equal_load() {
        assert_eq!(owners(&[5; 6], 3), [0, 0, 1, 1, 2, 2]);
        assert_eq!(owners(&[30, 10, 10, 10], 2), [0, 1, 1, 1]);
        assert_eq!(owners(&[0, 0], 4), [1, 3]);
    }

    #[test]
    fn many_idle_blocks_do_not_outweigh_a_small_sample() {
        let mut load = [0; 1000];
        load[..4].fill(20);
        assert_eq!(owners(&load, 2)[..4], [0, 0, 1, 1]);
    }

    #[test]
    fn a_part_with_no_share_gets_nothing() {
        let survey = Survey::new(1, &[1; 4]);
        assert_eq!(divide(&survey, &[0, 1, 2, 3], &[0.0, 3.0, -1.0, 1.0]), [1, 1, 1, 3]);
    }

    #[test]
    fn parts_keep_the_numbers_of_those_that_they_overlap() {
        let mut parts = [0, 0, 0, 1, 1, 2];
        renumber(&mut parts, [2, 2, 0, 0, 0, 9].into_iter(), 3);
        assert_eq!(parts, [2, 2, 2, 0, 0, 1]);
    }
}
