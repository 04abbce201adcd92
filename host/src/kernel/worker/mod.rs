//! A worker thread: the mechanisms that a synchronizer's loop calls.
//!
//! Who may enter a region follows from one invariant: an event is only ever taken by a worker of its region's pool.
//! If no other worker takes that region's events it needs no lock. Otherwise it always takes one: on the region, or on
//! single entities if the region is split.

mod abi;
mod commit;
mod jitter;
mod mail;
mod pinned;
mod pool;
mod synchronizer;
mod worker_state;

pub use abi::HOST;
use jitter::Jitter;
use mail::{Outbox, ParcelExchange};
use parking_lot::Mutex;
use pool::{Claim, Tentative};
pub use synchronizer::{Lineup, Synchronizer};
use warphost_sdk::abi::model::Effects;
use warphost_sdk::abi::sync::{Place, Sharing};
use warphost_sdk::abi::{RegionId, Stamp};
pub(crate) use worker_state::WorkerState;

use crate::kernel::base::{Event, Failure};
use crate::kernel::comm::Participant;
use crate::kernel::output::{Activity, ActivityIndicator, Report};
use crate::kernel::phase::{Ending, Phase, Relay};
use crate::kernel::rollback::Log;
use crate::kernel::state::{Frame, Region};

pub(crate) struct Worker<'a> {
    phase: &'a Phase<'a>,
    place: Place,
    state: &'a mut WorkerState,
    log: &'a Mutex<Log>,
    frame: Frame,
    /// Where the effects of an event that runs for good go.
    effects: Effects,
    outbox: Outbox<'a>,
    exchange: ParcelExchange,
    /// Empty between uses.
    scratch: Vec<Event>,
    /// Anti-messages that have overtaken their messages, which in a pool can come by another way.
    early_antis: Vec<Event>,
    claim: Option<Claim<'a>>,
    tentative: Tentative,
    /// An event of a split region that no released one follows. It is forgotten at the next release.
    cleared: Option<Event>,
    /// The changes of the shared queue when this worker last found nothing to do in it.
    seen_changes: u64,
    /// Whether the event that it last took from there was safe already, and so needs no undo log.
    took_safe: bool,
    /// Whether other workers take the events of this one's regions, apart from split ones.
    locks_regions: bool,
    participant: Participant,
    /// How many rounds of the horizon it has given a share to.
    votes: u64,
    /// The last horizon committed here.
    horizon: Stamp,
    /// The same, unless the log lags behind it.
    settled: Stamp,
    /// A horizon that the host has found itself, and up to which all of this worker's mail has arrived.
    landed: Stamp,
    /// No event up to this stamp can be undone any more, so none needs its state saved. With mass ties that is most.
    safe: Stamp,
    /// The log's flag of that name, without its lock.
    is_stopped: bool,
    /// Whether it has run a speculative batch in this phase.
    has_speculated: bool,
    indicator: &'a ActivityIndicator,
    report: &'a mut dyn FnMut(Report),
    reported_tick: u64,
    /// The tick at which the measured load last aged.
    aged_tick: u64,
    jitter: Option<Jitter>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(
        phase: &'a Phase<'a>,
        place: Place,
        state: &'a mut WorkerState,
        report: &'a mut dyn FnMut(Report),
    ) -> Self {
        let (options, indicator) = (phase.options, &phase.indicators[place.id.index()]);
        indicator.present.set_running(true);
        state.slicer.begin_phase();
        Self {
            phase,
            place,
            log: &phase.logs[place.id.index()],
            frame: options.frame().showing_on(indicator),
            effects: Effects::default(),
            outbox: Outbox::new(phase.world, place, options.until, phase.queue.is_none()).publishing_once(phase),
            exchange: ParcelExchange::new(phase.parcels.len(), phase.placement.blocks.count()),
            scratch: Vec::new(),
            early_antis: Vec::new(),
            claim: None,
            tentative: Tentative::default(),
            cleared: None,
            seen_changes: 0,
            took_safe: false,
            locks_regions: place.pool_size > 1 && !matches!(phase.placement.sharing(), Sharing::Entities(_)),
            participant: Participant::default(),
            votes: 0,
            horizon: Stamp::ZERO,
            settled: Stamp::ZERO,
            landed: Stamp::ZERO.previous(),
            safe: Stamp::ZERO.previous(),
            is_stopped: false,
            has_speculated: false,
            indicator,
            report,
            reported_tick: 0,
            aged_tick: 0,
            jitter: options.perturbation.map(|seed| Jitter::new(seed ^ state.executed, place.id)),
            state,
        }
    }

    pub(crate) fn place(&self) -> Place {
        self.place
    }

    /// Ends the worker's part in a phase. Its held sends go with it: their senders lie past the fence.
    pub(crate) fn leave(mut self) {
        self.give_back();
        self.scratch = self.exchange.take_mail();
        self.unwrap_scratch();
        self.exchange = ParcelExchange::default();
        self.exchange_mail();
        self.indicator.show(Activity::Resting);
        self.indicator.present.set_running(false);
    }

    /// The region, not a split one, of an event that this worker has taken. The worker is in no other.
    #[inline(always)]
    fn enter(&self, region: RegionId) -> Region<'a> {
        let Phase { world, placement, .. } = self.phase;
        debug_assert!(placement.pool(region).contains(&self.place.id.index()) && !placement.is_split(region));
        // SAFETY: only the workers of the region's pool come here for it, and they all choose alike.
        unsafe { if self.locks_regions { world.lock(region) } else { world.pinned(region) } }
    }

    /// The way to a worker of another rank.
    fn relay_to(&self, worker: usize) -> Option<&'a Relay<'a>> {
        self.phase.relay.as_ref().filter(|_| !self.phase.options.local().contains(&worker))
    }

    /// Fails the run because the synchronizer broke its contract.
    #[cold]
    fn reject(&self, what_it_did: String) {
        self.phase.halt(Ending::Broken(Failure::Synchronizer(what_it_did)));
    }
}
