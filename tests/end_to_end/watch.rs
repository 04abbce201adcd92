//! `--watch`.

use crate::harness::{Folder, Running, library, patched, wait_for};

#[test]
fn a_new_synchronizer_takes_over_and_a_bad_build_does_not() {
    let folder = Folder::new();
    folder.install("sync.so", "timewarp");
    let scenario = "--model sirs --set agents=2000 --set regions=16 --set migration_rate=0.3";
    let running = Running::start(
        &folder,
        &format!("{scenario} --until 1e9 --sync ./sync.so --sync-set max_batch=64 --threads 3 --watch"),
    );
    running.logs("synchronizer timewarp");
    let whole = std::fs::read(library("hybrid")).unwrap();
    folder.write("sync.so", &whole[..whole.len() / 2]);
    assert!(running.logs("keeping the old code").contains("sync.so"));
    folder.install("sync.so", "phold");
    running.logs("it is now a model");
    for sync in ["sequential", "window-racer", "template-sync", "hybrid"] {
        // As Cargo does.
        std::fs::remove_file(folder.path("sync.so")).unwrap();
        folder.install("sync.so", sync);
        running.logs(&format!("reloaded the synchronizer {sync}"));
    }
    let summary = running.interrupt();
    assert_eq!(
        (summary["sync"].as_str(), summary["reloads"].as_u64(), summary["exact"].as_bool()),
        (Some("hybrid"), Some(4), Some(true))
    );
    assert_eq!(
        summary["digest"],
        folder.run(&format!("{scenario} --until {} --sync sequential", summary["time"]))["digest"]
    );
}

#[test]
fn a_new_model_carries_on_if_its_schema_is_unchanged() {
    let folder = Folder::new();
    let rebuilt = patched("faulty-model", ", or so", ", or no");
    folder.install("model.so", "faulty-model");
    let line = "--until 1e6 --sample-every 10 --set ballast=100000 --threads 2";
    let running = Running::start(&folder, &format!("--model ./model.so {line} --out out --watch"));
    wait_for(|| folder.size("out/ticks.csv") > 0);
    folder.write("model.so", rebuilt);
    assert!(running.logs("reloaded the model").ends_with("not exact"));
    wait_for(|| folder.read("out/ticks.csv").contains("or no"));
    let summary = running.interrupt();
    assert_eq!((summary["reloads"].as_u64(), summary["exact"].as_bool()), (Some(1), Some(false)));

    let whole = folder.run(&format!("--model @faulty-model {line} --until {} --out whole", summary["time"]));
    let rows = folder.read("out/ticks.csv");
    assert!(rows.rfind("or so").unwrap() < rows.find("or no").unwrap());
    assert!(rows.replace("or no", "or so") == folder.read("whole/ticks.csv") && summary["digest"] == whole["digest"]);
}

#[test]
fn a_model_with_another_schema_restarts_and_says_why() {
    let folder = Folder::new();
    let rebuilt = patched("faulty-model", "is_called_off", "is_called_out");
    folder.install("model.so", "faulty-model");
    let running = Running::start(
        &folder,
        "--model ./model.so --until 1e7 --set ticks=1e7 --trace-entity 0 --trace-until 1 --out out --watch",
    );
    running.logs("1 entity 0: Tick");
    folder.write("model.so", rebuilt);
    let reason = running.logs("restarting from time 0");
    assert!(reason.contains("is_called_off: bool") && reason.contains("is_called_out: bool"), "{reason}");
    running.logs("1 entity 0: Tick");
    assert_eq!(running.interrupt()["exact"], true);
}

#[test]
fn a_failed_run_waits_for_the_next_build() {
    let folder = Folder::new();
    folder.install("model.so", "faulty-model");
    let mut running = Running::start(&folder, "--model ./model.so --set fault=panic --out out --watch");
    assert_eq!(running.summary()["stop_reason"], "failed");
    folder.install("model.so", "phold");
    assert!(running.logs("cannot be used").contains("no parameter called fault"));
    folder.write("model.so", patched("faulty-model", "the wheels came off", "the wheels stay on!"));
    assert!(running.summary()["error"].as_str().unwrap().ends_with("stay on!"));
    running.logs("waiting for a change");
    running.signal("INT");
    assert_eq!(running.status(), Some(130));
}

#[test]
fn two_hundred_builds_run_in_one_process() {
    let folder = Folder::new();
    let builds = ["timewarp", "sequential"].map(|name| (name, std::fs::read(library(name)).unwrap()));
    folder.write("sync.so", &builds[1].1);
    let running = Running::start(&folder, "--model phold --set entities=16 --until 1 --sync ./sync.so --watch");
    let first = running.summary();
    for (reloads, (name, bytes)) in (1..=200).zip(builds.iter().cycle()) {
        folder.write("sync.so", bytes);
        let summary = running.summary();
        assert!(
            summary["sync"] == *name && summary["reloads"] == reloads && summary["digest"] == first["digest"],
            "{summary}"
        );
    }
}

#[test]
fn a_later_run_replaces_only_the_results_of_the_one_before() {
    let folder = Folder::new();
    folder.install("model.so", "phold");
    folder.write("out/ticks.csv", "mine");
    let running = Running::start(&folder, "--model ./model.so --until 1 --out out --watch");
    running.summary();
    folder.install("model.so", "faulty-model");
    running.logs("out/ticks.csv exists");
    folder.install("model.so", "phold");
    assert_eq!((running.summary()["reloads"].as_u64(), folder.read("out/ticks.csv").as_str()), (Some(2), "mine"));
}
