//! Random numbers that do not depend on who draws them, or in which order.

/// A pure function of the seed and of whatever it has been keyed [`with`](Self::with).
#[derive(Clone, Copy)]
pub(crate) struct Draw(u64);

impl Draw {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed).with(0)
    }

    /// Another draw, by SplitMix64's output function.
    pub(crate) fn with(self, key: u32) -> Self {
        let word = self.0.wrapping_add((u64::from(key) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(word ^ word >> 31)
    }

    /// True with this probability.
    pub(crate) fn chance(self, probability: f64) -> bool {
        ((self.0 >> 11) as f64) < probability * (1u64 << 53) as f64
    }

    /// As a whole number below `bound`.
    pub(crate) fn below(self, bound: u32) -> u32 {
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
    }
}
