//! The entities' memory, and who may touch it when.

mod before_images;
mod checkpoint;
mod encoding;
mod entity_locks;
mod frame;
mod memory;
mod publication;
mod region;
mod streak;
mod world;

pub(crate) use before_images::Discarder;
pub(crate) use checkpoint::Checkpoint;
pub(crate) use encoding::split_region;
pub(crate) use entity_locks::{EntityLocks, HeldLocks, Lock};
pub(crate) use frame::Frame;
pub(crate) use publication::{Delivery, Publication};
pub(crate) use region::Region;
pub(crate) use streak::{STREAK, StreakOutcome};
pub(crate) use world::World;
