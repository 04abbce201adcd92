//! Follows each path in a crate, through re-exports and globs, to the module that defines the item that it names.

use crate::modules::{Modules, Segments};

/// A path in one module that leads into another.
pub struct Import {
    pub from: Segments,
    pub to: Segments,
    /// The path as it is written.
    pub path: String,
    /// Whether `from` uses an item that `to` defines. A re-export does not, nor does a path that only passes
    /// through `to`.
    pub is_dependency: bool,
}

/// What a path names.
enum Target {
    Module(Segments),
    /// An item that this module defines.
    ItemOf(Segments),
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The look-ups that are under way, each a module and a name. Globs can lead back to one of them.
    open: Vec<(Segments, String)>,
}

impl Resolver<'_> {
    /// A module and an item may share a name, so a path can have several targets. A path into another crate has none.
    fn resolve(&mut self, from: &Segments, path: &[String]) -> Vec<Target> {
        let mut targets = vec![Target::Module(from.clone())];
        for name in path {
            let module = targets.iter().find_map(|target| match target {
                Target::Module(module) => Some(module.clone()),
                Target::ItemOf(_) => None,
            });
            // The rest of the path is a variant or an associated item.
            let Some(module) = module else { break };
            targets = match name.as_str() {
                "crate" => vec![Target::Module(Segments::new())],
                "super" => vec![Target::Module(module[..module.len() - 1].to_vec())],
                "self" => vec![Target::Module(module)],
                _ => self.look_up(&module, name),
            };
        }
        targets
    }

    fn look_up(&mut self, path: &Segments, name: &str) -> Vec<Target> {
        let (module, child) = (&self.modules[path], [&path[..], &[name.to_owned()]].concat());
        let mut targets = Vec::new();
        targets.extend(self.modules.contains_key(&child).then_some(Target::Module(child)));
        targets.extend(module.items.contains(name).then(|| Target::ItemOf(path.clone())));
        let key = (path.clone(), name.to_owned());
        if self.open.contains(&key) {
            return targets;
        }
        self.open.push(key);
        let named: Vec<_> = module.uses.iter().filter(|leaf| leaf.name.as_deref() == Some(name)).collect();
        // Any other meaning of a name hides the one from a glob.
        if targets.is_empty() && named.is_empty() {
            for glob in module.uses.iter().filter(|leaf| leaf.name.is_none()) {
                for target in self.resolve(path, &glob.path) {
                    if let Target::Module(source) = target {
                        targets.extend(self.look_up(&source, name));
                    }
                }
            }
        }
        targets.extend(named.into_iter().flat_map(|leaf| self.resolve(path, &leaf.path)));
        self.open.pop();
        targets
    }
}

/// Every import from one module of a crate into another.
pub fn imports(modules: &Modules) -> Vec<Import> {
    let (mut resolver, mut imports) = (Resolver { modules, open: Vec::new() }, Vec::new());
    for (from, module) in modules {
        let uses = module.uses.iter().map(|leaf| (&leaf.path, leaf.is_reexport));
        for (path, is_reexport) in uses.chain(module.mentions.iter().map(|path| (path, false))) {
            for target in (1..=path.len()).flat_map(|length| resolver.resolve(from, &path[..length])) {
                let (to, is_dependency) = match target {
                    Target::ItemOf(to) => (to, !is_reexport),
                    // A lone name that is also a module's is a local variable.
                    Target::Module(_) if path.len() == 1 => continue,
                    Target::Module(to) => (to, false),
                };
                if to != *from {
                    imports.push(Import { from: from.clone(), to, path: path.join("::"), is_dependency });
                }
            }
        }
    }
    imports
}
