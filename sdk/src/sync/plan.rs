//! Dividing blocks of regions between workers.

use std::ops::Range;

use super::{Plan, Sharing, Survey, WorkerId};

/// A plan with pools of these sizes, which gives each worker consecutive blocks of about equal load.
pub fn even_plan(survey: &Survey, pools: &[u32]) -> Plan {
    let blocks: Vec<usize> = (0..survey.load.len()).collect();
    let mut owners = vec![WorkerId(0); blocks.len()];
    spread(&blocks, &survey.load, 0..pools.iter().sum(), &mut owners);
    Plan { pools: pools.into(), owners: owners.into(), sharing: Sharing::Regions }
}

/// Cuts `blocks` into one run for each of `workers`, of about equal load, and writes that into `owners`.
pub fn spread(blocks: &[usize], load: &[u64], workers: Range<u32>, owners: &mut [WorkerId]) {
    // A block that has been idle so far still weighs something.
    let weight = |block: usize| u128::from(load[block].max(1));
    let total: u128 = blocks.iter().map(|&block| weight(block)).sum();
    let mut before = 0;
    for &block in blocks {
        let share = (2 * before + weight(block)) * workers.len() as u128 / (2 * total);
        owners[block] = WorkerId(workers.start + share as u32);
        before += weight(block);
    }
}

/// When the load is next reviewed, for [`Worker::request_plan_after`](super::Worker::request_plan_after). The interval
/// grows eightfold with each plan but the first, up to a limit, so that reviews cost next to nothing.
pub fn next_review(survey: &Survey, interval: u64) -> u64 {
    const LONGEST: u64 = 1 << 26;
    if survey.owners.is_empty() { interval } else { interval.saturating_mul(8).min(LONGEST) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn owners(load: &[u64], workers: usize) -> Vec<u32> {
        let survey = Survey { threads: 8, load: load.into(), ..Survey::default() };
        even_plan(&survey, &vec![1; workers]).owners.iter().map(|owner| owner.0).collect()
    }

    #[test]
    fn runs_have_equal_load() {
        assert_eq!(owners(&[5; 6], 3), [0, 0, 1, 1, 2, 2]);
        assert_eq!(owners(&[30, 10, 10, 10], 2), [0, 1, 1, 1]);
        assert_eq!(owners(&[0, 0], 4), [1, 3]);
    }
}
