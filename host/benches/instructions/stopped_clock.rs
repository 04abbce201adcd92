//! A library that stops the clocks of the process that preloads it. `callgrind.rs` compiles it.
//!
//! The host sizes its batches and chooses its policies by how long things take. Under Callgrind everything takes about
//! fifty times as long, and never the same time twice. With the clock stopped, the host takes every event to be quick.

use std::ffi::{c_int, c_long};

/// Later than any machine's uptime, so that the system never ends a wait for a deadline on this clock.
const SECONDS: c_long = 2_000_000_000;

/// Stands in for the C library's function.
#[unsafe(no_mangle)]
pub extern "C" fn clock_gettime(_clock: c_int, time: &mut [c_long; 2]) -> c_int {
    *time = [SECONDS, 0];
    0
}
