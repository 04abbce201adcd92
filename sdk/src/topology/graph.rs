//! Topologies whose neighbours are listed for each region.

use super::TopologyError;

#[derive(Clone, Debug)]
pub(super) struct Graph {
    /// Where each region's neighbours start in `neighbours`. A last element holds their total.
    starts: Vec<usize>,
    /// The neighbours of each region in turn, ascending, so that the order of the pairs changes nothing.
    neighbours: Vec<u32>,
}

impl Graph {
    pub(super) fn new(regions: u32, pairs: impl IntoIterator<Item = (u32, u32)>) -> Result<Self, TopologyError> {
        if regions == 0 {
            return Err(TopologyError::Empty);
        }
        let mut arcs = Vec::new();
        for (a, b) in pairs {
            if a.max(b) >= regions {
                return Err(TopologyError::NoSuchRegion { pair: (a, b), regions });
            } else if a == b {
                return Err(TopologyError::SelfLoop(a));
            }
            arcs.extend([(a, b), (b, a)]);
        }
        arcs.sort_unstable();
        arcs.dedup();
        let starts = (0..=regions).map(|region| arcs.partition_point(|&(from, _)| from < region)).collect();
        Ok(Self { starts, neighbours: arcs.iter().map(|&(_, to)| to).collect() })
    }

    #[inline]
    pub(super) fn neighbours(&self, region: u32) -> &[u32] {
        &self.neighbours[self.starts[region as usize]..self.starts[region as usize + 1]]
    }
}
