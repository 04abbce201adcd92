//! A message in flight, which owns the buffer that MPI reads or writes meanwhile.

use std::mem::ManuallyDrop;
use std::ptr;

use mpi::Rank;
use mpi::point_to_point::{Message, Status};
use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Equivalence};

/// The parts of a `Vec<u8>` that has been taken apart, so that nothing frees it while MPI uses it.
struct Buffer {
    start: *mut u8,
    length: usize,
    capacity: usize,
}

/// A send or a receive that has started. Until the request completes, the request alone refers to the buffer's bytes.
pub(super) struct Transfer {
    request: Request<'static, [u8]>,
    buffer: Buffer,
}

impl Transfer {
    /// Starts to send bytes to a rank.
    pub(super) fn send(world: &SimpleCommunicator, to: usize, bytes: Vec<u8>) -> Self {
        Self::start(bytes, |bytes| world.process_at_rank(to as Rank).immediate_send(StaticScope, &*bytes))
    }

    /// Starts to receive a message that a probe has matched.
    pub(super) fn receive(message: Message, status: &Status) -> Self {
        let bytes = vec![0; status.count(u8::equivalent_datatype()) as usize];
        Self::start(bytes, |bytes| message.immediate_matched_receive_into(StaticScope, bytes))
    }

    fn start(bytes: Vec<u8>, post: impl FnOnce(&'static mut [u8]) -> Request<'static, [u8]>) -> Self {
        let mut bytes = ManuallyDrop::new(bytes);
        let buffer = Buffer { start: bytes.as_mut_ptr(), length: bytes.len(), capacity: bytes.capacity() };
        // SAFETY: the bytes are freed only after `finish` has seen the request complete. `send` and `receive`, the only
        // callers, give the reference to the request and to nothing else.
        let request = post(unsafe { &mut *ptr::slice_from_raw_parts_mut(buffer.start, buffer.length) });
        Self { request, buffer }
    }

    /// Returns the bytes if MPI is done with them, and otherwise the unfinished transfer.
    pub(super) fn finish(self) -> Result<Vec<u8>, Self> {
        let Self { request, buffer } = self;
        match request.test() {
            // SAFETY: the buffer holds the parts of a vector, and the request that borrowed its bytes is gone.
            Ok(_) => Ok(unsafe { Vec::from_raw_parts(buffer.start, buffer.length, buffer.capacity) }),
            Err(request) => Err(Self { request, buffer }),
        }
    }
}
