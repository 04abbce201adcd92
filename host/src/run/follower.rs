//! A run on several ranks: that they are alike, and the part of those that write no results.

use serde_json::Value as Json;
use warphost_sdk::abi::params::{Kind, Value};

use super::job::Job;
use super::memory::{self, Governor};
use super::scenario::Scenario;
use super::snapshot::{UNKNOWN, hash_of_input};
use super::summary::json;
use crate::Error;
use crate::kernel::{Directive, Image, Progress, Simulation, Supervisor, WorkerFigures};
use crate::plugin::{Plugin, own_program};

fn fact(what: impl Into<String>, value: impl std::fmt::Debug) -> (String, String) {
    (what.into(), format!("{value:?}"))
}

fn code(plugin: &Plugin) -> String {
    let code = plugin.code().map_or("bundled".into(), |hash| format!("a file with the hash {hash:x}"));
    format!("{} ({code})", plugin.name())
}

/// The program and a plugin, as facts. They come first, since other facts differ with them.
pub(crate) fn code_facts(plugins: &[&Plugin]) -> Vec<(String, String)> {
    let program = own_program().map_or(UNKNOWN.into(), |program| hash_of_input(&program));
    let of = |plugin: &&Plugin| (format!("the {}", plugin.role()), code(plugin));
    [("the build of the host".into(), format!("the hash {program}"))]
        .into_iter()
        .chain(plugins.iter().map(of))
        .collect()
}

impl Scenario {
    /// Every rank would read its own, and only one would get anything.
    pub(crate) fn refuse_pipes(&self) -> Result<(), Error> {
        match self.inputs().iter().find(|path| path.exists() && !path.is_file() && !path.is_dir()) {
            Some(path) if !self.team.ranks.is_alone() => {
                Err(Error::Input(format!("every rank reads {}, so it has to be a file", path.display())))
            }
            _ => Ok(()),
        }
    }
}

impl Job {
    /// All that has to be the same on every rank. An input file may lie at another path.
    pub(super) fn facts(&self) -> Vec<(String, String)> {
        let scenario = &self.scenario;
        let mut facts = code_facts(&[&scenario.model_plugin]);
        let syncs: Vec<String> = scenario.syncs.plugins().iter().map(code).collect();
        facts.push(("the synchronizer".into(), syncs.join(", ")));
        facts.push(fact("--seed", scenario.seed));
        let mut params = [scenario.params(), scenario.sync_params()].concat();
        // Files come first, since the model works other parameters out from them.
        params.sort_by_key(|(param, _)| param.kind != Kind::Path);
        facts.extend(params.into_iter().map(|(param, value)| match &value {
            Value::Text(path) if param.kind == Kind::Path => {
                let hash = hash_of_input(path.as_str().as_ref());
                (format!("the file of the parameter {}", param.name), format!("the hash {hash}"))
            }
            _ => (format!("the parameter {}", param.name), Json::to_string(&json(&value))),
        }));
        let snapshot = self.snapshot.as_ref().map(|snapshot| &snapshot.header.totals);
        facts.extend([
            fact("--threads", scenario.threads),
            fact("--until", scenario.until),
            fact("--sample-every", scenario.sample_every),
            fact("--max-generation", scenario.max_generation),
            fact("their policies", scenario.policies),
            fact("whether they have --out", scenario.out.is_some()),
            fact("--stop-when", scenario.stop_when.as_ref().map(ToString::to_string)),
            fact("--trace", &scenario.trace),
            fact("the snapshot", snapshot),
        ]);
        facts
    }

    /// Does this rank's part of the run that the leader [executes](Self::execute).
    pub fn follow(mut self) -> Result<(), Error> {
        let scenario = &self.scenario;
        let mut governor = Governor::new(scenario.memory_limit, scenario.threads, &scenario.team);
        let ready = governor.admit(&scenario.model, scenario.team.ranks.count()).and_then(|()| scenario.lineup());
        let (sync, options) = (scenario.team.agree(ready)?, scenario.options(scenario.team.ranks.gather(false)[0]));
        let image = self
            .snapshot
            .as_mut()
            .map(|snapshot| Image { totals: snapshot.header.totals.clone(), bytes: &mut snapshot.body });
        let blame = |cause| format!("on rank {}: {cause}", scenario.team.ranks.own());
        let mut check = |done| governor.watch_setup(done).map_err(blame);
        let mut simulation = Simulation::new(scenario.model.clone(), sync, options, image, &mut check)?;
        let overflow = governor.watch_setup(1.0).err();
        simulation.follow(&mut Warden { rank: scenario.team.ranks.own(), governor, overflow });
        Ok(())
    }
}

/// Keeps a follower within its memory. All else is the leader's to decide.
struct Warden {
    rank: usize,
    governor: Governor,
    overflow: Option<String>,
}

impl Supervisor for Warden {
    fn sample(&mut self, _: f64, _: &[i64]) {}

    fn tick(&mut self, progress: Progress, _: &[WorkerFigures]) -> Directive {
        match self.overflow.take().or_else(|| self.governor.steer(memory::resident_bytes(), progress).err()) {
            Some(cause) => Directive::Abort(format!("on rank {}: {cause}", self.rank)),
            None => Directive::Proceed,
        }
    }

    fn allowance(&self) -> u64 {
        self.governor.allowance()
    }

    fn peak_bytes(&self) -> u64 {
        memory::peak_bytes()
    }
}
