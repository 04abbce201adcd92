//! Where the obstacles really are.

use warphost_sdk::agents::prelude::*;

use crate::cells::Cells;

#[derive(Default)]
pub(crate) struct Terrain {
    obstacles: Cells,
    /// The regions that are not obstacles. There is always one, so that robots have somewhere to start.
    open: Vec<RegionId>,
}

impl Terrain {
    pub(crate) fn new(regions: u32, obstacle_share: f64, seed: u64) -> Self {
        // Use the stream of an address that no entity has, so that the obstacles are independent of the entities'
        // draws.
        let mut stream = Stream::new(seed, RegionId(regions).seat(0));
        let spared = RegionId(stream.below(regions));
        let mut terrain = Self { obstacles: Cells::none(regions), open: Vec::new() };
        for region in (0..regions).map(RegionId) {
            if stream.chance(obstacle_share) && region != spared {
                terrain.obstacles.insert(region);
            } else {
                terrain.open.push(region);
            }
        }
        terrain
    }

    pub(crate) fn is_obstacle(&self, region: RegionId) -> bool {
        self.obstacles.contains(region)
    }

    pub(crate) fn random_open(&self, stream: &mut Stream) -> RegionId {
        self.open[stream.below(self.open.len() as u32) as usize]
    }
}
