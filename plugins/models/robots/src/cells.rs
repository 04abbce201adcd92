//! Sets of regions.

use warphost_sdk::agents::prelude::*;

/// A bit for each region.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cells(Vec<u64>);

impl Cells {
    pub(crate) fn none(regions: u32) -> Self {
        Self(vec![0; regions.div_ceil(u64::BITS) as usize])
    }

    pub(crate) fn heap_bytes(regions: u32) -> u64 {
        u64::from(regions.div_ceil(u64::BITS)) * size_of::<u64>() as u64
    }

    pub(crate) fn contains(&self, RegionId(region): RegionId) -> bool {
        self.0[(region / u64::BITS) as usize] >> (region % u64::BITS) & 1 == 1
    }

    pub(crate) fn insert(&mut self, RegionId(region): RegionId) {
        self.0[(region / u64::BITS) as usize] |= 1 << (region % u64::BITS);
    }

    pub(crate) fn insert_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }
}
