//! How much memory the process has resident, and how much more it could have.

use sysinfo::System;

/// The process's current resident size, or 0 where the system does not tell.
pub(crate) fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The process's peak resident size, where the system keeps count of it, and elsewhere the current resident size.
pub(crate) fn peak_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.map_or_else(resident_bytes, |kibibytes| kibibytes * 1024)
}

/// The resident size that the process could grow to, leaving the rest of the machine a little room.
pub(super) fn free_bytes() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    let container = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0).unwrap_or(u64::MAX);
    machine.saturating_add(resident_bytes()).min(container) / 10 * 9
}
