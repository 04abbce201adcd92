//! Declaring who hears what an entity publishes.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use warphost_abi::subscriptions::{self as abi, Subscription};

use super::links::LinkLists;
use super::regions::Numbering;
use crate::Error;

/// Collects subscriptions, in any order. With the publishers in ascending order it needs no memory beyond the result.
#[derive(Default)]
pub struct SubscriptionsBuilder {
    table: Table,
    /// Each subscription's publisher, once one has come out of order.
    publishers: Option<Vec<u32>>,
    /// The index of each delay, by its bits.
    delays: BTreeMap<u64, u32>,
    /// The bits and index of the delay that was last looked up in `delays`.
    last_delay: Option<(u64, u32)>,
}

/// Which entities hear each publisher, for [`Model::subscriptions`](super::Model::subscriptions). Clones share one
/// table.
#[derive(Clone)]
pub struct Subscriptions(Arc<Table>);

#[derive(Default)]
struct Table {
    starts: Vec<u64>,
    lists: Vec<Subscription>,
    delays: Vec<f64>,
    /// For each publisher with subscribers, the least of their delays.
    least_delays: Vec<f64>,
}

impl SubscriptionsBuilder {
    /// No subscriptions yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Subscribes `subscriber` to what `publisher` publishes, to be heard `delay` later and with this data. Both
    /// entities are named by the numbers that they start with. The data has to encode in at most 8 bytes: an `f64`
    /// does, and a `u32` takes one byte for every 7 bits in use.
    pub fn subscribe(
        &mut self,
        publisher: u32,
        subscriber: u32,
        delay: f64,
        data: &impl Serialize,
    ) -> Result<(), Error> {
        let mut bytes = [0; 8];
        let length =
            postcard::to_slice(data, &mut bytes).map_err(|_| "a subscription's data has more than 8 bytes")?.len();
        let delay_and_length = self.index_of(delay)? << 4 | length as u32;
        let Table { starts, lists, .. } = &mut self.table;
        if self.publishers.is_none() && (publisher as usize + 1) < starts.len() {
            let ends = starts[1..].iter().copied().chain([lists.len() as u64]);
            let runs = starts.iter().zip(ends).zip(0..);
            self.publishers =
                Some(runs.flat_map(|((&start, end), earlier)| (start..end).map(move |_| earlier)).collect());
        }
        self.publishers.iter_mut().for_each(|publishers| publishers.push(publisher));
        starts.resize(starts.len().max(publisher as usize + 1), lists.len() as u64);
        lists.push(Subscription { subscriber, delay_and_length, data: u64::from_le_bytes(bytes) });
        Ok(())
    }

    fn index_of(&mut self, delay: f64) -> Result<u32, Error> {
        let bits = delay.to_bits();
        if let Some((_, index)) = self.last_delay.filter(|&(last, _)| last == bits) {
            return Ok(index);
        } else if !(0.0..f64::INFINITY).contains(&delay) {
            return Err(format!("a subscription's delay must be finite and 0 or more, not {delay}").into());
        } else if self.table.delays.len() >= 1 << 28 {
            return Err("the subscriptions have more than 2^28 different delays".into());
        }
        let index = *self.delays.entry(bits).or_insert_with(|| {
            self.table.delays.push(delay);
            self.table.delays.len() as u32 - 1
        });
        self.last_delay = Some((bits, index));
        Ok(index)
    }

    /// The subscriptions, sorted.
    pub fn finish(self) -> Subscriptions {
        let Self { mut table, publishers, .. } = self;
        table.starts.push(table.lists.len() as u64);
        if let Some(publishers) = publishers {
            table.group_by(publishers);
        }
        for span in table.starts.windows(2) {
            let list = &mut table.lists[span[0] as usize..span[1] as usize];
            list.sort_unstable();
            table.least_delays.push(list.iter().map(|entry| table.delays[entry.delay()]).fold(f64::INFINITY, f64::min));
        }
        table.lists.shrink_to_fit();
        Subscriptions(Arc::new(table))
    }
}

impl Table {
    /// Groups the subscriptions by their publishers, with a counting sort in place.
    fn group_by(&mut self, mut publishers: Vec<u32>) {
        self.starts.fill(0);
        publishers.iter().for_each(|&publisher| self.starts[publisher as usize + 1] += 1);
        (1..self.starts.len()).for_each(|at| self.starts[at] += self.starts[at - 1]);
        let mut next = self.starts.clone();
        for publisher in 0..self.starts.len() - 1 {
            while next[publisher] < self.starts[publisher + 1] {
                let here = next[publisher] as usize;
                let place = &mut next[publishers[here] as usize];
                self.lists.swap(here, *place as usize);
                publishers.swap(here, *place as usize);
                *place += 1;
            }
        }
    }
}

