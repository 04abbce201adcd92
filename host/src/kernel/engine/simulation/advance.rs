//! Moving a run forward: phases, the rests that end them, and the new plans in between.

use std::time::Instant;

use super::Simulation;
use crate::kernel::base::{Failure, Stamp, describe};
use crate::kernel::comm::{Reader, Topic};
use crate::kernel::engine::peers::{Request, reply};
use crate::kernel::engine::planner::{Measured, reason_for};
use crate::kernel::output::{Decision, Supervisor};
use crate::kernel::phase::Ending;
use crate::kernel::placement::Placement;
use crate::kernel::policy::{AutoTuner, Choice};
use crate::kernel::worker::Synchronizer;

impl Simulation {
    /// Runs to a time that is not past the end, or until the supervisor asks for a rest. Returns the time reached:
    /// exactly the events at or before it have happened, and their output has been handed over. The one
    /// exception is a rest [within an instant](Self::is_within_instant).
    pub fn advance(&mut self, to: f64, supervisor: &mut dyn Supervisor) -> Result<f64, Failure> {
        assert!((self.time..=self.options.until).contains(&to));
        let outcome = self.failure.take().map_or_else(|| self.lead(to, supervisor), Err);
        outcome.inspect_err(|failure| self.failure = Some(failure.clone()))
    }

    fn lead(&mut self, to: f64, supervisor: &mut dyn Supervisor) -> Result<f64, Failure> {
        loop {
            self.peers.tell_all(&Request::Phase(to));
            self.run_phase(to, supervisor).map_err(|failure| self.blame(failure))?;
            if self.is_within_instant {
                return Ok(self.time);
            }
            let (is_over, goes_on) = (self.monitor.is_rest_wanted() || self.time >= to, self.time < self.options.until);
            if let Some(choice) = self.monitor.tuner.as_ref().and_then(AutoTuner::wanted).filter(|_| goes_on) {
                self.peers.tell_all(&Request::Switch(choice));
                self.switch(choice)?;
            } else if !is_over || (self.monitor.balancer.wants_a_plan() && goes_on) {
                self.peers.tell_all(&Request::Replan);
                self.replan()?;
            }
            if is_over {
                return Ok(self.time);
            }
        }
    }

    /// On any other rank than the leader, does this rank's part of the run until the leader drops its simulation. The
    /// supervisor gets no output. All ranks fail alike, and a failure is for the leader to report.
    pub fn follow(&mut self, supervisor: &mut dyn Supervisor) {
        let ranks = self.options.ranks.clone();
        loop {
            match Reader::new(&ranks.receive(Topic::Request, 0)).take() {
                Request::End => return,
                Request::Phase(to) => _ = self.run_phase(to, supervisor),
                Request::Replan => _ = self.replan(),
                Request::Switch(choice) => _ = self.switch(choice),
                Request::Regions(from) => reply(&ranks, self.local.write_regions(from), |all, to| to.put_bytes(&all)),
                Request::Marks(from, since) => {
                    reply(&ranks, self.local.draw(from, since, self.time), |all, to| to.put(&all))
                }
                Request::Pending => reply(&ranks, self.local.count_pending(), |count, to| to.put(&count)),
                Request::Observations => reply(&ranks, Ok(self.local.observations()), |all, to| to.put(&all)),
                Request::Finish(from) => reply(&ranks, self.local.finish(from, self.time), |all, to| to.put(&all)),
                Request::Messages => reply(&ranks, self.local.contents().1.messages(), |all, to| to.put_events(all)),
            }
        }
    }

    /// Runs until the next rest.
    fn run_phase(&mut self, to: f64, supervisor: &mut dyn Supervisor) -> Result<(), Failure> {
        match self.local.run_phase(self.time..to, self.planner.sync(), &mut self.monitor, supervisor) {
            (Ending::AtFence, fence) => self.come_to_rest(fence, supervisor),
            (Ending::AtFault, _) => Err(self.stop_at_fault(supervisor)),
            (Ending::Broken(failure), _) => {
                self.exchange_statuses(|| supervisor.peak_bytes());
                Err(failure)
            }
        }
    }

