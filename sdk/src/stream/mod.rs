//! Entities' random streams.

mod ziggurat;

use std::convert::Infallible;

use rand_xoshiro::rand_core::{Rng, SeedableRng, TryRng};
use rand_xoshiro::{SplitMix64, Xoroshiro128StarStar};
use serde::{Deserialize, Serialize};
use warphost_abi::EntityId;
use ziggurat::unit;

/// An entity's random numbers (xoroshiro128\*\*), the same on every platform. It is a [`rand_core`](crate::rand_core)
/// generator, so `rand_distr` can sample from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stream(Xoroshiro128StarStar);

impl Stream {
    /// The stream that the entity at this address starts with.
    pub fn new(seed: u64, entity: EntityId) -> Self {
        let scramble = |word: u64| SplitMix64::seed_from_u64(word).next_u64();
        let address = u64::from(entity.region.0) << 32 | u64::from(entity.seat);
        // A Feistel network: no two pairs of seed and address share a state.
        let left = seed ^ scramble(address);
        let right = address ^ scramble(left);
        let left = left ^ scramble(right);
        Self(Xoroshiro128StarStar::from_seed((u128::from(left) << 64 | u128::from(right)).to_le_bytes()))
    }

    /// A uniform number between 0 and 1, never either.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        unit(self.0.next_u64())
    }

    /// True with this probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// A uniform whole number below `bound`, which must be above zero.
    #[inline]
    #[track_caller]
    pub fn below(&mut self, bound: u32) -> u32 {
        assert!(bound > 0, "no number is below 0");
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u32
    }

    /// An exponential delay with this mean. An infinite mean, from a rate of zero, gives an infinite delay.
    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        ziggurat::exponential(&mut self.0) * mean
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
