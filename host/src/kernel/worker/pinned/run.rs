//! Serving a synchronizer's call to run events: choosing how they are executed, and measuring what they cost.

use std::time::Instant;

use warphost_sdk::abi::sync::Ran;

use super::batch::{Batch, NOTHING_RAN};
use crate::kernel::base::Stamp;
use crate::kernel::model::Model;
use crate::kernel::output::Activity;
use crate::kernel::policy::Timing;
use crate::kernel::rollback::Rewind;
use crate::kernel::state::{EffectBuffer, PinnedRegions};
use crate::kernel::worker::core::Core;
use crate::kernel::worker::mail::Mail;

/// A synchronizer's call to execute up to `budget` events within a bound, for good or speculatively.
#[derive(Clone, Copy)]
pub(crate) struct RunRequest {
    pub(crate) bound: Stamp,
    pub(crate) budget: u32,
    pub(crate) for_good: bool,
}

/// A worker that is alone in its pool.
pub(crate) struct Pinned<'a> {
    regions: PinnedRegions<'a>,
    /// Where the effects of events that run for good go.
    effects: EffectBuffer,
}

impl<'a> Pinned<'a> {
    pub(crate) fn new(regions: PinnedRegions<'a>, model: &Model) -> Self {
        Self { regions, effects: EffectBuffer::new(model) }
    }

    pub(crate) fn regions(&mut self) -> &mut PinnedRegions<'a> {
        &mut self.regions
    }

    /// Serves a request. Some calls are timed for the balancer.
    pub(crate) fn run(&mut self, core: &mut Core<'a>, mail: &mut Mail<'a>, request: RunRequest) -> Ran {
        let timing = if core.phase.is_balanced { core.state.meter.next_batch() } else { Timing::No };
        if timing == Timing::No {
            return self.run_batch(core, mail, request);
        }
        let (began, budget) = (Instant::now(), if timing == Timing::EachEvent { 1 } else { request.budget });
        let (mut last, mut all) = (began, NOTHING_RAN);
        while all.executed < request.budget && !all.met_straggler && !core.phase.control.is_halted() {
            let region = core.events.peek().map(|next| next.to.region);
            let ran = self.run_batch(core, mail, RunRequest { budget, ..request });
            all = Ran { executed: all.executed + ran.executed, ..ran };
            let Some(region) = region.filter(|_| ran.executed > 0 && timing == Timing::EachEvent) else { break };
            let now = Instant::now();
            core.state.meter.note_event(core.phase.placement.blocks.of(region), (now - last).as_secs_f64());
            last = now;
        }
        core.state.meter.note_batch(all.executed, began.elapsed().as_secs_f64());
        all
    }

    /// Executes one batch, for good if the request and the log allow that and otherwise logged. The batch stops at a
    /// straggler and leaves it pending: the synchronizer then claims it and has its region rolled back, in
    /// `pool::claims`.
    fn run_batch(&mut self, core: &mut Core<'a>, mail: &mut Mail<'a>, request: RunRequest) -> Ran {
        let RunRequest { bound, budget, for_good } = request;
        core.state.slicer.wants_events_by_region(for_good).inspect(|&by_region| core.events.arrange(by_region));
        let (control, log) = (core.phase.control, &mut *core.log.lock());
        let (bound, Self { regions, effects }) = (bound.min(control.fence()), self);
        let (speculates, last_for_good) = (!for_good, Stamp::ZERO.previous());
        core.frame.set_certain(Some(if for_good { Stamp::NEVER } else { core.horizons.safe() }));
        let ran = if log.is_stopped {
            NOTHING_RAN
        } else if for_good && log.uncommitted == 0 {
            core.state.saver.forget();
            let batch = &mut Batch::<false> { core, mail, regions, log, effects, speculates, last_for_good };
            let ran = advance(batch, bound, budget);
            batch.log.make_final(batch.last_for_good);
            batch.core.horizons.note_for_good(batch.last_for_good);
            ran
        } else {
            // While earlier events are uncommitted, even events that run for good are logged, so that they commit in
            // order.
            let (bound, budget) = match log.allowance_left(control.allowance()) {
                // Speculation stays within the allowance. With no room left, only events at the commit horizon may run.
                room if for_good || room >= budget.into() => (bound, budget),
                0 => (bound.min(core.horizons.committed()), budget),
                room => (bound, room as u32),
            };
            log.make_room();
            advance_logged(&mut Batch { core, mail, regions, log, effects, speculates, last_for_good }, bound, budget)
        };
        core.frame.set_certain(None);
        core.is_stopped = log.is_stopped;
        ran
    }
}

/// Executes a batch in the way that its events are kept: in one order, or by region.
#[inline(always)]
fn advance<const LOGGED: bool>(batch: &mut Batch<LOGGED>, bound: Stamp, budget: u32) -> Ran {
    let ran = match batch.core.events.is_by_region() {
        true => batch.execute_in_slices(bound, budget),
        false => batch.execute(bound, budget, false),
    };
    batch.core.state.counts.add_executed(ran.executed);
    ran
}

/// Executes a logged batch, and goes on past any straggler that a straggler check finds to need no rollback.
fn advance_logged(batch: &mut Batch<true>, bound: Stamp, budget: u32) -> Ran {
    let began = batch.core.state.saver.begin_batch();
    let mut ran = advance(batch, bound, budget);
    batch.core.state.saver.end_batch(began, ran.executed, batch.log);
    while ran.met_straggler && batch.core.state.saver.checks_stragglers() && absorb_straggler(batch) {
        let more = advance(batch, bound, budget - ran.executed);
        ran = Ran { executed: ran.executed + more.executed, ..more };
    }
    ran
}

/// Tries to fit the straggler that a batch has stopped at into its region's history. If that fails, it stays pending.
#[cold]
fn absorb_straggler(Batch { core, mail, regions, log, .. }: &mut Batch<true>) -> bool {
    core.indicator.show(Activity::Undoing);
    let Some(straggler) = core.events.pop_if(|_| true) else { return false };
    let (region, frame) = (&mut regions.enter(straggler.to.region), &mut core.frame);
    let added = core.state.saver.absorb(&straggler, Rewind { region, log, frame, undone: mail.undone() });
    match added {
        Some(records) => core.state.counts.add_executed(records),
        None => core.events.push(straggler),
    }
    mail.finish_rollback(core);
    core.indicator.show(Activity::Handling);
    added.is_some()
}
