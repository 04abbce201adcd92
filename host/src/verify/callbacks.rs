//! What the caller of a check provides.

use crate::Error;
use crate::plugin::Plugin;
use crate::scenario::Scenario;

/// Resolves the scenario again, with a new instance of this model.
pub type Recreate<'a> = &'a dyn Fn(Plugin) -> Result<Scenario, Error>;

/// Hears of each check that a plugin passes, or that does not apply to it.
pub type Passed<'a> = &'a mut dyn FnMut(String);
