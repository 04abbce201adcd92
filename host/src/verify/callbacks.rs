//! What the caller of a check provides.

use crate::Error;
use crate::plugin::Plugin;
use crate::scenario::Scenario;

/// Resolves the scenario under test again, with a new instance of the given model.
pub type Recreate<'a> = &'a dyn Fn(Plugin) -> Result<Scenario, Error>;

/// Called with a line for each check that a plugin passes, or that does not apply to the plugin.
pub type Passed<'a> = &'a mut dyn FnMut(String);
