//! The process's one connection to MPI, and the messages that are in flight on it.

use std::collections::VecDeque;
use std::sync::Arc;

use mpi::Threading;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Source};
use parking_lot::Mutex;

use super::transfer::Transfer;
use crate::kernel::{Transport, poll};

/// The world communicator, with the transfers that have started on it and not yet finished.
///
/// No transfer is waited for, since a long message moves only while its other end calls MPI too.
pub(super) struct Connection {
    world: SimpleCommunicator,
    /// The outgoing transfers, oldest first.
    sending: VecDeque<Transfer>,
    /// The incoming transfers, oldest first, each with the rank that sent it.
    receiving: VecDeque<(usize, Transfer)>,
}

// SAFETY: `open` makes a connection only if MPI promises that any thread may call it, one at a time. MPI starts once in
// a process, so there is one connection. It lends out no MPI handle, and is not `Sync`, so its calls never overlap.
unsafe impl Send for Connection {}

impl Connection {
    /// Starts MPI, which ends when the universe is dropped. Returns `None` if several threads may not call MPI.
    pub(super) fn open() -> Option<(Universe, Self)> {
        let started = mpi::initialize_with_threading(Threading::Serialized);
        let Some((universe, Threading::Serialized | Threading::Multiple)) = started else { return None };
        let connection = Self { world: universe.world(), sending: VecDeque::new(), receiving: VecDeque::new() };
        Some((universe, connection))
    }

    /// This process's rank.
    pub(super) fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    /// The number of ranks.
    pub(super) fn size(&self) -> usize {
        self.world.size() as usize
    }

    /// Ends every rank, with exit status 1.
    pub(super) fn abort(&self) -> ! {
        self.world.abort(1)
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        while let Some(oldest) = self.sending.pop_front() {
            if let Err(unfinished) = oldest.finish() {
                self.sending.push_front(unfinished);
                break;
            }
        }
        if let Some((message, status)) = self.world.any_process().immediate_matched_probe() {
            self.receiving.push_back((status.source_rank() as usize, Transfer::receive(message, &status)));
        }
        let (from, oldest) = self.receiving.pop_front()?;
        oldest
            .finish()
            .map(|bytes| (from, bytes))
            .map_err(|unfinished| self.receiving.push_front((from, unfinished)))
            .ok()
    }

    /// Keeps messages moving until every rank has finished sending and receiving.
    pub(super) fn close(&mut self) {
        poll(|| (self.receive().is_none() && self.sending.is_empty()).then_some(()));
        let mut barrier = Some(self.world.immediate_barrier());
        poll(|| {
            barrier = barrier.take().and_then(|barrier| barrier.test().err());
            (self.receive().is_none() && self.receiving.is_empty() && barrier.is_none()).then_some(())
        });
    }
}

impl Transport for Arc<Mutex<Connection>> {
    fn send(&mut self, to: usize, bytes: Vec<u8>) {
        let Connection { world, sending, .. } = &mut *self.lock();
        sending.push_back(Transfer::send(world, to, bytes));
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        self.lock().receive()
    }
}
