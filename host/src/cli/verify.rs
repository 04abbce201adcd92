//! `host verify`.

use serde_json::json;

use super::output::print;
use crate::Error;
use crate::plugin::{SearchPath, Syncs};
use crate::scenario::{Scenario, Settings};
use crate::verify::{Passed, verify_model, verify_sync};

/// Checks the model that the settings name, or the synchronizer, or both.
pub(super) fn verify(settings: &Settings, as_json: bool) -> Result<(), Error> {
    let (mut checks, mut printed) = (Vec::new(), Ok(()));
    let outcome = check(settings, &mut |line| {
        if !as_json && printed.is_ok() {
            printed = print(&format!("ok  {line}"));
        }
        checks.push(line);
    });
    match &outcome {
        Err(Error::Input(_)) => {}
        _ if as_json => print(
            &json!({"ok": outcome.is_ok(), "checks": checks, "error": outcome.as_ref().err().map(Error::to_string)})
                .to_string(),
        )?,
        _ => printed?,
    }
    outcome
}

fn check(settings: &Settings, passed: Passed) -> Result<(), Error> {
    if settings.model.is_none() && settings.sync.is_none() {
        return Err(Error::Input("give what to verify: --model MODEL, --sync SYNC or both".into()));
    }
    // The synchronizer is checked first, so that the model is not blamed for the synchronizer's fault.
    if let Some(sync) = &settings.sync {
        let syncs = Syncs::find(&SearchPath::new(&settings.plugin_dir)?, Some(sync))?;
        tracing::info!("verifying the synchronizer {} ({})", syncs.name(), syncs.origin());
        verify_sync(&syncs, &settings.sync_set, settings.seed.unwrap_or(1), settings.threads, passed)?;
        passed(format!("the synchronizer {} keeps the contract", syncs.name()));
    }
    if settings.model.is_some() {
        let (model, sync) = Scenario::find_plugins(settings)?;
        tracing::info!("verifying the model {} ({})", model.name(), model.origin());
        let create = |model| Scenario::with_plugins(settings, model, sync.clone(), None);
        verify_model(&create(model.clone())?, &create, settings.until.is_some(), passed)?;
        passed(format!("the model {} keeps the contract", model.name()));
    }
    Ok(())
}
