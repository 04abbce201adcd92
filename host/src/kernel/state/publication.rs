//! Fanning a publication out to its subscribers. No event set ever holds one: it is turned into messages by whichever
//! worker takes it from a handler or from the mail.

use warphost_sdk::abi::subscriptions::Subscription;

use super::World;
use crate::kernel::base::Event;
use crate::kernel::placement::Placement;

/// A published event, decoded, with the list of its subscribers.
pub(crate) struct Publication<'a> {
    event: &'a Event,
    world: &'a World,
    published_at: f64,
    /// What each delivery's payload starts with.
    start: &'a [u8],
    list: &'a [Subscription],
    delays: &'a [f64],
}

/// A part of a publication, on its way.
pub(crate) enum Delivery {
    /// One delivery.
    Message(Event),
    /// Some deliveries for this other worker, which are left for it to make.
    Elsewhere(usize),
}

impl<'a> Publication<'a> {
    pub(crate) fn of(event: &'a Event, world: &'a World) -> Self {
        let whole = || {
            let (time, rest) = event.long_payload().split_first_chunk()?;
            let (publisher, start) = rest.split_first_chunk()?;
            let table = world.model().subscriptions()?;
            let (list, delays) = (table.to(u32::from_le_bytes(*publisher)), table.delays.as_slice());
            Some(Self { event, world, published_at: f64::from_le_bytes(*time), start, list, delays })
        };
        whole().expect("the model published as the ABI says")
    }

    #[inline(always)]
    fn deliver(&self, list: &[Subscription], mut take: impl FnMut(Event)) {
        for &subscription in list {
            let time = self.published_at + self.delays[subscription.delay()];
            if time < f64::INFINITY {
                take(self.event.delivery(self.world.address(subscription.subscriber), time, self.start, subscription));
            }
        }
    }

    /// Makes the deliveries that belong to one worker, and names the others that have some, perhaps more than once.
    #[inline(always)]
    pub(crate) fn split(&self, worker: Option<usize>, placement: &Placement, mut take: impl FnMut(Delivery)) {
        let mut rest = self.list;
        while let Some(first) = rest.first() {
            let (owner, end) = placement.stretch(self.world.address(first.subscriber).region);
            let (end, stretch) = (self.world.entities_before(end), rest);
            rest = &rest[rest.partition_point(|subscription| subscription.subscriber < end)..];
            let stretch = &stretch[..stretch.len() - rest.len()];
            match owner {
                Some(owner) if Some(owner) == worker => {
                    self.deliver(stretch, |message| take(Delivery::Message(message)))
                }
                Some(owner) => take(Delivery::Elsewhere(owner)),
                None => self.deliver(stretch, |message| match placement.owner(&message) {
                    owner if Some(owner) == worker => take(Delivery::Message(message)),
                    owner => take(Delivery::Elsewhere(owner)),
                }),
            }
        }
    }
}

impl World {
    /// Hands over an event, or all its deliveries if it is a publication.
    pub(crate) fn for_each_message(&self, event: Event, mut take: impl FnMut(Event)) {
        if event.is_publication() { self.for_each_delivery(&event, &mut take) } else { take(event) }
    }

    #[inline(never)]
    fn for_each_delivery(&self, event: &Event, take: &mut dyn FnMut(Event)) {
        let publication = Publication::of(event, self);
        publication.deliver(publication.list, take);
    }

    /// Hands over an event that is a worker's mail, or that worker's deliveries if it is a publication.
    #[inline(always)]
    pub(crate) fn unwrap_mail(&self, event: Event, worker: usize, placement: &Placement, mut take: impl FnMut(Event)) {
        if !event.is_publication() {
            return take(event);
        }
        Publication::of(&event, self).split(Some(worker), placement, |part| {
            if let Delivery::Message(message) = part {
                take(message);
            }
        });
    }
}
