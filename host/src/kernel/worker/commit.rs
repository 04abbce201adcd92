//! Making a worker's events final, and reporting their output to the supervisor.

use super::Core;
use crate::kernel::base::Stamp;
use crate::kernel::output::{Activity, Report};
use crate::kernel::phase::Ending;

/// The measured load counts half after this many ticks, so that a plan is made from the recent load.
const HALF_LIFE: u64 = 32;

/// Commits one worker's events, and sends its reports to the supervising thread.
pub(super) struct Committer<'a> {
    send_report: &'a mut dyn FnMut(Report),
    /// The supervisor's tick that the last report answered.
    reported_tick: u64,
    /// The tick at which the measured load was last halved.
    aged_tick: u64,
}

impl<'a> Committer<'a> {
    pub(super) fn new(send_report: &'a mut dyn FnMut(Report)) -> Self {
        Self { send_report, reported_tick: 0, aged_tick: 0 }
    }

    /// Commits the worker's events before a horizon. Halts the phase and returns false if the horizon has passed a
    /// fault or the fence.
    pub(super) fn commit(&mut self, core: &mut Core, horizon: Stamp) -> bool {
        let (control, mut log) = (core.phase.control, core.log.lock());
        let (fence, collected) = (control.fence(), core.horizons.collected());
        let horizon = core.horizons.commit(horizon.min(fence.next()));
        log.make_final(horizon.min(fence));
        if log.first_fault().is_some_and(|fault| fault < horizon) {
            control.halt(Ending::AtFault);
            return false;
        }
        let may_lag = core.events.is_by_region()
            && (1..log.allowance_for_events(control.allowance()) / 2).contains(&log.uncommitted);
        if horizon > collected && (!may_lag || core.state.slicer.is_worth_collecting(collected, horizon)) {
            core.horizons.note_collection();
            log.commit(horizon, &mut core.state.commits);
            core.state.saver.commit(horizon, control.allowance());
        }
        let uncommitted = log.uncommitted;
        drop(log);
        if horizon > fence {
            control.halt(Ending::AtFence);
            return false;
        }
        self.report_if_due(core, uncommitted);
        true
    }

    fn report_if_due(&mut self, core: &mut Core, uncommitted: u64) {
        let (phase, me, tick) = (core.phase, core.id(), core.phase.control.ticks());
        if tick >= self.aged_tick + HALF_LIFE && phase.is_balanced {
            self.aged_tick += HALF_LIFE;
            core.state.age_load();
        }
        if tick != self.reported_tick || core.state.commits.has_much_to_report() || phase.options.is_inline {
            self.reported_tick = tick;
            core.state.saver.changed_choices().into_iter().for_each(|(policy, value)| core.decide(policy, value));
            core.indicator.show(Activity::Output);
            core.indicator.output.set_running(true);
            // The first worker reports the size of the shared queue, so that it counts once.
            let queued = phase.queue.filter(|_| me == 0).map_or(0, |queue| queue.lock().pending.len());
            let (horizon, pending) = (core.horizons.collected(), core.events.len() + queued);
            (self.send_report)(core.state.take_report(me, horizon, uncommitted, pending));
            core.indicator.output.set_running(false);
            core.indicator.show(Activity::Committing);
        }
    }
}
