//! The verdicts of the conformance suite, kept in files: one for each build of a synchronizer and set of parameters.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use warphost_sdk::abi::params::{Kind, Param, Value};
use xxhash_rust::xxh3::xxh3_64;

use super::{Assignment, Plugin};
use crate::Error;
use crate::checksum::hash_of_input;

/// How the suite's message starts if the synchronizer hangs.
pub(crate) const HANGS: &str = "the synchronizer hangs";
/// How the suite's message starts if the synchronizer runs none of its cases.
pub(crate) const REFUSES: &str = "the synchronizer refuses every case";

/// The edition of the suite. A verdict of another edition does not count.
const SUITE: u32 = 2;
/// How long a failure counts if it proves no breach.
const DOUBT_LASTS: Duration = Duration::from_secs(3600);
const PASSED: &str = "passed";

/// What the suite says of a synchronizer: nothing if it passed, and otherwise why it failed.
pub(crate) type Verdict = Result<(), String>;

/// Whether a failure shows the synchronizer to be wrong. A hang, a crash or a lack of threads may be the machine's
/// doing, and a refusal gives no wrong answer.
pub(crate) fn proves_breach(failure: &str) -> bool {
    failure.starts_with("the synchronizer ") && !failure.starts_with(HANGS) && !failure.starts_with(REFUSES)
}

/// What a verdict is about: one build of a synchronizer, with its parameters.
pub(crate) struct Subject {
    /// The parameters that differ from their defaults, each as `KEY=VALUE`.
    pub(super) settings: Vec<String>,
    file_name: String,
    /// The folder of verdicts that may have come with the synchronizer's file, as in the release archive.
    shipped_folder: Option<PathBuf>,
}

impl Subject {
    /// The subject that a synchronizer makes with these assignments. A bundled synchronizer has no verdicts.
    pub(crate) fn of(plugin: &Plugin, assignments: &[Assignment]) -> Result<Option<Self>, Error> {
        let Some(code) = plugin.code() else { return Ok(None) };
        let (mut settings, mut inputs) = (Vec::new(), Vec::new());
        for (Param { name, kind, default, .. }, value) in plugin.params().into_iter().zip(plugin.values(assignments)?) {
            if let (Kind::Path, Value::Text(path)) = (kind, if value == Value::Unset { &default } else { &value }) {
                inputs.push(hash_of_input(path.as_str().as_ref()));
            }
            settings.push(match value {
                _ if value == default => continue,
                Value::Unset => continue,
                Value::Flag(flag) => format!("{name}={flag}"),
                Value::Integer(integer) => format!("{name}={integer}"),
                Value::Real(real) => format!("{name}={real:?}"),
                Value::Text(text) => format!("{name}={text}"),
            });
        }
        let params = xxh3_64([&settings[..], &inputs].concat().join("\0").as_bytes());
        let file_name = format!("{}-{SUITE}-{code:032x}-{params:016x}", env!("CARGO_PKG_VERSION"));
        let shipped_folder = plugin.path().map(|file| file.with_file_name("verdicts"));
        Ok(Some(Self { settings, file_name, shipped_folder }))
    }

    /// The newest verdict that is kept, or else the one that came with the file, if it still counts.
    pub(super) fn verdict(&self) -> Option<Verdict> {
        let read = |folder: PathBuf| {
            let file = folder.join(&self.file_name);
            Some((file.metadata().ok()?.modified().ok()?, fs::read_to_string(file).ok()?))
        };
        let kept = [cache_folder(), spare_folder(false).ok()].into_iter().flatten().filter_map(read).max();
        let (written, text) = kept.or_else(|| read(self.shipped_folder.clone()?))?;
        // The clock of a file server may be ahead of this machine's.
        let age = SystemTime::now().duration_since(written).unwrap_or_else(|ahead| ahead.duration());
        match text.as_str() {
            "" => None,
            PASSED => Some(Ok(())),
            failure => (proves_breach(failure) || age < DOUBT_LASTS).then_some(Err(text)),
        }
    }

    /// Keeps a verdict in place of any earlier one. Warns if there is nowhere to keep it.
    pub(crate) fn keep(&self, verdict: &Verdict) {
        let write = |folder: &Path| {
            fs::create_dir_all(folder)?;
            // Another process may be reading the verdict, so the file is replaced whole.
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(verdict.as_ref().map_or_else(String::as_str, |()| PASSED).as_bytes())?;
            file.persist(folder.join(&self.file_name)).map(drop).map_err(io::Error::from)
        };
        if cache_folder().is_none_or(|folder| write(&folder).is_err())
            && let Err(error) = spare_folder(true).and_then(|folder| write(&folder))
        {
            tracing::warn!(
                "the verdict can be kept neither in the cache nor in the temporary directory ({error}), so each run \
                 under auto verifies the synchronizer anew; set XDG_CACHE_HOME to a directory that you can write to"
            );
        }
    }
}

fn cache_folder() -> Option<PathBuf> {
    dirs::cache_dir().map(|cache| cache.join("warphost").join("verdicts"))
}

/// The folder for verdicts that the cache does not take. It lies in the shared temporary directory, so it is used only
/// if it is this user's and nobody else can write to it.
fn spare_folder(is_to_be_made: bool) -> io::Result<PathBuf> {
    // A new file tells the user's id, with no call into the C library.
    let user = tempfile::tempfile()?.metadata()?.uid();
    let folder = std::env::temp_dir().join(format!("warphost-verdicts-{user}"));
    if is_to_be_made {
        fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    }
    let found = folder.symlink_metadata()?;
    if found.is_dir() && found.uid() == user && found.mode() & 0o022 == 0 {
        Ok(folder)
    } else {
        Err(io::Error::other(format!("{} is not yours alone", folder.display())))
    }
}
