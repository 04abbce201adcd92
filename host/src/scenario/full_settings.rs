//! The settings of experiments: warm-ups, kept states, branches, and how a sweep's runs are chosen and kept. The doc
//! comments on the flags are the text of `--help`.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;

use super::parse;
use super::settings::Settings;
use crate::Error;

/// All the settings of a run or a sweep, any of which may be missing.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FullSettings {
    /// The settings that every release has had.
    #[command(flatten)]
    pub base: Settings,

    /// Let the model's statistics count only what happens after this time
    #[arg(long, value_name = "T", value_parser = parse::time, allow_negative_numbers = true)]
    pub warm_up: Option<f64>,

    /// Keep the state at this simulated time in at-T under --out, for --from; repeatable
    #[arg(long, value_name = "T", value_parser = parse::typed_time, value_delimiter = ',', allow_negative_numbers = true)]
    pub snapshot_at: Vec<String>,

    /// Branch off the state in this directory, with its settings unless flags change them
    #[arg(long, value_name = "DIR")]
    pub from: Option<PathBuf>,

    /// The hash that the state of `from` has to have, if a config file has recorded it.
    #[arg(skip)]
    pub from_hash: Option<String>,

    /// The seed of a branch's future. Beside `from`, a `seed` that is not from a config file means the same.
    #[arg(skip)]
    pub branch_seed: Option<u64>,

    /// The settings that only a sweep has, beside `vary` and `runs`.
    #[arg(skip)]
    pub sweep: SweepSettings,

    /// Whether `seed` is from a config file, in which it is always the seed that the run started with at time 0.
    #[arg(skip)]
    pub(super) is_seed_from_file: bool,
}

/// How a sweep chooses its points and runs, and what it keeps of them.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SweepSettings {
    /// A table with a column for each parameter and a row for each point; any --vary is crossed with it
    #[arg(long, value_name = "FILE")]
    pub points: Option<PathBuf>,

    /// Give the n-th run of every point the same seed, and report each point's difference from the first
    #[arg(long)]
    pub paired: bool,

    /// Keep these of every run: tables, counters or all
    #[arg(long, value_name = "WHAT")]
    pub keep: Option<Keep>,

    /// Run each point until this measure's 95% interval is within this share of its mean, such as recovered=0.02;
    /// --runs is then the most; repeatable
    #[arg(long, value_name = "MEASURE=SHARE")]
    pub precision: Vec<String>,
}

/// What a sweep keeps of every run, beyond its row of `runs.csv`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keep {
    /// Whether the model's tables are kept.
    pub tables: bool,
    /// Whether the counters over time are kept.
    pub counters: bool,
}

impl Keep {
    const NAMES: [(&str, Self); 4] = [
        ("none", Self { tables: false, counters: false }),
        ("tables", Self { tables: true, counters: false }),
        ("counters", Self { tables: false, counters: true }),
        ("all", Self { tables: true, counters: true }),
    ];
}

impl FromStr for Keep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split(',').try_fold(Self::default(), |all, word| {
            let found = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
            let (_, keep) = found.ok_or("expected tables, counters, all or none")?;
            Ok(Self { tables: all.tables || keep.tables, counters: all.counters || keep.counters })
        })
    }
}

impl fmt::Display for Keep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES.iter().find(|(_, keep)| keep == self).map_or("", |(name, _)| name))
    }
}

impl From<Settings> for FullSettings {
    fn from(base: Settings) -> Self {
        Self { base, ..Self::default() }
    }
}

impl FullSettings {
    /// Refuses the settings that only a sweep has. A command that runs a single scenario calls this.
    pub fn check_single(&self) -> Result<(), Error> {
        let refusal = "the config has `points`, `paired`, `keep` or `precision`, so it is for `host sweep`";
        self.base.check_single()?;
        if self.sweep == SweepSettings::default() { Ok(()) } else { Err(Error::Input(refusal.into())) }
    }

    /// These settings, with the missing ones taken from `fallback`.
    pub fn or(mut self, fallback: Self) -> Self {
        let (from, from_hash) =
            if self.from.is_some() { (self.from, self.from_hash) } else { (fallback.from, fallback.from_hash) };
        if from.is_some() && !self.is_seed_from_file {
            self.branch_seed = self.branch_seed.or(self.base.seed.take());
        }
        let either = |own: Vec<String>, other| if own.is_empty() { other } else { own };
        Self {
            is_seed_from_file: if self.base.seed.is_some() {
                self.is_seed_from_file
            } else {
                fallback.is_seed_from_file
            },
            base: self.base.or(fallback.base),
            warm_up: self.warm_up.or(fallback.warm_up),
            snapshot_at: either(self.snapshot_at, fallback.snapshot_at),
            from,
            from_hash,
            branch_seed: self.branch_seed.or(fallback.branch_seed),
            sweep: SweepSettings {
                points: self.sweep.points.or(fallback.sweep.points),
                paired: self.sweep.paired || fallback.sweep.paired,
                keep: self.sweep.keep.or(fallback.sweep.keep),
                precision: either(self.sweep.precision, fallback.sweep.precision),
            },
        }
    }
}
