//! Threads that share one region, one queue, or a window of lookahead.

use serde_json::Value;

use crate::harness::Folder;

const ONE_REGION: &str = "--model sirs --set agents=3000 --set regions=1 --until 2";

/// The summary, and the events that each worker has committed.
fn run(folder: &Folder, line: &str) -> (Value, Vec<u64>) {
    let summary = folder.run(&format!("{line} --out out --overwrite"));
    let rows = folder.rows("out/engine/workers.csv");
    let last = &rows[rows.len() - summary["threads"].as_u64().unwrap() as usize..];
    let committed = last.iter().map(|row| row["committed"].parse().unwrap()).collect();
    (summary, committed)
}

#[test]
fn a_single_region_uses_every_thread_under_s3a_and_one_under_time_warp() {
    let folder = Folder::new();
    let wanted = folder.run(&format!("{ONE_REGION} --sync sequential"));
    let events = wanted["events_committed"].as_u64().unwrap();
    for (sync, busy) in [("s3a", 3), ("layered", 3), ("timewarp", 1)] {
        let (summary, committed) = run(&folder, &format!("{ONE_REGION} --sync {sync} --threads 3"));
        assert_eq!(summary["digest"], wanted["digest"]);
        assert_eq!(committed.iter().filter(|&&own| own > events / 4).count(), busy, "{sync}: {committed:?}");
        assert_eq!(summary["sync_stats"]["conflicts"].as_u64() > Some(0), busy > 1);
    }
}

#[test]
fn layered_gives_a_group_to_a_region_once_it_is_seen_to_be_busy() {
    let largest_group = |busy: u32| {
        let folder = Folder::new();
        let model = format!("--model sirs --set agents=4000 --set regions=16 --set busy_regions={busy} --until 3");
        let summary = folder.run(&format!("{model} --sync layered --threads 4 --sync-set review_after=2000 --out out"));
        assert_eq!(summary["digest"], folder.run(&format!("{model} --sync sequential"))["digest"]);
        let groups = folder.rows("out/engine/decisions.csv").into_iter().filter(|row| row["policy"] == "group");
        groups.map(|row| row["value"].parse::<u32>().unwrap()).max().unwrap()
    };
    assert_eq!(largest_group(0), 1);
    assert!(largest_group(1) >= 2);
}

#[test]
fn a_fixed_width_sets_the_rounds_of_s3a() {
    let windows = |width: f64| {
        let line = format!("--model phold --set remote=0 --until 20 --sync s3a --threads 2 --sync-set width={width}");
        Folder::new().run(&line)["sync_stats"]["windows"].as_u64().unwrap()
    };
    assert!((190..=200).contains(&windows(0.1)) && (39..=40).contains(&windows(0.5)));
}

#[test]
fn ramses_undoes_an_event_that_an_earlier_one_overtakes() {
    // One thread stalls at time 1, while the others take the later events up to the fault that it is about to call off.
    let line = "--model @faulty-model --set fault=panic --set call_off=true --sample-every 5";
    let folder = Folder::new();
    let summary = folder.run(&format!("{line} --set wait=true --sync ramses --threads 8"));
    assert!(summary["rollbacks"].as_u64() > Some(0) && summary["anti_messages"] == 0, "{summary}");
    assert_eq!(summary["digest"], folder.run(&format!("{line} --sync sequential"))["digest"]);
}

#[test]
fn yawns_runs_windows_of_the_lookahead_and_refuses_a_model_with_none() {
    let folder = Folder::new();
    folder.fail("--model phold --sync yawns --out out", 2, &["lookahead", "--sync auto"]);
    assert!(!folder.path("out").exists());
    for scenario in ["--set lookahead=0.5", "--set lookahead=0.5 --set mean_delay=0"] {
        let line = format!("--model phold {scenario} --until 50 --sample-every 1");
        let summary = folder.run(&format!("{line} --sync yawns --threads 3"));
        assert!((98..=100).contains(&summary["sync_stats"]["windows"].as_u64().unwrap()), "{summary}");
        assert_eq!(summary["events_executed"], summary["events_committed"]);
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        assert_eq!(folder.answer(&format!("{line} --sync @yawns --threads 8")), wanted);
        folder.run(&format!("{line} --until 20.2 --sync yawns --threads 2 --out out --overwrite --snapshot-every 1h"));
        assert_eq!(folder.answer("--resume out --until 50"), wanted);
    }
}
