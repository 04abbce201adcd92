//! Committed events a second, beside a plain engine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Instant;

use warphost_sdk::model::{RegionId, Stream};

use crate::race::{ROUNDS, heading, race, row};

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

pub fn rates() {
    let phold = |entities: u32, until: f64| {
        (format!("--model phold --set entities={entities} --until {until}"), Some((entities, until)))
    };
    let sirs = |arguments: &str| (format!("--model sirs {arguments}"), None);
    let scenarios = [
        ("PHOLD, 1,024 entities", phold(1 << 10, 10_000.0)),
        ("PHOLD, 16,384", phold(1 << 14, 600.0)),
        ("PHOLD, 2^20", phold(1 << 20, 5.0)),
        ("SIRS, defaults", sirs("--until 10")),
        ("SIRS, 2^20 agents in 8,192 regions", sirs("--set agents=1048576 --set regions=8192 --until 0.8")),
        ("The same in 128 regions, migration 0.16", sirs("--set agents=1048576 --set migration_rate=0.16 --until 0.8")),
    ];
    let syncs = ["sequential", "timewarp", "window-racer", "hybrid", "auto"];
    let columns = [&["Plain heap".into()][..], &syncs.map(|sync| format!("`{sync}`")), &["Most MiB".into()]].concat();
    heading("Million events a second", &columns);
    for (name, (scenario, plain)) in scenarios {
        let runs = race(&scenario, &syncs.map(|sync| format!("--sync {sync}")));
        let plain =
            plain.map(|(entities, until)| (0..ROUNDS).map(|_| plain_phold(entities, until)).fold(0.0, f64::max));
        let rates = runs.iter().map(|run| format!("{:.1}", run.rate("events_committed")));
        let hungriest = runs.iter().max_by_key(|run| run.get("peak_rss_bytes") as u64).unwrap();
        let plain = plain.map_or(String::new(), |rate| format!("{:.1}", rate / 1e6));
        row(name, [plain].into_iter().chain(rates).chain([hungriest.mebibytes()]));
    }
}
