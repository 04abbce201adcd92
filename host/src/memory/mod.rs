//! Measuring the process's memory, and keeping a run within its limit.

mod governor;
#[allow(unsafe_code)]
mod trim;
mod usage;

pub(crate) use governor::Governor;
pub(crate) use trim::give_back;
pub(crate) use usage::{peak_bytes, resident_bytes};
