//! The parts of a worker that it needs under every kind of sharing and of mail.

use parking_lot::Mutex;
use warphost_sdk::abi::sync::Place;

use super::WorkerState;
use super::horizons::Horizons;
use crate::kernel::base::Event;
use crate::kernel::output::{ActivityIndicator, Decision};
use crate::kernel::pending::OwnEvents;
use crate::kernel::phase::Phase;
use crate::kernel::rollback::Log;
use crate::kernel::state::Frame;

/// A worker's event set, log and counts, which its mail, its claims and its batches all work on.
pub(crate) struct Core<'a> {
    pub(crate) phase: &'a Phase<'a>,
    pub(crate) place: Place,
    pub(crate) events: OwnEvents<'a>,
    /// The worker's own log. Other workers of its pool lock it to undo events that this worker has executed.
    pub(crate) log: &'a Mutex<Log>,
    pub(crate) state: &'a mut WorkerState,
    pub(crate) horizons: Horizons,
    pub(crate) frame: Frame<'a>,
    pub(crate) indicator: &'a ActivityIndicator,
    /// Whether a handler has failed with no state saved, so that the worker takes no more events. It is a copy of
    /// [`Log::is_stopped`] that can be read without the log's lock.
    pub(crate) is_stopped: bool,
}

impl<'a> Core<'a> {
    pub(crate) fn new(phase: &'a Phase<'a>, events: OwnEvents<'a>, state: &'a mut WorkerState) -> Self {
        let place = phase.placement.places()[events.worker()];
        let (log, indicator) = (&phase.logs[place.id.index()], &phase.indicators[place.id.index()]);
        let frame = Frame::for_run(phase.options).showing_saves_on(&indicator.is_saving);
        Self { phase, place, events, log, state, horizons: Horizons::new(), frame, indicator, is_stopped: false }
    }

    /// The worker's number.
    pub(crate) fn id(&self) -> usize {
        self.place.id.index()
    }

    /// Takes mail into the event set. Of a publication, that is this worker's deliveries. The run fails if an event
    /// comes too late.
    pub(crate) fn accept(&mut self, mail: impl Iterator<Item = Event>) {
        let (phase, me) = (self.phase, self.id());
        for event in mail {
            phase.world.unwrap_mail(event, me, phase.placement, |message| {
                let stamp = message.stamp();
                self.horizons.passed(stamp).inspect(|&passed| phase.reject_late(stamp, me, passed));
                self.events.push(message);
            });
        }
    }

    /// Records that a policy has chosen a new value for this worker.
    pub(crate) fn decide(&mut self, policy: &'static str, value: f64) {
        let (time, worker) = (self.horizons.committed().time, Some(self.place.id.0));
        self.state.commits.decide(Decision { time, worker, policy, value });
    }
}
