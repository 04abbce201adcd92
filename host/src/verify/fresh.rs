//! New instances of the model under test, which share nothing with the runs that came before.

use std::sync::Arc;

use super::Recreate;
use crate::Error;
use crate::kernel::Model;
use crate::plugin::Plugin;
use crate::scenario::Scenario;

/// A new instance of the scenario's model. `with_new_statics` loads the model's library anew, if the model has a file.
pub(super) fn instance(scenario: &Scenario, recreate: Recreate, with_new_statics: bool) -> Result<Arc<Model>, Error> {
    let plugin = match scenario.model_plugin.path() {
        Some(path) if with_new_statics => Plugin::load(path).map_err(Error::Input)?,
        _ => scenario.model_plugin.clone(),
    };
    Ok(recreate(plugin)?.model)
}
