//! An entity in the host's memory: its timers, then its stream and state.

use std::marker::PhantomData;
use std::mem::{ManuallyDrop, needs_drop};
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::compiler_fence;

use warphost_abi::model::{Call, Layout, Timer, prefetch};
use warphost_abi::rollback::CORE_IMAGE;

use super::{Model, Reversible, Stream};
use crate::panics;

#[repr(C)]
struct Body<S> {
    stream: Stream,
    state: S,
}

type SavedBody<M> = Body<<<M as Model>::State as Reversible>::Saved>;

/// Ends the logging of any container that has been moved into a state that was not saved.
pub(super) fn end_logging<S: Reversible>(state: &mut S) {
    if S::LOGS {
        let mut saved = state.save();
        state.seal(&mut saved);
        panics::dispose(saved);
    }
}

/// The address of a slot. Every unsafe method requires that the address came from the host for this model, and that the
/// caller has sole use of the parts that it touches, for as long as it keeps what is returned. A method that only reads
/// may share those parts with other readers.
pub(super) struct Slot<M>(*mut u8, PhantomData<M>);

impl<M> Clone for Slot<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Slot<M> {}

impl<M: Model> Slot<M> {
    const TIMER_WORDS: usize = (M::TIMERS.len() * size_of::<Timer>()).div_ceil(8);
    const ALIGN: usize = align_of::<Body<M::State>>();
    const BODY_AT: usize = (Self::TIMER_WORDS * 8).next_multiple_of(Self::ALIGN);

    pub(super) const LAYOUT: Layout = {
        assert!(M::TIMERS.len() < u8::MAX as usize, "an entity has at most 254 timers");
        let (saved, core) = (size_of::<SavedBody<M>>(), if M::HAS_CORE { size_of::<Body<M::State>>() } else { 0 });
        Layout {
            slot_bytes: Self::BODY_AT + size_of::<Body<M::State>>(),
            slot_align: Self::ALIGN,
            timer_words: Self::TIMER_WORDS,
            image_words: 1 + Self::TIMER_WORDS + (if saved > core { saved } else { core }).div_ceil(8),
            state_owns_memory: needs_drop::<M::State>(),
            saved_owns_memory: needs_drop::<SavedBody<M>>() || (M::HAS_CORE && needs_drop::<M::State>()),
        }
    };

    #[inline(always)]
    pub(super) fn at(address: *mut u8) -> Self {
        Self(address, PhantomData)
    }

    /// Starts loading a seat's slot into the cache, up to its first 256 bytes. This helps only for a seat that its
    /// region started with, and is harmless for any other.
    #[inline(always)]
    pub(super) fn prefetch(first_slot: *mut u8, seat: u32) {
        let bytes = Self::LAYOUT.slot_bytes;
        let (slot, last) = (first_slot.wrapping_add(seat as usize * bytes), bytes.min(256) - 1);
        (0..last).step_by(64).chain([last]).for_each(|offset| prefetch(slot.wrapping_add(offset)));
    }

    #[inline(always)]
    fn body(self) -> *mut Body<M::State> {
        self.0.wrapping_add(Self::BODY_AT).cast()
    }

    /// Initializes the timers and the stream of an empty slot, but not its state.
    pub(super) unsafe fn begin(self, stream: Stream) {
        // SAFETY: the timers and the stream lie inside the slot, aligned.
        unsafe {
            self.0.cast::<u64>().write_bytes(0, Self::TIMER_WORDS);
            self.timers().fill(Timer::OFF);
            (&raw mut (*self.body()).stream).write(stream);
        }
    }

    /// Completes a slot after [`Self::begin`].
    pub(super) unsafe fn fill(self, state: M::State) {
        // SAFETY: the state lies inside the slot, aligned, and holds nothing yet.
        unsafe { (&raw mut (*self.body()).state).write(state) }
    }

    /// Empties a filled slot, even if the state's `Drop` panics.
    pub(super) unsafe fn vacate(self) {
        if needs_drop::<M::State>() {
            // SAFETY: the slot is filled, and is not used again until it is refilled.
            _ = panics::catch_quietly(|| unsafe { self.body().drop_in_place() });
        }
    }

    /// Reads a timer.
    #[inline(always)]
    pub(super) unsafe fn timer(self, index: usize) -> Timer {
        // SAFETY: a slot starts with its array of timers, and nothing changes them meanwhile.
        unsafe { std::slice::from_raw_parts(self.0.cast(), M::TIMERS.len())[index] }
    }

    #[inline(always)]
    pub(super) unsafe fn timers<'a>(self) -> &'a mut [Timer] {
        // SAFETY: a slot starts with its array of timers, and the caller has sole use of them.
        unsafe { std::slice::from_raw_parts_mut(self.0.cast(), M::TIMERS.len()) }
    }

    #[inline(always)]
    pub(super) unsafe fn stream<'a>(self) -> &'a mut Stream {
        // SAFETY: `begin` has initialized the stream, and the caller has sole use of it.
        unsafe { &mut (*self.body()).stream }
    }

    #[inline(always)]
    pub(super) unsafe fn state<'a>(self) -> &'a mut M::State {
        // SAFETY: the slot is filled, and the caller has sole use of its state.
        unsafe { &mut (*self.body()).state }
    }

