//! Which regions the racers get. Busy regions lose the most to a rollback, and racers can share their work. Tightly
//! coupled regions are rolled back the most, and racers follow their messages without mail.

use warphost_sdk::sync::{Plan, Survey, WorkerId, even_plan, spread};

/// The first `racers` workers form one pool and take their share of the load, the hottest blocks first. Each other
/// worker is a pool of its own.
pub(crate) fn plan(survey: &Survey, racers: u32) -> Plan {
    let time_warp_workers = survey.threads - racers;
    let pools: Vec<u32> = (racers > 0).then_some(racers).into_iter().chain((0..time_warp_workers).map(|_| 1)).collect();
    if racers == 0 || time_warp_workers == 0 {
        return even_plan(survey, &pools);
    }

    let (load, total) = (survey.load, survey.load.iter().sum::<u64>());
    let (busy, coupled) = (excess(load), excess(survey.rollbacks));
    let heat = |block: usize| busy[block] + coupled.get(block).unwrap_or(&0.0);
    let mut blocks: Vec<usize> = (0..load.len()).collect();
    blocks.sort_by(|&a, &b| heat(b).total_cmp(&heat(a)));

    let share = total as f64 * f64::from(racers) / f64::from(survey.threads);
    let mut taken = 0.0;
    let raced = blocks.iter().position(|&block| {
        let size = load[block] as f64;
        taken += size;
        taken - size / 2.0 > share
    });
    let (raced, warped) = blocks.split_at_mut(raced.unwrap_or(load.len()).max(1));

    if is_good_enough(survey, racers, raced.iter().copied().filter(|&block| heat(block) > 0.0), share) {
        return Plan::new(pools, survey.owners.into());
    }
    let mut owners = vec![WorkerId(0); load.len()];
    for (blocks, workers) in [(raced, 0..racers), (warped, racers..survey.threads)] {
        // Neighbouring regions tend to send to each other, so they stay together.
        blocks.sort_unstable();
        spread(survey, blocks, workers, &mut owners);
    }
    Plan::new(pools, owners)
}

/// Each count as a multiple of their mean, or 0 unless the count stands out. Counts vary by about their square root by
/// chance alone, and moving regions for that would gain nothing.
fn excess(counts: &[u64]) -> Vec<f64> {
    let mean = counts.iter().sum::<u64>() as f64 / counts.len() as f64;
    let of = |count: f64| if count > 1.25 * mean + 4.0 * mean.sqrt() + 4.0 { count / mean } else { 0.0 };
    counts.iter().map(|&count| of(count as f64)).collect()
}

/// Whether the racers already have the hot blocks, and about their share of the load.
fn is_good_enough(survey: &Survey, racers: u32, mut hot: impl Iterator<Item = usize>, share: f64) -> bool {
    let is_raced = |block: usize| survey.owners.get(block).is_some_and(|owner| owner.0 < racers);
    let raced: u64 = (0..survey.load.len()).filter(|&block| is_raced(block)).map(|block| survey.load[block]).sum();
    !survey.owners.is_empty() && hot.all(is_raced) && (raced as f64 - share).abs() <= 0.1 * share
}

#[cfg(test)]
mod tests {
    use super::*;

    fn owners(load: &[u64], before: &[u32], threads: u32, racers: u32) -> Vec<u32> {
        let before: Vec<WorkerId> = before.iter().copied().map(WorkerId).collect();
        let mut survey = Survey::new(threads, load);
        survey.owners = &before;
        plan(&survey, racers).owners.iter().map(|owner| owner.0).collect()
    }

    #[test]
    fn the_busiest_blocks_go_to_the_racers() {
        let load = [100, 100, 100, 100, 100, 100, 400, 200];
        assert_eq!(owners(&load, &[0, 0, 0, 0, 1, 1, 1, 1], 2, 1), [0, 0, 1, 1, 1, 1, 0, 1]);
        assert_eq!(owners(&[10, 10, 5000, 10], &[0, 1, 2, 3], 4, 1), [1, 2, 0, 3]);
    }

    #[test]
    fn so_do_those_that_are_rolled_back_the_most() {
        let mut survey = Survey::new(3, &[100; 6]);
        survey.rollbacks = &[3, 0, 2, 900, 1, 700];
        assert_eq!(plan(&survey, 1).owners, [1, 1, 2, 0, 2, 0].map(WorkerId));
    }

    #[test]
    fn chance_differences_move_nothing() {
        assert_eq!(owners(&[98, 110, 95, 104], &[1, 0, 0, 1], 2, 1), [1, 0, 0, 1]);
    }

    #[test]
    fn either_kind_can_have_all_threads() {
        let survey = Survey::new(3, &[1; 6]);
        assert_eq!([0, 2, 3].map(|racers| plan(&survey, racers).pools), [vec![1, 1, 1], vec![2, 1], vec![3]]);
    }
}
