//! States in logged containers, under real rollbacks.

use crate::harness::{Folder, syncs};

/// Every speculating synchronizer on few threads and on many, as flags.
fn speculators() -> impl Iterator<Item = String> {
    syncs().into_iter().skip(1).flat_map(|sync| [2, 8].map(|threads| format!("--sync {sync} --threads {threads}")))
}

#[test]
fn every_synchronizer_gives_one_answer_whatever_is_done_to_the_containers() {
    let folder = Folder::new();
    for params in ["--set size=400", "--set brittle=0.3", "--set size=1 --set seats=2 --set brittle=1"] {
        let line = format!("--model @hoarder --until 10 {params}");
        let wanted = folder.run(&format!("{line} --sync sequential"));
        assert!(["moves", "added"].iter().all(|name| wanted["counters"][name].as_u64().unwrap() > 10), "{wanted}");
        let mut rollbacks = 0;
        for flags in speculators() {
            let summary = folder.run(&format!("{line} {flags}"));
            for key in ["digest", "events_committed", "counters"] {
                assert_eq!(summary[key], wanted[key], "{key} of {line} {flags}");
            }
            rollbacks += summary["rollbacks"].as_u64().unwrap();
        }
        assert!(rollbacks > 100, "{line} hardly speculated");
    }
}

#[test]
fn logged_states_pass_verification() {
    let verdict = Folder::new().run("verify --model @hoarder --set size=50 --set brittle=0.3 --until 5");
    assert!(verdict["checks"].to_string().contains("forced rollbacks"));
    assert_eq!(verdict["ok"], true);
}

#[test]
fn a_panic_half_way_that_commits_fails_every_synchronizer_alike() {
    let folder = Folder::new();
    let line = "--model @hoarder --set brittle=0.3 --set deaf_from=3";
    let message = |flags: &str| folder.fail(&format!("{line} {flags}"), 1, &["Audit(", "a question went unanswered"]);
    let wanted = message("--sync sequential");
    for flags in speculators() {
        assert_eq!(message(&flags), wanted, "{flags}");
    }
}

#[test]
fn logged_states_survive_a_snapshot() {
    let folder = Folder::new();
    let line = "--model @hoarder --set brittle=0.3 --sample-every 1 --threads 3";
    let wanted = folder.run(&format!("{line} --until 6"));
    folder.run(&format!("{line} --until 3 --out out --snapshot-every 1h"));
    assert_eq!(folder.run("--resume out --until 6")["digest"], wanted["digest"]);
}
