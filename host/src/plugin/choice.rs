//! What `--sync` stands for: one synchronizer, or all that the host may choose among.

use std::collections::BTreeSet;

use warphost_sdk::abi::params::{Param, Value};

use super::{Assignment, Plugin, Role, SearchPath, vetting};
use crate::Error;
use crate::kernel::Lineup;
use crate::wording::hint;

/// The value of `--sync` that leaves the choice of a synchronizer to the host.
pub const AUTO: &str = "auto";

/// The synchronizers of a run.
#[derive(Clone)]
pub enum Syncs {
    /// The synchronizer that the user named.
    Named(Plugin),
    /// The synchronizers that `auto` chooses among: the reference, and then the others that are installed.
    Auto(Vec<Plugin>),
}

impl From<Plugin> for Syncs {
    fn from(plugin: Plugin) -> Self {
        Self::Named(plugin)
    }
}

impl Syncs {
    /// `auto`, choosing among the bundled synchronizers.
    pub fn bundled() -> Self {
        Self::among(Plugin::bundled())
    }

    /// `auto`, choosing among the reference and the first synchronizer of each other name in `plugins`.
    fn among(plugins: impl Iterator<Item = Plugin>) -> Self {
        let mut found = vec![Plugin::reference()];
        for plugin in plugins.filter(|plugin| plugin.role() == Role::Synchronizer) {
            if found.iter().all(|earlier| earlier.name() != plugin.name()) {
                found.push(plugin);
            }
        }
        Self::Auto(found)
    }

    /// Whether a value of `--sync`, or the lack of one, leaves the choice to the host.
    pub fn is_auto(wanted: Option<&str>) -> bool {
        wanted.is_none_or(|wanted| wanted.trim().eq_ignore_ascii_case(AUTO))
    }

    /// The synchronizers that a value of `--sync` stands for. `auto` includes a synchronizer from a file only if the
    /// file has passed the conformance suite with its default parameters.
    pub fn find(search: &SearchPath, wanted: Option<&str>) -> Result<Self, Error> {
        Self::find_for(search, wanted, &[])
    }

    /// As [`Self::find`], for a run with these `--sync-set` assignments: a file has to have passed the suite with them.
    pub fn find_for(search: &SearchPath, wanted: Option<&str>, assignments: &[Assignment]) -> Result<Self, Error> {
        if let Some(wanted) = wanted.filter(|_| !Self::is_auto(wanted)) {
            return search.find(wanted, Some(Role::Synchronizer)).map(Self::Named);
        }
        let listed = search.list().into_iter().filter(|listed| listed.path.is_none() || listed.hidden_by.is_none());
        let usable = listed.filter_map(|listed| listed.plugin.ok());
        let others =
            usable.filter(|plugin| plugin.role() == Role::Synchronizer && plugin.name() != Plugin::reference().name());
        let mut passed = Vec::new();
        for plugin in others {
            if vetting::has_passed(&plugin, assignments)? {
                passed.push(plugin);
            }
        }
        Ok(Self::among(passed.into_iter()))
    }

    /// Every synchronizer that the run may use.
    pub fn plugins(&self) -> &[Plugin] {
        match self {
            Self::Named(plugin) => std::slice::from_ref(plugin),
            Self::Auto(plugins) => plugins,
        }
    }

    /// The synchronizer that the user named, or `None` under `auto`.
    pub fn named(&self) -> Option<&Plugin> {
        if let Self::Named(plugin) = self { Some(plugin) } else { None }
    }

    /// The named synchronizer's name, or `auto`.
    pub fn name(&self) -> &'static str {
        self.named().map_or(AUTO, Plugin::name)
    }

    /// Where the synchronizers came from, as text for the user.
    pub fn origin(&self) -> String {
        let files: Vec<String> =
            self.plugins().iter().filter(|plugin| plugin.path().is_some()).map(Plugin::origin).collect();
        match self {
            Self::Named(plugin) => plugin.origin(),
            Self::Auto(_) if files.is_empty() => "among the bundled ones".into(),
            Self::Auto(_) => format!("among the bundled ones and {}", files.join(", ")),
        }
    }

    /// Checks `--sync-set` assignments, and returns them in a form that every synchronizer here accepts. Under `auto`
    /// an assignment goes to all synchronizers that have its parameter, and at least one must have it.
    pub fn share(&self, assignments: &[Assignment]) -> Result<Vec<Assignment>, Error> {
        let mut shared = assignments.to_vec();
        if let Self::Auto(plugins) = self {
            let names: BTreeSet<&str> =
                plugins.iter().flat_map(Plugin::params).map(|param| param.name.as_str()).collect();
            for assignment in &mut shared {
                if !std::mem::replace(&mut assignment.inherited, true) && !names.contains(assignment.name().as_str()) {
                    let (key, hint) = (&assignment.key, hint(&assignment.key, names.iter().copied()));
                    let problem = format!("no synchronizer has a parameter called {key}, of those that may run");
                    return Err(assignment.refuse(format!("{problem}; {hint}")));
                }
            }
        }
        self.plugins().iter().try_for_each(|plugin| plugin.values(&shared).map(drop)).map(|()| shared)
    }

    /// The synchronizers' parameters with their values. Under `auto`, only the parameters that the user set.
    pub fn params(&self, assignments: &[Assignment]) -> Vec<(Param, Value)> {
        let (shared, mut all) = (self.share(assignments).unwrap_or_default(), Vec::<(Param, Value)>::new());
        for plugin in self.plugins() {
            for (param, value) in plugin.params().into_iter().zip(plugin.values(&shared).unwrap_or_default()) {
                match value {
                    Value::Unset if self.named().is_some() => all.push((param.clone(), param.default)),
                    Value::Unset => {}
                    _ if all.iter().any(|(known, _)| known.name == param.name) => {}
                    value => all.push((param, value)),
                }
            }
        }
        all
    }

    /// A new instance of each synchronizer.
    pub fn create(&self, assignments: &[Assignment]) -> Result<Lineup, Error> {
        let shared = self.share(assignments)?;
        let create = |plugin: &Plugin| plugin.create_sync(&shared);
        match self {
            Self::Named(plugin) => create(plugin).map(Lineup::from),
            Self::Auto(plugins) => plugins.iter().map(create).collect::<Result<_, _>>().map(Lineup::to_choose_among),
        }
    }
}
