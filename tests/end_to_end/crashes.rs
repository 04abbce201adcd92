//! A plugin that crashes the process, never returns or takes all memory is named, and what can go on does.

use serde_json::Value;

use crate::harness::{Folder, Running};

const MODEL: &str = "--model @crasher";
/// A run in which the fault lies only on a path that is rolled back. It lasts until `auto` has tried two threads.
const MIRAGE: &str = "--model @crasher --set step=mirage --until 600 --threads 2";

const FAULTS: [(&str, &str); 4] =
    [("stack", "overflowed its stack"), ("exit", "called exit"), ("abort", "aborted"), ("segv", "SIGSEGV")];

#[test]
fn a_committed_crash_is_named_and_leaves_a_summary() {
    for (fault, deed) in FAULTS {
        let folder = Folder::new();
        let (stdout, stderr) =
            folder.call(&format!("{MODEL} --set fault={fault} --sync sequential --out out --json"), 1);
        let summary: Value = serde_json::from_str(&folder.read("out/summary.json")).unwrap();
        let error = summary["error"].as_str().unwrap();
        assert!(error.starts_with("an event at time 5 failed: entity 15") && error.contains(deed), "{error}");
        assert!(stderr.contains(error) && summary["stop_reason"] == "failed" && summary["digest"].is_null());
        assert_eq!(serde_json::from_str::<Value>(&stdout).unwrap(), summary);
        assert!(folder.read("out/counters.csv").starts_with("time,ticks"));
    }
}

#[test]
fn a_crash_before_the_first_event_is_named() {
    for (fault, deed) in FAULTS {
        let line = format!("{MODEL} --set fault={fault}");
        Folder::new().fail(&format!("{line} --set step=set-up"), 1, &["set-up failed", "entity 15", deed]);
        Folder::new().fail(&format!("{line} --set step=reading"), 1, &["outside any handler", deed]);
    }
}

#[test]
fn a_speculative_crash_is_called_so() {
    let naming = |deed| ["a speculative event at time", "entity 15", deed, "--sync sequential"];
    for flags in ["--sync timewarp", "--sync timewarp --state-saving every:4", "--sync hybrid"] {
        Folder::new().fail(&format!("{MIRAGE} --set fault=stack {flags}"), 1, &naming("stack"));
    }
    let endless = format!("{MIRAGE} --set fault=loop --sync timewarp --event-timeout 0.1s");
    Folder::new().fail(&endless, 1, &naming("100ms (--event-timeout)"));
}

#[test]
fn an_event_that_runs_for_good_is_never_timed_out() {
    Folder::new().run(&format!("{MODEL} --set fault=slow --sync sequential --event-timeout 0.02s"));
}

#[test]
fn a_suspension_does_not_count_against_an_event() {
    let folder = Folder::new();
    let line = format!("{MODEL} --set fault=slow --sync timewarp --threads 2 --event-timeout 1.5s");
    let mut host = Running::start(&folder, &line);
    host.logs("synchronizer");
    std::thread::sleep(std::time::Duration::from_millis(300));
    host.signal("STOP");
    std::thread::sleep(std::time::Duration::from_millis(1600));
    host.signal("CONT");
    assert_eq!(host.status(), Some(0));
}

