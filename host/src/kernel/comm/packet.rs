//! Values on their way to another rank. Every rank is the same program, so a packet is read as it was written.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::kernel::base::Event;

/// Serialized values, end to end, for another rank.
#[derive(Clone, Default)]
pub struct Packet(Vec<u8>);

impl Packet {
    /// A packet that starts with this value.
    pub fn of(value: &impl Serialize) -> Self {
        let mut packet = Self::default();
        packet.put(value);
        packet
    }

    /// Appends a value.
    pub fn put(&mut self, value: &impl Serialize) {
        self.0 = postcard::to_extend(value, std::mem::take(&mut self.0)).expect("the host's own types can be encoded");
    }

    /// Appends bytes, all at once.
    pub fn put_bytes(&mut self, bytes: &[u8]) {
        self.put(&bytes.len());
        self.0.extend_from_slice(bytes);
    }

    /// Appends a list of events, several times as quickly as [`Self::put`] would.
    pub(crate) fn put_events<'a>(&mut self, events: impl IntoIterator<Item = &'a Event, IntoIter: ExactSizeIterator>) {
        let events = events.into_iter();
        self.put(&events.len());
        self.0.reserve(events.len() * size_of::<Event>() + 64);
        events.for_each(|event| event.write(&mut self.0));
    }

    /// The packet's length in bytes.
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

/// The part of a received packet that is yet to be read.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// A reader at the start of a packet.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// How many bytes are left.
    pub(crate) fn left(&self) -> usize {
        self.0.len()
    }

    /// The next value.
    pub fn take<T: DeserializeOwned>(&mut self) -> T {
        let value;
        (value, self.0) = postcard::take_from_bytes(self.0).expect("a packet is read as it was written");
        value
    }

    /// The bytes that come next.
    pub fn take_bytes(&mut self) -> &'a [u8] {
        let (length, bytes) = (self.take(), self.0);
        self.0 = &bytes[length..];
        &bytes[..length]
    }

    /// Hands over the events that come next.
    pub(crate) fn take_events(&mut self, mut take: impl FnMut(Event)) {
        (0..self.take::<usize>()).for_each(|_| take(Event::read(&mut self.0)));
    }
}
