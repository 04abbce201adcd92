//! An event by value, and the order of events.

use std::cmp::Ordering;
use std::ptr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use warphost_sdk::abi::model::{Outgoing, Tag, prefetch};
use warphost_sdk::abi::subscriptions::{PUBLISHED, Subscription};
use warphost_sdk::abi::{EntityId, RegionId, Stamp};
use xxhash_rust::xxh3::xxh3_64;

/// A message, an anti-message, the entry of a timer in an event set, or a publication that is yet to be delivered.
///
/// A timer's entry counts only while the entity's own timer still agrees with it. So moving or cancelling a timer
/// never searches an event set, and rolling one back needs no anti-message.
#[derive(Debug, Default)]
#[repr(C)]
pub struct Event {
    /// The simulated time at which the event is due.
    pub time: f64,
    /// As in [`Outgoing`], except that a long payload is the address of an owned block: its length, then its bytes.
    payload: u64,
    /// The entity that the event is addressed to.
    pub to: EntityId,
    tag: Tag,
}

/// The bit of a tag that makes an event an anti-message.
const SIGN: u64 = 1 << 63;
/// The size of the length with which the block of a long payload starts.
const PREFIX: usize = size_of::<usize>();

impl Event {
    /// The event that a handler sent.
    #[inline(always)]
    pub(crate) fn sent(send: &Outgoing, long_payloads: &[u8]) -> Self {
        let Outgoing { time, mut payload, to, tag } = *send;
        if tag.is_long() {
            payload = own(&long_payloads[(payload >> 32) as usize..][..payload as u32 as usize]);
        }
        Self { time, payload, to, tag }
    }

    /// A copy of the event, without the test for a long payload that `clone` makes.
    ///
    /// # Safety
    /// The event's payload is short.
    pub(crate) unsafe fn short_copy(&self) -> Self {
        Self { ..*self }
    }

    /// A message, or the entry for the entity's timer with this index.
    pub(crate) fn new(to: EntityId, timer: Option<usize>, due: Stamp, bytes: &[u8]) -> Self {
        let (payload, length) = if bytes.len() <= 8 {
            let mut word = [0; 8];
            word[..bytes.len()].copy_from_slice(bytes);
            (u64::from_le_bytes(word), bytes.len() as u16)
        } else {
            (own(bytes), Tag::LONG)
        };
        Self { time: due.time, payload, to, tag: Tag::new(due.generation, length, timer) }
    }

    /// The message that this publication brings one subscriber, or the anti-message if the publication is negated.
    /// `start` is the part of the payload that all subscribers get.
    #[inline(always)]
    pub(crate) fn delivery(&self, to: EntityId, time: f64, start: &[u8], subscription: Subscription) -> Self {
        let length = start.len() + subscription.length();
        let (payload, length) = if length <= 8 {
            (start.iter().rfold(subscription.data, |word, &byte| word << 8 | u64::from(byte)), length as u16)
        } else {
            (own_parts(start, &subscription.data.to_le_bytes()[..subscription.length()]), Tag::LONG)
        };
        let generation = if time == self.time { self.tag.generation() } else { 0 };
        Self { time, payload, to, tag: Tag(Tag::new(generation, length, None).0 | self.tag.0 & SIGN) }
    }

    pub(crate) fn is_publication(&self) -> bool {
        self.tag.length() == PUBLISHED
    }

    /// The anti-message that cancels this message.
    pub(crate) fn negated(mut self) -> Self {
        self.tag.0 |= SIGN;
        self
    }

    pub(crate) fn is_anti(&self) -> bool {
        self.tag.0 & SIGN != 0
    }

    /// The event's time and generation.
    pub fn stamp(&self) -> Stamp {
        Stamp { time: self.time, generation: self.tag.generation() }
    }

    /// The index of the entity's timer that this event is the entry of, or `None` for a message.
    #[inline(always)]
    pub fn timer(&self) -> Option<usize> {
        self.tag.timer()
    }

    /// Whether this is the entry of a timer that is due after the end of the run. It needs no place in an event set,
    /// since the entity still has the timer.
    pub(crate) fn is_timer_after(&self, until: f64) -> bool {
        self.time > until && self.timer().is_some()
    }

