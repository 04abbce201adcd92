//! What makes an executed event undoable: the log, and the choice of how states are saved.

mod log;
mod saving;

pub(crate) use log::{Log, SplitRecord, Status, Undone, Wanted};
pub(crate) use saving::{Rewind, StateSaver};
