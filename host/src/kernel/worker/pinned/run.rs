//! Running a batch of pinned regions' events: the hot path.

use std::time::Instant;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::Ran;

use super::streak::Streak;
use crate::kernel::base::Event;
use crate::kernel::output::Activity;
use crate::kernel::policy::Timing;
use crate::kernel::rollback::{Log, RecordId, Sends, Status};
use crate::kernel::state::STREAK;
use crate::kernel::worker::Worker;
use crate::kernel::worker::worker_state::WorkerState;

/// How many events ahead an entity is prefetched: about one trip to memory.
pub(crate) const PREFETCH_DISTANCE: usize = 16;

impl Worker<'_> {
    pub(crate) fn run(&mut self, bound: Stamp, budget: u32, for_good: bool) -> Option<Ran> {
        let timing = if self.phase.is_balanced { self.state.meter.next_batch() } else { Timing::No };
        if timing == Timing::No {
            return self.run_untimed(bound, budget, for_good);
        }
        let began = Instant::now();
        let ran = if timing == Timing::EachEvent {
            self.run_timing_each(bound, budget, for_good)?
        } else {
            self.run_untimed(bound, budget, for_good)?
        };
        self.state.meter.note_batch(ran.executed, began.elapsed().as_secs_f64());
        Some(ran)
    }

    #[inline(never)]
    fn run_timing_each(&mut self, bound: Stamp, budget: u32, for_good: bool) -> Option<Ran> {
        let (mut all, mut last) = (Ran { executed: 0, met_straggler: false }, Instant::now());
        while all.executed < budget && !all.met_straggler {
            let region = self.state.pending.peek().map(|next| next.to.region);
            let ran = self.run_untimed(bound, 1, for_good)?;
            all = Ran { executed: all.executed + ran.executed, ..ran };
            let Some(region) = region.filter(|_| ran.executed > 0) else { break };
            let now = Instant::now();
            self.state.meter.note_event(self.phase.placement.blocks.of(region), (now - last).as_secs_f64());
            last = now;
        }
        Some(all)
    }

    fn run_untimed(&mut self, bound: Stamp, budget: u32, for_good: bool) -> Option<Ran> {
        let control = &self.phase.control;
        if self.place.pool_size > 1 || self.phase.queue.is_some() || self.tentative.earliest() < Stamp::NEVER {
            self.reject("ran a batch on a worker that shares its regions or has tentative events".into());
        }
        if control.is_halted() {
            return None;
        }
        if self.state.suits_slices {
            self.has_speculated |= !for_good;
            self.state.pending.arrange(!self.has_speculated);
        }
        let mut log = self.log.lock();
        let bound = bound.min(control.fence());
        let ran = if log.is_stopped {
            Ran { executed: 0, met_straggler: false }
        } else if for_good && log.uncommitted == 0 {
            self.state.saver.forget();
            self.run_in_turn::<false>(&mut log, bound, budget, false)
        } else {
            // An event that is safe is logged all the same while earlier ones are uncommitted, to commit in order.
            match control.allowance().saturating_sub(log.uncommitted) {
                room if for_good || room >= budget.into() => self.run_logged(&mut log, bound, budget, !for_good),
                0 => self.run_logged(&mut log, bound.min(self.horizon), budget, true),
                room => self.run_logged(&mut log, bound, room as u32, true),
            }
        };
        self.is_stopped = log.is_stopped;
        Some(ran)
    }

    #[inline(always)]
    fn run_in_turn<const LOGGED: bool>(&mut self, log: &mut Log, bound: Stamp, budget: u32, speculates: bool) -> Ran {
        let ran = if self.state.pending.is_by_region() {
            self.run_slices::<LOGGED>(log, bound, budget, speculates)
        } else {
            self.run_batch::<LOGGED>(log, bound, budget)
        };
        self.state.executed += u64::from(ran.executed);
        ran
    }

    /// Runs logged events, past any stragglers that need no rollback.
    fn run_logged(&mut self, log: &mut Log, bound: Stamp, budget: u32, speculates: bool) -> Ran {
        let began = self.state.saver.begin_batch();
        let mut ran = self.run_in_turn::<true>(log, bound, budget, speculates);
        self.state.saver.end_batch(began, ran.executed, log);
        while ran.met_straggler && self.state.saver.checks_stragglers() && self.absorb(log) {
            let more = self.run_in_turn::<true>(log, bound, budget - ran.executed, speculates);
            ran = Ran { executed: ran.executed + more.executed, ..more };
        }
        ran
    }

    /// Tries to deal with the straggler that a batch stopped at.
    #[cold]
    fn absorb(&mut self, log: &mut Log) -> bool {
        self.indicator.show(Activity::Undoing);
        let Some(straggler) = self.state.pending.pop_if(|_| true) else { return false };
        let mut region = self.enter(straggler.to.region);
        let added = self.state.saver.absorb(&straggler, &mut region, (log, &mut self.frame), &mut self.scratch);
        match added {
            Some(records) => self.state.executed += u64::from(records),
            None => self.state.pending.push(straggler),
        }
        self.finish_rollback(0);
        self.indicator.show(Activity::Handling);
        added.is_some()
    }

    /// Runs events with or without logging them.
    ///
    /// They go in *streaks*. Within one, each event comes straight from the sorted bucket and the sends pile up; it
    /// lasts while the next event is earlier than the bound, than anything unsorted and than all of those sends.
    /// The model takes a streak in one call where it can.
    #[inline(never)]
    pub(crate) fn run_batch<const LOGGED: bool>(&mut self, log: &mut Log, bound: Stamp, budget: u32) -> Ran {
        let api = self.phase.world.model().streak_api.filter(|_| !(LOGGED && self.state.saver.is_tracking()));
        let Some(api) = api else { return self.run_singly::<LOGGED>(log, bound, budget) };
        let (mut all, mut declined) = (Ran { executed: 0, met_straggler: false }, 1u32);
        while all.executed < budget && !all.met_straggler && !log.is_stopped {
            let left = budget - all.executed;
            let singly = match self.run_streak::<LOGGED>(api, log, bound, left) {
                Streak::Ran(executed) => {
                    (all.executed, declined) = (all.executed + executed, 1);
                    continue;
                }
                Streak::NotDue => 1,
                // The next ones are ever more likely to be declined too.
                Streak::Declined => {
                    declined = (4 * declined).min(4 * STREAK as u32);
                    left.min(declined / 4)
                }
            };
            let ran = self.run_singly::<LOGGED>(log, bound, singly);
            all = Ran { executed: all.executed + ran.executed, ..ran };
            if ran.executed < singly {
                break;
            }
        }
        all
    }

    /// The same, with a call for each event.
    #[inline(never)]
    fn run_singly<const LOGGED: bool>(&mut self, log: &mut Log, bound: Stamp, budget: u32) -> Ran {
        let (phase, safe) = (self.phase, self.safe);
        let Self { state, frame, effects, outbox, early_antis, .. } = self;
        let (state, world) = (&mut **state, phase.world);
        let (is_large, is_tracked) = (world.is_large(), state.saver.is_tracking());
        let (mut executed, mut stop) = (0, None);
        while executed < budget && stop.is_none() {
            let Some(mut event) = state.pending.pop_if(|next| next.stamp() <= bound) else { break };
            let mut limit = bound.time.min(state.pending.sorted_until());
            let end = executed
                + (budget - executed).min(if LOGGED { log.make_room().min(STREAK as u32) } else { STREAK as u32 });
            let routed = if LOGGED { log.effects().sends.len() } else { 0 };
            let mut seen = routed;
            loop {
                if is_large && let Some(soon) = state.pending.ahead(PREFETCH_DISTANCE) {
                    world.prefetch(soon.to);
                    soon.prefetch_payload();
                }
                debug_assert_eq!(phase.placement.owner(&event), self.place.id.index());
                // SAFETY: the event is from this worker's set, and `run` has checked that it is alone in its pool.
                let mut region = unsafe { world.pinned(event.to.region) };
                if event.is_anti() {
                    stop = meet_anti(event, region.last(), log, state, early_antis);
                    break;
                } else if !region.has_retracted(&event) {
                    // A straggler is noticed here and not when it arrives, since by now its region is in the cache.
                    if LOGGED && !region.is_surely_before(&event) && log.is_straggler(region.last(), &event) {
                        state.pending.push(event);
                        stop = Some(Stop::Straggler);
                        break;
                    }
                    executed += 1;
                    if LOGGED {
                        if is_tracked {
                            state.saver.execute(event, safe, &mut region, log, frame);
                        } else {
                            log.execute(event, Status::Speculative, safe, &mut region, frame);
                        }
                        if log.is_stopped {
                            stop = Some(Stop::Fault);
                            break;
                        }
                    } else if region.handle(&event, frame, effects, false) {
                        log.final_time = event.time;
                        state.commits.enter_for_good(&event, effects);
                    } else {
                        log.stop_at(event, frame.take_fault());
                        effects.sends.truncate(seen);
                        effects.deltas.clear();
                        effects.rows.clear();
                        stop = Some(Stop::Fault);
                        break;
                    }
                    let sends = if LOGGED { &log.effects().sends } else { &effects.sends };
                    limit = sends[seen..]
                        .iter()
                        .fold(limit, |limit, send| if send.time < limit { send.time } else { limit });
                    seen = sends.len();
                }
                if executed == end {
                    break;
                }
                let Some(next) = state.pending.pop_before(limit) else { break };
                event = next;
            }
            outbox.route_all(
                Sends::since(routed, if LOGGED { log.effects() } else { effects }),
                phase.placement,
                &mut state.pending,
            );
            effects.sends.clear();
            effects.long_payloads.clear();
        }
        Ran { executed, met_straggler: stop == Some(Stop::Straggler) }
    }
}

/// Why a batch ends early.
#[derive(PartialEq)]
enum Stop {
    Straggler,
    Fault,
}

#[cold]
fn meet_anti(
    anti: Event,
    last: RecordId,
    log: &mut Log,
    state: &mut WorkerState,
    early_antis: &mut Vec<Event>,
) -> Option<Stop> {
    if state.pending.annihilate(&anti) {
        None
    } else if log.is_straggler(last, &anti) {
        state.pending.push(anti);
        Some(Stop::Straggler)
    } else {
        early_antis.push(anti);
        None
    }
}
