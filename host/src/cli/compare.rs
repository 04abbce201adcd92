//! `host compare`. Each run is a process of its own, so that its memory is measured alone and its crash ends no other
//! run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bytesize::ByteSize;
use indicatif::HumanCount;
use serde::{Deserialize, Serialize};

use super::output::{INTERRUPTED, print, print_json};
use super::report::aligned;
use crate::Error;
use crate::launch::ALONE;
use crate::plugin::{Plugin, Role, SearchPath, Syncs, own_program};
use crate::results::{Destination, Overwrite};
use crate::run::sheets;
use crate::scenario::{Experiment, FullSettings, Scenario, Settings, TraceSettings};

/// The part of a run's summary that is compared.
#[derive(Deserialize, Serialize)]
struct RunFigures {
    threads: u32,
    run_seconds: f64,
    events_committed: u64,
    events_executed: u64,
    rollbacks: u64,
    peak_rss_bytes: u64,
    digest: String,
    exact: bool,
    diagnosis: String,
}

/// One synchronizer's line in the comparison. `--json` prints it, so its keys are only ever added to.
#[derive(Default, Serialize)]
struct SyncResult {
    sync: &'static str,
    #[serde(flatten)]
    figures: Option<RunFigures>,
    /// The reference's wall time divided by this synchronizer's.
    speedup: Option<f64>,
    /// The share of the executed events that were committed.
    efficiency: Option<f64>,
    /// Whether the run's digest is the reference's. An approximate result has no verdict.
    agrees: Option<bool>,
    /// Why the synchronizer refuses the scenario.
    unfit: Option<String>,
    /// Why the run failed.
    error: Option<String>,
    /// The temporary directory that holds the run's results until all runs are over.
    #[serde(skip)]
    results: Option<PathBuf>,
}

/// The synchronizers to compare: the reference, the first of each name in the search path, and then `named`.
fn contenders(settings: &Settings, named: Option<&Plugin>) -> Result<Vec<Plugin>, Error> {
    let mut found = vec![Plugin::reference()];
    let listed = SearchPath::new(&settings.plugin_dir)?.list().into_iter().filter_map(|listed| listed.plugin.ok());
    for plugin in listed.filter(|plugin| plugin.role() == Role::Synchronizer) {
        if found.iter().all(|earlier| earlier.name() != plugin.name()) {
            found.push(plugin);
        }
    }
    if let Some(named) = named
        && found.iter().all(|plugin| (plugin.name(), plugin.path()) != (named.name(), named.path()))
    {
        found.push(named.clone());
    }
    Ok(found)
}

/// Each contender's results directory, if there is an `--out`. All the directories are checked before anything runs.
fn destinations(scenario: &Scenario, contenders: &[Syncs]) -> Result<Vec<Destination>, Error> {
    let Some(out) = &scenario.out else { return Ok(Vec::new()) };
    let (sheets, overwrite) = (sheets(scenario)?, if scenario.overwrite { Overwrite::All } else { Overwrite::Nothing });
    let check = |(index, sync): (usize, &Syncs)| {
        let is_namesake = contenders[..index].iter().any(|earlier| earlier.name() == sync.name());
        let name = if is_namesake { format!("{}-2", sync.name()) } else { sync.name().into() };
        Destination::check(&out.join(name), &sheets, &scenario.inputs(), overwrite)
    };
    contenders.iter().enumerate().map(check).collect()
}

/// Runs the scenario in a child process, through a config file at `config`. Returns `None` if the run was interrupted.
fn run(
    (scenario, experiment): (&Scenario, &Experiment),
    plugin_dir: &[PathBuf],
    config: &Path,
    out: Option<&Path>,
) -> Result<Option<SyncResult>, Error> {
    let cannot = |error| Error::Run(format!("cannot start a run: {error}"));
    std::fs::write(config, experiment.config(scenario)).map_err(cannot)?;
    let mut command = Command::new(own_program().map_err(cannot)?);
    command.args(["--json", "-qq", "--config"]).arg(config).env(ALONE, "1").stdin(Stdio::null());
    for directory in plugin_dir {
        command.arg("--plugin-dir").arg(directory);
    }
    if let Some(out) = out {
        command.arg("--out").arg(out);
    }
    let output = command.output().map_err(cannot)?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    let message = stderr
        .lines()
        .find_map(|line| line.strip_prefix("error: "))
        .map_or_else(|| format!("it crashed ({})", output.status), str::to_owned);
    let entry = SyncResult { sync: scenario.syncs.name(), results: out.map(Into::into), ..SyncResult::default() };
    Ok(
        match (
            output.status.code(),
            serde_json::from_slice(
                output.stdout.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap_or_default(),
            ),
        ) {
            (Some(0), Ok(figures)) => Some(SyncResult { figures: Some(figures), ..entry }),
            (Some(2), _) => Some(SyncResult { unfit: Some(message), ..entry }),
            (Some(status), _) if status == i32::from(INTERRUPTED) => None,
            _ => Some(SyncResult { error: Some(message), ..entry }),
        },
    )
}

