//! Huge events, huge counts, and an instant that takes long.

use crate::harness::{Folder, Running, syncs};

#[test]
fn large_events_fit_where_they_fit_sequentially() {
    // The run sends 480 MiB in all, and has 8 MiB pending at any time.
    let line = "--model @extremes --set kind=blobs --set ticks=60 --threads 2 --memory-limit 120MiB";
    let wanted = Folder::new().run(&format!("{line} --sync sequential"))["digest"].clone();
    for sync in ["timewarp", "auto", "hybrid"] {
        let summary = Folder::new().run(&format!("{line} --sync {sync}"));
        assert!(summary["peak_rss_bytes"].as_u64().unwrap() <= 120 << 20 && summary["digest"] == wanted, "{summary}");
    }
}

#[test]
fn a_counter_that_overflows_is_an_error() {
    for (sync, kind) in syncs().into_iter().zip(["overflow", "underflow"].into_iter().cycle()) {
        let folder = Folder::new();
        let line = format!("--model @extremes --set kind={kind} --sync {sync} --threads 2 --sample-every 1 --out out");
        folder.fail(&line, 1, &["the counter wealth has overflowed by time 2:"]);
        assert_eq!(folder.read("out/counters.csv"), "time,events,wealth\n0,0,0\n1,4,0\n");
    }
    let between_samples = "--model @extremes --set kind=overflow --until 2.5 --sample-every 10";
    Folder::new().fail(between_samples, 1, &["the counter wealth has overflowed by time 2.5:"]);
}

#[test]
fn huge_counts_that_cancel_out_are_no_overflow() {
    for sync in syncs() {
        let summary = Folder::new().run(&format!("--model @extremes --set kind=swing --sync {sync} --threads 2"));
        assert_eq!(summary["counters"]["wealth"], 2);
    }
}

#[test]
fn a_run_that_dries_up_says_when() {
    let folder = Folder::new();
    for sync in syncs() {
        let summary = folder.run(&format!("--model @extremes --set ticks=7 --sync {sync} --threads 2"));
        assert!(summary["stop_reason"] == "no_events" && summary["last_event_time"] == 7.0, "{summary}");
    }
    assert!(folder.run("--model @extremes --until 0.5")["last_event_time"].is_null());
    folder.run("--model @extremes --until 9 --out out --snapshot-every 1h");
    assert_eq!(folder.run("--resume out --until 10")["last_event_time"], 4.0);
    assert!(folder.call("--model @extremes", 0).0.contains("at time 4\n"));
}

/// Interrupts a run within its long instant, and checks that resuming it gives the answer of a whole run.
pub fn stops_within_an_instant(launcher: &str, sync: &str, interrupt: impl FnOnce(Running)) {
    let (folder, scenario) = (Folder::new(), "--model @extremes --set kind=instant --sample-every 1 --until 5");
    folder.write("slow", "");
    let running = Running::start(&folder, &format!("{launcher} {scenario} {sync} --out out --snapshot-every 1h -v"));
    running.logs("the long instant has begun");
    interrupt(running);
    let summary: serde_json::Value = serde_json::from_str(&folder.read("out/summary.json")).unwrap();
    assert!(summary["time"] == 2.0 && summary["events_committed"].as_u64() < Some(60_000), "{summary}");
    assert_eq!(folder.read("out/counters.csv"), "time,events,wealth\n0,0,0\n1,4,0\n");
    std::fs::remove_file(folder.path("slow")).unwrap();
    let resumed = folder.answer("--resume out --sync sequential");
    assert_eq!(resumed, folder.answer(&format!("{scenario} --sync sequential")));
}

#[test]
fn an_interrupt_stops_a_run_within_an_instant() {
    std::thread::scope(|scope| {
        for sync in ["--sync sequential", "--sync timewarp --threads 2"] {
            scope.spawn(move || stops_within_an_instant("", sync, |running| drop(running.interrupt())));
        }
    });
}
