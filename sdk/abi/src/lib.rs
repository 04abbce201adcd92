//! The binary interface between the host and its plugins. These doc comments are its specification; a plugin's
//! author uses the safe traits of `warphost-sdk` and never this crate.
//!
//! A plugin exports one [`Entry`]. Everything else is a named, versioned table of functions, which either side asks
//! the other for through [`Extensions`]. A released table never changes: a new ability is a new table. No function
//! unwinds across the boundary, and a plugin is never unloaded.

mod address;
mod entry;
pub mod hooks;
pub mod links;
pub mod model;
pub mod params;
pub mod pictures;
pub mod presentation;
pub mod rollback;
mod stamp;
pub mod state;
pub mod statistics;
pub mod streak;
pub mod subscriptions;
pub mod sync;

pub use abi_stable::std_types::{RNone, ROption, RResult, RSlice, RSome, RStr, RString, RVec};
pub use address::{EntityId, RegionId, WorkerId};
pub use entry::{ENTRY_MAGIC, ENTRY_PREFIX, Entry, Extension, Extensions, Handle, Mismatch, Table};
pub use stamp::Stamp;
