//! The results directory (`--out`) of a run or a sweep: its CSV sheets, their journals, and its snapshot files.

mod directory;
mod journal;
mod lock;
mod paths;
mod sheet;
pub(crate) mod snapshots;
mod state_file;

pub(crate) use directory::{Destination, Directory, Overwrite};
pub(crate) use journal::{Journal, JournalPrefix, SavedJournals};
pub(crate) use paths::{CONFIG, COUNTERS, ENGINE, REPORT, SNAPSHOTS, STATISTICS, SUMMARY, TABLES, is_plain, is_same};
pub(crate) use sheet::{Journaling, Sheet, cell, real, text};
