//! Runs over MPI on this machine. They need `--features mpi`.

use crate::race::{Run, heading, race, row};

const PHOLD: (&str, &str) = ("PHOLD, 2^20 entities", "--model phold --set entities=1048576 --until 10");
const SIRS: (&str, &str) =
    ("SIRS, 2^20 agents in 8,192 regions", "--model sirs --set agents=1048576 --set regions=8192 --until 0.8");

fn has_mpi() -> bool {
    if !cfg!(feature = "mpi") {
        println!("This table needs --features mpi.");
    }
    cfg!(feature = "mpi")
}

pub fn against_threads() {
    if !has_mpi() {
        return;
    }
    let columns = ["Seconds, threads", "Speed, ranks", "Speed, ranks over TCP", "MiB, threads", "Memory of a rank"];
    heading("`timewarp`", &columns);
    for (name, scenario) in [PHOLD, SIRS] {
        let contenders = ["--threads 2", "--threads 1 ranks=2", "--threads 1 tcp-ranks=2"];
        let runs = race(&format!("{scenario} --sync timewarp"), &contenders);
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        let speeds = runs[1..].iter().map(|run| percent(runs[0].seconds() / run.seconds()));
        let memory = [runs[0].mebibytes(), percent(runs[1].get("peak_rss_bytes") / runs[0].get("peak_rss_bytes"))];
        row(name, [format!("{:.2}", runs[0].seconds())].into_iter().chain(speeds).chain(memory));
    }
}

pub fn layers_over_tcp() {
    if !has_mpi() {
        return;
    }
    let layers = ["0", "1", "2", "3", "5", "adaptive"];
    heading("`layers`", &layers);
    for (name, scenario) in [
        ("Default grid", "--until 300"),
        ("64 × 4 crossings, 500 vehicles", "--set grid=64x4 --set vehicles=500 --until 1800"),
    ] {
        let scenario = format!("--model traffic {scenario} --sync appointment --balance off --threads 1 tcp-ranks=2");
        let runs = race(&scenario, &layers.map(|layers| format!("--sync-set layers={layers}")));
        row(format!("{name}: seconds"), runs.iter().map(|run| format!("{:.3}", run.seconds())));
        row("Packets", runs.iter().map(|run| run.get("traffic/packets")));
        row("Megabytes", runs.iter().map(|run| format!("{:.1}", run.get("traffic/bytes") / 1e6)));
    }
}

/// Counts, which need no core for each rank.
pub fn packets() {
    if !has_mpi() {
        return;
    }
    heading(
        "",
        &["Ranks", "Events of a rank in a round", "Packets of a rank in a round", "Events that cross", "Bytes each"],
    );
    for (name, scenario, sync) in [
        (PHOLD.0, PHOLD.1, "timewarp"),
        (SIRS.0, SIRS.1, "timewarp"),
        ("`traffic`", "--model traffic --until 300", "yawns"),
    ] {
        for ranks in [2, 4, 8] {
            let run = Run::of(&format!("{scenario} --sync {sync} --threads 1 ranks={ranks}"));
            let [packets, bytes, events, rounds] =
                ["packets", "bytes", "events", "rounds"].map(|key| run.get(&format!("traffic/{key}")));
            let (committed, turns) = (run.get("events_committed"), rounds * f64::from(ranks));
            let cells = [
                ranks.to_string(),
                format!("{:.0}", committed / turns),
                format!("{:.1}", packets / turns),
                format!("{:.1}%", 100.0 * events / committed),
                format!("{:.0}", bytes / events),
            ];
            row(format!("{name}, `{sync}`"), cells);
        }
    }
}
