//! The child's side of a trial load.

use super::loaded::Plugin;
use super::{library, trial};

/// Makes every later load of a plugin go through a child process first. A program calls this before anything else. If
/// the result is true, the program is such a child, has made its trial load, and must exit successfully.
pub fn serve_trials() -> bool {
    let Some(path) = std::env::var_os(trial::VARIABLE) else {
        trial::enable();
        return false;
    };
    let entry = library::inspect(path.as_ref()).and_then(|(_, symbols)| library::open(path.as_ref(), symbols));
    // The parent finds and reports any error for itself. The child only has to load and query the plugin without
    // crashing.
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
