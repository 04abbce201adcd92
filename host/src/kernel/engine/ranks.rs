//! A simulation over several ranks, at rest: the leader's requests, and what all ranks do together.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::simulation::{Simulation, messages};
use super::statistics::Statistics;
use crate::kernel::base::{Event, Failure};
use crate::kernel::comm::{Packet, Ranks, Reader, Topic};
use crate::kernel::output::Supervisor;
use crate::kernel::placement::Placement;
use crate::kernel::policy::Choice;

/// What the leader wants.
#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Of all: a phase with this fence.
    Phase(f64),
    /// Of all.
    Replan,
    /// Of all.
    Switch(Choice),
    /// Of all: the simulation is over.
    End,
    /// Some of the rank's regions, from this one on.
    Regions(u32),
    /// Their marks since a time, likewise.
    Marks(u32, f64),
    /// How many messages are pending there, and whether any timer is.
    Pending,
    /// Those messages.
    Messages,
}

/// How a rank stood when it last came to rest.
#[derive(Serialize, Deserialize)]
pub(super) struct RankStatus {
    pub(super) is_clean: bool,
    pub(super) next_time: f64,
    pub(super) statistics: Statistics,
    pub(super) fingerprints: u64,
    pub(super) peak_bytes: u64,
}

/// Hands every rank's events to their owners, and this one's to `keep`. All ranks call it.
pub(super) fn ship(ranks: &Ranks, placement: &Placement, events: Vec<Event>, mut keep: impl FnMut(usize, Event)) {
    let mut foreign = vec![Vec::new(); ranks.count()];
    for event in events {
        match placement.rank_of(event.to.region) {
            rank if rank == ranks.own() => keep(placement.owner(&event), event),
            rank => foreign[rank].push(event),
        }
    }
    if ranks.is_alone() {
        return;
    }
    let pack = |events: Vec<Event>| {
        let mut packet = Packet::default();
        packet.put_events(events.iter());
        packet
    };
    for bytes in ranks.exchange(foreign.into_iter().map(pack).collect()) {
        Reader::new(&bytes).take_events(|event| keep(placement.owner(&event), event));
    }
}

/// Asks another rank for something that can fail. What it has appended to the outcome goes to `read`.
pub(super) fn ask<T: DeserializeOwned, U>(
    ranks: &Ranks,
    rank: usize,
    request: &Request,
    read: impl FnOnce(T, &mut Reader) -> U,
) -> Result<U, Failure> {
    ranks.send(Topic::Request, rank, Packet::of(request));
    let bytes = ranks.receive(Topic::Reply, rank);
    let mut reader = Reader::new(&bytes);
    reader.take::<Result<T, Failure>>().map(|value| read(value, &mut reader))
}

/// The reply of a request that has succeeded.
fn reply<T: Serialize>(value: T, append: impl FnOnce(&mut Packet)) -> Packet {
    let mut packet = Packet::of(&Ok::<T, Failure>(value));
    append(&mut packet);
    packet
}

impl Simulation {
    /// On the leader, has the others join in what it does next.
    pub(super) fn call_all(&self, request: &Request) {
        let ranks = &self.options.ranks;
        ranks.others().for_each(|rank| ranks.send(Topic::Request, rank, Packet::of(request)));
    }

    /// On any other rank than the leader, does this rank's part of the run until the leader drops its simulation. The
    /// supervisor gets no output. A failure is for the leader to report.
    pub fn follow(&mut self, supervisor: &mut dyn Supervisor) {
        let ranks = self.options.ranks.clone();
        loop {
            let answer = match Reader::new(&ranks.receive(Topic::Request, 0)).take() {
                Request::End => return,
                Request::Phase(to) => {
                    let _ = self.run_phase(to, supervisor);
                    continue;
                }
                Request::Replan => {
                    let _ = self.replan();
                    continue;
                }
                Request::Switch(choice) => {
                    let _ = self.switch(choice);
                    continue;
                }
                Request::Regions(from) => {
                    self.write_regions(from).map(|bytes| reply((), |packet| packet.put_bytes(&bytes)))
                }
                Request::Marks(from, since) => self.draw_some(from, since).map(|marks| reply(marks, |_| {})),
                Request::Pending => self.own_pending().map(|pending| reply(pending, |_| {})),
                Request::Messages => messages(&self.workers_states)
                    .map(|messages| reply((), |packet| packet.put_events(messages.into_iter()))),
            };
            ranks.send(Topic::Reply, 0, answer.unwrap_or_else(|failure| Packet::of(&Err::<(), Failure>(failure))));
        }
    }

    /// Hears how the other ranks stand. The leader then has all their output too.
    pub(super) fn gather_statuses(&mut self, is_clean: bool, peak_bytes: impl FnOnce() -> u64) {
        if self.options.ranks.is_alone() {
            return;
        }
        self.others.clear();
        let (statistics, fingerprints) = (self.own_statistics(), self.own_fingerprints());
        let own =
            RankStatus { is_clean, next_time: self.next_time(), statistics, fingerprints, peak_bytes: peak_bytes() };
        self.others = self.options.ranks.gather(own);
        self.others.remove(self.options.ranks.own());
        self.collector.take_forwarded();
    }

    /// The most memory that any other rank has had resident, as its supervisor says.
    pub fn peak_bytes_elsewhere(&self) -> u64 {
        self.others.iter().map(|status| status.peak_bytes).max().unwrap_or(0)
    }
}

/// Tells the other ranks when the leader's simulation is gone.
pub(super) struct EndNotice(pub(super) Ranks);

impl Drop for EndNotice {
    fn drop(&mut self) {
        if self.0.is_leader() {
            self.0.others().for_each(|rank| self.0.send(Topic::Request, rank, Packet::of(&Request::End)));
        }
    }
}
