//! The rules on a crate's structure. Each rule returns one message for each violation, and the message names the files.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::imports::{Import, imports};
use crate::modules::{Modules, Sources, parse};

/// For each node, the nodes that it depends on, each with a sentence on one import that shows the dependency.
type Graph = BTreeMap<String, BTreeMap<String, String>>;

/// A parsed crate.
pub struct Crate {
    sources: Sources,
    modules: Modules,
    imports: Vec<Import>,
}

/// The names in the first column of the table in a file's `//!` docs, from the first row to the last.
fn table_of_layers(source: &str) -> Vec<&str> {
    let cells = source.lines().filter_map(|line| line.strip_prefix("//! |")?.split('|').next());
    cells.filter_map(|cell| Some(cell.split('`').nth(1)?.trim_end_matches('/'))).collect()
}

/// The shortest cycle through `start`, as the nodes from `start` on.
fn cycle_through<'a>(graph: &'a Graph, start: &'a String) -> Option<Vec<&'a String>> {
    let (mut routes, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(route) = routes.pop_front() {
        for next in graph.get(route[route.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            if next == start {
                return Some(route);
            } else if seen.insert(next) {
                routes.push_back([&route[..], &[next]].concat());
            }
        }
    }
    None
}

/// Describes enough cycles for every node that lies on a cycle to be named.
fn cycles(graph: &Graph) -> Vec<String> {
    let (mut named, mut messages) = (BTreeSet::new(), Vec::new());
    for start in graph.keys() {
        if let Some(cycle) = cycle_through(graph, start).filter(|_| !named.contains(start)) {
            let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
            let steps: String = steps.map(|(&from, &to)| format!("\n  {}", graph[from][to])).collect();
            let nodes: Vec<&str> = cycle.iter().map(|node| node.as_str()).collect();
            messages.push(format!("a cycle of {}:{steps}", nodes.join(", ")));
            named.extend(cycle);
        }
    }
    messages
}

impl Crate {
    pub fn new(sources: Sources) -> Self {
        let modules = parse(&sources);
        Self { imports: imports(&modules), sources, modules }
    }

    fn describe(&self, Import { from, to, path, .. }: &Import) -> String {
        format!("{} imports `{path}` from {}", self.modules[from].file, self.modules[to].file)
    }

    /// The children of the module `parent` are layers. The table in the parent's docs lists them all, the lowest first,
    /// and no layer imports or re-exports a higher one.
    pub fn layer_violations(&self, parent: &[&str]) -> Vec<String> {
        let parent: Vec<String> = parent.iter().map(|&name| name.into()).collect();
        let file = &self.modules[&parent].file;
        let table = table_of_layers(&self.sources[file]);
        let layer_of = |module: &[String]| module.strip_prefix(&parent[..])?.first().cloned();
        let layers: BTreeSet<String> = self.modules.keys().filter_map(|module| layer_of(module)).collect();
        let height = |layer: &str| table.iter().position(|&row| row == layer);

        let unlisted = layers.iter().filter(|layer| height(layer).is_none());
        let unlisted = unlisted.map(|layer| format!("the table of layers in {file} lacks the module `{layer}`"));
        let stale = table.iter().filter(|&&row| !layers.contains(row));
        let stale = stale.map(|row| format!("the table of layers in {file} has `{row}`, which is no module"));
        let upward = self.imports.iter().filter_map(|import| {
            let (from, to) = (layer_of(&import.from)?, layer_of(&import.to)?);
            let message = format!("{}, but {file} puts `{to}` above `{from}`", self.describe(import));
            (height(&to)? > height(&from)?).then_some(message)
        });
        unlisted.chain(stale).chain(upward.collect::<BTreeSet<_>>()).collect()
    }

    /// A folder of layers holds no file but its `mod.rs`.
    pub fn loose_files(&self, folder: &str) -> Vec<String> {
        let names = self.sources.keys().filter_map(|file| file.strip_prefix(folder)?.strip_prefix('/'));
        let loose = names.filter(|&name| name != "mod.rs" && !name.contains('/'));
        loose.map(|name| format!("{folder}/{name} is in no layer; move it into one of the folders")).collect()
    }

    /// The dependencies between modules, as edges between the two nodes that `ends` gives for each.
    fn graph(&self, ends: impl Fn(&Import) -> Option<(String, String)>) -> Graph {
        let mut graph = Graph::new();
        for import in self.imports.iter().filter(|import| import.is_dependency) {
            if let Some((from, to)) = ends(import).filter(|(from, to)| from != to) {
                graph.entry(from).or_default().entry(to).or_insert_with(|| self.describe(import));
            }
        }
        graph
    }

    /// No files import each other in a cycle, not even a parent and its child.
    pub fn file_cycles(&self) -> Vec<String> {
        let file = |module: &[String]| self.modules[module].file.clone();
        cycles(&self.graph(|Import { from, to, .. }| Some((file(from), file(to)))))
    }

    /// No sibling modules import each other in a cycle, each taken together with its descendants.
    /// A parent and its child may, since a trait and its context name each other.
    pub fn sibling_cycles(&self) -> Vec<String> {
        cycles(&self.graph(|Import { from, to, .. }| {
            let fork = from.iter().zip(to).position(|(from, to)| from != to)?;
            Some((from[..=fork].join("::"), to[..=fork].join("::")))
        }))
    }

    /// The crate denies `unsafe_code`, and only the listed files use or allow it. An entry ending in `/` is a folder.
    pub fn unsafe_violations(&self, listed: &[&str]) -> Vec<String> {
        let covers = |entry: &str, file: &str| file == entry || (entry.ends_with('/') && file.starts_with(entry));
        let mut messages = BTreeSet::new();
        if !self.sources["lib.rs"].lines().any(|line| line == "#![deny(unsafe_code)]") {
            messages.insert("lib.rs lacks #![deny(unsafe_code)]".to_owned());
        }
        for module in self.modules.values().filter(|module| module.uses_unsafe || module.allows_unsafe) {
            if !listed.iter().any(|entry| covers(entry, &module.file)) {
                let verb = if module.uses_unsafe { "uses" } else { "allows" };
                messages.insert(format!("{} {verb} `unsafe`, but is not among the files that may", module.file));
            }
        }
        for entry in listed {
            if !self.modules.values().any(|module| module.uses_unsafe && covers(entry, &module.file)) {
                messages.insert(format!("{entry} has no `unsafe`; take it off the list"));
            }
        }
        messages.into_iter().collect()
    }
}
