//! Trial loads: a library is loaded in a child process first, which is the only way to survive a library that crashes
//! as it loads.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The environment variable that tells a child process to make a trial load. Its value is the library's path.
pub(super) const VARIABLE: &str = "WARPHOST_TRIAL_LOAD";
/// A child that takes longer than this to load a library counts as hung.
const TIMEOUT: Duration = Duration::from_secs(10);

static IS_ENABLED: AtomicBool = AtomicBool::new(false);

/// Makes every later load go through a child process first.
pub(super) fn enable() {
    IS_ENABLED.store(true, Ordering::Relaxed);
}

/// A path that starts the running program again, even if the program's file has been rebuilt since it started.
pub fn own_program() -> std::io::Result<PathBuf> {
    // Under a tool such as Valgrind, `/proc/self/exe` leads to the tool, so it is used only if the program's file is
    // gone.
    std::env::current_exe()
        .map(|file| if cfg!(target_os = "linux") && !file.exists() { "/proc/self/exe".into() } else { file })
}

/// The path of the running program, if the program [serves trials](super::serve_trials).
pub(super) fn serving_program() -> Option<PathBuf> {
    own_program().ok().filter(|_| IS_ENABLED.load(Ordering::Relaxed))
}

/// Loads a library in a child process, and fails if the child crashes or hangs. Where no child can be started, the
/// library is taken on trust.
pub(super) fn load_in_child(library: &Path) -> Result<(), String> {
    let Some(program) = serving_program() else { return Ok(()) };
    let mut command = Command::new(program);
    command.env(VARIABLE, library).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let Ok(mut child) = command.spawn() else { return Ok(()) };
    // The pauses are added up in place of reading a clock, which would run on while Ctrl-Z suspends both processes.
    let mut waited = Duration::ZERO;
    while waited < TIMEOUT {
        match child.try_wait() {
            Ok(None) => {
                let pause = Duration::from_micros(200).max(waited / 8);
                std::thread::sleep(pause);
                waited += pause;
            }
            Ok(Some(status)) if !status.success() => return Err(format!("it crashes as it loads ({status})")),
            _ => return Ok(()),
        }
    }
    let _ = child.kill().and_then(|()| child.wait());
    Err(format!("it did not finish loading in {} seconds", TIMEOUT.as_secs()))
}
