//! Random numbers that do not depend on who draws them, or in which order.

use warphost_abi::RegionId;

use crate::stream::Stream;

/// A random number that is a pure function of a seed, and of whatever it has been keyed [`with`](Self::with). Unlike a
/// [`Stream`](super::Stream) it is not state, so any region can work out the same draw: for a vehicle's trip, say, or
/// for an agent's move in a step. The seed is [`Context::seed`](super::Context::seed) for what happens in the run, and
/// [`Preparation::seed`](super::Preparation::seed) for what the run starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Draw(u64);

impl Draw {
    /// The first draw from a seed.
    pub fn new(seed: u64) -> Self {
        Self(0).with(seed)
    }

    /// The draw that is derived from this draw and `key`, by SplitMix64's output function. Different keys give
    /// different draws.
    #[inline]
    pub fn with(self, key: impl Into<u64>) -> Self {
        let word = self.0.wrapping_add(key.into().wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(word ^ word >> 31)
    }

    /// The draw as a uniform number from 0 up to, but not including, 1.
    #[inline]
    pub fn uniform(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// True with this probability.
    #[inline]
    pub fn chance(self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// A stream that follows from this draw, to [sample](crate::distribution::Distribution::sample) a distribution with.
    pub fn stream(self) -> Stream {
        // No entity has this address.
        Stream::new(self.0, RegionId(u32::MAX).seat(u32::MAX))
    }

    /// The draw as a uniform whole number below `bound`, or 0 if `bound` is 0.
    #[inline]
    pub fn below(self, bound: u32) -> u32 {
        ((u128::from(self.0) * u128::from(bound)) >> 64) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_are_those_of_splitmix64() {
        assert_eq!([0u64, 1].map(|key| Draw(0).with(key).0), [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
        assert_eq!(
            (Draw::new(0).below(256), Draw::new(0).chance(0.88), Draw::new(0).chance(0.89)),
            (0xe2, false, true)
        );
    }
}
