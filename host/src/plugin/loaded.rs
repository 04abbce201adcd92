//! A plugin that has been loaded, from a file or from the executable itself.

use std::fmt;
use std::path::{Path, PathBuf};

use warphost_sdk::abi::model::{Column, TableInfo};
use warphost_sdk::abi::params::{AboutApi, Param, SyntaxApi, Value};
use warphost_sdk::abi::statistics::StatisticInfo;
use warphost_sdk::abi::sync::SyncApi;
use warphost_sdk::abi::{ENTRY_MAGIC, Entry};
use xxhash_rust::xxh3::xxh3_128;

use super::library;
use super::params::{self, Assignment};
use crate::Error;
use crate::kernel::{HOST, Model, ModelTables, Synchronizer};

/// The plugins that are linked into the executable. The host reaches them through the same tables as any other plugin.
const BUNDLED: &[&Entry] = &[
    &phold::PLUGIN,
    &sirs::PLUGIN,
    &cell_death::PLUGIN,
    &event_ties::PLUGIN,
    &robots::PLUGIN,
    &phold_memory::PLUGIN,
    &tbc::PLUGIN,
    &civil_violence::PLUGIN,
    &snn::PLUGIN,
    &traffic::PLUGIN,
    &sequential::PLUGIN,
    &timewarp::PLUGIN,
    &window_racer::PLUGIN,
    &hybrid::PLUGIN,
    &yawns::PLUGIN,
    &s3a::PLUGIN,
    &layered::PLUGIN,
    &ramses::PLUGIN,
    &appointment::PLUGIN,
];

/// The two kinds of plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A model, which defines what is simulated.
    Model,
    /// A synchronizer, which decides when the workers run a model's events.
    Synchronizer,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Model { "model" } else { "synchronizer" })
    }
}

/// The tables of functions through which the host drives a plugin.
#[derive(Clone, Copy)]
enum Api {
    Model(ModelTables),
    Synchronizer(&'static SyncApi),
}

/// A loaded plugin.
#[derive(Clone)]
pub struct Plugin {
    name: &'static str,
    /// The plugin's file, and a hash of the bytes that were loaded from it.
    file: Option<(PathBuf, u128)>,
    about: &'static AboutApi,
    syntax: Option<&'static SyntaxApi>,
    api: Api,
}

impl Plugin {
    /// A plugin that is linked into this program, or why it cannot be used.
    pub fn linked(entry: &'static Entry) -> Result<Self, String> {
        if entry.magic != ENTRY_MAGIC {
            return Err("it was built for another version of the plugin interface".into());
        }
        if let Some(missing) = entry.requires.iter().find(|&&name| !HOST.has(name)) {
            return Err(format!("it requires the extension {missing}, which this host lacks; is the host too old?"));
        }
        let tables = entry.extensions;
        let found = (|| Ok((tables.get()?, ModelTables::of(tables)?, tables.get()?)))();
        let (about, api) = match found.map_err(|mismatch: warphost_sdk::abi::Mismatch| mismatch.to_string())? {
            (Some(about), Some(model), _) => (about, Api::Model(model)),
            (Some(about), _, Some(sync)) => (about, Api::Synchronizer(sync)),
            _ => {
                return Err(
                    "it is neither a model nor a synchronizer that this host knows; is the host too old?".into()
                );
            }
        };
        let syntax = tables.get().map_err(|mismatch| mismatch.to_string())?;
        Ok(Self { name: entry.name.as_str(), file: None, about, syntax, api })
    }

    /// The plugin in a shared library, or why it cannot be used.
    pub fn load(path: &Path) -> Result<Self, String> {
        let path = std::path::absolute(path).map_err(|error| error.to_string())?;
        let (bytes, symbols) = library::inspect(&path)?;
        Self::from_bytes(&path, &bytes, symbols)
    }

    pub(super) fn from_bytes(path: &Path, bytes: &[u8], symbols: Vec<String>) -> Result<Self, String> {
        Ok(Self { file: Some((path.into(), xxh3_128(bytes))), ..Self::linked(library::load(path, bytes, symbols)?)? })
    }

