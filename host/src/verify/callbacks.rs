//! What the caller of a check provides.

use crate::Error;
use crate::plugin::Plugin;
use crate::scenario::Scenario;

/// Resolves the scenario under test again, with a new instance of the given model.
pub type Recreate<'a> = &'a dyn Fn(Plugin) -> Result<Scenario, Error>;

/// Called with a line for each check that a plugin passes, or that does not apply to the plugin.
pub type Passed<'a> = &'a mut dyn FnMut(String);

/// What came of a check that found no breach, as a line for the user.
pub(crate) enum Finding {
    /// The plugin passed the check.
    Passed(String),
    /// The check does not apply to the plugin, and so shows nothing.
    Skipped(String),
}

impl Finding {
    pub(crate) fn into_line(self) -> String {
        let (Self::Passed(line) | Self::Skipped(line)) = self;
        line
    }
}

/// Called with what came of each check.
pub(crate) type Report<'a> = &'a mut dyn FnMut(Finding);
