//! When the job started, which may be before this process did.

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use crate::Error;

/// The environment variable that hands a job's start on to a process, in seconds since 1970.
pub(crate) const STARTED: &str = "WARPHOST_STARTED";

/// The time from 1970 to the job's start. That is what [`STARTED`] says, or else the time of the first call.
pub(crate) fn started() -> Result<Duration, Error> {
    static FIRST_CALL: LazyLock<Duration> = LazyLock::new(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
    let Some(text) = std::env::var_os(STARTED).filter(|text| !text.is_empty()) else { return Ok(*FIRST_CALL) };
    let start = text.to_str().and_then(|text| Duration::try_from_secs_f64(text.trim().parse().ok()?).ok());
    start.ok_or_else(|| {
        Error::Input(format!("{STARTED} must be seconds since 1970, as `date +%s` prints, not {}", text.display()))
    })
}
