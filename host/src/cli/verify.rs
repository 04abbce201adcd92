//! `host verify`.

use indicatif::HumanCount;
use serde_json::json;

use super::output::print;
use crate::Error;
use crate::plugin::verdicts::{Subject, proves_breach};
use crate::plugin::{SearchPath, Syncs};
use crate::scenario::{FullSettings, Scenario, Settings};
use crate::verify::{Extent, Finding, Report, check_model, check_sync};

/// Checks the model that the settings name, with `runs` seeds, or the synchronizer, or both.
pub(super) fn verify(settings: &FullSettings, runs: Option<u64>, as_json: bool) -> Result<(), Error> {
    if settings.from.is_some() || !settings.snapshot_at.is_empty() {
        return Err(Error::Input(
            "verify has no --from and no --snapshot-at, since it checks a model from its set-up on".into(),
        ));
    }
    let (mut checks, mut skipped, mut printed) = (Vec::new(), Vec::new(), Ok(()));
    let outcome = check(&settings.base, runs, &mut |finding| {
        let (is_skipped, line) = (matches!(finding, Finding::Skipped(_)), finding.into_line());
        if !as_json && printed.is_ok() {
            printed = print(&format!("{}  {line}", if is_skipped { "skipped" } else { "ok" }));
        }
        skipped.extend(is_skipped.then(|| line.clone()));
        checks.push(line);
    });
    match &outcome {
        Err(Error::Input(_)) => {}
        _ if as_json => {
            let error = outcome.as_ref().err().map(Error::to_string);
            let describe = |(seed, extent): &(u64, Extent)| json!({"seed": seed, "events": extent.events, "time": extent.reached, "share": extent.share()});
            let tried: Vec<_> = outcome.iter().flatten().map(describe).collect();
            let ok = outcome.is_ok();
            print(&json!({"ok": ok, "checks": checks, "error": error, "skipped": skipped, "tried": tried}).to_string())?
        }
        _ => printed?,
    }
    outcome.map(drop)
}

/// Makes the checks, and returns each seed that the model was checked with, and how far.
fn check(settings: &Settings, runs: Option<u64>, report: Report) -> Result<Vec<(u64, Extent)>, Error> {
    if settings.model.is_none() && settings.sync.is_none() {
        return Err(Error::Input("give what to verify: --model MODEL, --sync SYNC or both".into()));
    }
    if settings.model.is_none() && runs.is_some() {
        return Err(Error::Input("--runs needs --model; for a synchronizer, --seed gives other random models".into()));
    }
    // The synchronizer is checked first, so that the model is not blamed for the synchronizer's fault.
    if settings.sync.is_some() {
        check_named_sync(settings, report)?;
    }
    if settings.model.is_some() { check_seeds(settings, runs.unwrap_or(1), report) } else { Ok(Vec::new()) }
}

/// Runs the conformance suite, and keeps its verdict for `auto`.
fn check_named_sync(settings: &Settings, report: Report) -> Result<(), Error> {
    let Settings { sync, sync_set, threads, .. } = settings;
    let syncs = Syncs::find_for(&SearchPath::new(&settings.plugin_dir)?, sync.as_deref(), sync_set)?;
    let subject = syncs.named().map(|plugin| Subject::of(plugin, sync_set)).transpose()?.flatten();
    tracing::info!("verifying the synchronizer {} ({})", syncs.name(), syncs.origin());
    let mut skips = 0;
    let outcome = check_sync(&syncs, sync_set, settings.seed.unwrap_or(1), *threads, &mut |finding| {
        skips += u32::from(matches!(finding, Finding::Skipped(_)));
        report(finding);
    });
    // With `--threads` only a part of the suite runs, which can prove a breach but cannot clear the synchronizer.
    match (subject, &outcome) {
        (Some(subject), Ok(())) if threads.is_none() => subject.keep(&Ok(())),
        (Some(_), Ok(())) => tracing::info!("auto does not count this as a pass, since --threads narrows the suite"),
        (Some(subject), Err(Error::Run(failure))) if threads.is_none() || proves_breach(failure) => {
            subject.keep(&Err(failure.clone()));
        }
        _ => {}
    }
    outcome?;
    let proviso = if skips > 0 { format!("but for {skips} skipped case(s), ") } else { String::new() };
    report(Finding::Passed(format!("{proviso}the synchronizer {} keeps the contract", syncs.name())));
    Ok(())
}

/// Checks the model with `runs` consecutive seeds.
fn check_seeds(settings: &Settings, runs: u64, report: Report) -> Result<Vec<(u64, Extent)>, Error> {
    let (model, syncs) = Scenario::find_plugins(settings)?;
    tracing::info!("verifying the model {} ({})", model.name(), model.origin());
    let (first, mut tried) = (settings.seed.unwrap_or(1), Vec::new());
    for seed in (0..runs).map(|run| first.wrapping_add(run)) {
        let settings = Settings { seed: Some(seed), ..settings.clone() };
        let create = |model| Scenario::with_plugins(&settings, model, syncs.clone(), None);
        let name_seed = |text: String| if runs > 1 { format!("with --seed {seed}, {text}") } else { text };
        let mut report = |finding| match finding {
            Finding::Passed(line) => report(Finding::Passed(name_seed(line))),
            Finding::Skipped(line) => report(Finding::Skipped(name_seed(line))),
        };
        let checked = create(model.clone())
            .and_then(|scenario| check_model(&scenario, &create, settings.until.is_some(), &mut report));
        match checked {
            Ok(extent) => tried.push((seed, extent)),
            Err(Error::Input(problem)) => return Err(Error::Input(name_seed(problem))),
            Err(Error::Run(breach)) => return Err(Error::Run(name_seed(breach))),
        }
    }
    report(Finding::Passed(format!("the model {} keeps the contract {}", model.name(), how_much(&tried))));
    Ok(tried)
}

/// Says how much of a model was tried.
fn how_much(tried: &[(u64, Extent)]) -> String {
    let events = HumanCount(tried.iter().map(|(_, extent)| extent.events).sum());
    let (seeds, run) = match tried {
        [(first, _), .., (last, _)] => (format!("{} seeds ({first} to {last})", tried.len()), "each run"),
        _ => ("1 seed".into(), "the run"),
    };
    let least = tried.iter().map(|&(_, extent)| extent).min_by(|a, b| a.share().total_cmp(&b.share()));
    let part = least.map_or(String::new(), |extent| {
        // Rounding down keeps a part of the run from being shown as 100%.
        let percent = (extent.share() * 1000.0).floor() / 10.0;
        format!(", and {percent}% of {run} to time {}", extent.until)
    });
    format!("as far as it was tried: {seeds}, {events} events{part}")
}
