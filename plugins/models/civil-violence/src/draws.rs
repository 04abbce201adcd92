//! The model's random draws, which any tile can work out for any agent.

use warphost_sdk::model::Draw;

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

impl Purpose {
    pub(crate) fn draw(self, seed: u64) -> Draw {
        Draw::new(seed).with(self as u64)
    }
}

/// Goes through the items in a random order, and returns the first that is accepted. The order does not depend on the
/// answers, so an item after the accepted one cannot have mattered.
#[inline]
pub(crate) fn find<T: Copy>(draw: Draw, items: &mut [T], mut accepts: impl FnMut(T) -> bool) -> Option<T> {
    for left in (1..=items.len()).rev() {
        let pick = draw.with(left as u64).below(left as u32) as usize;
        let item = items[pick];
        if accepts(item) {
            return Some(item);
        }
        items[pick] = items[left - 1];
    }
    None
}

/// The cell that a random permutation of a square's cells maps this cell to, numbered row by row.
pub(crate) fn shuffle(draw: Draw, [mut column, mut row]: [u32; 2], side: u32) -> u32 {
    // A Feistel network, with addition modulo the side.
    for round in 0..8u32 {
        let shift = draw.with(round).with(row).below(side);
        (column, row) = (row, (column + shift) % side);
    }
    row * side + column
}
