//! The snapshot of one run, and the checks before the run is resumed from it or another branches off it.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::model_history::ModelHistory;
use super::provenance::Provenance;
use crate::Error;
use crate::kernel::{Branch, SavedRun, Start, Totals};
use crate::plugin::Plugin;
use crate::results::snapshots::{self, STATE};
use crate::results::{JournalPrefix, SNAPSHOTS, SavedJournals, is_same};
use crate::scenario::{Experiment, FullSettings, Origin, Scenario, Settings};

/// All of a snapshot but its entities and events. It is stored as JSON, so its stored fields are only ever added to.
#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) provenance: Provenance,
    /// The run's settings, as in `config.toml`.
    pub(super) config: String,
    /// The wall time between snapshots.
    pub(super) every: Duration,
    pub(super) totals: Totals,
    pub(super) exact: bool,
    pub(super) run_seconds: f64,
    pub(super) journals: Vec<JournalPrefix>,
    #[serde(rename = "album")]
    pub(super) model_history: ModelHistory,
    /// Whether `--snapshot-at` has kept this state, so that nothing may replace it.
    #[serde(default)]
    pub(super) is_kept: bool,
    /// The times at which the run is still to keep a state.
    #[serde(default)]
    pub(super) snapshot_at: Vec<(f64, String)>,
    #[serde(default)]
    pub(super) origin: Option<Origin>,
    /// As [`Experiment::future_seed`].
    #[serde(default)]
    pub(super) future_seed: Option<u64>,
}

/// A run's snapshot that has been opened, and whose checksums are right.
pub struct Snapshot {
    out: PathBuf,
    /// Whether a new run branches off the snapshot, and does not go on with the snapshot's own.
    is_origin: bool,
    pub(super) header: Header,
    /// A reader at the kernel's image of the entities and events.
    body: BufReader<File>,
}

/// How a scenario goes on from a snapshot.
pub(crate) struct Admission {
    /// Whether the result will be exact.
    pub(crate) exact: bool,
    pub(crate) branch: Branch,
}

fn refusal(out: &Path, is_origin: bool, reason: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot {} from {}: {reason}", if is_origin { "branch" } else { "resume" }, out.display()))
}

impl Snapshot {
    /// Opens the snapshot under the `--out` of an earlier run.
    pub fn open(out: &Path) -> Result<Self, Error> {
        let advice = "give the --out of a run with --snapshot-every, or of one that --time-limit stopped";
        Self::open_as(out, false, advice)
    }

    /// Opens a state to branch off.
    pub(crate) fn open_origin(from: &Path) -> Result<Self, Error> {
        Self::open_as(from, true, "give a directory at-T that --snapshot-at T has made")
    }

    fn open_as(out: &Path, is_origin: bool, advice: &str) -> Result<Self, Error> {
        let Some((header, body)) = snapshots::read::<Header>(out, STATE)? else {
            let lack = format!("it has no {SNAPSHOTS}/{STATE}; {advice}");
            return Err(refusal(out, is_origin, if out.exists() { &lack } else { "there is no such directory" }));
        };
        SavedJournals { out, prefixes: &header.journals }.check()?;
        Ok(Self { out: out.into(), is_origin, header, body })
    }

    /// The settings of the run that took the snapshot, with the snapshot's directory as `--out`.
    pub fn settings(&self) -> Result<Settings, Error> {
        self.full_settings().map(|settings| settings.base)
    }

    /// The settings that a resumed run or a branch takes over, unless it has its own.
    pub(crate) fn full_settings(&self) -> Result<FullSettings, Error> {
        let mut settings = FullSettings::parse(&self.header.config, &self.path())?;
        let base = &mut settings.base;
        // A later build of a plugin may have dropped a parameter, whose assignment is then skipped.
        base.set.iter_mut().chain(&mut base.sync_set).for_each(|assignment| assignment.inherited = true);
        if self.is_origin {
            (settings.from, settings.from_hash, settings.branch_seed) = (None, None, None);
        } else {
            (base.out, base.snapshot_every) = (Some(self.out.clone()), Some(self.header.every));
        }
        Ok(settings)
    }

