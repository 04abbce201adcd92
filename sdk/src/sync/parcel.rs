//! What one worker hands to one other.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::worker::host;
use super::{Stamp, Worker, WorkerId};

/// Under [`Sharing::Parcels`](super::Sharing::Parcels), mail waits until the synchronizer posts it to one worker. It can
/// take along a note, and copies of blocks, which the receiver then runs as *replicas*: their sends for the receiver's own
/// regions count, and nothing else that they do. Replicas cannot be undone, so they suit only work that is for good.
impl Worker {
    /// Copies some of this worker's blocks, with their pending events, for its next parcel to `to`. When two workers
    /// trade parcels, each packs and posts before it opens the other's.
    pub fn pack(&mut self, to: WorkerId, blocks: &[u32]) {
        host!(self, parcels.pack(to, blocks.into()));
    }

    /// Posts a parcel: what has been packed for that worker, the mail for it, and a note.
    pub fn post<N: Serialize>(&mut self, to: WorkerId, note: &N) {
        let note = postcard::to_allocvec(note).expect("a note can be encoded");
        host!(self, parcels.post(to, note[..].into()));
    }

    /// Opens the oldest parcel from a worker and returns its note, unless none has arrived. Its mail joins the event set.
    /// Its copies replace the replicas of that worker's blocks, and get the mail that this one last posted to it.
    pub fn open<N: DeserializeOwned>(&mut self, from: WorkerId) -> Option<N> {
        let note = host!(self, parcels.open(from)).into_option()?;
        Some(postcard::from_bytes(&note).expect("a note is opened as the type that it was posted as"))
    }

    /// Runs the first `blocks` replicas from a worker's last parcel up to the bound, drops the events of the others, and
    /// returns how many it executed. The mail for that worker goes to them and is never posted, so that worker has to run
    /// replicas of its senders likewise. Call this after running events and before taking part in the horizon.
    pub fn run_replicas(&mut self, of: WorkerId, blocks: u32, bound: Stamp) -> u64 {
        host!(self, parcels.run_replicas(of, blocks, bound))
    }
}
