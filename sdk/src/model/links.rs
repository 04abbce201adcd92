//! Declaring which regions send to each other.

use warphost_abi::RegionId;
use warphost_abi::links::{self as abi, Graph};

use crate::Error;

/// The pairs of regions that exchange messages, for [`Model::links`](super::Model::links).
#[derive(Clone, Debug, Default)]
pub struct Links {
    pairs: Vec<(u32, u32, u32)>,
    work: Vec<u64>,
}

impl Links {
    /// No links yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets two regions send to each other. `weight` is about how much they send, relative to other links. The weights
    /// of a repeated pair add up, whichever way round it is given, and a region needs no link to itself.
    pub fn link(&mut self, one: RegionId, other: RegionId, weight: u32) {
        if one != other {
            self.pairs.push((one.0.min(other.0), one.0.max(other.0), weight));
        }
    }

    /// Says about how much work each region will have, in any unit. By default a region's work is taken to be its
    /// number of entities. The estimate matters only until the host has measured the load.
    pub fn expect_load(&mut self, work: Vec<u64>) {
        self.work = work;
    }

    /// Checks the links against the number of regions, and sorts them into a list of neighbours for each region.
    #[doc(hidden)]
    pub fn into_lists(self, regions: u32) -> Result<LinkLists, Error> {
        let Self { mut pairs, work } = self;
        if let Some((_, region, _)) = pairs.iter().find(|pair| pair.1 >= regions) {
            return Err(format!("it links region {region}, which does not exist (there are {regions})").into());
        } else if !work.is_empty() && work.len() != regions as usize {
            return Err(format!("it expects work for {} regions, but has {regions}", work.len()).into());
        }
        pairs.extend_from_within(..);
        let half = pairs.len() / 2;
        pairs[half..].iter_mut().for_each(|(one, other, _)| std::mem::swap(one, other));
        pairs.sort_unstable();
        let mut lists = LinkLists { starts: vec![0; regions as usize + 1], ends: vec![], weights: vec![], work };
        for repeats in pairs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            lists.starts[repeats[0].0 as usize + 1] += 1;
            lists.ends.push(repeats[0].1);
            lists.weights.push(repeats.iter().fold(0u32, |sum, pair| sum.saturating_add(pair.2)).max(1));
        }
        u32::try_from(lists.ends.len()).map_err(|_| "it has more than 2^31 links")?;
        (0..regions as usize).for_each(|region| lists.starts[region + 1] += lists.starts[region]);
        Ok(lists)
    }
}

/// [`Links`], checked and sorted.
#[derive(Clone, Debug)]
pub struct LinkLists {
    starts: Vec<u32>,
    ends: Vec<u32>,
    weights: Vec<u32>,
    work: Vec<u64>,
}

impl LinkLists {
    /// The links as a graph, in the form that a synchronizer's survey has.
    pub fn graph(&self) -> Graph<'_> {
        Graph { starts: self.starts[..].into(), ends: self.ends[..].into(), weights: self.weights[..].into() }
    }

    pub(super) fn view(&self) -> abi::Links<'_> {
        abi::Links { graph: self.graph(), work: self.work[..].into() }
    }

    #[inline]
    pub(super) fn joins(&self, one: RegionId, other: RegionId) -> bool {
        self.graph().neighbours(one.0 as usize).binary_search(&other.0).is_ok()
    }
}

/// Checks that a graph is undirected and well formed, as [`Graph`] describes, or says what is wrong with it. A
/// synchronizer can put any graph in a survey, and METIS corrupts memory on one that is not.
pub fn check_graph(graph: Graph) -> Result<(), String> {
    let (starts, count) = (graph.starts.as_slice(), graph.ends.len());
    if !starts.is_sorted() || starts.last().is_none_or(|&end| end as usize != count) || graph.weights.len() != count {
        return Err("its starts, ends and weights do not fit each other".into());
    }
    let vertices = starts.len() - 1;
    if let Some(vertex) = (0..vertices).find(|&vertex| !graph.neighbours(vertex).is_sorted_by(|a, b| a < b)) {
        return Err(format!("the neighbours of vertex {vertex} are not in ascending order, each once"));
    }
    for vertex in 0..vertices {
        for (end, weight) in graph.links(vertex) {
            if end == vertex || end >= vertices {
                return Err(format!("vertex {vertex} has a link to {end}, which is not another vertex"));
            }
            let back = graph.neighbours(end).binary_search(&(vertex as u32));
            if back.map(|at| graph.weights[starts[end] as usize + at]) != Ok(weight) {
                return Err(format!("the link from vertex {vertex} to {end} has no link of the same weight back"));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lists(pairs: &[(u32, u32, u32)], regions: u32) -> Result<LinkLists, Error> {
        let mut links = Links::new();
        pairs.iter().for_each(|&(one, other, weight)| links.link(RegionId(one), RegionId(other), weight));
        links.into_lists(regions)
    }

    #[test]
    fn links_go_both_ways_and_repeats_add_up() {
        let lists = lists(&[(2, 0, 3), (0, 2, 4), (1, 1, 9), (0, 1, 0)], 4).unwrap();
        let links: Vec<Vec<_>> = (0..4).map(|region| lists.graph().links(region).collect()).collect();
        assert_eq!(links, [vec![(1, 1), (2, 7)], vec![(0, 1)], vec![(0, 7)], vec![]]);
    }

    #[test]
    fn a_region_that_does_not_exist_is_named() {
        let error = lists(&[(5, 0, 1)], 4).unwrap_err();
        assert_eq!(error.to_string(), "it links region 5, which does not exist (there are 4)");
    }
}
