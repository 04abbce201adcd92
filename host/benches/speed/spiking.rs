//! Publish/subscribe, on the CUBA network.

use crate::race::{Run, heading, race, row};

pub fn rates() {
    let syncs = ["sequential", "yawns", "appointment", "timewarp", "window-racer"];
    heading("One second of CUBA", &syncs.map(|sync| format!("`{sync}`")));
    let runs = race("--model snn --until 1000", &syncs.map(|sync| format!("--sync {sync}")));
    row("Seconds", runs.iter().map(|run| format!("{:.3}", run.seconds())));
}

pub fn memory() {
    heading("Neurons", &["Seconds of set-up", "Seconds for 100 ms", "MiB"]);
    for size in [4000, 40_000] {
        let run = Run::of(&format!("--model snn --set size={size} --until 100 --sync timewarp"));
        row(size, [format!("{:.2}", run.get("setup_seconds")), format!("{:.2}", run.seconds()), run.mebibytes()]);
    }
}
