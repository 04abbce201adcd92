//! `--sync auto` beside the fixed choices, and what else adapts.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::race::{Run, heading, race, race_for, row};

const LARGE_SIRS: &str = "--model sirs --set agents=1048576 --set regions=8192";
const BUSY_SIRS: &str = "--model sirs --set busy_regions=1 --set busy_factor=1000";
const DENSE_PHOLD: &str = "--model phold --set dense=16 --set dense_share=0.9 --set remote=0.9 --set work=2000";

fn under(syncs: &[&str]) -> Vec<String> {
    syncs.iter().map(|sync| format!("--sync {sync}")).collect()
}

/// What ran the longest.
fn mostly(run: &Run) -> String {
    format!("`{}`", run.0["auto"]["stints"][0]["sync"].as_str().unwrap())
}

pub fn defaults() {
    heading("Model", &["Seconds, `sequential`", "Times as fast, `auto`", "Mostly", "Lost to trials"]);
    let larger = "cell-death --set side=2000 --until 1000";
    for model in
        ["phold", "sirs", larger, "event-ties", "robots", "phold-memory", "tbc", "civil-violence", "traffic", "snn"]
    {
        let runs = race(&format!("--model {model}"), &under(&["sequential", "auto"]));
        let lost = format!("{:.1}%", 100.0 * runs[1].get("auto/trial_seconds") / runs[1].seconds());
        let cells = [format!("{:.2}", runs[0].seconds()), runs[1].against(&runs[0]), mostly(&runs[1]), lost];
        row(format!("`{}`", model.split(' ').next().unwrap()), cells);
    }
}

pub fn long_runs() {
    heading("Scenario", &["The best fixed choice", "Its seconds", "Speed of `auto`"]);
    for (name, scenario, syncs) in [
        (
            "PHOLD, 16,384 entities",
            "--model phold --set entities=16384 --until 8000".into(),
            &["sequential", "timewarp"][..],
        ),
        ("PHOLD, dense", format!("{DENSE_PHOLD} --until 3000"), &["timewarp", "window-racer", "hybrid"]),
        ("SIRS, one busy region", format!("{BUSY_SIRS} --until 15"), &["sequential", "timewarp"]),
        ("`event-ties`", "--model event-ties --until 130".into(), &["sequential", "timewarp"]),
        ("`traffic`, two hours", "--model traffic --until 7200".into(), &["yawns", "appointment", "timewarp"]),
    ] {
        let mut runs = race_for(3, &scenario, &under(&[syncs, &["auto"]].concat()));
        let auto = runs.pop().unwrap();
        let (sync, best) = syncs.iter().zip(&runs).min_by(|a, b| a.1.seconds().total_cmp(&b.1.seconds())).unwrap();
        row(name, [format!("`{sync}`"), format!("{:.1}", best.seconds()), auto.against(best)]);
    }
}

pub fn crowded() {
    heading("Times `sequential`", &["8 threads, `auto`", "`timewarp`", "Beside a busy process, `auto`", "`timewarp`"]);
    for model in ["phold --until 20000", "sirs", "traffic --until 1200"] {
        let speeds = |threads: u32| {
            let runs = race_for(
                3,
                &format!("--model {model} --threads {threads}"),
                &under(&["sequential", "auto", "timewarp"]),
            );
            [runs[1].against(&runs[0]), runs[2].against(&runs[0])]
        };
        let (oversubscribed, is_done) = (speeds(8), AtomicBool::new(false));
        let disturbed = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Relaxed) {
                    std::hint::black_box((0..1000u64).map(std::hint::black_box).sum::<u64>());
                }
            });
            let speeds = std::panic::catch_unwind(|| speeds(2));
            is_done.store(true, Relaxed);
            speeds.unwrap()
        });
        row(format!("`{}`", model.split(' ').next().unwrap()), oversubscribed.into_iter().chain(disturbed));
    }
}

pub fn scaling() {
    heading("Entities", &["`phold`, MiB", "ns an event", "`sirs`, MiB", "ns an event"]);
    for entities in [1e4, 1e5, 1e6, 1e7] {
        let phold = format!("--model phold --set entities={entities} --until {}", 2e7 / entities);
        let sirs = format!("--model sirs --set agents={entities} --set regions={} --until 1", entities / 125.0);
        let runs = [phold, sirs].map(|scenario| race_for(3, &scenario, &["--sync auto"]).remove(0));
        row(
            entities,
            runs.iter().flat_map(|run| [run.mebibytes(), format!("{:.0}", 1e3 / run.rate("events_committed"))]),
        );
    }
}

pub fn event_sets() {
    heading("SIRS, 2^20 agents in 8,192 regions", &["Seconds, `per-worker`", "Speed, `per-region`", "MiB"]);
    for (migration, sync) in [(0.0, "sequential"), (0.0, "yawns"), (0.01, "timewarp")] {
        let scenario = format!("{LARGE_SIRS} --set migration_rate={migration} --until 2 --sync {sync}");
        let runs = race_for(3, &scenario, &["--event-set per-worker", "--event-set per-region"]);
        let memory = format!("{}, {}", runs[0].mebibytes(), runs[1].mebibytes());
        row(
            format!("Migration {migration}, `{sync}`"),
            [format!("{:.2}", runs[0].seconds()), runs[1].against(&runs[0]), memory],
        );
    }
}

pub fn hybrid() {
    const PHASE: f64 = 100_000.0;
    let alternating = format!(
        "--model phold --set entities=16 --set work=300 --set remote=1 --set phase={PHASE} --until {}",
        6.0 * PHASE
    );
    heading("Times `sequential`", &["`timewarp`", "`window-racer`", "`hybrid`"]);
    for (name, scenario) in [
        ("PHOLD, dense", format!("{DENSE_PHOLD} --until 600")),
        ("PHOLD, calm and coupled in turn", alternating.clone()),
        ("SIRS, 8 busy regions", "--model sirs --set busy_regions=8 --until 6".into()),
    ] {
        let runs = race_for(3, &scenario, &under(&["sequential", "timewarp", "window-racer", "hybrid"]));
        row(name, runs[1..].iter().map(|run| run.against(&runs[0])));
    }

    let out = tempfile::tempdir().unwrap();
    Run::of(&format!("{alternating} --sync hybrid --out {}", out.path().display()));
    let mut decisions = csv::Reader::from_path(out.path().join("engine/decisions.csv")).unwrap();
    let racers = decisions.records().map(Result::unwrap).filter(|record| &record[3] == "racers");
    let racers: Vec<[f64; 2]> = racers.map(|record| [1, 4].map(|column| record[column].parse().unwrap())).collect();
    let mean = |phase: u32| {
        let at =
            |step: u32| racers.iter().rfind(|[time, _]| *time <= PHASE * (f64::from(phase) + f64::from(step) / 100.0));
        format!("{:.1}", (0..100).filter_map(at).map(|[_, racers]| racers).sum::<f64>() / 100.0)
    };
    println!();
    heading("Phase", &["calm", "coupled"].repeat(3));
    row("Mean racers", (0..6).map(mean));
}
