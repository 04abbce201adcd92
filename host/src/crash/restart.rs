//! Replacing a crashed process with a new start of the same command, which is handed what it needs to go on.

use std::convert::Infallible;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::time::SystemTime;
use std::{env, fs};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::guard::is_guarded;
use crate::launch::{STARTED, Team, started};
use crate::plugin::own_program;

/// The environment variable that has the id of the restarted process, a colon, and the path of its handover.
const HANDOVER: &str = "WARPHOST_HANDOVER";

/// When a file was last changed, and its size; or the same of each file in a directory.
type Version = Vec<(Option<SystemTime>, u64)>;

/// The version of a file or a directory, or `None` for what cannot be read twice, such as a pipe or a missing file.
fn version(path: &Path) -> Option<Version> {
    let of_file = |path: &Path| {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.modified().ok(), file.len()))
    };
    let of_directory = || Some(fs::read_dir(path).ok()?.flatten().filter_map(|entry| of_file(&entry.path())).collect());
    of_file(path).map(|file| vec![file]).or_else(of_directory)
}

/// The file that the command's `--config` names.
fn config_file() -> Option<PathBuf> {
    let words: Vec<_> = env::args_os().collect();
    let apart = words.windows(2).filter(|pair| pair[0] == "--config").map(|pair| PathBuf::from(&pair[1]));
    apart.chain(words.iter().filter_map(|word| word.to_str()?.strip_prefix("--config=").map(PathBuf::from))).last()
}

/// The means to start the command again, for as long as it would read the same files.
pub(crate) struct Restart {
    is_alone: bool,
    sources: Vec<(PathBuf, Option<Version>)>,
}

impl Restart {
    /// Notes the present versions of the command's config file and of its other `sources`.
    pub(crate) fn new(team: &Team, sources: impl IntoIterator<Item = PathBuf>) -> Self {
        let sources = sources.into_iter().chain(config_file()).map(|path| (path.clone(), version(&path)));
        Self { is_alone: team.ranks.is_alone(), sources: sources.collect() }
    }

    /// Fails, with the reason, if a new start could not do the same work.
    pub(crate) fn check(&self) -> Result<(), String> {
        if !self.is_alone {
            return Err("one rank cannot start again alone".into());
        }
        self.sources.iter().try_for_each(|(path, old)| match old {
            None => Err(format!("{} cannot be read twice", path.display())),
            _ if *old != version(path) => Err(format!("{} has changed", path.display())),
            _ => Ok(()),
        })
    }

    /// Replaces the process. The new one gets `handover` from [`take_handover`]. Returns only with why that failed.
    pub(crate) fn with(&self, handover: &impl Serialize) -> String {
        let attempt = || -> Result<Infallible, Box<dyn std::error::Error>> {
            let file = tempfile::Builder::new().prefix("warphost-handover-").tempfile()?;
            fs::write(&file, postcard::to_allocvec(handover).map_err(|error| error.to_string())?)?;
            let (mut words, mut command) = (env::args_os(), Command::new(own_program()?));
            command.arg0(words.next().unwrap_or_default()).args(words);
            command.env(STARTED, started()?.as_secs_f64().to_string());
            Err(command.env(HANDOVER, format!("{}:{}", process::id(), file.path().display())).exec().into())
        };
        let Err(error) = attempt();
        format!("the host cannot start again: {error}")
    }
}

/// What the crashed process has handed over, if this process is its restart. It can be taken once.
pub(crate) fn take_handover<T: DeserializeOwned>() -> Result<Option<T>, crate::Error> {
    let value = env::var(HANDOVER).unwrap_or_default();
    let Some(path) = value.strip_prefix(&format!("{}:", process::id())).filter(|_| is_guarded()) else {
        return Ok(None);
    };
    let handover = fs::read(path).ok().and_then(|bytes| postcard::from_bytes(&bytes).ok());
    let _ = fs::remove_file(path);
    // Going on without the handover would meet the same crash, and restart for ever.
    handover.map(Some).ok_or_else(|| crate::Error::Run(format!("cannot go on after a crash: {path} is unreadable")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_directory_changes_with_its_files() {
        let directory = tempfile::tempdir().unwrap();
        let restart = Restart::new(&Team::default(), [directory.path().into()]);
        assert_eq!(restart.check(), Ok(()));
        fs::write(directory.path().join("new"), "").unwrap();
        assert!(restart.check().unwrap_err().ends_with("has changed"));
        assert!(Restart::new(&Team::default(), [directory.path().join("missing")]).check().is_err());
    }
}
