//! The clock of `--time-limit`.

use std::sync::OnceLock;
use std::time::{Duration, Instant, SystemTime};

use crate::Error;
use crate::launch::started;

/// When the limit was set, and how much of it was left then.
static LIMIT: OnceLock<(Instant, Duration)> = OnceLock::new();

/// Sets the process's limit.
pub(super) fn set(limit: Duration) -> Result<(), Error> {
    let spent = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(started()?);
    LIMIT.get_or_init(|| (Instant::now(), limit.saturating_sub(spent)));
    Ok(())
}

pub(super) fn is_set() -> bool {
    LIMIT.get().is_some()
}

pub(super) fn is_reached() -> bool {
    LIMIT.get().is_some_and(|(since, left)| since.elapsed() >= *left)
}
