//! `host sweep`.

use std::path::Path;

use super::arguments::ModeFlags;
use super::output::{INTERRUPTED, print, print_json};
use super::terminal::{Terminal, catch_interrupts};
use super::{guard, report};
use crate::Error;
use crate::launch::Team;
use crate::scenario::FullSettings;
use crate::sweep::{Audience, Sweep};

/// Carries out `host sweep`, and returns the exit status.
pub(super) fn sweep(settings: FullSettings, resume: Option<&Path>, flags: ModeFlags, team: &Team) -> Result<u8, Error> {
    if flags.watch {
        return Err(Error::Input("a sweep has no --watch".into()));
    } else if settings.base.sync.is_some() {
        tracing::info!("each run of a sweep has one thread, so it needs no synchronizer; the results are the same");
    }
    let _guard = guard::install(&flags, team)?;
    let sweep = Sweep::from_settings(settings, resume, team)?;
    if !team.ranks.is_leader() {
        return sweep.follow().map(|()| 0);
    }
    let scenario = sweep.example();
    tracing::info!("model {} ({})", scenario.model_plugin.name(), scenario.model_plugin.origin());
    scenario.model.notes().for_each(|note| tracing::info!("{note}"));

    let mut terminal = Terminal::new(!flags.is_quiet, flags.json).of(team);
    catch_interrupts();
    let full = sweep.run(&mut terminal)?;
    if flags.json {
        print_json(&full)?
    } else {
        print(&report::readable_sweep(&full, sweep.out()))?
    }
    let summary = full.base;
    match summary.error {
        _ if summary.runs_done < summary.runs && terminal.is_interrupted() => {
            tracing::info!("the same command goes on with it, as does host sweep --resume {}", sweep.out().display());
            Ok(INTERRUPTED)
        }
        Some(error) => Err(Error::Run(error)),
        None => Ok(0),
    }
}
