//! How workers wait for and talk to each other. What waits takes its locks and atomics from `primitives`, so that the
//! tests can put Loom's in their place.

mod ballot;
mod barrier;
mod bell;
mod cores;
mod horizon;
mod mailbox;
mod packet;
mod primitives;
mod ranks;

pub(crate) use ballot::Ballot;
pub(crate) use barrier::Barrier;
pub(crate) use bell::Bell;
pub(crate) use cores::Cores;
pub(crate) use horizon::{Horizon, Participant};
pub(crate) use mailbox::Mailbox;
pub use packet::{Packet, Reader};
pub use ranks::{Ranks, Topic, Transport, poll};
