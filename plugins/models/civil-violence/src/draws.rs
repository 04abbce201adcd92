//! Random numbers that any tile can work out for any agent.

/// A pure function of the seed and of whatever it has been keyed [`with`](Self::with).
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Draw(u64);

/// What a draw is for, so that no two uses share one.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Placement,
    Hardship,
    RiskAversion,
    Move,
    Arrest,
    Sentence,
}

impl Draw {
    pub(crate) fn new(seed: u64, purpose: Purpose) -> Self {
        Self(0).with(seed).with(purpose as u64)
    }

    /// Another draw, by SplitMix64's output function. Different keys give different draws.
    #[inline]
    pub(crate) fn with(self, key: u64) -> Self {
        let word = self.0.wrapping_add(key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(word ^ word >> 31)
    }

    /// As a number from 0 up to 1.
    #[inline]
    pub(crate) fn uniform(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// As a whole number below `bound`, or 0 if there is none.
    #[inline]
    pub(crate) fn below(self, bound: usize) -> usize {
        ((u128::from(self.0) * bound as u128) >> 64) as usize
    }

    /// Goes through the items in a random order, and returns the first that is accepted. The order does not depend on
    /// the answers, so an item after the accepted one cannot have mattered.
    #[inline]
    pub(crate) fn find<T: Copy>(self, items: &mut [T], mut accepts: impl FnMut(T) -> bool) -> Option<T> {
        for left in (1..=items.len()).rev() {
            let pick = self.with(left as u64).below(left);
            let item = items[pick];
            if accepts(item) {
                return Some(item);
            }
            items[pick] = items[left - 1];
        }
        None
    }

    /// Where a random permutation of the cells of a square takes one of them, counted row by row.
    pub(crate) fn shuffle(self, [mut column, mut row]: [u32; 2], side: u32) -> u32 {
        // A Feistel network, with addition around the side.
        for round in 0..8 {
            let shift = self.with(round).with(row.into()).below(side as usize) as u32;
            (column, row) = (row, (column + shift) % side);
        }
        row * side + column
    }
}
