//! A worker that has its regions to itself, and runs their events in batches.

mod batch;
mod run;
mod slices;

pub(crate) use run::{Pinned, RunRequest};
