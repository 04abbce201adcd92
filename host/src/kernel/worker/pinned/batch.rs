//! Executing a pinned worker's events in order: the hot path.
//!
//! Events go in *streaks*. Within a streak, each event comes straight from the sorted bucket and the sends pile up. A
//! streak lasts while the next event is earlier than the bound, than anything unsorted and than all of those sends. The
//! model takes a whole streak in one call where it can: it knows its slot size and timers as constants, and the call
//! and the routing are paid for once.

use std::mem::MaybeUninit;

use warphost_sdk::abi::sync::Ran;

use crate::kernel::base::{Event, RecordId, Stamp};
use crate::kernel::pending::{OwnEvents, PREFETCH_DISTANCE};
use crate::kernel::rollback::{Log, Status};
use crate::kernel::state::{EffectBuffer, Marks, Offer, PinnedRegions, STREAK, World};
use crate::kernel::worker::core::Core;
use crate::kernel::worker::mail::Mail;

/// A call that has executed nothing.
pub(super) const NOTHING_RAN: Ran = Ran { executed: 0, met_straggler: false };

/// What came of offering the model a streak.
enum Offered {
    /// This many events were executed, and perhaps some retracted timers were dropped.
    Ran(u32),
    /// The next event is not in the sorted bucket, or is not before the bound's time.
    NotDue,
    /// The next event needs the kernel's own attention: it may be an anti-message or a straggler, for instance.
    Declined,
}

/// One call's worth of a pinned worker's events. If they are `LOGGED` they go in the log, to be committed or undone
/// later. If not, they run for good and are committed at once.
pub(super) struct Batch<'b, 'a, const LOGGED: bool> {
    pub(super) core: &'b mut Core<'a>,
    pub(super) mail: &'b mut Mail<'a>,
    pub(super) regions: &'b mut PinnedRegions<'a>,
    pub(super) log: &'b mut Log,
    /// Where the effects go if the events are not logged.
    pub(super) effects: &'b mut EffectBuffer,
    /// Whether the synchronizer does not vouch for the events. Those that it vouches for may be logged too.
    pub(super) speculates: bool,
    /// If the events are not logged, the stamp of the latest one so far.
    pub(super) last_for_good: Stamp,
}

impl<const LOGGED: bool> Batch<'_, '_, LOGGED> {
    /// Whether the batch has logged so many large payloads that it should end, and let the allowance be looked at.
    #[inline(always)]
    pub(super) fn is_heavy(&self) -> bool {
        LOGGED && self.log.is_heavy() && self.speculates
    }

    /// Executes up to `budget` events within the bound. `is_cached` says that their region has been prefetched whole.
    #[inline(never)]
    pub(super) fn execute(&mut self, bound: Stamp, budget: u32, is_cached: bool) -> Ran {
        if self.core.phase.world.model().tables.streak.is_none() || (LOGGED && self.core.state.saver.is_tracking()) {
            return self.execute_singly(bound, budget);
        }
        let (mut all, mut back_off) = (NOTHING_RAN, 1);
        while all.executed < budget && !all.met_straggler && !self.log.is_stopped && !self.is_heavy() {
            let left = budget - all.executed;
            let singly = match self.offer_streak(bound, left, is_cached) {
                Offered::Ran(executed) => {
                    (all.executed, back_off) = (all.executed + executed, 1);
                    continue;
                }
                Offered::NotDue => 1,
                // The more streaks in a row are declined, the more likely the next one is to be.
                Offered::Declined => {
                    back_off = (4 * back_off).min(4 * STREAK as u32);
                    left.min(back_off / 4)
                }
            };
            let ran = self.execute_singly(bound, singly);
            all = Ran { executed: all.executed + ran.executed, ..ran };
            if ran.executed < singly {
                break;
            }
        }
        all
    }

