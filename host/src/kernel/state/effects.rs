//! What handlers have asked for: sends, before-images, changes of counters, and rows.
//!
//! A before-image is a record that only the model's plugin understands, and that it may use only once. The invariant of
//! an [`EffectBuffer`] is that its images are whole, were written by handlers of its own model, and are marked `SPENT`
//! before the plugin gets them back. [`Marks`] are made only in `state`, and so always lie between two images.

use std::ops::Range;

use warphost_sdk::abi::model::{Delta, Effects, Outgoing, Row};
use warphost_sdk::abi::rollback::CORE_IMAGE;

use crate::kernel::base::Event;
use crate::kernel::model::{Model, StateFormat};

/// The bit in the first word of a before-image that says that it has been put back or freed.
const SPENT: u64 = 1 << 62;

/// The lengths that a buffer's four lists had at some moment.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Marks {
    sends: u32,
    images: u32,
    deltas: u32,
    rows: u32,
}

/// The part of an [`EffectBuffer`] between two marks: as a rule, the effects of one event.
pub(crate) type Span = Range<Marks>;

impl Marks {
    /// The marks that a plugin has reported after an event of a streak.
    pub(super) fn reported([sends, images, deltas, rows]: [u32; 4]) -> Self {
        Self { sends, images, deltas, rows }
    }
}

/// Consecutive sends, with the bytes of their long payloads.
pub(crate) struct Sends<'a> {
    pub(crate) list: &'a [Outgoing],
    pub(crate) long_payloads: &'a [u8],
}

impl<'a> Sends<'a> {
    pub(crate) fn events(self) -> impl Iterator<Item = Event> + use<'a> {
        self.list.iter().map(|send| Event::sent(send, self.long_payloads))
    }

    /// The events that are messages or publications, and not entries of timers.
    pub(crate) fn messages(self) -> impl Iterator<Item = Event> + use<'a> {
        self.events().filter(|event| event.timer().is_none())
    }
}

/// The effects of a series of events, end to end. A [`Span`] picks out those of one event.
pub(crate) struct EffectBuffer {
    effects: Effects,
    format: StateFormat,
}

impl EffectBuffer {
    pub(crate) fn new(model: &Model) -> Self {
        Self { effects: Effects::default(), format: model.format() }
    }

    /// The lists, for a handler of this model to append to.
    pub(super) fn for_handler(&mut self, model: &Model) -> *mut Effects {
        model.check_format(&self.format);
        &raw mut self.effects
    }

    #[inline(always)]
    pub(crate) fn end(&self) -> Marks {
        let Effects { sends, images, deltas, rows, .. } = &self.effects;
        assert!((sends.len() | images.len() | deltas.len() | rows.len()) <= u32::MAX as usize, "too many effects");
        Marks::reported([sends.len(), images.len(), deltas.len(), rows.len()].map(|length| length as u32))
    }

    pub(crate) fn send_count(&self) -> usize {
        self.effects.sends.len()
    }

    /// The sends after the first `skipped`.
    pub(crate) fn sends_from(&self, skipped: usize) -> Sends<'_> {
        Sends { list: &self.effects.sends[skipped..], long_payloads: &self.effects.long_payloads }
    }

    pub(crate) fn sends(&self, Range { start, end }: Span) -> Sends<'_> {
        Sends { list: &self.effects.sends[start.sends as usize..end.sends as usize], ..self.sends_from(0) }
    }

    /// Whether there is any change of a counter or any row.
    pub(crate) fn has_output(&self) -> bool {
        self.effects.deltas.len() | self.effects.rows.len() != 0
    }

    pub(crate) fn output(&mut self, Range { start, end }: Span) -> (&[Delta], &mut [Row]) {
        let Effects { deltas, rows, .. } = &mut self.effects;
        (&deltas[start.deltas as usize..end.deltas as usize], &mut rows[start.rows as usize..end.rows as usize])
    }

    /// Hands over all changes of counters and all rows, and then drops them.
    #[inline(always)]
    pub(crate) fn drain_output(&mut self, take: impl FnOnce((&[Delta], &mut [Row]))) {
        if self.has_output() {
            take((&self.effects.deltas, &mut self.effects.rows));
            self.effects.deltas.clear();
            self.effects.rows.clear();
        }
    }

    /// Drops all but the first `count` sends.
    pub(crate) fn keep_sends(&mut self, count: usize) {
        self.effects.sends.truncate(count);
    }

    pub(crate) fn long_payload_bytes(&self) -> usize {
        self.effects.long_payloads.len()
    }

    pub(crate) fn image_bytes(&self) -> usize {
        size_of_val(&self.effects.images[..])
    }

    /// Whether before-images own memory, which [`Self::discard_images`] frees.
    pub(crate) fn images_own_memory(&self) -> bool {
        self.format.layout.saved_owns_memory
    }

    /// Marks the unspent before-images in a span as spent, and hands them over, the last first.
    #[inline(always)]
    pub(super) fn spend_images(&mut self, span: Span, mut take: impl FnMut(&StateFormat, &mut [u64])) {
        let mut images = &mut self.effects.images[span.start.images as usize..span.end.images as usize];
        while let Some(start) = images.len().checked_sub(self.format.layout.image_words) {
            let image = images.split_off_mut(start..).expect("the image is within the span");
            if image[0] & SPENT == 0 {
                image[0] |= SPENT;
                take(&self.format, image);
            }
        }
    }

    /// The seats of the entities that have a before-image here.
    pub(crate) fn saved_seats(&self) -> impl Iterator<Item = u32> {
        self.effects.images.chunks(self.format.layout.image_words).map(|image| image[0] as u32)
    }

    /// Frees the before-images in a span, which will never be put back.
    pub(crate) fn discard_images(&mut self, span: Span) {
        if self.images_own_memory() {
            self.spend_images(span, |StateFormat { api, rollback, layout }, image| {
                let core_api = rollback.filter(|_| image[0] & CORE_IMAGE != 0);
                // SAFETY: the image is of this format and was unspent, and the plugin's record starts after the timers.
                unsafe {
                    core_api.map_or(api.discard, |api| api.discard_core)(image[1 + layout.timer_words..].as_mut_ptr())
                };
            });
        }
    }

    /// Moves the sends and output of another buffer to the end of this one.
    pub(crate) fn append(&mut self, mut other: Self) {
        let Effects { sends, long_payloads, deltas, rows, .. } = &mut other.effects;
        let offset = (self.effects.long_payloads.len() as u64) << 32;
        sends.iter_mut().filter(|send| send.tag.is_long()).for_each(|send| send.payload += offset);
        self.effects.sends.append(sends);
        self.effects.long_payloads.append(long_payloads);
        self.effects.deltas.append(deltas);
        self.effects.rows.append(rows);
    }

    /// Drops the effects after these marks. Unspent before-images among them are leaked.
    pub(crate) fn truncate(&mut self, end: Marks) {
        self.effects.sends.truncate(end.sends as usize);
        self.effects.images.truncate(end.images as usize);
        self.effects.deltas.truncate(end.deltas as usize);
        self.effects.rows.truncate(end.rows as usize);
    }

    pub(crate) fn clear(&mut self) {
        self.truncate(Marks::default());
        self.effects.long_payloads.clear();
    }
}

impl Drop for EffectBuffer {
    fn drop(&mut self) {
        self.discard_images(Marks::default()..self.end());
    }
}
