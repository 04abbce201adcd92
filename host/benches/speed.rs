//! Committed events a second, for each scenario under each synchronizer: `cargo bench --bench speed [-- FILTER]`.
//!
//! Contenders take turns and each keeps its best round, so that a noisy machine harms them all alike.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;
use warphost::plugin::{Plugin, Role};
use warphost_sdk::model::{RegionId, Stream};

const ROUNDS: usize = 3;

/// A run to time. PHOLD's also go through [`plain_phold`].
struct Scenario {
    name: &'static str,
    arguments: String,
    plain: Option<(u32, f64)>,
}

fn phold(name: &'static str, entities: u32, until: f64) -> Scenario {
    let arguments = format!("--model phold --set entities={entities} --until {until}");
    Scenario { name, arguments, plain: Some((entities, until)) }
}

fn sirs(name: &'static str, arguments: &str) -> Scenario {
    Scenario { name, arguments: format!("--model sirs {arguments}"), plain: None }
}

/// The yardstick: PHOLD written by hand on one binary heap, with no plugin, order of ties or digest.
fn plain_phold(entities: u32, until: f64) -> f64 {
    let mut streams: Vec<Stream> = (0..entities).map(|entity| Stream::new(1, RegionId(entity).seat(0))).collect();
    // The bits of a positive time are in its order.
    let first =
        streams.iter_mut().zip(0..).map(|(stream, entity)| Reverse((stream.exponential(1.0).to_bits(), entity)));
    let mut heap: BinaryHeap<Reverse<(u64, u32)>> = first.collect();
    let (began, mut events) = (Instant::now(), 0u64);
    while let Some(mut next) = heap.peek_mut().filter(|next| f64::from_bits(next.0.0) <= until) {
        let Reverse((time, entity)) = *next;
        let stream = &mut streams[entity as usize];
        let time = f64::from_bits(time) + stream.exponential(1.0);
        *next = Reverse((time.to_bits(), if stream.chance(0.25) { stream.below(entities) } else { entity }));
        events += 1;
    }
    events as f64 / began.elapsed().as_secs_f64()
}

/// The rate, the peak memory in MiB and the digest.
fn hosted(scenario: &Scenario, sync: &str) -> (f64, u64, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_host"));
    let output = command.args(scenario.arguments.split(' ')).args(["--sync", sync, "--json"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    let rate = summary["events_committed"].as_f64().unwrap() / summary["run_seconds"].as_f64().unwrap();
    (rate, summary["peak_rss_bytes"].as_u64().unwrap() >> 20, summary["digest"].take())
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let scenarios = [
        phold("PHOLD, 1,024 entities", 1 << 10, 10_000.0),
        phold("PHOLD, 16,384", 1 << 14, 600.0),
        phold("PHOLD, 2^20", 1 << 20, 5.0),
        sirs("SIRS, defaults", "--until 10"),
        sirs("SIRS, 2^20 agents in 8,192 regions", "--set agents=1048576 --set regions=8192 --until 0.8"),
    ];
    let syncs: Vec<&str> =
        Plugin::bundled().filter(|plugin| plugin.role() == Role::Synchronizer).map(|plugin| plugin.name()).collect();
    println!("| Million events a second | Plain heap | `{}` | Most MiB |", syncs.join("` | `"));
    println!("|{}", "---|".repeat(syncs.len() + 3));
    for scenario in scenarios.iter().filter(|scenario| scenario.name.contains(&filter)) {
        let (mut plain, mut rates, mut memory, mut digests) = (0f64, vec![0f64; syncs.len()], 0, Vec::new());
        for _ in 0..ROUNDS {
            plain = plain.max(scenario.plain.map_or(0.0, |(entities, until)| plain_phold(entities, until)));
            for (sync, best) in syncs.iter().zip(&mut rates) {
                let (rate, peak, digest) = hosted(scenario, sync);
                (*best, memory) = (best.max(rate), memory.max(peak));
                digests.push(digest);
            }
        }
        assert!(digests.iter().all(|digest| *digest == digests[0]), "{}: the digests differ", scenario.name);
        let cell = |rate: f64| if rate > 0.0 { format!("{:.1}", rate / 1e6) } else { String::new() };
        let rates: Vec<String> = rates.into_iter().map(cell).collect();
        println!("| {} | {} | {} | {memory} |", scenario.name, cell(plain), rates.join(" | "));
    }
}
