//! Undirected graphs as adjacency arrays.

use std::ops::Range;

/// An undirected graph, in which each pair is stored at both of its ends. In a contracted graph, a node stands for
/// several of the network's nodes and a link for several of its pairs.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    offsets: Vec<usize>,
    targets: Vec<u32>,
    /// The weight of each link in `targets`; empty when every link weighs 1.
    link_weights: Vec<u32>,
    /// The weight of each node; empty when every node weighs 1.
    node_weights: Vec<u32>,
}

impl Graph {
    /// Builds a graph from its pairs. Sorts each node's neighbours and drops repeats. No pair may be a self-loop.
    pub(crate) fn from_pairs(nodes: u32, pairs: &[[u32; 2]]) -> Self {
        let mut offsets = vec![0; nodes as usize + 1];
        for &end in pairs.as_flattened() {
            offsets[end as usize] += 1;
        }
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        // Filling each list from its back leaves the offset at its front.
        let mut targets = vec![0; total];
        for &[a, b] in pairs.iter().rev() {
            for (from, to) in [(a, b), (b, a)] {
                offsets[from as usize] -= 1;
                targets[offsets[from as usize]] = to;
            }
        }
        let mut kept = 0;
        for node in 0..nodes as usize {
            let list = offsets[node]..offsets[node + 1];
            targets[list.clone()].sort_unstable();
            offsets[node] = kept;
            for index in list {
                if kept == offsets[node] || targets[kept - 1] != targets[index] {
                    targets[kept] = targets[index];
                    kept += 1;
                }
            }
        }
        offsets[nodes as usize] = kept;
        targets.truncate(kept);
        targets.shrink_to_fit();
        Self { offsets, targets, link_weights: Vec::new(), node_weights: Vec::new() }
    }

    pub(crate) fn nodes(&self) -> u32 {
        (self.offsets.len() - 1) as u32
    }

    pub(crate) fn pairs(&self) -> u64 {
        self.targets.len() as u64 / 2
    }

    pub(crate) fn neighbours(&self, node: u32) -> &[u32] {
        &self.targets[self.span(node)]
    }

    pub(crate) fn pairs_inside(&self, group_of: &[u32]) -> u64 {
        let inside = |node: u32| {
            self.neighbours(node).iter().filter(|&&other| group_of[other as usize] == group_of[node as usize]).count()
        };
        (0..self.nodes()).map(|node| inside(node) as u64).sum::<u64>() / 2
    }

    pub(super) fn weight(&self, node: u32) -> u32 {
        self.node_weights.get(node as usize).copied().unwrap_or(1)
    }

    /// The neighbours of `node`, each with the weight of its link.
    pub(super) fn links(&self, node: u32) -> impl Iterator<Item = (u32, u32)> {
        let weights = self.link_weights.get(self.span(node)).unwrap_or_default();
        self.neighbours(node).iter().enumerate().map(|(at, &other)| (other, weights.get(at).copied().unwrap_or(1)))
    }

    /// Brings what `value` reads for the neighbours of `nodes` into the cache. In this tight loop the cache misses
    /// overlap; in the loops that use the values they would queue up.
    pub(super) fn prefetch(&self, nodes: Range<u32>, value: impl Fn(u32) -> u32) {
        let targets = &self.targets[self.offsets[nodes.start as usize]..self.offsets[nodes.end as usize]];
        std::hint::black_box(targets.iter().fold(0, |all, &other| all ^ value(other)));
    }

    /// The graph with one node for each cluster. Clusters are numbered from 0, with no gaps.
    pub(super) fn contract(&self, cluster_of: &[u32], clusters: u32) -> Self {
        let mut members: Vec<u32> = (0..self.nodes()).collect();
        members.sort_by_key(|&node| cluster_of[node as usize]);
        let mut coarse = Self { offsets: vec![0], targets: vec![], link_weights: vec![], node_weights: vec![] };
        let mut group_weights = GroupWeights::new(clusters);
        for members in members.chunk_by(|&a, &b| cluster_of[a as usize] == cluster_of[b as usize]) {
            group_weights.gather(self, members, cluster_of);
            for (other, weight) in group_weights.iter().filter(|&(other, _)| other != cluster_of[members[0] as usize]) {
                coarse.targets.push(other);
                coarse.link_weights.push(weight);
            }
            coarse.offsets.push(coarse.targets.len());
            coarse.node_weights.push(members.iter().map(|&node| self.weight(node)).sum());
        }
        coarse
    }

    fn span(&self, node: u32) -> Range<usize> {
        self.offsets[node as usize]..self.offsets[node as usize + 1]
    }
}

/// The weight of the links from some nodes to each group that they touch.
pub(super) struct GroupWeights {
    weights: Vec<u32>,
    touched: Vec<u32>,
}

impl GroupWeights {
    pub(super) fn new(groups: u32) -> Self {
        Self { weights: vec![0; groups as usize], touched: Vec::new() }
    }

    pub(super) fn gather(&mut self, graph: &Graph, nodes: &[u32], group_of: &[u32]) {
        for group in self.touched.drain(..) {
            self.weights[group as usize] = 0;
        }
        for &node in nodes {
            for (other, weight) in graph.links(node) {
                let group = group_of[other as usize];
                let total = &mut self.weights[group as usize];
                if *total == 0 {
                    self.touched.push(group);
                }
                *total = total.saturating_add(weight);
            }
        }
    }

    pub(super) fn to(&self, group: u32) -> u32 {
        self.weights[group as usize]
    }

    /// The touched groups with their weights, in the order in which they were first touched.
    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.touched.iter().map(|&group| (group, self.to(group)))
    }
}
