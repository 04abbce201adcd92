//! How a sweep shows its progress, and learns of an interruption.

/// Whoever watches a sweep.
pub trait Audience {
    /// Runs are about to start, with this many of all of them done earlier.
    fn begin(&mut self, done: u64, total: u64);

    /// Called many times a second, with the runs that are done and those of them that failed.
    fn show(&mut self, done: u64, failed: u64);

    /// No more runs will end.
    fn end(&mut self);

    /// Whether the sweep should stop as soon as it can, keeping the runs so far.
    fn is_interrupted(&self) -> bool;
}
