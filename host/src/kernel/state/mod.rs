//! The entities' memory, and who may touch it when.

#[allow(unsafe_code)]
mod before_images;
#[allow(unsafe_code)]
mod checkpoint;
#[allow(unsafe_code)]
mod effects;
mod encoding;
mod entity_locks;
#[allow(unsafe_code)]
mod frame;
#[allow(unsafe_code)]
mod memory;
mod publication;
#[allow(unsafe_code)]
mod region;
#[allow(unsafe_code)]
mod shared;
#[allow(unsafe_code)]
mod streak;
#[allow(unsafe_code)]
mod world;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use effects::{EffectBuffer, Marks, Sends, Span};
pub(crate) use encoding::split_region;
pub(crate) use entity_locks::{HeldLocks, Lock, Locker, LockingEvent};
pub(crate) use frame::{Frame, Sighting, Standing, sighting};
pub(crate) use publication::{Delivery, Publication};
pub(crate) use region::Region;
pub(crate) use shared::{PinnedRegions, RegionLock, SharedWorld};
pub(crate) use streak::{Offer, STREAK, Streak};
pub(crate) use world::World;
