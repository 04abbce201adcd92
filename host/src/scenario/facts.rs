//! What has to be the same on every rank, as the names and values that `Team::check_alike` compares.

use serde_json::Value as Json;
use warphost_sdk::abi::params::{Kind, Value};

use super::experiment::Experiment;
use super::json::distinct_json;
use super::resolved::Scenario;
use crate::checksum::{UNKNOWN, hash_of_input};
use crate::kernel::Totals;
use crate::plugin::{Plugin, own_program};

fn fact(what: impl Into<String>, value: impl std::fmt::Debug) -> (String, String) {
    (what.into(), format!("{value:?}"))
}

fn code(plugin: &Plugin) -> String {
    let code = plugin.code().map_or("bundled".into(), |hash| format!("a file with the hash {hash:x}"));
    format!("{} ({code})", plugin.name())
}

/// The builds of the host and of these plugins, as facts. They are compared first, since other facts differ with them.
pub(crate) fn code_facts(plugins: &[&Plugin]) -> Vec<(String, String)> {
    let program = own_program().map_or(UNKNOWN.into(), |program| hash_of_input(&program));
    let of = |plugin: &&Plugin| (format!("the {}", plugin.role()), code(plugin));
    [("the build of the host".into(), format!("the hash {program}"))]
        .into_iter()
        .chain(plugins.iter().map(of))
        .collect()
}

/// All that has to be the same on every rank of a run. An input file is compared by its hash, so its path may differ.
pub(crate) fn run_facts(
    scenario: &Scenario,
    experiment: &Experiment,
    snapshot: Option<&Totals>,
) -> Vec<(String, String)> {
    let mut facts = code_facts(&[&scenario.model_plugin]);
    let syncs: Vec<String> = scenario.syncs.plugins().iter().map(code).collect();
    facts.push(("the synchronizer".into(), syncs.join(", ")));
    facts.push(fact("--seed", scenario.seed));
    let mut params = [scenario.params(), scenario.sync_params()].concat();
    // Files are compared first, since the model works other parameters out from the files.
    params.sort_by_key(|(param, _)| param.kind != Kind::Path);
    facts.extend(params.into_iter().map(|(param, value)| match &value {
        Value::Text(path) if param.kind == Kind::Path => {
            let hash = hash_of_input(path.as_str().as_ref());
            (format!("the file of the parameter {}", param.name), format!("the hash {hash}"))
        }
        _ => (format!("the parameter {}", param.name), Json::to_string(&distinct_json(&value))),
    }));
    facts.extend([
        fact("--threads", scenario.threads),
        fact("--until", scenario.until),
        fact("--sample-every", scenario.sample_every),
        fact("--max-generation", scenario.max_generation),
        fact("their policies", scenario.policies),
        fact("whether they have --out", scenario.out.is_some()),
        fact("--stop-when", scenario.stop_when.as_ref().map(ToString::to_string)),
        fact("--trace", &scenario.trace),
        fact("--warm-up", experiment.warm_up),
        fact("the time of --from", experiment.origin.as_ref().map(|origin| origin.branch_time)),
        fact("the future's seed", experiment.future_seed),
        fact("the snapshot", snapshot),
    ]);
    facts
}
