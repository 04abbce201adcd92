//! The other ranks of a run at rest: the leader's requests to them, and what they have said of themselves.

use serde::{Deserialize, Serialize};

use crate::kernel::base::{Event, Failure, Stamp};
use crate::kernel::comm::{Packet, Ranks, Reader, Topic};
use crate::kernel::output::Statistics;
use crate::kernel::placement::Placement;
use crate::kernel::policy::Choice;

/// What the leader wants. The first four go to all ranks and have no reply.
#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    /// Run a phase with its fence at this time.
    Phase(f64),
    /// Make a new plan under the same synchronizer.
    Replan,
    /// Hand the run to another synchronizer or thread count.
    Switch(Choice),
    /// The simulation is over.
    End,
    /// Send a portion of the rank's regions, from this region on.
    Regions(u32),
    /// Send a portion of the marks that the rank's entities draw, from this region on and since this time.
    Marks(u32, f64),
    /// Say how many messages are pending on the rank, and whether any event is.
    Pending,
    /// Send the rank's pending messages.
    Messages,
    /// Send what the rank's workers have observed.
    Observations,
    /// Run the model's hook for the end of the run from this region on, and send a portion of its output.
    Finish(u32),
}

/// How a rank stood when it last came to rest.
#[derive(Serialize, Deserialize)]
pub(crate) struct RankStatus {
    /// Whether its logs are empty and hold no fault, as they should be at a rest.
    pub(crate) is_clean: bool,
    /// The stamp of its first pending event, and the worker that has that event.
    pub(crate) first_pending: Option<(Stamp, usize)>,
    pub(crate) last_event_time: Option<f64>,
    pub(crate) statistics: Statistics,
    pub(crate) fingerprints: u64,
    pub(crate) peak_bytes: u64,
}

/// Sends the events that belong on other ranks there, and returns the rest with those that have arrived. All ranks call
/// it.
pub(crate) fn ship(ranks: &Ranks, placement: &Placement, mut events: Vec<Event>) -> Vec<Event> {
    if ranks.is_alone() {
        return events;
    }
    let (mut leaving, mut packets) = (vec![Vec::new(); ranks.count()], vec![Packet::default(); ranks.count()]);
    for event in events.extract_if(.., |event| placement.rank_of(event.to.region) != ranks.own()) {
        leaving[placement.rank_of(event.to.region)].push(event);
    }
    leaving.into_iter().zip(&mut packets).for_each(|(events, packet)| packet.put_events(&events));
    ranks.exchange(packets).iter().for_each(|bytes| Reader::new(bytes).take_events(|event| events.push(event)));
    events
}

/// Answers the leader's request with a failure, or with a value that `write` puts in the packet.
pub(crate) fn reply<T>(ranks: &Ranks, answer: Result<T, Failure>, write: impl FnOnce(T, &mut Packet)) {
    let mut packet = Packet::of(&answer.as_ref().map(drop));
    let _ = answer.map(|value| write(value, &mut packet));
    ranks.send(Topic::Reply, 0, packet);
}

/// This rank's line to the other ranks at rest. Dropping the leader's tells the others that the run is over.
pub(crate) struct Peers {
    ranks: Ranks,
    statuses: Vec<RankStatus>,
}

impl Peers {
    pub(crate) fn new(ranks: Ranks) -> Self {
        Self { ranks, statuses: Vec::new() }
    }

    /// On the leader, has the other ranks join in what it does next.
    pub(crate) fn tell_all(&self, request: &Request) {
        self.ranks.others().for_each(|rank| self.ranks.send(Topic::Request, rank, Packet::of(request)));
    }

    /// Asks another rank for something that can fail. `read` reads what that rank's [`reply`] has written.
    pub(crate) fn ask<T>(&self, to: usize, what: &Request, read: impl FnOnce(&mut Reader) -> T) -> Result<T, Failure> {
        self.ranks.send(Topic::Request, to, Packet::of(what));
        let bytes = self.ranks.receive(Topic::Reply, to);
        let mut reader = Reader::new(&bytes);
        reader.take::<Result<(), Failure>>().map(|()| read(&mut reader))
    }

    /// Tells the other ranks, if there are any, how this one stands, and hears how they do. All ranks call it.
    pub(crate) fn exchange_statuses(&mut self, own: impl FnOnce() -> RankStatus) {
        if !self.ranks.is_alone() {
            self.statuses = self.ranks.gather(own());
            self.statuses.remove(self.ranks.own());
        }
    }

    /// How the other ranks stood at the last rest.
    pub(crate) fn statuses(&self) -> impl Iterator<Item = &RankStatus> {
        self.statuses.iter()
    }
}

impl Drop for Peers {
    fn drop(&mut self) {
        if self.ranks.is_leader() {
            self.tell_all(&Request::End);
        }
    }
}
