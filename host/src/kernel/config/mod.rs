//! What a run is asked to do: its options, policies, sampling and tracing.

mod options;
mod perturbation;
mod policies;
mod samples;
mod trace;

pub use options::Options;
pub(crate) use perturbation::Perturbation;
pub use policies::{Balance, EventSets, Policies, Rollback, StateSaving, StragglerCheck};
pub use samples::Samples;
pub use trace::TraceFilter;
