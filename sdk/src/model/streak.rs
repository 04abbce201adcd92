//! Handles a *streak*: a run of events in one call from the host. [`StreakApi`] states the requirements.

use std::marker::PhantomData;

use warphost_abi::Handle;
use warphost_abi::Stamp;
use warphost_abi::model::{Call, Effects, Outgoing, Tag, Timer, prefetch};
use warphost_abi::streak::{Header, Streak, StreakApi};

use super::instance::Instance;
use super::slot::Slot;
use super::{Foresight, Model, Reversible};
use crate::panics;

/// How many events ahead an entity is prefetched: about one trip to memory.
const PREFETCH_DISTANCE: usize = 16;
/// How many events ahead [`Model::foresee`] is called. By then the event's own entity has been loaded.
const FORESIGHT_DISTANCE: usize = 4;

/// Where one region lies in the host's memory.
struct RegionAddress {
    header: *mut Header,
    first_slot: *mut u8,
    initial_seats: u32,
}

/// Where all the regions lie in the host's memory.
#[derive(Clone, Copy)]
struct MemoryMap<'a> {
    base: *mut u8,
    entities_before: &'a [u32],
}

#[inline(always)]
fn earlier(time: f64, send: &Outgoing) -> f64 {
    if send.time < time { send.time } else { time }
}

pub(super) struct Table<M>(PhantomData<M>);

impl<M: Model> Table<M> {
    pub(super) const API: &'static StreakApi = &StreakApi { handle: Self::handle };

    const SLOT: usize = Slot::<M>::LAYOUT.slot_bytes;
    const HEADER: usize = size_of::<Header>().next_multiple_of(Slot::<M>::LAYOUT.slot_align);
    /// The bits of a tag that end a streak: the host has to handle an event that has any of them set.
    const HOST_ONLY_BITS: u64 = 1 << 63 | (Tag::LONG as u64) << 32;

    #[inline(always)]
    fn locate<const FLAT: bool>(map: MemoryMap, event: &Outgoing) -> RegionAddress {
        let region = event.to.region.0 as usize;
        let (before, initial_seats) = match FLAT {
            true => (region, 1),
            false => {
                (map.entities_before[region] as usize, map.entities_before[region + 1] - map.entities_before[region])
            }
        };
        let header = map.base.wrapping_add(region * Self::HEADER + before * Self::SLOT);
        RegionAddress { header: header.cast(), first_slot: header.wrapping_add(Self::HEADER), initial_seats }
    }

    /// The timer that the event belongs to, or `None` for a message. `Err` if the timer has since been moved or
    /// cancelled.
    ///
    /// # Safety
    /// `slot` is the slot of the event's entity, and is filled.
    #[inline(always)]
    unsafe fn timer<'a>(slot: *mut u8, event: &Outgoing) -> Result<Option<&'a mut Timer>, ()> {
        let Some(index) = event.tag.timer().filter(|_| !M::TIMERS.is_empty()) else { return Ok(None) };
        // SAFETY: the caller guarantees that the slot is filled, so its timers are initialized.
        let timer = unsafe { Slot::<M>::at(slot).timers() }.get_mut(index).ok_or(())?;
        if *timer == (Timer { time: event.time, generation: event.tag.generation() }) {
            Ok(Some(timer))
        } else {
            Err(())
        }
    }

    /// Prefetches for the events that will be handled soon. Events are taken from the end of `events`, so those are the
    /// ones below index `at`.
    ///
    /// # Safety
    /// The caller has sole use of the events' regions, and no handler holds a state.
    #[inline(always)]
    unsafe fn look_ahead<const FLAT: bool>(model: &M, map: MemoryMap, events: &[Outgoing], at: usize) {
        if let Some(soon) = events.get(at.wrapping_sub(PREFETCH_DISTANCE)) {
            let address = Self::locate::<FLAT>(map, soon);
            prefetch(address.header.cast());
            match FLAT && Self::HEADER + Self::SLOT <= 64 {
                true => prefetch(address.first_slot.wrapping_add(Self::SLOT - 1)),
                false => Slot::<M>::prefetch(address.first_slot, soon.to.seat),
            }
        }
        if let Some(sooner) = events.get(at.wrapping_sub(FORESIGHT_DISTANCE)).filter(|_| M::HAS_FORESIGHT) {
            let RegionAddress { header, first_slot, initial_seats } = Self::locate::<FLAT>(map, sooner);
            let slot = first_slot.wrapping_add(sooner.to.seat as usize * Self::SLOT);
            // SAFETY: the caller has sole use of the region, no handler holds a state, and the seats that a region
            // started with are filled.
            unsafe {
                if sooner.tag.0 & Self::HOST_ONLY_BITS == 0
                    && sooner.to.seat < initial_seats
                    && Self::timer(slot, sooner).is_ok()
                {
                    let payload = &sooner.payload.to_le_bytes()[..usize::from(sooner.tag.length()).min(8)];
                    let (stream, state) = Slot::<M>::at(slot).view();
                    let entity = (state, stream.clone());
                    Foresight::offer(model, entity, sooner.to.region, first_slot, (*header).seats, payload);
                }
            }
        }
    }

