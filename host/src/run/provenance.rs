//! What a snapshot was taken from, which decides the scenarios that can resume it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};
use warphost_sdk::abi::params::{Kind, Param, Value};

use crate::checksum::{UNKNOWN, hash_of_input};
use crate::kernel::Shape;
use crate::plugin::Plugin;
use crate::scenario::{Scenario, config_writer, distinct_json};

/// The model, the inputs and the settings that a run's states come from. Snapshots store it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Provenance {
    model: String,
    /// A hash of the model's library. A bundled model has none, since it gives the same results in every host.
    code: Option<String>,
    shape: Shape,
    seed: u64,
    sample_every: f64,
    /// The model's parameters, except those that are paths.
    params: Map<String, Json>,
    /// Whether `params` has a number that is not finite as text. The first release stored null for it.
    #[serde(default)]
    spells_infinity: bool,
    /// For each parameter that is a path, a hash of the file. The file may be moved before a resume, but not changed.
    inputs: BTreeMap<String, Option<String>>,
}

fn input((param, value): (Param, Value)) -> (String, Option<String>) {
    (
        param.name.to_string(),
        if let Value::Text(path) = value { Some(hash_of_input(path.as_str().as_ref())) } else { None },
    )
}

impl Provenance {
    /// The provenance of a scenario. Fails if the model's states cannot be read back.
    pub(super) fn of(scenario: &Scenario) -> Result<Self, String> {
        let (paths, params): (Vec<_>, Vec<_>) =
            scenario.params().into_iter().partition(|(param, _)| param.kind == Kind::Path);
        let shape = Shape::of(&scenario.model)?;
        shape.check_readable()?;
        Ok(Self {
            model: scenario.model_plugin.name().into(),
            code: scenario.model_plugin.code().map(|hash| format!("{hash:x}")),
            shape,
            seed: scenario.seed,
            sample_every: scenario.sample_every,
            params: params.iter().map(|(param, value)| (param.name.to_string(), distinct_json(value))).collect(),
            spells_infinity: true,
            inputs: paths.into_iter().map(input).collect(),
        })
    }

    /// Whether a parameter still has the value that this provenance has stored.
    fn is_same(&self, stored: &Json, new: &Json) -> bool {
        let is_not_finite = matches!(new.as_str(), Some("inf" | "-inf" | "NaN"));
        stored == new || (stored.is_null() && is_not_finite && !self.spells_infinity)
    }

    /// Refuses a model of another name.
    pub(super) fn admit_plugin(&self, model: &Plugin) -> Result<(), String> {
        if model.name() == self.model {
            Ok(())
        } else {
            Err(format!("the model changed from {} to {}", self.model, model.name()))
        }
    }

    /// The seed, the parameters and the inputs as text, which is the same in every release for one stored provenance.
    pub(super) fn describe(&self) -> String {
        serde_json::json!([self.model, self.seed, self.params, self.inputs]).to_string()
    }

    /// Whether the states come from a release that kept no statistics.
    pub(super) fn predates_statistics(&self) -> bool {
        self.shape.predates_statistics()
    }

    /// Fails if states with this provenance do not fit `new`, in which only the inputs that `may_differ` can be other
    /// files. Otherwise returns what cannot be checked.
    fn check_fit(&self, new: &Self, may_differ: impl Fn(&str) -> bool) -> Result<Vec<String>, String> {
        let (mut doubts, mut replaced) = (Vec::new(), Vec::new());
        for (name, old, new) in self.inputs.iter().filter_map(|(name, old)| Some((name, old, new.inputs.get(name)?))) {
            if [old, new].iter().any(|hash| hash.as_deref() == Some(UNKNOWN)) {
                doubts.push(format!("the input of {name} is not a file, and may have changed"));
            } else if old != new && !may_differ(name) {
                replaced.push(format!("the file of the parameter {name} changed"));
            }
        }
        if !replaced.is_empty() {
            return Err(replaced.join(", and "));
        }
        self.shape.admit(&new.shape)?;
        if new.sample_every != self.sample_every {
            return Err(format!(
                "--sample-every changed from {} to {}, but the earlier rows stand",
                self.sample_every, new.sample_every
            ));
        }
        Ok(doubts)
    }

