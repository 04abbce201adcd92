//! The file that the system's loader is given for a plugin.
//!
//! It is a private copy where possible, since overwriting a loaded file crashes the process. Its name is never used
//! twice, or the loader would hand back the earlier library. It is never in the temporary directory, which strangers
//! can write to and which may forbid running code.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use object::{Object, ObjectSection};
use tempfile::TempPath;

/// A file with a plugin's code, under a name that the loader has not seen.
pub(super) enum Loadable {
    /// A copy in memory, under the name of its descriptor.
    InMemory(PathBuf, File),
    /// A hidden copy beside the plugin's file, which is removed once it is loaded.
    Beside(TempPath),
    /// The plugin's own file.
    Original(PathBuf),
}

impl Loadable {
    /// Makes the file for the plugin at `path`, whose content is `bytes`.
    pub(super) fn new(path: &Path, bytes: &[u8]) -> Self {
        static LOADS: AtomicUsize = AtomicUsize::new(0);
        if let Some(copy) = (!names_its_directory(bytes)).then(|| in_memory(bytes)).flatten() {
            return copy;
        }
        let (path, count) = (fs::canonicalize(path).unwrap_or(path.into()), LOADS.fetch_add(1, Ordering::Relaxed));
        let (directory, name) = (path.parent().unwrap_or(&path), path.file_name().unwrap_or_default());
        let beside = tempfile::Builder::new().prefix(&format!(".warphost-{count}-")).tempfile_in(directory);
        match beside.and_then(|mut copy| copy.write_all(bytes).map(|()| copy)) {
            Ok(copy) => Self::Beside(copy.into_temp_path()),
            Err(_) => Self::Original(directory.join("./".repeat(count)).join(name)),
        }
    }

    pub(super) fn path(&self) -> &Path {
        match self {
            Self::InMemory(path, _) | Self::Original(path) => path,
            Self::Beside(path) => path,
        }
    }

    /// Ends the loading. A descriptor stays open, so that its name stays taken and leads a debugger to the code.
    pub(super) fn settle(self) {
        if let Self::InMemory(_, file) = self {
            std::mem::forget(file);
        }
    }
}

/// Whether a library looks for other libraries from its own directory, by `$ORIGIN`.
fn names_its_directory(bytes: &[u8]) -> bool {
    let file = object::File::parse(bytes).ok();
    let names = file.and_then(|file| file.section_by_name(".dynstr")?.data().ok()).unwrap_or_default();
    names.split(|&byte| byte == b'$').skip(1).any(|rest| rest.starts_with(b"ORIGIN") || rest.starts_with(b"{ORIGIN}"))
}

#[cfg(target_os = "linux")]
fn in_memory(bytes: &[u8]) -> Option<Loadable> {
    use std::os::fd::AsRawFd;

    let mut file = File::from(rustix::fs::memfd_create("warphost-plugin", rustix::fs::MemfdFlags::CLOEXEC).ok()?);
    file.write_all(bytes).ok()?;
    // The name has the process's number in place of `self`, so that it also holds in the child of a trial load.
    let path = fs::canonicalize("/proc/self/fd").ok()?.join(file.as_raw_fd().to_string());
    Some(Loadable::InMemory(path, file))
}

#[cfg(not(target_os = "linux"))]
fn in_memory(_: &[u8]) -> Option<Loadable> {
    None
}
