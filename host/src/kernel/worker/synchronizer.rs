//! An instance of a synchronizer plugin.

use warphost_sdk::abi::Handle;
use warphost_sdk::abi::params::Value;
use warphost_sdk::abi::sync::{Overhead, Plan, Survey, SyncApi};

use super::{HOST, Worker};

/// A synchronizer with its parameters, for one run.
pub struct Synchronizer {
    pub(crate) name: &'static str,
    api: &'static SyncApi,
    handle: Handle,
}

/// The synchronizer of a run, or several for the host to choose among.
pub struct Lineup {
    pub(crate) syncs: Vec<Synchronizer>,
    pub(crate) is_open: bool,
}

impl Lineup {
    /// A line-up for `--sync auto`. The first synchronizer is the reference, which runs on one thread.
    pub fn to_choose_among(syncs: Vec<Synchronizer>) -> Self {
        Self { syncs, is_open: true }
    }
}

impl From<Synchronizer> for Lineup {
    fn from(sync: Synchronizer) -> Self {
        Self { syncs: vec![sync], is_open: false }
    }
}

// SAFETY: the ABI lets any thread use an instance, and all workers run it at once.
unsafe impl Send for Synchronizer {}
// SAFETY: the ABI lets all workers run one instance at once, and planning, which must be alone, takes `&mut self`.
unsafe impl Sync for Synchronizer {}

impl Synchronizer {
    /// Makes an instance from one value for each parameter, or returns the plugin's objection.
    pub fn create(name: &'static str, api: &'static SyncApi, values: &[Value]) -> Result<Self, String> {
        Ok(Self { name, api, handle: (api.create)(HOST, values.into()).into_result()? })
    }

    pub(crate) fn overhead(&self) -> Option<Overhead> {
        self.api.overhead.into_option()
    }

    pub(crate) fn plan(&mut self, survey: &Survey) -> Result<Plan, String> {
        // SAFETY: the instance is alive, and no other call on it is in progress.
        Ok(unsafe { (self.api.plan)(self.handle, survey) }.into_result()?)
    }

    /// Runs one worker's loop until it halts, or says how it ended instead.
    pub(crate) fn run(&self, worker: &mut Worker) -> Result<(), String> {
        let place = worker.core.place;
        // SAFETY: the host's tables take the handle for a `Worker`, which is borrowed until the call returns.
        let panic = unsafe { (self.api.run)(self.handle, Handle(std::ptr::from_mut(worker).cast()), place) };
        panic.into_option().map_or(Ok(()), |message| Err(message.into()))
    }
}

impl Drop for Synchronizer {
    fn drop(&mut self) {
        // SAFETY: this is the last call on the instance.
        unsafe { (self.api.destroy)(self.handle) }
    }
}
