//! Batches of mail for one worker.

use std::sync::atomic::Ordering::Relaxed;

use super::parker::Parker;
use super::primitives::{AtomicBool, Mutex};

/// One worker's incoming mail, unbounded and in the order of posting. Buffers are swapped and reused, so steady traffic
/// allocates nothing.
#[repr(align(128))]
pub(crate) struct Mailbox<T> {
    has_mail: AtomicBool,
    mail: Mutex<Vec<T>>,
}

impl<T> Mailbox<T> {
    pub(crate) fn new() -> Self {
        Self { has_mail: AtomicBool::new(false), mail: Mutex::new(Vec::new()) }
    }

    /// Moves a batch in, and wakes the receiver.
    pub(crate) fn post(&self, batch: &mut Vec<T>, receiver: &Parker) {
        let mut mail = self.mail.lock();
        mail.append(batch);
        self.has_mail.store(true, Relaxed);
        drop(mail);
        receiver.unpark();
    }

    pub(crate) fn has_mail(&self) -> bool {
        self.has_mail.load(Relaxed)
    }

    /// Moves all the mail into an empty buffer.
    pub(crate) fn collect(&self, empty: &mut Vec<T>) {
        if self.has_mail() {
            let mut mail = self.mail.lock();
            std::mem::swap(&mut *mail, empty);
            self.has_mail.store(false, Relaxed);
        }
    }
}
