//! How workers wait for and talk to each other. The parker, the mailbox and the reduction take their locks and atomics
//! from `primitives`, so that the tests can put Loom's in their place.

mod affinity;
mod all_reduce;
mod mailbox;
mod packet;
mod parker;
mod primitives;
mod ranks;

pub(crate) use affinity::CoreAssignment;
pub(crate) use all_reduce::{AllReduce, Participant};
pub(crate) use mailbox::Mailbox;
pub use packet::{Packet, Reader};
pub(crate) use parker::Parker;
pub use ranks::{Ranks, Topic, Transport, poll};