/// The output of a run under `auto` that has met the fault. Whether `auto` speculates is up to its measurements, so the
/// run is repeated until it has.
fn after_fallback(folder: &Folder, line: &str, status: i32) -> (String, String) {
    let mut outputs = (0..20).map(|_| {
        let _ = std::fs::remove_dir_all(folder.path("out"));
        folder.command(line).output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let output = outputs.find(|output| text(&output.stderr).contains("speculative event")).expect("auto speculates");
    assert_eq!(output.status.code(), Some(status), "{}", text(&output.stderr));
    (text(&output.stdout), text(&output.stderr))
}

#[test]
fn auto_goes_on_with_no_speculation_and_repeats_no_line() {
    if warphost::launch::cores() < 2 {
        return;
    }
    let folder = Folder::new();
    let line = format!("{MIRAGE} --trace-entity 3 --out out");
    let trace = |stdout: &str| stdout.lines().filter(|line| line.contains("entity 3")).collect::<Vec<_>>().join("\n");
    let digest = || serde_json::from_str::<Value>(&folder.read("out/summary.json")).unwrap()["digest"].clone();
    let wanted = (trace(&folder.call(&format!("{line} --sync sequential"), 0).0), folder.sheets("out"), digest());
    for flags in ["--set fault=allocator", "--set fault=loop --event-timeout 0.2s --snapshot-every 0.01s"] {
        let (stdout, stderr) = after_fallback(&folder, &format!("{line} {flags}"), 0);
        assert!(stderr.contains("entity 15") && stderr.contains("with no speculation"), "{stderr}");
        assert_eq!((trace(&stdout), folder.sheets("out"), digest()), wanted);
    }
    let (_, stderr) = after_fallback(&folder, &format!("{MIRAGE} --set fault=exit --set input=/dev/null"), 1);
    assert!(stderr.contains("/dev/null cannot be read twice"), "{stderr}");
}

#[test]
fn the_memory_limit_covers_reading_set_up_and_one_handler() {
    let line = format!("{MODEL} --memory-limit 48MiB --sync sequential");
    for flags in ["fault=hoard --set step=reading", "fault=sends --set step=set-up"] {
        Folder::new().fail(&format!("{line} --set {flags}"), 2, &["to read its input and set up", "--memory-limit"]);
    }
    for fault in ["sends", "hoard"] {
        let summary = Folder::new().call(&format!("{line} --set fault={fault} --json"), 1).0;
        let summary: Value = serde_json::from_str(&summary).unwrap();
        assert!(summary["error"].as_str().unwrap().contains("--memory-limit"), "{summary}");
        assert!(summary["peak_rss_bytes"].as_u64() < Some(512 << 20), "{summary}");
    }
}

#[test]
fn a_sweep_records_its_crashes_and_goes_on() {
    let folder = Folder::new();
    let line = format!("sweep {MODEL} --vary fault=none,exit,stack,hoard,other --runs 2 --memory-limit 48MiB");
    folder.fail(&format!("{line} --threads 3 --out out"), 1, &["called exit"]);
    let rows = folder.rows("out/runs.csv");
    let deeds = ["", "entity 15 called exit", "entity 15 overflowed its stack", "--memory-limit", ""];
    assert_eq!(rows.len(), 10);
    for (row, deed) in rows.iter().zip(deeds.iter().flat_map(|deed| [deed; 2])) {
        assert!(row["error"].contains(deed) && row["digest"].is_empty() != deed.is_empty(), "{row:?}");
    }
}

#[test]
fn a_resumed_sweep_records_its_crashes_too() {
    let folder = Folder::new();
    let mut host =
        Running::start(&folder, &format!("sweep {MODEL} --vary fault=slow,abort,none --threads 1 --out out"));
    crate::harness::wait_for(|| folder.size("out/config.toml") > 0);
    host.signal("KILL");
    host.status();
    folder.fail("sweep --resume out", 1, &["aborted"]);
    let is_failed: Vec<bool> = folder.rows("out/runs.csv").iter().map(|row| !row["error"].is_empty()).collect();
    assert_eq!(is_failed, [false, true, false]);
}

#[test]
fn a_sweep_that_was_stopped_as_it_made_its_files_takes_its_own_command() {
    let (folder, line) = (Folder::new(), format!("sweep {MODEL} --runs 2 --out out"));
    folder.write("out/snapshots/state.part", "WARP");
    // A link to nowhere stops the sweep between its first file and its last.
    std::os::unix::fs::symlink("missing/file", folder.path("out/counters.csv")).unwrap();
    folder.fail(&line, 2, &["cannot write", "counters.csv"]);
    std::fs::remove_file(folder.path("out/counters.csv")).unwrap();
    assert_eq!(folder.run(&line)["runs_done"], 2);
}
