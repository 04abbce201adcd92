//! Putting a synchronizer's file through the conformance suite before `auto` may choose it, since a wrong synchronizer
//! would change the answer. The suite runs in a child process, once for each build of the file and set of parameters.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};

use xxhash_rust::xxh3::xxh3_128;

use super::verdicts::{Subject, Verdict};
use super::{Assignment, Plugin, trial};
use crate::Error;
use crate::launch::ALONE;

/// The signals by which a user or a scheduler ends a process: SIGHUP, SIGINT, SIGQUIT, SIGKILL and SIGTERM.
const ENDING_SIGNALS: [i32; 5] = [1, 2, 3, 9, 15];

/// Runs `host verify` on a synchronizer's file. Fails with the reason if the suite came to no verdict.
fn run_suite(file: &Path, subject: &Subject) -> Result<Verdict, String> {
    let mut command = Command::new(trial::serving_program().ok_or("this program cannot run the suite")?);
    command.args(["verify", "--json", "-qq", "--sync"]).arg(file).env(ALONE, "1").stdin(Stdio::null());
    command.args(subject.settings.iter().map(|setting| format!("--sync-set={setting}")));
    let output = command.output().map_err(|error| format!("the suite cannot be started: {error}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    let message = stderr.lines().find_map(|line| line.strip_prefix("error: ")).map(str::to_owned);
    // A synchronizer that ends the process itself may leave a status of 0, but leaves no result.
    let last_line = output.stdout.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let is_ok = serde_json::from_slice(last_line).is_ok_and(|result: serde_json::Value| result["ok"] == true);
    match (output.status.code(), output.status.signal(), message) {
        (Some(0), ..) if is_ok => Ok(Ok(())),
        (Some(1), _, Some(failure)) => Ok(Err(failure)),
        (Some(2), _, Some(rejection)) => Err(rejection),
        (_, Some(signal), _) if ENDING_SIGNALS.contains(&signal) => Err("the suite was stopped".into()),
        _ => Ok(Err(format!("the suite ended before its last case ({})", output.status))),
    }
}

/// Whether a synchronizer has passed the conformance suite with those of the assignments that it has a parameter for.
/// If it has not, a warning says why. A bundled synchronizer counts as passed, since the project's own tests check it.
pub(super) fn has_passed(plugin: &Plugin, assignments: &[Assignment]) -> Result<bool, Error> {
    let offered: Vec<Assignment> =
        assignments.iter().map(|assignment| Assignment { inherited: true, ..assignment.clone() }).collect();
    let Some((file, subject)) = plugin.path().zip(Subject::of(plugin, &offered)?) else { return Ok(true) };
    let with =
        if subject.settings.is_empty() { String::new() } else { format!(" with {}", subject.settings.join(", ")) };
    let verdict = subject.verdict().unwrap_or_else(|| {
        tracing::info!("verifying {}, which is new{with}, before auto may choose it", file.display());
        let verdict = run_suite(file, &subject)?;
        if std::fs::read(file).ok().map(|bytes| xxh3_128(&bytes)) != plugin.code() {
            return Err("its file changed meanwhile".into());
        }
        subject.keep(&verdict);
        verdict
    });
    if let Err(failure) = &verdict {
        tracing::warn!("auto leaves out {}, which fails host verify{with}: {failure}", file.display());
    }
    Ok(verdict.is_ok())
}
