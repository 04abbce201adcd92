//! Which synchronizer suits which model.

use crate::race::{heading, race, row};

/// A table of speeds, as multiples of `sequential`'s.
fn compare(syncs: &[&str], scenarios: impl IntoIterator<Item = (String, String)>) {
    heading("Times `sequential`", &syncs.iter().map(|sync| format!("`{sync}`")).collect::<Vec<_>>());
    let contenders: Vec<String> = ["sequential"].iter().chain(syncs).map(|sync| format!("--sync {sync}")).collect();
    for (name, scenario) in scenarios {
        let runs = race(&scenario, &contenders);
        row(name, runs[1..].iter().map(|run| run.against(&runs[0])));
    }
}

pub fn windows() {
    let scenarios = [
        ("PHOLD, 16,384 entities, lookahead 0.1", "phold --set entities=16384 --set lookahead=0.1 --until 500"),
        ("PHOLD, 10 µs events, lookahead 0.001", "phold --set work=6500 --set lookahead=0.001 --until 60"),
    ];
    let scenarios = scenarios.map(|(name, model)| (name.into(), format!("--model {model}")));
    compare(&["timewarp", "yawns", "appointment", "s3a", "ramses"], scenarios);
}

pub fn sirs_grid() {
    let mut scenarios = Vec::new();
    for migration in [0.01, 0.16] {
        for (busy, factor, until) in [(0, 20, 3.0), (1, 1000, 0.4), (8, 20, 1.5)] {
            let name = format!(
                "Migration {migration}, {busy} busy{}",
                if busy > 0 { format!(" (×{factor})") } else { String::new() }
            );
            let sets = format!("--set migration_rate={migration} --set busy_regions={busy} --set busy_factor={factor}");
            scenarios.push((name, format!("--model sirs {sets} --until {until}")));
        }
    }
    scenarios.push(("One region".into(), "--model sirs --set regions=1 --until 2".into()));
    scenarios.push((
        "One region of 2^20 agents".into(),
        "--model sirs --set regions=1 --set agents=1048576 --until 0.3".into(),
    ));
    compare(&["timewarp", "s3a", "layered"], scenarios);
}
