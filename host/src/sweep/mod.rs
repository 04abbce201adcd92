//! Many runs of one model over a grid of parameters.

mod audience;
mod books;
mod crew;
mod execution;
mod grid;
mod plan;
mod pool;
mod ranks;
mod replication;
mod report;
mod resume;
mod state;
mod summary;
mod tally;

pub use audience::Audience;
pub use execution::Sweep;
pub use summary::SweepSummary;
