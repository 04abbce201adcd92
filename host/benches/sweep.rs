//! Changes of health a second in a sweep of short epidemics: `cargo bench --bench sweep [-- FILE]`.
//!
//! The file is SocioPatterns' `tij_InVS15.dat`. Without it, a random network of the same size stands in.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;
use warphost_sdk::model::{RegionId, Stream};

const ROUNDS: usize = 5;
const PEOPLE: u32 = 217;
const PAIRS: usize = 4274;

fn stand_in() -> String {
    let (mut stream, mut pairs) = (Stream::new(1, RegionId(0).seat(0)), BTreeSet::new());
    while pairs.len() < PAIRS {
        let (a, b) = (stream.below(PEOPLE), stream.below(PEOPLE));
        pairs.extend((a < b).then_some((a, b)));
    }
    pairs.iter().map(|(a, b)| format!("0 {a} {b}\n")).collect()
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    // Cargo starts a benchmark in its package's directory.
    let given = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let network =
        given.map(|file| PathBuf::from(std::env::var("PWD").unwrap_or_default()).join(file)).unwrap_or_else(|| {
            let file = scratch.path().join("network.txt");
            std::fs::write(&file, stand_in()).unwrap();
            file
        });
    println!("| 4,000 runs | Changes of health | Seconds | Million a second | MiB |\n|{}", "---|".repeat(5));
    for (name, settings) in [
        ("SIR to time 8", "--set waning_rate=0 --until 8 --sample-every 0.5"),
        ("SIRS to time 4", "--set waning_rate=1 --until 4 --sample-every 0.5"),
        ("SIR with 101 rows of counters", "--set waning_rate=0 --until 8"),
        ("The same with `--keep all`", "--set waning_rate=0 --until 8 --keep all"),
        ("The same with 40,000 runs", "--set waning_rate=0 --until 8 --keep all --runs 40000"),
    ] {
        let round = |_| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_host"));
            command.args("sweep --model sirs --runs 4000 --threads 2 --overwrite --json".split(' '));
            command.args("--set network_columns=2,3 --set infection_rate=0.06 --set infected=1,3,14,15,18".split(' '));
            command.args(settings.split(' ')).arg("--set").arg(format!("network={}", network.display()));
            let began = Instant::now();
            let output = command.arg("--out").arg(scratch.path().join("out")).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            (began.elapsed(), serde_json::from_slice::<Value>(&output.stdout).unwrap())
        };
        let (time, summary) = (0..ROUNDS).map(round).min_by_key(|(time, _)| *time).unwrap();
        // In a network of one region, every event is a change of health.
        let (changes, seconds) = (summary["events_committed"].as_f64().unwrap(), time.as_secs_f64());
        let memory = summary["peak_rss_bytes"].as_u64().unwrap() >> 20;
        println!("| {name} | {changes} | {seconds:.2} | {:.1} | {memory} |", changes / seconds / 1e6);
    }
}
