//! The safe handle that a synchronizer drives a worker thread with.

use warphost_abi::Handle;
use warphost_abi::sync::{ClaimApi, ParcelApi, WorkerApi};

use super::{Figures, Group, Place, Ran, Stamp, Standing, Tally};

/// The host wants this worker's loop to end. Pass it on with `?`.
#[derive(Debug)]
pub struct Halt(());

/// One worker thread: its event set, its mail, and its log of uncommitted events.
///
/// Bounds are inclusive. An event is executed in one of three ways:
///
/// | | Can be undone | Its sends | Regions |
/// |---|---|---|---|
/// | [for good](Self::run_for_good) | no | released | pinned |
/// | [speculatively](Self::speculate) | yes, with anti-messages | released | pinned |
/// | [tentatively](super::Claim::execute) | yes, locally | held until [`release`](Self::release) | any of the pool's |
///
/// A released send to another worker is *mail*, and waits in the sender until a call such as
/// [`exchange_mail`](Self::exchange_mail) posts it.
///
/// When the host keeps an event set for each region, a batch takes the regions in turn, and keeps the order of events
/// only within each region. A batch that is run for good stays within the model's lookahead. A speculative batch goes
/// further, so even a lone worker can meet stragglers.
pub struct Worker {
    pub(super) handle: Handle,
    place: Place,
    pub(super) tables: Tables,
}

#[derive(Clone, Copy)]
pub(super) struct Tables {
    pub(super) api: &'static WorkerApi,
    pub(super) claims: &'static ClaimApi,
    pub(super) parcels: &'static ParcelApi,
}

/// Calls one of the host's functions on a worker. Every such call is safe, so modules that deny `unsafe` use this too.
macro_rules! host {
    ($worker:expr, $table:ident.$function:ident($($argument:expr),*)) => {{
        // SAFETY: a `Worker` exists only on its own thread and during its loop, where every call is allowed.
        #[allow(unsafe_code)]
        unsafe { ($worker.tables.$table.$function)($worker.handle $(, $argument)*) }
    }};
}

pub(super) use host;

impl Worker {
    /// # Safety
    /// `handle` is a worker's handle for these tables, and is valid on this thread for as long as the result lives.
    pub(super) unsafe fn new(handle: Handle, place: Place, tables: Tables) -> Self {
        Self { handle, place, tables }
    }

    /// This worker's id and pool in the plan.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Executes up to `budget` of this worker's events in order, saving no state. The synchronizer vouches that no
    /// event within the bound can still arrive. The worker must be alone in its pool.
    pub fn run_for_good(&mut self, bound: Stamp, budget: u32) -> Result<Ran, Halt> {
        host!(self, api.run(bound, budget, true)).into_option().ok_or(Halt(()))
    }

    /// Executes up to `budget` of this worker's events in order, logging each so that it can be undone. It stops early
    /// at a straggler, which needs [`roll_back`](Self::roll_back), and goes no further than the commit horizon once
    /// [`Figures::allowance`] is used up. The worker must be alone in its pool.
    pub fn speculate(&mut self, bound: Stamp, budget: u32) -> Result<Ran, Halt> {
        host!(self, api.run(bound, budget, false)).into_option().ok_or(Halt(()))
    }

    /// Ends this worker's tentative work. Events after the bound are undone and their sends dropped; the other events
    /// become speculative, and their sends are released. Before this call, either the whole pool has stopped claiming
    /// and agreed on one bound, which is not before the commit horizon, or the worker has asked for its
    /// [`standing`](Self::standing).
    pub fn release(&mut self, bound: Stamp) {
        host!(self, claims.release(bound));
    }

    /// Under [`Sharing::Queue`](super::Sharing::Queue), whether this worker's first tentative event is safe, has been
    /// undone, or can still be affected by an event that is pending or that another worker has taken.
    /// [`wait`](Self::wait) returns when the answer may have changed.
    pub fn standing(&mut self) -> Standing {
        host!(self, claims.standing())
    }

    /// Posts this worker's mail, and takes what has arrived into its event set.
    pub fn exchange_mail(&mut self) {
        host!(self, api.exchange_mail());
    }

    /// Takes part in finding the commit horizon (GVT), without waiting: the earliest stamp that any event set, any
    /// tentative event or any mail in flight can still affect. A round ends once every worker has called this; each
    /// then gets the newest result from its next call. The call may also exchange mail.
    pub fn poll_horizon(&mut self) -> Option<Stamp> {
        host!(self, api.poll_horizon()).into_option()
    }

    /// [Polls](Self::poll_horizon) the commit horizon. If there is a new horizon, [commits](Self::commit) up to it and
    /// returns it.
    pub fn poll_and_commit(&mut self) -> Result<Option<Stamp>, Halt> {
        self.poll_horizon().map(|horizon| self.commit(horizon).map(|()| horizon)).transpose()
    }

    /// Waits for the group, exchanging mail, and returns the earliest stamp that is pending in it. When the group is
    /// every worker, that is the commit horizon.
    pub fn agree_on_next(&mut self, group: Group) -> Result<Stamp, Halt> {
        host!(self, api.agree_on_next(group)).into_option().ok_or(Halt(()))
    }

    /// Waits for the group, and combines its members' shares into their earliest stamp and their sum. With
    /// [`Tally::NOTHING`] the call is a plain barrier.
    pub fn reduce(&mut self, group: Group, share: Tally) -> Result<Tally, Halt> {
        host!(self, api.reduce(group, share)).into_option().ok_or(Halt(()))
    }

    /// Commits this worker's events before the horizon: their output appears and their saved states are freed. The
    /// synchronizer vouches that no earlier event is pending or in flight anywhere. Every worker has to commit
    /// regularly, even one that runs for good or has no regions.
    pub fn commit(&mut self, horizon: Stamp) -> Result<(), Halt> {
        if host!(self, api.commit(horizon)) { Ok(()) } else { Err(Halt(())) }
    }

    /// Posts this worker's mail, and waits until mail or a parcel arrives, a round of the commit horizon needs this
    /// worker, or another worker waits for this one in a reduction. The thread spins briefly and then sleeps.
    pub fn wait(&mut self) -> Result<(), Halt> {
        if host!(self, api.wait()) { Ok(()) } else { Err(Halt(())) }
    }

    /// This worker's counts of events under the current plan.
    pub fn figures(&mut self) -> Figures {
        host!(self, api.figures())
    }

    /// Asks the host to bring the run to rest soon and make a new plan, from the load measured since the last one.
    pub fn request_plan(&mut self) {
        host!(self, api.request_plan());
    }

    /// [Requests a new plan](Self::request_plan) if this worker has committed at least `events` events under the
    /// current plan.
    pub fn request_plan_after(&mut self, events: u64) {
        if self.figures().committed >= events {
            self.request_plan();
        }
    }

    /// Adds to one of the synchronizer's own figures, which the summary lists under `sync_stats`.
    pub fn count(&mut self, name: &str, amount: u64) {
        host!(self, api.count(name.into(), amount));
    }

    /// Records that a policy, such as `"batch"`, has chosen a new value. The decision appears among the engine figures.
    pub fn decide(&mut self, policy: &'static str, value: f64) {
        host!(self, api.decide(policy.into(), value));
    }
}
