//! The processes of one run, and the packets between them.
//!
//! Workers are numbered through all ranks, and every rank has the same plan. Rank 0, the *leader*, has the supervisor
//! that takes the output; the others follow its requests.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Packet, Reader};

/// A longer packet goes in pieces, since MPI counts in 32 bits.
const LONGEST_PIECE: usize = 1 << 24;
/// The last byte of a piece is its packet's topic, or this value if more pieces follow.
const MORE: u8 = u8::MAX;

/// A way to reach the other ranks. Neither call waits, and each pair's packets arrive whole and in order.
pub trait Transport: Send {
    /// Starts sending to another rank.
    fn send(&mut self, to: usize, bytes: Vec<u8>);

    /// The next packet that has arrived, with its sender. Calling this also lets unfinished sends make progress.
    fn receive(&mut self) -> Option<(usize, Vec<u8>)>;
}

/// What a packet is about. Each topic has a queue of its own, so that a receiver never takes a packet that is meant for
/// another part of the host.
#[derive(Clone, Copy)]
pub enum Topic {
    /// Mail and the tallies of reductions, between the workers of a phase.
    Phase,
    /// Committed output, for the leader.
    Output,
    /// A rank's part in a collective operation, such as [`Ranks::exchange`].
    Meeting,
    /// What the leader wants of another rank.
    Request,
    /// A rank's answer to a request of the leader.
    Reply,
    /// The leader wants no more work done.
    Stop,
}

/// A rank's transport, with the packets that have arrived and are yet to be taken.
struct Endpoint {
    transport: Box<dyn Transport>,
    queues: [VecDeque<(usize, Vec<u8>)>; Topic::Stop as usize + 1],
    /// For each rank, the pieces of a packet so far.
    pieces: Vec<Vec<u8>>,
}

impl Endpoint {
    fn sort_arrivals(&mut self) {
        while let Some((from, mut bytes)) = self.transport.receive() {
            let topic = bytes.pop().expect("a piece ends in its topic");
            if topic == MORE || !self.pieces[from].is_empty() {
                self.pieces[from].append(&mut bytes);
            }
            if topic != MORE {
                let whole = if bytes.is_empty() { std::mem::take(&mut self.pieces[from]) } else { bytes };
                self.queues[usize::from(topic)].push_back((from, whole));
            }
        }
    }
}

/// One process's place among those of a run. By default it is alone. Any of its threads may use it.
#[derive(Clone, Default)]
pub struct Ranks {
    own: usize,
    others: usize,
    post: Option<Arc<Mutex<Endpoint>>>,
}

impl std::fmt::Debug for Ranks {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "rank {} of {}", self.own, self.count())
    }
}

/// Calls `answer` at growing intervals until it returns a value. Ranks have to poll, since nothing wakes a thread when
/// a packet arrives.
pub fn poll<T>(mut answer: impl FnMut() -> Option<T>) -> T {
    const YIELDS: u64 = 4000;
    let mut attempts = 0;
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        attempts += 1;
        match attempts {
            ..YIELDS => std::thread::yield_now(),
            _ => std::thread::sleep(Duration::from_micros((attempts - YIELDS).min(500))),
        }
    }
}

impl Ranks {
    /// Rank `own` of `count`.
    pub fn new(own: usize, count: usize, transport: Box<dyn Transport>) -> Self {
        assert!(own < count);
        let post = Endpoint { transport, queues: Default::default(), pieces: vec![Vec::new(); count] };
        Self { own, others: count - 1, post: Some(Arc::new(Mutex::new(post))) }
    }

    /// This process's number.
    pub fn own(&self) -> usize {
        self.own
    }

    /// How many processes there are.
    pub fn count(&self) -> usize {
        self.others + 1
    }

    /// Whether this process is the only rank.
    pub fn is_alone(&self) -> bool {
        self.others == 0
    }

    /// Whether this is rank 0.
    pub fn is_leader(&self) -> bool {
        self.own == 0
    }

    /// The numbers of the other ranks.
    pub fn others(&self) -> impl Iterator<Item = usize> + use<> {
        let own = self.own;
        (0..self.count()).filter(move |&rank| rank != own)
    }

