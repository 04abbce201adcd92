//! The warphost host: it loads a model and a synchronizer, and runs one under the other.
//!
//! The modules are layers. This table has the lowest first, and a module imports only those that come before it.
//!
//! | Module | Job |
//! |---|---|
//! | `wording` | Phrases for error messages: hints for a misspelt name, and how two texts differ. |
//! | [`statistics`] | Means, quantiles, histograms and intervals, in bounded memory. |
//! | [`kernel`] | Entities, event sets, workers, rollback and commit. |
//! | `error` | The [`Error`] that the user sees. |
//! | `checksum` | Checksums of snapshots, and hashes of input files. |
//! | `page` | The charts and tables that HTML reports are made of. |
//! | [`launch`] | Being one of the processes that `mpirun` has started. |
//! | `memory` | Measuring the process's memory, and keeping a run within its limit. |
//! | [`plugin`] | Finding, loading and watching plugins, and checking their parameters. |
//! | `crash` | Fatal signals, `exit`, endless events and runaway memory: naming them, and going on after them. |
//! | `results` | The results directory: CSV sheets, their journals, and snapshot files. |
//! | [`scenario`] | The user's settings, and the scenario that they resolve to. |
//! | [`run`] | One run of a scenario, with its snapshots, reloads, summary and report. |
//! | [`sweep`] | Many runs over a grid of parameters. |
//! | [`verify`] | Checking a plugin against its contract. |
//! | [`scaffold`] | Starting the crate of a new plugin. |
//! | [`cli`] | The command line and the terminal. |
//!
//! `unsafe` is denied. A module that needs it is small, has a safe interface, and is allowed it on its `mod` line.

#![deny(unsafe_code)]

mod checksum;
pub mod cli;
mod crash;
mod error;
pub mod kernel;
pub mod launch;
mod memory;
mod page;
pub mod plugin;
mod results;
pub mod run;
pub mod scaffold;
pub mod scenario;
pub mod statistics;
pub mod sweep;
pub mod verify;
mod wording;

pub use error::Error;