    /// The stream and the state, to read. Unlike [`Self::state`], this leaves other readers' references valid.
    #[inline(always)]
    pub(super) unsafe fn view<'a>(self) -> (&'a Stream, &'a M::State) {
        // SAFETY: the slot is filled, and nothing changes it while the caller keeps the result.
        let body = unsafe { &*self.body() };
        (&body.stream, &body.state)
    }

    /// Makes another slot the same as this one, or changes nothing if copying the state panics.
    pub(super) unsafe fn copy_to(self, other: Self, is_filled: bool) {
        // SAFETY: this slot is filled. The other is emptied before it is written, and nothing unwinds in between.
        unsafe {
            let (stream, state) = self.view();
            let body = Body { stream: stream.clone(), state: state.duplicate() };
            if is_filled {
                other.vacate();
            }
            other.0.cast::<u64>().copy_from_nonoverlapping(self.0.cast(), Self::TIMER_WORDS);
            other.body().write(body);
        }
    }

    /// Appends a before-image to the effects of a call, or nothing if saving the state panics.
    #[inline(always)]
    pub(super) unsafe fn save(self, model: &M, seat: u32, call: &mut Call) {
        // SAFETY: the slot is filled, and the image is written whole into reserved space before it is counted.
        unsafe {
            let (images, is_saving) = (&mut (*call.effects).images, &*call.is_saving);
            is_saving.store(true, Relaxed);
            // The fences cost nothing, and keep the compiler from moving the work out from between the two stores to
            // `is_saving`.
            compiler_fence(SeqCst);
            images.reserve(Self::LAYOUT.image_words);
            let (image, stream) = (images.as_mut_ptr().add(images.len()), self.stream().clone());
            let body = image.add(1 + Self::TIMER_WORDS);
            if let Some(state) = (M::HAS_CORE && call.approximates).then(|| model.core(self.state())).flatten() {
                body.cast::<Body<M::State>>().write_unaligned(Body { stream, state });
                image.write(u64::from(seat) | CORE_IMAGE);
            } else {
                body.cast::<SavedBody<M>>().write_unaligned(Body { stream, state: self.state().save() });
                image.write(seat.into());
            }
            image.add(1).copy_from_nonoverlapping(self.0.cast(), Self::TIMER_WORDS);
            images.set_len(images.len() + Self::LAYOUT.image_words);
            compiler_fence(SeqCst);
            is_saving.store(false, Relaxed);
        }
    }

    /// The slot of a seat in the call's region. The seat is filled, or is the next to be filled.
    #[inline(always)]
    pub(super) unsafe fn of(call: &Call, seat: u32) -> Self {
        Self::at(if seat < call.initial_seats {
            call.first_slot.wrapping_add(seat as usize * Self::LAYOUT.slot_bytes)
        } else {
            // SAFETY: the seat was added to the call's region after the start, which is what `added_slot` looks up.
            unsafe { (call.added_slot)(call.world, call.entity.region.seat(seat)) }
        })
    }

    /// Seals the before-images of a call whose handler has ended. They start at `first_word` of the call's images.
    /// Each is sealed once, even if sealing another panics. The error is the first such panic.
    pub(super) unsafe fn seal(call: &mut Call, first_word: usize) -> Result<(), String> {
        let mut outcome = Ok(());
        // SAFETY: `save` wrote each image for a filled slot that the call still has, and no handler holds that slot's
        // state. An image may be misaligned, so its record is moved out and back, and nothing unwinds in between.
        unsafe {
            let images = &mut (*call.effects).images;
            for image in images[first_word..].chunks_exact_mut(Self::LAYOUT.image_words) {
                let state = Self::of(call, image[0] as u32).state();
                let sealed = if image[0] & CORE_IMAGE != 0 {
                    panics::catch(|| end_logging(state))
                } else {
                    let place = image.as_mut_ptr().add(1 + Self::TIMER_WORDS).cast::<SavedBody<M>>();
                    let mut saved = ManuallyDrop::new(place.read_unaligned());
                    let sealed = panics::catch(|| state.seal(&mut saved.state));
                    place.write_unaligned(ManuallyDrop::into_inner(saved));
                    sealed
                };
                if let Err(fault) = sealed {
                    outcome = outcome.and(Err(fault));
                }
            }
        }
        outcome
    }

    /// Takes the stream and state back from the plugin's part of an image that [`Self::save`] wrote.
    pub(super) unsafe fn restore(self, saved: *mut u64) {
        // SAFETY: `save` wrote a `SavedBody` there, and the host uses each image once, so the value can be moved out.
        unsafe {
            let Body { stream, state } = saved.cast::<SavedBody<M>>().read_unaligned();
            *self.stream() = stream;
            self.state().restore(state);
        }
    }

    /// Replaces the stream and state with those of a core image. Returns the stream, and the state, whose blanks are
    /// still to be rebuilt.
    pub(super) unsafe fn restore_core<'a>(self, saved: *mut u64) -> (&'a Stream, &'a mut M::State) {
        // SAFETY: `save` wrote a `Body` there, and the host uses each image once, so the value can be moved out.
        unsafe {
            self.vacate();
            self.body().write(saved.cast::<Body<M::State>>().read_unaligned());
            (self.stream(), self.state())
        }
    }

    /// As [`Self::discard`], for a core image.
    pub(super) unsafe fn discard_core(saved: *mut u64) {
        // SAFETY: `save` wrote a `Body` there, and the host uses each image once, so the value can be dropped.
        _ = panics::catch_quietly(|| drop(unsafe { saved.cast::<Body<M::State>>().read_unaligned() }));
    }

    /// Frees the plugin's part of an image that [`Self::save`] wrote, even if its `Drop` panics.
    pub(super) unsafe fn discard(saved: *mut u64) {
        // SAFETY: `save` wrote a `SavedBody` there, and the host uses each image once, so the value can be dropped.
        _ = panics::catch_quietly(|| drop(unsafe { saved.cast::<SavedBody<M>>().read_unaligned() }));
    }
}
