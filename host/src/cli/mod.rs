//! The command line and the terminal.

mod logging;
mod report;
mod terminal;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{ArgAction, Parser};

use crate::Error;
use crate::run::{self, Scenario, Settings, StopReason};

/// The exit status after Ctrl-C, as a shell would report the signal.
const INTERRUPTED: u8 = 130;

const EXAMPLES: &str = "\
Examples:
  host --model sirs.so --sync hybrid
  host --model sirs --set network=contacts.csv --until 10 --out results
  host --config configs/phold.toml --threads 4 --json

Exit status: 0 done; 1 the run failed; 2 bad usage, configuration, input or plugin; 130 interrupted.";

/// Runs a discrete-event or agent-based model in parallel, with the same answer on any synchronizer.
#[derive(Parser)]
#[command(name = "host", version, after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// A TOML file with the same settings; flags win, and paths in it are relative to it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Print only the summary on standard output, as one line of JSON
    #[arg(long)]
    json: bool,

    /// Log more; repeatable. RUST_LOG gives finer control
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,

    /// Log less, and show no progress; repeatable
    #[arg(short, long, action = ArgAction::Count)]
    quiet: u8,
}

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    logging::start(i16::from(arguments.verbose) - i16::from(arguments.quiet));
    ExitCode::from(run(arguments).unwrap_or_else(|error| {
        // There is nowhere left to report a failure to write this.
        let _ = writeln!(std::io::stderr(), "error: {error}");
        error.status()
    }))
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

fn run(arguments: Arguments) -> Result<u8, Error> {
    let began = Instant::now();
    let config = arguments.config.as_deref().map(Settings::read).transpose()?;
    let scenario = Scenario::resolve(&arguments.settings.or(config.unwrap_or_default()))?;
    for plugin in [&scenario.model_plugin, &scenario.sync_plugin] {
        tracing::info!("{} {} ({})", plugin.role(), plugin.name(), plugin.origin());
    }
    scenario.model.notes().for_each(|note| tracing::info!("{note}"));
    tracing::debug!("{} entities in {} regions", scenario.model.entities(), scenario.model.regions());

    let summary = run::execute(&scenario, began, &mut terminal::Terminal::new(arguments.quiet == 0))?;
    if arguments.json {
        print(&serde_json::to_string(&summary).map_err(|error| Error::Run(error.to_string()))?)?;
    } else if summary.error.is_none() {
        print(&report::readable(&summary, scenario.out.as_deref()))?;
    }
    match summary.error {
        Some(error) => Err(Error::Run(error)),
        None if summary.stop_reason == StopReason::Interrupted => Ok(INTERRUPTED),
        None => Ok(0),
    }
}
