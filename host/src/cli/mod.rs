//! The command line and the terminal.

mod arguments;
mod catalogue;
mod comparing;
mod logging;
mod output;
mod report;
mod running;
mod sweeping;
mod terminal;
mod verifying;

use std::process::ExitCode;

use arguments::{Arguments, Command, Kind, Manner};
use clap::{CommandFactory, Parser};
use output::{complain, print};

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
        // Whatever goes wrong, the leader hears of it and tells the user.
        if !team.ranks.is_leader() {
            terminal::catch_interrupts();
            let _ = obey(arguments, &team);
            return 0;
        }
        logging::start(i16::from(arguments.verbose) - i16::from(arguments.quiet));
        obey(arguments, &team).unwrap_or_else(|error| complain(&error))
    });
    ExitCode::from(outcome.unwrap_or_else(|error| complain(&error)))
}

fn obey(Arguments { command, choices, resume, watch, json, quiet, .. }: Arguments, team: &Team) -> Result<u8, Error> {
    let manner = Manner { watch, json, is_quiet: quiet > 0 };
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
        None if is_sweep => return sweeping::sweep(team.agree(choices.settings())?, resume.as_deref(), manner, team),
        None => return running::run(team.agree(choices.settings())?, resume.as_deref(), manner, team),
        Some(Command::Sweep { vary, runs, resume, choices }) => {
            return sweeping::sweep(team.agree(choices.sweep_settings(vary, runs))?, resume.as_deref(), manner, team);
        }
        Some(Command::Compare { rounds, choices }) => return comparing::compare(&choices.settings()?, rounds, json),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "host", &mut script);
            String::from_utf8_lossy(&script).into_owned()
        }
        Some(Command::Verify(choices)) => return verifying::verify(&choices.settings()?, json).map(|()| 0),
        Some(Command::List(search)) => catalogue::list(&SearchPath::new(&search.plugin_dir)?.list(), json),
        Some(Command::Describe { plugin, search }) => {
            catalogue::describe(&SearchPath::new(&search.plugin_dir)?.find(&plugin, None)?, json)
        }
        Some(Command::New { kind, name: directory }) => {
            let role = if matches!(kind, Kind::Model) { Role::Model } else { Role::Synchronizer };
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
