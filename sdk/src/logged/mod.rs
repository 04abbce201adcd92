//! Containers that log their own changes, so that a small write to a large state costs a small undo record.
//!
//! A state that derives `Clone` is copied whole before each event that may be undone. A state that keeps its bulk in a
//! [`LoggedVec`], [`LoggedMap`] or [`LoggedGrid`] derives [`Reversible`](crate::model::Reversible) in place of `Clone`.
//! Then only its other fields are copied, and the elements that the event changes.
//!
//! ```
//! use warphost_sdk::prelude::*;
//!
//! #[derive(Reversible, Serialize, Deserialize)]
//! struct Robot {
//!     at: (u32, u32),
//!     seen: LoggedGrid<bool>,
//!     meetings: LoggedMap<u32, u64>,
//! }
//!
//! let mut robot = Robot { at: (0, 0), seen: LoggedGrid::new(1000, 1000, false), meetings: LoggedMap::new() };
//!
//! // The host does the saving, sealing and restoring. A handler has only the three lines that write.
//! let mut saved = robot.save();
//! robot.at = (3, 4);
//! robot.seen[robot.at] = true;
//! *robot.meetings.entry(7).or_default() += 1;
//! robot.seal(&mut saved);
//!
//! robot.restore(saved);
//! assert!(robot.at == (0, 0) && !robot.seen[(3, 4)] && robot.meetings.is_empty());
//! ```
//!
//! # What an event costs
//!
//! | It does this to a container | Its record has |
//! |---|---|
//! | nothing, or reads it | nothing, and no allocation |
//! | writes, adds or removes elements | an entry for each, until one whole copy is smaller |
//! | borrows all of it mutably, as `iter_mut` does | one whole copy |
//! | clears, replaces or drops it, or sends it in an event | the old contents, moved and not copied |
//! | moves it to another field or entity | one whole copy |
//!
//! Elements are `Clone`, and are copied whole. So containers do not nest, but structs that hold them do.
//!
//! `set`, `truncate`, `clear` and dropping a container hand the old elements to the log if there is one, and so drop
//! them only later. To fail alike under every synchronizer, these ignore a panic in an element's `Drop`.
//!
//! # What a handler must not do
//!
//! A container that is taken out of a state must be dropped, or be a field of some state again, when the handler ends.
//! A container that is leaked (by `mem::forget`) or put behind an `Arc` takes its old contents out of reach, and
//! undoing that event ends the process.

mod grid;
mod journal;
mod map;
mod vec;

pub use grid::LoggedGrid;
pub use map::LoggedMap;
pub use vec::LoggedVec;