    /// The experiment of a run that starts from this snapshot with these settings.
    pub(crate) fn experiment(&self, settings: &FullSettings, scenario: &Scenario) -> Result<Experiment, Error> {
        let Header { totals, provenance, origin, future_seed, snapshot_at, .. } = &self.header;
        // A command that is repeated with `--resume` still names the times whose states have been kept.
        let mut to_come = settings.clone();
        let is_kept = |text: &str| snapshots::state_path(&snapshots::kept_state(&self.out, text)).exists();
        to_come.snapshot_at.retain(|text| {
            self.is_origin || !(text.parse().is_ok_and(|time: f64| time <= totals.time) && is_kept(text))
        });
        let mut experiment = Experiment::new(&to_come, scenario, totals.time)?;
        if provenance.predates_statistics()
            && !scenario.model.statistics().is_empty()
            && experiment.warm_up < totals.time
        {
            tracing::warn!("the snapshot has no statistics, so they count only after its time {}", totals.time);
            experiment.warm_up = totals.time;
        }
        let (old, new) = (totals.warm_up(), experiment.warm_up);
        if new != old && (new < totals.time || new == 0.0) && !scenario.model.statistics().is_empty() {
            let reason =
                format!("--warm-up changed from {old} to {new}, but it can only move to time {} or later", totals.time);
            return Err(self.refuse(reason));
        }
        experiment.future_seed = settings.branch_seed.or(*future_seed);
        if self.is_origin {
            let from = std::path::absolute(&self.out).unwrap_or(self.out.clone());
            let past = format!("{} {} {} {future_seed:?}", provenance.describe(), totals.time, totals.fingerprints());
            let from_hash = format!("{:016x}", xxh3_64(past.as_bytes()));
            if settings.from_hash.as_ref().is_some_and(|wanted| *wanted != from_hash) {
                return Err(self.refuse("its state has been replaced by another; to use that one, give it with --from"));
            }
            experiment.origin =
                Some(Origin { from, from_hash, branch_time: totals.time, branch_seed: settings.branch_seed });
            return Ok(experiment);
        }
        let is_same_origin =
            |from: &Path| origin.as_ref().is_some_and(|own| own.from == from || is_same(&own.from, from));
        if !settings.from.as_deref().is_none_or(is_same_origin) {
            return Err(self.refuse("it did not start from that --from; give either --resume or --from"));
        } else if settings.branch_seed != origin.as_ref().and_then(|origin| origin.branch_seed) {
            return Err(
                self.refuse("--seed changed, but the random streams are part of the state; --from gives a new future")
            );
        } else if self.header.is_kept && scenario.out.as_ref().is_some_and(|out| self.is_under(out)) {
            return Err(self.refuse("it is a kept state, which stays as it is; use --from, or give another --out"));
        }
        experiment.origin = origin.clone();
        experiment.keep_states_at(snapshot_at.iter().cloned());
        Ok(experiment)
    }

    /// Whether the snapshot is that of a run which goes on in this results directory.
    pub(super) fn is_under(&self, out: &Path) -> bool {
        !self.is_origin && is_same(out, &self.out)
    }

    /// The snapshot's state file.
    pub(super) fn path(&self) -> PathBuf {
        snapshots::state_path(&self.out)
    }

    /// The error for a resume or a branch that is refused.
    pub(crate) fn refuse(&self, reason: impl std::fmt::Display) -> Error {
        refusal(&self.out, self.is_origin, reason)
    }

    /// Refuses a model whose name is not that of the snapshot's model.
    pub(crate) fn admit_plugin(&self, model: &Plugin) -> Result<(), Error> {
        self.header.provenance.admit_plugin(model).map_err(|reason| self.refuse(reason))
    }

    /// Refuses a scenario that cannot go on from this snapshot. A branch gets new streams if it `has_own_seed`.
    pub(crate) fn admit(&self, scenario: &Scenario, has_own_seed: bool) -> Result<Admission, Error> {
        let Header { provenance, totals, exact, .. } = &self.header;
        let admission = if self.is_origin {
            let paths =
                self.settings()?.set.into_iter().map(|assignment| (assignment.name(), assignment.value)).collect();
            let (values, is_checked) =
                provenance.admit_branch(scenario, &paths).map_err(|reason| self.refuse(reason))?;
            // Values are compared as text, in which a NaN equals itself.
            let has_changed = format!("{values:?}") != format!("{:?}", scenario.model.values());
            let branch = Branch { has_new_streams: has_own_seed, earlier_values: has_changed.then_some(values) };
            Admission { exact: *exact && is_checked, branch }
        } else {
            let change = provenance.admit(scenario).map_err(|reason| self.refuse(reason))?;
            change.iter().for_each(|change| tracing::warn!("{change} since the snapshot, so the result is not exact"));
            Admission { exact: *exact && change.is_none(), branch: Branch::default() }
        };
        let (time, until) = (totals.time, scenario.until);
        if until < time {
            return Err(self.refuse(format!("it is already at time {time}, which is past --until {until}")));
        }
        Ok(admission)
    }

    /// As [`Self::admit`] for the run of an experiment, which may have no snapshot.
    pub(super) fn admit_run(
        snapshot: Option<&Self>,
        scenario: &Scenario,
        experiment: &Experiment,
    ) -> Result<Admission, Error> {
        let has_own_seed = experiment.origin.as_ref().is_some_and(|origin| origin.branch_seed.is_some());
        snapshot.map_or(Ok(Admission { exact: true, branch: Branch::default() }), |snapshot| {
            snapshot.admit(scenario, has_own_seed)
        })
    }

    /// What the simulation of an experiment starts from.
    pub(super) fn start<'a>(snapshot: Option<&'a mut Self>, experiment: &Experiment, branch: &'a Branch) -> Start<'a> {
        let saved =
            snapshot.map(|Self { header, body, .. }| (SavedRun { totals: header.totals.clone(), bytes: body }, branch));
        Start { saved, warm_up: experiment.warm_up }
    }

    pub(crate) fn totals(&self) -> &Totals {
        &self.header.totals
    }

    /// Reads the kernel's image into memory, for many runs to start from.
    pub(crate) fn read_image(&mut self) -> Result<Vec<u8>, Error> {
        let mut image = Vec::new();
        self.body.read_to_end(&mut image).map(|_| image).map_err(|error| self.refuse(error))
    }

    /// The journals that hold what the sheets held when the snapshot was taken.
    pub(crate) fn saved_journals(&self) -> SavedJournals<'_> {
        SavedJournals { out: &self.out, prefixes: &self.header.journals }
    }
}
