//! Events with many receivers.
//!
//! A *publication* is an [`Outgoing`](crate::model::Outgoing) whose tag's length is [`PUBLISHED`]. It is addressed to
//! its publisher, and has the stamp of its earliest delivery. Its payload is the time of publishing (8 bytes, little-
//! endian), the publisher's number (4), and then the bytes that each delivery's payload starts with.
//!
//! A delivery is a message for the time of publishing plus its subscription's delay. If that is the publication's time
//! it has the publication's generation, and otherwise zero.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RSlice};

use crate::model::Tag;
use crate::{Extension, Handle};

/// The value in place of a tag's length that marks a publication. A publication's payload always counts as long.
pub const PUBLISHED: u16 = 32 | Tag::LONG;

/// The table of a model whose entities may publish to subscribers. Any thread may call it.
#[repr(C)]
#[derive(StableAbi)]
pub struct SubscriptionsApi {
    /// An instance's subscriptions, if it has any. The slices last as long as the instance.
    pub subscriptions: unsafe extern "C" fn(model: Handle) -> ROption<Subscriptions<'static>>,
}

impl Extension for SubscriptionsApi {
    const NAME: &'static str = "warphost.subscriptions/1";
}

/// Which entities subscribe to which. Entities are named by the numbers that they started with.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Subscriptions<'a> {
    /// For each publisher, where its list starts in `lists`; and last, where the last list ends. An entity whose number
    /// is beyond this slice has no subscribers.
    pub starts: RSlice<'a, u64>,
    /// The publishers' lists end to end, each in ascending order of subscribers.
    pub lists: RSlice<'a, Subscription>,
    /// The distinct delays of the subscriptions. Each is finite, and 0 or more.
    pub delays: RSlice<'a, f64>,
}

impl<'a> Subscriptions<'a> {
    /// The subscriptions to one publisher.
    #[inline]
    pub fn to(&self, publisher: u32) -> &'a [Subscription] {
        match self.starts.get(publisher as usize..publisher as usize + 2) {
            Some(&[start, end]) => &self.lists.as_slice()[start as usize..end as usize],
            _ => &[],
        }
    }
}

/// One entry of a publisher's list.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subscription {
    /// The number of the entity that receives the deliveries.
    pub subscriber: u32,
    /// The index of the subscription's delay in the high 28 bits, and the length of `data` in the low 4.
    pub delay_and_length: u32,
    /// Up to 8 bytes that end each delivery's payload, the first in the lowest place, padded with zeros.
    pub data: u64,
}

impl Subscription {
    /// The index of the subscription's delay in [`Subscriptions::delays`].
    #[inline(always)]
    pub fn delay(self) -> usize {
        (self.delay_and_length >> 4) as usize
    }

    /// How many bytes of `data` count.
    #[inline(always)]
    pub fn length(self) -> usize {
        (self.delay_and_length & 15) as usize
    }
}
