//! Many runs of one model over a grid of parameters.

mod audience;
mod execution;
mod grid;
mod plan;
mod pool;
mod ranks;
mod replication;
mod replicator;
mod report;
mod results;
mod resume;
mod state;
mod summary;
mod tally;

pub use audience::Audience;
pub use execution::Sweep;
pub use summary::SweepSummary;
