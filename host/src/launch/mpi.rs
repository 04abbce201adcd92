//! MPI as the transport between ranks.

use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::Arc;

use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Source};
use mpi::{Rank, Threading};
use parking_lot::Mutex;

use crate::Error;
use crate::kernel::{Ranks, Transport, poll};

/// A message on its way, and the buffer that MPI has until then.
struct Transfer {
    request: Request<'static, [u8]>,
    buffer: (*mut u8, usize, usize),
}

impl Transfer {
    fn start(bytes: Vec<u8>, start: impl FnOnce(&'static mut [u8]) -> Request<'static, [u8]>) -> Self {
        let mut bytes = ManuallyDrop::new(bytes);
        let buffer = (bytes.as_mut_ptr(), bytes.len(), bytes.capacity());
        // SAFETY: nothing else uses the buffer until the request is complete.
        Self { request: start(unsafe { &mut *ptr::slice_from_raw_parts_mut(buffer.0, buffer.1) }), buffer }
    }

    /// The bytes, once MPI is done with them.
    fn finish(self) -> Result<Vec<u8>, Self> {
        let Self { request, buffer: buffer @ (start, length, capacity) } = self;
        // SAFETY: they are a vector's parts, and the request that borrowed them is gone.
        request
            .test()
            .map(|_| unsafe { Vec::from_raw_parts(start, length, capacity) })
            .map_err(|request| Self { request, buffer })
    }
}

struct Link {
    world: SimpleCommunicator,
    /// Oldest first. Neither kind is waited for, since a long message moves only while its other end calls MPI too.
    sending: VecDeque<Transfer>,
    receiving: VecDeque<(usize, Transfer)>,
}

// SAFETY: MPI has promised that any thread may call it, one at a time, and the link is behind a lock.
unsafe impl Send for Link {}

impl Link {
    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        while let Some(oldest) = self.sending.pop_front() {
            if let Err(unfinished) = oldest.finish() {
                self.sending.push_front(unfinished);
                break;
            }
        }
        if let Some((message, status)) = self.world.any_process().immediate_matched_probe() {
            let bytes = vec![0; status.count(u8::equivalent_datatype()) as usize];
            let transfer = Transfer::start(bytes, |buffer| message.immediate_matched_receive_into(StaticScope, buffer));
            self.receiving.push_back((status.source_rank() as usize, transfer));
        }
        let (from, oldest) = self.receiving.pop_front()?;
        oldest
            .finish()
            .map(|bytes| (from, bytes))
            .map_err(|unfinished| self.receiving.push_front((from, unfinished)))
            .ok()
    }

    /// Keeps messages moving until every rank has finished its own.
    fn close(&mut self) {
        poll(|| (self.receive().is_none() && self.sending.is_empty()).then_some(()));
        let mut barrier = Some(self.world.immediate_barrier());
        poll(|| {
            barrier = barrier.take().and_then(|barrier| barrier.test().err());
            (self.receive().is_none() && self.receiving.is_empty() && barrier.is_none()).then_some(())
        });
    }
}

impl Transport for Arc<Mutex<Link>> {
    fn send(&mut self, to: usize, bytes: Vec<u8>) {
        let Link { world, sending, .. } = &mut *self.lock();
        let receiver = world.process_at_rank(to as Rank);
        sending.push_back(Transfer::start(bytes, |buffer| receiver.immediate_send(StaticScope, &*buffer)));
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        self.lock().receive()
    }
}

/// Runs `body` among the `count` processes that the launcher says it has started.
pub(super) fn join<T>(count: usize, body: impl FnOnce(Ranks) -> T) -> Result<T, Error> {
    let started = mpi::initialize_with_threading(Threading::Serialized);
    let Some((universe, Threading::Serialized | Threading::Multiple)) = started else {
        return Err(Error::Input("this MPI library cannot be called from several threads".into()));
    };
    let world = universe.world();
    let (own, size) = (world.rank() as usize, world.size() as usize);
    if size != count {
        return Err(Error::Input(format!(
            "{count} processes were started, but MPI sees {size}; use the mpirun of the library that this host was built \
             with, or srun --mpi=pmix"
        )));
    }
    let link = Arc::new(Mutex::new(Link { world, sending: VecDeque::new(), receiving: VecDeque::new() }));
    let ranks = Ranks::new(own, size, Box::new(link.clone()));
    // The others would wait for ever for a rank that has panicked.
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| body(ranks)));
    let result = result.unwrap_or_else(|_| link.lock().world.abort(1));
    link.lock().close();
    Ok(result)
}