    /// Has the model handle one streak in one call.
    #[inline(always)]
    fn offer_streak(&mut self, bound: Stamp, budget: u32, is_cached: bool) -> Offered {
        let Self { core, mail, regions, log, effects, last_for_good, .. } = self;
        let effects = &mut **effects;
        core.events.refill();
        let limit = bound.time.min(core.events.sorted_until());
        match core.events.sorted().last() {
            // In a streak every event saves its states, and a safe one need not.
            Some(first) if LOGGED && first.time <= core.horizons.safe().time => return Offered::Declined,
            Some(first) if first.time < limit => {}
            _ => return Offered::NotDue,
        }
        let most = budget.min(if LOGGED { log.make_room() } else { u32::MAX }) as usize;
        let mut room = [const { MaybeUninit::uninit() }; STREAK];
        let (frame, into) = (&mut core.frame, if LOGGED { log.effects() } else { &mut *effects });
        let (routed, room) = (into.send_count(), &mut room[..most.min(STREAK)]);
        let offer = Offer { frame, effects: into, limit, saves: LOGGED, is_cached, room };
        let streak = regions.handle_streak(&core.events, offer);
        let Some((last, outcome)) = streak.last() else { return Offered::Declined };

        let handled =
            if LOGGED { log.append_streak(&streak) } else { core.state.commits.enter_streak(&streak, effects) };
        let (taken, has_failed) = (streak.taken(), streak.has_failed());
        if !LOGGED {
            *last_for_good = last.stamp();
        }
        if has_failed && LOGGED {
            let (event, seats, region) = (last.clone(), outcome.seats(), last.to.region);
            log.append_fault(event, seats, &mut regions.enter(region), &mut core.frame);
        } else if has_failed {
            log.stop_at(last.clone(), core.frame.take_fault());
            effects.truncate(streak.handled().last().map_or_else(Marks::default, |(_, outcome)| outcome.end()));
        }
        core.events.drop_sorted(taken);
        mail.route_all(core, if LOGGED { log.effects() } else { &mut *effects }.sends_from(routed));
        if !LOGGED {
            effects.clear();
        }
        Offered::Ran(handled + u32::from(has_failed))
    }

    /// As [`Self::execute`], with a call to the model for each event.
    #[inline(never)]
    fn execute_singly(&mut self, bound: Stamp, budget: u32) -> Ran {
        let (core, log, effects) = (&mut *self.core, &mut *self.log, &mut *self.effects);
        let (world, safe): (&World, _) = (core.phase.world, core.horizons.safe());
        let (is_large, is_tracked) = (world.is_large(), core.state.saver.is_tracking());
        let mut ran = NOTHING_RAN;
        while ran.executed < budget && !ran.met_straggler && !log.is_stopped {
            let Some(mut event) = core.events.pop_if(|next| next.stamp() <= bound) else { break };
            let mut limit = bound.time.min(core.events.sorted_until());
            let room = if LOGGED { log.make_room().min(STREAK as u32) } else { STREAK as u32 };
            let end = ran.executed + room.min(budget - ran.executed);
            let routed = if LOGGED { log.effects().send_count() } else { 0 };
            let mut seen = routed;
            loop {
                if is_large && let Some(soon) = core.events.ahead(PREFETCH_DISTANCE) {
                    world.prefetch(soon.to);
                    soon.prefetch_payload();
                }
                let mut region = self.regions.enter(event.to.region);
                if event.is_anti() {
                    ran.met_straggler = meet_anti(event, region.last(), log, &mut core.events, self.mail);
                    break;
                } else if !region.has_retracted(&event) {
                    // A straggler is noticed here and not when it arrives, since by now its region is in the cache.
                    if LOGGED && !region.is_surely_before(&event) && log.is_straggler(region.last(), &event) {
                        core.events.push(event);
                        ran.met_straggler = true;
                        break;
                    }
                    ran.executed += 1;
                    if LOGGED && is_tracked {
                        core.state.saver.execute(event, safe, &mut region, log, &mut core.frame);
                    } else if LOGGED {
                        log.execute(event, Status::Speculative, safe, &mut region, &mut core.frame);
                    } else if region.handle(&event, &mut core.frame, effects, false) {
                        self.last_for_good = event.stamp();
                        core.state.commits.enter_for_good(&event, effects);
                    } else {
                        log.stop_at(event, core.frame.take_fault());
                        effects.keep_sends(seen);
                    }
                    let sends = if LOGGED { log.effects() } else { &mut *effects }.sends_from(seen).list;
                    limit = sends.iter().fold(limit, |limit, send| if send.time < limit { send.time } else { limit });
                    seen += sends.len();
                }
                if ran.executed == end || log.is_stopped || (LOGGED && log.is_heavy()) {
                    break;
                }
                let Some(next) = core.events.pop_before(limit) else { break };
                event = next;
            }
            self.mail.route_all(core, if LOGGED { log.effects() } else { &mut *effects }.sends_from(routed));
            if !LOGGED {
                effects.clear();
            } else if log.is_heavy() && self.speculates {
                break;
            }
        }
        ran
    }
}

/// Deals with an anti-message that has been taken from the event set. `last` is its region's last record. Returns true
/// if its message has been executed, so that the region has to be rolled back; the anti-message is then pending again.
#[cold]
fn meet_anti(anti: Event, last: RecordId, log: &mut Log, events: &mut OwnEvents, mail: &mut Mail) -> bool {
    if events.annihilate(&anti) {
        return false;
    }
    let is_straggler = log.is_straggler(last, &anti);
    if is_straggler {
        events.push(anti)
    } else {
        mail.defer_anti(anti)
    }
    is_straggler
}
