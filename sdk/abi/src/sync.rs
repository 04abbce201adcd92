//! The synchronizer's side of the interface, and the host's tables that it drives a worker with.
//!
//! A worker's [`Handle`] is good on its own thread until [`SyncApi::run`] returns. `warphost_sdk::sync::Worker`
//! says more about how the functions are used. Calling them in any order is safe: a wrong order gives a wrong answer or ends
//! the run with an error, and never a data race.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RResult, RSlice, RStr, RString, RVec};
use serde::{Deserialize, Serialize};

use crate::links::Graph;
use crate::params::Value;
use crate::{Extension, Extensions, Handle, Stamp, WorkerId};

/// The table that every synchronizer has.
#[repr(C)]
#[derive(StableAbi)]
pub struct SyncApi {
    /// What the synchronizer expects to cost, if it declares that.
    pub overhead: ROption<Overhead>,
    /// Makes an instance for one run from one value for each parameter, or says what is wrong with the values.
    pub create: extern "C" fn(host: Extensions, values: RSlice<'_, Value>) -> RResult<Handle, RString>,
    /// Frees an instance. The host calls this after its last other call on that instance.
    pub destroy: unsafe extern "C" fn(sync: Handle),
    /// Lays out the workers, or says why the synchronizer cannot run this model. The host calls it while no other call
    /// on the instance is in progress.
    pub plan: unsafe extern "C" fn(sync: Handle, survey: &Survey<'_>) -> RResult<Plan, RString>,
    /// One worker's loop, which the host calls on all workers' threads at once. The loop returns `RNone` once the host
    /// has told it to halt. If it panics, it returns the message instead.
    pub run: unsafe extern "C" fn(sync: Handle, worker: Handle, place: Place) -> ROption<RString>,
}

impl Extension for SyncApi {
    const NAME: &'static str = "warphost.sync/1";
}

/// About what a synchronizer adds to the time of the handlers, on a model that suits it. `--sync auto` starts with the
/// cheapest synchronizer, and uses these figures to decide when to try the others.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Overhead {
    /// Nanoseconds for each event.
    pub per_event: f64,
    /// Nanoseconds that each worker spends for each lookahead of simulated time. If this is above 0, the synchronizer
    /// runs only models that have a lookahead.
    pub per_lookahead: f64,
}

/// What the host tells a synchronizer to make a plan from. A *block* is a range of consecutive regions, and is the unit
/// of ownership. `warphost_sdk::sync::Survey` says more about the fields.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Survey<'a> {
    /// The most workers that the plan may have, on all ranks together.
    pub threads: u32,
    /// How many processes the workers are spread over. Each has an equal share of consecutive workers.
    pub ranks: u32,
    /// The least delay of a message between regions.
    pub lookahead: f64,
    /// The events committed in a second under the last plan, or 0 if that is not known.
    pub rate: f64,
    /// About how many seconds a rest for a new plan takes.
    pub rest_seconds: f64,
    /// For each block, how many entities it started with.
    pub entities: RSlice<'a, u64>,
    /// For each block, its measured load under the last plan, or else the load that the model expects.
    pub load: RSlice<'a, u64>,
    /// For each block, its rollbacks under the last plan. It is empty if nothing has been measured.
    pub rollbacks: RSlice<'a, u64>,
    /// For each block, its owner under the last plan. It is empty if no earlier plan counts.
    pub owners: RSlice<'a, WorkerId>,
    /// Which blocks send to each other, if the model declares that.
    pub links: ROption<Linkage<'a>>,
}

/// The links that a model declares, and the host's partitioner, which cuts few of them.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Linkage<'a> {
    /// The links, as a graph whose vertices are the blocks.
    pub graph: Graph<'a>,
    /// Divides the listed `blocks` of a graph into parts, whose loads are about in the proportions of the positive
    /// `shares`. `load` has an entry for every block of the graph. Returns the part of each listed block, or an empty
    /// list if the blocks are too few or have no links.
    pub partition: extern "C" fn(
        graph: Graph<'_>,
        load: RSlice<'_, u64>,
        blocks: RSlice<'_, usize>,
        shares: RSlice<'_, f64>,
    ) -> RVec<usize>,
}

/// Which workers there are, and which regions each owns.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Plan {
    /// The sizes of the pools, whose workers are numbered consecutively. A worker that is alone in its pool has its
    /// regions pinned to it. The workers of a larger pool share their regions.
    pub pools: RVec<u32>,
    /// For each block, the worker whose event set holds its pending events.
    pub owners: RVec<WorkerId>,
    /// How the workers of a pool share their regions.
    pub sharing: Sharing,
}