    /// The bundled plugins.
    pub fn bundled() -> impl Iterator<Item = Self> {
        BUNDLED.iter().map(|entry| Self::linked(entry).expect("a bundled plugin is built with this host's SDK"))
    }

    /// The reference synchronizer, `sequential`, whose results every other synchronizer has to give.
    pub fn reference() -> Self {
        Self::linked(&sequential::PLUGIN).expect("a bundled plugin is built with this host's SDK")
    }

    /// The name that the plugin gives itself.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The plugin's file, or `None` if the plugin is linked in.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|(path, _)| path.as_path())
    }

    /// A hash of the plugin's file, or `None` if the plugin is linked in.
    pub fn code(&self) -> Option<u128> {
        self.file.as_ref().map(|&(_, hash)| hash)
    }

    /// Where the plugin came from, as text for the user.
    pub fn origin(&self) -> String {
        self.path().map_or_else(|| "bundled".to_owned(), |path| path.display().to_string())
    }

    /// Whether the plugin is a model or a synchronizer.
    pub fn role(&self) -> Role {
        match self.api {
            Api::Model(..) => Role::Model,
            Api::Synchronizer(_) => Role::Synchronizer,
        }
    }

    /// The plugin's description of itself.
    pub fn doc(&self) -> &'static str {
        self.about.doc.as_str()
    }

    /// The parameters that the plugin declares.
    pub fn params(&self) -> Vec<Param> {
        (self.about.params)().into()
    }

    /// Whether the user has to give the parameter with this index.
    pub fn is_required(&self, param: usize) -> bool {
        self.syntax.is_some_and(|api| (api.is_required)(param))
    }

    /// What the parameter with this index takes, such as `one of a, b`, if its text has a syntax.
    pub fn syntax(&self, param: usize) -> Option<String> {
        (self.syntax?.describe)(param).into_option().map(Into::into)
    }

    /// One value for each parameter, unset where there is no assignment. The last assignment of a key wins.
    pub fn values(&self, assignments: &[Assignment]) -> Result<Vec<Value>, Error> {
        params::values(self.name, &self.params(), self.syntax, assignments)
    }

    /// The plugin's counters and tables. A synchronizer has none.
    pub fn outputs(&self) -> (&'static [Column], &'static [TableInfo]) {
        match self.api {
            Api::Model(ModelTables { api, .. }) => (api.counters.as_slice(), api.tables.as_slice()),
            Api::Synchronizer(_) => (&[], &[]),
        }
    }

    /// The plugin's statistics. A synchronizer has none.
    pub fn statistics(&self) -> &'static [StatisticInfo] {
        if let Api::Model(tables) = self.api { tables.statistics } else { &[] }
    }

    /// An instance of this model. It reads its input, or shares what `sibling`, another instance, has already read.
    pub fn create_model(&self, assignments: &[Assignment], seed: u64, sibling: Option<&Model>) -> Result<Model, Error> {
        let Api::Model(tables) = self.api else { return Err(self.is_not(Role::Model)) };
        Model::create(tables, &self.values(assignments)?, seed, sibling).map_err(|cause| self.rejection(&cause))
    }

    /// An instance of this synchronizer.
    pub fn create_sync(&self, assignments: &[Assignment]) -> Result<Synchronizer, Error> {
        let Api::Synchronizer(api) = self.api else { return Err(self.is_not(Role::Synchronizer)) };
        Synchronizer::create(self.name, api, &self.values(assignments)?).map_err(|cause| self.rejection(&cause))
    }

    /// The error for a plugin that rejects its parameters or its input.
    fn rejection(&self, cause: &str) -> Error {
        Error::Input(format!("{}: {cause}", self.name))
    }

    /// The error for a plugin that was given where the other kind is wanted.
    pub(super) fn is_not(&self, wanted: Role) -> Error {
        let flag = if wanted == Role::Model { "--sync" } else { "--model" };
        Error::Input(format!("{} is a {}, not a {wanted}; it goes with {flag}", self.name, self.role()))
    }
}
