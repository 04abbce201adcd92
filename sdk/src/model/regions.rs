//! How entities are numbered and grouped at the start.

use warphost_abi::{EntityId, RegionId};

use crate::Error;

/// How a model's first entities are grouped. They are numbered from 0, region by region.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regions {
    /// Each entity is its own region.
    OnePerEntity,
    /// This many regions, whose sizes differ by at most one.
    Even(u32),
    /// A region of each of these sizes, which add up to the number of entities.
    Sizes(Vec<u32>),
}

/// Converts between entities' numbers and their addresses.
pub(super) struct Numbering {
    pub(super) entities: u32,
    pub(super) regions: u32,
    shape: Shape,
}

enum Shape {
    Flat,
    Even,
    /// For each region, how many entities come before it. A last element holds the total.
    Listed(Vec<u32>),
}

impl Numbering {
    pub(super) fn new(entities: u32, regions: Regions) -> Result<Self, Error> {
        let (regions, shape) = match regions {
            Regions::OnePerEntity => (entities, Shape::Flat),
            Regions::Even(count) => (count, Shape::Even),
            Regions::Sizes(sizes) => {
                let total: u64 = sizes.iter().map(|&size| u64::from(size)).sum();
                if total != u64::from(entities) {
                    return Err(
                        format!("the regions' sizes add up to {total}, but there are {entities} entities").into()
                    );
                }
                let ends = sizes.iter().scan(0, |end, size| {
                    *end += size;
                    Some(*end)
                });
                (u32::try_from(sizes.len())?, Shape::Listed(std::iter::once(0).chain(ends).collect()))
            }
        };
        if entities == 0 || regions == 0 {
            return Err("a model needs at least one entity and one region".into());
        }
        Ok(Self { entities, regions, shape })
    }

    pub(super) fn is_flat(&self) -> bool {
        matches!(self.shape, Shape::Flat)
    }

    #[inline]
    pub(super) fn entities_before(&self, RegionId(region): RegionId) -> u32 {
        match &self.shape {
            Shape::Flat => region,
            Shape::Even => (u64::from(region) * u64::from(self.entities)).div_ceil(self.regions.into()) as u32,
            Shape::Listed(before) => before[region as usize],
        }
    }

    /// The address of entity `number`, which exists.
    #[inline(always)]
    pub(super) fn address(&self, number: u32) -> EntityId {
        let region = RegionId(match &self.shape {
            Shape::Flat => return RegionId(number).seat(0),
            Shape::Even => (u64::from(number) * u64::from(self.regions) / u64::from(self.entities)) as u32,
            Shape::Listed(before) => before.partition_point(|&first| first <= number) as u32 - 1,
        });
        region.seat(number - self.entities_before(region))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn addresses(entities: u32, regions: Regions) -> Vec<(u32, u32)> {
        let numbering = Numbering::new(entities, regions).unwrap();
        (0..entities).map(|number| numbering.address(number)).map(|id| (id.region.0, id.seat)).collect()
    }

    #[test]
    fn entities_are_numbered_region_by_region() {
        assert_eq!(addresses(2, Regions::OnePerEntity), [(0, 0), (1, 0)]);
        assert_eq!(addresses(5, Regions::Even(2)), [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1)]);
        assert_eq!(addresses(2, Regions::Even(5)), [(0, 0), (2, 0)]);
        assert_eq!(addresses(3, Regions::Sizes(vec![0, 2, 0, 1, 0])), [(1, 0), (1, 1), (3, 0)]);
    }

    #[test]
    fn sizes_must_add_up() {
        let error = Numbering::new(4, Regions::Sizes(vec![1, 2])).err().unwrap();
        assert_eq!(error.to_string(), "the regions' sizes add up to 3, but there are 4 entities");
    }
}
