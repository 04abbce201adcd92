//! A streak of events in one call to the model.

use std::mem::MaybeUninit;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::streak::StreakApi;

use crate::kernel::rollback::{Log, Sends};
use crate::kernel::state::STREAK;
use crate::kernel::worker::Worker;

/// What came of offering one.
pub(crate) enum Streak {
    /// This many events were executed, and perhaps some retracted timers were dropped.
    Ran(u32),
    /// The next event is not in the sorted bucket, or is not before the bound's time.
    NotDue,
    /// It needs the host's own attention.
    Declined,
}

impl Worker<'_> {
    #[inline(always)]
    pub(crate) fn run_streak<const LOGGED: bool>(
        &mut self,
        api: &StreakApi,
        log: &mut Log,
        bound: Stamp,
        budget: u32,
    ) -> Streak {
        let Self { phase, state, frame, effects, outbox, safe, .. } = self;
        let state = &mut **state;
        let (sorted, until) = state.pending.sorted();
        let limit = bound.time.min(until);
        match sorted.last() {
            Some(first) if LOGGED && first.time <= safe.time => return Streak::Declined,
            Some(first) if first.time < limit => {}
            _ => return Streak::NotDue,
        }
        let most = budget.min(if LOGGED { log.make_room() } else { u32::MAX }) as usize;
        let (mut room, routed) =
            ([const { MaybeUninit::uninit() }; STREAK], if LOGGED { log.effects().sends.len() } else { 0 });
        let tools = (&mut *frame, if LOGGED { log.effects_mut() } else { &mut *effects }, LOGGED);
        // SAFETY: the events are from this worker's set, and `run` has checked that it is alone in its pool.
        let (outcomes, handled) = unsafe {
            phase.world.handle_streak(
                api,
                (sorted, limit, state.slicer.is_cached),
                tools,
                &mut room[..most.min(STREAK)],
            )
        };
        let Some((last, earlier)) = outcomes.split_last() else { return Streak::Declined };

        let done = if handled { outcomes } else { earlier };
        let mut executed =
            if LOGGED { log.append_streak(sorted, done) } else { state.commits.enter_streak(sorted, done, effects) };
        let event = &sorted[sorted.len() - outcomes.len()];
        if !LOGGED {
            log.final_time = event.time;
        }
        if !handled {
            executed += 1;
            if LOGGED {
                // SAFETY: as above.
                log.append_fault(event.clone(), last, &mut unsafe { phase.world.pinned(event.to.region) }, frame);
            } else {
                log.stop_at(event.clone(), frame.take_fault());
                effects.sends.truncate(earlier.last().map_or(0, |taken| taken.ends()[0] as usize));
            }
        }
        state.pending.drop_sorted(outcomes.len());
        outbox.route_all(
            Sends::since(routed, if LOGGED { log.effects() } else { effects }),
            phase.placement,
            &mut state.pending,
        );
        effects.sends.clear();
        effects.long_payloads.clear();
        Streak::Ran(executed)
    }
}
