//! The command line and the terminal.

mod arguments;
mod catalogue;
mod compare;
mod logging;
mod output;
mod report;
mod run;
mod sweep;
mod terminal;
mod verify;

use std::process::ExitCode;

use arguments::{Arguments, Command, ModeFlags, PluginKind};
use clap::{CommandFactory, Parser};
use output::{print, print_error};

use crate::launch::{self, Team};
use crate::plugin::{self, Role, SearchPath};
use crate::sweep::Sweep;
use crate::{Error, scaffold};

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    if plugin::serve_trials() {
        return ExitCode::SUCCESS;
    }
    let arguments = Arguments::parse();
    let outcome = launch::as_team(|team| {
        // Only the leader prints. It hears of any error on another rank, and tells the user.
        if !team.ranks.is_leader() {
            terminal::catch_interrupts();
            let _ = dispatch(arguments, &team);
            return 0;
        }
        logging::start(i16::from(arguments.verbose) - i16::from(arguments.quiet));
        dispatch(arguments, &team).unwrap_or_else(|error| print_error(&error))
    });
    ExitCode::from(outcome.unwrap_or_else(|error| print_error(&error)))
}

/// Carries out the command on this rank, and returns the exit status.
fn dispatch(Arguments { command, args, resume, watch, json, quiet, .. }: Arguments, team: &Team) -> Result<u8, Error> {
    let flags = ModeFlags { watch, json, is_quiet: quiet > 0 };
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
        None if is_sweep => return sweep::sweep(team.agree(args.settings())?, resume.as_deref(), flags, team),
        None => return run::run(team.agree(args.settings())?, resume.as_deref(), flags, team),
        Some(Command::Sweep { vary, runs, resume, args }) => {
            return sweep::sweep(team.agree(args.sweep_settings(vary, runs))?, resume.as_deref(), flags, team);
        }
        Some(Command::Compare { rounds, args }) => return compare::compare(&args.settings()?, rounds, json),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "host", &mut script);
            String::from_utf8_lossy(&script).into_owned()
        }
        Some(Command::Verify(args)) => return verify::verify(&args.settings()?, json).map(|()| 0),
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