    /// Fails if a run with this provenance cannot go on as `scenario`. Otherwise returns all the changes that keep
    /// the result from being exact, if there are any.
    pub(super) fn admit(&self, scenario: &Scenario) -> Result<Option<String>, String> {
        self.admit_plugin(&scenario.model_plugin)?;
        let new = Self::of(scenario)?;
        let doubts = self.check_fit(&new, |_| false)?;
        if new.seed != self.seed {
            return Err(format!(
                "--seed changed from {} to {}, but the random streams are part of the state; --from gives a new future",
                self.seed, new.seed
            ));
        }
        let changed = |(name, old): (&String, &Json)| {
            let new = new.params.get(name).filter(|new| !self.is_same(old, new))?;
            Some(format!("{name} changed from {old} to {new}"))
        };
        let library = (new.code != self.code).then(|| "the model's library changed".into());
        let changes: Vec<String> = self.params.iter().filter_map(changed).chain(doubts).chain(library).collect();
        Ok((!changes.is_empty()).then(|| changes.join(", and ")))
    }

    /// Fails if `scenario` cannot branch off a run with this provenance. Otherwise returns the value that each of its
    /// parameters had in that run, and whether all inputs could be checked. `paths` has that run's path for each input.
    pub(super) fn admit_branch(
        &self,
        scenario: &Scenario,
        paths: &BTreeMap<String, String>,
    ) -> Result<(Vec<Value>, bool), String> {
        self.admit_plugin(&scenario.model_plugin)?;
        if scenario.seed != self.seed {
            let (old, new) = (self.seed, scenario.seed);
            return Err(format!("its seed is {old}, and the config's is {new}; there the future's is `branch_seed`"));
        }
        let (new, params) = (Self::of(scenario)?, scenario.params());
        // Another file is a changed parameter. Other content in the same file is a mistake, as in a resume.
        let has_other_path = |name: &str| {
            let path = params
                .iter()
                .find(|(param, _)| param.name == name)
                .and_then(|(param, value)| config_writer::value(param, value));
            path.as_ref().and_then(|path| path.as_str()) != paths.get(name).map(String::as_str)
        };
        let is_checked = self.check_fit(&new, has_other_path)?.is_empty();
        let earlier = |(index, (param, value)): (usize, &(Param, Value))| {
            let name = param.name.as_str();
            match (self.inputs.get(name), self.params.get(name)) {
                (Some(hash), _) if Some(hash) == new.inputs.get(name) => value.clone(),
                (Some(_), _) => paths.get(name).map_or(Value::Unset, |path| Value::Text(path.as_str().into())),
                (_, Some(stored)) if self.is_same(stored, &distinct_json(value)) => value.clone(),
                (_, Some(stored)) => stored_value(stored, param.kind),
                // The parameter is new in this build of the model.
                _ if scenario.model_plugin.is_required(index) => value.clone(),
                _ => param.default.clone(),
            }
        };
        Ok((params.iter().enumerate().map(earlier).collect(), is_checked))
    }
}

/// The value of a parameter of this kind that [`distinct_json`] has stored.
fn stored_value(stored: &Json, kind: Kind) -> Value {
    let value = match kind {
        Kind::Flag => stored.as_bool().map(Value::Flag),
        Kind::Integer(..) => stored.as_i64().map(Value::Integer),
        Kind::Real(..) => stored.as_f64().or_else(|| stored.as_str()?.parse().ok()).map(Value::Real),
        Kind::Text | Kind::Path => stored.as_str().map(|text| Value::Text(text.into())),
    };
    value.unwrap_or(Value::Unset)
}