/// How the workers of a pool share its regions. `warphost_sdk::sync::Sharing` says more about each way.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Sharing {
    /// Any worker of the pool may enter any of its regions, under a lock on that region.
    Regions,
    /// The regions of the blocks with these numbers are split: the pool's workers are in them at once, under locks on
    /// single entities. Other regions stay with their owners.
    Entities(RVec<u32>),
    /// All workers take their events from one event set, and lock each event's region.
    Queue,
    /// No region is shared, and mail travels only in [parcels](ParcelApi).
    Parcels,
}

/// Where a worker stands in the plan.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Place {
    /// The worker's number.
    pub id: WorkerId,
    /// How many workers the plan has.
    pub workers: u32,
    /// The first worker of this worker's pool.
    pub pool_leader: WorkerId,
    /// How many workers this worker's pool has.
    pub pool_size: u32,
}

/// The host's table for running events in batches and for agreeing on the commit horizon (GVT). Unless a function says
/// otherwise, a result of `None` or `false` tells the synchronizer's loop to halt.
#[repr(C)]
#[derive(StableAbi)]
pub struct WorkerApi {
    /// Executes up to `budget` of the worker's own events in order, up to an inclusive bound. With `for_good` the
    /// synchronizer vouches that no event within the bound can still arrive, and no state is saved. The worker must be
    /// alone in its pool, and have no tentative event.
    pub run: unsafe extern "C" fn(worker: Handle, bound: Stamp, budget: u32, for_good: bool) -> ROption<Ran>,
    /// Posts the worker's outgoing mail, and takes the mail that has arrived into its event set.
    pub exchange_mail: unsafe extern "C" fn(worker: Handle),
    /// Takes part in finding the commit horizon, without waiting, and returns the newest horizon that the worker has
    /// not had yet. Here `None` only means that there is no new horizon.
    pub poll_horizon: unsafe extern "C" fn(worker: Handle) -> ROption<Stamp>,
    /// Waits for every worker of the group, and returns the earliest stamp that is pending or in flight in the group.
    pub agree_on_next: unsafe extern "C" fn(worker: Handle, group: Group) -> ROption<Stamp>,
    /// Waits for every worker of the group, and returns the combination of the members' shares.
    pub reduce: unsafe extern "C" fn(worker: Handle, group: Group, share: Tally) -> ROption<Tally>,
    /// Commits the worker's events before a horizon. The synchronizer vouches that no earlier event is pending or in
    /// flight anywhere.
    pub commit: unsafe extern "C" fn(worker: Handle, horizon: Stamp) -> bool,
    /// Posts the worker's mail, and waits until there may be something for the worker to do.
    pub wait: unsafe extern "C" fn(worker: Handle) -> bool,
    /// The worker's counts of events under the current plan.
    pub figures: unsafe extern "C" fn(worker: Handle) -> Figures,
    /// Asks the host to bring the run to rest soon, and to make a new plan.
    pub request_plan: unsafe extern "C" fn(worker: Handle),
    /// Adds to one of the synchronizer's own figures, which the run's summary lists by name.
    pub count: unsafe extern "C" fn(worker: Handle, name: RStr<'_>, amount: u64),
    /// Records that one of the synchronizer's policies has chosen a new value.
    pub decide: unsafe extern "C" fn(worker: Handle, policy: RStr<'static>, value: f64),
}

impl Extension for WorkerApi {
    const NAME: &'static str = "warphost.worker/1";
}

/// The host's table for executing one event at a time. A worker has at most one *claim*, which is an event that it has
/// taken and not yet executed. Any call that does not act on the claim first gives the claim back. Where a function
/// returns a stamp and has none to give, it returns [`Stamp::NEVER`].
#[repr(C)]
#[derive(StableAbi)]
pub struct ClaimApi {
    /// Claims the worker's next event if that is within the inclusive bound, and locks the event's region unless the
    /// region is split.
    pub claim: unsafe extern "C" fn(worker: Handle, bound: Stamp) -> ROption<Claimed>,
    /// Undoes the events that the claimed event's region has executed and that have to come after the claimed one.
    /// Returns the stamp of the earliest undone event that was tentative.
    pub undo_later: unsafe extern "C" fn(worker: Handle) -> Stamp,
    /// Executes the claimed event tentatively, which holds its sends back, and ends the claim. Returns the stamp of the
    /// event's earliest send to a worker outside the pool. An event of a split region needs `attempt` instead.
    pub execute: unsafe extern "C" fn(worker: Handle) -> Stamp,
    /// Executes the claimed event tentatively and ends the claim, unless the event needs a lock that another worker
    /// holds.
    pub attempt: unsafe extern "C" fn(worker: Handle) -> Attempt,
    /// After an attempt has met a rival event that is later than the claimed one, undoes the rival and what the rival's
    /// worker has done in split regions since. Returns the rival's stamp if it was undone.
    pub displace: unsafe extern "C" fn(worker: Handle) -> Stamp,
    /// Ends the claim and puts its event back.
    pub give_back: unsafe extern "C" fn(worker: Handle),
    /// Undoes the worker's tentative events after the inclusive bound, and releases the held sends of its other
    /// tentative events.
    pub release: unsafe extern "C" fn(worker: Handle, bound: Stamp),
    /// Under [`Sharing::Queue`], whether the worker's first tentative event can still be affected by another event.
    pub standing: unsafe extern "C" fn(worker: Handle) -> Standing,
}

impl Extension for ClaimApi {
    const NAME: &'static str = "warphost.claim/1";
}

/// The host's table for what one worker hands to one other, under [`Sharing::Parcels`].
#[repr(C)]
#[derive(StableAbi)]
pub struct ParcelApi {
    /// Copies some of the worker's own blocks, with their pending events, for its next parcel to the worker `to`.
    pub pack: unsafe extern "C" fn(worker: Handle, to: WorkerId, blocks: RSlice<'_, u32>),
    /// Posts a parcel to the worker `to`. It holds what has been packed for that worker, the mail for it, and the note.
    pub post: unsafe extern "C" fn(worker: Handle, to: WorkerId, note: RSlice<'_, u8>),
    /// Opens the oldest parcel from the worker `from`, if one has arrived, and returns its note. The parcel's mail
    /// joins the event set, and its copies become the replicas of that worker's blocks.
    pub open: unsafe extern "C" fn(worker: Handle, from: WorkerId) -> ROption<RVec<u8>>,
    /// Gives the unposted mail for the worker `of` to the replicas of the first `blocks` blocks that it has sent, and
    /// runs those replicas up to an inclusive bound. Returns how many events that executed.
    pub run_replicas: unsafe extern "C" fn(worker: Handle, of: WorkerId, blocks: u32, bound: Stamp) -> u64,
}

impl Extension for ParcelApi {
    const NAME: &'static str = "warphost.parcel/1";
}

/// Who takes part in a blocking reduction.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Every worker.
    All,
    /// The workers of the caller's pool.
    Pool,
}

/// A worker's share of a reduction, or the result.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// A stamp. The result has the earliest of the shares' stamps.
    pub earliest: Stamp,
    /// A number. The result has the wrapping sum of the shares' numbers.
    pub sum: u64,
}

impl Tally {
    /// The share that changes no result.
    pub const NOTHING: Self = Self { earliest: Stamp::NEVER, sum: 0 };
}

/// What a call to run events did.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ran {
    /// How many events the call executed.
    pub executed: u32,
    /// Whether the call stopped at a straggler or an anti-message, whose region has to be rolled back first.
    pub met_straggler: bool,
}

/// The event of a claim.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Claimed {
    /// The stamp of the claimed event.
    pub stamp: Stamp,
    /// Whether the event's region has executed events that the claimed event has to precede, or that it cancels.
    pub straggler: bool,
}

