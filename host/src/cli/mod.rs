//! The command line and the terminal.

mod catalogue;
mod logging;
mod report;
mod running;
mod terminal;
mod verifying;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};

use crate::plugin::{self, Role, SearchPath};
use crate::run::Settings;
use crate::{Error, scaffold};

/// The exit status after Ctrl-C, as a shell would report the signal.
const INTERRUPTED: u8 = 130;

const EXAMPLES: &str = "\
Examples:
  host --model sirs.so --sync hybrid
  host --model sirs --set network=contacts.csv --until 10 --out results
  host --config configs/phold.toml --threads 4 --json
  host --model sirs --until 1000 --out results --snapshot-every 30s; host --resume results
  host new model mine

Exit status: 0 done; 1 the run failed; 2 bad usage, configuration, input or plugin; 130 interrupted.";

/// Runs a discrete-event or agent-based model in parallel, with the same answer on any synchronizer.
#[derive(Parser)]
#[command(name = "host", display_name = "warphost", version, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, args_override_self = true, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    choices: Choices,

    /// Go on from the snapshot under this directory, with its settings unless flags change them
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,

    /// Reload a plugin when its file changes; after a run, wait and run again on the next change
    #[arg(long)]
    watch: bool,

    /// Print only the result on standard output, as one line of JSON
    #[arg(long, global = true)]
    json: bool,

    /// Log more; repeatable. RUST_LOG gives finer control
    #[arg(short, long, action = ArgAction::Count, global = true)]
    verbose: u8,

    /// Log less, and show no progress; repeatable
    #[arg(short, long, action = ArgAction::Count, global = true)]
    quiet: u8,
}

#[derive(Args)]
struct Choices {
    #[command(flatten)]
    settings: Settings,

    /// A TOML file with the same settings; flags win, and paths in it are relative to it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Choices {
    fn settings(self) -> Result<Settings, Error> {
        Ok(self.settings.or(self.config.as_deref().map(Settings::read).transpose()?.unwrap_or_default()))
    }
}

#[derive(Args)]
struct Search {
    /// A directory to look for plugins in first; repeatable
    #[arg(long, value_name = "DIR")]
    plugin_dir: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Model,
    #[value(alias = "synchronizer")]
    Sync,
}

#[derive(Subcommand)]
enum Command {
    /// List the plugins that can be loaded and from where, and the files that cannot be and why
    List(Search),
    /// Show a plugin's parameters, counters and tables
    Describe {
        /// A path to a library, a file name or a plugin's name
        plugin: String,
        #[command(flatten)]
        search: Search,
    },
    /// Start the crate of a new plugin, which builds and runs as it is
    New {
        /// The kind of plugin
        kind: Kind,
        /// Its name, and the directory to make
        name: PathBuf,
    },
    /// Check a model (--model) or a synchronizer (--sync) against its contract
    #[command(args_override_self = true)]
    Verify(Box<Choices>),
}

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    if plugin::serve_trials() {
        return ExitCode::SUCCESS;
    }
    let arguments = Arguments::parse();
    logging::start(i16::from(arguments.verbose) - i16::from(arguments.quiet));
    ExitCode::from(obey(arguments).unwrap_or_else(|error| complain(&error)))
}

fn obey(Arguments { command, choices, resume, watch, json, quiet, .. }: Arguments) -> Result<u8, Error> {
    let text = match command {
        None => {
            return running::run(
                choices.settings()?,
                resume.as_deref(),
                running::Manner { watch, json, is_quiet: quiet > 0 },
            );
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

/// Tells the user of an error, and returns its exit status.
fn complain(error: &Error) -> u8 {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(std::io::stderr(), "error: {error}");
    error.status()
}

/// Writes to standard output. A reader that has left, as `head` does, is no error.
fn print(text: &str) -> Result<(), Error> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Run(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
