//! What makes an executed event undoable: the log, and the choice of how states are saved.

mod log;
mod saving;

pub(crate) use log::{Link, Log, Sends, Status, Unchained};
pub(crate) use saving::Keeper;
