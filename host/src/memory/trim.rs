//! The call into the C allocator that shrinks the process.

/// Gives freed memory back to the system, where the allocator would otherwise keep it.
pub(crate) fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` may be called from any thread at any time, and frees nothing that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}
