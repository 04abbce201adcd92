//! The commands, their flags and their help. The doc comments on clap's types here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

use crate::Error;
use crate::plugin::Assignment;
use crate::scenario::{self, FullSettings, SweepSettings};

const EXAMPLES: &str = "\
Examples:
  host --model sirs.so --sync hybrid
  host --model sirs --set network=contacts.csv --until 10 --out results
  host --config configs/phold.toml --threads 4 --json
  host --model sirs --until 1000 --out results --snapshot-every 30s; host --resume results
  host sweep --model sirs --vary infection_rate=0.1:0.5:0.1 --runs 100 --out study
  host compare --model sirs --until 5
  host new model mine

Exit status: 0 done; 1 the run failed; 2 bad usage, configuration, input or plugin; 130 interrupted or out of time.";

const VERIFY_EXAMPLES: &str = "\
Examples:
  host verify --model ./libmine.so --set size=100 --until 50
  host verify --sync ./libmysync.so";

const COMPARE_EXAMPLES: &str = "\
Examples:
  host compare --model sirs --until 5
  host compare --config configs/phold-dense.toml --threads 4 --rounds 3 --out reports";

const SWEEP_EXAMPLES: &str = "\
Examples:
  host sweep --model sirs --set network=contacts.csv --vary infection_rate=0.1:0.5:0.1 --runs 200 --out study
  host sweep --config configs/study.toml --out study
  host sweep --from first/at-10 --points policies.csv --runs 1000 --paired --keep all --out futures
  host sweep --resume study --runs 400";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  host completions bash > ~/.local/share/bash-completion/completions/host
  host completions zsh > ~/.zfunc/_host
  host completions fish > ~/.config/fish/completions/host.fish";

/// Runs a discrete-event or agent-based model in parallel, with the same answer on any synchronizer.
#[derive(Parser)]
#[command(name = "host", display_name = "warphost", version, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, args_override_self = true, args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,

    #[command(flatten)]
    pub(super) args: SettingsArgs,

    /// Go on from the snapshot under this directory, with its settings unless flags change them
    #[arg(long, value_name = "DIR")]
    pub(super) resume: Option<PathBuf>,

    /// Stop as Ctrl-C does after this much wall time, such as 90s or 11h, with a snapshot if there is an --out
    #[arg(long, value_name = "DURATION", value_parser = scenario::duration, allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    /// Reload a plugin when its file changes; after a run, wait and run again on the next change
    #[arg(long)]
    pub(super) watch: bool,

    /// Take a speculative event that lasts this long for an endless one [default: 10s]
    #[arg(long, value_name = "DURATION", value_parser = scenario::duration, allow_negative_numbers = true)]
    pub(super) event_timeout: Option<Duration>,

    /// Print only the result on standard output, as one line of JSON
    #[arg(long, global = true)]
    pub(super) json: bool,

    /// Log more; repeatable. RUST_LOG gives finer control
    #[arg(short, long, action = ArgAction::Count, global = true)]
    pub(super) verbose: u8,

    /// Log less, and show no progress; repeatable
    #[arg(short, long, action = ArgAction::Count, global = true)]
    pub(super) quiet: u8,
}

impl Arguments {
    /// The `--time-limit` of the run or the sweep.
    pub(super) fn time_limit(&self) -> Option<Duration> {
        match self.command {
            Some(Command::Sweep { time_limit, .. }) => time_limit,
            _ => self.time_limit,
        }
    }
}

/// The flags that say how a run is shown and repeated, and change no result.
pub(super) struct ModeFlags {
    pub(super) watch: bool,
    pub(super) json: bool,
    pub(super) is_quiet: bool,
    pub(super) event_timeout: Option<Duration>,
}

#[derive(Args)]
pub(super) struct SettingsArgs {
    #[command(flatten)]
    settings: FullSettings,

