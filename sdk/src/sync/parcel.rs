//! Parcels: mail, notes and copies of blocks that one worker posts to another.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::worker::host;
use super::{Stamp, Worker, WorkerId};

/// Under [`Sharing::Parcels`](super::Sharing::Parcels), mail waits until the synchronizer posts it to one worker in a
/// *parcel*. A parcel can also carry a note, and copies of blocks, which the receiver runs as *replicas*. A replica's
/// sends to the receiver's own regions take effect, and everything else that it does is discarded. Replicas cannot be
/// undone, so they suit only events that are run for good.
impl Worker {
    /// Copies some of this worker's blocks, with their pending events, for its next parcel to `to`. When two workers
    /// trade parcels, each packs and posts before it opens the other's.
    pub fn pack(&mut self, to: WorkerId, blocks: &[u32]) {
        host!(self, parcels.pack(to, blocks.into()));
    }

    /// Posts a parcel to worker `to`, with the blocks that were packed for it, the mail for it, and a note.
    pub fn post<N: Serialize>(&mut self, to: WorkerId, note: &N) {
        let note = postcard::to_allocvec(note).expect("a note can be encoded");
        host!(self, parcels.post(to, note[..].into()));
    }

    /// Opens the oldest parcel from worker `from` and returns its note, or `None` if no parcel has arrived. The
    /// parcel's mail joins this worker's event set. The parcel's copies of blocks replace the replicas of `from`'s
    /// blocks, and receive the mail that this worker last posted to `from`.
    pub fn open<N: DeserializeOwned>(&mut self, from: WorkerId) -> Option<N> {
        let note = host!(self, parcels.open(from)).into_option()?;
        Some(postcard::from_bytes(&note).expect("a note is opened as the type that it was posted as"))
    }

    /// Runs the first `blocks` replicas from the last parcel of worker `of` up to the bound, drops the events of the
    /// remaining replicas, and returns how many events it executed. This worker's mail for `of` goes to the replicas
    /// and is never posted, so `of` has to run replicas of the blocks that sent that mail. Call this after running
    /// events and before taking part in finding the commit horizon.
    pub fn run_replicas(&mut self, of: WorkerId, blocks: u32, bound: Stamp) -> u64 {
        host!(self, parcels.run_replicas(of, blocks, bound))
    }
}