/// What came of an attempt.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub enum Attempt {
    /// The event has been executed, and the claim is over. The stamp is that of the event's earliest send to another
    /// worker of the pool.
    Done(Stamp),
    /// The event has left no trace, and is still claimed. The stamp is that of the tentative event that holds the lock.
    Conflict(Stamp),
}

/// How a tentative event stands among those of a shared queue.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// No event that is pending, or that another worker has taken, can affect the tentative event.
    Safe,
    /// An event that is pending, or that another worker has taken, may still affect the tentative event.
    Behind,
    /// Another worker has undone the tentative event.
    Undone,
}

/// A worker's counts of events under the current plan. Events that the worker undoes only because its regions advance
/// in slices are left out, since the host and not the synchronizer steers the slices.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Figures {
    /// The events that the worker has executed, whatever became of them.
    pub executed: u64,
    /// The events that the worker has executed and committed.
    pub committed: u64,
    /// The events that the worker has executed, and so far neither committed nor undone.
    pub uncommitted: u64,
    /// How far the worker is ahead of the slowest one: the uncommitted events that it has executed since its earliest
    /// pending event passed the commit horizon. That is all its uncommitted events, unless its regions advance in
    /// slices.
    pub ahead: u64,
    /// None of the events that `ahead` counts is earlier than this stamp.
    pub oldest: Stamp,
    /// The most uncommitted events that the memory limit allows this worker.
    pub allowance: u64,
}

impl Figures {
    /// The events that the worker has executed and undone.
    pub fn undone(&self) -> u64 {
        self.executed - self.committed - self.uncommitted
    }
}
