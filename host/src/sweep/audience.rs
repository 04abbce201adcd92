//! How a sweep shows its progress, and learns of an interruption.

/// Whoever watches a sweep.
pub trait Audience {
    /// Called before the runs start. Of the sweep's `total` runs, `done` were made before it was resumed.
    fn begin(&mut self, done: u64, total: u64);

    /// Called many times a second, with how many runs are done and how many of those failed.
    fn show(&mut self, done: u64, failed: u64);

    /// Called when the last run has ended.
    fn end(&mut self);

    /// Whether the sweep should stop as soon as it can, keeping the runs so far.
    fn is_interrupted(&self) -> bool;
}