/// The comparison as a table for a person, with notes on the synchronizers that did not fit or failed.
fn table(entries: &[SyncResult]) -> String {
    let mut rows = vec![
        ["sync", "threads", "seconds", "speed-up", "efficiency", "rollbacks", "memory", "digest"].map(str::to_owned),
    ];
    let mut notes = String::new();
    for SyncResult { sync, figures, speedup, efficiency, agrees, unfit, error, .. } in entries {
        if let (Some(figures), Some(speedup), Some(efficiency)) = (figures, speedup, efficiency) {
            rows.push([
                sync.to_string(),
                figures.threads.to_string(),
                format!("{:.3}", figures.run_seconds),
                format!("{speedup:.2}"),
                format!("{:.1}%", 100.0 * efficiency),
                HumanCount(figures.rollbacks).to_string(),
                ByteSize(figures.peak_rss_bytes).to_string(),
                agrees.map_or("approximate", |agrees| if agrees { "same" } else { "DIFFERENT" }).into(),
            ]);
        }
        unfit.iter().for_each(|reason| notes += &format!("\n{sync} does not fit: {reason}"));
        error.iter().for_each(|error| notes += &format!("\n{sync} failed: {error}"));
    }
    let right = entries
        .iter()
        .filter(|entry| entry.agrees == Some(true))
        .filter_map(|entry| Some((entry.sync, entry.figures.as_ref()?)));
    let fastest = right.min_by(|a, b| a.1.run_seconds.total_cmp(&b.1.run_seconds));
    let verdict = fastest.map(|(sync, figures)| format!("\nThe fastest is {sync}, with digest {}.", figures.digest));
    format!("{}\n{notes}{}", aligned("", rows), verdict.unwrap_or_default())
}

/// Carries out `host compare`, and returns the exit status. Each synchronizer keeps the quickest of its `rounds` runs.
pub(super) fn compare(full: &FullSettings, rounds: u64, as_json: bool) -> Result<u8, Error> {
    let settings = &full.base;
    if settings.trace != TraceSettings::default() || settings.snapshot_every.is_some() {
        return Err(Error::Input("a comparison has no --trace and no --snapshot-every".into()));
    } else if full.from.is_some() || !full.snapshot_at.is_empty() {
        return Err(Error::Input("a comparison has no --from and no --snapshot-at".into()));
    }
    full.check_single()?;
    let (model, named) = Scenario::find_plugins(settings)?;
    let plugins = contenders(settings, named.named())?;
    let settings = Settings { sync_set: Syncs::Auto(plugins.clone()).share(&settings.sync_set)?, ..settings.clone() };
    let auto = if named.named().is_some() {
        Syncs::find_for(&SearchPath::new(&settings.plugin_dir)?, None, &settings.sync_set)?
    } else {
        named.clone()
    };
    let contenders: Vec<Syncs> = plugins.into_iter().map(Syncs::from).chain([auto]).collect();
    let mut scenario = Scenario::with_plugins(&settings, model, named, None)?;
    let experiment = Experiment::new(full, &scenario, 0.0)?;
    scenario.model.notes().for_each(|note| tracing::info!("{note}"));
    scenario.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));

    let destinations = destinations(&scenario, &contenders)?;
    let scratch =
        tempfile::tempdir().map_err(|error| Error::Run(format!("cannot make a temporary directory: {error}")))?;
    let mut entries: Vec<SyncResult> = Vec::new();
    for round in 0..rounds {
        for (index, sync) in contenders.iter().enumerate() {
            tracing::info!("running {} under {} ({})", scenario.model_plugin.name(), sync.name(), sync.origin());
            scenario.syncs = sync.clone();
            let out = settings.out.as_ref().map(|_| scratch.path().join(format!("{index}-{round}")));
            let Some(entry) = run(
                (&scenario, &experiment),
                &settings.plugin_dir,
                &scratch.path().join("config.toml"),
                out.as_deref(),
            )?
            else {
                return Ok(INTERRUPTED);
            };
            match (entry, entries.get_mut(index)) {
                // If the reference cannot run the scenario, the scenario is at fault, and the comparison ends.
                (SyncResult { unfit: Some(reason), .. }, _) if index == 0 => return Err(Error::Input(reason)),
                (SyncResult { error: Some(error), .. }, _) if index == 0 => return Err(Error::Run(error)),
                (entry, None) => entries.push(entry),
                (entry, Some(best)) => keep_the_better(best, entry),
            }
        }
    }

    let (seconds, digest) = entries[0]
        .figures
        .as_ref()
        .map(|figures| (figures.run_seconds, figures.digest.clone()))
        .expect("the reference has run");
    for entry in &mut entries {
        if let Some(figures) = &entry.figures {
            entry.speedup = Some(seconds / figures.run_seconds);
            entry.efficiency = Some(if figures.events_executed == 0 {
                1.0
            } else {
                figures.events_committed as f64 / figures.events_executed as f64
            });
            entry.agrees = figures.exact.then_some(entry.agrees.is_none() && figures.digest == digest);
        }
    }
    if as_json {
        print_json(&entries)?
    } else {
        print(&table(&entries))?
    }
    for (destination, entry) in destinations.into_iter().zip(&entries) {
        if let Some(results) = entry.results.as_deref().filter(|results| results.exists()) {
            destination.clear().and_then(|directory| directory.copy_from(results)).map_err(Error::Run)?;
        }
    }
    match entries.iter().find(|entry| entry.agrees == Some(false) || entry.error.is_some()) {
        Some(SyncResult { sync, .. }) => Err(Error::Run(format!(
            "{sync} did not give the reference's result; host verify finds out whose fault that is"
        ))),
        None => Ok(0),
    }
}

/// Keeps the quicker of a synchronizer's two rounds in `best`. A failure, or a digest that varied, is kept in any case.
fn keep_the_better(best: &mut SyncResult, new: SyncResult) {
    match (&mut best.figures, new.figures) {
        (Some(old), Some(figures)) if old.exact && figures.exact && old.digest != figures.digest => {
            best.agrees = Some(false)
        }
        (Some(old), Some(figures)) if figures.run_seconds < old.run_seconds => {
            (*old, best.results) = (figures, new.results)
        }
        _ => best.error = best.error.take().or(new.error),
    }
}
