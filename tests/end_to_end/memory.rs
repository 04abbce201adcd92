//! Runs keep within their memory, or say why they cannot.

use crate::harness::{Folder, RUNNERS, syncs};

fn peak_mebibytes(summary: &serde_json::Value) -> u64 {
    summary["peak_rss_bytes"].as_u64().unwrap() >> 20
}

#[test]
fn a_model_that_cannot_fit_is_refused() {
    let folder = Folder::new();
    folder.fail("--model phold --set entities=4e9 --set start_events=1000", 2, &["needs about", "memory"]);
    folder.fail("--model sirs --set agents=2e6 --memory-limit 64MiB", 2, &["needs about", "--memory-limit"]);
    let undeclared = "--model @faulty-model --set entities=100000 --set ballast=100000 --memory-limit 200MiB --out out";
    folder.fail(undeclared, 2, &["needs about", "--memory-limit"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn speculation_is_held_under_the_limit() {
    let line = "--model @faulty-model --set entities=64 --set ballast=200000 --until 300 --threads 4";
    let wanted = Folder::new().run(&format!("{line} --sync sequential"))["digest"].clone();
    for sync in RUNNERS {
        let free = Folder::new().run(&format!("{line} --sync {sync}"));
        let held = Folder::new().run(&format!("{line} --sync {sync} --memory-limit 64MiB"));
        assert!(peak_mebibytes(&free) > 64 && peak_mebibytes(&held) <= 64, "{free}\n{held}");
        assert_eq!(held["digest"], wanted);
    }
}

#[test]
fn a_branching_loop_ends_at_the_limit() {
    for sync in syncs() {
        let line =
            format!("--model @faulty-model --set fault=branching --memory-limit 64MiB --sync {sync} --threads 3");
        Folder::new().fail(&line, 1, &["--memory-limit", "at time 2.5:", "zero-delay"]);
    }
}

#[test]
fn memory_does_not_grow_with_the_length_of_a_run() {
    // The second moves a timer far ahead at every event, though not past the end.
    for scenario in ["phold --until 1500", "@faulty-model --set entities=1000 --set ticks=1500 --until 1e12"] {
        for sync in syncs() {
            let summary = Folder::new().run(&format!("--model {scenario} --sync {sync} --threads 2"));
            // Keeping even 32 bytes of each event would take 45 MiB.
            assert!(
                summary["events_committed"].as_u64() > Some(1_490_000) && peak_mebibytes(&summary) < 32,
                "{summary}"
            );
        }
    }
}

#[test]
fn events_that_all_tie_do_not_double_the_states() {
    // The states take 76 MiB.
    let line = "--model @faulty-model --set entities=4000 --set ballast=20000 --memory-limit 120MiB --threads 2";
    for sync in syncs() {
        let summary = Folder::new().run(&format!("{line} --sync {sync}"));
        assert!(peak_mebibytes(&summary) <= 120 && summary["events_committed"] == 20_001, "{summary}");
    }
}

#[test]
fn a_large_model_that_fits_is_not_refused() {
    let summary = Folder::new().run("--model phold --set entities=1048576 --until 0 --memory-limit 256MiB");
    assert!(peak_mebibytes(&summary) < 256);
}
