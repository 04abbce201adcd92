//! Deliberately uneven scheduling, which brings out races that an idle machine hides.

use std::thread;
use std::time::Duration;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use warphost_sdk::abi::WorkerId;

pub(super) struct Jitter {
    rng: SplitMix64,
    /// The worker stalls at one call in this many, so that some workers are much slower than others.
    rarity: u64,
}

impl Jitter {
    pub(super) fn new(seed: u64, worker: WorkerId) -> Self {
        let mut rng = SplitMix64::seed_from_u64(seed ^ u64::from(worker.0) << 48);
        Self { rarity: 4 << (rng.next_u64() % 7), rng }
    }

    #[cold]
    pub(super) fn maybe_stall(&mut self) {
        if self.rng.next_u64().is_multiple_of(self.rarity) {
            match self.rng.next_u64() % 64 {
                0 => thread::sleep(Duration::from_micros(self.rng.next_u64() % 400)),
                1..32 => thread::yield_now(),
                spins => (0..spins * 4).for_each(|_| std::hint::spin_loop()),
            }
        }
    }
}
