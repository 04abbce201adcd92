//! The names of the files under `--out`, and the errors that name a file.

use std::fs;
use std::path::Path;

use crate::Error;

/// The name of the sheet of counters.
pub(crate) const COUNTERS: &str = "counters";
/// The directory of the sheets with the histograms of a run's statistics.
pub(crate) const STATISTICS: &str = "statistics";
/// The directory of the model's tables that a sweep keeps.
pub(crate) const TABLES: &str = "tables";
/// The start of the name of a directory that `--snapshot-at` keeps a state in.
pub(crate) const KEPT_STATE: &str = "at-";
/// The directory of the state files and the journals.
pub(crate) const SNAPSHOTS: &str = "snapshots";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const CONFIG: &str = "config.toml";
pub(crate) const REPORT: &str = "report.html";
/// The names of the sheets of engine figures.
pub(crate) const ENGINE: [&str; 4] = ["engine/run", "engine/workers", "engine/rollbacks", "engine/decisions"];

pub(crate) fn cannot_write(path: &Path, error: impl std::fmt::Display) -> String {
    format!("cannot write {}: {error}", path.display())
}

/// Whether a sheet's name is safe as the name of a file.
pub(crate) fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|character| character.is_alphanumeric() || "_-".contains(character))
}

/// Whether a name is one that the host could have given to a sheet.
pub(super) fn is_sheet(name: &str) -> bool {
    name.split_once('/')
        .map_or(is_plain(name), |(directory, name)| [STATISTICS, TABLES].contains(&directory) && is_plain(name))
}

/// Whether two paths lead to the same file or directory, and it exists.
pub(crate) fn is_same(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

/// The error for a snapshot that cannot be resumed.
pub(crate) fn refusal(path: &Path, reason: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot resume from {}: {reason}", path.display()))
}
