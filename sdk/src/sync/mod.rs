//! Synchronizers: who runs which events, how far, when to roll back, and how the commit horizon is agreed.
//!
//! The host starts one thread for each worker of the synchronizer's [`Plan`], and each runs [`Synchronizer::run`] over
//! its own [`Worker`]. The whole of the sequential synchronizer is:
//!
//! ```
//! use warphost_sdk::sync::*;
//!
//! /// One event at a time.
//! #[derive(Params)]
//! struct OneByOne;
//!
//! impl Synchronizer for OneByOne {
//!     fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
//!         Ok(even_plan(survey, &[1]))
//!     }
//!
//!     fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
//!         loop {
//!             worker.run_for_good(Stamp::NEVER, 4096)?;
//!             let horizon = worker.agree_on_next(Group::All)?;
//!             worker.commit(horizon)?;
//!         }
//!     }
//! }
//!
//! export_sync!(OneByOne);
//! ```
//!
//! # Fences and halting
//!
//! The host keeps a *fence*: at first the end of the run, and an earlier time when it wants the run at rest. No call
//! executes an event past the fence. Once any worker commits a horizon beyond it, calls on every worker return
//! [`Halt`], and the loops end. The host then undoes whatever lies past the fence, so that exactly the events at or
//! before the fence have happened. If the run goes on, the host starts the loops again, perhaps after a new plan. Under
//! `--sync auto` another synchronizer may have run in between, and then there is always a new plan.

mod claim;
mod parcel;
mod plan;
mod ranks;
#[allow(unsafe_code)]
mod shim;
mod survey;
mod window;
#[allow(unsafe_code)]
mod worker;

pub use std::convert::Infallible;

pub use claim::{Claim, Conflict};
pub use plan::{Plan, Sharing, divide, even_plan, next_review, pinned_plan, spread};
pub use ranks::rank_by_rank;
#[doc(hidden)]
pub use shim::{REQUIRES, extensions};
pub use survey::Survey;
pub use warphost_abi::links::Graph;
pub use warphost_abi::sync::{Figures, Group, Overhead, Place, Ran, Standing, Tally};
pub use warphost_abi::{Stamp, WorkerId};
pub use window::{Width, Window};
pub use worker::{Halt, Worker};

pub use crate::params::Params;
pub use crate::{Error, export_sync};

/// An algorithm that runs any model's events with the result of running them in order.
pub trait Synchronizer: Params + Send + Sync + 'static {
    /// The overhead that the synchronizer expects to add to the handlers' time. A synchronizer that declares none is
    /// tried early by `--sync auto`, but is never the one that a run starts with.
    const OVERHEAD: Option<Overhead> = None;

    /// Lays out the workers, or says why this run does not suit the synchronizer. By default each thread is a worker
    /// with pinned regions of equal load.
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        Ok(pinned_plan(survey))
    }

    /// One worker's loop. It ends only by passing on a [`Halt`].
    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt>;
}
