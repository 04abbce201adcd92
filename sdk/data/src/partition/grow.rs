//! Greedy graph growing: lines the nodes up, one region after another.

use std::collections::VecDeque;

use super::graph::Graph;

/// How many grades there are for the share of a node's links that lead into the growing region.
const GRADES: usize = 64;
const PLACED: u32 = u32::MAX;

/// The place of each node on a line as long as the graph's total weight, on which a node takes up its own weight.
/// Region `r` is the places `p` with `p * regions / total == r`.
///
/// A growing region next takes the node with the largest share of its links inside the region. So a hub waits until
/// many of its neighbours have joined.
pub(super) fn line_up(graph: &Graph, regions: u32) -> Vec<u32> {
    let nodes = 0..graph.nodes();
    let total: u64 = nodes.clone().map(|node| u64::from(graph.weight(node))).sum();
    let degree = |node| graph.links(node).fold(0, |sum: u32, (_, weight)| sum.saturating_add(weight));
    let mut states: Vec<State> = nodes.clone().map(|node| State { inside: 0, degree: degree(node) }).collect();
    // Nodes with no links come last, where they split no community.
    let mut seeds = nodes.clone().filter(|&node| !graph.neighbours(node).is_empty()).chain(nodes);
    let mut frontier = Frontier::new();
    let mut touched: Vec<u32> = Vec::new();
    let mut place = vec![0; states.len()];
    let (mut filled, mut region) = (0, 0);

    loop {
        let free = |node: &u32| states[*node as usize].inside != PLACED;
        let Some(node) = frontier.pop(free).or_else(|| seeds.find(free)) else { return place };
        if filled * u64::from(regions) / total != region {
            // The node that would have joined the full region starts the next region, so that no gap is left between
            // them.
            region = filled * u64::from(regions) / total;
            frontier.clear();
            for other in touched.drain(..) {
                let state = &mut states[other as usize];
                state.inside = if state.inside == PLACED { PLACED } else { 0 };
            }
        }
        place[node as usize] = filled as u32;
        filled += u64::from(graph.weight(node));
        states[node as usize].inside = PLACED;
        graph.prefetch(node..node + 1, |other| states[other as usize].inside);
        for (other, weight) in graph.links(node) {
            let state = &mut states[other as usize];
            match state.inside {
                PLACED => continue,
                0 => touched.push(other),
                _ => {}
            }
            state.inside = state.inside.saturating_add(weight).min(state.degree).min(PLACED - 1);
            frontier.push(other, (u64::from(state.inside) * (GRADES as u64 - 1) / u64::from(state.degree)) as usize);
        }
    }
}

struct State {
    /// The weight of the node's links into the growing region, or `PLACED`.
    inside: u32,
    degree: u32,
}

/// A bucket queue. A node is pushed again when its grade rises, and the stale entries are skipped.
struct Frontier {
    buckets: [VecDeque<u32>; GRADES],
    top: usize,
}

impl Frontier {
    fn new() -> Self {
        Self { buckets: std::array::from_fn(|_| VecDeque::new()), top: 0 }
    }

    fn push(&mut self, node: u32, grade: usize) {
        self.buckets[grade].push_back(node);
        self.top = self.top.max(grade);
    }

    /// Takes the longest-waiting free node of the best grade. Taking the oldest keeps regions compact.
    fn pop(&mut self, free: impl Fn(&u32) -> bool) -> Option<u32> {
        loop {
            match self.buckets[self.top].pop_front() {
                Some(node) if free(&node) => return Some(node),
                Some(_) => {}
                None => self.top = self.top.checked_sub(1)?,
            }
        }
    }

    fn clear(&mut self) {
        self.buckets[..=self.top].iter_mut().for_each(VecDeque::clear);
        self.top = 0;
    }
}
