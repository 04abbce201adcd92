//! The synchronizer's side of the interface, and the host's tables that it drives a worker with.
//!
//! A worker's [`Handle`] is good on its own thread until [`SyncApi::run`] returns. `warphost_sdk::sync::Worker`
//! documents what each function means. Calling them in any order is safe: a wrong order gives a wrong answer or ends
//! the run with an error, and never a data race.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RResult, RSlice, RStr, RString, RVec};
use serde::{Deserialize, Serialize};

use crate::links::Graph;
use crate::params::Value;
use crate::{Extension, Extensions, Handle, Stamp, WorkerId};

/// The functions of a synchronizer.
#[repr(C)]
#[derive(StableAbi)]
pub struct SyncApi {
    /// What it expects to cost, if it says.
    pub overhead: ROption<Overhead>,
    /// Makes an instance for one run from its parameters, or says what is wrong with them.
    pub create: extern "C" fn(host: Extensions, values: RSlice<'_, Value>) -> RResult<Handle, RString>,
    /// Frees an instance, after the last other call on it.
    pub destroy: unsafe extern "C" fn(sync: Handle),
    /// Lays out the workers, or says why it cannot. Called while no other call on the instance is in progress.
    pub plan: unsafe extern "C" fn(sync: Handle, survey: &Survey<'_>) -> RResult<Plan, RString>,
    /// A worker's loop, called on all workers' threads at once. It returns nothing once the host has said to halt, or
    /// else the message of its panic.
    pub run: unsafe extern "C" fn(sync: Handle, worker: Handle, place: Place) -> ROption<RString>,
}

impl Extension for SyncApi {
    const NAME: &'static str = "warphost.sync/1";
}

/// About what a synchronizer adds to the time of the handlers, on a model that suits it. `--sync auto` starts with the
/// cheapest, and tries the others sooner or later according to this.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Overhead {
    /// Nanoseconds for each event.
    pub per_event: f64,
    /// Nanoseconds that each worker spends for each lookahead of simulated time. Above 0, the model must have one.
    pub per_lookahead: f64,
}

/// What a plan is made from.
/// `warphost_sdk::sync::Survey` documents the fields.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Survey<'a> {
    /// The most workers that the plan may have.
    pub threads: u32,
    /// How many processes those are spread over.
    pub ranks: u32,
    /// The least delay of a message between regions.
    pub lookahead: f64,
    /// Events committed in a second under the last plan.
    pub rate: f64,
    /// About how many seconds a rest for a new plan takes.
    pub rest_seconds: f64,
    /// For each block, how many entities it started with.
    pub entities: RSlice<'a, u64>,
    /// For each block, its load.
    pub load: RSlice<'a, u64>,
    /// For each block, its rollbacks under the last plan.
    pub rollbacks: RSlice<'a, u64>,
    /// Each block's owner under the last plan, or nothing.
    pub owners: RSlice<'a, WorkerId>,
    /// Which blocks send to each other.
    pub links: ROption<Linkage<'a>>,
}

/// The links that a model declares, and the host's way of cutting few of them.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Linkage<'a> {
    /// Its vertices are the blocks.
    pub graph: Graph<'a>,
    /// Divides some of a graph's blocks into parts with these positive shares of their load. Returns each one's part, or
    /// nothing if the blocks are too few or have no links.
    pub partition: extern "C" fn(
        graph: Graph<'_>,
        load: RSlice<'_, u64>,
        blocks: RSlice<'_, usize>,
        shares: RSlice<'_, f64>,
    ) -> RVec<usize>,
}

/// Which workers there are, and whose regions are whose.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Plan {
    /// The sizes of the pools, which number the workers consecutively. A worker that is alone in its pool has its
    /// regions pinned. Workers in one pool share theirs.
    pub pools: RVec<u32>,
    /// For each block, the worker whose event set holds its pending events.
    pub owners: RVec<WorkerId>,
    /// How the workers of a pool share.
    pub sharing: Sharing,
}

/// How the workers of a pool share its regions. `warphost_sdk::sync::Sharing` documents each way.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Sharing {
    /// Under locks on regions.
    Regions,
    /// Under locks on the entities of the blocks with these numbers.
    Entities(RVec<u32>),
    /// From one event set.
    Queue,
    /// Not at all, and mail goes in [parcels](ParcelApi).
    Parcels,
}

/// Where a worker stands in the plan.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Place {
    /// The worker.
    pub id: WorkerId,
    /// How many workers there are.
    pub workers: u32,
    /// The first worker of its pool.
    pub pool_leader: WorkerId,
    /// How many workers its pool has.
    pub pool_size: u32,
}

