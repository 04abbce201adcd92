//! A buffered stream that the guard's thread can flush, even if the thread that writes to it is stuck.

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

type Buffer = Mutex<BufWriter<Box<dyn Write + Send>>>;

/// The buffer of the latest stream.
static LATEST: Mutex<Weak<Buffer>> = Mutex::new(Weak::new());

/// A buffered stream. A process has one at a time.
pub(crate) struct KeptStream(Arc<Buffer>);

impl KeptStream {
    pub(crate) fn new(stream: Box<dyn Write + Send>) -> Self {
        let buffer = Arc::new(Mutex::new(BufWriter::new(stream)));
        *LATEST.lock() = Arc::downgrade(&buffer);
        Self(buffer)
    }

    /// Flushes the process's stream, if it has one.
    pub(crate) fn flush_latest() -> io::Result<()> {
        LATEST.lock().upgrade().map_or(Ok(()), |buffer| buffer.lock().flush())
    }
}

impl Write for KeptStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.lock().flush()
    }
}
