//! `tbc` and `phold-memory`, with precise rollback.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::{Folder, all_syncs, syncs};

const CLASSES: [&str; 5] = ["healthy", "infected", "sick", "in_treatment", "treated"];

fn counter(summary: &Value, name: &str) -> u64 {
    summary["counters"][name].as_u64().unwrap()
}

/// Runs up to a census, which it leaves in `out/census.csv`.
fn run_to_census(folder: &Folder, line: &str, time: f64) -> Value {
    folder.run(&format!("{line} --set census_at={time} --until {time} --threads 2 --out out --overwrite"))
}

#[test]
fn the_counters_of_tbc_are_a_census_of_its_agents() {
    let folder = Folder::new();
    // The longest run has an outbreak, and deaths.
    for (side, agents, move_time, time) in
        [(1, 1, 0.25, 9.0), (1, 50, 0.25, 100.0), (7, 3, 0.9, 20.0), (3, 1001, 0.0, 0.0), (3, 1001, 0.25, 250.0)]
    {
        let params = format!("--set side={side} --set agents={agents} --set move_time={move_time}");
        let summary = run_to_census(&folder, &format!("--model tbc {params} --set precise_when_sick=true"), time);
        let rows = folder.rows("out/census.csv");
        let ids: BTreeSet<_> = rows.iter().map(|row| &row["agent"]).collect();
        assert_eq!((rows.len(), ids.len()), (agents, agents), "{params}");
        for class in CLASSES {
            let found = rows.iter().filter(|row| row["class"] == class).count();
            assert_eq!(counter(&summary, class), found as u64, "{class} with {params}");
        }
    }
}

#[test]
fn tuberculosis_spreads_among_agents_who_move_once_a_day() {
    let folder = Folder::new();
    let summary = folder.run("--model tbc --set side=8 --set agents=6400 --until 60 --sync sequential --out out");
    let samples: Vec<[u32; 5]> =
        folder.rows("out/counters.csv").iter().map(|row| CLASSES.map(|class| row[class].parse().unwrap())).collect();
    assert_eq!(samples[0], [6118, 274, 1, 0, 7]);
    assert!(samples.iter().all(|sample| sample.iter().sum::<u32>() == 6400));
    assert!(counter(&summary, "infected") > 300 && counter(&summary, "in_treatment") > 0, "{summary}");
    // A move is two events.
    let moves_a_day = summary["events_committed"].as_f64().unwrap() / (2.0 * 6400.0 * 60.0);
    assert!((moves_a_day - 1.0).abs() < 0.01, "{moves_a_day}");
    assert!(folder.read("out/report.html").contains("data:image/png;base64,"));
}

#[test]
fn transfers_conserve_the_buffers() {
    let folder = Folder::new();
    for (entities, buffers, bytes, transfer) in
        [(16, 10, 100, 0.05), (9, 4, 1, 1.0), (1, 4, 9, 1.0), (5, 0, 1024, 1.0), (4, 1, 1024, 0.0)]
    {
        let sizes = format!("--set entities={entities} --set buffers={buffers} --set buffer_bytes={bytes}");
        let line = format!("--model phold-memory {sizes} --set transfer={transfer}");
        let census = |time| {
            let (summary, rows) = (run_to_census(&folder, &line, time), folder.rows("out/census.csv"));
            let total = |column: &str| rows.iter().map(|row| row[column].parse::<u64>().unwrap()).sum::<u64>();
            (summary, ["buffers", "core", "bytes"].map(total))
        };
        let ((_, before), (summary, after), all) = (census(0.0), census(200.0), entities * buffers);
        assert_eq!(before, after, "{line}");
        assert_eq!([counter(&summary, "buffers"), after[0], after[1]], [all, all, all / 4], "{line}");
        assert!((all..=all * bytes).contains(&after[2]), "{line}");
        assert_eq!(counter(&summary, "transfers") > 0, all > 0 && transfer > 0.0, "{line}");
    }
}

#[test]
fn buffers_change_hands_at_the_stated_rate_in_little_memory() {
    let folder = Folder::new();
    let summary = run_to_census(&folder, "--model phold-memory --set entities=256 --sync sequential", 100.0);
    let share = counter(&summary, "transfers") as f64 / summary["events_committed"].as_f64().unwrap();
    assert!((share - 0.05).abs() < 0.005, "{share}");
    assert!(folder.rows("out/census.csv").iter().any(|row| row["buffers"].parse::<u32>().unwrap() > 100));
    assert!(summary["peak_rss_bytes"].as_u64().unwrap() < 40 << 20, "{summary}");
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_synchronizer() {
    let folder = Folder::new();
    // With fewer agents, none would be sick at the start.
    let tbc = "tbc --set side=5 --set agents=5001 --set precise_when_sick=true --until 2";
    let memory = "phold-memory --set entities=32 --set buffers=8 --set buffer_bytes=50 --set transfer=0.3 --until 20";
    for (model, syncs) in [
        (tbc.to_owned(), all_syncs()),
        (format!("{tbc} --set move_time=0"), syncs()),
        (format!("{memory} --set lookahead=0.2"), all_syncs()),
        (memory.to_owned(), syncs()),
    ] {
        let line = format!("--model {model} --set census_at=1.5 --sample-every 1");
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        assert!(folder.answer(&format!("{line} --sync sequential --seed 2")) != wanted, "{line}");
        for sync in &syncs[1..] {
            let line = format!("{line} --sync {sync} --threads 4");
            assert!(folder.answer(&line) == wanted, "{line}");
        }
    }
}

#[test]
fn both_pass_verification() {
    for line in ["tbc --set side=3 --set agents=200", "phold-memory --set entities=16 --set buffers=8"] {
        assert_eq!(Folder::new().run(&format!("verify --model {line} --until 10"))["ok"], true, "{line}");
    }
}

#[test]
fn bad_parameters_are_named() {
    let folder = Folder::new();
    for (model, name, value) in [
        ("tbc", "side", "0"),
        ("tbc", "agents", "4294967295"),
        ("tbc", "move_time", "1"),
        ("tbc", "precise_when_sick", "2"),
        ("tbc", "census_at", "-1"),
        ("phold-memory", "entities", "0"),
        ("phold-memory", "buffer_bytes", "0"),
        ("phold-memory", "transfer", "2"),
        ("phold-memory", "core_share", "-0.1"),
        ("phold-memory", "mean_delay", "0"),
    ] {
        folder.fail(&format!("--model {model} --set {name}={value}"), 2, &[name]);
    }
    folder.fail("--model phold-memory --set buffers=1e6 --memory-limit 1GiB", 2, &["needs about"]);
}
