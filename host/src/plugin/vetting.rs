//! Putting a synchronizer's file through the conformance suite before `auto` may choose it, since a wrong synchronizer
//! would change the answer. The suite runs in a child process, once for each build of the file.

use std::path::Path;
use std::process::{Command, Stdio};

use super::{Plugin, trial};
use crate::launch::ALONE;

const PASSED: &str = "passed";

/// Runs `host verify` on a synchronizer's file. Returns [`PASSED`] or the breach, or `None` if the suite did not
/// finish.
fn run_suite(file: &Path) -> Option<String> {
    let mut command = Command::new(trial::serving_program()?);
    command.args(["verify", "-qq", "--threads", "3", "--sync"]).arg(file).env(ALONE, "1").stdin(Stdio::null());
    let output = command.output().ok()?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    match stderr.lines().find_map(|line| line.strip_prefix("error: ")) {
        _ if output.status.success() => Some(PASSED.into()),
        breach => breach.filter(|_| output.status.code() == Some(1)).map(str::to_owned),
    }
}

/// Whether a synchronizer has passed the conformance suite. If it has not, a warning says why. A bundled synchronizer
/// counts as passed, since the project's own tests check it.
pub(super) fn has_passed(plugin: &Plugin) -> bool {
    let Some((file, code)) = plugin.path().zip(plugin.code()) else { return true };
    let folder = dirs::cache_dir().map(|cache| cache.join("warphost").join("verdicts"));
    let record = folder.as_ref().map(|folder| folder.join(format!("{}-{code:032x}", env!("CARGO_PKG_VERSION"))));
    let known = record.as_ref().and_then(|record| std::fs::read_to_string(record).ok()).filter(|text| !text.is_empty());
    let verdict = known.or_else(|| {
        tracing::info!("verifying {}, which is new, before auto may choose it", file.display());
        let verdict = run_suite(file)?;
        // If the verdict cannot be stored, the only harm is that the next run verifies the file again.
        let _ = folder
            .zip(record)
            .map(|(folder, record)| std::fs::create_dir_all(folder).and_then(|()| std::fs::write(record, &verdict)));
        Some(verdict)
    });
    let verdict = verdict.unwrap_or_else(|| "the suite did not finish".into());
    if verdict != PASSED {
        tracing::warn!("auto leaves out {}, which fails host verify: {verdict}", file.display());
    }
    verdict == PASSED
}
