//! Label propagation under size limits, which both finds clusters and improves regions.

use std::ops::RangeInclusive;

use super::graph::{Graph, GroupWeights};

const PREFETCH_NODES: u32 = 32;
/// A sweep that gains at most one pair in this many is the last.
const SETTLED_RATIO: u64 = 300;

/// Moves each node to the group that it is most tied to, in up to `passes` sweeps. No move takes a group's weight out
/// of `sizes`, or lowers the weight of the links inside groups.
pub(super) fn propagate(graph: &Graph, group_of: &mut [u32], groups: u32, sizes: RangeInclusive<u32>, passes: u32) {
    let mut size = vec![0; groups as usize];
    for node in 0..graph.nodes() {
        size[group_of[node as usize] as usize] += graph.weight(node);
    }
    let mut group_weights = GroupWeights::new(groups);
    for pass in 0..passes {
        let mut gained = 0;
        for node in 0..graph.nodes() {
            if node % PREFETCH_NODES == 0 {
                graph.prefetch(node..graph.nodes().min(node + PREFETCH_NODES), |other| group_of[other as usize]);
            }
            let (home, weight) = (group_of[node as usize], graph.weight(node));
            if size[home as usize] - weight < *sizes.start() {
                continue;
            }
            group_weights.gather(graph, &[node], group_of);
            // Moves that gain nothing are taken at random, since they make room for moves that do.
            let salt = scramble(node ^ scramble(pass));
            let rank = |group: u32, link_weight: u32| u64::from(link_weight) << 32 | u64::from(scramble(group ^ salt));
            let (mut best, mut best_rank) = (home, rank(home, group_weights.to(home)));
            for (group, link_weight) in group_weights.iter() {
                if rank(group, link_weight) > best_rank && size[group as usize].saturating_add(weight) <= *sizes.end() {
                    (best, best_rank) = (group, rank(group, link_weight));
                }
            }
            gained += u64::from(group_weights.to(best) - group_weights.to(home));
            size[home as usize] -= weight;
            size[best as usize] += weight;
            group_of[node as usize] = best;
        }
        if gained <= graph.pairs() / SETTLED_RATIO {
            break;
        }
    }
}

/// A hash that stands in for a random number, and is the same in every run.
fn scramble(value: u32) -> u32 {
    let value = value.wrapping_add(1).wrapping_mul(0x9e37_79b1);
    (value ^ value >> 15).wrapping_mul(0x85eb_ca6b)
}