    /// Commits what lies within the fence, and undoes what lies beyond it.
    fn come_to_rest(&mut self, fence: Stamp, supervisor: &mut dyn Supervisor) -> Result<(), Failure> {
        self.local.commit(fence.next(), &mut self.monitor.collector);
        self.local.undo_uncommitted();
        // The workers report again, so that what was undone just now counts as wasted.
        self.local.commit(fence.next(), &mut self.monitor.collector);
        self.exchange_statuses(|| supervisor.peak_bytes());
        // Each worker checks the horizons that it commits, but one worker's horizon is enough to end a phase.
        if let Some((first, worker)) = self.first_pending().filter(|&(first, _)| first <= fence) {
            let (time, first) = (fence.time, describe(first));
            return Err(Failure::Synchronizer(format!(
                "committed time {time} while an event at {first} was pending on worker {worker}"
            )));
        } else if !self.local.is_clean() || !self.peers.statuses().all(|rank| rank.is_clean) {
            return Err(Failure::Synchronizer(format!(
                "committed time {} while earlier events were unfinished",
                fence.time
            )));
        }
        (self.time, self.is_within_instant) = (fence.time, self.next_time() == fence.time);
        let last = if self.is_within_instant { fence } else { Stamp::end_of(fence.time) };
        self.monitor.collector.hand_on(last.next(), supervisor)?;
        self.monitor.collector.counters(self.time).map(drop)
    }

    /// Hands on the output that precedes the first fault, and describes the fault.
    fn stop_at_fault(&mut self, supervisor: &mut dyn Supervisor) -> Failure {
        let faults = self.options.ranks.gather(self.local.take_first_fault()).into_iter().flatten();
        let (event, repeat, cause) = faults.min().expect("a committed fault is never undone");
        self.local.commit(event.stamp().next(), &mut self.monitor.collector);
        self.exchange_statuses(|| supervisor.peak_bytes());
        self.monitor.collector.forget_rows_after(&event, repeat);
        let earlier = self.monitor.collector.hand_on(event.stamp().next(), supervisor).err();
        earlier.unwrap_or_else(|| self.local.contents().0.model().fault(&event, cause))
    }

    /// Adds the name of the synchronizer to its failure.
    fn blame(&self, failure: Failure) -> Failure {
        match failure {
            Failure::Synchronizer(what) => {
                let chooser = if self.monitor.tuner.is_some() { ", which auto had chosen," } else { "" };
                Failure::Synchronizer(format!("{}{chooser} {what}", self.planner.sync().name))
            }
            failure => failure,
        }
    }

    /// What has happened under the current plan on all ranks. The workers then measure afresh.
    fn measure(&mut self) -> Measured {
        let now = self.monitor.reading(self.time);
        self.planner.measure(self.local.end_plan(), now, self.monitor.balancer.cost(now.pending))
    }

    fn adopt(&mut self, placement: Placement) -> Result<(), Failure> {
        let (time, value) = (self.time, self.local.adopt(placement, self.time)? as f64);
        self.monitor.collector.decisions.push(Decision { time, worker: None, policy: "blocks moved", value });
        Ok(())
    }

    /// Gets a new plan from the measured load.
    fn replan(&mut self) -> Result<(), Failure> {
        let (measured, owners) = (self.measure(), self.local.placement().owners());
        let load = measured.load.clone();
        let placement = self.planner.replan(measured, &owners).map_err(|failure| self.blame(failure))?;
        self.monitor.balancer.note_plan(&load, &owners, &placement.owners());
        self.adopt(placement)
    }

    /// Takes up the auto-tuner's choice. If that has no plan, the synchronizer that runs stays.
    fn switch(&mut self, choice: Choice) -> Result<(), Failure> {
        let (began, now, fresh) = (Instant::now(), self.monitor.reading(self.time), self.measure());
        match self.planner.switch(choice, fresh, self.local.placement()) {
            Ok(placement) => {
                self.adopt(placement)?;
                self.monitor.balancer.note_switch();
                let seconds = began.elapsed().as_secs_f64();
                self.monitor.tuner.iter_mut().for_each(|tuner| tuner.note_switch(now, Some(seconds)));
                Ok(())
            }
            Err(refusal) => {
                self.monitor.tuner.iter_mut().for_each(|tuner| tuner.note_refusal(now, reason_for(refusal.clone())));
                // The synchronizer that refused may be the one that runs, asked about other threads, so it plans again.
                let fresh = self.measure();
                let placement = self.planner.switch(self.planner.choice(), fresh, self.local.placement())?;
                self.adopt(placement)
            }
        }
    }

    /// At rest, hands the run to another synchronizer. If that has no plan for the run, the old one stays.
    pub fn replace_sync(&mut self, sync: Synchronizer) -> Result<(), Failure> {
        let placement = self.planner.replace(sync, self.options.threads)?;
        self.monitor.tuner = None;
        self.measure();
        self.adopt(placement)
    }
}
