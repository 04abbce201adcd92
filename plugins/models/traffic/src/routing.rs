//! The fastest routes through a network from a file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use warphost_sdk::prelude::*;

use crate::vehicle::Trip;

/// A link that routes may take.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) ends: [u32; 2],
    pub(crate) seconds: f64,
    /// The road that the edge stands for; `None` for a connector.
    pub(crate) road: Option<u32>,
}

/// Dijkstra's search from one origin at a time, which goes only as far as it is asked to.
pub(crate) struct Router {
    /// The edges, sorted by the node at which they start.
    edges: Vec<Edge>,
    /// Where each node's edges start in `edges`. A last element holds their total.
    starts: Vec<usize>,
    /// No route passes through a node below this.
    first_thru: u32,
    origin: Option<u32>,
    /// For each node, the least time so far, and the last edge of the route that takes it.
    best: Vec<(f64, u32)>,
    /// The nodes still to expand, each after its time. A time is stored as its bits, which sort as the times do.
    frontier: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Router {
    pub(crate) fn new(nodes: u32, mut edges: Vec<Edge>, first_thru: u32) -> Self {
        edges.sort_by_key(|edge| edge.ends[0]);
        let starts = (0..=nodes).map(|node| edges.partition_point(|edge| edge.ends[0] < node)).collect();
        let best = vec![(f64::INFINITY, 0); nodes as usize];
        Self { edges, starts, first_thru, origin: None, best, frontier: BinaryHeap::new() }
    }

    /// The seconds and the roads of the fastest route, if there is one. Ask for one origin's routes together.
    pub(crate) fn route(&mut self, origin: u32, destination: u32) -> Option<(f64, Vec<u32>)> {
        if self.origin.replace(origin) != Some(origin) {
            self.best.fill((f64::INFINITY, 0));
            self.best[origin as usize].0 = 0.0;
            self.frontier.clear();
            self.frontier.push(Reverse((0, origin)));
        }
        while let Some(&Reverse((bits, node))) = self.frontier.peek()
            && f64::from_bits(bits) < self.best[destination as usize].0
        {
            self.frontier.pop();
            if f64::from_bits(bits) == self.best[node as usize].0 {
                self.leave(node);
            }
        }
        let seconds = Some(self.best[destination as usize].0).filter(|seconds| seconds.is_finite())?;
        let (mut roads, mut node) = (Vec::new(), destination);
        while node != origin {
            let edge = self.edges[self.best[node as usize].1 as usize];
            roads.extend(edge.road);
            node = edge.ends[0];
        }
        roads.reverse();
        Some((seconds, roads))
    }

    fn leave(&mut self, node: u32) {
        let so_far = self.best[node as usize].0;
        for at in self.starts[node as usize]..self.starts[node as usize + 1] {
            let (next, seconds) = (self.edges[at].ends[1], so_far + self.edges[at].seconds);
            if seconds < self.best[next as usize].0 {
                self.best[next as usize] = (seconds, at as u32);
                if next >= self.first_thru {
                    self.frontier.push(Reverse((seconds.to_bits(), next)));
                }
            }
        }
    }
}

/// Routes as lists of roads, one after the other.
#[derive(Default)]
pub(crate) struct Listed {
    /// The roads of all routes. Each route is followed by [`Self::END`].
    roads: Vec<u32>,
    /// Each route's first hop and its free-flow time.
    routes: Vec<(u32, f64)>,
}

impl Listed {
    const END: u32 = u32::MAX;

    /// Adds a route, and returns its first hop.
    pub(crate) fn add(&mut self, seconds: f64, roads: &[u32]) -> Result<u32, Error> {
        let hop = self.roads.len() as u32;
        self.roads.extend(roads.iter().chain([&Self::END]));
        u32::try_from(self.roads.len()).map_err(|_| "the routes have over 2^32 roads in all; lower demand_scale")?;
        self.routes.push((hop, seconds));
        Ok(hop)
    }

    #[inline]
    pub(crate) fn road(&self, hop: u32) -> Option<u32> {
        Some(self.roads[hop as usize]).filter(|&road| road != Self::END)
    }

    pub(crate) fn free_flow_time(&self, trip: &Trip) -> f64 {
        self.routes[self.routes.partition_point(|&(hop, _)| hop <= trip.hop) - 1].1
    }
}
