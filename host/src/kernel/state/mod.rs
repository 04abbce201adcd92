//! The entities' memory, and who may touch it when.

mod checkpoint;
mod encoding;
mod frame;
mod images;
mod memory;
mod publication;
mod region;
mod splits;
mod streak;
mod world;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use encoding::split_region;
pub(crate) use frame::Frame;
pub(crate) use images::Discarder;
pub(crate) use publication::{Part, Publication};
pub(crate) use region::Region;
pub(crate) use splits::{Holds, Lock, Splits};
pub(crate) use streak::{STREAK, StreakOutcome};
pub(crate) use world::World;