    #[inline(always)]
    fn ends(effects: &Effects) -> [u32; 4] {
        [effects.sends.len(), effects.images.len(), effects.deltas.len(), effects.rows.len()].map(|end| end as u32)
    }

    /// Takes events until the streak ends. A handler that fails unwinds, with its before-images from `first_word` on
    /// still to be sealed. If sealing fails, the error is its panic.
    ///
    /// # Safety
    /// `call` and `streak` are as [`StreakApi`] describes them.
    #[inline(never)]
    unsafe fn run<const FLAT: bool>(
        instance: &Instance<M>,
        call: &mut Call,
        streak: &mut Streak,
        first_word: &mut usize,
    ) -> Result<(), String> {
        let (events, map) = (
            streak.events.as_slice(),
            MemoryMap { base: streak.base, entities_before: streak.entities_before.as_slice() },
        );
        let (mut limit, effects, regions) = (streak.limit, call.effects, instance.numbering.regions);
        // SAFETY: the host gives the call sole use of the events' regions and of the effects, the seats that a region
        // started with are filled, and `streak.outcomes` has room for an outcome of each event taken.
        unsafe {
            let (mut seen, mut outcome) = ((*effects).sends.len(), streak.outcomes);
            for at in (events.len().saturating_sub(streak.most)..events.len()).rev() {
                let event = &events[at];
                if event.time >= limit || event.tag.0 & Self::HOST_ONLY_BITS != 0 || event.to.region.0 >= regions {
                    break;
                }
                let RegionAddress { header, first_slot, initial_seats } = Self::locate::<FLAT>(map, event);
                if event.to.seat >= initial_seats || (call.saving && (*header).last_time >= event.time) {
                    break;
                }
                if streak.is_large {
                    Self::look_ahead::<FLAT>(&instance.model, map, events, at);
                }
                let (slot, seats) = (first_slot.wrapping_add(event.to.seat as usize * Self::SLOT), (*header).seats);
                let timer = Self::timer(slot, event);
                streak.taken += 1;
                ((*outcome).header, (*outcome).seats, (*outcome).is_retracted) = (header, seats, timer.is_err());
                if let Ok(timer) = timer {
                    timer.into_iter().for_each(|timer| *timer = Timer::OFF);
                    call.stamp = Stamp { time: event.time, generation: event.tag.generation() };
                    (call.entity, call.slot, call.first_slot) = (event.to, slot, first_slot);
                    (call.initial_seats, call.seats) = (initial_seats, seats);
                    if M::State::LOGS {
                        *first_word = (*effects).images.len();
                    }
                    instance.handle(call, &event.payload.to_le_bytes()[..usize::from(event.tag.length()).min(8)]);
                    (*header).seats = call.seats;
                    if M::State::LOGS && call.saving {
                        Slot::<M>::seal(call, *first_word)?;
                    }
                    let sends = (*effects).sends.as_slice();
                    if seen + 1 == sends.len() {
                        limit = earlier(limit, &sends[seen]);
                    } else {
                        limit = sends[seen..].iter().fold(limit, earlier);
                    }
                    seen = sends.len();
                }
                (*outcome).ends = Self::ends(&*effects);
                outcome = outcome.add(1);
            }
        }
        Ok(())
    }

    unsafe extern "C" fn handle(model: Handle, call: &mut Call, streak: &mut Streak<'_>) -> bool {
        // SAFETY: `create` made the handle for this model, and the host has not destroyed it.
        let (instance, mut first_word) = (unsafe { Instance::<M>::at(model) }, 0);
        let run = if streak.entities_before.is_empty() { Self::run::<true> } else { Self::run::<false> };
        // SAFETY: the host passes `call` and `streak` as `StreakApi` describes them.
        let (fault, is_sealed) = match panics::catch(|| unsafe { run(instance, call, streak, &mut first_word) }) {
            Ok(Ok(())) => return true,
            Ok(Err(fault)) => (fault, true),
            Err(fault) => (fault, false),
        };
        call.fault = fault.into();
        let last = streak.taken.checked_sub(1).expect("only an event that has been taken fails");
        // SAFETY: only handling or sealing an event fails, since `foresee` cannot unwind. By then `streak.taken` counts
        // the event, and `call` and the outcome's header are filled in for it.
        unsafe {
            let outcome = streak.outcomes.add(last);
            ((*(*outcome).header).seats, (*outcome).ends) = (call.seats, Self::ends(&*call.effects));
            if M::State::LOGS && call.saving && !is_sealed {
                // The handler's own fault is the one that every synchronizer reports.
                _ = Slot::<M>::seal(call, first_word);
            }
        }
        false
    }
}
