//! The child's side of a trial load.

use super::loaded::Plugin;
use super::{library, trial};

/// Makes every later load go through a child process first. A program calls this before anything else, and if it
/// returns true, the program is that child and must exit successfully.
pub fn serve_trials() -> bool {
    let Some(path) = std::env::var_os(trial::VARIABLE) else {
        trial::enable();
        return false;
    };
    let entry = library::inspect(path.as_ref()).and_then(|(_, symbols)| library::open(path.as_ref(), symbols));
    // A refusal is for the parent to find and report. All that matters here is to get through alive.
    if let Ok(plugin) = entry.and_then(Plugin::linked) {
        std::hint::black_box(format!(
            "{} {} {:?} {:?}",
            plugin.name(),
            plugin.doc(),
            plugin.params(),
            plugin.outputs()
        ));
    }
    true
}
