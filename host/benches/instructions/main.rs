//! Instructions for each committed event, counted by Callgrind: `cargo bench --bench instructions [-- OLD [NEW]]`.
//!
//! `OLD` is another `host` executable to compare this build with, and `NEW` is one to count in the place of this build.
//! It needs Linux and `valgrind`.
//!
//! The host's clock is stopped, so the counts of one executable repeat to about 0.01%. Valgrind switches between threads
//! after a fixed amount of code, so on two threads a change to the code also changes the rollbacks a little. The system
//! can disturb those turns too, so for two threads the table gives the median and the range of several runs.

mod callgrind;

use std::path::{Path, PathBuf};

use callgrind::Callgrind;

/// Each model's name, its flags, and the time at which its run ends.
const MODELS: [(&str, &str, f64); 2] =
    [("PHOLD", "--model phold", 200.0), ("SIRS", "--model sirs --set agents=8192 --set regions=16", 3.0)];

/// Each synchronizer, its threads, and how many runs are counted.
const SYNCS: [(&str, u32, usize); 3] = [("sequential", 1, 1), ("timewarp", 1, 1), ("timewarp", 2, 3)];

/// The instructions for each committed event in several runs of one scenario.
struct Counts {
    ascending: Vec<f64>,
    digest: String,
}

impl Counts {
    /// A run that ends at time 0 counts what is left out: starting, setting up, and computing the digest.
    fn of(callgrind: &Callgrind, host: &Path, scenario: &str, until: f64, rounds: usize) -> Self {
        let set_up = callgrind.run(host, &format!("{scenario} --until 0"));
        let runs: Vec<_> = (0..rounds).map(|_| callgrind.run(host, &format!("{scenario} --until {until}"))).collect();
        let mut ascending: Vec<f64> = (runs.iter())
            .map(|run| (run.instructions - set_up.instructions) as f64 / (run.events - set_up.events) as f64)
            .collect();
        ascending.sort_by(f64::total_cmp);
        Self { ascending, digest: runs[0].digest.clone() }
    }

    fn median(&self) -> f64 {
        self.ascending[self.ascending.len() / 2]
    }

    fn cell(&self) -> String {
        match self.ascending[..] {
            [least, .., most] => format!("{:.1} ({least:.0} to {most:.0})", self.median()),
            _ => format!("{:.1}", self.median()),
        }
    }
}

/// The executable to compare with, if there is one, and the executable to count.
fn hosts() -> (Option<PathBuf>, PathBuf) {
    // Cargo starts a benchmark in its package's directory, and passes it `--bench`.
    let here = PathBuf::from(std::env::var_os("PWD").unwrap_or_default());
    let mut paths = std::env::args().skip(1).filter(|word| !word.starts_with('-')).map(|path| here.join(path));
    (paths.next(), paths.next().unwrap_or_else(|| env!("CARGO_BIN_EXE_host").into()))
}

fn main() {
    let (callgrind, (old, new)) = (Callgrind::new(), hosts());
    match old {
        Some(_) => println!("| Instructions for each event | Old | New | Change |\n|---|--:|--:|--:|"),
        None => println!("| Run | Instructions for each event |\n|---|--:|"),
    }
    for (model, flags, until) in MODELS {
        for (sync, threads, rounds) in SYNCS {
            let name = format!("{model}, `{sync}`, {threads} thread{}", if threads == 1 { "" } else { "s" });
            let scenario = format!("{flags} --sync {sync} --threads {threads}");
            let count = |host: &Path| Counts::of(&callgrind, host, &scenario, until, rounds);
            match (old.as_deref().map(count), count(&new)) {
                (None, new) => println!("| {name} | {} |", new.cell()),
                (Some(old), new) => {
                    assert_eq!(old.digest, new.digest, "the two executables disagree on {scenario}");
                    let change = 100.0 * (new.median() / old.median() - 1.0);
                    println!("| {name} | {} | {} | {change:+.2}% |", old.cell(), new.cell());
                }
            }
        }
    }
}
