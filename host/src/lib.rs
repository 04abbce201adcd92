//! The warphost host: it loads a model and a synchronizer, and runs one under the other.
//!
//! | Module | Job |
//! |---|---|
//! | [`kernel`] | Entities, event sets, workers, rollback and commit. |
//! | [`plugin`] | Finding, loading and watching plugins, and checking their parameters. |
//! | [`launch`] | Being one of the processes that `mpirun` has started. |
//! | [`run`] | One run, from its settings to its results. |
//! | [`sweep`] | Many runs over a grid of parameters. |
//! | [`verify`] | Checking a plugin against its contract. |
//! | [`scaffold`] | Starting the crate of a new plugin. |
//! | [`cli`] | The command line and the terminal. |
//!
//! Each uses only those above it.

pub mod cli;
mod error;
pub mod kernel;
pub mod launch;
mod page;
pub mod plugin;
pub mod run;
pub mod scaffold;
pub mod sweep;
pub mod verify;

pub use error::Error;
