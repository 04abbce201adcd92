//! Models and synchronizers that break their contracts.

use crate::harness::{Folder, RUNNERS, all_syncs, syncs};

const TROUBLE: &str = "the event Trouble(level: 1) at time 2.5 failed: entity 3 ";

const FAULTS: [(&str, &[&str]); 11] = [
    ("panic", &[TROUBLE, "panicked at ", "lib.rs:", "the wheels came off"]),
    ("past", &[TROUBLE, "in the past"]),
    ("past-timer", &[TROUBLE, "in the past, for time 1"]),
    ("nan", &[TROUBLE, "NaN"]),
    ("no-region", &[TROUBLE, "entity 99, which does not exist"]),
    ("no-number", &[TROUBLE, "entity 99, which does not exist"]),
    ("no-seat", &["Trouble(level: 2) at time 2.75", "seat 5 of region 0 does not exist"]),
    ("no-timer", &[TROUBLE, "Model::TIMERS"]),
    ("outside", &[TROUBLE, "outside its own region"]),
    ("itself", &[TROUBLE, "already holds"]),
    ("loop", &["at time 2.5 failed: entity 3", "longer than 300 (--max-generation)"]),
];

#[test]
fn a_committed_fault_fails_every_synchronizer_alike() {
    let folder = Folder::new();
    for (fault, naming) in FAULTS {
        let ending = |sync: &str, threads: u32| {
            let line = format!("--model @faulty-model --set fault={fault} --max-generation 300 --out out --overwrite");
            (folder.fail(&format!("{line} --sync {sync} --threads {threads}"), 1, naming), folder.sheets("out"))
        };
        let wanted = ending("sequential", 1);
        assert_eq!(wanted.0.lines().count(), 1, "{}", wanted.0);
        assert_eq!(wanted.1["ticks.csv"].lines().count(), 1 + 8);
        assert!(wanted.1["counters.csv"].contains("\n2.45,8\n"));
        for sync in &syncs()[1..] {
            assert_eq!([ending(sync, 2), ending(sync, 5)], [wanted.clone(), wanted.clone()], "{fault} under {sync}");
        }
        // A loop between regions has no lookahead.
        if fault != "loop" {
            assert_eq!(ending("yawns --set lookahead=0.25", 3), wanted, "{fault} under yawns");
        }
    }
}

#[test]
fn of_equal_events_only_those_before_the_failed_one_show() {
    let folder = Folder::new();
    for (sync, threads) in syncs().into_iter().flat_map(|sync| [1, 2, 5].map(|threads| (sync, threads))) {
        let line = format!("--model @faulty-model --set fault=equals --sync {sync} --threads {threads}");
        folder.fail(&format!("{line} --out out --overwrite -q"), 1, &[TROUBLE, "turn 2 is even"]);
        let rows = &folder.sheets("out")["ticks.csv"];
        assert!(rows.ends_with("2.5,turn 1\n"), "under {sync} on {threads}: {rows}");
    }
}

#[test]
fn a_breach_of_the_region_or_the_lookahead_fails_alike_however_regions_are_shared() {
    let folder = Folder::new();
    let split = ["s3a --sync-set split_above=0", "layered --sync-set split_above=0 --sync-set group=2"];
    for (fault, naming) in [
        ("outside", "outside its own region"),
        ("peek-outside", "outside its own region"),
        ("edit-outside", "outside its own region"),
        ("too-soon", "for time 2.625, which is within the model's lookahead of 0.25"),
    ] {
        let ending = |sync: &str| {
            let line = format!("--model @faulty-model --set fault={fault} --set lookahead=0.25 --out out --overwrite");
            (folder.fail(&format!("{line} --sync {sync} --threads 4"), 1, &[TROUBLE, naming]), folder.sheets("out"))
        };
        let wanted = ending("sequential");
        for sync in all_syncs()[1..].iter().chain(&split) {
            assert_eq!(ending(sync), wanted, "{fault} under {sync}");
        }
    }
}

#[test]
fn a_fault_that_is_rolled_back_leaves_no_trace() {
    let folder = Folder::new();
    for fault in FAULTS.map(|(fault, _)| fault) {
        // No thread runs past a sample at which pictures are drawn.
        let line = format!(
            "--model @faulty-model --set fault={fault} --set call_off=true --max-generation 300 --sample-every 5"
        );
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        for sync in RUNNERS {
            let line = format!("{line} --set wait=true --sync {sync} --threads 2");
            assert_eq!(folder.answer(&line), wanted, "{line}");
            assert_eq!(folder.call(&format!("{line} -q"), 0).1, "");
        }
    }
}

#[test]
fn a_failed_run_has_a_summary() {
    let (summary, _) = Folder::new().call("--model @faulty-model --set fault=panic --json", 1);
    let summary: serde_json::Value = serde_json::from_str(&summary).unwrap();
    assert_eq!((summary["stop_reason"].as_str(), summary["time"].as_f64()), (Some("failed"), Some(2.5)));
    assert!(summary["digest"].is_null() && summary["error"].as_str().unwrap().starts_with(TROUBLE));
    assert_eq!(summary["counters"], serde_json::json!({}));
}

#[test]
fn a_fault_after_the_end_is_none() {
    for sync in all_syncs() {
        let line = format!("--model @faulty-model --set fault=panic --set lookahead=1 --until 2.4 --sync {sync}");
        let summary = Folder::new().run(&line);
        assert_eq!(summary["counters"]["ticks"], 8);
    }
}

#[test]
fn a_fault_in_set_up_names_its_entity() {
    Folder::new().fail("--model @faulty-model --set fault=setup", 1, &["set-up", "entity 3 panicked", "no start"]);
}

#[test]
fn a_faulty_synchronizer_ends_the_run_with_its_fault() {
    for (fault, status, naming) in [
        ("refuse", 2, "refuses this run: it is not in the mood"),
        ("too-many-workers", 1, "planned 4 workers for 3 threads"),
        ("no-owner", 1, "did not give each"),
        ("panic", 1, "it lost its way"),
        ("early-commit", 1, "was pending"),
        ("unlocked", 1, "shares its regions"),
    ] {
        let line = format!("--model phold --sync @faulty-sync --sync-set fault={fault} --threads 3");
        assert_eq!(Folder::new().fail(&line, status, &["the synchronizer", naming]).lines().count(), 1);
    }
}