    /// The payload's bytes; `scratch` holds them if they are few.
    pub(crate) fn payload<'a>(&'a self, scratch: &'a mut [u8; 8]) -> &'a [u8] {
        *scratch = self.payload.to_le_bytes();
        scratch.get(..self.tag.length().into()).unwrap_or_else(|| self.long_payload())
    }

    /// Starts loading a long payload. It is a separate allocation, and so a second cache miss beside the entity's.
    #[inline(always)]
    pub(crate) fn prefetch_payload(&self) {
        if self.tag.is_long() {
            let start = ptr::without_provenance_mut::<u8>(self.payload as usize);
            [start, start.wrapping_add(63)].into_iter().for_each(|address| prefetch(address));
        }
    }

    fn block(&self) -> *mut [u8] {
        assert!(self.tag.is_long());
        let start = ptr::with_exposed_provenance_mut::<u8>(self.payload as usize);
        // SAFETY: `own` made the block, which starts with its length and lives as long as the event.
        ptr::slice_from_raw_parts_mut(start, PREFIX + unsafe { start.cast::<usize>().read_unaligned() })
    }

    pub(crate) fn long_payload(&self) -> &[u8] {
        // SAFETY: the event owns the block.
        &(unsafe { &*self.block() })[PREFIX..]
    }

    /// The size of the payload if it is long, and otherwise zero.
    #[inline(always)]
    pub(crate) fn long_payload_bytes(&self) -> usize {
        if self.tag.is_long() { self.long_payload().len() } else { 0 }
    }

    /// The order of execution. A message and its anti-message are equal in it.
    #[inline(always)]
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        if self.time < other.time {
            Ordering::Less
        } else if self.time > other.time {
            Ordering::Greater
        } else {
            self.break_tie(other)
        }
    }

    /// Whether an executed event has to be undone for this one, given `executed.order(self)`. A later event has to be,
    /// and for an anti-message so has an equal one, which is its message.
    pub(crate) fn is_straggler_after(&self, executed: Ordering) -> bool {
        executed.is_gt() || (self.is_anti() && executed.is_eq())
    }

    fn break_tie(&self, other: &Self) -> Ordering {
        let payloads = || {
            if self.tag.is_long() || other.tag.is_long() {
                self.payload(&mut [0; 8]).cmp(other.payload(&mut [0; 8]))
            } else {
                (self.payload.swap_bytes(), self.tag.length()).cmp(&(other.payload.swap_bytes(), other.tag.length()))
            }
        };
        // At the last comparison the tags can differ only in their timers, or in that one is a publication's.
        ((self.stamp().generation, self.to.region).cmp(&(other.stamp().generation, other.to.region)))
            .then_with(payloads)
            .then((self.to.seat, self.tag.0 & !SIGN).cmp(&(other.to.seat, other.tag.0 & !SIGN)))
    }

    /// A hash of all the fields that order events. The digest adds these up, so the order of commits does not matter.
    #[inline(always)]
    pub(crate) fn fingerprint(&self) -> u64 {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let payload = if self.tag.is_long() { xxh3_64(self.long_payload()) } else { self.payload };
        let address = u64::from(self.to.seat) << 32 | u64::from(self.to.region.0);
        let when = fold(self.time.to_bits() ^ 0xa076_1d64_78bd_642f, address ^ 0xe703_7ed1_a0b4_28db);
        fold(when ^ payload, self.tag.0 ^ 0x8ebc_6af0_9c88_c6e3)
    }

    /// Appends the event's bytes for another rank: four words, and then any long payload. For a long payload, the
    /// payload's word holds its length.
    pub(crate) fn write(&self, bytes: &mut Vec<u8>) {
        let long = self.tag.is_long().then(|| self.long_payload());
        let address = u64::from(self.to.seat) << 32 | u64::from(self.to.region.0);
        let words = [self.time.to_bits(), long.map_or(self.payload, |long| long.len() as u64), address, self.tag.0];
        bytes.extend_from_slice(words.map(u64::to_le_bytes).as_flattened());
        long.inspect(|long| bytes.extend_from_slice(long));
    }

    /// Reads the event at the start of `bytes`, and advances `bytes` past it.
    pub(crate) fn read(bytes: &mut &[u8]) -> Self {
        let mut take = |length| bytes.split_off(..length).expect("the host wrote the whole event");
        let words = take(size_of::<Self>()).as_chunks().0;
        let [time, payload, address, tag] = [0, 1, 2, 3].map(|at| u64::from_le_bytes(words[at]));
        let payload = if Tag(tag).is_long() { own(take(payload as usize)) } else { payload };
        let to = RegionId(address as u32).seat((address >> 32) as u32);
        Self { time: f64::from_bits(time), payload, to, tag: Tag(tag) }
    }
}

