//! Measuring the process's memory, and keeping a run within its limit.

mod cgroup;
mod limiter;
#[allow(unsafe_code)]
mod trim;
mod usage;

pub(crate) use limiter::{Ceilings, MemoryLimiter, outgrown};
pub(crate) use trim::release_free_memory;
pub(crate) use usage::{peak_bytes, resident_bytes};
