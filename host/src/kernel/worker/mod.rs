//! A worker thread: the mechanisms that a synchronizer calls from its loop. Start reading at `dispatch`.

#[allow(unsafe_code)]
mod abi;
mod commit;
mod core;
mod dispatch;
mod horizons;
mod mail;
mod pinned;
mod pool;
#[allow(unsafe_code)]
mod synchronizer;
mod worker_state;

pub use abi::HOST;
pub(crate) use core::Core;
pub(crate) use dispatch::Worker;
pub use synchronizer::{Lineup, Synchronizer};
pub(crate) use worker_state::{BlockFigures, WorkerState};
