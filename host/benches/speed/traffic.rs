//! Partitioning, replication and balancing, on the default grid of streets.

use crate::race::{heading, race, row};

pub fn rates() {
    let syncs = ["sequential", "yawns", "appointment", "timewarp"];
    heading("", &syncs.map(|sync| format!("`{sync}`")));
    let runs = race("--model traffic", &syncs.map(|sync| format!("--sync {sync}")));
    row(
        "Million vehicle updates a second",
        runs.iter().map(|run| format!("{:.1}", run.rate("counters/vehicle_updates"))),
    );
    row("Times `sequential`", runs.iter().map(|run| run.against(&runs[0])));
}

pub fn layers() {
    let layers = ["0", "1", "2", "3", "5", "8", "12", "adaptive"];
    heading("`layers`", &layers);
    for delay in [0, 100, 1000, 5000] {
        let scenario = format!("--model traffic --until 300 --sync appointment --sync-set message_delay={delay}");
        let runs = race(&scenario, &layers.map(|layers| format!("--sync-set layers={layers}")));
        if delay == 0 {
            row("Messages", runs.iter().map(|run| run.get("sync_stats/messages")));
            let redundant =
                runs.iter().map(|run| run.get("sync_stats/replicated_events") / run.get("events_committed"));
            row("Redundant events", redundant.map(|share| format!("{:.0}%", 100.0 * share)));
        }
        row(format!("Seconds, delay {delay} µs"), runs.iter().map(|run| format!("{:.2}", run.seconds())));
    }
}

pub fn balance() {
    heading("Load in one corner", &["Seconds, `--balance off`", "Seconds, `auto`", "Times as fast"]);
    for sync in ["yawns", "appointment", "timewarp"] {
        let runs =
            race(&format!("--model traffic --set corner=0.9 --sync {sync}"), &["--balance off", "--balance auto"]);
        let seconds = runs.iter().map(|run| format!("{:.2}", run.seconds()));
        row(format!("`{sync}`"), seconds.chain([runs[1].against(&runs[0])]));
    }
}
