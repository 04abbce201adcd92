//! What a snapshot was taken from, and so what it can go on under.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};
use warphost_sdk::abi::params::{Kind, Param, Value};

use crate::checksum::{UNKNOWN, hash_of_input};
use crate::kernel::Shape;
use crate::plugin::Plugin;
use crate::scenario::{Scenario, json_params};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Provenance {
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

fn input((param, value): (Param, Value)) -> (String, Option<String>) {
    (
        param.name.to_string(),
        if let Value::Text(path) = value { Some(hash_of_input(path.as_str().as_ref())) } else { None },
    )
}

impl Provenance {
    /// Fails if the model's states cannot be read back.
    pub(super) fn of(scenario: &Scenario) -> Result<Self, String> {
        let (paths, params): (Vec<_>, _) =
            scenario.params().into_iter().partition(|(param, _)| param.kind == Kind::Path);
        let shape = Shape::of(&scenario.model)?;
        shape.check_readable()?;
        Ok(Self {
            model: scenario.model_plugin.name().into(),
            code: scenario.model_plugin.code().map(|hash| format!("{hash:x}")),
            shape,
            seed: scenario.seed,
            sample_every: scenario.sample_every,
            params: json_params(params),
            inputs: paths.into_iter().map(input).collect(),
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
    pub(super) fn admit(&self, scenario: &Scenario) -> Result<Option<String>, String> {
        self.admit_plugin(&scenario.model_plugin)?;
        let new = Self::of(scenario)?;
        let mut doubt = None;
        for (name, old, new) in self.inputs.iter().filter_map(|(name, old)| Some((name, old, new.inputs.get(name)?))) {
            if [old, new].iter().any(|hash| hash.as_deref() == Some(UNKNOWN)) {
                doubt = Some(format!("the input of {name} is not a file, and may have changed"));
            } else if old != new {
                return Err(format!("the file of the parameter {name} changed"));
            }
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
            .or(doubt)
            .or((new.code != self.code).then(|| "the model's library changed".into())))
    }
}
