//! Which regions are split. A small region stays with one worker, since no other worker then reaches its agents, and
//! they need no locks.

use std::cmp::Reverse;
use std::ops::Range;

use warphost_sdk::sync::{Plan, Sharing, Survey, WorkerId, divide};

/// A plan with pools of these sizes. A block with more than `split_above` of one worker's share of the load is split
/// over the pool that has the most room, and the remaining blocks fill each worker up to its share.
pub fn place(survey: &Survey, pools: &[u32], split_above: f64) -> Plan {
    let (load, weights) = (survey.load, survey.weights());
    let weight = |block: usize| weights[block];
    let workers = pools.iter().sum::<u32>() as usize;
    let share = (0..load.len()).map(weight).sum::<f64>() / workers as f64;
    let members = pools.iter().scan(0, |end, &size| {
        *end += size as usize;
        Some(*end - size as usize..*end)
    });
    let members: Vec<Range<usize>> = members.collect();
    // One entity's events cannot run side by side.
    let is_large =
        |block: usize| split_above == 0.0 || (survey.entities[block] > 1 && weight(block) > split_above * share);
    let (mut large, small): (Vec<usize>, Vec<usize>) =
        (0..load.len()).partition(|&block| workers > pools.len() && is_large(block));

    let (mut owners, mut room) = (vec![WorkerId(0); load.len()], vec![share; workers]);
    large.sort_by_key(|&block| Reverse(load[block]));
    for &block in &large {
        let room_in = |pool: &Range<usize>| room[pool.clone()].iter().sum::<f64>();
        let pool = members.iter().rev().max_by(|a, b| room_in(a).total_cmp(&room_in(b))).expect("there is a pool");
        owners[block] = WorkerId(pool.start as u32);
        room[pool.clone()].iter_mut().for_each(|room| *room -= weight(block) / pool.len() as f64);
    }

    for (&block, worker) in small.iter().zip(divide(survey, &small, &room)) {
        owners[block] = WorkerId(worker as u32);
    }
    let split = large.into_iter().map(|block| block as u32).collect();
    Plan::new(pools.into(), owners).shared_by(Sharing::Entities(split))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(load: &[u64], pools: &[u32], split_above: f64) -> (Vec<u32>, Vec<u32>) {
        let survey = Survey::new(pools.iter().sum(), load);
        let Plan { owners, sharing: Sharing::Entities(split), .. } = place(&survey, pools, split_above) else {
            panic!()
        };
        (owners.iter().map(|owner| owner.0).collect(), split)
    }

    #[test]
    fn only_large_blocks_are_split() {
        assert_eq!(placed(&[9], &[4], 0.25), (vec![0], vec![0]));
        assert_eq!(placed(&[5, 5, 80, 5, 5], &[2], 0.25), (vec![0, 0, 0, 1, 1], vec![2]));
        assert_eq!(placed(&[5; 4], &[2], 1.0), (vec![0, 0, 1, 1], vec![]));
        assert_eq!(placed(&[1, 1], &[2], 0.25), (vec![0, 1], vec![]));
        assert_eq!(placed(&[5; 4], &[2], 0.0).1, [0, 1, 2, 3]);
    }

    #[test]
    fn small_blocks_go_where_there_is_room() {
        assert_eq!(placed(&[10, 10, 40, 10, 10], &[2, 1, 1], 0.6), (vec![2, 2, 0, 3, 3], vec![2]));
        assert_eq!(placed(&[30, 30, 10, 10], &[2, 2], 0.6), (vec![0, 2, 1, 3], vec![0, 1]));
    }
}
