//! Many runs of one model over a grid of parameters.
//!
//! Start reading at [`Sweep`]. Its *plan* numbers the runs, and gives each one a point of the grid and a seed. A pool
//! of threads makes the runs side by side, each run on one thread, and records them in the order of their numbers.

mod audience;
mod execution;
mod grid;
mod plan;
mod pool;
mod ranks;
mod replication;
mod replicator;
mod report;
mod rescue;
mod results;
mod resume;
mod state;
mod summary;
mod tally;

pub use audience::Audience;
pub use execution::Sweep;
pub use summary::SweepSummary;
