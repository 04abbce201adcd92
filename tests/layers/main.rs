//! Holds the source to its structure: layers, no import cycles, and `unsafe` in a few named files.
//!
//! The order of the layers is read from the tables in the docs of `host/src/lib.rs` and `host/src/kernel/mod.rs`.

mod examples;
mod imports;
mod modules;
mod rules;

use std::fs;
use std::path::{Path, PathBuf};

use modules::read_sources;
use rules::Crate;

/// The files under `host/src` that may use `unsafe`. An entry that ends in `/` is a folder.
const UNSAFE: &[&str] = &[
    "cli/disposition.rs",
    "crash/signals.rs",
    "kernel/base/event.rs",
    "kernel/model/instance.rs",
    "kernel/pending/event_set/open.rs",
    "kernel/placement/handlers.rs",
    "kernel/state/before_images.rs",
    "kernel/state/checkpoint.rs",
    "kernel/state/effects.rs",
    "kernel/state/frame.rs",
    "kernel/state/memory.rs",
    "kernel/state/region.rs",
    "kernel/state/shared.rs",
    "kernel/state/streak.rs",
    "kernel/state/world.rs",
    "kernel/worker/abi.rs",
    "kernel/worker/synchronizer.rs",
    "launch/mpi/connection.rs",
    "launch/mpi/transfer.rs",
    "memory/trim.rs",
    "plugin/dynamic.rs",
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn host() -> Crate {
    Crate::new(read_sources(&root().join("host/src")))
}

/// The directories of the libraries in or under a directory.
fn crates_under(directory: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let inner = entries.filter(|path| path.is_dir() && !path.ends_with("target")).flat_map(|path| crates_under(&path));
    inner.chain(directory.join("src/lib.rs").exists().then(|| directory.to_owned())).collect()
}

#[track_caller]
fn assert_none(violations: Vec<String>) {
    assert!(violations.is_empty(), "\n{}\n", violations.join("\n"));
}

#[test]
fn each_module_of_the_host_imports_only_lower_layers() {
    assert_none(host().layer_violations(&[]));
}

#[test]
fn each_folder_of_the_kernel_imports_only_lower_layers() {
    let host = host();
    assert_none([host.loose_files("kernel"), host.layer_violations(&["kernel"])].concat());
}

#[test]
fn no_files_of_the_host_form_a_cycle() {
    assert_none(host().file_cycles());
}

#[test]
fn no_sibling_modules_of_the_sdk_or_a_plugin_form_a_cycle() {
    let mut violations = Vec::new();
    for directory in ["sdk", "plugins", "host/chaos"].iter().flat_map(|top| crates_under(&root().join(top))) {
        let name = directory.strip_prefix(root()).unwrap().display();
        let cycles = Crate::new(read_sources(&directory.join("src"))).sibling_cycles();
        violations.extend(cycles.iter().map(|cycle| format!("{name}/src has {cycle}")));
    }
    assert_none(violations);
}

#[test]
fn only_the_listed_files_of_the_host_use_unsafe() {
    assert_none(host().unsafe_violations(UNSAFE));
}