    /// A TOML file with the same settings; flags win, and paths in it are relative to it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl SettingsArgs {
    /// The settings of a sweep: those of the flags, a sweep's own included, with missing ones from the config file.
    pub(super) fn sweep_settings(
        mut self,
        vary: Vec<Assignment>,
        runs: Option<u64>,
        sweep: SweepSettings,
    ) -> Result<FullSettings, Error> {
        (self.settings.base.vary, self.settings.base.runs, self.settings.sweep) = (vary, runs, sweep);
        self.settings()
    }

    /// The settings of the flags, with missing ones taken from the config file.
    pub(super) fn settings(self) -> Result<FullSettings, Error> {
        Ok(self.settings.or(self.config.as_deref().map(FullSettings::read).transpose()?.unwrap_or_default()))
    }
}

#[derive(Args)]
pub(super) struct Search {
    /// A directory to look for plugins in first; repeatable
    #[arg(long, value_name = "DIR")]
    pub(super) plugin_dir: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum PluginKind {
    Model,
    #[value(alias = "synchronizer")]
    Sync,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// List the plugins that can be loaded and from where, and the files that cannot be and why
    #[command(after_help = "Examples:\n  host list --plugin-dir target/release")]
    List(Search),
    /// Show a plugin's parameters, counters, statistics and tables
    #[command(after_help = "Examples:\n  host describe sirs\n  host describe ./libmine.so --json")]
    Describe {
        /// A path to a library, a file name or a plugin's name
        plugin: String,
        #[command(flatten)]
        search: Search,
    },
    /// Start the crate of a new plugin, which builds and runs as it is
    #[command(after_help = "Examples:\n  host new model rumour\n  host new sync mine")]
    New {
        /// The kind of plugin
        kind: PluginKind,
        /// Its name, and the directory to make
        name: PathBuf,
    },
    /// Check a model (--model) or a synchronizer (--sync) against its contract
    #[command(args_override_self = true, after_help = VERIFY_EXAMPLES, mut_args = hiding(&["from", "snapshot_at", "warm_up"]))]
    Verify {
        /// Check the model with this many seeds, from --seed on [default: 1]
        #[arg(long, value_name = "N", value_parser = scenario::runs, allow_negative_numbers = true)]
        runs: Option<u64>,
        #[command(flatten)]
        args: Box<SettingsArgs>,
    },
    /// Run one scenario under every synchronizer that fits, and show them side by side
    #[command(args_override_self = true, after_help = COMPARE_EXAMPLES, mut_args = hiding(&["trace", "snapshot", "from"]))]
    Compare {
        /// Run each this many times, in turn, and keep its quickest
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = scenario::runs)]
        rounds: u64,
        #[command(flatten)]
        args: Box<SettingsArgs>,
    },
    /// Make many runs with independent seeds over a grid of parameters, --threads of them at once
    #[command(args_override_self = true, after_help = SWEEP_EXAMPLES, mut_args = hiding(&["trace", "snapshot_at"]))]
    Sweep {
        /// A parameter and its values: a list such as 1,2,5 or a range FIRST:LAST:STEP; repeatable
        #[arg(long, value_name = "KEY=VALUES")]
        vary: Vec<Assignment>,
        /// How many runs to make at each point [default: 1; with --precision at most 10000]
        #[arg(long, value_name = "N", value_parser = scenario::runs, allow_negative_numbers = true)]
        runs: Option<u64>,
        #[command(flatten)]
        sweep: SweepSettings,
        /// Go on with the sweep in this directory, as repeating its command also does; flags may add runs or points
        #[arg(long, value_name = "DIR")]
        resume: Option<PathBuf>,
        /// Stop as Ctrl-C does after this much wall time, such as 90s or 11h; the same command goes on from there
        #[arg(long, value_name = "DURATION", value_parser = scenario::duration, allow_negative_numbers = true)]
        time_limit: Option<Duration>,
        #[command(flatten)]
        args: Box<SettingsArgs>,
    },
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Hides the flags that start with these words from a command's help. It is for flags that the command refuses.
fn hiding(words: &[&str]) -> impl FnMut(Arg) -> Arg {
    |flag| if words.iter().any(|word| flag.get_id().as_str().starts_with(word)) { flag.hide(true) } else { flag }
}
