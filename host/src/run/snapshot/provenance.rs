//! What a snapshot was taken from, and so what it can go on under.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};
use warphost_sdk::abi::params::{Kind, Param, Value};

use super::file::checksum;
use crate::kernel::Shape;
use crate::plugin::Plugin;
use crate::run::scenario::Scenario;
use crate::run::summary::json_params;

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::run) struct Provenance {
    model: String,
    /// A hash of its library. A bundled model has none, since every host's gives the same results.
    code: Option<String>,
    shape: Shape,
    seed: u64,
    sample_every: f64,
    /// All but the paths.
    params: Map<String, Json>,
    /// For each parameter that is a path, a hash of the file. It may be moved, and not changed.
    inputs: BTreeMap<String, Option<String>>,
}

fn hash_of_input((param, value): (Param, Value)) -> (String, Option<String>) {
    let file = match value {
        Value::Text(path) if Path::new(path.as_str()).is_file() => File::open(path.as_str()).ok(),
        _ => None,
    };
    (param.name.to_string(), file.and_then(|file| checksum(file).ok()).map(|hash| format!("{hash:x}")))
}

impl Provenance {
    /// Fails if the model's states cannot be read back.
    pub(in crate::run) fn of(scenario: &Scenario) -> Result<Self, String> {
        let (paths, params): (Vec<_>, _) =
            scenario.params().into_iter().partition(|(param, _)| param.kind == Kind::Path);
        Ok(Self {
            model: scenario.model_plugin.name().into(),
            code: scenario.model_plugin.code().map(|hash| format!("{hash:x}")),
            shape: Shape::of(&scenario.model)?,
            seed: scenario.seed,
            sample_every: scenario.sample_every,
            params: json_params(params),
            inputs: paths.into_iter().map(hash_of_input).collect(),
        })
    }

    pub(super) fn admit_plugin(&self, model: &Plugin) -> Result<(), String> {
        if model.name() == self.model {
            Ok(())
        } else {
            Err(format!("the model changed from {} to {}", self.model, model.name()))
        }
    }

    /// Says why a run cannot go on as this scenario. If it can, returns what keeps the result from being exact.
    pub(in crate::run) fn admit(&self, scenario: &Scenario) -> Result<Option<String>, String> {
        self.admit_plugin(&scenario.model_plugin)?;
        let new = Self::of(scenario)?;
        if let Some(name) =
            self.inputs.keys().find(|&name| new.inputs.get(name).is_some_and(|hash| *hash != self.inputs[name]))
        {
            return Err(format!("the file of the parameter {name} changed"));
        }
        self.shape.admit(&new.shape)?;
        if new.seed != self.seed {
            return Err(format!(
                "--seed changed from {} to {}, but the random streams are part of the state",
                self.seed, new.seed
            ));
        }
        if new.sample_every != self.sample_every {
            return Err(format!(
                "--sample-every changed from {} to {}, but the earlier rows stand",
                self.sample_every, new.sample_every
            ));
        }
        let changed = |(name, old): (&String, &Json)| {
            new.params.get(name).filter(|new| *new != old).map(|new| format!("{name} changed from {old} to {new}"))
        };
        Ok(self
            .params
            .iter()
            .find_map(changed)
            .or((new.code != self.code).then(|| "the model's library changed".into())))
    }
}
