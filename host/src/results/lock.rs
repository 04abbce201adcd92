//! The lock that keeps a second run out of a results directory.

use std::fs::{self, File, TryLockError};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The file that is locked. It exists only while a run is writing, or after one was killed.
const NAME: &str = ".warphost.lock";

/// An open file or directory that this process has locked.
struct Held(File);

impl Drop for Held {
    fn drop(&mut self) {
        // Only closing the file would leave it locked while a child process that is starting has a copy of the
        // descriptor.
        let _ = self.0.unlock();
    }
}

/// The lock on a results directory, as far as its file system has locks.
pub(super) struct Lock {
    /// The lock on a file in the directory. NFS tells other machines only of locks on files that are open for writing.
    file: Option<(PathBuf, Held)>,
    /// The lock on the directory itself, which is the one that the first release takes.
    _directory: Held,
}

impl Lock {
    /// Locks a directory, or returns `None` if it does not exist. Fails if another run has the lock.
    pub(super) fn take(directory: &Path) -> Result<Option<Self>, String> {
        let busy = || format!("another run is writing to {}", directory.display());
        let Ok(opened) = File::open(directory) else { return Ok(None) };
        if let Err(TryLockError::WouldBlock) = opened.try_lock() {
            return Err(busy());
        }
        let (mut lock, path) = (Self { file: None, _directory: Held(opened) }, directory.join(NAME));
        // A directory that cannot be written to is reported when the results are opened.
        let Ok(file) = File::options().write(true).create(true).truncate(false).open(&path) else {
            return Ok(Some(lock));
        };
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Err(busy()),
            Err(TryLockError::Error(error)) => {
                tracing::warn!("cannot lock {}, so a second run may not be kept out: {error}", directory.display());
            }
            // The run that had the lock a moment ago has removed the file, and a third run may have made another.
            Ok(()) if !is_at(&file, &path) => return Err(busy()),
            Ok(()) => {}
        }
        lock.file = Some((path, Held(file)));
        Ok(Some(lock))
    }
}

/// Whether a path still leads to an open file. The path is opened, since NFS may answer a mere query from its cache.
fn is_at(file: &File, path: &Path) -> bool {
    let inode = |file: &File| file.metadata().map(|metadata| metadata.ino()).ok();
    File::open(path).is_ok_and(|named| inode(&named) == inode(file))
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some((path, _)) = &self.file {
            let _ = fs::remove_file(path);
        }
    }
}
