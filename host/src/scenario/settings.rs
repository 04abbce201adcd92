//! What the user asks for, by flags or in a config file. The doc comments on the flags are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::parse;
use super::trace::TraceSettings;
use crate::Error;
use crate::kernel::{Balance, EventSets, Rollback, StateSaving, StragglerCheck};
use crate::plugin::Assignment;

/// The settings of a run, any of which may be missing. Programs may construct this type, so it cannot gain fields: later
/// settings are in [`FullSettings`](super::FullSettings).
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The model: a path to a library, a file name or a plugin's name
    #[arg(long, value_name = "MODEL")]
    pub model: Option<String>,

    /// The synchronizer, named likewise; or auto, for the fastest as the run goes on [default: auto]
    #[arg(long, value_name = "SYNC")]
    pub sync: Option<String>,

    /// A directory to look for plugins in first; repeatable
    #[arg(long, value_name = "DIR")]
    pub plugin_dir: Vec<PathBuf>,

    /// The number of worker threads; under auto, the most [default: the cores available]
    #[arg(long, value_name = "N", value_parser = parse::threads, allow_negative_numbers = true)]
    pub threads: Option<u32>,

    /// Execute the events at or before this time [default: the model's own]
    #[arg(long, value_name = "T", value_parser = parse::time, allow_negative_numbers = true)]
    pub until: Option<f64>,

    /// The seed of all random streams; with --from, of the future [default: 1]
    #[arg(long, value_name = "N", value_parser = parse::seed, allow_negative_numbers = true)]
    pub seed: Option<u64>,

    /// A parameter of the model; repeatable, and the last wins
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<Assignment>,

    /// A parameter of the synchronizer; repeatable, and the last wins
    #[arg(long, value_name = "KEY=VALUE")]
    pub sync_set: Vec<Assignment>,

    /// The directory for the results
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,

    /// Replace earlier results in that directory
    #[arg(long)]
    pub overwrite: bool,

    /// The spacing of the rows of counters.csv [default: a hundredth of the run]
    #[arg(long, value_name = "DT", value_parser = parse::spacing, allow_negative_numbers = true)]
    pub sample_every: Option<f64>,

    /// End at the first of those rows at which the counters pass this test, such as 'infected<=0' or 'a+b<=0 or c>9'; or never
    #[arg(long, value_name = "TEST")]
    pub stop_when: Option<String>,

    /// Take a snapshot under --out after this much wall time, such as 30s or 0.2s, and one at the end
    #[arg(long, value_name = "DURATION", value_parser = parse::duration, allow_negative_numbers = true)]
    pub snapshot_every: Option<Duration>,

    /// Hold speculation back to stay under this much memory, such as 512MiB [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse::size)]
    pub memory_limit: Option<u64>,

    /// The longest chain of zero-delay events; a longer one fails the run [default: 1048576]
    #[arg(long, value_name = "N", value_parser = parse::generation, allow_negative_numbers = true)]
    pub max_generation: Option<u32>,

    /// How states are saved for a rollback: auto, undo-log, aimd or every:N [default: auto]
    #[arg(long, value_name = "POLICY")]
    pub state_saving: Option<StateSaving>,

    /// Whether a rollback is exact: precise, approximate or autonomic [default: precise]
    #[arg(long, value_name = "MODE")]
    pub rollback: Option<Rollback>,

    /// How a late event may be spared its rollback: auto, off, difference or substate [default: auto]
    #[arg(long, value_name = "CHECK")]
    pub straggler_check: Option<StragglerCheck>,

    /// Whether regions move between threads to even the load out: auto or off [default: auto]
    #[arg(long, value_name = "MODE")]
    pub balance: Option<Balance>,

    /// How pending events are kept: auto, per-worker or per-region [default: auto]
    #[arg(long, value_name = "KIND")]
    pub event_set: Option<EventSets>,

    /// The parameters that a sweep varies, each with its values.
    #[arg(skip)]
    pub vary: Vec<Assignment>,

    /// How many runs a sweep makes at each point.
    #[arg(skip)]
    pub runs: Option<u64>,

    /// What is traced.
    #[command(flatten)]
    pub trace: TraceSettings,
}

impl Settings {
    /// Refuses `vary` and `runs`, which only a sweep has. A command that runs a single scenario calls this.
    pub fn check_single(&self) -> Result<(), Error> {
        let refusal = "the config has `vary` or `runs`, so it is for `host sweep`";
        if self.vary.is_empty() && self.runs.is_none() { Ok(()) } else { Err(Error::Input(refusal.into())) }
    }

    /// These settings, with the missing ones taken from `fallback`.
    pub fn or(self, mut fallback: Self) -> Self {
        if self.sync.is_some() && self.sync != fallback.sync {
            fallback.sync_set.iter_mut().for_each(|assignment| assignment.inherited = true);
        }
        // A flag that sets a parameter overrules a fallback that varies the parameter.
        fallback.vary.retain(|varied| !self.set.iter().any(|set| set.name() == varied.name()));
        Self {
            vary: [fallback.vary, self.vary].concat(),
            runs: self.runs.or(fallback.runs),
            model: self.model.or(fallback.model),
            sync: self.sync.or(fallback.sync),
            plugin_dir: [self.plugin_dir, fallback.plugin_dir].concat(),
            threads: self.threads.or(fallback.threads),
            until: self.until.or(fallback.until),
            seed: self.seed.or(fallback.seed),
            set: [fallback.set, self.set].concat(),
            sync_set: [fallback.sync_set, self.sync_set].concat(),
            out: self.out.or(fallback.out),
            overwrite: self.overwrite || fallback.overwrite,
            sample_every: self.sample_every.or(fallback.sample_every),
            memory_limit: self.memory_limit.or(fallback.memory_limit),
            max_generation: self.max_generation.or(fallback.max_generation),
            state_saving: self.state_saving.or(fallback.state_saving),
            rollback: self.rollback.or(fallback.rollback),
            straggler_check: self.straggler_check.or(fallback.straggler_check),
            balance: self.balance.or(fallback.balance),
            event_set: self.event_set.or(fallback.event_set),
            stop_when: self.stop_when.or(fallback.stop_when),
            snapshot_every: self.snapshot_every.or(fallback.snapshot_every),
            trace: self.trace.or(fallback.trace),
        }
    }
}
