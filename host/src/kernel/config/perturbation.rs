//! Perturbation for tests: stalled threads and random decisions, none of which may change a result.
//!
//! Everything that [`Options::perturbation`](super::Options::perturbation) does is in this file. The rest of the kernel
//! makes its decisions as usual and passes them through the methods here, which hand them back unchanged in a real run.

use std::thread;
use std::time::Duration;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::Options;

/// How many times faster the supervisor's ticks and the balancer's clock go, since test runs are short.
const HASTE: u32 = 20;

/// One thread's source of perturbation. The default perturbs nothing.
#[derive(Default)]
pub(crate) struct Perturbation {
    rng: Option<SplitMix64>,
    /// The thread stalls at one call in this many, so that some workers are much slower than others.
    calls_per_stall: u64,
}

impl Perturbation {
    /// Users of one run's perturbation that give different `streams` draw different numbers.
    pub(crate) fn new(options: &Options, stream: u64) -> Self {
        let mut rng = options.perturbation.map(|seed| SplitMix64::seed_from_u64(seed ^ stream));
        Self { calls_per_stall: rng.as_mut().map_or(0, |rng| 4 << (rng.next_u64() % 7)), rng }
    }

    /// Now and then holds the thread up, which brings out races that an idle machine hides.
    pub(crate) fn stall(&mut self) {
        let Some(rng) = &mut self.rng else { return };
        if rng.next_u64().is_multiple_of(self.calls_per_stall) {
            match rng.next_u64() % 64 {
                0 => thread::sleep(Duration::from_micros(rng.next_u64() % 400)),
                1..32 => thread::yield_now(),
                spins => (0..spins * 4).for_each(|_| std::hint::spin_loop()),
            }
        }
    }

    /// Overrules a policy's choice with any of the `allowed` ones.
    pub(crate) fn any_of<T: Copy>(&mut self, chosen: T, allowed: &[T]) -> T {
        self.rng.as_mut().map_or(chosen, |rng| allowed[rng.next_u32() as usize % allowed.len()])
    }

    /// Overrules a policy's count of events with one from 1 to 12, so that a short run sees many changes.
    pub(crate) fn few(&mut self, chosen: u32) -> u32 {
        self.rng.as_mut().map_or(chosen, |rng| 1 + rng.next_u32() % 12)
    }

    /// Overrules a policy's judgement that a mechanism does not pay, so that tests use every mechanism.
    pub(crate) fn pays(&self, judged_to_pay: bool) -> bool {
        judged_to_pay || self.rng.is_some()
    }

    /// At one tick in eight, a number by which `--sync auto` is made to pick a candidate for no reason.
    pub(crate) fn forced_switch(&mut self) -> Option<usize> {
        let draw = self.rng.as_mut()?.next_u32() as usize;
        draw.is_multiple_of(8).then_some(draw / 8)
    }

    /// How many times faster than usual the supervisor's ticks and the balancer's clock go.
    pub(crate) fn haste(&self) -> u32 {
        if self.rng.is_some() { HASTE } else { 1 }
    }
}
