//! Which worker owns which region, and the graph partitioner that synchronizers plan with.

#[allow(unsafe_code)]
mod handlers;
mod owners;
mod partition;

pub use owners::MAX_THREADS;
pub(crate) use owners::{Blocks, Placement, pool_of};
pub(crate) use partition::{block_links, partition};