impl Serialize for Event {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::with_capacity(size_of::<Self>());
        self.write(&mut bytes);
        serializer.serialize_bytes(&bytes)
    }
}

impl<'de> Deserialize<'de> for Event {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::read(&mut <&[u8]>::deserialize(deserializer)?))
    }
}

/// The earliest stamp among some events, or [`Stamp::NEVER`].
pub(crate) fn earliest_of<'a>(events: impl IntoIterator<Item = &'a Event>) -> Stamp {
    events.into_iter().map(Event::stamp).min().unwrap_or(Stamp::NEVER)
}

/// Copies a long payload into a new block on the heap, and returns the block's address.
fn own(bytes: &[u8]) -> u64 {
    own_parts(bytes, &[])
}

fn own_parts(start: &[u8], end: &[u8]) -> u64 {
    let block: Box<[u8]> = [&(start.len() + end.len()).to_ne_bytes(), start, end].concat().into();
    Box::into_raw(block).expose_provenance() as u64
}

impl Drop for Event {
    #[inline(always)]
    fn drop(&mut self) {
        if self.tag.is_long() {
            // SAFETY: `own` made the box, and no other event has it.
            drop(unsafe { Box::from_raw(self.block()) });
        }
    }
}

impl Clone for Event {
    fn clone(&self) -> Self {
        let payload = if self.tag.is_long() { own(self.long_payload()) } else { self.payload };
        Self { payload, ..*self }
    }
}

/// The order in an event set: that of execution, with an anti-message just before the messages that it equals.
impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        self.order(other).then(other.is_anti().cmp(&self.is_anti()))
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Event {}

#[cfg(test)]
mod tests {
    use super::*;

    fn event(time: f64, generation: u32, region: u32, payload: &[u8], seat: u32, timer: u16) -> Event {
        Event::new(RegionId(region).seat(seat), usize::from(timer).checked_sub(1), Stamp { time, generation }, payload)
    }

    #[test]
    fn each_part_of_the_order_outranks_the_later_ones() {
        let long = [1, 0, 0, 0, 0, 0, 0, 0, 0];
        let ascending = [
            event(1.0, 9, 9, &[9], 9, 9),
            event(2.0, 0, 9, &[9], 9, 9),
            event(2.0, 1, 0, &[9], 9, 9),
            event(2.0, 1, 1, &[], 9, 9),
            event(2.0, 1, 1, &[0], 9, 9),
            event(2.0, 1, 1, &[1], 9, 9),
            event(2.0, 1, 1, &long[..8], 9, 9),
            event(2.0, 1, 1, &long, 9, 9),
            event(2.0, 1, 1, &[1, 1], 0, 9),
            event(2.0, 1, 1, &[1, 1], 1, 0),
            event(2.0, 1, 1, &[1, 1], 1, 1),
        ];
        for (i, a) in ascending.iter().enumerate() {
            for (j, b) in ascending.iter().enumerate() {
                assert_eq!(a.order(&b.clone()), i.cmp(&j), "{i} against {j}");
                assert_eq!(a.fingerprint() == b.clone().fingerprint(), i == j);
            }
        }
    }

    #[test]
    fn an_event_is_half_a_cache_line() {
        assert_eq!(size_of::<Event>(), 32);
    }
}
