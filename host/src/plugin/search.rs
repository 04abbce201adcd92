//! Finding the plugin that the user means by a path, a file name or a plugin's name.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use warphost_sdk::abi::ENTRY_PREFIX;

use super::{Plugin, Role, library};
use crate::Error;
use crate::wording::hint;

/// The directories in which plugins are looked for, in order. The bundled plugins come after all the directories.
pub struct SearchPath(Vec<PathBuf>);

/// A library in the search path, or a bundled plugin.
pub struct Listed {
    /// The library's file, or `None` for a bundled plugin.
    pub path: Option<PathBuf>,
    /// The plugin, or why it cannot be used.
    pub plugin: Result<Plugin, String>,
    /// The earlier file in the search path that this plugin's name leads to instead, if there is one.
    pub hidden_by: Option<PathBuf>,
}

/// A name without a library's suffix, and with `_` for `-`, so that a plugin's name and its file's can be compared.
fn bare(name: &str) -> String {
    name.strip_suffix(DLL_SUFFIX).or(name.strip_suffix(".so")).unwrap_or(name).replace('-', "_")
}

/// Whether a file or a plugin that is called `candidate` is what the user means by `wanted`.
fn answers_to(candidate: &str, wanted: &str) -> bool {
    let (candidate, wanted) = (bare(candidate), bare(wanted));
    candidate == wanted || candidate == format!("{DLL_PREFIX}{wanted}") || wanted == format!("{DLL_PREFIX}{candidate}")
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn libraries_in(directory: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(directory).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<PathBuf> = entries.filter(|path| file_name(path).ends_with(DLL_SUFFIX)).collect();
    files.sort();
    files
}

fn load(path: &Path) -> Result<Plugin, Error> {
    Plugin::load(path).map_err(|reason| Error::Input(format!("cannot load {}: {reason}", path.display())))
}

impl SearchPath {
    /// The search path of the directories in `first`, then `WARPHOST_PLUGIN_PATH`, `./plugins` and the user's data
    /// directory.
    pub fn new(first: &[PathBuf]) -> Result<Self, Error> {
        if let Some(missing) = first.iter().find(|directory| !directory.is_dir()) {
            return Err(Error::Input(format!("--plugin-dir {}: there is no such directory", missing.display())));
        }
        let variable = std::env::var_os("WARPHOST_PLUGIN_PATH").unwrap_or_default();
        let listed = std::env::split_paths(&variable).filter(|directory| !directory.as_os_str().is_empty());
        let data = dirs::data_dir().map(|data| data.join("warphost").join("plugins"));
        Ok(Self(first.iter().cloned().chain(listed).chain(["plugins".into()]).chain(data).collect()))
    }

    /// Every library in the directories and every bundled plugin, in the order of searching.
    pub fn list(&self) -> Vec<Listed> {
        let mut files: Vec<PathBuf> = Vec::new();
        for path in self
            .0
            .iter()
            .flat_map(|directory| libraries_in(directory))
            .filter_map(|path| std::path::absolute(path).ok())
        {
            if !files.contains(&path) {
                files.push(path);
            }
        }
        let loaded = files.into_iter().map(|path| (Plugin::load(&path), Some(path)));
        let mut listing: Vec<Listed> = Vec::new();
        for (plugin, path) in loaded.chain(Plugin::bundled().map(|plugin| (Ok(plugin), None))) {
            let hides = |earlier: &&Listed| {
                let (Ok(plugin), Some(file)) = (&plugin, &earlier.path) else { return false };
                let is_beside = file.parent() == path.as_deref().and_then(Path::parent);
                let is_namesake = earlier.plugin.as_ref().is_ok_and(|earlier| earlier.name() == plugin.name());
                !is_beside && (is_namesake || answers_to(&file_name(file), plugin.name()))
            };
            let hidden_by = listing.iter().find(hides).and_then(|earlier| earlier.path.clone());
            listing.push(Listed { path, plugin, hidden_by });
        }
        listing
    }

    /// The plugin that a path, a file name or a plugin's name stands for. It has to be of the kind `role`, if that is
    /// given.
    pub fn find(&self, wanted: &str, role: Option<Role>) -> Result<Plugin, Error> {
        let plugin = self.find_any(wanted)?.ok_or_else(|| self.unknown(wanted, role))?;
        match role {
            Some(role) if role != plugin.role() => Err(plugin.is_not(role)),
            _ => Ok(plugin),
        }
    }

    fn find_any(&self, wanted: &str) -> Result<Option<Plugin>, Error> {
        if wanted.contains(std::path::is_separator) {
            return load(Path::new(wanted)).map(Some);
        }
        for directory in &self.0 {
            if let Some(plugin) = find_in(directory, wanted)? {
                return Ok(Some(plugin));
            }
        }
        let is_here = wanted.ends_with(DLL_SUFFIX) && Path::new(wanted).is_file();
        match Plugin::bundled().find(|plugin| answers_to(plugin.name(), wanted)) {
            None if is_here => load(Path::new(wanted)).map(Some),
            Some(plugin) if is_here => {
                tracing::warn!("using the bundled {}; for the file in this directory, write ./{wanted}", plugin.name());
                Ok(Some(plugin))
            }
            bundled => Ok(bundled),
        }
    }

    fn unknown(&self, wanted: &str, role: Option<Role>) -> Error {
        let plugins = self.list().into_iter().filter_map(|listed| listed.plugin.ok());
        let mut names: Vec<&str> = Vec::new();
        for plugin in plugins.filter(|plugin| role.is_none_or(|role| role == plugin.role())) {
            if !names.contains(&plugin.name()) {
                names.push(plugin.name());
            }
        }
        let kind = role.map_or_else(|| "plugin".to_owned(), |role| role.to_string());
        Error::Input(format!("there is no {kind} called {wanted}; {}", hint(&bare(wanted), names)))
    }
}

/// Finds a plugin in one directory: by its file's name first, and then by the plugin's own name.
///
/// A bad file of the wanted name hides no good file beside it. With no good file it is an error, since running a plugin
/// from further along the search path in its place would mislead.
fn find_in(directory: &Path, wanted: &str) -> Result<Option<Plugin>, Error> {
    let files = libraries_in(directory);
    if let Some(path) = files.iter().find(|path| file_name(path) == wanted) {
        return load(path).map(Some);
    }
    let mut refusal = None;
    let (namesakes, others): (Vec<_>, Vec<_>) = files.iter().partition(|path| answers_to(&file_name(path), wanted));
    for path in namesakes {
        match load(path) {
            Ok(plugin) => return Ok(Some(plugin)),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    let symbol = format!("{ENTRY_PREFIX}{}", bare(wanted));
    let exporting =
        others.into_iter().filter(|path| library::inspect(path).is_ok_and(|(_, symbols)| symbols.contains(&symbol)));
    let found = exporting.filter_map(|path| Plugin::load(path).ok()).find(|plugin| bare(plugin.name()) == bare(wanted));
    found.map(Ok).or(refusal.map(Err)).transpose()
}
