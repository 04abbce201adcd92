//! What the workers share while they run: the fence, the ways to reach each other, and the shared queue.

mod communicator;
mod control;
mod parcel;
mod queue;
mod relay;
mod shared;

pub(crate) use communicator::Communicator;
pub(crate) use control::{Control, Ending, Lowering};
pub(crate) use parcel::{BlockCopies, Parcel};
pub(crate) use queue::Queue;
pub(crate) use shared::Phase;
