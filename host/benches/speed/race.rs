//! Timing runs against each other, and printing tables.

use std::fmt::Display;
use std::process::Command;

use serde_json::Value;

pub const ROUNDS: usize = 5;

/// The summary of a run.
pub struct Run(pub Value);

impl Run {
    /// On two threads, unless the arguments say otherwise. With the words `ranks=N`, or `tcp-ranks=N`, it is an MPI job
    /// on this machine, over shared memory or the loopback.
    pub fn of(arguments: &str) -> Self {
        const HOST: &str = env!("CARGO_BIN_EXE_host");
        let (job, words): (Vec<&str>, Vec<&str>) =
            arguments.split_whitespace().partition(|word| word.contains("ranks="));
        let mut command = Command::new(if job.is_empty() { HOST } else { "mpirun" });
        if let Some((kind, ranks)) = job.first().and_then(|word| word.split_once("ranks=")) {
            command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
            command.args(["--mca", "btl", if kind.is_empty() { "self,vader" } else { "self,tcp" }]);
            command.args(["--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo"]);
            command.args(["--oversubscribe", "--bind-to", "none", "-n", ranks, HOST]);
        }
        command.args(words).arg("--json");
        if !arguments.contains("--threads") {
            command.args(["--threads", "2"]);
        }
        let output = command.output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        Self(serde_json::from_slice(&output.stdout).unwrap())
    }

    /// A number by its path, such as `counters/spikes`.
    pub fn get(&self, path: &str) -> f64 {
        self.0.pointer(&format!("/{path}")).and_then(Value::as_f64).unwrap_or_else(|| panic!("there is no {path}"))
    }

    pub fn seconds(&self) -> f64 {
        self.get("run_seconds")
    }

    /// Millions of something a second.
    pub fn rate(&self, path: &str) -> f64 {
        self.get(path) / self.seconds() / 1e6
    }

    pub fn mebibytes(&self) -> String {
        format!("{:.0}", self.get("peak_rss_bytes") / f64::from(1 << 20))
    }

    /// How many times as fast as another it is.
    pub fn against(&self, other: &Self) -> String {
        format!("{:.2}", other.seconds() / self.seconds())
    }
}

/// Each contender's best run of a scenario. They take turns, so that a noisy machine harms them all alike, and have to
/// give one answer.
pub fn race(scenario: &str, contenders: &[impl Display]) -> Vec<Run> {
    race_for(ROUNDS, scenario, contenders)
}

pub fn race_for(rounds: usize, scenario: &str, contenders: &[impl Display]) -> Vec<Run> {
    let run = |at: usize| Run::of(&format!("{scenario} {}", contenders[at]));
    let mut best: Vec<Run> = (0..contenders.len()).map(run).collect();
    for round in 1..rounds {
        // Back and forth, so that none always follows the same one.
        for turn in 0..contenders.len() {
            let at = if round % 2 == 1 { contenders.len() - 1 - turn } else { turn };
            let run = run(at);
            assert_eq!(run.0["digest"], best[0].0["digest"], "{scenario} {}", contenders[at]);
            if run.seconds() < best[at].seconds() {
                best[at] = run;
            }
        }
    }
    best
}

/// Prints a row of a Markdown table.
pub fn row(first: impl Display, cells: impl IntoIterator<Item = impl Display>) {
    println!("| {first} |{}", cells.into_iter().map(|cell| format!(" {cell} |")).collect::<String>());
}

pub fn heading(first: &str, cells: &[impl Display]) {
    row(first, cells);
    println!("|---|{}", "--:|".repeat(cells.len()));
}
