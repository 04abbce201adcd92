//! The directory of `--out`: which files in it are earlier results, and whether they may be replaced.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::journal::journaled_under;
use super::lock::Lock;
use super::paths::{CONFIG, ENGINE, REPORT, STATISTICS, SUMMARY, cannot_write, is_same, is_sheet};
use super::snapshots;
use crate::Error;

/// Which earlier results may be replaced.
#[derive(Clone, Copy)]
pub(crate) enum Overwrite<'a> {
    /// No earlier results.
    Nothing,
    /// Any earlier results, as `--overwrite` allows.
    All,
    /// The results of this process's previous run, which had these sheets.
    Own(&'a [String]),
    /// The results that are being resumed. The snapshot in the directory has them too, and is kept.
    Resumed,
}

/// A results directory that has been checked, before anything in it is touched.
pub(crate) struct Destination {
    path: PathBuf,
    /// The files of earlier results, which [`Self::clear`] removes.
    earlier: Vec<PathBuf>,
    /// The lock on the directory, or `None` while the directory does not exist.
    lock: Option<Lock>,
}

/// The names of the sheets that earlier results in a directory say they have. If those sheets stayed, they would pass
/// for a new run's.
fn earlier_sheets(directory: &Path) -> Vec<String> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Listing {
        tables: Vec<String>,
        statistics: BTreeMap<String, IgnoredAny>,
    }
    let summary = fs::read(directory.join(SUMMARY)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    // A sweep that was killed has no summary, and its state lists its tables too.
    let sweep = snapshots::read(directory, snapshots::SWEEP).ok().flatten().map(|(header, _)| header);
    let listed = summary.into_iter().chain(sweep).flat_map(|Listing { tables, statistics }| {
        tables.into_iter().chain(statistics.into_keys().map(|name| format!("{STATISTICS}/{name}")))
    });
    listed.chain(journaled_under(directory)).filter(|name| is_sheet(name)).collect()
}

impl Destination {
    /// Checks that results with these `sheets` can go to `path`. It refuses to replace earlier results that `overwrite`
    /// does not cover, and to replace any of the `inputs` at all.
    pub(crate) fn check(
        path: &Path,
        sheets: &[String],
        inputs: &[PathBuf],
        overwrite: Overwrite,
    ) -> Result<Self, Error> {
        let lock = Lock::take(path).map_err(Error::Input)?;
        let own = if let Overwrite::Own(own) = overwrite { own } else { &[] };
        let csv = |name: &str| path.join(format!("{name}.csv"));
        let mut earlier: Vec<PathBuf> = [SUMMARY, CONFIG, REPORT].map(|name| path.join(name)).into();
        earlier.extend([sheets, own, &earlier_sheets(path)].concat().iter().map(String::as_str).chain(ENGINE).map(csv));
        earlier.retain(|path| path.exists());
        if !matches!(overwrite, Overwrite::Resumed) {
            earlier.extend(snapshots::files_under(path));
        }
        let is_input = |file: &&PathBuf| inputs.iter().any(|input| is_same(input, file));
        // Results never consist of a config file alone, so a lone config file is the user's input.
        let lone_config = (earlier == [path.join(CONFIG)]).then(|| &earlier[0]);
        if let Some(file) = earlier.iter().find(is_input).or(lone_config) {
            return Err(Error::Input(format!(
                "{} is an input, and the results would replace it; give another --out",
                file.display()
            )));
        }
        let at_stake = match overwrite {
            Overwrite::Nothing => earlier.iter().find(|file| !file.ends_with(snapshots::UNFINISHED)).cloned(),
            Overwrite::Own(own) => {
                sheets.iter().filter(|name| !own.contains(name)).map(|name| csv(name)).find(|path| path.exists())
            }
            Overwrite::All | Overwrite::Resumed => None,
        };
        match at_stake {
            Some(file) => Err(Error::Input(format!(
                "{} exists; give --overwrite to replace the results there, or another --out",
                file.display()
            ))),
            None => Ok(Self { path: path.into(), earlier, lock }),
        }
    }

    /// Removes the earlier results, and makes the directory if it does not exist.
    pub(crate) fn clear(self) -> Result<Directory, String> {
        let Self { path, earlier, lock } = self;
        fs::create_dir_all(&path).map_err(|error| format!("cannot make the directory {}: {error}", path.display()))?;
        let lock = if lock.is_some() { lock } else { Lock::take(&path)? };
        for file in earlier {
            match fs::remove_file(&file) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(cannot_write(&file, error)),
                _ => {}
            }
            // Only a directory that is empty by now can be removed.
            let mut within = file.ancestors().skip(1).take_while(|&directory| directory != path);
            let _ = within.try_for_each(fs::remove_dir);
        }
        Ok(Directory { path, _lock: lock })
    }
}

/// A results directory that is being written to, and is locked meanwhile.
pub(crate) struct Directory {
    path: PathBuf,
    _lock: Option<Lock>,
}

impl Directory {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn write(&self, name: &str, content: &str) -> Result<(), String> {
        let path = self.path.join(name);
        fs::write(&path, content).map_err(|error| cannot_write(&path, error))
    }

    /// Copies in the results that were written to another directory.
    pub(crate) fn copy_from(&self, source: &Path) -> Result<(), String> {
        fn copy(source: &Path, target: &Path) -> io::Result<()> {
            if source.is_file() {
                return fs::copy(source, target).map(drop);
            }
            fs::create_dir_all(target)?;
            fs::read_dir(source)?
                .try_for_each(|entry| entry.and_then(|entry| copy(&entry.path(), &target.join(entry.file_name()))))
        }
        copy(source, &self.path).map_err(|error| cannot_write(&self.path, error))
    }

    pub(crate) fn write_summary(&self, summary: &impl serde::Serialize) -> Result<(), String> {
        self.write(SUMMARY, &(serde_json::to_string_pretty(summary).map_err(|error| error.to_string())? + "\n"))
    }
}