    /// Starts sending to another rank.
    pub fn send(&self, topic: Topic, to: usize, packet: Packet) {
        let (mut post, mut bytes) = (self.post.as_ref().expect("there is another rank").lock(), packet.into_bytes());
        if bytes.len() > LONGEST_PIECE {
            bytes.chunks(LONGEST_PIECE).for_each(|piece| post.transport.send(to, [piece, &[MORE]].concat()));
            bytes = Vec::new();
        }
        bytes.push(topic as u8);
        post.transport.send(to, bytes);
    }

    fn take(&self, topic: Topic, from: Option<usize>) -> Option<(usize, Vec<u8>)> {
        let mut post = self.post.as_ref()?.lock();
        let find = |post: &mut Endpoint| {
            let queue = &mut post.queues[topic as usize];
            queue.remove(queue.iter().position(|(sender, _)| from.is_none_or(|from| from == *sender))?)
        };
        find(&mut post).or_else(|| {
            post.sort_arrivals();
            find(&mut post)
        })
    }

    /// The oldest packet on a topic that has arrived, with its sender.
    pub fn try_receive(&self, topic: Topic) -> Option<(usize, Vec<u8>)> {
        self.take(topic, None)
    }

    /// Waits for another rank's next packet on a topic.
    pub fn receive(&self, topic: Topic, from: usize) -> Vec<u8> {
        poll(|| self.take(topic, Some(from))).1
    }

    /// All-to-all: every rank calls this with a packet for each rank, and gets the packet that each had for it.
    /// Whatever the other ranks had sent before has then arrived too.
    pub fn exchange(&self, mut packets: Vec<Packet>) -> Vec<Vec<u8>> {
        self.others().for_each(|rank| self.send(Topic::Meeting, rank, std::mem::take(&mut packets[rank])));
        let from = |(rank, kept): (usize, Packet)| {
            if rank == self.own { kept.into_bytes() } else { self.receive(Topic::Meeting, rank) }
        };
        packets.into_iter().enumerate().map(from).collect()
    }

    /// All-gather: every rank calls this with a value, and gets the values of all ranks in the order of ranks.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, own: T) -> Vec<T> {
        if self.is_alone() {
            return vec![own];
        }
        self.exchange(vec![Packet::of(&own); self.count()]).iter().map(|bytes| Reader::new(bytes).take()).collect()
    }

    /// Every rank calls this with an outcome, and all get the first error among them if there is one.
    pub fn agree<T, E: Serialize + DeserializeOwned>(&self, own: Result<T, E>) -> Result<T, E> {
        let (value, error) = own.map_or_else(|error| (None, Some(error)), |value| (Some(value), None));
        self.gather(error).into_iter().flatten().next().map_or_else(|| Ok(value.expect("it has no error")), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands back whatever is sent, as if from rank 1.
    struct Echo(VecDeque<Vec<u8>>);

    impl Transport for Echo {
        fn send(&mut self, _: usize, bytes: Vec<u8>) {
            assert!(bytes.len() <= LONGEST_PIECE + 1);
            self.0.push_back(bytes);
        }

        fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
            Some((1, self.0.pop_front()?))
        }
    }

    #[test]
    fn packets_of_any_length_arrive_whole_under_their_topics() {
        let ranks = Ranks::new(0, 2, Box::new(Echo(VecDeque::new())));
        let long: Vec<u8> = (0..=250).collect::<Vec<u8>>().repeat(LONGEST_PIECE / 100);
        for (topic, bytes) in [(Topic::Output, &long[..]), (Topic::Phase, &[MORE]), (Topic::Output, &[])] {
            let mut packet = Packet::default();
            packet.put_bytes(bytes);
            ranks.send(topic, 1, packet);
        }
        let next = |topic| Reader::new(&ranks.receive(topic, 1)).take_bytes().to_vec();
        assert!([next(Topic::Phase), next(Topic::Output), next(Topic::Output)] == [vec![MORE], long, vec![]]);
        assert!(ranks.try_receive(Topic::Output).is_none());
    }
}
