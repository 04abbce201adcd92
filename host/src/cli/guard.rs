//! The command line's side of a crash: installing the guard, and printing its verdict.

use std::time::Duration;

use super::arguments::ModeFlags;
use super::output::{print, print_error};
use super::terminal::BAR;
use crate::Error;
use crate::crash::{Guard, Verdict};
use crate::launch::Team;

/// How long a speculative event may take, unless `--event-timeout` is given.
const EVENT_TIMEOUT: Duration = Duration::from_secs(10);

/// Guards a run or a sweep. Every rank reports its own crash, since it can no longer tell the leader.
pub(super) fn install(flags: &ModeFlags, team: &Team) -> Result<Guard, Error> {
    let (json, rank) = (flags.json, team.ranks.own());
    team.agree(Guard::install(flags.event_timeout.unwrap_or(EVENT_TIMEOUT), move |Verdict { error, summary }| {
        BAR.finish_and_clear();
        if let Some(summary) = summary.filter(|_| json) {
            // The crash is the error to report, whether or not the summary can be printed.
            let _ = print(&summary);
        }
        print_error(&match error {
            Error::Input(cause) if rank > 0 => Error::Input(format!("on rank {rank}: {cause}")),
            Error::Run(cause) if rank > 0 => Error::Run(format!("on rank {rank}: {cause}")),
            error => error,
        })
    }))
}
