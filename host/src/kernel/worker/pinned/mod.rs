//! A worker that has its regions to itself, and runs their events in batches.

mod run;
mod slices;
mod streak;

pub(crate) use run::PREFETCH_DISTANCE;
pub(crate) use slices::Slicer;
