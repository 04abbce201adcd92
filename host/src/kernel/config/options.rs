//! The kernel's settings.

use std::ops::Range;

use super::{Policies, Samples, TraceFilter};
use crate::kernel::comm::Ranks;

/// What the kernel needs to know about a run.
#[derive(Clone, Debug)]
pub struct Options {
    /// The processes that make the run together, all with the same options.
    pub ranks: Ranks,
    /// The most workers of each rank. All ranks together have from 1 to [`MAX_THREADS`](crate::kernel::MAX_THREADS).
    pub threads: u32,
    /// How many threads can really run at once.
    pub cores: usize,
    /// Whether a lone worker runs on the calling thread. That saves starting a thread, but the worker then waits while
    /// its output is written.
    pub is_inline: bool,
    /// The seed of the entities' streams.
    pub seed: u64,
    /// Events at or before this time are executed.
    pub until: f64,
    /// When the counters are sampled.
    pub samples: Samples,
    /// The longest chain of zero-delay events.
    pub max_generation: u32,
    /// How states are saved and rolled back.
    pub policies: Policies,
    /// Whether the supervisor wants the rows of tables.
    pub wants_rows: bool,
    /// Whether the supervisor wants the lines that handlers log.
    pub wants_logs: bool,
    /// The committed events that the supervisor wants to see, if any.
    pub trace: Option<TraceFilter>,
    /// A seed for stalling workers and choosing policies at random, to test that neither changes a result.
    pub perturbation: Option<u64>,
}

impl Options {
    /// The most workers of all ranks.
    pub(crate) fn workers(&self) -> u32 {
        self.threads * self.ranks.count() as u32
    }

    /// The numbers of this rank's workers.
    pub(crate) fn local(&self) -> Range<usize> {
        self.ranks.own() * self.threads as usize..(self.ranks.own() + 1) * self.threads as usize
    }
}
