//! Noticing that a plugin's file has changed, and loading the new build.

use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use crossbeam::channel::{self, Receiver, Sender};
use notify::{RecursiveMode, Watcher as _};
use xxhash_rust::xxh3::xxh3_128;

use super::{Plugin, library};

/// A file is read once it has stayed the same for this long.
const SETTLE_TIME: Duration = Duration::from_millis(30);
/// How often the files are polled when the system sends no notice of a change. No notices come for a file on a network,
/// or after the file's directory is replaced.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// The metadata that changes when a file is written or replaced.
#[derive(Clone, Copy, PartialEq)]
struct Signature {
    length: u64,
    modified: SystemTime,
    inode: u64,
}

/// A file's signature, or `None` while the file is missing.
fn signature(path: &Path) -> Option<Signature> {
    let metadata = std::fs::metadata(path).ok()?;
    #[cfg(unix)]
    let inode = std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let inode = 0;
    Some(Signature { length: metadata.len(), modified: metadata.modified().ok()?, inode })
}

/// One plugin's file, with what was last seen there.
struct Watched {
    path: PathBuf,
    /// The last good build of the plugin.
    plugin: Plugin,
    /// The file's signature at the last poll, which is `Some(None)` if the file was missing. `None` before the first
    /// poll.
    seen: Option<Option<Signature>>,
}

impl Watched {
    /// Returns the plugin in the file, if the file has been written since the last poll and holds a usable plugin.
    fn poll(&mut self) -> Option<Plugin> {
        let now = signature(&self.path);
        if Some(now) == self.seen {
            return None;
        }
        thread::sleep(SETTLE_TIME);
        let inspected = library::inspect(&self.path);
        if signature(&self.path) != now {
            return None;
        }
        let is_first_poll = self.seen.replace(now).is_none();
        // A missing file is no error, since a build removes the file before it makes it again.
        now?;
        let loaded = inspected.and_then(|(bytes, symbols)| {
            if Some(xxh3_128(&bytes)) == self.plugin.code() {
                return Ok((!is_first_poll).then(|| self.plugin.clone()));
            }
            match Plugin::from_bytes(&self.path, &bytes, symbols)? {
                other if other.role() != self.plugin.role() => Err(format!("it is now a {}", other.role())),
                plugin => Ok(Some(plugin)),
            }
        });
        let warn =
            |reason| tracing::warn!("keeping the old code, since {} cannot be loaded: {reason}", self.path.display());
        loaded.map_err(warn).ok()?.inspect(|plugin| self.plugin = plugin.clone())
    }
}

/// Loads each new build of some plugins, on a thread of its own.
pub struct Watcher {
    changes: Receiver<Plugin>,
    /// The watching thread ends when this sender is dropped.
    _alive: Sender<()>,
}

impl Watcher {
    /// Watches those of the plugins that were loaded from files. Returns `None` if all the plugins are linked in.
    pub fn new(plugins: &[&Plugin]) -> Option<Self> {
        let watch =
            |plugin: &&Plugin| Some(Watched { path: plugin.path()?.into(), plugin: (*plugin).clone(), seen: None });
        let mut files: Vec<Watched> = plugins.iter().filter_map(watch).collect();
        if files.is_empty() {
            return None;
        }
        let ((notice, notices), (alive, ended)) = (channel::bounded(1), channel::bounded(0));
        let wake = notice.clone();
        let mut system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| !event.kind.is_access()) {
                // A full channel means that a poll is coming anyway.
                let _ = wake.try_send(());
            }
        });
        // A build replaces the file, so the notices have to come from the file's directory.
        for directory in files.iter().filter_map(|file| file.path.parent()) {
            if !system.as_mut().is_ok_and(|system| system.watch(directory, RecursiveMode::NonRecursive).is_ok()) {
                tracing::debug!("the system gives no notices for {}, so it is polled", directory.display());
            }
        }
        let (change, changes) = channel::unbounded();
        thread::spawn(move || {
            let _kept = (system, notice);
            while files.iter_mut().filter_map(Watched::poll).all(|plugin| change.send(plugin).is_ok()) {
                channel::select! {
                    recv(ended) -> _ => break,
                    recv(notices) -> _ => {}
                    default(POLL_INTERVAL) => {}
                }
            }
        });
        Some(Self { changes, _alive: alive })
    }

    /// Whether a new build is waiting.
    pub fn has_change(&self) -> bool {
        !self.changes.is_empty()
    }

    /// The next new build, if one comes within `patience`.
    pub fn next(&self, patience: Duration) -> Option<Plugin> {
        self.changes.recv_timeout(patience).ok()
    }
}
