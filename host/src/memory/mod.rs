//! Measuring the process's memory, and keeping a run within its limit.

mod governor;
mod usage;

pub(crate) use governor::Governor;
pub(crate) use usage::{give_back, peak_bytes, resident_bytes};
