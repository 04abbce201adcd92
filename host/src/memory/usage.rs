//! How much memory the process has resident, and how much more it could have.

use sysinfo::System;

use super::cgroup;

/// The address space that a thread takes without using it: its stack, and its arena in the C allocator.
const THREAD_RESERVE: u64 = 72 << 20;

/// The process's current resident size, or 0 where the system does not tell.
pub(crate) fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The process's peak resident size, where the system keeps count of it, and elsewhere the current resident size.
pub(crate) fn peak_bytes() -> u64 {
    status_bytes("VmHWM:").unwrap_or_else(resident_bytes)
}

/// The number after `label` in one of the process's files under `/proc`.
fn own_figure(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(format!("/proc/self/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

fn status_bytes(label: &str) -> Option<u64> {
    own_figure("status", label).map(|kibibytes| kibibytes * 1024)
}

/// How many more bytes can become resident under a resource limit, which counts what is mapped and not what is used.
fn room_under(limit: &str, mapped: &str, threads: u32) -> Option<u64> {
    let room = own_figure("limits", limit)?.saturating_sub(status_bytes(mapped)?);
    // Where address space is short, threads share arenas.
    Some(room - (u64::from(threads) * THREAD_RESERVE).min(room / 4))
}

/// The resident size that a process with this many threads could grow to, leaving a little room. `sharers` processes
/// have equal shares of the machine and of its control groups. With the size comes a phrase for what bounds it, which
/// is empty for the machine itself.
pub(super) fn free_bytes(sharers: u64, threads: u32) -> (u64, &'static str) {
    let mut system = System::new();
    system.refresh_memory();
    let resident = resident_bytes();
    let bounds = [
        (Some(system.available_memory()).filter(|&bytes| bytes > 0), sharers, ""),
        (cgroup::room(), sharers, " in the process's cgroup"),
        (room_under("Max address space", "VmSize:", threads), 1, " under ulimit -v"),
        (room_under("Max data size", "VmData:", threads), 1, " under ulimit -d"),
    ];
    let sizes = bounds
        .into_iter()
        .filter_map(|(room, sharers, bound)| Some(((room? / sharers).saturating_add(resident) / 10 * 9, bound)));
    sizes.min().unwrap_or((u64::MAX, ""))
}