impl Subscriptions {
    /// The memory that one subscription takes.
    pub const BYTES_EACH: u64 = size_of::<Subscription>() as u64;

    /// How many subscriptions there are.
    pub fn count(&self) -> u64 {
        self.0.lists.len() as u64
    }

    /// The least delay of any subscription, or infinity if there are none. A model that sends no other messages can
    /// give this as its lookahead.
    pub fn least_delay(&self) -> f64 {
        self.0.delays.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub(super) fn view(&self) -> abi::Subscriptions<'_> {
        let Table { starts, lists, delays, .. } = &*self.0;
        abi::Subscriptions { starts: starts[..].into(), lists: lists[..].into(), delays: delays[..].into() }
    }

    /// One of the subscriptions to a publisher, and the least delay among them all; `None` if it has no subscribers.
    pub(super) fn sample(&self, publisher: u32) -> Option<(Subscription, f64)> {
        self.view().to(publisher).first().map(|&first| (first, self.0.least_delays[publisher as usize]))
    }

    /// Checks the subscriptions against the model's entities, lookahead and links. The error names the first that does
    /// not fit.
    pub(super) fn check(&self, numbering: &Numbering, lookahead: f64, links: Option<&LinkLists>) -> Result<(), Error> {
        let (table, may_break) = (self.view(), links.is_some() || self.least_delay() < lookahead);
        for publisher in 0..table.starts.len() as u32 - 1 {
            let list = table.to(publisher);
            let last = list.last().map_or(0, |entry| entry.subscriber.max(publisher));
            if last >= numbering.entities {
                let entities = numbering.entities;
                return Err(
                    format!("a subscription names entity {last}, which does not exist (there are {entities})").into()
                );
            }
            for entry in list.iter().take_while(|_| may_break) {
                let (from, to) = (numbering.address(publisher).region, numbering.address(entry.subscriber).region);
                let what = || format!("the subscription of entity {} to entity {publisher}", entry.subscriber);
                if from != to && table.delays[entry.delay()] < lookahead {
                    return Err(format!("{} has a delay within the model's lookahead of {lookahead}", what()).into());
                } else if from != to && links.is_some_and(|links| !links.joins(from, to)) {
                    return Err(format!("{} joins regions that have no link", what()).into());
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Links, Regions};

    fn of(entries: &[(u32, u32, f64, u8)]) -> Subscriptions {
        let mut builder = SubscriptionsBuilder::new();
        entries.iter().for_each(|(from, to, delay, data)| builder.subscribe(*from, *to, *delay, data).unwrap());
        builder.finish()
    }

    #[test]
    fn the_order_of_subscribing_does_not_matter() {
        let sorted = [(1, 0, 0.5, 1), (1, 2, 0.25, 2), (3, 1, 0.5, 3), (4, 0, 2.0, 4), (4, 4, 0.5, 5)];
        for turn in 0..2 * sorted.len() {
            let mut entries = sorted;
            entries.rotate_left(turn / 2);
            if turn % 2 == 1 {
                entries.reverse();
            }
            let subscriptions = of(&entries);
            let table = subscriptions.view();
            let listed = (0..9).flat_map(|from| {
                table
                    .to(from)
                    .iter()
                    .map(move |entry| (from, entry.subscriber, table.delays[entry.delay()], entry.data as u8))
            });
            assert_eq!(listed.collect::<Vec<_>>(), sorted);
            assert_eq!(
                [0, 1, 4].map(|from| subscriptions.sample(from).map(|sample| sample.1)),
                [None, Some(0.25), Some(0.5)]
            );
        }
        assert_eq!(size_of::<Subscription>(), 16);
    }

    #[test]
    fn what_breaks_another_declaration_is_named() {
        let (numbering, unlinked) = (Numbering::new(4, Regions::Even(2)).unwrap(), Links::new().into_lists(2).unwrap());
        let fault = |entry, links| of(&[entry]).check(&numbering, 1.0, links).err().map(|error| error.to_string());
        assert_eq!(fault((0, 1, 0.0, 0), Some(&unlinked)), None);
        assert!(fault((0, 4, 1.0, 0), None).unwrap().contains("entity 4, which does not exist"));
        assert!(fault((0, 2, 0.5, 0), None).unwrap().contains("within the model's lookahead"));
        assert!(fault((0, 2, 1.0, 0), Some(&unlinked)).unwrap().contains("no link"));
        assert!(SubscriptionsBuilder::new().subscribe(0, 0, -1.0, &()).is_err());
        assert!(SubscriptionsBuilder::new().subscribe(0, 0, 1.0, &[0.5f64; 2]).is_err());
    }
}
