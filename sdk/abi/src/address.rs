//! The names of regions, entities and workers.

use abi_stable::StableAbi;
use serde::{Deserialize, Serialize};

/// A group of entities that a handler may read and write directly. Regions are numbered from 0.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RegionId(pub u32);

impl RegionId {
    /// The address of one of this region's seats.
    #[inline]
    pub const fn seat(self, seat: u32) -> EntityId {
        EntityId { region: self, seat }
    }
}

/// The address of an entity.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EntityId {
    /// The region that holds the entity.
    pub region: RegionId,
    /// The entity's place in its region, from 0. An entity that is alone in its region has seat 0.
    pub seat: u32,
}

/// A worker thread, numbered from 0.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WorkerId(pub u32);

impl WorkerId {
    /// The worker's number, for indexing.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}
