//! The sizes of the groups.

use warphost_sdk::sync::Survey;

/// A block needs a group if it has more than this many threads' shares of the load. Rounds cost more than Time Warp's
/// batches, so a little imbalance costs less than a group would.
const TOO_BUSY: f64 = 1.2;

/// The sizes of groups of `size` threads, with a smaller last group for the threads that are left over.
pub(crate) fn of(size: u32, threads: u32) -> Vec<u32> {
    (0..threads).step_by(size as usize).map(|first| size.min(threads - first)).collect()
}

/// The sizes of the groups: one for each block that is too busy for one thread, the busiest first, and then a group of
/// one for each remaining thread.
pub(crate) fn by_load(survey: &Survey, threads: u32) -> Vec<u32> {
    let share = survey.weights().iter().sum::<f64>() / f64::from(threads);
    let shareable = survey.load.iter().zip(survey.entities).filter(|&(_, &entities)| entities > 1);
    let mut needs: Vec<f64> = shareable.map(|(&load, _)| load as f64 / share).filter(|&need| need > TOO_BUSY).collect();
    needs.sort_by(|a, b| b.total_cmp(a));

    let (mut groups, mut left) = (Vec::<u32>::new(), threads);
    for need in needs {
        let size = (need.round() as u32).max(2).min(left);
        left -= size;
        match groups.last_mut() {
            // Too few threads are left for another group, so the block shares the last group.
            Some(last) if size < 2 => *last += size,
            _ => groups.push(size),
        }
    }
    groups.extend((0..left).map(|_| 1));
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_groups_use_every_thread() {
        assert_eq!([of(2, 5), of(1, 2), of(9, 3)], [vec![2, 2, 1], vec![1, 1], vec![3]]);
    }

    #[test]
    fn busy_blocks_get_the_threads_that_they_need() {
        let by_load = |load: &[u64], threads| by_load(&Survey::new(threads, load), threads);
        assert_eq!(by_load(&[1], 2), [1, 1]);
        assert_eq!(by_load(&[10; 8], 3), [1, 1, 1]);
        assert_eq!(by_load(&[7], 4), [4]);
        assert_eq!(by_load(&[10, 30, 10, 10, 20], 8), [3, 2, 1, 1, 1]);
        assert_eq!(by_load(&[45, 45, 10], 3), [3]);
    }
}