/// The host's coarse functions. `None` and `false` mean halt.
#[repr(C)]
#[derive(StableAbi)]
pub struct WorkerApi {
    /// Runs the worker's own events in order, up to an inclusive bound or a budget.
    pub run: unsafe extern "C" fn(worker: Handle, bound: Stamp, budget: u32, for_good: bool) -> ROption<Ran>,
    /// Posts outgoing mail and takes in what has arrived.
    pub exchange_mail: unsafe extern "C" fn(worker: Handle),
    /// Takes part in the non-blocking reduction. Here `None` only means that there is no new result.
    pub poll_horizon: unsafe extern "C" fn(worker: Handle) -> ROption<Stamp>,
    /// Waits for the group, and finds its earliest pending stamp.
    pub agree_on_next: unsafe extern "C" fn(worker: Handle, group: Group) -> ROption<Stamp>,
    /// Waits for the group, and combines one value from each member.
    pub reduce: unsafe extern "C" fn(worker: Handle, group: Group, share: Tally) -> ROption<Tally>,
    /// Commits the worker's events before a horizon that holds for the whole run.
    pub commit: unsafe extern "C" fn(worker: Handle, horizon: Stamp) -> bool,
    /// Waits until there may be something to do.
    pub wait: unsafe extern "C" fn(worker: Handle) -> bool,
    /// The worker's counts.
    pub figures: unsafe extern "C" fn(worker: Handle) -> Figures,
    /// Asks the host to bring the run to rest soon, and to make a new plan.
    pub request_plan: unsafe extern "C" fn(worker: Handle),
    /// Adds to one of the synchronizer's own figures.
    pub count: unsafe extern "C" fn(worker: Handle, name: RStr<'_>, amount: u64),
    /// Records that one of the synchronizer's policies has chosen a new value.
    pub decide: unsafe extern "C" fn(worker: Handle, policy: RStr<'static>, value: f64),
}

impl Extension for WorkerApi {
    const NAME: &'static str = "warphost.worker/1";
}

/// The host's functions for one event at a time. A worker has at most one claim; a call that does not act on
/// the claim first gives it back.
#[repr(C)]
#[derive(StableAbi)]
pub struct ClaimApi {
    /// Takes the worker's next event if it is within the bound, and locks its region.
    pub claim: unsafe extern "C" fn(worker: Handle, bound: Stamp) -> ROption<Claimed>,
    /// Undoes the later events of the claimed region, and returns the earliest of them that was tentative.
    pub undo_later: unsafe extern "C" fn(worker: Handle) -> Stamp,
    /// Executes the claimed event tentatively, ends the claim, and returns its earliest send out of the pool.
    pub execute: unsafe extern "C" fn(worker: Handle) -> Stamp,
    /// Executes the claimed event tentatively and ends the claim, unless it needs a lock that another worker has.
    pub attempt: unsafe extern "C" fn(worker: Handle) -> Attempt,
    /// Undoes the event that the claim's attempt met, if that is later, with its worker's later ones. Returns its stamp.
    pub displace: unsafe extern "C" fn(worker: Handle) -> Stamp,
    /// Ends the claim and puts its event back.
    pub give_back: unsafe extern "C" fn(worker: Handle),
    /// Undoes the worker's tentative events after the bound, and releases the sends of the others.
    pub release: unsafe extern "C" fn(worker: Handle, bound: Stamp),
    /// How the worker's first tentative event stands, under [`Sharing::Queue`].
    pub standing: unsafe extern "C" fn(worker: Handle) -> Standing,
}

impl Extension for ClaimApi {
    const NAME: &'static str = "warphost.claim/1";
}

/// The host's functions for what one worker hands to one other, under [`Sharing::Parcels`].
#[repr(C)]
#[derive(StableAbi)]
pub struct ParcelApi {
    /// Copies some of the worker's blocks, with their pending events, for its next parcel to another.
    pub pack: unsafe extern "C" fn(worker: Handle, to: WorkerId, blocks: RSlice<'_, u32>),
    /// Posts those copies, the mail for that worker, and a note.
    pub post: unsafe extern "C" fn(worker: Handle, to: WorkerId, note: RSlice<'_, u8>),
    /// Opens the oldest parcel from a worker if there is one, and returns its note.
    pub open: unsafe extern "C" fn(worker: Handle, from: WorkerId) -> ROption<RVec<u8>>,
    /// Gives the mail for a worker to the first so many replicas of its blocks, and runs those up to a bound.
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
    /// Combined by taking the earliest.
    pub earliest: Stamp,
    /// Combined by wrapping addition.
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
    /// How many events it executed.
    pub executed: u32,
    /// Whether it stopped at a straggler or an anti-message, whose region has to be rolled back first.
    pub met_straggler: bool,
}

/// The event of a claim.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Claimed {
    /// Its stamp.
    pub stamp: Stamp,
    /// Whether its region has executed events that it has to precede, or that it cancels.
    pub straggler: bool,
}

/// What came of an attempt.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub enum Attempt {
    /// The claim is over. This is the event's earliest send for another worker of the pool.
    Done(Stamp),
    /// The event has left no trace, and is still claimed. The tentative event that it met has this stamp.
    Conflict(Stamp),
}

/// How a tentative event stands among those of a shared queue.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Nothing that is pending or taken can affect it.
    Safe,
    /// Something may still.
    Behind,
    /// It has been undone.
    Undone,
}

/// A worker's counts of events under the current plan. What it undoes only because its regions advance in slices is left
/// out, since the host steers that.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Figures {
    /// Executed, whatever became of them.
    pub executed: u64,
    /// Executed and committed.
    pub committed: u64,
    /// Executed, and so far neither committed nor undone.
    pub uncommitted: u64,
    /// Those of them that it executed since its earliest pending event passed the commit horizon: how far it is ahead
    /// of the slowest worker. That is all of them, unless its regions advance in slices.
    pub ahead: u64,
    /// The worker's earliest pending event was at least this late for all that time.
    pub oldest: Stamp,
    /// The most uncommitted events that the memory limit allows this worker.
    pub allowance: u64,
}

impl Figures {
    /// Executed and undone.
    pub fn undone(&self) -> u64 {
        self.executed - self.committed - self.uncommitted
    }
}
