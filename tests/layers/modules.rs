//! Parses a crate into its modules: the names that each one defines or imports, and the paths that its code mentions.
//!
//! Code under `#[cfg(test)]` and doc comments are skipped. A `use` inside a function counts for the whole module.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, ItemMod, ItemUse, UseTree, Visibility};

/// The segments of a path. A module's own path starts below the crate's root, so the root's is empty.
pub type Segments = Vec<String>;

/// The text of each Rust file of a crate, by the file's path under `src`.
pub type Sources = BTreeMap<String, String>;

/// Reads every Rust file under a crate's `src`.
pub fn read_sources(src: &Path) -> Sources {
    let (mut sources, mut directories) = (Sources::new(), vec![src.to_owned()]);
    while let Some(directory) = directories.pop() {
        for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                directories.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let name = path.strip_prefix(src).unwrap().to_string_lossy().into_owned();
                sources.insert(name, fs::read_to_string(path).unwrap());
            }
        }
    }
    sources
}

/// One leaf of a `use` tree.
pub struct Use {
    /// The name that the leaf brings into scope, or `None` for a glob.
    pub name: Option<String>,
    pub path: Segments,
    pub is_reexport: bool,
}

#[derive(Default)]
pub struct Module {
    /// The path under `src` of the file that holds the module's code.
    pub file: String,
    /// The names of the items that the module defines, apart from child modules.
    pub items: BTreeSet<String>,
    pub uses: Vec<Use>,
    /// The paths in the module's code, outside `use` declarations.
    pub mentions: BTreeSet<Segments>,
    pub uses_unsafe: bool,
    /// Whether an attribute allows `unsafe_code` in the module, be it on an item, on the module or on an ancestor.
    pub allows_unsafe: bool,
}

/// The modules of a crate, by their paths.
pub type Modules = BTreeMap<Segments, Module>;

/// Parses the modules that can be reached from `lib.rs`.
pub fn parse(sources: &Sources) -> Modules {
    let mut modules = Modules::new();
    add_file(sources, Segments::new(), "lib.rs", false, &mut modules);
    modules
}

fn add_file(sources: &Sources, path: Segments, file: &str, allows_unsafe: bool, modules: &mut Modules) {
    let syntax = syn::parse_file(&sources[file]).unwrap_or_else(|error| panic!("cannot parse {file}: {error}"));
    let allows_unsafe = allows_unsafe || syntax.attrs.iter().any(is_unsafe_allowance);
    add_module(sources, path, file, &syntax.items, allows_unsafe, modules);
}

fn add_module(
    sources: &Sources,
    path: Segments,
    file: &str,
    items: &[Item],
    allows_unsafe: bool,
    modules: &mut Modules,
) {
    let mut module = Module { file: file.into(), allows_unsafe, ..Module::default() };
    for item in items.iter().filter(|item| !is_test_only(item)) {
        let Item::Mod(ItemMod { attrs, ident, content, .. }) = item else {
            module.items.extend(defined_name(item));
            module.uses_unsafe |= has_word(item.to_token_stream(), "unsafe");
            module.visit_item(item);
            continue;
        };
        let child = [&path[..], &[ident.to_string()]].concat();
        let allows_unsafe = allows_unsafe || attrs.iter().any(is_unsafe_allowance);
        if let Some((_, items)) = content {
            add_module(sources, child, file, items, allows_unsafe, modules);
        } else {
            let stem = child.join("/");
            let mut files = [format!("{stem}.rs"), format!("{stem}/mod.rs")].into_iter();
            let found = files.find(|file| sources.contains_key(file));
            let found = found.unwrap_or_else(|| panic!("{file} declares the module {ident}, which has no file"));
            add_file(sources, child, &found, allows_unsafe, modules);
        }
    }
    modules.insert(path, module);
}

fn defined_name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Union(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

fn has_word(tokens: TokenStream, word: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == word,
        TokenTree::Group(group) => has_word(group.stream(), word),
        _ => false,
    })
}

fn is_unsafe_allowance(attribute: &Attribute) -> bool {
    let is_ban = attribute.path().is_ident("deny") || attribute.path().is_ident("forbid");
    !is_ban && has_word(attribute.to_token_stream(), "unsafe_code")
}

/// Whether an item has `#[cfg(test)]` or `#[cfg(all(test, ..))]` among its attributes.
fn is_test_only(item: &impl ToTokens) -> bool {
    let tokens: Vec<TokenTree> = item.to_token_stream().into_iter().collect();
    let attributes = tokens.chunks_exact(2).take_while(|pair| pair[0].to_string() == "#");
    let mut texts = attributes.map(|pair| pair[1].to_string().replace(' ', ""));
    texts.any(|text| text == "[cfg(test)]" || text.starts_with("[cfg(all(test,"))
}

impl Module {
    fn add_uses(&mut self, mut path: Segments, tree: &UseTree, is_reexport: bool) {
        let (last, rename) = match tree {
            UseTree::Path(branch) => {
                path.push(branch.ident.to_string());
                return self.add_uses(path, &branch.tree, is_reexport);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_uses(path.clone(), tree, is_reexport));
            }
            UseTree::Glob(_) => return self.uses.push(Use { name: None, path, is_reexport }),
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        self.uses.push(Use { name: rename.or(path.last().cloned()), path, is_reexport });
    }

    /// Finds the paths among a macro's tokens, which syn leaves unparsed.
    fn add_mentions(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let punct = |at: usize| match tokens.get(at) {
            Some(TokenTree::Punct(punct)) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            if let TokenTree::Group(group) = token {
                self.add_mentions(group.stream());
            } else if let TokenTree::Ident(first) = token {
                // After a single dot comes a field or a method. A `$crate` path is imported where the macro is called.
                let before = [2, 1].map(|back| Some(punct(at.checked_sub(back)?)?.0));
                let is_path = matches!(before, [Some('.'), Some('.')]) || !matches!(before, [_, Some('.' | '$')]);
                let mut path = vec![first.to_string()];
                while let (Some((':', Spacing::Joint)), Some((':', _)), Some(TokenTree::Ident(next))) =
                    (punct(at + 1), punct(at + 2), tokens.get(at + 3))
                {
                    path.push(next.to_string());
                    at += 3;
                }
                self.mentions.extend(is_path.then_some(path));
            }
            at += 1;
        }
    }
}

impl Visit<'_> for Module {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        self.allows_unsafe |= is_unsafe_allowance(attribute);
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !is_test_only(item) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        if item.leading_colon.is_none() {
            self.add_uses(Segments::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_mentions(call.tokens.clone());
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            self.mentions.insert(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    /// The path in `pub(in path)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}
