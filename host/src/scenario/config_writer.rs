//! Writing settings down as a config file that repeats them from any directory.

use std::path::Path;

use toml::Table;
use warphost_sdk::abi::params::{Kind, Param, Value};

use super::experiment::Experiment;
use super::resolved::Scenario;
use crate::plugin::{AUTO, Plugin};

/// The value of `model` or `sync` that finds a plugin again: its path, or its name if it is bundled.
pub(crate) fn plugin(plugin: &Plugin) -> toml::Value {
    plugin.path().map_or(plugin.name().into(), |path| path.to_string_lossy().as_ref().into())
}

/// An unsigned number in TOML. TOML's integers are signed, so a number above their range is written as text.
pub(crate) fn integer(number: u64) -> toml::Value {
    i64::try_from(number).map_or_else(|_| number.to_string().into(), toml::Value::from)
}

/// A path in TOML, made absolute.
pub(crate) fn path(path: &Path) -> toml::Value {
    std::path::absolute(path).unwrap_or(path.into()).to_string_lossy().as_ref().into()
}

/// A parameter's value in TOML, or `None` if it is unset. A path is made absolute.
pub(crate) fn value(param: &Param, value: &Value) -> Option<toml::Value> {
    Some(match value {
        Value::Unset => return None,
        Value::Flag(flag) => (*flag).into(),
        Value::Integer(integer) => (*integer).into(),
        Value::Real(real) => (*real).into(),
        Value::Text(text) if param.kind == Kind::Path && !text.is_empty() => path(text.as_str().as_ref()),
        Value::Text(text) => text.as_str().into(),
    })
}

/// A table of the entries that have values.
pub(crate) fn table<K: ToString>(entries: impl IntoIterator<Item = (K, Option<toml::Value>)>) -> Table {
    entries.into_iter().filter_map(|(key, value)| Some((key.to_string(), value?))).collect()
}

/// A table of the parameters that have values.
pub(crate) fn params(params: impl IntoIterator<Item = (Param, Value)>) -> Table {
    table(params.into_iter().map(|(param, given)| (param.name, value(&param, &given))))
}

impl Experiment {
    /// The entries of a config file that repeat the warm-up and the branch.
    pub(crate) fn config_entries(&self) -> [(&'static str, Option<toml::Value>); 4] {
        [
            ("warm_up", (self.warm_up > 0.0).then(|| self.warm_up.into())),
            ("from", self.origin.as_ref().map(|origin| path(&origin.from))),
            ("from_hash", self.origin.as_ref().map(|origin| origin.from_hash.as_str().into())),
            ("branch_seed", self.origin.as_ref().and_then(|origin| origin.branch_seed).map(integer)),
        ]
    }

    /// The text of a config file that repeats the run of a scenario in this experiment.
    pub(crate) fn config(&self, scenario: &Scenario) -> String {
        scenario.config_in(self)
    }

    /// The entry for `stop_when`. A branch has to say so if it has none, since it would take its origin's.
    pub(crate) fn stop_when(&self, scenario: &Scenario) -> Option<toml::Value> {
        scenario.stop_when.as_ref().map(|test| test.to_string().into()).or(self.origin.as_ref().map(|_| "never".into()))
    }

    /// The table of the parameters that have values. A branch has to list the others too, as empty texts, since it would
    /// take its origin's.
    pub(crate) fn params(&self, all: impl IntoIterator<Item = (Param, Value)>) -> Table {
        let unset = || self.origin.as_ref().map(|_| "".into());
        table(all.into_iter().map(|(param, given)| (param.name, value(&param, &given).or_else(unset))))
    }
}

impl Scenario {
    /// The text of a config file that repeats the run.
    ///
    /// The file has each parameter's value as the user gave it, since the model may have converted the value. A value
    /// that the model worked out, or would treat differently if it were given, appears only in a comment.
    pub fn config(&self) -> String {
        self.config_in(&Experiment::default())
    }

    fn config_in(&self, experiment: &Experiment) -> String {
        let (mut set, mut derived) = (Vec::new(), Vec::new());
        for (index, ((param, resolved), given)) in self.params().into_iter().zip(&self.given).enumerate() {
            let would_be_trimmed = matches!(&resolved, Value::Text(text) if text.trim() != text.as_str());
            if *given != Value::Unset {
                set.push((param, given.clone()));
            } else if resolved != param.default || self.model.minds_given(index) || would_be_trimmed {
                set.push((param.clone(), Value::Unset));
                derived.push((param, resolved));
            } else {
                set.push((param, resolved));
            }
        }
        let mut settings = table([
            ("model", Some(plugin(&self.model_plugin))),
            ("sync", Some(self.syncs.named().map_or(AUTO.into(), plugin))),
            ("threads", Some(self.threads.into())),
            ("until", Some(self.until.into())),
            ("seed", Some(integer(self.seed))),
            ("sample_every", Some(self.sample_every.into())),
            ("stop_when", experiment.stop_when(self)),
            ("memory_limit", self.memory_limit.map(integer)),
            ("max_generation", Some(self.max_generation.into())),
            ("state_saving", Some(self.policies.state_saving.to_string().into())),
            ("rollback", Some(self.policies.rollback.to_string().into())),
            ("straggler_check", Some(self.policies.straggler_check.to_string().into())),
            ("balance", Some(self.policies.balance.to_string().into())),
            ("event_set", Some(self.policies.event_set.to_string().into())),
            ("sync_params", Some(params(self.sync_params()).into())),
            ("params", Some(experiment.params(set).into())),
        ]);
        settings.extend(table(experiment.config_entries()));
        let comments: String = params(derived).to_string().lines().map(|line| format!("# {line}\n")).collect();
        let heading = if comments.is_empty() { "" } else { "# Left to the model, which chose:\n" };
        format!("{settings}{heading}{comments}")
    }
}
