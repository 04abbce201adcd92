//! Counting the instructions of one run of a host.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// What one run took and gave.
pub struct Run {
    /// The instructions of all its threads, from the start of the process to its end.
    pub instructions: u64,
    /// How many events it committed.
    pub events: u64,
    /// Its digest.
    pub digest: String,
}

/// Runs hosts under Callgrind with their clocks stopped, in an empty directory.
pub struct Callgrind(TempDir);

impl Callgrind {
    /// Compiles the library that stops the clocks.
    pub fn new() -> Self {
        let scratch = TempDir::new().unwrap();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/instructions/stopped_clock.rs");
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "--crate-type=cdylib", "-O", source, "-o"]).arg(scratch.path().join("clock.so"));
        assert!(rustc.status().expect("rustc is on the PATH").success(), "{source} does not compile");
        Self(scratch)
    }

    /// Runs a host with a line of arguments.
    pub fn run(&self, host: &Path, arguments: &str) -> Run {
        let scratch = self.0.path();
        let mut command = Command::new("valgrind");
        // Valgrind runs one thread at a time, and a fair scheduler gives the threads their turns in order.
        command.args(["--quiet", "--tool=callgrind", "--fair-sched=yes", "--callgrind-out-file=counts"]);
        command.arg(host).args(arguments.split_whitespace()).args(["--json", "-q"]);
        // The host must find no plugin in the place of a bundled one.
        command.current_dir(scratch).env("XDG_DATA_HOME", scratch).env_remove("WARPHOST_PLUGIN_PATH");
        let output = command.env("LD_PRELOAD", scratch.join("clock.so")).output().expect("valgrind is on the PATH");
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));

        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(summary["run_seconds"], 0.0, "the clock of {} has not stopped", host.display());
        let counts = fs::read_to_string(scratch.join("counts")).unwrap();
        let total = counts.lines().find_map(|line| line.strip_prefix("summary: ")).expect("Callgrind writes a total");
        Run {
            instructions: total.parse().unwrap(),
            events: summary["events_committed"].as_u64().unwrap(),
            digest: summary["digest"].as_str().unwrap().into(),
        }
    }
}
