//! A worker as the sum of its parts, and the calls that involve several of them.

use warphost_sdk::abi::sync::{Figures, Group, Ran, Tally};

use super::Core;
use super::commit::Committer;
use super::mail::Mail;
use super::pinned::RunRequest;
use super::pool::{Access, Claims};
use crate::kernel::base::{Event, Stamp, describe};
use crate::kernel::comm::Participant;
use crate::kernel::config::Perturbation;
use crate::kernel::output::{Activity, Report};

/// One worker during a phase. A synchronizer calls it through the tables in `abi`.
pub(crate) struct Worker<'a> {
    pub(super) core: Core<'a>,

    pub(super) mail: Mail<'a>,
    pub(super) claims: Claims<'a>,
    pub(super) perturbation: Perturbation,
    committer: Committer<'a>,
    /// The worker's place in the rounds of the commit horizon.
    participant: Participant,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(core: Core<'a>, send_report: &'a mut dyn FnMut(Report)) -> Self {
        let Core { phase, place, .. } = core;
        core.indicator.present.set_running(true);
        core.state.slicer.begin_phase();
        let perturbation = Perturbation::new(phase.options, core.state.counts.executed() ^ u64::from(place.id.0) << 48);
        let (mail, claims) = (Mail::new(phase, place), Claims::new(phase, place));
        let (committer, participant) = (Committer::new(send_report), Participant::default());
        Self { core, mail, claims, perturbation, committer, participant }
    }

    /// Ends the worker's part in a phase. Its held sends go with it, since their senders lie past the fence.
    pub(crate) fn leave(mut self) {
        self.claims.give_back(&mut self.core, &mut self.mail);
        self.mail.close(&mut self.core);
        self.core.indicator.show(Activity::Resting);
        self.core.indicator.present.set_running(false);
    }

    /// The latest commit horizon that this worker could agree to, leaving aside the mail that it has posted. Each part
    /// in which an event can wait answers for itself.
    ///
    /// A fault holds the horizon just after its own stamp. So nothing later commits anywhere, and once the fault is
    /// final, all faults that might precede it in the order are known. A stopped worker's pending events no longer
    /// count.
    fn earliest(&mut self) -> Stamp {
        let log = self.core.log.lock();
        let held = log.first_fault().map_or(Stamp::NEVER, Stamp::next).min(self.claims.earliest());
        if log.is_stopped {
            return held;
        }
        drop(log);
        held.min(self.mail.earliest()).min(self.core.events.peek().map_or(Stamp::NEVER, Event::stamp))
    }

    /// Runs a batch. `None` if the phase is over.
    pub(super) fn run(&mut self, request: RunRequest) -> Option<Ran> {
        let Self { core, mail, claims, .. } = self;
        let (false, Access::Pinned(pinned)) = (claims.earliest() < Stamp::NEVER, &mut claims.access) else {
            core.phase.reject("ran a batch on a worker that shares its regions or has tentative events".into());
            return None;
        };
        (!core.phase.control.is_halted()).then(|| pinned.run(core, mail, request))
    }

    /// Gives this worker's share to the commit horizon if a round awaits it, and returns any new horizon.
    pub(super) fn poll_horizon(&mut self) -> Option<Stamp> {
        let comm = self.core.phase.comm;
        if !comm.awaits_share(&self.participant) {
            return None;
        }
        self.mail.post(&self.core);
        self.mail.collect(&mut self.core);
        let earliest = self.earliest().min(self.mail.take_posted(None));
        let horizon = comm.share_horizon(&mut self.participant, earliest)?;
        // The workers of a pool hear of a horizon at different times, and one that has not may still undo the others'
        // events.
        let is_delivered = self.core.place.pool_size == 1 && self.mail.flows_freely();
        self.core.horizons.set_delivered(is_delivered.then_some(horizon));
        self.mail.collect(&mut self.core);
        Some(horizon)
    }

    /// Waits for a group and combines one share from each member. `None` if the phase is over.
    pub(super) fn reduce(&self, group: Group, share: Tally) -> Option<Tally> {
        let Core { phase, place, indicator, .. } = self.core;
        if phase.control.is_halted() {
            return None;
        }
        indicator.show(Activity::Waiting);
        // The stopwatch starts here, so that the last worker to arrive reads no clock.
        let tally = phase.comm.reduce(group, place, share, || {
            indicator.waiting.set_running(true);
            phase.control.is_halted()
        });
        indicator.waiting.set_running(false);
        tally
    }

    /// Waits for a group and finds its earliest pending stamp. Mail posted before the group last agreed was collected
    /// right after that, and the sender counts any mail since.
    pub(super) fn agree_on_next(&mut self, group: Group) -> Option<Stamp> {
        if group == Group::All {
            // Mail for other ranks leaves with the rank's tally.
            self.mail.post(&self.core);
            self.mail.collect(&mut self.core);
        } else {
            self.mail.exchange(&mut self.core);
        }
        let earliest = self.mail.take_posted(Some(group)).min(self.earliest());
        let agreed = self.reduce(group, Tally { earliest, sum: 0 })?.earliest;
        self.core.indicator.show(Activity::Mail);
        self.mail.collect(&mut self.core);
        if (group == Group::All || self.core.place.pool_size == self.core.place.workers) && self.mail.flows_freely() {
            self.core.horizons.set_delivered(Some(agreed));
        }
        Some(agreed)
    }

    /// Waits until there may be something to do. False if the phase is over.
    pub(super) fn wait(&mut self) -> bool {
        let Core { phase, place, indicator, .. } = self.core;
        self.mail.post(&self.core);
        phase.comm.flush();
        indicator.show(Activity::Waiting);
        phase.comm.wait_until(place, || {
            let is_ready = phase.comm.is_wanted(place, &self.participant) || self.mail.has_queue_changed();
            indicator.waiting.set_running(!is_ready);
            is_ready
        });
        !phase.control.is_halted()
    }

    /// Commits the events before a horizon that the synchronizer vouches for. False if the phase is over.
    pub(super) fn commit(&mut self, horizon: Stamp) -> bool {
        let (phase, me, earliest) = (self.core.phase, self.core.id(), self.earliest());
        if horizon > earliest && !phase.control.is_halted() {
            let (horizon, pending) = (describe(horizon), describe(earliest));
            phase.reject(format!("committed up to {horizon} on worker {me} while an event at {pending} was pending"));
        }
        if phase.control.is_halted() || !self.committer.commit(&mut self.core, horizon) {
            return false;
        }
        let has_timers = !phase.world.model().created.timers.is_empty();
        let is_retracted =
            has_timers.then_some(|event: &Event| self.claims.access.is_surely_retracted(phase, me, event));
        let prefetch = |entity| phase.world.prefetch(entity);
        match phase.queue {
            None => self.core.events.purge_if_due(prefetch, is_retracted),
            // One worker is enough to purge the shared queue.
            Some(queue) if me == 0 => queue.lock().pending.purge_if_due(prefetch, is_retracted),
            Some(_) => {}
        }
        true
    }

    pub(super) fn figures(&mut self) -> Figures {
        let (log, Core { phase, events, state, horizons, .. }) = (self.core.log.lock(), &mut self.core);
        let (ahead, oldest) = match events.is_by_region() && state.slicer.is_in_use() {
            true => state.slicer.ahead(horizons.committed(), state.counts.executed()),
            false => (log.uncommitted, log.oldest()),
        };
        let ((executed, committed), uncommitted) = (state.under_plan(), log.uncommitted);
        let (ahead, allowance) = (ahead.min(uncommitted), log.allowance_for_events(phase.control.allowance()));
        Figures { executed, committed, uncommitted, ahead, oldest, allowance }
    }
}
