//! How a worker gets events to other workers and takes in theirs: through mailboxes, in parcels, or through one queue.

mod kinds;
mod outbox;
mod parcels;
mod queue_client;

pub(crate) use kinds::Mail;
pub(crate) use queue_client::QueueClient;
