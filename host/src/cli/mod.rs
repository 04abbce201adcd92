//! The command line and the terminal.

mod arguments;
mod catalogue;
mod compare;
#[allow(unsafe_code)]
mod disposition;
mod guard;
mod logging;
mod output;
mod report;
mod run;
mod signals;
mod sweep;
mod terminal;
mod time_limit;
mod verify;

use std::process::ExitCode;

use arguments::{Arguments, Command, ModeFlags, PluginKind};
use clap::{CommandFactory, Parser};
use output::{print, print_error};

use crate::launch::{self, Team};
use crate::plugin::{self, Role, SearchPath};
use crate::scenario::FullSettings;
use crate::sweep::Sweep;
use crate::{Error, scaffold};

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    signals::listen();
    if plugin::serve_trials() {
        return ExitCode::SUCCESS;
    }
    let arguments = Arguments::parse();
    if matches!(arguments.command, None | Some(Command::Sweep { .. })) {
        signals::catch_warnings();
    }
    if let Some(Err(error)) = arguments.time_limit().map(time_limit::set) {
        return ExitCode::from(print_error(&error));
    }
    // A command that runs no model ignores the launcher, whose variables a shell may merely have inherited.
    let runs_no_model = matches!(
        arguments.command,
        Some(Command::List(_) | Command::Describe { .. } | Command::New { .. } | Command::Completions { .. })
    );
    let body = |team: Team| {
        // Only the leader prints. It hears of any error on another rank, and tells the user.
        if !team.ranks.is_leader() {
            signals::catch_interrupts();
            let _ = dispatch(arguments, &team);
            return 0;
        }
        logging::start(i16::from(arguments.verbose) - i16::from(arguments.quiet));
        dispatch(arguments, &team).unwrap_or_else(|error| print_error(&error))
    };
    let outcome = if runs_no_model { Ok(body(Team::default())) } else { launch::as_team(body) };
    ExitCode::from(outcome.unwrap_or_else(|error| print_error(&error)))
}

/// The settings of a run or a sweep, once every rank has its own. Warns if the launcher has left too few cores for the
/// default of `--threads` to be of use.
fn agreed(settings: Result<FullSettings, Error>, team: &Team) -> Result<FullSettings, Error> {
    let settings = team.agree(settings)?;
    if settings.base.threads.is_none() && team.is_bound_to_one_core() {
        tracing::warn!(
            "the launcher has bound a rank to one core; give it more with mpirun --bind-to none or --map-by slot:PE=N, \
             or with srun --cpus-per-task=N; or give --threads if one core is meant"
        );
    }
    Ok(settings)
}

/// Carries out the command on this rank, and returns the exit status.
fn dispatch(
    Arguments { command, args, resume, watch, json, quiet, event_timeout, .. }: Arguments,
    team: &Team,
) -> Result<u8, Error> {
    let flags = ModeFlags { watch, json, is_quiet: quiet > 0, event_timeout };
    let is_sweep = matches!(command, Some(Command::Sweep { .. })) || resume.as_deref().is_some_and(Sweep::is_under);
    let kind = match &command {
        _ if watch => "--watch",
        _ if is_sweep => "a sweep",
        None => "a run",
        Some(_) => "another command",
    };
    team.check_alike(|| vec![("what they are to do".into(), kind.into())])?;
    if !team.ranks.is_alone() && (watch || !is_sweep && command.is_some()) {
        let what = if watch { "--watch" } else { "this command" };
        return Err(Error::Input(format!("{what} needs a single process, so start it without mpirun")));
    }
    let text = match command {
        None if is_sweep => return sweep::sweep(agreed(args.settings(), team)?, resume.as_deref(), flags, team),
        None => return run::run(agreed(args.settings(), team)?, resume.as_deref(), flags, team),
        Some(Command::Sweep { vary, runs, sweep, resume, args, .. }) => {
            return sweep::sweep(agreed(args.sweep_settings(vary, runs, sweep), team)?, resume.as_deref(), flags, team);
        }
        Some(Command::Compare { rounds, args }) => return compare::compare(&args.settings()?, rounds, json),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "host", &mut script);
            String::from_utf8_lossy(&script).into_owned()
        }
        Some(Command::Verify { runs, args }) => return verify::verify(&args.settings()?, runs, json).map(|()| 0),
        Some(Command::List(search)) => catalogue::list(&SearchPath::new(&search.plugin_dir)?.list(), json),
        Some(Command::Describe { plugin, search }) => {
            catalogue::describe(&SearchPath::new(&search.plugin_dir)?.find(&plugin, None)?, json)
        }
        Some(Command::New { kind, name: directory }) => {
            let role = if matches!(kind, PluginKind::Model) { Role::Model } else { Role::Synchronizer };
            let name = scaffold::create(role, &directory)?;
            let commands = scaffold::commands(role, &name).replace('\n', "\n  ");
            let readable = format!("Made the {role} {name}. Next:\n  cd {}\n  {commands}", directory.display());
            if json {
                serde_json::json!({"name": name, "path": directory.to_string_lossy()}).to_string()
            } else {
                readable
            }
        }
    };
    print(&text).map(|()| 0)
}
