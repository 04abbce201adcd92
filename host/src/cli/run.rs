//! `host` with no subcommand, which makes one run.

use std::path::Path;

use super::arguments::ModeFlags;
use super::output::{INTERRUPTED, print, print_error, print_json};
use super::terminal::{Terminal, catch_interrupts};
use super::{guard, report};
use crate::Error;
use crate::launch::Team;
use crate::run::Job;
use crate::scenario::{FullSettings, StopReason};

/// Makes the run, again after each new build under `--watch`, and returns the exit status.
pub(super) fn run(settings: FullSettings, resume: Option<&Path>, flags: ModeFlags, team: &Team) -> Result<u8, Error> {
    let _guard = guard::install(&flags, team)?;
    let mut job = Job::from_settings(settings, resume, team)?;
    if !team.ranks.is_leader() {
        return job.follow().map(|()| 0);
    }
    let mut terminal = Terminal::new(!flags.is_quiet && job.scenario().trace.is_none(), flags.json).of(team);
    if !flags.watch {
        return once(&mut job, &mut terminal, flags.json);
    }
    job.watch()?;
    catch_interrupts();
    for is_first in std::iter::once(true).chain(std::iter::repeat(false)) {
        match once(&mut job, &mut terminal, flags.json) {
            Ok(INTERRUPTED) => break,
            Ok(_) => {}
            Err(error @ Error::Input(_)) if is_first => return Err(error),
            // The next build may mend the error, so watching goes on.
            Err(error) => drop(print_error(&error)),
        }
        tracing::info!("waiting for a change; Ctrl-C ends");
        if !job.await_change(&terminal) {
            break;
        }
    }
    Ok(INTERRUPTED)
}

/// Executes the job once, prints its summary, and returns the exit status.
fn once(job: &mut Job, terminal: &mut Terminal, json: bool) -> Result<u8, Error> {
    let scenario = job.scenario();
    tracing::info!("model {} ({})", scenario.model_plugin.name(), scenario.model_plugin.origin());
    tracing::info!("synchronizer {} ({})", scenario.syncs.name(), scenario.syncs.origin());
    scenario.model.notes().for_each(|note| tracing::info!("{note}"));
    scenario.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
    tracing::debug!("{} entities in {} regions", scenario.model.entities(), scenario.model.regions());

    let summary = job.run(terminal)?;
    terminal.check_trace()?;
    if json {
        print_json(&summary)?;
    } else if summary.base.error.is_none() {
        print(&report::readable(&summary, job.scenario().out.as_deref()))?;
    }
    match summary.base.error {
        Some(error) => Err(Error::Run(error)),
        None if summary.base.stop_reason == StopReason::Interrupted => Ok(INTERRUPTED),
        None => Ok(0),
    }
}
