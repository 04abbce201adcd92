//! Running the executable in a directory of its own.

use std::collections::BTreeMap;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// The names of the bundled synchronizers, `sequential` first.
pub fn syncs() -> Vec<&'static str> {
    crate::support::synchronizers().map(|plugin| plugin.name()).collect()
}

/// A plugin's shared library, which Cargo builds beside the tests because they depend on its crate.
pub fn library(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_")))
}

pub struct Folder(TempDir);

/// All of a run that must never vary: the digest, the count of events, the counters and the CSV files.
#[derive(Debug, PartialEq)]
pub struct Answer(Value, Value, Value, pub BTreeMap<String, String>);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command for a line of arguments, in which `@name` stands for that plugin's shared library.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_host"));
        command.args(line.split_whitespace().map(|word| word.strip_prefix('@').map_or(word.into(), library)));
        command.current_dir(self.0.path()).env("XDG_DATA_HOME", self.path("data"));
        command.env_remove("WARPHOST_PLUGIN_PATH").env_remove("RUST_LOG");
        command
    }

    /// Standard output and standard error, of a command that must end with this status.
    #[track_caller]
    pub fn call(&self, line: &str, status: i32) -> (String, String) {
        let Output { status: got, stdout, stderr } = self.command(line).output().unwrap();
        let (stdout, stderr) = (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert_eq!(got.code(), Some(status), "host {line}\n{stderr}");
        (stdout, stderr)
    }

    /// The summary of a run that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> Value {
        serde_json::from_str(&self.call(&format!("{line} --json"), 0).0).unwrap()
    }

    /// The message of a command that must fail with this status, and name each of these.
    #[track_caller]
    pub fn fail(&self, line: &str, status: i32, naming: &[&str]) -> String {
        let (_, stderr) = self.call(&format!("{line} -qq"), status);
        assert!(naming.iter().all(|part| stderr.contains(part)), "host {line}\nshould name {naming:?}: {stderr}");
        stderr
    }

    /// The CSV files in a directory.
    pub fn sheets(&self, directory: &str) -> BTreeMap<String, String> {
        let names = std::fs::read_dir(self.path(directory)).unwrap().map(|entry| entry.unwrap().file_name());
        let names = names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".csv"));
        names.map(|name| (name.clone(), self.read(&format!("{directory}/{name}")))).collect()
    }

    #[track_caller]
    pub fn answer(&self, line: &str) -> Answer {
        let mut summary = self.run(&format!("{line} --out answer --overwrite"));
        let [digest, events, counters] = ["digest", "events_committed", "counters"].map(|key| summary[key].take());
        Answer(digest, events, counters, self.sheets("answer"))
    }
}

/// Communities of 40 nodes, each joined to the next, as an edge list.
pub fn communities(count: u32) -> String {
    let nodes = 40 * count;
    let inside = (0..nodes).flat_map(|node| [1, 3, 11].map(|step| (node, node / 40 * 40 + (node + step) % 40)));
    let between = (0..nodes).step_by(4).map(|node| (node, (node + 41) % nodes));
    inside.chain(between).map(|(a, b)| format!("{a} {b}\n")).collect()
}
