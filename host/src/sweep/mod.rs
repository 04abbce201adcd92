//! Many runs of one model over a grid of parameters.
//!
//! Start reading at [`Sweep`]. Its *plan* gives each run a point of the grid and a seed. The *recorder* goes through the
//! runs in order, and writes the results. It takes each run from the *archive* of those that were made earlier, or else
//! from a pool of threads, which make the missing runs side by side. So going on after an interruption, and adding runs
//! or points to a finished sweep, are the same thing.

mod archive;
mod audience;
mod axis;
mod course;
mod execution;
mod findings;
mod grid;
mod measures;
mod migration;
mod origin;
mod plan;
mod pool;
mod ranks;
mod recorder;
mod replication;
mod replicator;
mod report;
mod rescue;
mod resume;
mod run;
mod sheets;
mod state;
mod summary;
mod tally;

pub use audience::Audience;
pub use execution::Sweep;
pub use summary::{FullSweepSummary, SweepSummary};
